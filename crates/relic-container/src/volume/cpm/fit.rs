//! Tries layouts on a CP/M disk, and judges each by the directory and the files that it finds.
//!
//! A directory can look right under the wrong order of sectors or sides. The files do not: CP/M ends a
//! text with ^Z in its last record, and no file starts or ends in a sector that was never written.

use relic_common::Result;
use relic_common::end_of_file::{END_OF_FILE, FORMAT_FILL};
use relic_common::text::is_record_of_text;

use super::directory::{CpmEntry, Directory, EntryCounts, EntryKind, entries};
use super::known::KNOWN;
use super::layout::{Family, Layout, RECORD_BYTES};
use crate::image::{Area, Coverage, Disk};

/// An image that is smaller than this cannot hold a directory and a file.
const SMALLEST_IMAGE: u64 = 3 * 1024;
/// A directory is filled with the mark for erased entries when it is made. One that has none left
/// must have more files than this to be believed.
const FEW_FILES: usize = 16;
/// A faulty program may leave this many junk entries. More of them suggest that the layout is wrong.
const LITTLE_JUNK: usize = 3;

/// Why a layout was tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// The image is smaller than the disk. Some tools write one only as far as it is used.
    ImageIsSmaller,
    /// The layout has the size of the image, or the same tracks.
    SizeMatches,
    /// The disk states the layout, or the user has named it.
    Stated,
}

/// A layout that fits a disk, with the evidence for and against it.
pub struct LayoutFit<'a> {
    pub layout: Layout,
    pub disk: Disk<'a>,
    pub directory: Directory,
    pub endings: FileEndings,
    pub reason: Reason,
    pub coverage: Coverage,
}

impl LayoutFit<'_> {
    /// Returns a score that is higher for the better of two layouts. A fault counts for more than an entry
    /// that fits, since small files fit any layout.
    fn score(&self) -> (isize, Coverage) {
        let counts = self.directory.counts;
        (counts.sound as isize + self.endings.balance() - 2 * counts.objections() as isize, self.coverage)
    }

    /// Whether there is no more evidence against this layout than against `other`.
    fn is_as_good_as(&self, other: &LayoutFit) -> bool {
        let against = |fit: &LayoutFit| fit.directory.counts.objections() + fit.endings.wrong;
        against(self) <= against(other) && self.coverage >= other.coverage
    }
}

/// Returns the layout that fits one side of a disk best, followed by any that fit it equally well. `chosen`
/// is the layout that the user named.
pub fn best<'a>(area: &Area<'a>, side: u64, chosen: Option<&Layout>) -> Result<Vec<LayoutFit<'a>>> {
    let own = detect(area, side)?;
    let Some(layout) = chosen.filter(|layout| area.len() > layout.offset + layout.reserved) else {
        return Ok(own);
    };
    let part =
        if layout.offset == 0 { area.clone() } else { area.part(layout.offset, layout.geometry.len()) };
    let chosen = ranked(fits(&part, side, layout, |_| Some(Reason::Stated))?);
    // A collection may hold disks of several machines, so the user's layout is not applied to a disk that
    // another fits better.
    let objections =
        |fits: &[LayoutFit]| fits.first().map_or(usize::MAX, |fit| fit.directory.counts.objections());
    Ok(if objections(&chosen) <= objections(&own) { chosen } else { own })
}

/// Finds the best layouts without help from the user.
fn detect<'a>(area: &Area<'a>, side: u64) -> Result<Vec<LayoutFit<'a>>> {
    let mut all = Vec::new();
    if area.len() < SMALLEST_IMAGE {
        return Ok(all);
    } else if let Some(layout) = stated(area)?.filter(|_| side == 0) {
        all = fits(area, side, &layout, |_| Some(Reason::Stated))?;
    }
    if all.is_empty() && (area.has_whole_sectors() || area.is_declared()) {
        for layout in &KNOWN {
            all.extend(fits(area, side, layout, |disk| reason_to_try(area, side, layout, disk))?);
        }
    }
    Ok(ranked(all))
}

/// Returns the layout that an Amstrad disc states in its first sector.
pub fn stated(area: &Area) -> Result<Option<Layout>> {
    let specification = area.in_order(RECORD_BYTES).read(0, 8)?.bytes;
    Ok(specification.first_chunk().copied().and_then(Layout::stated))
}

/// Returns the best fit, followed by those that have no more evidence against them.
fn ranked(mut fits: Vec<LayoutFit>) -> Vec<LayoutFit> {
    fits.sort_by_key(|fit| std::cmp::Reverse(fit.score()));
    let mut fits = fits.into_iter();
    let Some(best) = fits.next() else { return Vec::new() };
    let rivals: Vec<LayoutFit> = fits.filter(|fit| fit.is_as_good_as(&best)).collect();
    std::iter::once(best).chain(rivals).collect()
}

/// Says why a known layout is worth trying, or returns `None` if it is not.
fn reason_to_try(area: &Area, side: u64, layout: &Layout, disk: &Disk) -> Option<Reason> {
    let len = layout.geometry.len();
    if area.has_tracks() && layout.family != Family::Slice {
        return match (layout.family, area.first_sector(&layout.geometry, side)?) {
            (Family::Cpc { first_sector }, first) => (first == first_sector).then_some(Reason::Stated),
            (Family::Pcw, first) => (first == 1).then_some(Reason::SizeMatches),
            _ => Some(Reason::SizeMatches),
        };
    }
    let is_series = layout.family == Family::Slice
        && area.len() > len
        && (area.len().is_multiple_of(len) || area.is_declared());
    if area.has_size(len) || disk.is_spaced() || is_series {
        Some(Reason::SizeMatches)
    } else {
        (layout.reserved < area.len().min(Area::CACHED_BYTES) && area.len() < len)
            .then_some(Reason::ImageIsSmaller)
    }
}

/// Tries each way in which the disk may lie in the area, and returns those that show a believable
/// directory.
fn fits<'a>(
    area: &Area<'a>,
    side: u64,
    layout: &Layout,
    reason: impl Fn(&Disk) -> Option<Reason>,
) -> Result<Vec<LayoutFit<'a>>> {
    let is_apple = layout.family == Family::Apple && side == 0;
    let mut fits = Vec::new();
    for disk in if is_apple { area.apple_disks(&layout.geometry) } else { area.disks(&layout.geometry, side) }
    {
        let Some(reason) = reason(&disk) else { continue };
        if !area.is_declared() && !opens_like_directory(&disk, layout, reason)? {
            continue;
        }
        let directory = Directory::read(&disk, layout)?;
        if !is_believable(directory.counts, reason) {
            continue;
        }
        // A disk of an unknown machine may have its directory where a known one does, so the files are
        // checked too.
        let endings = FileEndings::of(&disk, layout, &directory)?;
        let is_clean =
            directory.counts.junk <= LITTLE_JUNK || layout.is_amstrad() && !endings.refute_layout();
        if reason == Reason::Stated || is_clean || endings.confirm_layout() {
            fits.push(LayoutFit {
                layout: layout.clone(),
                coverage: disk.coverage()?,
                disk,
                directory,
                endings,
                reason,
            });
        }
    }
    Ok(fits)
}

/// Checks only the first few entries. That rules out most files without reading more of them.
fn opens_like_directory(disk: &Disk, layout: &Layout, reason: Reason) -> Result<bool> {
    let record = disk.read(layout.reserved, RECORD_BYTES)?;
    let count = |kind| entries(&record.bytes).filter(|entry| entry.kind() == kind).count();
    let (used, junk) = (count(EntryKind::File) + count(EntryKind::Erased), count(EntryKind::Junk));
    Ok(if reason == Reason::ImageIsSmaller { used > 0 && junk == 0 } else { used > 0 || !record.is_sound() })
}

/// Whether a directory is believable. The weaker the reason for trying the layout, the fewer faults are
/// excused as damage.
fn is_believable(counts: EntryCounts, reason: Reason) -> bool {
    let is_directory = counts.files() + counts.erased >= 3 * counts.junk
        && (counts.erased > 0 || counts.junk == 0 && counts.files() > FEW_FILES);
    is_directory
        && match reason {
            Reason::ImageIsSmaller => counts.sound > 0 && counts.objections() == 0,
            Reason::SizeMatches => counts.sound > 0 && counts.sound >= 3 * counts.unsound,
            Reason::Stated => {
                counts.sound >= counts.unsound && (counts.sound > 0 || counts.empty > 0 && counts.junk == 0)
            }
        }
}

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
    pub fn of(disk: &Disk, layout: &Layout, directory: &Directory) -> Result<FileEndings> {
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
            } else if is_record_of_text(&first) && len.is_multiple_of(RECORD_BYTES) {
                // A text that fills its last record needs no mark, and modern tools pad with zeros.
                let may_be_end = matches!(last.last(), Some(b'\n' | b'\r' | 0));
                let is_marked = last.contains(&END_OF_FILE) && is_record_of_text(&last);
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
fn record(disk: &Disk, layout: &Layout, entry: CpmEntry, offset: u64) -> Result<Option<Vec<u8>>> {
    let block = entry.blocks(layout).nth((offset / layout.block_bytes) as usize);
    let Some(start) = block.and_then(|block| layout.block_offset(block)) else { return Ok(None) };
    let data = disk.read(start + offset % layout.block_bytes / RECORD_BYTES * RECORD_BYTES, RECORD_BYTES)?;
    Ok(data.is_sound().then_some(data.bytes))
}
