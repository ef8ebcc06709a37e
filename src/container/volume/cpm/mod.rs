//! The CP/M discs of the Amstrad PCW, with LocoScript's groups and limbo.

mod disc;

use std::collections::BTreeMap;
use std::io;

use self::disc::Disc;
use super::extents::Extents;
use crate::blob::{Blob, Fields};
use crate::container::{Catalogue, MemberId, date};

const ENTRY_BYTES: usize = 32;
const RECORD_BYTES: u64 = 128;
const EXTENT_BYTES: u64 = 16 * 1024;
/// The first byte of an entry is a user number below this, or says what else the entry is.
const USERS: u8 = 16;
const TIME_STAMPS: u8 = 0x21;
const ERASED: u8 = 0xE5;
/// LocoScript's groups are the first users, and each has its limbo this many users on.
const GROUPS: u8 = 8;

#[derive(Clone, Copy)]
struct Entry<'a> {
    bytes: &'a [u8],
    modified: Option<i64>,
}

impl Entry<'_> {
    fn user(self) -> u8 {
        self.bytes[0]
    }

    /// The high bits of a name are attributes.
    fn name(self) -> Vec<u8> {
        let plain = self.bytes.array::<11>(1).map(|byte| byte & 0x7F);
        let (stem, extension) = (plain[..8].trim_ascii_end(), plain[8..].trim_ascii_end());
        if extension.is_empty() { stem.to_vec() } else { [stem, b".", extension].concat() }
    }

    fn is_file(self) -> bool {
        let is_printable = self.bytes[1..12].iter().all(|byte| matches!(byte & 0x7F, b' '..=b'~'));
        self.user() < USERS && is_printable && self.bytes[1] & 0x7F != b' ' && self.bytes[15] <= 0x80
    }

    /// Whether it is a password, a label or time stamps, or is not in use.
    fn is_other(self) -> bool {
        matches!(self.user(), USERS..=TIME_STAMPS | ERASED) || self.bytes.iter().all(|&byte| byte == 0)
    }

    fn has_blocks(self) -> bool {
        self.bytes[16..].iter().any(|&byte| byte != 0)
    }

    /// The number of its last 16K extent.
    fn extent(self) -> u64 {
        u64::from(self.bytes[12] & 0x1F) + 32 * u64::from(self.bytes[14] & 0x3F)
    }

    /// The size of the file, if this is its last entry. CP/M 3 can count the last record's bytes.
    fn file_size(self) -> u64 {
        let unused = match u64::from(self.bytes[13]) {
            used @ 1..RECORD_BYTES => RECORD_BYTES - used,
            _ => 0,
        };
        (self.extent() * EXTENT_BYTES + u64::from(self.bytes[15]) * RECORD_BYTES).saturating_sub(unused)
    }
}

fn read_directory(disc: &mut Disc) -> io::Result<(Vec<u8>, u64)> {
    let blocks = disc.geometry.directory_blocks;
    let mut extents = Extents::new((blocks * disc.geometry.block_bytes) as u64, disc.blob);
    (0..blocks).try_for_each(|block| disc.push_block(block, &mut extents))?;
    Ok((extents.read(disc.blob, u64::MAX)?, extents.missing()))
}

/// Every fourth entry may hold the time stamps of the three before it.
fn entries(directory: &[u8]) -> impl Iterator<Item = Entry<'_>> {
    directory.chunks_exact(ENTRY_BYTES).enumerate().map(|(index, bytes)| {
        let stamps = directory.part((index | 3) * ENTRY_BYTES, ENTRY_BYTES);
        let stamp = stamps.part(5 + 10 * (index % 4), 4);
        let decimal = |byte: u8| u16::from(byte >> 4) * 10 + u16::from(byte & 0x0F);
        let first_day = date::seconds(1977, 12, 31, [decimal(stamp.byte(2)), decimal(stamp.byte(3)), 0]);
        let days = Some(i64::from(stamp.le16(0))).filter(|&days| days > 0 && stamps.byte(0) == TIME_STAMPS);
        Entry { bytes, modified: first_day.zip(days).map(|(first, days)| first + days * 86_400) }
    })
}

pub fn detect(blob: Blob, _name: &[u8]) -> io::Result<bool> {
    let Some(mut disc) = Disc::open(blob)? else { return Ok(false) };
    let (directory, _) = read_directory(&mut disc)?;
    let count = |wanted: fn(Entry) -> bool| entries(&directory).filter(|&entry| wanted(entry)).count();
    let (files, junk) =
        (count(|entry| entry.is_file()), count(|entry| !entry.is_file() && !entry.is_other()));
    let free = count(|entry| entry.user() == ERASED);
    // The first file of a disc in another format would start in the wrong block.
    let is_placed = |entry: Entry| {
        blocks(&disc, entry).all(|block| {
            block == 0 || (disc.geometry.directory_blocks..disc.geometry.blocks()).contains(&block)
        })
    };
    let placed = entries(&directory).filter(|&entry| entry.is_file() && is_placed(entry)).count();
    Ok(placed > 0
        && placed * 2 >= files
        && (files + free) >= 3 * junk
        && (free > 0 || junk == 0 && files > 16))
}

fn blocks<'a>(disc: &Disc, entry: Entry<'a>) -> impl ExactSizeIterator<Item = usize> + use<'a> {
    let width = if disc.geometry.blocks() > 256 { 2 } else { 1 };
    entry.bytes[16..].chunks(width).map(|pointer| pointer.le16(0).into())
}

pub fn list(blob: Blob, catalogue: &mut Catalogue) -> io::Result<()> {
    let Some(mut disc) = Disc::open(blob)? else { return Ok(()) };
    let (directory, missing) = read_directory(&mut disc)?;
    if missing > 0 {
        catalogue.warn(0, format_args!("{missing} bytes of the directory are missing"));
    }
    let mut files: BTreeMap<(u8, Vec<u8>), Vec<Entry>> = BTreeMap::new();
    let mut groups: [Option<Vec<u8>>; GROUPS as usize] = Default::default();
    for (index, entry) in entries(&directory).enumerate().filter(|(_, entry)| !entry.is_other()) {
        let name = entry.name();
        match (groups.get_mut(usize::from(entry.user())), name.strip_suffix(b".GRP")) {
            (Some(group @ None), Some(stem)) if !entry.has_blocks() => *group = Some(stem.to_vec()),
            _ if entry.is_file() => files.entry((entry.user(), name)).or_default().push(entry),
            _ => catalogue.warn(0, format_args!("directory entry {index} is damaged")),
        }
    }
    let is_flat = groups.iter().all(Option::is_none) && files.keys().all(|(user, _)| user % GROUPS == 0);
    for name in groups.iter().flatten() {
        catalogue.folder(MemberId::ROOT, name, None)?;
    }
    for ((user, name), mut entries) in files {
        let mut folder =
            if user < GROUPS { MemberId::ROOT } else { catalogue.folder(MemberId::ROOT, b"limbo", None)? };
        if !is_flat {
            let group = user % GROUPS;
            let name = groups[usize::from(group)].clone().unwrap_or_else(|| format!("group-{group}").into());
            folder = catalogue.folder(folder, &name, None)?;
        }
        let modified = entries.iter().find_map(|entry| entry.modified);
        while !entries.is_empty() {
            let extents = take_file(&mut disc, &mut entries)?;
            catalogue.disk_file(folder, &name, modified, extents, 0)?;
        }
    }
    Ok(())
}

/// Makes a file of the first entry for each extent. Any left over belong to another of the same name.
fn take_file(disc: &mut Disc, entries: &mut Vec<Entry>) -> io::Result<Extents> {
    let block_bytes = disc.geometry.block_bytes as u64;
    let entry_bytes = blocks(disc, entries[0]).len() as u64 * block_bytes;
    let mut by_start = BTreeMap::new();
    // An entry without blocks may have junk for its extent.
    entries.retain(|&entry| {
        let start = entry.extent() * EXTENT_BYTES / entry_bytes * entry_bytes;
        entry.has_blocks() && !std::ptr::eq(by_start.entry(start).or_insert(entry).bytes, entry.bytes)
    });
    let size = by_start.values().next_back().map_or(0, |last| last.file_size());
    let mut extents = Extents::new(size, disc.blob);
    for (start, entry) in by_start {
        extents.push(None, start.saturating_sub(size - extents.wanted()));
        for block in blocks(disc, entry) {
            if block == 0 { extents.push_hole(block_bytes) } else { disc.push_block(block, &mut extents)? }
        }
    }
    Ok(extents)
}
