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
    let script = "relicfs mount source mount --views txt || exit
        findmnt -no FSTYPE mount; ls mount; cat mount/secret mount/A.WS.txt
        relicfs unmount mount";
    // Some machines keep the device for root, so the user gets one in a namespace of the test's own.
    scratch.run_as_nobody("true").succeeds();
    scratch.write("script", script);
    let device = "mkdir dev; mount -t tmpfs none dev; cp -a /dev/fuse dev/fuse; chmod 666 dev/fuse; mount --bind dev/fuse /dev/fuse";
    let run = scratch.run(&format!("unshare -m sh -c '{device}; PATH=$PWD/bin:$PATH setpriv --reuid=65534 --regid=65534 --clear-groups sh script'"));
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
