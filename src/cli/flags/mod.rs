//! The flags that several commands share, and the options that they stand for.

mod read;
mod source;
mod write;

use clap::Args as Group;
use relic_document::View;
use relic_document::internal::{DEFAULT_VIEWS, VIEWS};

pub use self::read::ReadFlags;
pub use self::source::SourceFlags;
pub use self::write::WriteFlags;
use super::outcome::Outcome;
use crate::tree;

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
