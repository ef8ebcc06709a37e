//! `convert` on packed files, and on paths into containers.

use crate::build::archives::{cpm, dos, unix};
use crate::build::samples;
use crate::build::wordstar::saying;
use crate::support::Scratch;

#[test]
#[cfg(target_os = "linux")]
fn a_packed_file_is_converted_by_name_or_from_standard_input() {
    let scratch = Scratch::new();
    scratch.write("A.WZ", cpm::crunched(2, "A.WS", &saying("first"))).write("b.gz", unix::gzip(b"modern\n"));
    for command in ["A.WZ", "- < A.WZ", "A.WZ --from wordstar"] {
        assert_eq!(
            scratch.run(&format!("relicfs convert {command}")).succeeds(),
            "The first report is here.\n"
        );
    }
    scratch.run("relicfs convert b.gz").expect(1, "--from FORMAT");
    assert_eq!(scratch.run("relicfs convert b.gz --from text").succeeds(), "modern\n");
}

#[test]
fn every_path_that_scan_prints_for_a_document_is_converted() {
    let scratch = Scratch::new();
    let members = [
        dos::arc_member(8, "NEWS.LBR", &samples::newsletters()),
        dos::arc_member(8, "DIARY.DSK", &samples::diary_disc()),
    ];
    scratch
        .write("source/in/ALL.ARC", dos::arc(&members))
        .write("source/in/ALL.ARC.d/real", "a folder of this name\n");
    let found = scratch.scan();
    let documents: Vec<&String> =
        found.iter().filter(|(_, line)| line["format"].is_string()).map(|(path, _)| path).collect();
    assert!(
        documents.len() == 6 && documents.contains(&&"in/ALL.ARC~1.d/NEWS.LBR.d/MAY.DZC".into()),
        "{documents:?}"
    );
    scratch.run("relicfs export source copy --views txt").succeeds();
    for path in documents {
        assert_eq!(
            scratch.run(&format!("relicfs convert source/{path}")).succeeds(),
            scratch.text(format!("copy/{path}.txt"))
        );
    }
}

#[test]
fn a_path_into_a_container_fails_with_its_cause() {
    let scratch = Scratch::new();
    scratch.write("NEWS.LBR", samples::newsletters());
    assert!(scratch.run("relicfs convert NEWS.LBR/MAY.DZC").succeeds().contains("puffins"));
    scratch.run("relicfs convert NEWS.LBR.d/JULY.DZC").expect(1, "no such file in it");
    scratch.run("relicfs convert NEWS.LBR").expect(1, "CP/M library");
    scratch.run("relicfs convert NEWS.LBR.d/MAY.DZC -o NEWS.LBR").expect(1, "never written to");
    assert!(scratch.bytes("NEWS.LBR") == samples::newsletters());
}

#[test]
#[cfg(target_os = "linux")]
fn an_output_that_is_named_for_another_view_gets_a_warning() {
    let scratch = Scratch::new();
    scratch.write("A.WS", saying("first"));
    scratch.run("relicfs convert A.WS -o page.html").expect(0, "--to html");
    assert_eq!(
        scratch.run("relicfs convert A.WS --to html -o page.html; relicfs convert A.WS -o page.out").stderr,
        ""
    );
}
