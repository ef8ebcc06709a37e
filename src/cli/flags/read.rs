//! The flags that say how to read a document.

use clap::Args as Group;
use relic_container::internal as container;
use relic_document::Charset;

use crate::tree;

#[derive(Group)]
pub struct ReadFlags {
    /// The character set: auto, ascii, cp437, cp850, cp1252, latin1, mac-roman, pcw, or the 7-bit
    /// national sets de, fr, uk, se, dk, it and es
    #[arg(long, value_name = "NAME", default_value = "auto")]
    charset: Charset,
    /// The layout of CP/M disks that are not recognised, or that fit more than one: a name such as kpii
    /// or osborne1, any in the diskdefs file of cpmtools, or FILE:NAME for one in another such file
    #[arg(long, value_name = "NAME", value_parser = container::Options::with_cpm_format)]
    cpm_format: Option<container::Options>,
}

impl ReadFlags {
    pub fn options(&self) -> tree::Options {
        let containers = Some(self.cpm_format.clone().unwrap_or_default());
        tree::Options { containers, charset: self.charset, ..tree::Options::default() }
    }
}
