//! Sectors that are bad, filled in or lost.

use super::{Opened, large};
use crate::build::cpm::{self, Size};
use crate::build::disks::floppy::Floppy;
use crate::build::{fat, put, wordstar};
use crate::containers::noise;

/// Its directory is sectors 1 to 4 of track 1. The letter has 5 and 6, and track 2 is all the large file's.
fn raw() -> Vec<u8> {
    cpm::raw(Size::K180, &[(0, "LETTER.WS", &wordstar::saying("first")), (0, "LARGE.BIN", &large())])
}

fn floppy() -> Floppy {
    Floppy::new(&raw(), 1, 9, 512)
}

fn images(floppy: &Floppy) -> [Vec<u8>; 3] {
    [floppy.dsk(true), floppy.imagedisk(), floppy.teledisk()]
}

/// Where in the large file the first sector of track 2 is.
const TRACK_2: usize = 3 * 512;

#[test]
fn a_flagged_sector_is_given_with_a_warning_on_its_file_alone() {
    let (mut floppy, mut expected) = (floppy(), large());
    floppy.spoil(2, 1);
    expected[TRACK_2 + 7] ^= 0xFF;
    for image in images(&floppy) {
        let opened = Opened::new(&image);
        assert_eq!(opened.warnings(), "LARGE.BIN is damaged: 512 bytes of it are from bad sectors");
        assert!(opened.file("LARGE.BIN") == expected && !opened.is_replaced());
    }
}

#[test]
fn a_document_has_the_warning_too_at_its_own_offset() {
    let text = [&b"The tide came in at dusk, and the boats with it.\r\n".repeat(20)[..], b"\x1A"].concat();
    let mut floppy = Floppy::new(&cpm::raw(Size::K180, &[(0, "TIDE.TXT", &text)]), 1, 9, 512);
    floppy.sector(1, 6).is_bad = true;
    let warning = &Opened::new(&floppy.dsk(true)).scratch.scan()["disk.img.d/TIDE.TXT"]["warnings"][0];
    assert!(
        warning["offset"] == 512 && warning["message"].as_str().unwrap().contains("bad sector"),
        "{warning}"
    );
}

#[test]
fn a_good_copy_is_preferred() {
    let mut twice = floppy();
    let good = twice.sector(2, 1).clone();
    twice.spoil(2, 1);
    twice.tracks[2].push(good);
    let mut between = floppy().double_stepped(true);
    between.spoil(4, 1);
    images(&twice)
        .into_iter()
        .chain(images(&between))
        .for_each(|image| Opened::new(&image).gives_large_file());

    // The second table makes up for the first.
    let mut dos = Floppy::new(&fat::Floppy::new().file("LARGE.BIN", &large()).bytes, 1, 8, 512);
    dos.spoil(0, 2);
    Opened::new(&dos.imagedisk()).gives_large_file();
}

#[test]
fn a_sector_that_is_filled_in_or_lost_is_not_passed_off_as_data() {
    let mut expected = large();
    put(&mut expected, TRACK_2, &[0; 512]);
    let filled = [b"-=[BAD SECTOR]=-", b"!! BAD SECTOR !!", b"!!  MISSING   !!"].map(|filler| {
        let mut raw = raw();
        put(&mut raw, 2 * 9 * 512, &filler.repeat(32));
        raw
    });
    let mut lost = floppy();
    lost.tracks[2].retain(|sector| sector.id != 1);
    for image in filled.into_iter().chain(images(&lost)) {
        let opened = Opened::new(&image);
        assert_eq!(opened.warnings(), "LARGE.BIN is damaged: 512 bytes of it are missing");
        assert!(opened.file("LARGE.BIN") == expected);
    }
}

#[test]
fn a_track_read_from_the_wrong_cylinder_is_reported() {
    let mut floppy = floppy();
    floppy.tracks[7] = floppy.tracks[6].clone();
    assert_eq!(
        Opened::new(&floppy.dsk(true)).warnings(),
        "LARGE.BIN is damaged: 4608 bytes of it are from bad sectors"
    );
}

#[test]
fn teledisk_checks_each_sector() {
    let mut image = floppy().teledisk();
    let at = image.windows(16).position(|window| window == &large()[TRACK_2..][..16]).unwrap();
    image[at] ^= 1;
    assert!(Opened::new(&image).warnings().contains("512 bytes of it are from bad sectors"));
}

#[test]
fn an_image_that_is_cut_gives_what_is_before_the_cut() {
    for image in images(&floppy()) {
        let opened = Opened::new(&image[..20_000]);
        assert!(opened.warnings().contains("LARGE.BIN is damaged"), "{}", opened.report);
        assert!(
            opened.text("LETTER.WS").contains("first")
                && opened.file("LARGE.BIN").starts_with(&large()[..5000])
        );
    }
}

#[test]
fn a_disc_without_its_directory_is_still_a_disc() {
    let (mut floppy, mut raw) = (floppy(), raw());
    floppy.tracks[1].clear();
    put(&mut raw, 9 * 512, &[0; 9 * 512]);
    images(&floppy)
        .into_iter()
        .chain([raw])
        .for_each(|image| Opened::new(&image).is_named("lost its directory"));
}

#[test]
fn a_lost_sector_of_a_fat_directory_does_not_hide_the_next() {
    let names: Vec<String> = (0..17).map(|number| format!("F{number}")).collect();
    let dos = names.iter().fold(fat::Floppy::new(), |floppy, name| floppy.file(name, &noise(600)));
    let mut floppy = Floppy::new(&dos.bytes, 1, 8, 512);
    floppy.tracks[0].retain(|sector| sector.id != 4);
    let opened = Opened::new(&floppy.imagedisk());
    assert!(
        opened.paths() == "F16" && opened.warnings().contains("root directory is damaged"),
        "{}",
        opened.report
    );
}

#[test]
fn files_that_share_a_block_are_both_reported() {
    let mut raw =
        cpm::raw(Size::K180, &[(0, "A", &noise(900)), (0, "B", &noise(800)), (0, "C", &noise(700))]);
    raw[9 * 512 + 32 + 16] = 2;
    let shares = "is damaged: it shares a block with another file";
    assert_eq!(Opened::new(&raw).warnings(), format!("A {shares}\nB {shares}"));
}
