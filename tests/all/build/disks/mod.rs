//! Disk images, and the volumes in them.
