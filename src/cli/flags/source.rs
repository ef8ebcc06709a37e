//! The flags that say how to open what is in the source.

use clap::Args as Group;

use super::read::ReadFlags;
use crate::tree;

#[derive(Group)]
pub struct SourceFlags {
    /// Pass disk images, archives and packed files through as files
    #[arg(long)]
    no_containers: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl SourceFlags {
    pub fn options(&self) -> tree::Options {
        let options = self.reading.options();
        tree::Options { containers: options.containers.filter(|_| !self.no_containers), ..options }
    }
}
