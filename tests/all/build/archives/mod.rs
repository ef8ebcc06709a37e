//! Packed files and archives.
