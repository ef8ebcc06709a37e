//! The listings that the mount has in hand: those made ahead of a reader, and those being read.
//!
//! Reading ahead lists a folder a moment before its reader does. That listing then serves the reader
//! too, which halves what is asked of the disk.
//!
//! The kernel opens folders without telling us, so no listing belongs to one reader. A read from the
//! start makes a new one, and any other read goes on in the latest, or in a new one.

use std::io;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use super::freshness::{Freshness, Ticket};
use super::listing::Listing;
use super::numbers;
use super::recent::Recent;
use crate::tree::{Entry, Source, Tree};

/// An older listing that was made ahead is not used. This counts toward the time that a change may
/// take to show.
const PREFETCHED_FOR: Duration = Duration::from_millis(200);
const MOST_PREFETCHED: NonZeroUsize = NonZeroUsize::new(16).unwrap();
/// A listing that no one has read on in for this long is dropped.
const OPEN_WHILE_IDLE: Duration = Duration::from_secs(3);
const MOST_OPEN: NonZeroUsize = NonZeroUsize::new(32).unwrap();

/// A folder as it was at one moment.
pub(super) struct ListedFolder {
    /// The id of the folder, which tells the versions of a container apart.
    id: u64,
    sources: Vec<Arc<Source>>,
    pub ticket: Ticket,
    pub listing: Arc<Listing>,
}

/// A listing that the kernel has begun to read.
pub(super) struct OpenListing {
    pub folder: Arc<ListedFolder>,
    /// Whether the kernel may keep it until it is told otherwise.
    pub is_leased: bool,
}

/// Both kinds of listing are kept by the inode number of their folder.
pub(super) struct Listings {
    tree: Arc<Tree>,
    freshness: Arc<Freshness>,
    prefetched: Recent<ListedFolder>,
    open: Recent<OpenListing>,
}

impl Listings {
    pub fn new(tree: Arc<Tree>, freshness: Arc<Freshness>) -> Self {
        let (prefetched, open) =
            (Recent::new(MOST_PREFETCHED, PREFETCHED_FOR), Recent::new(MOST_OPEN, OPEN_WHILE_IDLE));
        Listings { tree, freshness, prefetched, open }
    }

    /// Lists a folder that is likely to be asked for.
    pub fn prefetch(&self, folder: &Entry) -> io::Result<Arc<Listing>> {
        let number = numbers::inode_number(folder);
        Ok(self.prefetched.put(number, self.list(number, &folder.source)?).listing.clone())
    }

    /// Lists a folder that the kernel has asked for, and has its lease take on the listing.
    pub fn begin(&self, number: u64, source: &Arc<Source>) -> io::Result<Arc<OpenListing>> {
        let is_good =
            |folder: &Arc<ListedFolder>| folder.id == source.id && folder.ticket.is_as_new(PREFETCHED_FOR);
        let folder = match self.prefetched.remove(number).filter(is_good) {
            Some(folder) => folder,
            None => self.list(number, source)?.into(),
        };
        Ok(self
            .open
            .put(number, OpenListing { is_leased: folder.ticket.covers_listing(&folder.sources), folder }))
    }

    /// The latest listing of a folder, if the kernel has read in it a moment ago.
    pub fn open(&self, number: u64) -> Option<Arc<OpenListing>> {
        self.open.get(number)
    }

    /// Drops the listings that are no longer of use, and says whether any had been read.
    pub fn release_idle(&self) -> bool {
        self.prefetched.release_idle();
        self.open.release_idle()
    }

    fn list(&self, number: u64, folder: &Arc<Source>) -> io::Result<ListedFolder> {
        let ticket = self.freshness.listing_ticket(number, folder);
        let sources = self.tree.sources(folder)?;
        let listing = Listing::new(self.tree.entries(&sources)).into();
        Ok(ListedFolder { id: folder.id, sources, ticket, listing })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mount::freshness::TERM;
    use crate::mount::stand_in::{DOCUMENT, Notes, Shelf, eventually};

    fn listings(shelf: &Shelf, term: Duration) -> Listings {
        let freshness = Freshness::new(shelf.tree.clone(), Arc::new(Notes::default()), term);
        Listings::new(shelf.tree.clone(), freshness.into())
    }

    #[test]
    fn a_listing_made_ahead_serves_once_and_only_for_a_moment() {
        let shelf = Shelf::new(["folder/A"]);
        let (listings, folder) = (listings(&shelf, TERM), shelf.entry("folder"));
        let now =
            || listings.begin(numbers::inode_number(&folder), &folder.source).unwrap().folder.listing.clone();
        eventually(|| {
            let ahead = listings.prefetch(&folder).unwrap();
            Arc::ptr_eq(&ahead, &now()) && !Arc::ptr_eq(&ahead, &now())
        });
        let ahead = listings.prefetch(&folder).unwrap();
        std::thread::sleep(PREFETCHED_FOR);
        assert!(!Arc::ptr_eq(&ahead, &now()));
    }

    #[test]
    fn a_listing_from_before_a_change_that_was_noticed_is_not_leased() {
        let shelf = Shelf::new(["folder/A"]).at_rest();
        let (listings, folder) = (listings(&shelf, TERM), shelf.entry("folder"));
        let listed = listings.list(numbers::inode_number(&folder), &folder.source).unwrap();
        std::fs::write(shelf.path("source/folder/B"), DOCUMENT).unwrap();
        eventually(|| !listed.ticket.is_as_new(TERM));
        assert!(!listed.ticket.covers_listing(&listed.sources));
    }
}
