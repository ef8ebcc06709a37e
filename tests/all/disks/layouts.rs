//! The CP/M disks of machines besides Amstrad's, and `--cpm-format`.

use super::{Opened, large};
use crate::build::cpm::Layout;
use crate::build::disks::floppy::{Floppy, partitioned};
use crate::build::{padded, put, wordstar};
use crate::containers::noise;
use crate::support::{Scratch, has_tool};

const KAYPRO_2: Layout = Layout::new([40, 10, 512], 1, 1024, 4);
const KAYPRO_4: Layout = Layout::new([80, 10, 512], 1, 2048, 2);
const OSBORNE: Layout = Layout::new([40, 5, 1024], 3, 1024, 2);
const EIGHT_INCH: Layout = Layout { skew: 6, ..Layout::new([77, 26, 128], 2, 1024, 2) };
const SLICE: Layout = Layout::new([1024, 16, 512], 2, 4096, 8);

fn with_large_file(layout: Layout) -> Vec<u8> {
    layout.raw(&[(0, "LARGE.BIN", &large())])
}

#[test]
fn known_layouts_are_recognised_in_dumps_and_in_tracks() {
    let single_density = Layout { skew: 2, ..Layout::new([40, 10, 256], 3, 2048, 1) };
    let romwbw = Layout::new([160, 18, 512], 2, 2048, 4);
    for (layout, sides, first) in [
        (KAYPRO_2, 1, [0, 0]),
        (KAYPRO_4, 2, [0, 10]),
        (OSBORNE, 1, [1, 1]),
        (single_density, 1, [1, 1]),
        (EIGHT_INCH, 1, [1, 1]),
        (romwbw, 2, [1, 1]),
    ] {
        let raw = with_large_file(layout);
        let tracks = Floppy::new(&raw, sides, layout.sectors, layout.sector_bytes).numbered_from(first);
        for opened in [raw, tracks.imagedisk()].map(|image| Opened::new(&image)) {
            opened.gives_large_file();
            assert!(!opened.is_replaced());
        }
    }
}

#[test]
fn users_are_folders_and_none_is_limbo() {
    let opened = Opened::new(&KAYPRO_2.raw(&[
        (0, "A", b"\0a"),
        (9, "A", b"\0b"),
        (20, "B", b"\0c"),
        (1, "C.GRP", b""),
    ]));
    assert_eq!(opened.paths(), "A user-1/C.GRP user-20/B user-9/A");
    assert_eq!(opened.file("user-9/A"), b"\0b");
}

#[test]
fn each_slice_of_a_romwbw_disk_is_shown() {
    let slices = [with_large_file(SLICE), SLICE.raw(&[]), SLICE.raw(&[(0, "THIRD", &noise(5000))])].concat();
    for image in [partitioned(&[(0x2E, &slices)]), slices] {
        let opened = Opened::new(&image);
        opened.gives_large_file();
        assert!(opened.paths() == "LARGE.BIN slice-2/THIRD" && opened.file("slice-2/THIRD") == noise(5000));
    }
}

#[test]
fn two_layouts_that_fit_are_both_named_and_either_can_be_chosen() {
    let mut both = OSBORNE.raw(&[(0, "OSBORNE", &noise(3000))]);
    put(&mut both, 0, &KAYPRO_2.raw(&[(0, "KAYPRO", &noise(2000))])[..3 * 5120]);
    let warning = Opened::new(&both).warnings();
    assert!(["kpii", "osborne1", "--cpm-format"].iter().all(|word| warning.contains(word)), "{warning}");
    for (name, path) in [("kpii", "KAYPRO"), ("osborne1", "OSBORNE")] {
        let opened = Opened::with(&both, &format!("--cpm-format {name}"));
        assert_eq!((opened.paths().as_str(), opened.warnings().as_str()), (path, ""));
    }
}

#[test]
fn a_chosen_layout_leaves_the_disks_of_other_machines_alone() {
    Opened::with(&with_large_file(KAYPRO_4), "--cpm-format kpii").gives_large_file();
}

#[test]
fn a_directory_that_fits_is_not_trusted_when_the_texts_do_not() {
    let text = padded(b"The tide came in at dusk, and the boats with it. ".repeat(50), 128, 0x1A);
    let files = ["A", "B", "C", "D", "E", "F"].map(|name| (0, name, &text[..]));
    assert_eq!(Opened::new(&OSBORNE.raw(&files)).warnings(), "");
    // The same disk, but for the order of the tracks after the directory's.
    let mut raw = OSBORNE.raw(&files);
    raw[4 * 5120..].rotate_right(5120 * 20);
    assert!(Opened::new(&raw).warnings().contains("do not end as they should"));
}

const DISKDEFS: &str = "
diskdef other
  seclen nonsense
end
diskdef mine   # a comment
  seclen 256
  tracks 70
  sectrk 18    ; another
  blocksize 2048
  maxdir 128
  skew 4
  boottrk 3
  offset 1K
  os 2.2
end
";

#[test]
fn a_layout_is_read_from_a_diskdefs_file() {
    let raw = with_large_file(Layout { skew: 4, ..Layout::new([70, 18, 256], 3, 2048, 2) });
    let behind_header = [&[0; 1024], &raw[..]].concat();
    assert!(Opened::new(&behind_header).report["container"].is_null());
    for (image, path, argument, definitions) in [
        (behind_header.clone(), "diskdefs", "mine", DISKDEFS.to_string()),
        (behind_header, "my:formats", "my:formats:mine", DISKDEFS.to_string()),
        (Floppy::new(&raw, 2, 18, 256).teledisk(), "diskdefs", "mine", DISKDEFS.replace("offset 1K", "")),
    ] {
        let scratch = Scratch::new();
        scratch.write("source/disk.img", image).write(path, definitions);
        Opened::at(scratch, &format!("--cpm-format {argument}")).gives_large_file();
    }
}

#[test]
fn a_diskdefs_file_is_read_however_an_editor_saved_it() {
    let raw = with_large_file(Layout { skew: 4, ..Layout::new([70, 18, 256], 3, 2048, 2) });
    let mine = &DISKDEFS[DISKDEFS.find("diskdef mine").unwrap()..];
    let marked = format!("\u{FEFF}{}", mine.replace('\n', "\r\n"));
    for definitions in [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>(),
        mine.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.clone().into(),
        mine.replace('\n', "\r").into(),
        mine.replace("offset", "OFFSET").replace("skew", "Skew").into(),
        [b"# f\xFCr Anna\n", mine.as_bytes(), b"\x1A"].concat(),
    ] {
        let scratch = Scratch::new();
        scratch.write("source/disk.img", [&[0; 1024], &raw[..]].concat()).write("formats", definitions);
        Opened::at(scratch, "--cpm-format formats:mine").gives_large_file();
    }
}

#[test]
fn a_layout_that_cannot_be_had_is_a_usage_error() {
    let scratch = Scratch::new();
    scratch.write("formats", DISKDEFS).write("small", DISKDEFS.replace("2048", "1024"));
    scratch.write("huge", "#".repeat(1 << 20) + DISKDEFS);
    for (argument, complaint) in [
        ("huge:mine", "larger than the limit of 1 MiB"),
        ("kaypro-99", "kpii, kpiv"),
        ("nowhere:mine", if cfg!(windows) { "nowhere: " } else { "nowhere: No such file" }),
        ("formats:yours", "formats does not define yours"),
        ("formats:other", "other in formats: tracks is missing"),
        ("small:mine", "no CP/M disk can have these sizes"),
    ] {
        scratch.run(&format!("relicfs scan . --cpm-format {argument}")).expect(2, complaint);
    }
}

#[test]
fn disks_that_cpmtools_writes_are_read() {
    for (format, flags) in [
        ("kpii", ""),
        ("osborne1", ""),
        ("ibm-3740", ""),
        ("z80pack-hd", ""),
        ("4mb-hd", "--cpm-format 4mb-hd"),
    ] {
        if has_tool("mkfs.cpm") {
            let scratch = Scratch::new();
            scratch.write("LARGE.BIN", large());
            let make = format!(
                "mkdir source; mkfs.cpm -f {format} source/disk.img; cpmcp -f {format} source/disk.img LARGE.BIN 0:"
            );
            scratch.run(&make).succeeds();
            Opened::at(scratch, flags).gives_large_file();
        }
    }
}

#[test]
fn convert_reaches_into_a_disk_whose_layout_is_named() {
    let layout = Layout { skew: 4, ..Layout::new([70, 18, 256], 3, 2048, 2) };
    let raw = layout.raw(&[(0, "A.WS", &wordstar::saying("first"))]);
    let scratch = Scratch::new();
    scratch.write("disk", [&[0; 1024], &raw[..]].concat()).write("diskdefs", DISKDEFS);
    assert!(scratch.run("relicfs convert disk.d/A.WS --cpm-format mine").succeeds().contains("first"));
}
