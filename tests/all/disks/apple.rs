//! The images and volumes of the Apple II.

use super::{Opened, large};
use crate::build::cpm::Layout;
use crate::build::disks::apple::{self, DISK_ORDER, DOS_ORDER, PRODOS_ORDER, high_text, reordered};
use crate::build::disks::nibbles::{self, Woz};
use crate::build::{padded, prodos, put, words};
use crate::containers::noise;

const TEXT: u8 = 0;
const BINARY: u8 = 4;
const CPM: Layout = Layout { skew: 3, ..Layout::new([35, 16, 256], 3, 1024, 2) };

fn dos(sectors: usize) -> Vec<u8> {
    let binary = [words(&[0x0800, large().len() as u16]), large()].concat();
    apple::dos(
        sectors,
        &[("LARGE.BIN", BINARY, &binary), ("BEANS", TEXT, &high_text("The beans went in.\n"))],
    )
}

fn prodos() -> prodos::Volume {
    prodos::Volume::new().file("LARGE.BIN", 6, 0, &large())
}

#[test]
fn any_volume_lies_in_any_image_of_a_small_disk() {
    for (disk, container) in [
        (reordered(&prodos().in_block_order(), PRODOS_ORDER, DISK_ORDER), "ProDOS disk image"),
        (reordered(&dos(16), DOS_ORDER, DISK_ORDER), "DOS 3.3 disk image"),
        (
            reordered(&apple::pascal(&[("LARGE.BIN", 5, &large())]), PRODOS_ORDER, DISK_ORDER),
            "Pascal disk image",
        ),
        (CPM.raw(&[(0, "LARGE.BIN", &large())]), "CP/M disk image"),
    ] {
        let tracks = nibbles::small_disk(&disk, 16);
        let [in_dos, in_prodos] = [DOS_ORDER, PRODOS_ORDER].map(|order| reordered(&disk, DISK_ORDER, order));
        // The header of the first gives the wrong order.
        let headed = [
            apple::two_img(0, &in_prodos),
            apple::two_img(2, &nibbles::nib(&tracks)),
            apple::disk_copy(&in_prodos),
        ];
        let wozes = [Woz::Version1, Woz::Version2, Woz::Flux].map(|kind| nibbles::woz(&tracks, kind));
        for image in [in_dos, in_prodos, disk, nibbles::nib(&tracks)].into_iter().chain(headed).chain(wozes) {
            let opened = Opened::new(&image);
            opened.gives_large_file();
            assert_eq!(opened.report["container"], container);
        }
    }
}

#[test]
fn thirteen_sectors_are_read() {
    let tracks = nibbles::small_disk(&dos(13), 13);
    for image in [dos(13), nibbles::nib(&tracks), nibbles::woz(&tracks, Woz::Version2)] {
        Opened::new(&image).gives_large_file();
    }
}

#[test]
fn a_large_disk_is_read_across_its_zones() {
    let long = noise(700_000);
    let blocks = padded(prodos().file("LONG", 6, 0, &long).blocks, 800 * 1024, 0);
    let opened = Opened::new(&nibbles::woz(&nibbles::large_disk(&blocks), Woz::Large));
    opened.gives_large_file();
    assert!(opened.file("LONG") == long);
}

#[test]
fn checksums_of_sectors_and_of_whole_images_are_checked() {
    let mut small = nibbles::small_disk(&reordered(&dos(16), DOS_ORDER, DISK_ORDER), 16);
    let mut large = nibbles::large_disk(&padded(prodos().blocks, 800 * 1024, 0));
    for nibble in [&mut small[20][100], &mut large[2][100]] {
        *nibble = if *nibble == 0x96 { 0x97 } else { 0x96 };
    }
    assert_eq!(
        Opened::new(&nibbles::nib(&small)).warnings(),
        "LARGE.BIN is damaged: 256 bytes of it are from bad sectors"
    );
    let mut woz = nibbles::woz(&large, Woz::Large);
    assert_eq!(Opened::new(&woz).warnings(), "LARGE.BIN is damaged: 512 bytes of it are from bad sectors");
    let mut copy = apple::disk_copy(&prodos().in_block_order());
    (woz[8], copy[9000]) = (1, !copy[9000]);
    assert!([woz, copy].iter().all(|image| Opened::new(image).warnings().contains("fails its checksum")));
}

#[test]
fn each_kind_of_dos_file_shows_its_own_length() {
    let (record, mut records) = (high_text("Carrots\n"), vec![0; 600]);
    [0, 20, 592].into_iter().for_each(|at| put(&mut records, at, &record));
    let opened = Opened::new(&apple::dos(
        16,
        &[
            ("BEANS", TEXT | 0x80, &[&high_text("The beans went in.\n")[..], b"\0\x01stale"].concat()),
            ("ROWS", TEXT, &records),
            ("HELLO", 2, b"\x03\0abcstale"),
            ("RAW", BINARY, b"\0\0\xFF\xFFno header"),
        ],
    ));
    assert_eq!((opened.warnings().as_str(), opened.text("BEANS").as_str()), ("", "The beans went in.\n"));
    assert_eq!((opened.file("ROWS"), opened.file("HELLO")), (records, b"abc".into()));
    assert_eq!(opened.file("RAW"), padded(b"\0\0\xFF\xFFno header".into(), 256, 0));
}

#[test]
fn a_dos_list_or_catalog_that_goes_round_in_a_circle_ends() {
    let mut disk = dos(16);
    put(&mut disk, 18 * 4096 + 1, &[18, 0]);
    put(&mut disk, 17 * 4096 + 256 + 1, &[17, 15]);
    let opened = Opened::new(&disk);
    assert!(
        opened.warnings().starts_with("LARGE.BIN is damaged")
            && large().starts_with(&opened.file("LARGE.BIN"))
    );
    assert_eq!(opened.paths(), "BEANS LARGE.BIN");
}

#[test]
fn pascal_files_have_their_dates_and_bad_blocks_are_no_file() {
    let opened =
        Opened::new(&apple::pascal(&[("A.DATA", 5, &noise(1024)), ("BAD.00008.BAD", 1, &noise(512))]));
    assert_eq!((opened.paths().as_str(), opened.file("A.DATA")), ("A.DATA", noise(1024)));
    assert_eq!(opened.scratch.modified("copy/disk.img.d/A.DATA"), apple::PASCAL_MODIFIED);
}

#[test]
fn a_disk_of_two_systems_shows_both() {
    let mut disk = dos(16);
    put(&mut disk, 0, &prodos().in_dos_order()[..17 * 4096]);
    let opened = Opened::new(&disk);
    opened.gives_large_file();
    assert_eq!(opened.paths(), "LARGE.BIN dos-3.3/BEANS dos-3.3/LARGE.BIN");

    // ProDOS now has a bitmap, in block 120, by which all the disk is free.
    let mut disk = reordered(&disk, DOS_ORDER, PRODOS_ORDER);
    put(&mut disk, 1024 + 4 + 0x23, &words(&[120, 280]));
    put(&mut disk, 120 * 512, &[0xFF; 35]);
    assert!(Opened::new(&disk).warnings().starts_with("dos-3.3 is left from an earlier use"));
}

#[test]
fn dos_volumes_at_the_end_of_a_large_disk_are_shown() {
    let opened = Opened::new(&[padded(prodos().blocks, 520 * 1024, 0), dos(16), dos(16)].concat());
    opened.gives_large_file();
    assert!(
        opened.file("dos-3.3-1/LARGE.BIN") == large() && opened.text("dos-3.3-2/BEANS").contains("beans")
    );
}

#[test]
fn an_early_apple_iii_volume_is_read_and_stays_listed() {
    let mut disk = prodos().in_block_order();
    disk[1024 + 4 + 0x20] = 12;
    let opened = Opened::new(&disk);
    opened.gives_large_file();
    assert!(!opened.is_replaced());
}

#[test]
fn the_sector_order_of_a_nearly_empty_cpm_disk_is_told_by_its_file() {
    let text = padded(b"The tide came in at dusk.\r\n".repeat(16), 128, 0x1A);
    let disk = CPM.raw(&[(0, "TIDE.TXT", &text)]);
    for order in [DOS_ORDER, PRODOS_ORDER] {
        let opened = Opened::new(&reordered(&disk, DISK_ORDER, order));
        assert_eq!((opened.warnings().as_str(), opened.file("TIDE.TXT")), ("", text.clone()));
    }
}

#[test]
fn other_apple_disks_are_named() {
    let marked = |marks: &[(usize, &[u8])]| {
        let mut disk = vec![0; 800 * 1024];
        marks.iter().for_each(|(at, mark)| put(&mut disk, *at, mark));
        disk
    };
    let hfs = marked(&[(1024, b"BD"), (1038, b"\0\x03")]);
    Opened::new(&hfs).is_named("HFS");
    Opened::new(&apple::disk_copy(&hfs)).is_named("HFS");
    Opened::new(&marked(&[(0, b"ER"), (512, b"PM")])).is_named("partition map");
    // Copy protection changes the marks that lead each field.
    let mut tracks = nibbles::small_disk(&dos(16), 16);
    tracks.iter_mut().flatten().filter(|nibble| **nibble == 0xD5).for_each(|nibble| *nibble = 0xD4);
    Opened::new(&nibbles::woz(&tracks, Woz::Version2)).is_named("copy-protected");
}
