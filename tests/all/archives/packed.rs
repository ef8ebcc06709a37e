//! Files that are shown as what is packed in them.

use super::{export, exported, log};
use crate::build::archives::apple::File;
use crate::build::archives::shelf::{self, mixture};
use crate::build::archives::{cpm, unix};
use crate::build::wordstar::saying;
use crate::build::{samples, zip};
use crate::support::{Scratch, has_tool};

#[test]
fn every_packing_gives_views_and_stays_listed() {
    let files = shelf::packed_files("MOTHER.WS", &samples::letter());
    let (scratch, messages) = export(files.iter().cloned().chain([("loose", samples::letter())]));
    assert!(!messages.contains("warning"), "{messages}");
    for (name, bytes) in files {
        assert_eq!(scratch.text(format!("copy/{name}.txt")), scratch.text("copy/loose.txt"), "{name}");
        assert!(scratch.bytes(format!("copy/{name}")) == bytes, "{name}");
    }
}

#[test]
fn every_packing_gives_all_of_a_large_container() {
    let large = mixture(300_000);
    let files = shelf::packed_files("A.ZIP", &zip::archive(&[zip::Member::stored("BIG", &large)]));
    let (scratch, _) = export(files.clone());
    for (name, _) in files {
        assert!(scratch.bytes(format!("copy/{name}.d/BIG")) == large, "{name}");
    }
}

/// So the tests above do not merely show that our decoders agree with our encoders.
#[test]
fn other_programs_read_the_packed_files_that_the_tests_build() {
    let (scratch, large) = (Scratch::new(), mixture(200_000));
    for (name, packed) in shelf::packed_files("BIG.BIN", &large) {
        let (tool, command) = match name {
            "compress" => ("gzip", "gzip -d < packed > BIG.BIN"),
            _ if name.starts_with("cr") || name == "squeeze" => ("80un", "80un -o . packed"),
            _ => continue,
        };
        // 80un is in no Debian package, so it is never required.
        if has_tool("gzip") && scratch.run(&format!("command -v {tool}")).code == Some(0) {
            scratch.write("packed", packed).run(&format!("rm -f BIG.BIN; {command}")).succeeds();
            assert!(scratch.bytes("BIG.BIN") == large, "{name}");
        }
    }
}

#[test]
fn the_stored_name_is_the_title_without_its_note_or_stamps() {
    let scratch = Scratch::new();
    for (stored, title) in
        [("MAY.DOC[the May issue]", "MAY.DOC"), ("MAY.DOCD\x01\x13", "MAY.DOC"), ("READ.   ", "READ")]
    {
        scratch.write("packed", cpm::crunched(2, stored, &saying("first")));
        let html = scratch.run("relicfs convert packed --to html").succeeds();
        assert!(html.contains(&format!("<title>{title}</title>")), "{html}");
    }
}

#[test]
fn plain_text_gets_views_only_where_no_tool_of_today_reads_it() {
    let text = b"Plain words,\nwith the line ends of Unix.\n";
    let (scratch, messages) = export([
        ("A.TQT", cpm::squeezed("A.TXT", text)),
        ("B.CZM", cpm::crunched(2, "B.COM", &mixture(900))),
        ("c.gz", unix::gzip(text)),
        ("d.gz", unix::gzip(&[log().as_bytes(), b"\x1A\x1A"].concat())),
    ]);
    assert_eq!(exported(&scratch), "A.TQT A.TQT.txt B.CZM c.gz d.gz d.gz.txt");
    assert!(scratch.text("copy/A.TQT.txt").contains("Plain words") && !messages.contains("warning"));
}

#[test]
fn a_large_modern_file_is_dismissed_by_its_start() {
    let mut tar = mixture(200_000);
    tar[257..262].copy_from_slice(b"ustar");
    // Were they unpacked to the end, the cut would be reported.
    let cut = |bytes: &[u8]| unix::gzip(bytes).split_last_chunk::<20>().unwrap().0.to_vec();
    let found = export([
        ("a.tar.gz", cut(&tar)),
        ("b.gz", cut("a line\n".repeat(90_000).as_bytes())),
        ("c.gz", cut(&mixture(9000))),
    ])
    .0
    .scan();
    assert_eq!(
        ["a.tar.gz", "b.gz", "c.gz"].map(|name| found[name]["status"].as_str().unwrap()),
        ["other", "other", "unsupported"]
    );
}

#[test]
fn gzip_may_have_several_streams_and_padding() {
    let disc = samples::diary_disc();
    let file = [unix::gzip(&disc[..9000]), unix::gzip(&disc[9000..]), vec![0x1A; 77]].concat();
    let (scratch, messages) = export([("DIARY.dsk.gz", file)]);
    assert!(
        scratch.text("copy/DIARY.dsk.gz.d/WINTER/JAN.01.txt").contains("force nine")
            && !messages.contains("warning")
    );
}

#[test]
fn packings_nest_up_to_a_limit_and_are_no_level_of_containers() {
    let packed = |times| (0..times).fold(saying("deep"), |inner, _| unix::gzip(&inner));
    let zipped =
        (0..3).fold(packed(4), |inner, _| unix::gzip(&zip::archive(&[zip::Member::stored("in", &inner)])));
    let (scratch, _) = export([("five", packed(5)), ("zipped", zipped)]);
    assert!(scratch.text("copy/zipped.d/in.d/in.d/in.txt").contains("deep"));
    assert!(scratch.scan()["five"]["reason"].to_string().contains("past the limit"));
}

#[test]
fn a_packed_bomb_passes_through() {
    let bomb = unix::gzip(&vec![0; 1 << 20]).repeat(300);
    let (scratch, _) = export([("bomb.gz", bomb)]);
    assert!(
        exported(&scratch) == "bomb.gz"
            && scratch.scan()["bomb.gz"]["reason"].to_string().contains("past the limit")
    );
}

#[test]
fn an_apple_type_is_handed_on_by_every_wrapping() {
    use crate::build::archives::apple;
    let teach = File {
        file_type: 0x50,
        aux_type: 0x5445,
        ..File::new("MENU", b"The caf\x8E opens at nine.\rBring a cup.\r")
    };
    let (scratch, _) = export([
        ("one", teach.apple_single(1)),
        ("two", teach.apple_single(2)),
        ("bin", teach.mac_binary(2)),
        ("shk", apple::shrinkit(&[teach.record(3)])),
        ("bny", apple::binary2(&[File { data: &cpm::squeezed("MENU", teach.data), ..teach }])),
    ]);
    for view in ["one.txt", "two.txt", "bin.txt", "shk.d/MENU.txt", "bny.d/MENU.txt"] {
        assert!(scratch.text(format!("copy/{view}")).contains("café opens"), "{view}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn without_containers_packed_files_pass_through() {
    let scratch = Scratch::new();
    let files = shelf::packed_files("A.WS", &saying("first"));
    files.iter().for_each(|(name, bytes)| _ = scratch.write(format!("source/{name}"), bytes));
    scratch.run("relicfs export source copy --no-containers && diff -r source copy >&2").succeeds();
}
