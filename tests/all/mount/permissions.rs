//! Other users. These tests need root, to be two people.

use super::source;
use crate::build::wordstar::saying;
use crate::build::zip::{Member, archive};
use crate::support::mount::eventually;
use crate::support::{Scratch, has_tool};

#[test]
fn with_allow_other_no_one_reads_what_they_could_not() {
    let Some(scratch) = source().filter(|scratch| scratch.is_root() && has_tool("setfacl")) else { return };
    let zipped = archive(&[Member::stored("in/Z", &saying("secret"))]);
    scratch
        .write("source/own", saying("secret"))
        .write("source/shut/open", saying("secret"))
        .write("source/listed", saying("secret"));
    scratch
        .write("source/own.zip", &zipped)
        .write("source/open.zip", archive(&[Member::stored("Z", &saying("public"))]));
    scratch
        .run("chmod 600 source/own source/own.zip; chmod 700 source/shut; setfacl -m u:65534:- source/listed")
        .succeeds();
    let _mount = scratch.mount("-o allow_other --views txt");
    assert_eq!(scratch.run("grep -r secret mount | wc -l").succeeds().trim(), "4");
    let readable = || {
        scratch
            .run_as_nobody("grep -rl report mount | sort; cat mount/shut/open.txt mount/own.zip.d/in/Z.txt")
            .stdout
    };
    assert_eq!(readable(), "mount/A.WS.txt\nmount/open.zip.d/Z.txt\n");
    scratch.chmod("source/A.WS", 0o600).chmod("source/open.zip", 0o600);
    eventually("access to end", || readable().is_empty());
}

#[test]
fn without_allow_other_no_one_else_gets_in() {
    let Some(scratch) = source().filter(Scratch::is_root) else { return };
    let _mount = scratch.mount("");
    scratch.run_as_nobody("cat mount/A.WS.txt").expect(1, "Permission denied");
}

#[test]
fn an_ordinary_user_mounts_and_an_unreadable_file_fails_alone() {
    let Some(scratch) = source().filter(Scratch::is_root) else { return };
    scratch.write("source/secret", saying("hidden")).chmod("source/secret", 0o600).chmod("", 0o777);
    let run = scratch.run_with_mounting_user(
        "$NOBODY sh -c 'relicfs mount source mount --views txt || exit
        findmnt -no FSTYPE mount; ls mount; cat mount/secret mount/A.WS.txt
        relicfs unmount mount'",
    );
    assert_eq!(
        run.expect(0, "mount/secret: Permission denied").stdout,
        "fuse.relicfs\nA.WS.txt\nsecret\nThe first report is here.\n"
    );
}

#[test]
fn a_folder_swapped_for_a_link_does_not_lead_outside() {
    let Some(scratch) = source() else { return };
    scratch
        .write("source/in/A", saying("inner"))
        .write("outside/A", saying("secret"))
        .write("outside/B", saying("secret"));
    let _mount = scratch.mount("--views txt");
    let run = scratch.run("top=$PWD; cd mount/in; rm -r $top/source/in; ln -s ../outside $top/source/in; cat A.txt B.txt; ls; sleep 1.2; cat A.txt B.txt");
    assert!(run.code == Some(1) && run.stdout.is_empty(), "{}", run.stdout);
    assert!(scratch.metadata("mount/in").is_symlink());
}

#[test]
fn allow_root_admits_the_owner_and_root_and_no_one_else_whatever_is_cached() {
    let Some(scratch) = source().filter(|scratch| scratch.is_root() && has_tool("setfacl")) else { return };
    scratch.write("source/in/B", saying("inner")).write("source/in/notes", "plain\n");
    // The owner of the mount may read this only by its access list, which also names the stranger.
    scratch.run("chmod 600 source/in/B; setfacl -m u:65534:r,u:12:r source/in/B").succeeds();
    let run = scratch.run_with_mounting_user(
        "STRANGER='setpriv --reuid=12 --regid=12 --clear-groups'
        $NOBODY relicfs mount source mount -o allow_root,views=txt || exit
        for round in 1 2; do
            $NOBODY cat mount/in/B.txt; ls mount/in; cat mount/in/notes
            for try in 'ls mount' 'ls mount/in' 'cat mount/in/notes' 'cat mount/in/B.txt' 'stat --cached=always mount/in/notes'; do
                $STRANGER $try
            done
            (cd mount/in; $STRANGER ls; $STRANGER cat notes)
        done
        $NOBODY relicfs unmount mount",
    );
    assert_eq!(run.stdout, "The inner report is here.\nB.txt\nnotes\nplain\n".repeat(2));
    assert_eq!(run.stderr.matches("Permission denied").count(), 14, "{}", run.stderr);
}

#[test]
fn a_file_that_was_closed_to_others_gives_them_no_later_bytes() {
    let Some(scratch) = source().filter(Scratch::is_root) else { return };
    scratch.write("source/notes", "public\n");
    let _mount = scratch.mount("-o allow_other");
    let open = std::fs::File::open(scratch.path("mount/notes")).unwrap();
    scratch.chmod("source/notes", 0o600).write("source/notes", "secret now\n");
    assert_eq!(std::io::read_to_string(open).unwrap_err().kind(), std::io::ErrorKind::PermissionDenied);
    eventually("the owner's read", || scratch.says("mount/notes", "secret now"));
}
