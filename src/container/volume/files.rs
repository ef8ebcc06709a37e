//! Adding the files of a volume to the catalogue.

use std::io;

use super::extents::Extents;
use crate::container::catalogue::Catalogue;
use crate::container::member::{Content, MemberId};

impl Catalogue {
    /// Adds a file of a disk image, whose directory is at `offset` in the image.
    pub(super) fn add_disk_file(
        &mut self,
        parent: MemberId,
        name: &[u8],
        modified: Option<i64>,
        mut extents: Extents,
        offset: u64,
    ) -> io::Result<()> {
        let (shown, damage) = (String::from_utf8_lossy(name), extents.report_damage());
        self.count_cost(extents.steps(), extents.weight())?;
        if extents.is_lost() {
            self.warn(offset, format_args!("{shown} cannot be read: its sectors are missing"));
            return Ok(());
        } else if let Some(damage) = damage {
            self.warn(offset, format_args!("{shown} is damaged: {damage}"));
        }
        self.add(parent, name, modified, Content::Sectors(extents)).map(drop)
    }
}
