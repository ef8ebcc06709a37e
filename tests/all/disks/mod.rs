//! Disk images, through the real program.
