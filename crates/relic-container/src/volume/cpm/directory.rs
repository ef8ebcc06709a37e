//! The directory of a CP/M disk. Each entry names a file, and the blocks of one part of it.

use foldhash::{HashMap, HashSet};
use relic_common::Result;
use relic_common::blob::Fields;

use super::layout::{ENTRY_BYTES, EXTENT_BYTES, Family, Layout, POINTERS_BYTES, RECORD_BYTES};
use crate::date;
use crate::image::{Disk, DiskBytes};

/// The first byte of an entry is a user number below this, or says what else the entry is.
const USERS: u8 = 16;
/// A first byte from `USERS` up to this marks a file's password or, in some systems, a file of a further
/// user.
const LAST_PASSWORD: u8 = 31;
const LABEL: u8 = 0x20;
const TIME_STAMPS: u8 = 0x21;
/// The label of Cromemco's CDOS.
const CDOS_LABEL: u8 = 0x81;
const ERASED: u8 = 0xE5;

/// A name, with its extension, follows the first byte.
const STEM_BYTES: usize = 8;
const NAME_BYTES: usize = 11;
/// Offsets in an entry. The number of its extent has five bits in one place, and six in another.
const EXTENT_LOW: usize = 12;
const LAST_RECORD_BYTES: usize = 13;
const EXTENT_HIGH: usize = 14;
const RECORDS: usize = 15;
/// An entry of time stamps has the first file's last change at this offset, and those of the next files at
/// steps of `STAMP_STEP`.
const FIRST_STAMP: usize = 5;
const STAMP_STEP: usize = 10;

#[derive(Clone, Copy)]
pub struct CpmEntry<'a> {
    pub bytes: &'a [u8],
    pub index: usize,
    pub modified: Option<i64>,
}

/// What a directory entry is used for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    File,
    Erased,
    /// The entry is a password, a label or time stamps, or holds only zeros.
    Other,
    /// The entry opens like a password, a label or time stamps, but is not formed like one. It hides no
    /// file, but it may mean that this is not a directory.
    Odd,
    /// No CP/M system writes such an entry.
    Junk,
}

impl<'a> CpmEntry<'a> {
    pub fn user(self) -> u8 {
        self.bytes[0]
    }

    /// Returns the name without its high bits, which are the file's attributes.
    fn padded_name(self) -> [u8; NAME_BYTES] {
        self.bytes.array(1).map(|byte| byte & 0x7F)
    }

    pub fn name(self) -> Vec<u8> {
        let plain = self.padded_name();
        let (stem, extension) = (plain[..STEM_BYTES].trim_ascii_end(), plain[STEM_BYTES..].trim_ascii_end());
        if extension.is_empty() { stem.to_vec() } else { [stem, b".", extension].concat() }
    }

    fn has_printable_name(self) -> bool {
        self.padded_name().iter().all(|byte| matches!(byte, b' '..=b'~'))
    }

    fn is_like_file(self) -> bool {
        self.has_printable_name()
            && self.padded_name()[0] != b' '
            && self.records() <= EXTENT_BYTES / RECORD_BYTES
    }

    /// Whether the entry's last extent is full, so that the file may go on in another entry.
    pub fn is_full(self) -> bool {
        self.records() == EXTENT_BYTES / RECORD_BYTES
    }

    /// Classifies the entry, as far as that is possible without the other entries.
    pub fn kind(self) -> EntryKind {
        match self.user() {
            ..USERS if self.is_like_file() => EntryKind::File,
            // A program that is run without the name of a file may make an empty one with no name.
            ..USERS if self.has_printable_name() && !self.has_blocks() => EntryKind::Other,
            USERS..=LABEL if self.has_printable_name() => EntryKind::Other,
            TIME_STAMPS if self.index % 4 == 3 => EntryKind::Other,
            CDOS_LABEL if self.index == 0 => EntryKind::Other,
            USERS..=TIME_STAMPS => EntryKind::Odd,
            ERASED => EntryKind::Erased,
            _ if self.bytes.iter().all(|&byte| byte == 0) => EntryKind::Other,
            _ => EntryKind::Junk,
        }
    }

    pub fn has_blocks(self) -> bool {
        self.bytes[ENTRY_BYTES - POINTERS_BYTES..].iter().any(|&byte| byte != 0)
    }

    /// Returns the numbers of the entry's blocks. Block 0 stands for a hole.
    pub fn blocks(self, layout: &Layout) -> impl Iterator<Item = u64> + use<'a> {
        let pointers =
            self.bytes[ENTRY_BYTES - POINTERS_BYTES..].chunks(POINTERS_BYTES / layout.pointers() as usize);
        pointers
            .map(|pointer| pointer.le16(0).into())
            .take((layout.entry_span() / layout.block_bytes) as usize)
    }

    /// Returns the number of the entry's last extent.
    fn extent(self) -> u64 {
        u64::from(self.bytes[EXTENT_HIGH] & 0x3F) << 5 | u64::from(self.bytes[EXTENT_LOW] & 0x1F)
    }

    /// Returns the number of records in the entry's last extent.
    fn records(self) -> u64 {
        self.bytes[RECORDS].into()
    }

    /// Returns the offset in the file of the entry's first block.
    pub fn start(self, layout: &Layout) -> u64 {
        self.extent() * EXTENT_BYTES / layout.entry_span() * layout.entry_span()
    }

    fn end(self) -> u64 {
        self.extent() * EXTENT_BYTES + self.records() * RECORD_BYTES
    }

    /// Returns the size of the file, assuming that this is its last entry. CP/M 3 can count the bytes of
    /// the last record.
    pub fn file_size(self, layout: &Layout) -> u64 {
        self.end().saturating_sub(match u64::from(self.bytes[LAST_RECORD_BYTES]) {
            unused @ 1..RECORD_BYTES if layout.family == Family::Isx => unused,
            used @ 1..RECORD_BYTES => RECORD_BYTES - used,
            _ => 0,
        })
    }

    /// Whether the entry's blocks exist, and are as many as its records need. If the layout has the wrong
    /// size of block or of pointer, that holds only for the smallest files.
    fn agrees_with(self, layout: &Layout) -> bool {
        let named = (1..)
            .zip(self.blocks(layout))
            .filter(|&(_, block)| block != 0)
            .last()
            .map_or(0, |(count, _)| count);
        named == (self.end() - self.start(layout)).div_ceil(layout.block_bytes)
            && self.blocks(layout).all(|block| block == 0 || layout.block_offset(block).is_some())
    }
}

/// Returns the entries of a directory. Every fourth entry may hold the time stamps of the three before it.
pub fn entries(directory: &[u8]) -> impl Iterator<Item = CpmEntry<'_>> {
    directory.chunks_exact(ENTRY_BYTES).enumerate().map(|(index, bytes)| {
        let stamps = directory.part((index | 3) * ENTRY_BYTES, ENTRY_BYTES);
        let modified = (stamps.byte(0) == TIME_STAMPS)
            .then(|| time_stamp(stamps.array(FIRST_STAMP + STAMP_STEP * (index % 4))));
        CpmEntry { bytes, index, modified: modified.flatten() }
    })
}

/// Decodes a time stamp, which has the days since the end of 1977, and then the hour and minute in
/// binary-coded decimal.
fn time_stamp([low, high, hour, minute]: [u8; 4]) -> Option<i64> {
    let decimal = |byte: u8| u16::from(byte >> 4) * 10 + u16::from(byte & 0x0F);
    date::cpm_at(u16::from_le_bytes([low, high]), [decimal(hour), decimal(minute), 0])
}

/// How many entries of each sort a directory has, when it is read by some layout.
#[derive(Clone, Copy, Default)]
pub struct EntryCounts {
    /// The entries of files that agree with the layout.
    pub sound: usize,
    /// The entries of files that contradict the layout.
    pub unsound: usize,
    /// The entries of files that have no blocks, and so say nothing about the layout.
    pub empty: usize,
    pub erased: usize,
    odd: usize,
    pub junk: usize,
    /// The entries that were never used but come before one that is. They are suspicious, because CP/M
    /// always takes the first free entry.
    pub skipped: usize,
}

impl EntryCounts {
    pub fn faults(self) -> usize {
        self.unsound + self.junk
    }

    /// Counts everything that speaks against the layout, whether or not it is damage to the disk.
    pub fn objections(self) -> usize {
        self.faults() + self.odd + usize::from(self.skipped > 0)
    }

    pub fn files(self) -> usize {
        self.sound + self.unsound + self.empty
    }
}

pub struct Directory {
    pub data: DiskBytes,
    /// What each entry is used for.
    kinds: Vec<EntryKind>,
    /// How many times the files name each block.
    claims: HashMap<u64, usize>,
    pub counts: EntryCounts,
}

impl Directory {
    pub fn read(disk: &Disk, layout: &Layout) -> Result<Directory> {
        let data = disk.read(layout.reserved, layout.directory_bytes())?;
        let kinds = kinds(&data.bytes, layout);
        let (mut claims, mut counts) = (HashMap::default(), EntryCounts::default());
        for (entry, kind) in entries(&data.bytes).zip(&kinds) {
            match kind {
                EntryKind::File if !entry.has_blocks() => counts.empty += 1,
                EntryKind::File if claim(entry, layout, &mut claims) && entry.agrees_with(layout) => {
                    counts.sound += 1
                }
                EntryKind::File => counts.unsound += 1,
                EntryKind::Erased => counts.erased += 1,
                // What is on a bad sector says nothing of the layout.
                EntryKind::Odd | EntryKind::Junk if !data.is_sound_at(entry.index * ENTRY_BYTES) => {}
                EntryKind::Odd => counts.odd += 1,
                EntryKind::Junk => counts.junk += 1,
                EntryKind::Other => {}
            }
        }
        let in_use = kinds.iter().rposition(|&kind| kind == EntryKind::File).unwrap_or(0);
        counts.skipped =
            entries(&data.bytes).take(in_use).filter(|entry| entry.bytes == [ERASED; ENTRY_BYTES]).count();
        Ok(Directory { data, kinds, claims, counts })
    }

    pub fn entries(&self) -> impl Iterator<Item = (CpmEntry<'_>, EntryKind)> {
        entries(&self.data.bytes).zip(self.kinds.iter().copied())
    }

    pub fn is_shared(&self, block: u64) -> bool {
        self.claims.get(&block).is_some_and(|&count| count > 1)
    }

    pub fn last_block(&self) -> u64 {
        self.claims.keys().copied().max().unwrap_or(0)
    }
}

/// Classifies each entry in the light of the others. An entry that looks like a password, but belongs to no
/// file, may be a file of a user above 15.
fn kinds(directory: &[u8], layout: &Layout) -> Vec<EntryKind> {
    let files: HashSet<_> = entries(directory).map(|entry| (entry.user(), entry.padded_name())).collect();
    let is_file = |entry: CpmEntry| entry.is_like_file() && entry.has_blocks() && entry.agrees_with(layout);
    let kind = |entry: CpmEntry| match entry.user() {
        // Apple's CP/M guards its system tracks with a file of the last user, named in small letters.
        LAST_PASSWORD if entry.padded_name().iter().any(u8::is_ascii_lowercase) => EntryKind::Other,
        user @ USERS..=LAST_PASSWORD
            if !files.contains(&(user - USERS, entry.padded_name())) && is_file(entry) =>
        {
            EntryKind::File
        }
        _ => entry.kind(),
    };
    entries(directory).map(kind).collect()
}

/// Counts an entry's claims to its blocks, and says whether each was the first.
fn claim(entry: CpmEntry, layout: &Layout, claims: &mut HashMap<u64, usize>) -> bool {
    let mut is_first = true;
    for block in entry.blocks(layout).filter(|&block| block != 0) {
        is_first &= *claims.entry(block).and_modify(|count| *count += 1).or_insert(1) == 1;
    }
    is_first
}
