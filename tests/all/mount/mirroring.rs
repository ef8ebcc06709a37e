//! A copy that rsync keeps of a mount loses nothing.

use super::source;
use crate::build::wordstar::saying;
use crate::build::zip::{Member, archive};
use crate::support::mount::eventually;
use crate::support::{Scratch, has_tool};

fn with_root_and_rsync() -> Option<Scratch> {
    source().filter(|scratch| scratch.is_root() && has_tool("rsync"))
}

#[test]
fn the_copies_of_unreadable_files_are_kept_and_those_of_a_read_only_image_can_be_removed() {
    let Some(scratch) = with_root_and_rsync() else { return };
    scratch.write("source/in/box.zip", archive(&[Member::stored("deep/Z", &saying("inner"))]));
    scratch.link("source/in/link", "../A.WS");
    let run = scratch.run_with_mounting_user(
        "mirror() { $NOBODY rsync -a --delete mount/ copy >&2; echo $? $(find copy -name '*.txt' | sort); }
        chown -R 65534 source; chmod 444 source/in/box.zip
        $NOBODY relicfs mount source mount --views txt || exit
        mirror
        for file in source/A.WS source/in/box.zip; do
            chmod 0 $file; sleep 2; mirror; chmod 444 $file
        done
        sleep 2; mirror
        $NOBODY relicfs unmount mount; $NOBODY rm -rf copy",
    );
    let all = "copy/A.WS.txt copy/in/box.zip.d/deep/Z.txt copy/in/link.txt";
    assert_eq!(run.succeeds(), format!("0 {all}\n23 {all}\n23 {all}\n0 {all}\n"));
}

#[test]
fn a_detached_disk_gives_errors_until_it_is_back() {
    for (disk, beneath) in [("source", "source/NOT_MOUNTED"), ("source/stick", "source/beside")] {
        let Some(scratch) = with_root_and_rsync() else { return };
        scratch.write(beneath, "").write("disk/B", saying("stick"));
        scratch.run(&format!("mkdir -p {disk}; mount --bind disk {disk}")).succeeds();
        let _disk = scratch.unmount_at_end(disk);
        let _mount = scratch.mount("--views txt");
        let mirror = || scratch.run("rsync -a --delete mount/ copy").code;
        let copy = disk.replace("source", "copy") + "/B.txt";
        assert_eq!(mirror(), Some(0));
        eventually("the disk to be free", || scratch.run(&format!("umount {disk}")).code == Some(0));
        eventually("errors", || mirror() == Some(23));
        assert!(scratch.says(&copy, "stick"));
        scratch
            .write("disk/B", saying("again"))
            .run(&format!("touch -d 1990-01-01 disk/B; mount --bind disk {disk}"))
            .succeeds();
        eventually("recovery", || mirror() == Some(0) && scratch.says(&copy, "again"));
    }
}

#[test]
fn any_number_of_warnings_fits_the_smallest_ext4() {
    let Some(scratch) = with_root_and_rsync().filter(|_| has_tool("mkfs.ext4")) else { return };
    let commands: String = (0..300).map(|number| format!("{{unknown{number}}}word{{epara}}")).collect();
    scratch.write(
        format!("source/{}/many.is", "folder".repeat(40)),
        format!("{{bold+}}A{{bold-}}{{epara}}{commands}"),
    );
    scratch.run("mkdir copy; mkfs.ext4 -q -b 1024 -I 128 small 8M; mount -o loop small copy").succeeds();
    let (_disk, _mount) = (scratch.unmount_at_end("copy"), scratch.mount("--views txt"));
    scratch.run("rsync -aX mount/ copy").succeeds();
    let mut value = [0; 1024];
    let copy = scratch.path(format!("copy/{}/many.is.txt", "folder".repeat(40)));
    let len = rustix::fs::getxattr(copy, "user.relicfs.warnings", &mut value).unwrap();
    let warnings = String::from_utf8_lossy(&value[..len]);
    assert!(
        warnings.contains("unknown0") && warnings.ends_with("more, which `relicfs scan` lists"),
        "{warnings}"
    );
}

#[test]
fn a_damaged_member_stops_no_command_that_goes_through_the_tree() {
    let Some(scratch) = source().filter(|_| has_tool("rsync")) else { return };
    let members = [
        Member { crc: 1, ..Member::stored("GAME", b"\0a") },
        Member { flags: 1, ..Member::stored("KEY", b"b") },
    ];
    scratch.write("source/box.zip", archive(&members)).write("copy/deleted", "");
    let _mount = scratch.mount("--views txt");
    scratch.run("ls -lR mount && du mount && rsync -a --delete mount/ copy").succeeds();
    assert_eq!(scratch.run("grep -r zebra mount").expect(1, "").stderr, "");
    assert_eq!(scratch.list("copy"), "A.WS.txt box.zip box.zip.d");
    assert_eq!(scratch.list("copy/box.zip.d"), "GAME.damaged KEY.encrypted");
}
