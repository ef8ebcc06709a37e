//! Packed files and archives, through the real program.
