//! What a search costs a source on the network. bindfs stands for the share, and counts its requests.

use super::source;
use crate::build::wordstar::saying;
use crate::build::zip::{Member, archive};
use crate::support::{Scratch, has_tool};

const LETTERS: usize = 200;

/// The requests that the share gets from a grep of it, and from one of a mount of it.
fn requests_of_a_search(scratch: &Scratch) -> (usize, usize) {
    let _share = scratch.share("-d");
    let count = || scratch.text("requests").matches("opcode:").count();
    scratch.run("grep -r zebra share").expect(1, "");
    let direct = count();
    let _mount = scratch.mount_with(scratch.command("exec relicfs mount -f share mount"), "mount");
    assert_eq!(scratch.run("grep -r --include='*.txt' same mount").succeeds().lines().count(), LETTERS);
    (direct, count() - direct)
}

#[test]
fn an_archive_on_a_share_is_not_opened_again_for_each_member() {
    let Some(scratch) = source().filter(|_| has_tool("bindfs")) else { return };
    let members: Vec<_> =
        (0..LETTERS).map(|number| Member::stored(number.to_string(), &saying("same"))).collect();
    scratch.write("source/box.zip", archive(&members));
    let (_, requests) = requests_of_a_search(&scratch);
    assert!(requests < LETTERS, "{requests} requests");
}

#[test]
fn loose_documents_on_a_share_cost_a_few_times_a_direct_search() {
    let Some(scratch) = source().filter(|_| has_tool("bindfs")) else { return };
    (0..LETTERS).for_each(|number| _ = scratch.write(format!("source/L{number}.WS"), saying("same")));
    let (direct, requests) = requests_of_a_search(&scratch);
    assert!(requests < 4 * direct, "{requests} requests, against {direct}");
}
