//! What the tests share.

pub mod damage;
mod exfat;
pub mod invariants;
#[cfg(can_mount)]
pub mod mount;
mod read;
mod scratch;

pub use read::Read;
pub use scratch::{PROGRAM, Scratch, has_fuse, has_tool, snapshot_of};

/// A property test that runs the same cases every time.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1986);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
