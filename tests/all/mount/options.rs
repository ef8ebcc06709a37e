//! The options that FUSE mounts have in common.

use super::source;
use crate::support::Scratch;
use crate::support::mount::eventually;

#[test]
fn auto_unmount_clears_the_mount_when_the_daemon_is_killed() {
    let Some(scratch) = source() else { return };
    let mut mount = scratch.mount("-o auto_unmount");
    assert!(scratch.says("mount/A.WS.txt", "first"));
    mount.daemon.kill().unwrap();
    eventually("the mount to go", || !scratch.is_mounted("mount"));
}

#[test]
fn umask_sets_the_permissions_of_everything() {
    let Some(scratch) = source() else { return };
    let _mount = scratch.mount("-o umask=027,views=txt");
    assert_eq!(scratch.run("stat -c %a mount mount/A.WS.txt").succeeds(), "750\n750\n");
    scratch.run("relicfs mount source other -o umask=99").expect(2, "octal");
}

#[test]
fn umask_lets_no_one_read_what_they_could_not() {
    let Some(scratch) = source().filter(Scratch::is_root) else { return };
    scratch.write("source/own", "secret\n").chmod("source/own", 0o600);
    let _mount = scratch.mount("-o allow_other,umask=022,views=txt");
    assert_eq!(
        scratch.run("ls mount >/dev/null; stat -c %a mount/A.WS.txt mount/own").succeeds(),
        "755\n700\n"
    );
}

#[test]
fn a_security_context_is_taken_with_its_commas() {
    let Some(scratch) = source() else { return };
    let _mount = scratch.mount("-o context=\"system_u:object_r:fusefs_t:s0:c1,c2\",views=txt");
    assert_eq!(scratch.list("mount"), "A.WS.txt");
}
