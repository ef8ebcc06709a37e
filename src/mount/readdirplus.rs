//! The reply to READDIRPLUS, written out here.
//!
//! The protocol lets an entry of such a listing come without attributes: its node is then zero, and
//! the number in its name's record is kept. fuser cannot write that, as it takes both from one field.

use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use super::folders::{Line, Reply};
use super::options::Options;
use super::service::Answer;
use crate::system::{FileKind, timespec};

pub(super) const BLOCK_BYTES: u32 = 4096;
/// The unit of a file's count of blocks.
pub(super) const SECTOR_BYTES: u64 = 512;
/// For a folder, one link tells `find` that the count of its subfolders is not known.
pub(super) const LINKS: u32 = 1;

/// The sizes of `fuse_entry_out` and `fuse_dirent` in `linux/fuse.h`.
const ANSWER_BYTES: usize = 128;
const NAME_RECORD_BYTES: usize = 24;
const ALIGNMENT: usize = 8;
/// This shift turns the type bits of a mode into the type of a name's record.
const TYPE_SHIFT: u32 = 12;

pub(super) struct PlusReply<'a> {
    bytes: Vec<u8>,
    room: usize,
    options: &'a Options,
}

impl<'a> PlusReply<'a> {
    pub fn new(room: usize, options: &'a Options) -> Self {
        PlusReply { bytes: Vec::with_capacity(room), room, options }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn put_answer(&mut self, Answer { number, attributes, keep_for }: &Answer) {
        let shown = self.options.shown(*attributes);
        let (modified, changed) = (timespec(shown.modified), timespec(shown.changed));
        let (generation, device, flags) = (0, 0, 0);
        let (seconds, nanoseconds) = (keep_for.as_secs(), Duration::subsec_nanos(keep_for));
        self.put(&[*number, generation, seconds, seconds], &[nanoseconds, nanoseconds]);
        self.put(&[*number, shown.size, shown.size.div_ceil(SECTOR_BYTES)], &[]);
        let times = [modified, modified, changed];
        self.put(&times.map(|time| time.tv_sec as u64), &times.map(|time| time.tv_nsec as u32));
        let mode = type_bits(shown.kind) | u32::from(shown.permissions);
        self.put(&[], &[mode, LINKS, shown.uid, shown.gid, device, BLOCK_BYTES, flags]);
    }

    fn put(&mut self, long: &[u64], short: &[u32]) {
        long.iter().for_each(|field| self.bytes.extend(field.to_ne_bytes()));
        short.iter().for_each(|field| self.bytes.extend(field.to_ne_bytes()));
    }
}

impl Reply for PlusReply<'_> {
    fn room_for_answers(&self) -> Option<usize> {
        Some(self.room / (ANSWER_BYTES + NAME_RECORD_BYTES + ALIGNMENT))
    }

    fn add(&mut self, line: &Line) -> bool {
        let start = self.bytes.len();
        let end = start + (ANSWER_BYTES + NAME_RECORD_BYTES + line.name.len()).next_multiple_of(ALIGNMENT);
        if end > self.room {
            return false;
        }
        match &line.answer {
            Some(answer) => self.put_answer(answer),
            None => self.bytes.resize(start + ANSWER_BYTES, 0),
        }
        self.put(
            &[line.number, line.position],
            &[line.name.len() as u32, type_bits(line.kind) >> TYPE_SHIFT],
        );
        self.bytes.extend(line.name.as_bytes());
        self.bytes.resize(end, 0);
        true
    }
}

/// The bits of a mode that give the type of a file.
fn type_bits(kind: FileKind) -> u32 {
    match kind {
        FileKind::File => libc::S_IFREG,
        FileKind::Folder => libc::S_IFDIR,
        FileKind::Link => libc::S_IFLNK,
        FileKind::Pipe => libc::S_IFIFO,
        FileKind::Socket => libc::S_IFSOCK,
        FileKind::CharacterDevice => libc::S_IFCHR,
        FileKind::BlockDevice => libc::S_IFBLK,
    }
}
