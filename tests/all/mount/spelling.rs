//! A source that ignores case.

use super::source;
use crate::build::wordstar::saying;

#[test]
fn lookup_agrees_with_the_listing_on_a_disk_that_ignores_case() {
    let Some(scratch) = source() else { return };
    let Some(_disk) = scratch.exfat("source") else { return };
    scratch.write("source/LETTER", saying("first")).write("source/LETTER.TXT", "Another file.\n");
    scratch.write("source/MEMO", saying("second")).write("source/MEMO.TXT", saying("third"));
    let _mount = scratch.mount("--views txt");
    let read = scratch.run("cd mount; cat LETTER.txt LETTER.TXT MEMO.txt MEMO.TXT.txt | cut -c-9").succeeds();
    assert_eq!(read, "The first\nAnother f\nThe secon\nThe third\n");
    assert_eq!(scratch.list("mount"), "LETTER.TXT LETTER.txt MEMO.TXT.txt MEMO.txt");
    assert!(
        ["letter.txt", "Letter.TXT", "MEMO.txt.txt"]
            .iter()
            .all(|name| !scratch.path("mount").join(name).exists())
    );
}
