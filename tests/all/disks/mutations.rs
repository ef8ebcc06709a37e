//! Each kind of image and volume, and a `diskdefs` file, changed and cut at random.

use std::path::PathBuf;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::TestRunner;

use crate::build::cpm::{self, Layout, Size};
use crate::build::disks::apple::{self, DISK_ORDER, PRODOS_ORDER, high_text, reordered};
use crate::build::disks::floppy::{Floppy, partitioned};
use crate::build::disks::nibbles::{self, Woz};
use crate::build::{fat, padded, prodos, wordstar};
use crate::support::damage::{draw, mutated_among, mutations};
use crate::support::{Scratch, seeded};

const COPIES: usize = 24;

/// Images that are no longer than they must be, each with the fuzz target that it is a seed of.
fn seeds() -> Vec<(&'static str, Vec<u8>)> {
    let letter = wordstar::saying("first");
    let files = [(0, "LETTER.WS", &letter[..]), (3, "B", b"b")];
    let pcw = Floppy::new(&cpm::raw(Size::K180, &files)[..2 * 4608], 1, 9, 512);
    let dos_floppy = fat::Floppy::new().file("LETTER.WS", &letter).folder("D").file("B", b"b").bytes;
    let blocks = || prodos::Volume::new().file("LETTER", 6, 0, &letter);
    let tracks = nibbles::small_disk(&reordered(&blocks().in_block_order(), PRODOS_ORDER, DISK_ORDER), 16);
    let dos = |sectors| apple::dos(sectors, &[("T", 0, &high_text("Beans\n")), ("B", 4, b"\0\x08\x01\0b")]);
    vec![
        ("imagedisk", pcw.imagedisk()),
        ("imagedisk", Floppy::new(&dos_floppy[..8192], 1, 8, 512).double_stepped(true).imagedisk()),
        ("teledisk", pcw.teledisk()),
        ("teledisk", pcw.old_compressed_teledisk()),
        ("cpm-layouts", Layout::new([3, 10, 512], 1, 1024, 4).raw(&files)),
        ("cpm-layouts", Layout { skew: 6, ..Layout::new([4, 26, 128], 2, 1024, 2) }.raw(&files)),
        ("partitions", partitioned(&[(1, &dos_floppy[..8192]), (1, &dos_floppy[..8192])])),
        ("woz", nibbles::woz(&tracks[..1].to_vec(), Woz::Version1)),
        ("woz", nibbles::woz(&tracks[..1].to_vec(), Woz::Version2)),
        ("woz", nibbles::woz(&tracks[..1].to_vec(), Woz::Flux)),
        ("woz", nibbles::woz(&nibbles::large_disk(&padded(blocks().blocks, 12 * 512, 0)), Woz::Large)),
        ("nib", nibbles::nib(&tracks)),
        ("nib", nibbles::nib(&nibbles::small_disk(&dos(13), 13))),
        ("diskcopy", apple::disk_copy(&blocks().blocks)),
        ("dos33", dos(16)),
        ("dos33", dos(13)),
        ("pascal", apple::pascal(&[("LETTER", 5, &letter), ("B.TEXT", 3, b"b")])[..6144].to_vec()),
    ]
}

/// Copies with a few bytes changed among those that are not filling, some of them cut short as well.
fn mutants(seed: &[u8], values: &'static [u8], runner: &mut TestRunner) -> Vec<Vec<u8>> {
    let busy: Vec<usize> = (0..seed.len())
        .filter(|&at| seed[at.saturating_sub(3)..=at].iter().any(|&byte| byte != seed[at]))
        .collect();
    let mutant = |_| {
        let (changes, cut) =
            draw((mutations(values, 12), prop::option::weighted(0.25, any::<Index>())), runner);
        let mut bytes = mutated_among(&busy, seed.to_vec(), &changes);
        bytes.truncate(cut.map_or(seed.len(), |cut| cut.index(seed.len())));
        bytes
    };
    (0..COPIES).map(mutant).collect()
}

#[test]
fn every_seed_is_a_sound_disk() {
    let scratch = Scratch::new();
    for (index, (target, seed)) in seeds().into_iter().enumerate() {
        scratch.write(format!("source/{target}-{index}"), seed);
    }
    let reports = scratch.scan();
    let disks: Vec<_> = reports.iter().filter(|(path, _)| !path.contains('/')).collect();
    assert_eq!(disks.len(), seeds().len());
    for (_, report) in disks {
        assert!(report["container"].is_string(), "{report}");
    }
}

#[test]
fn changed_and_cut_images_cause_no_panic_and_do_not_vanish() {
    let (scratch, mut runner) = (Scratch::new(), TestRunner::new(seeded(1)));
    let all: Vec<_> =
        seeds().iter().flat_map(|(_, seed)| mutants(seed, b"\0\x01\x7F\x80\xE5\xFF", &mut runner)).collect();
    for (index, mutant) in all.iter().enumerate() {
        scratch.write(format!("source/{index}"), mutant);
    }
    let messages = scratch.run("timeout 100 relicfs export source copy --views txt; echo $?");
    assert!(
        matches!(messages.stdout.trim(), "0" | "1") && !messages.stderr.contains("panicked"),
        "{}",
        messages.stderr
    );
    for index in 0..all.len() {
        assert!(
            ["", ".d", ".txt"].iter().any(|end| scratch.path(format!("copy/{index}{end}")).exists()),
            "{index}"
        );
    }
}

#[test]
fn a_changed_diskdefs_file_is_used_or_refused() {
    let definition = b"diskdef d\nseclen 512\ntracks 40\nsectrk 10\nblocksize 1024\nmaxdir 64\nboottrk 1\n\
        skewtab 0,1,2,3,4,5,6,7,8,9\noffset 0T\nlogicalextents 1\nend\n";
    let (scratch, mut runner) = (Scratch::new(), TestRunner::new(seeded(1)));
    scratch.write("source/disk", Layout::new([40, 10, 512], 1, 1024, 4).raw(&[(0, "A", b"a")]));
    let text = str::from_utf8(definition).unwrap();
    let numbers = ["512", "40", "k 10", "1024", "64", "k 1\n", "0T", "s 1\n"];
    let extremes = numbers.iter().flat_map(|old| {
        ["0", "16384", "2147483648", "99999999999999999999"].map(|new| {
            text.replacen(old, &old.replace(old.trim_matches(|c: char| !c.is_ascii_digit()), new), 1)
                .into_bytes()
        })
    });
    for mutant in mutants(definition, b"0189 \n,#", &mut runner).into_iter().chain(extremes) {
        let run = scratch
            .write("formats", &mutant)
            .run("timeout 20 relicfs scan source --cpm-format formats:d >&2; echo $?");
        assert!(
            matches!(run.stdout.trim(), "0" | "2") && !run.stderr.contains("panicked"),
            "{}",
            mutant.escape_ascii()
        );
    }
}

#[test]
#[ignore = "run by fuzz/run"]
fn write_fuzz_seeds_of_disks() {
    let folder = PathBuf::from(std::env::var_os("FUZZ_SEEDS").expect("FUZZ_SEEDS names a folder"));
    for (index, (target, bytes)) in seeds().into_iter().enumerate() {
        std::fs::create_dir_all(folder.join(target)).unwrap();
        std::fs::write(folder.join(target).join(format!("seed-{index}")), bytes).unwrap();
    }
}
