//! Binary II (`.BNY`, `.BQY`), which carried Apple II files with their types over modems.
//!
//! Each file has a header of one block in front, and is padded to whole blocks. Nothing is
//! compressed or checked, but a member may be a squeezed file.

use relic_common::Result;
use relic_common::blob::Fields;
use relic_common::evidence::{AppleType, Machine};

use super::member::{ArchiveMember, Method, Stream};
use crate::catalogue::Catalogue;
use crate::kind::{Bid, Input, Kind};
use crate::{date, names};

static BINARY_II: Kind = Kind { name: "Binary II archive", list };

pub const BLOCK: u64 = 128;
const SIGNATURE: &[u8] = b"\x0AGL";
const FILE_TYPE: usize = 4;
const AUX_TYPE: usize = 5;
const DATE: usize = 10;
const TIME: usize = 12;
/// The offset and the value of one more byte of the signature.
const ID: (usize, u8) = (18, 2);
/// The length has three bytes here. GS/OS adds a fourth at `LEN_TOP`.
const LEN: usize = 20;
const LEN_TOP: usize = 116;
/// The path starts here, and the byte before it gives its length.
const PATH: usize = 24;
const LONGEST_PATH: u8 = 64;
const FLAGS: usize = 125;
const FILES_TO_FOLLOW: usize = 127;

const ENCRYPTED: u8 = 0x40;
const FOLDER_TYPE: u8 = 0x0F;

fn is_header(bytes: &[u8]) -> bool {
    bytes.len() as u64 >= BLOCK
        && bytes.starts_with(SIGNATURE)
        && bytes[ID.0] == ID.1
        && bytes[PATH - 1] <= LONGEST_PATH
}

/// Whether this is a Binary II archive of exactly one file, which then starts at the second block.
pub fn is_wrapping(start: &[u8]) -> bool {
    is_header(start) && start[FILES_TO_FOLLOW] == 0
}

/// Returns the place of a member's data. A folder may state a length, but has no data.
fn data(header: &[u8], offset: u64) -> Stream {
    let len = header.le32(LEN) & 0x00FF_FFFF | u32::from(header[LEN_TOP]) << 24;
    let mut data =
        Stream::stored(offset + BLOCK, if header[FILE_TYPE] == FOLDER_TYPE { 0 } else { len.into() });
    if header[FLAGS] & ENCRYPTED != 0 {
        data.method = Method::Encrypted;
    }
    data
}

pub fn bid(input: Input, start: &[u8]) -> Result<Option<Bid>> {
    Ok(is_header(start).then(|| Bid::archive(&BINARY_II, data(start, 0).end() <= input.blob.len())))
}

fn list(Input { blob, .. }: Input, catalogue: &mut Catalogue) -> Result<()> {
    let mut offset = 0;
    while offset <= blob.len().next_multiple_of(BLOCK) {
        catalogue.count_cost(1, 0)?;
        let header = blob.range(offset, BLOCK)?;
        if !is_header(&header) {
            let next =
                blob.find(offset + 1, BLOCK as usize, |bytes, at| Ok(at % BLOCK == 0 && is_header(bytes)))?;
            catalogue.warn_of_gap(offset, next);
            let Some(next) = next else { break };
            offset = next;
            continue;
        }
        let path = names::without_attributes(header.part(PATH, header[PATH - 1].into()));
        let (path, data) = (path.split('/').map(str::as_bytes), data(&header, offset));
        let modified = date::prodos(header.le16(DATE), header.le16(TIME));
        if header[FILE_TYPE] == FOLDER_TYPE {
            catalogue.folders(path, modified)?;
        } else {
            let apple_type =
                Some(AppleType { file_type: header[FILE_TYPE], aux_type: header.le16(AUX_TYPE) });
            let entry =
                ArchiveMember { data, resource_fork: None, machine: Some(Machine::AppleII), apple_type };
            catalogue.add_archive_member(path, modified, entry)?;
        }
        if header[FILES_TO_FOLLOW] == 0 {
            break;
        }
        offset = data.end().next_multiple_of(BLOCK);
    }
    Ok(())
}
