//! Adding the files of a volume to the catalogue.

use std::io;

use super::extents::Extents;
use crate::container::{Catalogue, Content, MemberId};

impl Catalogue {
    /// Adds a file of a disk image, whose directory entry is at `offset`.
    pub(super) fn disk_file(
        &mut self,
        parent: MemberId,
        name: &[u8],
        modified: Option<i64>,
        extents: Extents,
        offset: u64,
    ) -> io::Result<()> {
        self.charge(extents.steps(), extents.weight())?;
        let shown = String::from_utf8_lossy(name);
        match extents.missing() {
            0 => {}
            _ if extents.len() == 0 => {
                self.warn(offset, format_args!("{shown} cannot be read: its sectors are missing"));
                return Ok(());
            }
            missing => {
                self.warn(offset, format_args!("{shown} is damaged: {missing} bytes of it are missing"))
            }
        }
        self.add(parent, name, modified, Content::Sectors(extents)).map(drop)
    }
}
