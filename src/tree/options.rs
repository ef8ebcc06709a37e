//! What the tree shows, and how.

use crate::charset::Charset;
use crate::container;
use crate::write::{View, WriteOptions};

#[derive(Clone)]
pub(crate) struct Options {
    pub views: Vec<View>,
    /// Shows documents and containers as themselves too.
    pub originals: bool,
    /// Leaves out the files that would pass through.
    pub only_views: bool,
    /// Nothing if disk images and archives pass through.
    pub containers: Option<container::Options>,
    pub charset: Charset,
    pub write: WriteOptions,
    pub cache_bytes: usize,
    /// Other users will be let in by the permission bits, which must then promise no more than the
    /// source's access lists do.
    pub shared: bool,
}

impl Default for Options {
    /// For a walk, which needs each file once and so has little use for a cache.
    fn default() -> Self {
        Options {
            views: View::DEFAULT.into(),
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
