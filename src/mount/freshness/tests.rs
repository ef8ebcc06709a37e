//! Freshness against a kernel that only takes notes.

use std::fs;

use super::*;
use crate::mount::numbers::{self, ROOT};
use crate::mount::stand_in::{DOCUMENT, Notes, Shelf, eventually};

struct Bench {
    shelf: Shelf,
    notes: Arc<Notes>,
    freshness: Freshness,
}

impl Bench {
    fn new(paths: &[&str], term: Duration) -> Bench {
        let (shelf, notes) = (Shelf::new(paths), Arc::new(Notes::default()));
        Bench { freshness: Freshness::new(shelf.tree.clone(), notes.clone(), term), shelf, notes }
    }

    /// Looks up a name in the top folder, and says how long it may be kept.
    fn look_up(&self, name: &str) -> Duration {
        self.freshness.ticket(ROOT, &self.shelf.source("")).term(&self.shelf.source(name))
    }

    fn append(&self, path: &str) {
        fs::write(self.shelf.path(path), [b"New ", DOCUMENT].concat()).unwrap();
    }

    #[track_caller]
    fn until(&self, holds: impl Fn() -> bool) {
        eventually(|| {
            self.freshness.tick();
            holds()
        });
    }

    #[track_caller]
    fn until_told(&self, note: &str) {
        self.until(|| self.notes.has(note));
    }
}

#[test]
fn a_change_that_no_watch_sees_drops_the_names_of_that_file_alone() {
    let bench = Bench::new(&["A", "B"], TERM);
    assert!(bench.look_up("A.txt") > BRIEF && bench.look_up("B.txt") > BRIEF);
    fs::hard_link(bench.shelf.path("source/A"), bench.shelf.path("elsewhere")).unwrap();
    bench.append("elsewhere");
    bench.until_told("drop 1/A.txt");
    bench.until_told("drop 1/A.json");
    assert!(!bench.notes.has("drop 1/B.txt"));
}

#[test]
fn an_answer_that_was_found_before_a_change_is_not_leased_after_it() {
    let bench = Bench::new(&["A"], TERM);
    let (ticket, found) =
        (bench.freshness.ticket(ROOT, &bench.shelf.source("")), bench.shelf.source("A.txt"));
    bench.append("source/A.txt");
    bench.until_told("drop 1");
    assert!(ticket.term(&found) <= BRIEF && !ticket.covers_listing(&[found]));
}

#[test]
fn a_new_file_displaces_the_view_whose_name_it_takes() {
    let bench = Bench::new(&["A"], TERM);
    bench.look_up("A.txt");
    bench.append("source/A.txt");
    bench.until_told("drop 1/A.txt");
}

#[test]
fn a_link_is_not_leased() {
    let bench = Bench::new(&["A"], TERM);
    std::os::unix::fs::symlink("A", bench.shelf.path("source/link")).unwrap();
    assert!(bench.look_up("link.txt") <= BRIEF);
}

#[test]
fn a_folder_keeps_its_name_when_it_changes_and_is_asked_about_when_it_goes() {
    let bench = Bench::new(&["in/A"], TERM);
    let number = numbers::usual(&bench.shelf.entry("in"));
    bench.look_up("in");
    bench.append("source/in/B");
    bench.until_told(&format!("drop {number}"));
    assert!(!bench.notes.has("expire 1/in"));
    fs::remove_dir_all(bench.shelf.path("source/in")).unwrap();
    bench.until_told("expire 1/in");
    assert!(!bench.notes.has("drop 1/in"));
}

#[test]
fn a_slow_request_is_not_queued_behind_and_delays_no_change() {
    let bench = Bench::new(&["A", "in/B"], TERM);
    let inner = bench.shelf.entry("in");
    let number = numbers::usual(&inner);
    bench.look_up("A.txt");
    bench.freshness.ticket(number, &inner.source).term(&bench.shelf.source("in/B.txt"));
    let slow = bench.freshness.visit(ROOT);
    bench.append("source/A");
    bench.append("source/in/B");
    bench.until_told(&format!("drop {number}/B.txt"));
    bench.until_told("drop all");
    assert!(!bench.notes.has("drop 1/A.txt"));
    drop(slow);
    bench.until_told("drop 1/A.txt");
}

#[test]
fn when_the_term_is_over_the_listing_is_dropped_and_all_comes_to_rest() {
    let term = Duration::from_secs(2);
    let bench = Bench::new(&["A"], term);
    let ticket = bench.freshness.listing_ticket(ROOT, &bench.shelf.source(""));
    let source = bench.shelf.source("A.txt");
    assert!(ticket.term(&source) <= term && ticket.covers_listing(&[source]));
    bench.until(|| bench.freshness.sweepers.lock().is_empty());
    assert!(bench.notes.has("drop 1"));
    bench.append("source/A");
    (0..6).for_each(|_| bench.freshness.tick());
    assert!(!bench.notes.has("drop 1/A.txt"));
    assert!(bench.look_up("A.txt") > BRIEF);
}
