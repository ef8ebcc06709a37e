//! LocoScript 1, the word processor of the Amstrad PCW.
//!
//! A file is a [`header`] with its layouts, the page headers and footers, and then chunks of text
//! and [`markup`]. Each chunk opens with the state of the formatting, so that reading can start
//! again at any of them.

mod header;
mod markup;

use std::iter::successors;

use relic_common::blob::Fields;
use relic_common::end_of_file::{END_OF_FILE, FORMAT_FILL, is_slack};
use relic_common::evidence::Confidence;

use self::header::{Header, RECORD};
use self::markup::LocoScriptReader;
use super::input::{Input, Sample};
use super::transfer;
use crate::model::Builder;

const MAGIC: &[u8] = b"JOY\x01\x01";
/// A chunk opens with its length and its flags, before its state.
const CHUNK_HEADER: usize = 3;
const CHUNK_FLAGS: usize = 2;
const OPENS_PAGE: u8 = 0x80;
const ENDS_PAGE: u8 = 0x01;
/// A chunk ends with its length again.
const CHUNK_TRAILER: usize = 2;
/// The editor's buffer holds fewer records than this.
const LONGEST_CHUNK: usize = 255;

pub(super) fn bid(sample: &Sample) -> Option<Confidence> {
    sample.start().starts_with(MAGIC).then_some(Confidence::Sure)
}

/// Whether the header is sound, and whole chunks lead from it to the end of the file.
pub(super) fn explains(file: &[u8]) -> bool {
    let header = Header::new(file);
    let last = successors(Some(header.first_chunk()), |&at| chunk_end(file, at)).last();
    let after = last.and_then(|end| file.get(end..));
    header.is_sound && after.is_some_and(|after| is_slack(after) && after.iter().all(|&byte| is_filler(byte)))
}

pub(super) fn read(input: Input, builder: &mut Builder) {
    // A checksum that comes right is proof enough, even if the text is damaged too.
    let has_moved = !Header::new(input.bytes).is_sound;
    let is_sound = |file: &[u8]| explains(file) || has_moved && Header::new(file).is_sound;
    let bytes = &*transfer::mended(input.bytes, is_sound, builder);
    let header = Header::read(bytes, builder);
    let mut reader = LocoScriptReader::new(&header, builder);
    let mut at = if header.is_sound {
        read_running_texts(&mut reader, &header, bytes.part(0, header.first_chunk()));
        header.first_chunk()
    } else {
        read_without_pointers(&mut reader, &header, bytes)
    };
    if at > bytes.len() || at == bytes.len() && header.pages() > 0 {
        reader.builder.warn(bytes.len(), "the file is cut short before its text");
    }
    // The pages cannot be counted once a chunk is damaged.
    let mut pages = Some(0);
    while at < bytes.len() {
        let end = match chunk_end(bytes, at) {
            Some(end) => {
                pages =
                    pages.map(|pages| pages + usize::from(bytes.byte(at + CHUNK_FLAGS) & OPENS_PAGE != 0));
                reader.restore_state(bytes.rest(at + CHUNK_HEADER));
                let text = &bytes[..end - CHUNK_TRAILER];
                let stop = reader.read_text(text, at + CHUNK_HEADER + markup::STATE_BYTES);
                salvage(&mut reader, text, stop, "a chunk has text after its end mark");
                end
            }
            None => {
                pages = None;
                read_damaged(&mut reader, bytes, at)
            }
        };
        at = end;
    }
    reader.end_text();
    if let Some(pages) = pages.filter(|pages| (1..header.pages()).contains(pages)) {
        let message = format_args!("the file is cut short: it has {pages} of its {} pages", header.pages());
        builder.warn(bytes.len(), message);
    }
}

/// Reads the headers and footers, which lie in `bytes`, and gives the place after the last.
fn read_running_texts(reader: &mut LocoScriptReader, header: &Header, bytes: &[u8]) -> usize {
    let mut end = header.running_texts().unwrap_or_default();
    for (kind, stated) in header.headers_and_footers() {
        // The texts are stored back to back, so they can be found without their pointers.
        let at = if header.is_sound { stated } else { end };
        reader.builder.begin_aside(kind, "");
        reader.restore_state(bytes.rest(at));
        end = reader.read_text(bytes, at + markup::STATE_BYTES);
        reader.end_text();
        reader.builder.end_aside();
    }
    end
}

/// Reads the headers and footers of a file whose first record is damaged, and finds its first chunk.
fn read_without_pointers(reader: &mut LocoScriptReader, header: &Header, bytes: &[u8]) -> usize {
    let limit = next_chunk(bytes, RECORD);
    let end = read_running_texts(reader, header, &bytes[..limit]);
    let stated = header.running_texts().map_or(header.first_chunk(), |_| end.next_multiple_of(RECORD));
    // A pointer beyond the file is wrong, and must not cost all the text.
    if stated < bytes.len() { stated.min(limit) } else { first_opening(bytes).unwrap_or(limit) }
}

/// Where the first whole chunk from `from` on is, or the end of the file. Chunks start with a record,
/// unless a text transfer has added or dropped bytes.
fn next_chunk(bytes: &[u8], from: usize) -> usize {
    let is_chunk = |at: usize| {
        chunk_end(bytes, at).is_some() && (at.is_multiple_of(RECORD) || opens_chunk(bytes.rest(at)))
    };
    (from..bytes.len()).find(|&at| is_chunk(at)).unwrap_or(bytes.len())
}

/// Where the first chunk starts, whole or not.
fn first_opening(bytes: &[u8]) -> Option<usize> {
    (RECORD..bytes.len()).find(|&at| opens_chunk(&bytes[at..]))
}

/// Whether the bytes open as a chunk does: with a length, flags that exist, a state, and the code that
/// starts a line.
fn opens_chunk(bytes: &[u8]) -> bool {
    matches!(bytes, [1..=u8::MAX, 0, flags, ..] if flags & !(OPENS_PAGE | ENDS_PAGE) == 0)
        && markup::opens_text(bytes.rest(CHUNK_HEADER + markup::STATE_BYTES))
}

/// Where the chunk at `at` ends, if a whole one is there.
fn chunk_end(bytes: &[u8], at: usize) -> Option<usize> {
    let records = usize::from(bytes.le16(at));
    let end = at + records * RECORD;
    ((1..=LONGEST_CHUNK).contains(&records)
        && end <= bytes.len()
        && bytes.le16(end - CHUNK_TRAILER) == bytes.le16(at))
    .then_some(end)
}

/// Reads what text there is up to the next whole chunk, and gives that chunk's place.
fn read_damaged(reader: &mut LocoScriptReader, bytes: &[u8], at: usize) -> usize {
    let end = next_chunk(bytes, at + 1);
    if end == bytes.len() && bytes[at..].iter().all(|&byte| is_filler(byte)) {
        return end;
    }
    let cut = end == bytes.len() && at + usize::from(bytes.le16(at)) * RECORD > end;
    reader.builder.warn(at, if cut { "the file is cut short in this chunk" } else { "a chunk is damaged" });
    let text = &bytes[..end];
    let stop = reader.read_text(text, at + CHUNK_HEADER + markup::STATE_BYTES);
    salvage(reader, text, stop, "a damaged chunk has text after its end mark");
    end
}

/// Reads on from `at` if more than padding follows: a damaged byte can look like a chunk's end.
fn salvage(reader: &mut LocoScriptReader, text: &[u8], mut at: usize, warning: &str) {
    loop {
        at += text.rest(at).iter().take_while(|&&byte| is_filler(byte)).count();
        if text.rest(at).len() <= CHUNK_TRAILER {
            return;
        }
        reader.builder.warn_once(at, warning);
        at = reader.read_text(text, at);
    }
}

/// Whether a byte is padding from the editor, from a transfer, or from formatting the disc.
fn is_filler(byte: u8) -> bool {
    matches!(byte, 0 | END_OF_FILE | FORMAT_FILL)
}
