//! What the tree shows, and how.

use relic_container::internal as container;
use relic_document::internal::DEFAULT_VIEWS;
use relic_document::{Charset, View, WriteOptions};

use super::source::{Class, Role, Source};
use crate::recognise::Recogniser;

#[derive(Clone)]
pub(crate) struct Options {
    pub views: Vec<View>,
    /// Whether to show documents and containers as themselves too.
    pub originals: bool,
    /// Whether to leave out the files that would pass through.
    pub only_views: bool,
    /// How to open disk images, archives and packed files. Without this they pass through.
    pub containers: Option<container::Options>,
    pub charset: Charset,
    pub write: WriteOptions,
    pub cache_bytes: usize,
    /// Whether other users will be let in by the permission bits, which must then promise no more than the
    /// source's access lists do.
    pub shared: bool,
}

impl Default for Options {
    /// These suit a walk, which needs each file once and so has little use for a cache.
    fn default() -> Self {
        Options {
            views: DEFAULT_VIEWS.into(),
            originals: false,
            only_views: false,
            containers: Some(container::Options::default()),
            charset: Charset::Auto,
            write: WriteOptions::default(),
            cache_bytes: 64 << 20,
            shared: false,
        }
    }
}

impl Options {
    pub fn recogniser(&self) -> Recogniser<'_> {
        Recogniser { charset: self.charset, containers: self.containers.as_ref() }
    }

    /// The ways in which a file is shown.
    pub fn roles<'a>(&'a self, source: &'a Source) -> impl Iterator<Item = Role> + 'a {
        let candidates = self.views.iter().map(|&view| Role::View(view)).chain([Role::Contents]);
        let mut derived = candidates.filter(|&role| source.has_role(role)).peekable();
        let is_kept = match &source.class {
            Class::Link(link) => link.is_kept,
            _ => source.details.is_kept,
        };
        let is_shown = match &source.class {
            _ if derived.peek().is_some() => self.originals || is_kept && !self.only_views,
            Class::Folder | Class::Unreadable(_) => true,
            Class::Link(link) if link.leads_to_folder || link.obstacle.is_some() => true,
            _ => !self.only_views,
        };
        is_shown.then_some(source.own_role()).into_iter().chain(derived)
    }

    /// Whether a file's own bytes are shown, whatever else is.
    pub(super) fn shows_own_bytes(&self, source: &Source) -> bool {
        self.roles(source).any(|role| role == source.own_role())
    }
}
