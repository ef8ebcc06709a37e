//! How long the kernel may keep what was found in one look at a folder.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::lease::{Changes, Lease};
use crate::tree::Source;

/// How long after it was true the kernel may keep an answer that no lease covers.
pub(in crate::mount) const BRIEF: Duration = Duration::from_secs(1);

pub(in crate::mount) struct Ticket {
    lease: Option<(Arc<Lease>, Changes)>,
    taken: Instant,
}

impl Ticket {
    pub(super) fn new(lease: Option<Arc<Lease>>) -> Self {
        Ticket { lease: lease.map(|lease| (lease.clone(), lease.changes())), taken: Instant::now() }
    }

    /// How long a file's usual names, and its attributes, may be kept.
    pub fn term(&self, source: &Arc<Source>) -> Duration {
        let until = self.lease.as_ref().and_then(|(lease, seen)| lease.cover(*seen, source));
        until
            .map_or(Duration::ZERO, |until| until.saturating_duration_since(Instant::now()))
            .max(self.brief())
    }

    /// How long anything else may be kept.
    pub fn brief(&self) -> Duration {
        BRIEF.saturating_sub(self.taken.elapsed())
    }

    /// Whether it was taken within this time, and no change in the folder has been noticed since.
    pub fn is_as_new(&self, within: Duration) -> bool {
        self.taken.elapsed() < within
            && self.lease.as_ref().is_none_or(|(lease, seen)| lease.changes() == *seen)
    }

    /// Whether the kernel may keep a listing of these files until it is told otherwise.
    pub fn covers_listing(&self, sources: &[Arc<Source>]) -> bool {
        self.lease.as_ref().is_some_and(|(lease, seen)| lease.cover_listing(*seen, sources))
    }
}
