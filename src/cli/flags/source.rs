//! The flags that say how to open what is in the source.

use clap::Args as Group;

use super::read::ReadFlags;
use crate::{container, tree};

#[derive(Group)]
pub struct SourceFlags {
    /// Pass disk images and ZIP archives through as files
    #[arg(long)]
    no_containers: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl SourceFlags {
    pub fn options(&self) -> tree::Options {
        tree::Options {
            containers: (!self.no_containers).then(container::Options::default),
            charset: self.reading.charset,
            ..tree::Options::default()
        }
    }
}
