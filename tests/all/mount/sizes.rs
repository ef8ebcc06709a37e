//! No size is ever wrong, by whatever call it is learnt.

use std::fs::{self, File};
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::fs::{AtFlags, StatxFlags};

use super::source;
use crate::build::wordstar::justified;
use crate::support::{Scratch, has_tool};

const DOCUMENTS: usize = 40;

fn document(number: usize) -> (Vec<u8>, String) {
    let text = format!("word{number} ").repeat(500 * (number + 1)) + "end";
    (justified(&text), text + "\n")
}

/// Neither this nor `splice` asks for the size, so they go by what the kernel has.
fn by_sendfile(scratch: &Scratch, name: &str) -> String {
    let (file, out) = (File::open(scratch.path(name)).unwrap(), File::create(scratch.path("sent")).unwrap());
    while rustix::fs::sendfile(&out, &file, None, 1 << 24).unwrap() > 0 {}
    scratch.text("sent")
}

/// Runs `work` while the folder keeps changing, and two threads keep listing it.
fn under_listings(scratch: &Scratch, work: impl FnOnce() + Send) {
    (0..DOCUMENTS).for_each(|number| _ = scratch.write(format!("source/{number}"), document(number).0));
    let (_mount, is_done) = (scratch.mount("--views txt"), AtomicBool::new(false));
    std::thread::scope(|scope| {
        for name in ["source/one", "source/two"] {
            let is_done = &is_done;
            scope.spawn(move || {
                while !is_done.load(Ordering::Relaxed) {
                    scratch.write(name, "\0").list("mount");
                    fs::remove_file(scratch.path(name)).unwrap();
                    std::thread::sleep(std::time::Duration::from_millis(1));
                }
            });
        }
        let result = scope.spawn(work).join();
        is_done.store(true, Ordering::Relaxed);
        result.unwrap();
    });
}

#[test]
fn sendfile_and_a_cached_stat_are_exact_under_parallel_listings() {
    let Some(scratch) = source() else { return };
    under_listings(&scratch, || {
        for number in (0..DOCUMENTS).chain(0..DOCUMENTS) {
            let (name, (_, text)) = (format!("mount/{number}.txt"), document(number));
            assert!(by_sendfile(&scratch, &name) == text, "{name}");
            let cached = rustix::fs::statx(
                rustix::fs::CWD,
                scratch.path(&name),
                AtFlags::STATX_DONT_SYNC,
                StatxFlags::SIZE,
            );
            assert_eq!(cached.unwrap().stx_size, text.len() as u64);
        }
    });
}

#[test]
fn splice_is_exact_under_parallel_listings() {
    let Some(scratch) = source().filter(|_| has_tool("python3")) else { return };
    let script = format!(
        "import os
for number in range({DOCUMENTS}):
    file = os.open(f'mount/{{number}}.txt', os.O_RDONLY)
    while os.splice(file, 1, 1 << 20): pass"
    );
    under_listings(&scratch, || {
        let spliced = scratch.write("splice.py", script).run("python3 splice.py").succeeds();
        assert!(spliced == (0..DOCUMENTS).map(|number| document(number).1).collect::<String>());
    });
}
