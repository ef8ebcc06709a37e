//! The flags that several commands share, and the options that they stand for.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use clap::Args as Group;

use super::{About, Outcome};
use crate::{Charset, Lines, Profile, View, WriteOptions, limits, tree};

#[derive(Group)]
pub struct Strictness {
    /// Exit with 1 if there were warnings
    #[arg(long)]
    pub strict: bool,
}

#[derive(Group)]
pub struct ReadFlags {
    /// The character set: auto, ascii, cp437, cp850, cp1252, latin1, mac-roman, or the 7-bit national
    /// sets de, fr, uk, se, dk, it and es
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub charset: Charset,
}

#[derive(Group)]
pub struct WriteFlags {
    /// Where lines end: with paragraphs, or as in the original
    #[arg(long, value_name = "paragraphs|original", default_value = "paragraphs")]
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
        Ok(WriteOptions { lines: self.lines, profile: self.is_profile.as_ref().map(load).transpose()? })
    }
}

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
            containers: !self.no_containers,
            charset: self.reading.charset,
            ..tree::Options::default()
        }
    }
}

#[derive(Group)]
pub struct TreeFlags {
    /// The views to show
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "txt,is,html,json")]
    views: Vec<View>,
    /// Show documents, images and archives as themselves too
    #[arg(long)]
    originals: bool,
    /// Leave out the files that would pass through
    #[arg(long)]
    only_views: bool,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    writing: WriteFlags,
}

impl TreeFlags {
    pub fn options(&self) -> Outcome<tree::Options> {
        Ok(tree::Options {
            views: View::ALL.into_iter().filter(|view| self.views.contains(view)).collect(),
            originals: self.originals,
            only_views: self.only_views,
            write: self.writing.options()?,
            ..self.source.options()
        })
    }
}
