//! What the fuzz targets need of the crate's insides. It exists only under `cargo fuzz`.

use crate::blob::Blob;
use crate::container::{self, Bid, Container, Input, MemberId, Offer};

/// If `bytes` are a container, gives each member to `visit`.
pub fn unpack(bytes: &[u8], visit: impl Fn(&[u8], &[u8])) {
    let blob = Blob::Memory(bytes);
    let input = Input { blob, name: b"fuzz.zip", hints: &Default::default(), options: &Default::default() };
    let Some(Bid { offer: Offer::Opens { kind, .. }, .. }) =
        container::bid(input).expect("memory can be read")
    else {
        return;
    };
    // A small allowance, so that the time goes into structure and not into zeros.
    let container = Container::open(kind, input, Some(2 << 20)).expect("memory can be read");
    let mut folders = vec![MemberId::ROOT];
    while let Some(folder) = folders.pop() {
        for (name, &id) in container.children(folder) {
            let member = container.member(id);
            if member.size().is_none() {
                folders.push(id);
            }
            let contents = member.read(blob, u64::MAX);
            assert!(contents.iter().all(|contents| Some(contents.len() as u64) == member.size()));
            visit(name, &contents.unwrap_or_default());
        }
    }
}
