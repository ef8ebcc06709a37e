//! Disks: any volume in any image.

use std::io;

use super::kind::{Bid, Input, Kind};
use super::volume::{cpm, fat, prodos};

static PRODOS: Kind =
    Kind { name: "ProDOS disk image", list: |input, catalogue| prodos::list(input.blob, catalogue) };
static FAT: Kind = Kind { name: "FAT disk image", list: |input, catalogue| fat::list(input.blob, catalogue) };
static CPM: Kind =
    Kind { name: "CP/M disk image", list: |input, catalogue| cpm::list(input.blob, catalogue) };

/// The surest claim that a file is a disk.
pub(super) fn bid(Input { blob, name, .. }: Input) -> io::Result<Option<Bid>> {
    let kind = if prodos::detect(blob, name)? {
        Some(&PRODOS)
    } else if fat::detect(blob, name)? {
        Some(&FAT)
    } else {
        cpm::detect(blob, name)?.then_some(&CPM)
    };
    Ok(kind.map(Bid::sure_of))
}
