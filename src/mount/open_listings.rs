//! The listings that are being read.
//!
//! The kernel opens folders without telling us, so no listing belongs to one reader. A read from
//! the start makes a new one, and any other read goes on in the latest, or in a new one.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use super::prefetched_listings::ListedFolder;
use super::recent::Recent;

const MOST_READINGS: NonZeroUsize = NonZeroUsize::new(32).unwrap();
const IDLE: Duration = Duration::from_secs(3);

pub(super) struct OpenListing {
    pub listed_folder: Arc<ListedFolder>,
    /// Whether the kernel may keep it until it is told otherwise.
    pub is_covered: bool,
}

/// By the number of the folder.
pub(super) type OpenListings = Recent<OpenListing>;

pub(super) fn open_listings() -> OpenListings {
    Recent::new(MOST_READINGS, IDLE)
}
