//! Trying layouts on a disk, and judging each by the directory that it finds.

use std::io;

use super::directory::{Directory, Tally, Use, entries};
use super::endings::Endings;
use super::known::KNOWN;
use super::layout::{Family, Layout, RECORD_BYTES};
use crate::container::image::{Area, Coverage, Disk};

/// Less than this cannot hold a directory and a file.
const SMALLEST_IMAGE: u64 = 3 * 1024;
/// A directory is filled with the mark for erased entries when it is made. One that has none left
/// must have more files than this to be believed.
const FEW_FILES: usize = 16;
/// More entries of junk than this are not the odd slip of a program, and suggest another layout.
const LITTLE_JUNK: usize = 3;

/// Why a layout was tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ground {
    /// The image is smaller than the disk. Some tools write one only as far as it is used.
    Room,
    /// It has the size of the image, or the tracks that the image has.
    Size,
    /// The disk says so, or the user does.
    Word,
}

pub struct Fit<'a> {
    pub layout: Layout,
    pub disk: Disk<'a>,
    pub directory: Directory,
    pub endings: Endings,
    pub ground: Ground,
    pub coverage: Coverage,
}

impl Fit<'_> {
    /// Greater for the better of two. A fault outweighs an entry that fits, since small files fit anything.
    fn merit(&self) -> (isize, Coverage) {
        let tally = self.directory.tally;
        (tally.sound as isize + self.endings.balance() - 2 * tally.objections() as isize, self.coverage)
    }

    /// Whether no more speaks against it than against `other`.
    fn is_as_good_as(&self, other: &Fit) -> bool {
        let against = |fit: &Fit| fit.directory.tally.objections() + fit.endings.wrong;
        against(self) <= against(other) && self.coverage >= other.coverage
    }
}

/// The layout that fits one side of a disk best, and then any that fit it as well.
pub fn best<'a>(area: &Area<'a>, side: u64, chosen: Option<&Layout>) -> io::Result<Vec<Fit<'a>>> {
    let own = unaided(area, side)?;
    let Some(layout) = chosen.filter(|layout| area.len() > layout.offset + layout.reserved) else {
        return Ok(own);
    };
    let part =
        if layout.offset == 0 { area.clone() } else { area.part(layout.offset, layout.geometry.len()) };
    let chosen = ranked(fits(&part, side, layout, |_| Some(Ground::Word))?);
    // A shelf may have disks of several machines, and the user's word is not for those that it misreads.
    let objections = |fits: &[Fit]| fits.first().map_or(usize::MAX, |fit| fit.directory.tally.objections());
    Ok(if objections(&chosen) <= objections(&own) { chosen } else { own })
}

fn unaided<'a>(area: &Area<'a>, side: u64) -> io::Result<Vec<Fit<'a>>> {
    let mut all = Vec::new();
    if area.len() < SMALLEST_IMAGE {
        return Ok(all);
    } else if let Some(layout) = stated(area)?.filter(|_| side == 0) {
        all = fits(area, side, &layout, |_| Some(Ground::Word))?;
    }
    if all.is_empty() && (area.has_whole_sectors() || area.is_declared()) {
        for layout in &KNOWN {
            all.extend(fits(area, side, layout, |disk| ground(area, side, layout, disk))?);
        }
    }
    Ok(ranked(all))
}

/// The layout that an Amstrad disc says that it has.
pub fn stated(area: &Area) -> io::Result<Option<Layout>> {
    let specification = area.in_order(RECORD_BYTES).read(0, 8)?.bytes;
    Ok(specification.first_chunk().copied().and_then(Layout::stated))
}

fn ranked(mut fits: Vec<Fit>) -> Vec<Fit> {
    fits.sort_by_key(|fit| std::cmp::Reverse(fit.merit()));
    let mut fits = fits.into_iter();
    let Some(best) = fits.next() else { return Vec::new() };
    let rivals: Vec<Fit> = fits.filter(|fit| fit.is_as_good_as(&best)).collect();
    std::iter::once(best).chain(rivals).collect()
}

/// Why a known layout is worth trying, if it is.
fn ground(area: &Area, side: u64, layout: &Layout, disk: &Disk) -> Option<Ground> {
    let len = layout.geometry.len();
    if area.has_tracks() && layout.family != Family::Slice {
        return match (layout.family, area.first_sector(&layout.geometry, side)?) {
            (Family::Cpc { first_sector }, first) => (first == first_sector).then_some(Ground::Word),
            (Family::Pcw, first) => (first == 1).then_some(Ground::Size),
            _ => Some(Ground::Size),
        };
    }
    let is_row = layout.family == Family::Slice
        && area.len() > len
        && (area.len().is_multiple_of(len) || area.is_declared());
    if area.has_size(len) || disk.is_spaced() || is_row {
        Some(Ground::Size)
    } else {
        (layout.reserved < area.len().min(Area::AT_HAND) && area.len() < len).then_some(Ground::Room)
    }
}

/// Each way of laying the disk in the area by which a directory is found.
fn fits<'a>(
    area: &Area<'a>,
    side: u64,
    layout: &Layout,
    ground: impl Fn(&Disk) -> Option<Ground>,
) -> io::Result<Vec<Fit<'a>>> {
    let is_apple = layout.family == Family::Apple && side == 0;
    let mut fits = Vec::new();
    for disk in if is_apple { area.apple_disks(&layout.geometry) } else { area.disks(&layout.geometry, side) }
    {
        let Some(ground) = ground(&disk) else { continue };
        if !area.is_declared() && !opens_like_directory(&disk, layout, ground)? {
            continue;
        }
        let directory = Directory::read(&disk, layout)?;
        if !is_believable(directory.tally, ground) {
            continue;
        }
        // Some disk of another machine will always have its directory where a known one does.
        let endings = Endings::of(&disk, layout, &directory)?;
        let is_clean = directory.tally.junk <= LITTLE_JUNK || layout.is_amstrad() && !endings.refute();
        if ground == Ground::Word || is_clean || endings.confirm() {
            fits.push(Fit {
                layout: layout.clone(),
                coverage: disk.coverage()?,
                disk,
                directory,
                endings,
                ground,
            });
        }
    }
    Ok(fits)
}

/// A look at the first few entries, which spares reading more of most files.
fn opens_like_directory(disk: &Disk, layout: &Layout, ground: Ground) -> io::Result<bool> {
    let record = disk.read(layout.reserved, RECORD_BYTES)?;
    let count = |usage| entries(&record.bytes).filter(|entry| entry.usage() == usage).count();
    let (used, junk) = (count(Use::File) + count(Use::Erased), count(Use::Junk));
    Ok(if ground == Ground::Room { used > 0 && junk == 0 } else { used > 0 || !record.is_sound() })
}

/// The slighter the ground for a layout, the less damage is put down to the disk.
fn is_believable(tally: Tally, ground: Ground) -> bool {
    let is_directory = tally.files() + tally.erased >= 3 * tally.junk
        && (tally.erased > 0 || tally.junk == 0 && tally.files() > FEW_FILES);
    is_directory
        && match ground {
            Ground::Room => tally.sound > 0 && tally.objections() == 0,
            Ground::Size => tally.sound > 0 && tally.sound >= 3 * tally.unsound,
            Ground::Word => {
                tally.sound >= tally.unsound && (tally.sound > 0 || tally.empty > 0 && tally.junk == 0)
            }
        }
}
