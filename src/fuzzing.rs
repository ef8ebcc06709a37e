//! What the fuzz targets need of the crate's insides. It exists only under `cargo fuzz`.

use relic_common::blob::Blob;
use relic_container::internal as container;
use relic_container::internal::{Bid, Contents, Input, MemberId, MemberList, Offer, Payload, Setting};

/// Small, so that the time goes into structure and not into zeros.
const ALLOWANCE: u64 = 2 << 20;
const NAME: &[u8] = b"fuzz.zip";

/// Gives `visit` the file inside `bytes` if they are packed, and each member if that is a container.
pub fn unpack(bytes: &[u8], visit: impl Fn(&[u8], &[u8])) {
    let file = Contents::loose(Blob::Memory(bytes));
    let Ok(payload) = Payload::of(file, NAME, ALLOWANCE) else { return };
    payload.iter().for_each(|payload| visit(NAME, &payload.inner.bytes));
    let file = payload.as_ref().map_or(file, |payload| payload.inner.contents());

    let options = &container::Options::default();
    let input = Input { blob: file.blob, name: NAME, options };
    let Some(Bid { offer: Offer::Opens { kind, .. }, .. }) =
        container::bid(input, || false).expect("memory can be read")
    else {
        return;
    };
    let setting = Setting {
        name: NAME,
        options,
        allowance: ALLOWANCE,
        is_listed: true,
        is_packed: false,
        keep: &|_, _| {},
    };
    let container = MemberList::open(kind, file, setting).expect("memory can be read");
    let mut folders = vec![MemberId::ROOT];
    while let Some(folder) = folders.pop() {
        for (name, &id) in container.children(folder) {
            let member = container.member(id);
            if member.size().is_none() {
                folders.push(id);
            }
            let unpacked = container.unpack(member, file.blob, u64::MAX);
            let is_whole = |bytes: &[u8]| Some(bytes.len() as u64) == member.size();
            assert!(unpacked.iter().all(|unpacked| unpacked.fault.is_some() || is_whole(&unpacked.bytes)));
            visit(name, &unpacked.unwrap_or_default().bytes);
        }
    }
}
