use super::source;
use crate::support::Scratch;
use crate::support::mount::eventually;

#[test]
fn mount_returns_when_it_answers_and_unmount_ends_it() {
    let Some(scratch) = source() else { return };
    let _cleanup = scratch.unmount_at_end("new/point");
    let shown = scratch.run("relicfs mount source new/point && cat new/point/A.WS.txt && findmnt -no SOURCE,FSTYPE,VFS-OPTIONS new/point && df -T new/point").succeeds();
    assert!(
        shown.starts_with(&format!(
            "The first report is here.\n{} fuse.relicfs ro,nosuid,nodev",
            scratch.path("source").display()
        )),
        "{shown}"
    );
    assert_eq!(shown.matches("fuse.relicfs").count(), 2);
    scratch.run("relicfs mount source new/point").expect(1, "already mounted");
    scratch.run("relicfs unmount new/point").succeeds();
    scratch.run("relicfs unmount new/point").expect(1, "nothing is mounted");
}

#[test]
fn a_mount_that_cannot_work_is_refused_with_the_reason() {
    let Some(scratch) = source() else { return };
    scratch.write("bad", "{epra> x}");
    for (arguments, code, complaint) in [
        ("missing mount", 1, "missing: No such file"),
        ("source source/inside", 1, "inside the source"),
        ("source source", 1, "inside the source"),
        ("source .", 1, "hide its own source"),
        ("source bad", 1, "not a folder"),
        ("source/A.WS mount", 1, "relicfs convert"),
        ("source mount --is-profile bad", 1, "line 1, column 2"),
        ("source mount --log-file source/log", 1, "inside the source"),
        ("source mount -o ro,colour=red", 2, "unknown mount option \"colour\""),
        ("source mount -o cache-size=lots", 2, "256M"),
    ] {
        scratch.run(&format!("relicfs mount {arguments}")).expect(code, complaint);
    }
    assert_eq!((scratch.list(""), scratch.list("source")), ("bad source".into(), "A.WS".into()));
}

#[test]
fn each_signal_unmounts_even_a_busy_mount() {
    let Some(scratch) = source() else { return };
    for signal in ["INT", "TERM", "HUP"] {
        let mut mount = scratch.mount("");
        let _busy = std::fs::File::open(scratch.path("mount/A.WS.txt")).unwrap();
        scratch.run(&format!("kill -{signal} {}", mount.id())).succeeds();
        mount.assert_ends();
        assert!(mount.daemon.wait().unwrap().success() && !scratch.is_mounted("mount"));
    }
}

#[test]
fn a_busy_mount_says_so_and_unmounting_under_load_ends_the_daemon() {
    let Some(scratch) = source() else { return };
    let mut mount = scratch.mount("");
    let busy = std::fs::File::open(scratch.path("mount/A.WS.txt")).unwrap();
    scratch.run("relicfs unmount mount").expect(1, "--lazy");
    let mut load =
        scratch.command("while grep -rq report mount; do touch source/A.WS; done").spawn().unwrap();
    scratch.run("sleep 0.2; relicfs unmount --lazy mount").succeeds();
    drop(busy);
    load.wait().unwrap();
    mount.assert_ends();
}

#[test]
fn a_dead_mount_is_explained_and_cleared() {
    let Some(scratch) = source() else { return };
    let mut mount = scratch.mount("");
    mount.daemon.kill().unwrap();
    mount.assert_ends();
    scratch
        .run("relicfs mount source mount")
        .expect(1, "daemon has died is in the way; clear it with `relicfs unmount");
    scratch.run("relicfs unmount mount/").succeeds();
    assert!(!scratch.is_mounted("mount"));
}

#[test]
fn fstab_works_and_takes_flags_as_options() {
    let Some(scratch) = source().filter(Scratch::is_root) else { return };
    let _cleanup = scratch.unmount_at_end("mount");
    let options = "ro,nofail,_netdev,noauto,user,x-systemd.automount,allow_other,uid=12,gid=34,views=txt,html,originals,cache_size=1M";
    // mount(8) searches a fixed path, so here the program is named in the source field.
    let line = format!(
        "{}#{} {} fuse {options},log-file={}",
        crate::support::PROGRAM,
        scratch.path("source").display(),
        scratch.path("mount").display(),
        scratch.path("log").display()
    );
    scratch.write("fstab", line + "\n").write("source/cut.zip", b"PK\x03\x04");
    scratch.run("mkdir mount; mount --fstab fstab $PWD/mount").succeeds();
    assert_eq!(scratch.list("mount"), "A.WS A.WS.html A.WS.txt cut.zip cut.zip.d");
    assert_eq!(
        scratch.run("stat -c %u:%g mount/A.WS.txt; ls mount/cut.zip.d").succeeds(),
        "12:34\ncut.zip\n"
    );
    eventually("the log", || scratch.says("log", "warning: cut.zip: offset"));
    scratch.run("umount mount").succeeds();
}

#[test]
fn missing_parts_of_fuse_are_named_with_the_mend() {
    let Some(scratch) = source().filter(Scratch::is_root) else { return };
    scratch
        .run("unshare -m sh -c 'mount -t tmpfs none /dev; relicfs mount source mount'")
        .expect(1, "/dev/fuse is missing: run `modprobe fuse`");
    let without_helper =
        "FUSERMOUNT_PATH=/missing/fusermount3 setpriv --bounding-set=-sys_admin relicfs mount source mount";
    scratch.run(without_helper).expect(1, "fusermount3 is missing: install the package fuse3");
}
