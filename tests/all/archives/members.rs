//! What comes out of sound archives.

use super::{export, exported};
use crate::build::archives::apple::{self, File};
use crate::build::archives::shelf::{self, mixture};
use crate::build::archives::{MODIFIED, cpm, dos};
use crate::build::prodos::Volume;
use crate::build::wordstar::saying;
use crate::build::{put, zip};
use crate::support::{Scratch, has_tool};

/// Long enough to fill every table and to halve LZHUF's weights, with a stretch that nothing shortens.
fn large() -> Vec<u8> {
    let noise = (0..9000_u32).map(|index| (index.pow(2).wrapping_mul(0x9E37_79B1) >> 24) as u8);
    [mixture(150_000), noise.collect(), vec![7; 5000], mixture(3001)].concat()
}

#[test]
fn every_method_gives_the_bytes_and_the_date_that_were_put_in() {
    let large = large();
    let archives = shelf::archives(&[("LARGE.BIN", &large), ("EMPTY", b""), ("A.WS", &saying("first"))]);
    let (scratch, messages) = export(archives.clone());
    assert!(!messages.contains("warning"), "{messages}");
    for (name, archive) in archives {
        assert_eq!(scratch.list(&format!("copy/{name}.d")), "A.WS.txt EMPTY LARGE.BIN", "{name}");
        assert!(scratch.bytes(format!("copy/{name}.d/LARGE.BIN")) == large, "{name}");
        assert_eq!(scratch.modified(&format!("copy/{name}.d/A.WS.txt")), MODIFIED, "{name}");
        assert!(scratch.bytes(format!("copy/{name}")) == archive, "{name} stays listed");
    }
}

/// So the test above does not merely show that our decoders agree with our encoders.
#[test]
fn other_programs_read_the_archives_that_the_tests_build() {
    let (scratch, large) = (Scratch::new(), large());
    let readers = [
        ("arc", "nomarch", "-p"),
        ("lzh", "lhasa", "pq"),
        ("shrinkit", "nulib2", "-p"),
        ("binary2", "nulib2", "-pb"),
    ];
    for (name, archive) in shelf::archives(&[("LARGE.BIN", &large)]) {
        let reader = readers.iter().find(|(kind, tool, _)| name.starts_with(kind) && has_tool(tool));
        // nomarch lacks method 7, which few versions of ARC wrote.
        if let Some((_, tool, flags)) = reader.filter(|_| name != "arc-7") {
            scratch.write("a.x", archive).run(&format!("{tool} {flags} a.x > out")).succeeds();
            assert!(scratch.bytes("out") == large, "{name}");
        }
    }
}

#[test]
fn archives_from_other_programs_give_the_bytes_that_were_put_in() {
    let zipped = |method| {
        format!("python3 -c 'import zipfile as z; z.ZipFile(\"a\", \"w\", z.ZIP_{method}).write(\"BIG\")'")
    };
    let makers =
        [("nulib2", "nulib2 -a a BIG".into()), ("python3", zipped("BZIP2")), ("python3", zipped("LZMA"))];
    for (_, maker) in makers.iter().filter(|(tool, _)| has_tool(tool)) {
        let scratch = Scratch::new();
        scratch
            .write("BIG", large())
            .run(&format!("{maker} && relicfs export a copy && cmp BIG copy/BIG"))
            .succeeds();
    }
}

#[test]
fn paths_become_folders_and_cannot_escape() {
    let (scratch, _) = export([
        ("a.lzh", dos::lzh(&[dos::lzh_member("-lh0-", "DOCS\\..\\ONE", b"\0", true)])),
        ("b.shk", apple::shrinkit(&[File::new("DOCS:IN/OUT", b"\0").record(0)])),
        (
            "c.bny",
            apple::binary2(&[File { file_type: 0x0F, ..File::new("D", b"") }, File::new("D:TWO", b"\0")]),
        ),
    ]);
    assert_eq!(exported(&scratch), "a.lzh a.lzh.d/DOCS/__/ONE b.shk b.shk.d/DOCS/IN_OUT c.bny c.bny.d/D/TWO");
}

#[test]
fn an_archive_is_found_behind_a_wrapping_or_a_program() {
    let letter = saying("hidden");
    let shrunk = apple::shrinkit(&[File::new("A.WS", &letter).record(3)]);
    let program = [b"MZ".as_slice(), &[0; 34], b"LHA's SFX -lh5-", &[0; 1500]].concat();
    let zipped = zip::archive(&[zip::Member::shrunk("A.WS", &letter)]);
    let files = [
        ("A.BXY", apple::binary2(&[File::new("A.SHK", &shrunk)])),
        ("A.SEA", apple::self_extracting(&shrunk)),
        ("A.BSE", apple::binary2(&[File::new("A.SEA", &apple::self_extracting(&shrunk))])),
        ("LHA.EXE", [program.clone(), dos::lzh(&[dos::lzh_member("-lh5-", "A.WS", &letter, true)])].concat()),
        ("ZIP.EXE", [&program[..36], &zipped].concat()),
        ("ZIP.ARC", zipped),
        ("A.COM", [vec![0xC3], dos::arc(&[dos::arc_member(1, "A.WS", &letter)])].concat()),
        ("CPM.LZH", dos::lzh(&[dos::lzh_member("-lh1-", "A.WS", &letter, false)])),
    ];
    let (scratch, messages) = export(files.clone());
    assert!(!messages.contains("warning"), "{messages}");
    for (name, bytes) in files {
        assert!(scratch.text(format!("copy/{name}.d/A.WS.txt")).contains("hidden report"), "{name}");
        assert!(scratch.bytes(format!("copy/{name}")) == bytes, "{name} stays listed");
    }
}

#[test]
fn a_shrunk_disk_is_opened() {
    let disk = Volume::new().file("A.WS", 6, 0, &saying("first")).in_block_order();
    let (scratch, _) = export([("A.SDK", apple::shrinkit(&[File::new("WORK", &disk).disk_record(2)]))]);
    assert!(scratch.text("copy/A.SDK.d/WORK.po.d/A.WS.txt").contains("first"));
}

#[test]
fn a_stale_count_of_padding_cuts_nothing_off() {
    let mut library = cpm::library(&[("A.BIN", &mixture(128))]);
    put(&mut library, 32 + 26, &[60]);
    assert!(export([("A.LBR", library)]).0.bytes("copy/A.LBR.d/A.BIN") == mixture(128));
}

#[test]
fn zip_names_are_unicode_with_or_without_a_flag() {
    let field = |old: &[u8], new: &str| {
        let data = [&[1], &crc32fast::hash(old).to_le_bytes()[..], new.as_bytes()].concat();
        [crate::build::words(&[0x7075, data.len() as u16]), data].concat()
    };
    let members = [
        zip::Member { extra: field(b"\x8F", "П"), ..zip::Member::stored(b"\x8F", b"\0") },
        zip::Member { extra: field(b"before", "stale"), ..zip::Member::stored("renamed", b"\0") },
        zip::Member::stored("é", b"\0"),
    ];
    assert_eq!(export([("a.zip", zip::archive(&members))]).0.list("copy/a.zip.d"), "renamed é П");
}

#[test]
fn containers_of_different_kinds_may_lie_deep_in_one_another() {
    let wrap = |inner: Vec<u8>, level: usize| match level % 3 {
        0 => cpm::library(&[("IN", &inner)]),
        1 => dos::arc(&[dos::arc_member(8, "IN", &inner)]),
        _ => apple::shrinkit(&[File::new("IN", &inner).record(3)]),
    };
    let (scratch, _) = export([8, 9].map(|depth| (depth.to_string(), (0..depth).fold(saying("deep"), wrap))));
    assert!(scratch.text(format!("copy/8.d/{}IN.txt", "IN.d/".repeat(7))).contains("deep"));
    assert_eq!(scratch.list(&format!("copy/9.d/{}", "IN.d/".repeat(7))), "IN");
}

#[test]
fn archives_that_are_not_opened_are_named() {
    let header = b"\x1E\x04\x01\0\0\0\x02\0";
    let arj = [b"\x60\xEA\x08\0".as_slice(), header, &crc32fast::hash(header).to_le_bytes()].concat();
    let zoo = b"ZOO 2.10 Archive.\x1A\0\0\xDC\xA7\xC4\xFD".to_vec();
    let files = [
        ("ARJ", arj),
        ("ZOO", zoo),
        ("RAR", b"Rar!\x1A\x07\0".into()),
        ("ACU", b"\x01\0\x01\0fZink\x01".into()),
    ];
    let found = export(files.clone()).0.scan();
    for (name, _) in files {
        assert!(
            found[name]["status"] == "unsupported" && found[name]["reason"].to_string().contains(name),
            "{name}"
        );
    }
}

#[test]
fn text_with_a_few_unknown_bytes_is_searched_in_an_old_archive_and_passes_through_loose() {
    let text = b"The tide came in at dusk \xF9 and the boats with it.\r\n".repeat(3);
    let (scratch, messages) = export([
        ("LOOSE", text.clone()),
        ("A.ARC", dos::arc(&[dos::arc_member(2, "TIDE", &text)])),
        ("A.LZH", dos::lzh(&[dos::lzh_member("-lh0-", "TIDE", &text, true)])),
    ]);
    assert_eq!(scratch.list("copy"), "A.ARC A.ARC.d A.LZH A.LZH.d LOOSE");
    for archive in ["A.ARC", "A.LZH"] {
        assert_eq!(scratch.list(&format!("copy/{archive}.d")), "TIDE TIDE.txt");
        assert!(scratch.text(format!("copy/{archive}.d/TIDE.txt")).contains("and the boats with it."));
    }
    assert!(messages.contains("name the code page"), "{messages}");
}

#[test]
fn a_file_that_only_opens_like_an_arc_header_is_no_archive() {
    let terminfo =
        b"\x1A\x01\x2E\0\x26\0\x0F\0\x9D\x01\xB8\x05keeper|the keeper's terminal, with 80 columns\0\0\x01";
    let cut = dos::arc(&[dos::arc_member(2, "TIDES.BIN", &mixture(900))])[..500].to_vec();
    let (scratch, _) = export([("cut", cut), ("keeper", terminfo.to_vec())]);
    assert_eq!(scratch.list("copy"), "cut cut.d keeper");
}
