//! Random damage to a sound file.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// Bytes that mean something in one format of document or another.
pub const CODES: &[u8] = b"\0\x1A\x1D\x80\x89\xFF{}";

/// Fewer than `most` places, each with its new byte. Half of those are from `favourites`.
pub fn mutations(favourites: &'static [u8], most: usize) -> impl Strategy<Value = Vec<(Index, u8)>> {
    prop::collection::vec((any::<Index>(), prop_oneof![any::<u8>(), select(favourites)]), 1..most)
}

pub fn mutated(bytes: Vec<u8>, mutations: &[(Index, u8)]) -> Vec<u8> {
    mutated_among(&Vec::from_iter(0..bytes.len()), bytes, mutations)
}

/// The same, with only these `places` to choose from.
pub fn mutated_among(places: &[usize], mut bytes: Vec<u8>, mutations: &[(Index, u8)]) -> Vec<u8> {
    mutations.iter().for_each(|(at, byte)| bytes[*at.get(places)] = *byte);
    bytes
}

/// One value of a strategy, for a test that runs the program once on many.
pub fn draw<S: Strategy>(strategy: S, runner: &mut TestRunner) -> S::Value {
    strategy.new_tree(runner).unwrap().current()
}
