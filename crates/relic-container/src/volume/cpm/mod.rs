//! CP/M disks. Nothing on most of them says how they are laid out, so layouts are tried in turn.

mod directory;
use relic_common::Result;

pub mod diskdefs;
mod files;
mod fit;
mod known;
mod layout;

use foldhash::HashSet;
use twox_hash::XxHash3_64;

use self::directory::EntryKind;
use self::diskdefs::CpmFormat;
use self::fit::{LayoutFit, Reason};
use self::layout::Family;
use super::found::{FoundVolume, Volume};
use crate::catalogue::Catalogue;
use crate::image::{Area, Coverage};
use crate::kind::VolumeKind;
use crate::member::MemberId;

/// If more than one entry in this many disagrees with a layout that was guessed, it may be the guess
/// that is at fault and not the disk.
const DOUBTFUL_SHARE: usize = 8;
/// The smallest sector holds this many entries. A gap of that length suggests that the sectors are being
/// read in the wrong order.
const SKIPPED_SECTOR: usize = 4;

struct Cpm<'a> {
    fit: LayoutFit<'a>,
    /// Other layouts that fit as well.
    rivals: Vec<LayoutFit<'a>>,
    /// Whether the image has data that belongs to no volume that was found.
    has_more: bool,
    image_len: u64,
}

pub fn probe<'a>(area: &Area<'a>, chosen: Option<&CpmFormat>) -> Result<Vec<FoundVolume<'a>>> {
    let side = |side| {
        let mut fits = fit::best(area, side, chosen.map(CpmFormat::layout))?.into_iter();
        Result::<_>::Ok(fits.next().map(|fit| {
            let has_more = fit.coverage == Coverage::Partial && fit.layout.family != Family::Slice;
            Cpm { fit, rivals: fits.collect(), has_more, image_len: area.len() }
        }))
    };
    let mut front = side(0)?;
    // A disk that was turned over in a drive with one head has a volume on each side.
    let may_have_back =
        front.as_ref().map_or(area.has_tracks(), |front| front.has_more && front.fit.disk.has_other_side());
    let mut back = if may_have_back { side(1)? } else { None };
    if let (Some(front), Some(back)) = (&mut front, &mut back) {
        (front.has_more, back.has_more) = (false, false);
    }
    let back = back.map(|back| FoundVolume { folder: Some("side-2".into()), ..back.found() });
    Ok(front.map(Cpm::found).into_iter().chain(back).collect())
}

/// Whether the disc states an Amstrad layout, and has the size of that layout.
pub fn is_stated(area: &Area) -> Result<bool> {
    Ok(fit::stated(area)?.is_some_and(|layout| area.has_size(layout.geometry.len())))
}

impl<'a> Cpm<'a> {
    fn found(self) -> FoundVolume<'a> {
        let LayoutFit { layout, disk, directory, .. } = &self.fit;
        let is_sound = directory.counts.faults() == 0
            && directory.data.is_sound()
            && self.rivals.is_empty()
            && !self.has_more;
        let kind = if layout.is_amstrad() { VolumeKind::AmstradCpm } else { VolumeKind::Other };
        // A PCW disk that states no layout has the standard one, so that is no guess.
        let is_certain = layout.family == Family::Pcw || self.fit.reason == Reason::Stated;
        let has_usual_layout = is_certain && disk.is_in_usual_order();
        let series = (layout.family == Family::Slice).then(|| (layout.geometry.len(), "slice"));
        let is_sound = is_sound && self.doubt().is_none();
        FoundVolume { kind, has_usual_layout, series, ..FoundVolume::new(self, is_sound) }
    }

    /// Says why a guessed layout may be wrong, even though no other layout fits.
    fn doubt(&self) -> Option<&'static str> {
        let LayoutFit { layout, directory, endings, reason, .. } = &self.fit;
        // A tool that writes only what is used stops at the end of the last block, or of its cylinder.
        let used = layout.reserved + (directory.last_block() + 1) * layout.block_bytes;
        let stops_after_files = self.image_len <= used + 2 * layout.geometry.track_bytes();
        match reason {
            Reason::Stated => None,
            Reason::ImageIsSmaller if !stops_after_files && layout.family != Family::Pcw => {
                Some("the image is too short for it")
            }
            _ if endings.refute_layout() && !layout.is_amstrad() => {
                Some("its texts do not end as they should")
            }
            _ if directory.counts.skipped >= SKIPPED_SECTOR && !layout.is_amstrad() => {
                Some("its directory has gaps")
            }
            _ if self.has_more && !layout.is_amstrad() => Some("the image has other data too"),
            _ => (directory.counts.unsound * DOUBTFUL_SHARE > directory.counts.files())
                .then_some("many files disagree with it"),
        }
    }
}

/// Returns a hash of each file entry together with the bytes that it stands for, so that two layouts can be
/// compared.
fn contents(LayoutFit { layout, disk, directory, .. }: &LayoutFit) -> Result<HashSet<u64>> {
    let files = directory.entries().filter(|&(_, kind)| kind == EntryKind::File);
    let hashes = files.map(|(entry, _)| {
        let blocks = entry.blocks(layout).filter_map(|block| layout.block_offset(block));
        let mut bytes = disk.read_all(blocks.map(|offset| (offset, layout.block_bytes)))?.bytes;
        bytes.truncate(entry.file_size(layout).saturating_sub(entry.start(layout)) as usize);
        Ok(XxHash3_64::oneshot(entry.bytes) ^ XxHash3_64::oneshot(&bytes))
    });
    hashes.collect()
}

impl Volume for Cpm<'_> {
    fn list(&self, folder: MemberId, catalogue: &mut Catalogue) -> Result<()> {
        let name = &self.fit.layout.name;
        let own = if self.rivals.is_empty() { HashSet::default() } else { contents(&self.fit)? };
        for rival in &self.rivals {
            if contents(rival)?.is_subset(&own) {
                continue;
            }
            catalogue.warn(0, match &rival.layout.name {
                other if other == name => format!("the layout {name} fits in two ways that give different bytes, so files may be wrong"),
                other => format!("it was read with the layout {name}, but {other} fits too and gives different bytes: choose with --cpm-format"),
            });
        }
        if let Some(doubt) = self.doubt() {
            catalogue.warn(0, format_args!("it was read with the layout {name}, but {doubt}: if that is wrong, name another with --cpm-format"));
        }
        files::list(&self.fit, folder, catalogue)
    }
}
