//! Disk images and ZIP archives, through `export` and `scan`.

use crate::build::cpm::{self, Size};
use crate::build::fat::{self, Floppy};
use crate::build::prodos::{self, Volume};
use crate::build::wordstar::saying;
use crate::build::zip::{Member, archive};
use crate::build::{put, samples};
use crate::support::{Scratch, has_tool};

/// Bytes that are no document, and differ from block to block.
pub fn noise(len: usize) -> Vec<u8> {
    (0..len as u32).map(|index| (index.wrapping_mul(0x9E37_79B1) >> 13) as u8).collect()
}

/// Exports one container to `copy`, and gives the program's messages too.
pub fn unpack(name: &str, bytes: &[u8]) -> (Scratch, String) {
    let scratch = Scratch::new();
    scratch.write(format!("source/{name}"), bytes);
    let messages = scratch.run(&format!("relicfs export source/{name} copy --views txt")).stderr;
    (scratch, messages)
}

pub fn files(scratch: &Scratch) -> String {
    scratch.files("copy")
}

#[test]
#[cfg(target_os = "linux")]
fn a_container_is_a_folder_unless_that_is_turned_off() {
    let scratch = Scratch::new();
    scratch
        .write("source/DIARY.dsk", samples::diary_disc())
        .write("source/DIARY.dsk.d", "a real file\n")
        .write("source/odd.dsk", noise(184_320));
    for (options, names) in [
        ("", "DIARY.dsk.d DIARY.dsk~1.d odd.dsk"),
        ("--no-containers", "DIARY.dsk DIARY.dsk.d odd.dsk"),
        ("--originals", "DIARY.dsk DIARY.dsk.d DIARY.dsk~1.d odd.dsk"),
    ] {
        scratch.run(&format!("rm -rf copy; relicfs export source copy {options}")).succeeds();
        assert_eq!(scratch.list("copy"), names);
    }
    assert_eq!(scratch.text("copy/DIARY.dsk~1.d/limbo/WINTER/JAN.02.txt"), "Calm. Painted the railings.\n");
}

#[test]
fn pcw_discs_are_read_in_every_size_and_form() {
    let large = noise(40_001);
    for size in [Size::K180, Size::K720] {
        let raw = cpm::raw(
            size,
            &[(0, "BOOK.GRP", b""), (0, "LARGE.BIN", &large), (2, "EMPTY", b""), (10, "OLD", b"\0old")],
        );
        for image in [cpm::dsk(&raw, false), cpm::dsk(&raw, true), raw] {
            let (scratch, _) = unpack("disc", &image);
            assert_eq!(files(&scratch), "BOOK/LARGE.BIN group-2/EMPTY limbo/group-2/OLD");
            assert!(scratch.bytes("copy/BOOK/LARGE.BIN") == large);
        }
    }
    let mut plain = cpm::raw(Size::K180, &[(0, "A.WS", &saying("first"))]);
    put(&mut plain, 0, &[0xE5; 16]);
    assert_eq!(files(&unpack("disc", &plain).0), "A.WS.txt");
}

#[test]
fn prodos_volumes_are_read_in_every_order_and_storage() {
    let mut sparse = vec![0; 140_000];
    put(&mut sparse, 135_000, &noise(900));
    let volume = || {
        let top = Volume::new().file("TREE", 6, 0, &sparse).forked_file("FORKS", b"\0data", b"resource");
        top.folder("DOCS").file("SAPLING", 6, 0x7803, &noise(5000)).file(
            "BIRD.REPORT",
            0x1A,
            0xE07B,
            &samples::bird_report(),
        )
    };
    for image in [volume().in_block_order(), volume().in_dos_order(), volume().in_2img()] {
        let (scratch, _) = unpack("disk.dsk", &image);
        assert_eq!(files(&scratch), "DOCS/Bird Report.txt DOCS/SAPLING FORKS TREE");
        assert!(scratch.bytes("copy/TREE") == sparse && scratch.bytes("copy/DOCS/SAPLING") == noise(5000));
        assert_eq!(
            (scratch.bytes("copy/FORKS"), scratch.modified("copy/FORKS")),
            (b"\0data".into(), prodos::MODIFIED)
        );
    }
}

#[test]
fn fat_floppies_are_read_with_or_without_parameters() {
    for floppy in [Floppy::new(), Floppy::without_parameters()] {
        let floppy = floppy
            .long_name("Long näme", "LONGNA~1")
            .file("LONGNA~1", &noise(3000))
            .folder("SUB")
            .file("A.WS", &saying("first"));
        let (scratch, _) = unpack("floppy.img", &floppy.bytes);
        assert_eq!(files(&scratch), "Long näme SUB/A.WS.txt");
        assert_eq!(
            (scratch.bytes("copy/Long näme"), scratch.modified("copy/SUB/A.WS.txt")),
            (noise(3000), fat::MODIFIED)
        );
    }
}

#[test]
fn zip_archives_hold_old_methods_old_names_and_images() {
    let members = [
        Member::shrunk(b"DOS\\GR\x9AN.WS", &saying("first")),
        Member::deflated("discs/DIARY.dsk", &samples::diary_disc()),
    ];
    let (scratch, _) = unpack("OLD.ZIP", &archive(&members));
    assert!(
        scratch.text("copy/DOS/GRÜN.WS.txt").contains("first")
            && scratch.text("copy/discs/DIARY.dsk.d/WINTER/JAN.01.txt").contains("force nine")
    );
    assert_eq!(scratch.modified("copy/DOS/GRÜN.WS.txt"), 631_152_000);
    scratch
        .write("source/report.docx", archive(&[Member::stored("word/document.xml", b"")]))
        .write("source/book", archive(&[Member::stored("mimetype", b"")]));
    scratch.run("relicfs export source all").succeeds();
    assert_eq!(scratch.list("all"), "OLD.ZIP.d book report.docx");
}

#[test]
fn member_names_neither_escape_nor_hide_one_another() {
    let names: [&[u8]; 8] =
        [b"../../up", b"/root", b"same.x", b"same.x", b"same~1.x", b"nul\0", b"nul_", b"root/below"];
    let members: Vec<Member> =
        (0..).zip(names).map(|(index, name)| Member::stored(name, &[0, index])).collect();
    let (scratch, _) = unpack("evil.zip", &archive(&members));
    assert_eq!(files(&scratch), "__/__/up nul_ nul_~1 root root~1/below same.x same~1.x same~1~1.x");
    assert_eq!(scratch.list(""), "copy source");
    assert_eq!(
        files(&unpack("disc", &cpm::raw(Size::K180, &[(0, "A/B", b"\0"), (0, "A/B", b"\0\0")])).0),
        "A_B A_B~1"
    );
}

#[test]
fn damage_costs_only_the_damaged_files() {
    let raw = cpm::raw(Size::K180, &[(0, "A", &noise(1000)), (0, "B", &noise(20_000)), (0, "C", b"\0")]);
    let (scratch, messages) = unpack("cut.dsk", &cpm::dsk(&raw, true)[..256 + 3 * 0x1300]);
    assert!(messages.contains("B is damaged") && messages.contains("C cannot be read"), "{messages}");
    assert!(files(&scratch) == "A B" && noise(20_000).starts_with(&scratch.bytes("copy/B")));

    let members = [
        Member::deflated("a", &noise(99)),
        Member { crc: 1, ..Member::stored("b", b"x") },
        Member::deflated("c", &noise(9000)),
    ];
    let (scratch, messages) = unpack("cut.zip", &archive(&members)[..400]);
    assert!(
        messages.contains("c is cut short") && messages.contains("b: offset 0: it is damaged"),
        "{messages}"
    );
    assert_eq!(files(&scratch), "a b.damaged");
}

#[test]
fn the_comments_of_a_zip_archive_are_a_text_file() {
    let mut commented = archive(&[Member::stored("zip-comment.txt", b"real")]);
    let comment = b"Letters from Z\x81rich\r\ncopied in 1991\x1A";
    commented.truncate(commented.len() - 2);
    commented.extend([&(comment.len() as u16).to_le_bytes()[..], comment].concat());
    let (scratch, _) = unpack("box.zip", &commented);
    assert_eq!(scratch.text("copy/zip-comment~1.txt"), "Letters from Zürich\ncopied in 1991\n");
    assert_eq!(scratch.text("copy/zip-comment.txt"), "real");
    if has_tool("zip") {
        scratch
            .run("echo x > A; echo 'the first draft' | zip -qc own.zip A; relicfs export own.zip own")
            .succeeds();
        assert_eq!(scratch.text("own/zip-comment.txt"), "A: the first draft\n");
    }
}

#[test]
fn cycles_end() {
    let (scratch, messages) =
        unpack("disk", &Volume::new().file("A", 6, 0, b"\0a").cycle("LOOP").in_block_order());
    assert!(files(&scratch) == "A" && messages.contains("cycle"), "{messages}");
    let mut floppy = Floppy::new().file("A", &noise(2000)).folder("SUB");
    floppy.link(4, 2);
    floppy.entry("LOOP", 0x10, 10, 0);
    let (scratch, messages) = unpack("disk", &floppy.bytes);
    assert!(messages.contains("A is damaged") && messages.contains("cycle"), "{messages}");
    assert_eq!(scratch.bytes("copy/A"), noise(1024));
}

#[test]
fn past_a_limit_the_container_is_given_as_it_is() {
    let huge = |name: u32| Member { size: 200 << 20, ..Member::deflated(name.to_string(), b"") };
    let many: Vec<Member> = (0..100_001).map(|name| Member::stored(name.to_string(), b"")).collect();
    for (members, limit) in [
        (vec![huge(1), huge(2)], "expands past the limit"),
        (many, "limit of 100000"),
        (vec![Member::stored("a/".repeat(70) + "b", b"")], "limit of 64"),
    ] {
        let (scratch, messages) = unpack("bomb.zip", &archive(&members));
        assert!(messages.contains(limit), "{messages}");
        assert!(
            files(&scratch) == "bomb.zip"
                && scratch.bytes("copy/bomb.zip") == scratch.bytes("source/bomb.zip")
        );
    }
    let nested = (0..5).fold(b"\0".to_vec(), |inner, _| archive(&[Member::stored("in.zip", &inner)]));
    let (scratch, _) = unpack("in.zip", &nested);
    assert_eq!(files(&scratch), "in.zip.d/in.zip.d/in.zip");
    assert!(scratch.run("relicfs scan source").succeeds().contains("nested past the limit of 3"));
}

#[test]
fn files_that_all_claim_missing_blocks_are_refused_quickly() {
    let mut image = (0..12)
        .fold(Volume::new(), |volume, number| volume.file(&format!("F{number}"), 6, 0, b"x"))
        .in_block_order();
    // Each becomes a tree of 16 MB whose indexes lead to a block that holds the highest block number.
    put(&mut image, 200 * 512, &[201; 256]);
    put(&mut image, 201 * 512, &[0xFF; 512]);
    for entry in (1..13).map(|number| 1024 + 4 + number * 0x27) {
        image[entry] = 0x32;
        put(&mut image, entry + 0x11, &[200, 0, 0, 0, 0xFF, 0xFF, 0xFF]);
    }
    assert!(unpack("disk", &image).1.contains("limit on expansion"));
}

#[test]
fn images_from_other_tools_give_the_bytes_that_were_put_in() {
    let makers = [
        ("mkfs.cpm", "mkfs.cpm -f pcw image && cpmcp -f pcw image files/* 0:"),
        ("mkfs.cpm", "mkfs.cpm -f cf2dd image && truncate -s 720K image && cpmcp -f cf2dd image files/* 0:"),
        ("dskform", "dskform -type dsk -format cpcsys image && cpmcp -f cpcsys -T dsk image files/* 0:"),
        ("dskform", "dskform -type edsk -format cpcdata image && cpmcp -f cpcdata -T edsk image files/* 0:"),
        ("mformat", "mformat -C -f 720 -i image :: && mcopy -i image files/* ::"),
        ("mformat", "mformat -C -T 40000 -h 2 -s 32 -i image :: && mcopy -i image files/* ::"),
        ("zip", "zip -qj9 image.zip files/* && mv image.zip image"),
        ("zip", "zip -qj -fz image.zip files/* && mv image.zip image"),
        ("zip", "zip -qj - files/* | cat > image"),
    ];
    for (_, maker) in makers.into_iter().filter(|(tool, _)| has_tool(tool)) {
        let scratch = Scratch::new();
        scratch
            .write("files/LARGE.BIN", noise(70_001))
            .write("files/EXACT", noise(16_384))
            .write("files/EMPTY", b"");
        scratch
            .run(&format!("{maker} && relicfs export image copy && diff -r files copy >&2"))
            .expect(0, "3 files written");
    }
}
