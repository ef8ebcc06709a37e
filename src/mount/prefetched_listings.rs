//! Looking into a folder to list it.
//!
//! Reading ahead looks into a folder a moment before its reader does. That look then serves the reader
//! too, which halves what is asked of the disk.

use std::io;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use super::freshness::{Freshness, Ticket};
use super::listing::Listing;
use super::numbers;
use super::recent::Recent;
use crate::tree::{Entry, Source, Tree};

/// An older look is not used. This counts toward the time that a change may take to show.
const MOMENT: Duration = Duration::from_millis(200);
const MOST_AHEAD: NonZeroUsize = NonZeroUsize::new(16).unwrap();

pub(super) struct ListedFolder {
    /// The id of the folder, which tells the versions of a container apart.
    folder: u64,
    sources: Vec<Arc<Source>>,
    pub ticket: Ticket,
    pub listing: Arc<Listing>,
}

impl ListedFolder {
    /// Has its lease take on the listing, and says whether the kernel may then keep that.
    pub fn cover(&self) -> bool {
        self.ticket.covers_listing(&self.sources)
    }
}

pub(super) struct PrefetchedListings {
    tree: Arc<Tree>,
    freshness: Arc<Freshness>,
    /// By the number of the folder.
    ahead: Recent<ListedFolder>,
}

impl PrefetchedListings {
    pub fn new(tree: Arc<Tree>, freshness: Arc<Freshness>) -> Self {
        PrefetchedListings { tree, freshness, ahead: Recent::new(MOST_AHEAD, MOMENT) }
    }

    /// For one who has asked for the listing.
    pub fn now(&self, number: u64, folder: &Arc<Source>) -> io::Result<Arc<ListedFolder>> {
        let is_good = |listed_folder: &Arc<ListedFolder>| {
            listed_folder.folder == folder.id && listed_folder.ticket.is_as_new(MOMENT)
        };
        self.ahead.remove(number).filter(is_good).map_or_else(|| Ok(self.take(number, folder)?.into()), Ok)
    }

    /// For one who is likely to ask.
    pub fn ahead(&self, folder: &Entry) -> io::Result<Arc<Listing>> {
        let number = numbers::inode_number(folder);
        Ok(self.ahead.put(number, self.take(number, &folder.source)?).listing.clone())
    }

    pub fn release_idle(&self) {
        self.ahead.release_idle();
    }

    fn take(&self, number: u64, folder: &Arc<Source>) -> io::Result<ListedFolder> {
        let ticket = self.freshness.listing_ticket(number, folder);
        let sources = self.tree.sources(folder)?;
        let listing = Listing::new(self.tree.entries(&sources)).into();
        Ok(ListedFolder { folder: folder.id, sources, ticket, listing })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mount::freshness::TERM;
    use crate::mount::stand_in::{DOCUMENT, Notes, Shelf, eventually};

    fn prefetched(shelf: &Shelf, term: Duration) -> PrefetchedListings {
        let freshness = Freshness::new(shelf.tree.clone(), Arc::new(Notes::default()), term);
        PrefetchedListings::new(shelf.tree.clone(), freshness.into())
    }

    #[test]
    fn a_look_ahead_serves_once_and_only_for_a_moment() {
        let shelf = Shelf::new(["folder/A"]);
        let (prefetched, folder) = (prefetched(&shelf, TERM), shelf.entry("folder"));
        let now = || prefetched.now(numbers::inode_number(&folder), &folder.source).unwrap().listing.clone();
        eventually(|| {
            let ahead = prefetched.ahead(&folder).unwrap();
            Arc::ptr_eq(&ahead, &now()) && !Arc::ptr_eq(&ahead, &now())
        });
        let ahead = prefetched.ahead(&folder).unwrap();
        std::thread::sleep(MOMENT);
        assert!(!Arc::ptr_eq(&ahead, &now()));
    }

    #[test]
    fn a_look_from_before_a_change_that_was_noticed_is_not_leased() {
        let shelf = Shelf::new(["folder/A"]).at_rest();
        let (prefetched, folder) = (prefetched(&shelf, TERM), shelf.entry("folder"));
        let listed_folder = prefetched.take(numbers::inode_number(&folder), &folder.source).unwrap();
        std::fs::write(shelf.path("source/folder/B"), DOCUMENT).unwrap();
        eventually(|| !listed_folder.ticket.is_as_new(TERM));
        assert!(!listed_folder.cover());
    }
}
