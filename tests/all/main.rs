//! The tests that use the library's public items and the real program.
//!
//! Those that need a shell are built only on Linux. The rest run on Windows too.

// Some of the support is there only for the tests that mount.
#![cfg_attr(not(can_mount), allow(dead_code, unused_imports))]

mod build;
mod support;

mod archives;
#[cfg(target_os = "linux")]
mod commands;
mod containers;
mod disks;
#[cfg(target_os = "linux")]
mod export;
mod fixtures;
mod formats;
#[cfg(target_os = "linux")]
mod hostile;
mod libraries;
#[cfg(can_mount)]
mod mount;
mod portable;
mod recognition;
mod views;
