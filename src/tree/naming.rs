//! The names of entries. Listing, lookup and export all go through [`name`].

use std::ffi::{OsStr, OsString};

use super::source::Role;
use crate::system::name_from_bytes;

const NAME_BYTES: usize = 255;
/// A shortened name keeps this many bytes. The rest of it becomes a hash of this many hexadecimal digits.
const KEPT_BYTES: usize = 200;
const HASH_DIGITS: usize = 32;

/// Gives the name of a file in a role. `exists` says whether the source's folder has a name.
pub(super) fn name(source: &OsStr, role: Role, exists: impl Fn(&[u8]) -> bool) -> OsString {
    numbered(source, role, clashes(source, role, exists))
}

/// How many names an entry has to pass over.
///
/// It depends on the source alone, so no option changes it. No two entries can get the same name:
/// one that is numbered or shortened avoids both the real files and the views that those could have.
pub(super) fn clashes(source: &OsStr, role: Role, exists: impl Fn(&[u8]) -> bool) -> u32 {
    let Some(extension) = role.extension() else { return 0 };
    let is_free = |name: &[u8]| {
        let stem = &name[..name.len() - 1 - extension.len()];
        !exists(name) && (stem == source.as_encoded_bytes() || !exists(stem))
    };
    (0..u32::MAX)
        .find(|&clashes| is_free(numbered(source, role, clashes).as_encoded_bytes()))
        .unwrap_or(u32::MAX)
}

/// The name after so many clashes.
pub(super) fn numbered(source: &OsStr, role: Role, clashes: u32) -> OsString {
    let Some(extension) = role.extension() else { return source.to_owned() };
    let source = source.as_encoded_bytes();
    let number = if clashes == 0 { String::new() } else { format!("~{clashes}") };
    let (number, extension) = (number.as_bytes(), extension.as_bytes());
    let name = if source.len() + number.len() + 1 + extension.len() <= NAME_BYTES {
        [source, number, b".", extension].concat()
    } else {
        [kept(source), number, b"~", hash(source).as_bytes(), b".", extension].concat()
    };
    name_from_bytes(&name).into_owned()
}

/// The files that [`name`] might have given this name to. `all` lists the folder, which only a
/// shortened name needs.
pub(super) fn origins(
    name: &OsStr,
    all: impl FnOnce() -> Vec<OsString>,
) -> impl Iterator<Item = (OsString, Role)> {
    let split = Role::derived().find_map(|role| {
        let stem = name.as_encoded_bytes().strip_suffix(role.extension()?.as_bytes())?.strip_suffix(b".")?;
        Some((stem, role))
    });
    let (stem, role) = split.unwrap_or((b"", Role::Own));
    let mut origins = vec![name_from_bytes(stem).into_owned()];
    if let Some(tilde) = stem.iter().rposition(|&byte| byte == b'~') {
        let suffix = &stem[tilde + 1..];
        if suffix.len() == HASH_DIGITS && tilde + 4 > KEPT_BYTES {
            origins.extend(all().into_iter().filter(|source| {
                source.len() > KEPT_BYTES && hash(source.as_encoded_bytes()).as_bytes() == suffix
            }));
        } else if suffix.iter().all(u8::is_ascii_digit) {
            origins.push(name_from_bytes(&stem[..tilde]).into_owned());
        }
    }
    origins.into_iter().map(move |origin| (origin, role))
}

/// The start of a long name, cut between characters if it is UTF-8.
fn kept(name: &[u8]) -> &[u8] {
    &name[..str::from_utf8(name).map_or(KEPT_BYTES, |text| text.floor_char_boundary(KEPT_BYTES))]
}

fn hash(name: &[u8]) -> String {
    format!("{:0HASH_DIGITS$x}", twox_hash::XxHash3_128::oneshot(name))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn names_are_distinct_and_lead_back(sources in prop::collection::btree_set(r"(L{240}|L{243}|)A(~1|~2|\.txt|\.d){0,3}", 1..20)) {
            let all = || sources.iter().filter(|name| name.len() <= NAME_BYTES).map(OsString::from).collect::<Vec<_>>();
            let exists = |name: &[u8]| all().iter().any(|source| source.as_encoded_bytes() == name);
            let mut seen = BTreeSet::from_iter(all());
            for source in all() {
                for role in Role::derived() {
                    let given = name(&source, role, exists);
                    prop_assert!(given.len() <= NAME_BYTES);
                    prop_assert!(origins(&given, all).any(|origin| origin == (source.clone(), role)));
                    prop_assert!(seen.insert(given));
                }
            }
        }
    }
}
