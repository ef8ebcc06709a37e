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
        let (shelf, notes) = (Shelf::new(paths).at_rest(), Arc::new(Notes::default()));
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
fn a_change_that_no_watch_sees_drops_the_names() {
    let bench = Bench::new(&["A", "B"], TERM);
    assert!(bench.look_up("A.txt") > BRIEF && bench.look_up("B.txt") > BRIEF);
    fs::hard_link(bench.shelf.path("source/A"), bench.shelf.path("elsewhere")).unwrap();
    bench.append("elsewhere");
    bench.until_told("drop names");
}

#[test]
fn a_file_that_has_just_changed_is_not_leased() {
    let bench = Bench::new(&["A"], TERM);
    bench.append("source/A");
    assert!(bench.look_up("A.txt") <= BRIEF);
    bench.until(|| bench.look_up("A.txt") > BRIEF);
    assert!(!bench.notes.has("drop names"));
}

#[test]
fn nothing_is_leased_to_a_kernel_that_cannot_drop_its_names() {
    let bench = Bench::new(&["A"], TERM);
    let old = Arc::new(Notes { is_old: true, ..Notes::default() });
    let bench = Bench { freshness: Freshness::new(bench.shelf.tree.clone(), old, TERM), ..bench };
    assert!(bench.look_up("A.txt") <= BRIEF);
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
    bench.until_told("drop names");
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
    let number = numbers::inode_number(&bench.shelf.entry("in"));
    bench.look_up("in");
    bench.append("source/in/B");
    bench.until_told(&format!("drop {number}"));
    assert!(!bench.notes.has("drop names"));
    fs::remove_dir_all(bench.shelf.path("source/in")).unwrap();
    bench.until_told("drop names");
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
    assert!(!bench.notes.has("drop names"));
    eventually(|| bench.look_up("A.txt") > BRIEF);
}
