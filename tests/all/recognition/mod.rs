//! What files are taken for, and how surely.
