//! Checking a layout against the files themselves.
//!
//! A directory can look right under the wrong order of sectors or sides. The files do not: CP/M ends a
//! text with ^Z in its last record, and no file starts or ends in a sector that was never written.

use std::io;

use super::directory::{CpmEntry, Directory, EntryKind};
use super::layout::{Layout, RECORD_BYTES};
use crate::container::image::Disk;
use crate::read::{END_OF_FILE, FORMAT_FILL};

/// This many files are enough to judge a layout by.
const MOST_FILES: usize = 48;
/// Fewer right or wrong endings than this may be chance.
const SIGNIFICANT_FILES: usize = 3;

/// Counts the files that end as they should, and those that do not. Most binary files count as neither.
#[derive(Clone, Copy, Default)]
pub struct FileEndings {
    right: usize,
    pub wrong: usize,
}

impl FileEndings {
    pub fn of(disk: &Disk, layout: &Layout, directory: &Directory) -> io::Result<FileEndings> {
        let mut endings = FileEndings::default();
        let last_entries = directory
            .entries()
            .filter(|&(entry, kind)| kind == EntryKind::File && entry.has_blocks() && !entry.is_full());
        for (entry, _) in last_entries.take(MOST_FILES) {
            let len = entry.file_size(layout).saturating_sub(entry.start(layout));
            let record = |offset| record(disk, layout, entry, offset);
            let (Some(first), Some(last)) = (record(0)?, record(len.saturating_sub(1))?) else { continue };
            if [&first, &last].iter().any(|record| record.iter().all(|&byte| byte == FORMAT_FILL)) {
                endings.wrong += 1;
            } else if is_text(&first) && len.is_multiple_of(RECORD_BYTES) {
                // A text that fills its last record needs no mark, and modern tools pad with zeros.
                let may_be_end = matches!(last.last(), Some(b'\n' | b'\r' | 0));
                let is_marked = last.contains(&END_OF_FILE) && is_text(&last);
                endings.right += usize::from(is_marked);
                endings.wrong += usize::from(!last.contains(&END_OF_FILE) && !may_be_end);
            }
        }
        Ok(endings)
    }

    pub fn balance(self) -> isize {
        self.right as isize - self.wrong as isize
    }

    /// Whether so many files end rightly that the layout must be right.
    pub fn confirm_layout(self) -> bool {
        self.right >= SIGNIFICANT_FILES * (self.wrong + 1)
    }

    /// Whether so many files end wrongly that the layout is probably wrong.
    pub fn refute_layout(self) -> bool {
        self.wrong >= SIGNIFICANT_FILES && self.wrong > self.right
    }
}

/// Reads the record at an offset in an entry's part of its file, if it is there and sound.
fn record(disk: &Disk, layout: &Layout, entry: CpmEntry, offset: u64) -> io::Result<Option<Vec<u8>>> {
    let block = entry.blocks(layout).nth((offset / layout.block_bytes) as usize);
    let Some(start) = block.and_then(|block| layout.block_offset(block)) else { return Ok(None) };
    let data = disk.read(start + offset % layout.block_bytes / RECORD_BYTES * RECORD_BYTES, RECORD_BYTES)?;
    Ok(data.is_sound().then_some(data.bytes))
}

/// Whether a record is text up to any end mark. WordStar sets the top bit of some letters.
fn is_text(record: &[u8]) -> bool {
    let mut before_end = record.iter().take_while(|&&byte| byte != END_OF_FILE);
    before_end.all(|byte| matches!(byte & 0x7F, b' '..=b'~' | b'\t' | b'\n' | b'\r' | 0x0C))
}
