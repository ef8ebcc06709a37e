//! The flags that several commands share, and the options that they stand for.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use clap::Args as Group;
use relic_common::limits;
use relic_container::internal::{self as container, CpmFormat};
use relic_document::internal::{DEFAULT_VIEWS, VIEWS};
use relic_document::{Charset, Lines, Profile, View, WriteOptions};

use super::cpm_format;
use super::outcome::{About, Outcome};
use crate::tree;

#[derive(Group)]
pub struct ReadFlags {
    /// The character set: auto, ascii, cp437, cp850, cp1252, latin1, mac-roman, pcw, or the 7-bit
    /// national sets de, fr, uk, se, dk, it and es
    #[arg(long, value_name = "NAME", default_value = "auto")]
    charset: Charset,
    /// The layout of CP/M disks that are not recognised, or that fit more than one: a name such as kpii
    /// or osborne1, any in the diskdefs file of cpmtools, or FILE:NAME for one in another such file
    #[arg(long, value_name = "NAME", value_parser = cpm_format::parse)]
    cpm_format: Option<CpmFormat>,
}

impl ReadFlags {
    pub fn options(&self) -> tree::Options {
        let containers = Some(container::Options { cpm_format: self.cpm_format.clone() });
        tree::Options { containers, charset: self.charset, ..tree::Options::default() }
    }
}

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

#[derive(Group)]
pub struct Strictness {
    /// Exit with 1 if there were warnings
    #[arg(long)]
    pub strict: bool,
}

#[derive(Group)]
pub struct TreeFlags {
    /// The views to show, with commas between: txt, is, html, json and md
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_values_t = DEFAULT_VIEWS)]
    views: Vec<View>,
    /// Show documents, images and archives as themselves too
    #[arg(long)]
    originals: bool,
    /// Leave out the files that would pass through, and the sources that stay listed beside their views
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
            views: VIEWS.into_iter().filter(|view| self.views.contains(view)).collect(),
            originals: self.originals,
            only_views: self.only_views,
            write: self.writing.options()?,
            ..self.source.options()
        })
    }
}
