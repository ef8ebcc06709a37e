//! The flags that say how to open what is in the source.

use clap::Args as Group;

use super::read::ReadFlags;
use crate::{container, tree};

#[derive(Group)]
pub struct SourceFlags {
    /// Pass disk images, archives and packed files through as files
    #[arg(long)]
    no_containers: bool,
    /// The layout of CP/M disks that are not recognised, or that fit more than one: a name such as kpii
    /// or osborne1, any in the diskdefs file of cpmtools, or FILE:NAME for one in another such file
    #[arg(long, value_name = "NAME", value_parser = container::Options::with_cpm_format)]
    cpm_format: Option<container::Options>,
    #[command(flatten)]
    reading: ReadFlags,
}

impl SourceFlags {
    pub fn options(&self) -> tree::Options {
        tree::Options {
            containers: (!self.no_containers).then(|| self.cpm_format.clone().unwrap_or_default()),
            charset: self.reading.charset,
            ..tree::Options::default()
        }
    }
}
