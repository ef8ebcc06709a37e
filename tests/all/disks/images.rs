//! Any volume in any image, however a drive has spaced its tracks.

use super::{Opened, large};
use crate::build::cpm::{self, Layout, Size};
use crate::build::disks::floppy::{Floppy, partitioned};
use crate::build::{fat, padded, prodos, put};
use crate::containers::noise;
use crate::support::{Scratch, has_tool};

fn pcw() -> Vec<u8> {
    cpm::raw(Size::K180, &[(0, "LARGE.BIN", &large())])
}

fn dos() -> Vec<u8> {
    fat::Floppy::without_parameters().file("LARGE.BIN", &large()).bytes
}

fn cpc_data() -> Vec<u8> {
    Layout { reserved_tracks: 0, ..Layout::PCW }.raw(&[(0, "LARGE.BIN", &large())])
}

#[test]
fn any_volume_lies_in_any_image() {
    let prodos = padded(prodos::Volume::new().file("LARGE.BIN", 6, 0, &large()).blocks, 720 * 1024, 0);
    for (floppy, container) in [
        (Floppy::new(&pcw(), 1, 9, 512), "CP/M disk image"),
        (Floppy::new(&dos(), 1, 8, 512), "FAT disk image"),
        (Floppy::new(&prodos, 2, 9, 512), "ProDOS disk image"),
    ] {
        for image in
            [floppy.dsk(true), floppy.imagedisk(), floppy.teledisk(), floppy.old_compressed_teledisk()]
        {
            let opened = Opened::new(&image);
            opened.gives_large_file();
            assert_eq!(opened.report["container"], container);
        }
    }
}

#[test]
fn only_the_kinds_that_were_always_replaced_are_replaced() {
    let (amstrad, ibm) = (Floppy::new(&pcw(), 1, 9, 512), Floppy::new(&dos(), 1, 8, 512));
    for image in [pcw(), amstrad.dsk(false), dos()] {
        assert!(Opened::new(&image).is_replaced());
    }
    for image in [amstrad.imagedisk(), ibm.dsk(true), cpc_data(), partitioned(&[(1, &dos())])] {
        let opened = Opened::new(&image);
        opened.gives_large_file();
        assert!(!opened.is_replaced());
    }
}

#[test]
fn forty_tracks_are_found_among_eighty() {
    let cpc = Floppy::new(&cpc_data(), 1, 9, 512).numbered_from([0xC1; 2]);
    for floppy in [cpc, Floppy::new(&pcw(), 1, 9, 512), Floppy::new(&dos(), 1, 8, 512)] {
        for repeats in [true, false] {
            Opened::new(&floppy.clone().double_stepped(repeats).dsk(true)).gives_large_file();
        }
    }
}

#[test]
fn a_dump_may_have_a_blank_or_repeated_track_after_each() {
    for (raw, track_bytes) in [(pcw(), 9 * 512), (cpc_data(), 9 * 512), (dos(), 8 * 512)] {
        let blank = vec![0; track_bytes];
        let spaced = |after: &dyn Fn(&[u8]) -> Vec<u8>| -> Vec<u8> {
            raw.chunks(track_bytes).flat_map(|track| [track.to_vec(), after(track)].concat()).collect()
        };
        Opened::new(&spaced(&|_| blank.clone())).gives_large_file();
        Opened::new(&spaced(&|track| track.to_vec())).gives_large_file();
        Opened::new(&spaced(&|track| [&blank, track, &blank].concat())).gives_large_file();
    }
    // A dump that is only padded to twice its size is not taken for one of those.
    Opened::new(&padded(dos(), 320 * 1024, 0)).gives_large_file();
}

#[test]
fn each_side_of_a_turned_disc_is_shown() {
    let back = Layout::PCW.raw(&[(0, "BACK.BIN", &noise(9000))]);
    let both: Vec<u8> =
        pcw().chunks(4608).zip(back.chunks(4608)).flat_map(|(a, b)| [a, b].concat()).collect();
    for image in [Floppy::new(&both, 2, 9, 512).dsk(true), both] {
        let opened = Opened::new(&image);
        opened.gives_large_file();
        assert!(opened.file("side-2/BACK.BIN") == noise(9000));
    }
}

#[test]
fn partitions_are_folders_and_one_that_is_not_read_is_reported() {
    let second = fat::Floppy::new().file("SECOND", &noise(700)).bytes;
    let opened = Opened::new(&partitioned(&[(1, &dos()), (0x83, &noise(4096)), (1, &second)]));
    assert_eq!(opened.paths(), "partition-1/LARGE.BIN partition-3/SECOND");
    assert!(
        opened.file("partition-1/LARGE.BIN") == large() && opened.file("partition-3/SECOND") == noise(700)
    );
    assert_eq!(opened.warnings(), "partition 2, of type 83, has no volume that can be read");
    Opened::new(&partitioned(&[(0x83, &noise(4096))])).is_named("partitioned");
}

#[test]
fn a_wrong_parameter_block_gives_way_to_the_table() {
    let mut floppy = fat::Floppy::new().file("LARGE.BIN", &large()).bytes;
    floppy[13] = 2;
    Opened::new(&floppy).gives_large_file();
}

#[test]
fn a_file_that_only_opens_like_a_parameter_block_is_no_disk() {
    let boot = &fat::Floppy::new().bytes[..32];
    for mut bytes in [noise(163_840), vec![0; 163_840], b"A picture ".repeat(4000)] {
        put(&mut bytes, 0, boot);
        let scratch = Scratch::new();
        scratch.write("source/FONT.FNT", bytes);
        assert_eq!(scratch.scan()["FONT.FNT"]["container"], serde_json::Value::Null);
    }
}

#[test]
fn images_that_are_not_read_are_named_with_a_tool() {
    for (start, words) in [
        (&b"CQ\x14"[..], "CopyQM disk image, which dsktrans"),
        (b"HXCPICFE", "HFE disk image, which hxcfe"),
        (b"SCP\x19\x80\x02", "SuperCard Pro flux image, which gw"),
        (b"\x0D\x04\x20\0host_date=", "KryoFlux"),
        (b"A2R3\xFF\n\r\n", "Applesauce flux"),
    ] {
        Opened::new(&padded(start.to_vec(), 3000, 0)).is_named(words);
    }
}

#[test]
fn images_that_libdsk_converts_give_the_same_bytes() {
    for format in ["imd", "tele", "edsk"].into_iter().filter(|_| has_tool("dsktrans")) {
        let scratch = Scratch::new();
        scratch.write("raw", pcw());
        scratch.run(&format!(
            "mkdir source; dsktrans -itype raw -format pcw180 -otype {format} raw source/disk.img"
        ));
        Opened::at(scratch, "").gives_large_file();
    }
}
