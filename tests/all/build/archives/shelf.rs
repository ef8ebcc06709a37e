//! One file in every packing, and one archive for every method.

use super::apple::{self, File};
use super::{cpm, dos, unix};

/// Each has a name that says how it is packed.
pub fn packed_files(name: &str, bytes: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    let file = File::new(name, bytes);
    vec![
        ("squeeze", cpm::squeezed(name, bytes)),
        ("crunch-1", cpm::crunched(1, name, bytes)),
        ("crunch-2", cpm::crunched(2, name, bytes)),
        ("crlzh-1", cpm::lzh_crunched(1, name, bytes)),
        ("crlzh-2", cpm::lzh_crunched(2, name, bytes)),
        ("gzip", unix::gzip(bytes)),
        ("compress", unix::compressed(bytes)),
        ("applesingle-1", file.apple_single(1)),
        ("applesingle-2", file.apple_single(2)),
        ("macbinary-1", file.mac_binary(1)),
        ("macbinary-2", file.mac_binary(2)),
    ]
}

/// Each holds all the members, and has a name that says its kind and then its method.
pub fn archives(members: &[(&str, &[u8])]) -> Vec<(String, Vec<u8>)> {
    let each = |make: &dyn Fn(&str, &[u8]) -> Vec<u8>| {
        members.iter().map(|(name, bytes)| make(name, bytes)).collect::<Vec<_>>()
    };
    let files: Vec<File> = members.iter().map(|(name, bytes)| File::new(name, bytes)).collect();
    let mut all = vec![("lbr".into(), cpm::library(members)), ("binary2".into(), apple::binary2(&files))];
    for method in 1..=9 {
        all.push((
            format!("arc-{method}"),
            dos::arc(&each(&|name, bytes| dos::arc_member(method, name, bytes))),
        ));
    }
    for method in ["-lh0-", "-lh1-", "-lh5-", "-pm0-"] {
        let archive = dos::lzh(&each(&|name, bytes| dos::lzh_member(method, name, bytes, true)));
        all.push((format!("lzh{}", &method[..4]), archive));
    }
    for format in 0..=4 {
        all.push((
            format!("shrinkit-{format}"),
            apple::shrinkit(&each(&|name, bytes| File::new(name, bytes).record(format))),
        ));
    }
    all
}

/// Bytes that no reader wants and that try a codec: words, runs, noise, and every byte value.
pub fn mixture(len: usize) -> Vec<u8> {
    let words: Vec<&str> =
        "the lamp keeper of northern granite rowed ashore and waited for weather".split(' ').collect();
    let (mut bytes, mut state) = ((0..=255).collect::<Vec<u8>>(), 1_u64);
    while bytes.len() < len {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let (choice, number) = (state >> 58, (state >> 32) as u8);
        match choice {
            0 => bytes.extend(vec![number; usize::from(number % 24)]),
            1..16 => bytes.extend([number, number % 8]),
            _ => bytes.extend(words[usize::from(number) % words.len()].bytes().chain([b' '])),
        }
    }
    bytes.truncate(len);
    bytes
}
