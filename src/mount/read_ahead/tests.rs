//! Reading ahead, without a mount.

use relic_document::View;

use super::*;
use crate::mount::stand_in::{Shelf, eventually};

const PROCESS: u32 = 7;
const FILES: usize = 20;

struct Bench {
    shelf: Shelf,
    read_ahead: ReadAhead,
}

fn listing(tree: &Tree, folder: &Entry) -> Arc<Listing> {
    Listing::new(tree.entries(&tree.sources(&folder.source).unwrap())).into()
}

impl Bench {
    /// Makes a source with the folders `first`, `second` and `third`.
    fn new() -> Bench {
        let shelf = Shelf::new(
            ["first", "second", "third"]
                .iter()
                .flat_map(|folder| (0..FILES).map(move |number| format!("{folder}/{number}"))),
        );
        let tree = shelf.tree.clone();
        let list = Box::new(move |folder: &Entry| Ok(listing(&tree, folder)));
        Bench { read_ahead: ReadAhead::start(shelf.tree.clone(), list).unwrap(), shelf }
    }

    fn listing(&self, folder: &str) -> Arc<Listing> {
        listing(&self.shelf.tree, &self.shelf.entry(folder))
    }

    /// The views in a folder that have been made.
    fn made(&self, folder: &str) -> Vec<View> {
        self.listing(folder)
            .from(0)
            .filter(|entry| entry.known_attributes().is_some())
            .filter_map(Entry::view)
            .collect()
    }

    /// How many text views of a folder can still be read once their sources are gone.
    fn cached(&self, folder: &str) -> usize {
        let listing = self.listing(folder);
        std::fs::remove_dir_all(self.shelf.path("source").join(folder)).unwrap();
        let views = listing.from(0).filter(|entry| entry.view() == Some(View::Text));
        views.filter(|entry| self.shelf.tree.bytes(entry).is_ok()).count()
    }

    /// Goes through `first`, asking for each text view, and then lists `second`.
    fn go_through(&self, reads: bool) {
        let (second, next) = (self.listing("second"), self.shelf.entry("third"));
        for entry in (0..FILES).map(|number| self.shelf.entry(&format!("first/{number}.txt"))) {
            self.read_ahead.on_lookup(PROCESS, &entry, None);
            if reads {
                self.read_ahead.on_read(PROCESS, &entry, true);
            }
        }
        self.list(PROCESS, &second, &next);
    }

    fn list(&self, process: u32, listing: &Arc<Listing>, next: &Entry) {
        self.read_ahead.on_listing(process, listing, 0..listing.entries.len(), [next].into_iter());
    }
}

#[test]
fn a_reader_finds_its_own_view_made_and_cached_and_the_next_folder_begun() {
    let bench = Bench::new();
    bench.go_through(true);
    assert_eq!(bench.made("second"), [View::Text; FILES]);
    assert_eq!(bench.cached("second"), FILES);
    eventually(|| bench.made("third") == [View::Text; FILES]);
}

#[test]
fn a_process_that_only_asks_for_sizes_fills_no_cache() {
    let bench = Bench::new();
    bench.go_through(false);
    assert_eq!((bench.made("second").len(), bench.cached("second")), (FILES, 0));
}

#[test]
fn nor_does_one_that_reads_a_file_now_and_then() {
    let bench = Bench::new();
    bench.read_ahead.on_read(PROCESS, &bench.shelf.entry("first/0.txt"), false);
    bench.go_through(false);
    assert_eq!((bench.made("second").len(), bench.cached("second")), (FILES, 0));
}

#[test]
fn a_process_that_only_lists_converts_nothing_whatever_others_do() {
    let bench = Bench::new();
    (0..FILES).for_each(|number| {
        bench.read_ahead.on_lookup(PROCESS, &bench.shelf.entry(&format!("first/{number}.txt")), None)
    });
    bench.list(PROCESS + 1, &bench.listing("second"), &bench.shelf.entry("third"));
    assert_eq!(bench.made("second"), []);
}

#[test]
fn a_lookup_in_a_folder_that_was_just_listed_has_the_next_documents_made() {
    let bench = Bench::new();
    let listing = bench.listing("first");
    bench.read_ahead.on_lookup(PROCESS, listing.from(0).next().unwrap(), Some(&listing));
    eventually(|| bench.made("first").len() >= FILES - HEAD_START);
}
