//! The flags that say how to write a view.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use clap::Args as Group;
use relic_common::limits;
use relic_document::{Lines, Profile, WriteOptions};

use crate::cli::outcome::{About, Outcome};

#[derive(Group)]
pub struct WriteFlags {
    /// Where lines end: with paragraphs, at every typed return, or as in the original
    #[arg(long, value_name = "paragraphs|typed|original", default_value = "paragraphs")]
    lines: Lines,
    /// A file of InterScript translations for the is view
    #[arg(long, value_name = "FILE")]
    is_profile: Option<PathBuf>,
}

impl WriteFlags {
    pub fn options(&self) -> Outcome<WriteOptions> {
        let load = |path: &PathBuf| {
            let mut bytes = Vec::new();
            File::open(path)
                .and_then(|file| file.take(limits::PROFILE_BYTES + 1).read_to_end(&mut bytes))
                .about(path)?;
            Profile::parse(&bytes).about(path)
        };
        let mut options = WriteOptions::default();
        (options.lines, options.profile) = (self.lines, self.is_profile.as_ref().map(load).transpose()?);
        Ok(options)
    }
}
