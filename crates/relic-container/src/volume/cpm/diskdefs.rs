//! The layout that a user names: one of ours, or one from a `diskdefs` file of cpmtools.

use std::collections::BTreeMap;

use relic_common::code_page::CodePage;
use relic_common::end_of_file::END_OF_FILE;
use relic_common::limits::MIB;
use relic_common::unicode::decode_unicode;

use super::known::KNOWN;
use super::layout::{Family, Layout, RECORD_BYTES};
use crate::image::{Geometry, Sides};

/// No number in a definition is anywhere near this, and products of two cannot overflow.
const LARGEST_NUMBER: u64 = 1 << 31;
/// CP/M has 16 bits for the number of a block, and can set aside 16 blocks for the directory.
const MOST_BLOCKS: u64 = 1 << 16;
const MOST_DIRECTORY_BLOCKS: u64 = 16;
const LARGEST_BLOCK: u64 = 16 * 1024;
/// A table of skew has a byte for each sector of a track.
const MOST_SKEWED: u64 = 256;

/// A layout of CP/M disks that the user has named.
#[derive(Clone, Debug)]
pub struct CpmFormat(Layout);

impl CpmFormat {
    /// The names of the layouts that are built in.
    pub fn known_names() -> impl Iterator<Item = &'static str> {
        KNOWN.iter().map(|layout| &*layout.name)
    }

    /// The built-in layout of this name.
    pub fn known(name: &str) -> Option<CpmFormat> {
        KNOWN.iter().find(|layout| layout.name == name).cloned().map(CpmFormat)
    }

    /// Finds the layout of this name in a `diskdefs` file, or says what is wrong with its definition.
    /// The file may be in UTF-8, UTF-16 or a code page, however an editor has saved it.
    pub fn from_diskdefs(file: &[u8], name: &str) -> Option<Result<CpmFormat, String>> {
        let text = decode_unicode(file).map_or_else(|| CodePage::CP1252.string(file), String::from);
        Some(parse(&text, name)?.map(CpmFormat))
    }

    pub(super) fn layout(&self) -> &Layout {
        &self.0
    }
}

/// Parses the definition of `name`, or returns `None` if the text has none. Faults in other definitions do
/// not matter.
fn parse(text: &str, name: &str) -> Option<Result<Layout, String>> {
    let mut lines = text.split(['\n', '\r', END_OF_FILE.into()]).filter_map(|line| {
        let line = line.split(['#', ';']).next().map(str::trim).filter(|line| !line.is_empty())?;
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        Some((key.to_ascii_lowercase(), value.trim()))
    });
    lines.find(|(key, value)| key == "diskdef" && *value == name)?;
    // Keys that are not known are ignored, so one in capitals would otherwise be lost without a word.
    let settings = lines.take_while(|(key, _)| key != "end" && key != "diskdef");
    let definition = Definition(settings.map(|(key, value)| (key, value.to_ascii_lowercase())).collect());
    Some(definition.layout(name))
}

/// The values of one definition, by their keys. Keys that only say how to drive a floppy controller are
/// ignored.
struct Definition(BTreeMap<String, String>);

impl Definition {
    fn optional(&self, key: &str) -> Result<Option<u64>, String> {
        self.0.get(key).map(|value| number(key, value)).transpose()
    }

    fn required(&self, key: &str) -> Result<u64, String> {
        self.optional(key)?.filter(|&value| value > 0).ok_or_else(|| format!("{key} is missing or 0"))
    }

    /// Reads the size of a sector or a block, in bytes.
    fn size(&self, key: &str) -> Result<u64, String> {
        let is_sound = |size: &u64| size.is_power_of_two() && (RECORD_BYTES..=LARGEST_BLOCK).contains(size);
        Some(self.required(key)?)
            .filter(is_sound)
            .ok_or_else(|| format!("{key} is not a power of two from {RECORD_BYTES} to {LARGEST_BLOCK}"))
    }

    fn layout(&self, name: &str) -> Result<Layout, String> {
        let geometry = self.geometry()?;
        let reserved = match (self.optional("bootsec")?, self.optional("boottrk")?) {
            (Some(sectors), _) => sectors * geometry.sector_bytes,
            (None, Some(tracks)) => tracks.saturating_mul(geometry.track_bytes()),
            (None, None) => return Err("boottrk is missing".into()),
        };
        let layout = Layout {
            name: name.to_string().into(),
            offset: self.offset(&geometry)?,
            reserved,
            block_bytes: self.size("blocksize")?,
            entries: self.required("maxdir")?,
            extents: self.optional("logicalextents")?,
            family: if self.0.get("os").is_some_and(|os| os == "isx") { Family::Isx } else { Family::Plain },
            geometry,
        };
        let is_sound = layout.is_possible()
            && layout.blocks() <= MOST_BLOCKS
            && layout.directory_blocks() <= 2 * MOST_DIRECTORY_BLOCKS;
        is_sound.then_some(layout).ok_or_else(|| "no CP/M disk can have these sizes".into())
    }

    fn geometry(&self) -> Result<Geometry, String> {
        let (tracks, sectors, sector_bytes) =
            (self.required("tracks")?, self.required("sectrk")?, self.size("seclen")?);
        if tracks * sectors > LARGEST_NUMBER {
            return Err("the disk is too large".into());
        }
        let sides = match self.0.get("sides").map(String::as_str) {
            Some("outout") => Sides::OutAndOut,
            Some("outback") => Sides::OutAndBack,
            // The tracks are then in the order of a dump, whatever sides it has.
            _ => Sides::One,
        };
        Ok(Geometry { sector_bytes, sectors, tracks, sides, skew: self.skew(sectors)?.into() })
    }

    fn skew(&self, sectors: u64) -> Result<Vec<u8>, String> {
        let places: Vec<u64> = match (self.0.get("skewtab"), self.optional("skew")?) {
            (Some(list), _) => {
                list.split(',').map(|place| number("skewtab", place.trim())).collect::<Result<_, _>>()?
            }
            (None, Some(step @ 2..)) => stepped(sectors.min(MOST_SKEWED), step),
            _ => return Ok(Vec::new()),
        };
        let has_each = places.len() as u64 == sectors
            && (0..sectors.min(MOST_SKEWED + 1)).all(|place| places.contains(&place));
        let skew: Option<Vec<u8>> = places.into_iter().map(|place| place.try_into().ok()).collect();
        skew.filter(|_| has_each)
            .ok_or_else(|| "the skew must give each sector of a track once, and there can be 256".into())
    }

    /// Reads the offset. It counts bytes, unless the first letter of another unit follows the number.
    fn offset(&self, geometry: &Geometry) -> Result<u64, String> {
        let Some(value) = self.0.get("offset") else { return Ok(0) };
        let (count, unit) = value.split_at(value.find(|c: char| !c.is_ascii_digit()).unwrap_or(value.len()));
        let unit = match unit.chars().next().map(|letter| letter.to_ascii_uppercase()) {
            None => 1,
            Some('K') => 1024,
            Some('M') => MIB,
            Some('T') => geometry.track_bytes(),
            Some('S') => geometry.sector_bytes,
            Some(_) => return Err(format!("offset has the unknown unit {unit}")),
        };
        let offset =
            number("offset", count)?.checked_mul(unit).filter(|&offset| offset < LARGEST_NUMBER * MIB);
        offset.ok_or_else(|| "offset is too large".into())
    }
}

fn number(key: &str, value: &str) -> Result<u64, String> {
    value
        .parse()
        .ok()
        .filter(|&number| number <= LARGEST_NUMBER)
        .ok_or_else(|| format!("{key} is not a number, or is too large"))
}

/// Builds a skew table that takes every `step`th sector. If a sector has been taken already, the next free
/// one is used.
fn stepped(sectors: u64, step: u64) -> Vec<u64> {
    let (mut places, mut next) = (Vec::new(), 0);
    while (places.len() as u64) < sectors {
        while places.contains(&next) {
            next = (next + 1) % sectors;
        }
        places.push(next);
        next = (next + step) % sectors;
    }
    places
}
