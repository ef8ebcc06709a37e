//! What the tests share.

pub mod damage;
#[cfg(target_os = "linux")]
mod exfat;
pub mod invariants;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(can_mount)]
pub mod mount;
mod read;
mod scratch;

#[cfg(target_os = "linux")]
pub use linux::{has_fuse, has_tool, snapshot_of};
pub use read::Read;
pub use scratch::{PROGRAM, Scratch};

/// The comparisons with other people's programs are made on Linux only.
#[cfg(not(target_os = "linux"))]
pub fn has_tool(_: &str) -> bool {
    false
}

/// A property test that runs the same cases every time.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1986);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
