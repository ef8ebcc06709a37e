//! The tests that use the library's public items and the real program.

// Some of the support is there only for the tests that mount.
#![cfg_attr(not(can_mount), allow(dead_code, unused_imports))]

mod build;
mod support;

mod archives;
mod commands;
mod containers;
mod disks;
mod export;
mod fixtures;
mod formats;
mod hostile;
#[cfg(can_mount)]
mod mount;
mod recognition;
mod views;
