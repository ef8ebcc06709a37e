//! Damaged archives and packed files: the text that is left, a warning, and never a wrong byte.

use proptest::test_runner::TestRunner;

use super::{export, exported, log};
use crate::build::archives::apple::{self, File};
use crate::build::archives::shelf::{self, mixture};
use crate::build::archives::{cpm, dos, unix};
use crate::build::wordstar::saying;
use crate::build::{put, samples, zip};
use crate::support::damage::{CODES, draw, mutated, mutations};
use crate::support::seeded;

fn warns_of(messages: &str, name: &str, words: &str) -> bool {
    messages.lines().any(|line| line.contains(name) && line.contains(words))
}

#[test]
fn a_cut_packed_file_gives_the_text_before_the_cut() {
    let text = [log().as_bytes(), b"\x1A"].concat();
    // Neither `compress` nor the first MacBinary has a way to tell that it is cut.
    let files = shelf::packed_files("LOG.TXT", &text)
        .into_iter()
        .filter(|(name, _)| !["compress", "macbinary-1"].contains(name));
    let cut: Vec<_> = files.map(|(name, bytes)| (name, bytes[..bytes.len() * 2 / 3].to_vec())).collect();
    let (scratch, messages) = export(cut.clone());
    for (name, bytes) in cut {
        let view = scratch.text(format!("copy/{name}.txt"));
        assert!(view.contains("Day 99:") && log().replace('\r', "").starts_with(view.trim_end()), "{name}");
        assert!(
            warns_of(&messages, name, "cut short") && scratch.bytes(format!("copy/{name}")) == bytes,
            "{name}"
        );
    }
}

#[test]
fn a_cut_archive_gives_its_earlier_members_and_the_text_before_the_cut() {
    let archives = shelf::archives(&[("A.BIN", &mixture(300)), ("LOG.TXT", log().as_bytes())]);
    let cut: Vec<_> =
        archives.into_iter().map(|(name, bytes)| (name, bytes[..bytes.len() * 3 / 4].to_vec())).collect();
    let (scratch, messages) = export(cut.clone());
    for (name, _) in cut {
        assert_eq!(scratch.list(&format!("copy/{name}.d")), "A.BIN LOG.TXT.damaged LOG.TXT.txt", "{name}");
        let view = scratch.text(format!("copy/{name}.d/LOG.TXT.txt"));
        assert!(view.contains("Day 20:") && log().replace('\r', "").starts_with(view.trim_end()), "{name}");
        let bytes = scratch.bytes(format!("copy/{name}.d/LOG.TXT.damaged"));
        assert!(bytes.len() > 500 && log().as_bytes().starts_with(&bytes), "{name}");
        assert!(warns_of(&messages, &format!("{name}.d/LOG.TXT"), "cut short"), "{name}: {messages}");
    }
}

#[test]
fn a_changed_byte_is_never_given_as_right() {
    let large = mixture(9000);
    // Binary II has no checksum.
    let archives = shelf::archives(&[("A.BIN", &large), ("B.BIN", b"\0b")])
        .into_iter()
        .filter(|(name, _)| name != "binary2");
    let mut archives: Vec<_> = archives.collect();
    archives.iter_mut().for_each(|(_, bytes)| bytes[2000] ^= 0x10);
    let (scratch, messages) = export(archives.clone());
    for (name, _) in archives {
        assert_eq!(scratch.list(&format!("copy/{name}.d")), "A.BIN.damaged B.BIN", "{name}");
        assert!(warns_of(&messages, &format!("{name}.d/A.BIN"), "it is damaged"), "{name}");
    }
}

#[test]
fn a_wrong_sum_gives_views_with_a_warning() {
    let mut squeezed = cpm::squeezed("A.WS", &saying("first"));
    squeezed[2] ^= 1;
    let (scratch, messages) = export([("A.WQ", squeezed)]);
    assert!(
        scratch.text("copy/A.WQ.txt").contains("first") && warns_of(&messages, "A.WQ", "fails its checksum")
    );
}

#[test]
fn the_members_behind_a_lost_header_are_found() {
    let parts = |make: &dyn Fn(&str) -> Vec<u8>| {
        let mut members = ["A", "B", "C"].map(make);
        members[1][..20].fill(0xE5);
        members
    };
    let (scratch, messages) = export([
        ("arc", dos::arc(&parts(&|name| dos::arc_member(8, name, &mixture(400))))),
        ("lzh", dos::lzh(&parts(&|name| dos::lzh_member("-lh1-", name, &mixture(400), true)))),
        ("shk", apple::shrinkit(&parts(&|name| File::new(name, &mixture(400)).record(3)))),
    ]);
    for name in ["arc", "lzh", "shk"] {
        assert!(
            scratch.list(&format!("copy/{name}.d")) == "A C"
                && warns_of(&messages, name, "bytes are damaged"),
            "{name}"
        );
    }
}

#[test]
fn a_library_whose_directory_has_changed_says_so() {
    let mut library = cpm::library(&[("A.BIN", b"\0")]);
    put(&mut library, 33, b"B");
    assert!(export([("A.LBR", library)]).1.contains("directory fails its checksum"));
}

#[test]
fn what_lies_in_a_damaged_file_is_trusted_only_by_its_own_checksum() {
    let spoil = |inner: Vec<u8>| {
        let mut file = unix::gzip(&inner);
        let crc = file.len() - 8;
        file[crc] ^= 1;
        file
    };
    let (scratch, messages) = export([
        ("checked", spoil(cpm::library(&[("A.BIN", b"\0a")]))),
        (
            "unchecked",
            spoil(apple::binary2(&[File::new("A.BIN", b"\0a"), File::new("B.WS", &saying("second"))])),
        ),
    ]);
    let doubted = "unchecked.d/A.BIN.damaged unchecked.d/B.WS.damaged unchecked.d/B.WS.txt";
    assert_eq!(exported(&scratch), format!("checked checked.d/A.BIN unchecked {doubted}"));
    assert!(warns_of(&messages, "B.WS", "may be damaged") && warns_of(&messages, "checked", "it is damaged"));
}

#[test]
fn a_zip_archive_that_cannot_give_all_its_members_does_not_vanish() {
    let (sound, other) = (|| zip::Member::stored("a", b"\0a"), || zip::Member::stored("b", b"\0b"));
    let whole = zip::archive(&[sound(), other()]);
    let (scratch, _) = export([
        ("crc.zip", zip::archive(&[sound(), zip::Member { crc: 1, ..other() }])),
        ("cut.zip", whole[..65].to_vec()),
        ("locked.zip", zip::archive(&[sound(), zip::Member { flags: 1, ..other() }])),
        ("ppmd.zip", zip::archive(&[sound(), zip::Member { method: 98, ..other() }])),
        ("whole.zip", whole),
    ]);
    let kept = "crc.zip.d/a crc.zip.d/b.damaged crc.zip.d/crc.zip cut.zip cut.zip.d/a \
        locked.zip locked.zip.d/a locked.zip.d/b.encrypted ppmd.zip ppmd.zip.d/a ppmd.zip.d/b.damaged";
    assert_eq!(exported(&scratch), format!("{kept} whole.zip.d/a whole.zip.d/b"));
    assert!(scratch.bytes("copy/crc.zip.d/crc.zip") == scratch.bytes("source/crc.zip"));
}

#[test]
fn a_member_that_can_never_be_read_whole_is_named_so_and_is_only_a_warning() {
    let members = [
        zip::Member { crc: 1, ..zip::Member::deflated("large", &mixture(3 << 20)) },
        zip::Member { crc: 1, ..zip::Member::stored("A.WS", &saying("first")) },
        zip::Member::stored("A.WS.damaged", b"\0a real one"),
        zip::Member { flags: 1, ..zip::Member::stored("secret", b"\0cipher") },
        zip::Member { size: 257 << 20, ..zip::Member::stored("huge", &mixture(20_000)) },
    ];
    let (scratch, messages) = export([("box.zip", zip::archive(&members))]);
    let names = "A.WS.damaged A.WS.txt A.WS~1.damaged huge.damaged large.damaged secret.encrypted";
    assert_eq!(scratch.list("copy/box.zip.d"), names);
    assert!(scratch.bytes("copy/box.zip.d/large.damaged") == mixture(3 << 20));
    assert_eq!(scratch.bytes("copy/box.zip.d/A.WS~1.damaged"), saying("first"));
    assert_eq!(scratch.bytes("copy/box.zip.d/secret.encrypted"), b"\0cipher");
    assert!(warns_of(&messages, "huge", "limit of 256 MiB") && warns_of(&messages, "large", "checksum"));
    for command in ["export source copy", "scan source"] {
        scratch.run(&format!("relicfs {command}")).succeeds();
        scratch.run(&format!("relicfs {command} --strict")).expect(1, "");
    }
    assert!(
        scratch.run("relicfs convert source/box.zip.d/A.WS").expect(0, "checksum").stdout.contains("first")
    );
    scratch.run("relicfs convert source/box.zip.d/secret --from text").expect(1, "it is encrypted");
}

#[test]
fn mutated_archives_and_packed_files_never_make_the_program_fail_on_a_file() {
    let mut runner = TestRunner::new(seeded(1));
    let files =
        samples::small_archives().into_iter().cycle().take(1200).enumerate().map(|(index, (_, bytes))| {
            let changes = draw(mutations(CODES, 24), &mut runner);
            // Many changes would leave few headers whole.
            (index.to_string(), mutated(bytes, &changes[..changes.len().min(1 + index % 5)]))
        });
    let (_, messages) = export(files);
    assert!(
        messages.contains("is corrupt") && !messages.contains("bug") && !messages.contains("panicked"),
        "{messages}"
    );
}
