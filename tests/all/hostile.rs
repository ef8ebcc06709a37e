//! Arbitrary, damaged and enormous input.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use relicfs::Format;

use crate::build::{FORMATS, appleworks, appleworks_tables, iigs, locoscript, pascal, samples, wordstar};
use crate::support::damage::{CODES, draw, mutated, mutations};
use crate::support::invariants::{check, text_with};
use crate::support::{Read, Scratch, seeded};

fn documents() -> Vec<(Format, Vec<u8>)> {
    let format =
        |bytes: &[u8]| relicfs::read(bytes, "", &Default::default()).ok().map(|document| document.format());
    let apple = samples::apple_documents().into_iter().map(|(format, _, bytes)| (format, bytes));
    samples::all().into_iter().filter_map(|(_, bytes)| Some((format(&bytes)?, bytes))).chain(apple).collect()
}

fn formats() -> Vec<Format> {
    [FORMATS.into(), apple_formats()].concat()
}

/// A document in one of the Apple II's other formats that has `lines` in it.
fn apple_document(format: Format, lines: &[String]) -> Vec<u8> {
    use appleworks_tables::{Database, STANDARD, label, number, spreadsheet};
    match format {
        Format::AppleWorksDatabase => {
            let entries: Vec<&[u8]> = lines.iter().map(String::as_bytes).collect();
            let records: Vec<_> = entries.chunks(3).collect();
            Database { categories: &["A", "B", "C"], records: &records, ..Database::default() }.bytes()
        }
        Format::AppleWorksSpreadsheet => {
            let cells = |line: &String| [label(STANDARD, line), number(STANDARD, 0, 1.5), vec![]];
            let rows = lines.chunks(3).map(|lines| lines.iter().flat_map(cells).collect());
            spreadsheet(0, &(1..).zip(rows).collect::<Vec<_>>())
        }
        Format::AppleWorksGs => {
            let body: Vec<_> = lines[1..].iter().map(|line| iigs::paragraph(iigs::PLAIN, line)).collect();
            iigs::appleworks(&body, "", &lines[0])
        }
        Format::PascalText => pascal::text(&lines.join("\n")),
        _ => lines.join("\r").into_bytes(),
    }
}

fn apple_formats() -> Vec<Format> {
    samples::apple_documents().into_iter().map(|(format, ..)| format).collect()
}

fn lines_of_words() -> impl Strategy<Value = Vec<String>> {
    prop::collection::vec("[a-z]{4,9}( [a-z]{4,9}){0,5}", 2..12)
}

/// The first word of `lines` that is not in the text view.
fn lost_word<'a>(bytes: &[u8], format: Format, lines: &'a [String]) -> Option<&'a str> {
    let mut options = relicfs::ReadOptions::default();
    options.format = Some(format);
    let text = text_with(&relicfs::read(bytes, "", &options).unwrap(), relicfs::Lines::Paragraphs);
    lines.iter().flat_map(|line| line.split(' ')).find(|word| !text.contains(word))
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Every length, count and offset is among the bytes that are not words.
    #[test]
    fn no_wrong_length_costs_an_apple_document_a_word(
        format in select(apple_formats()),
        lines in lines_of_words(),
        error in prop_oneof![Just(1), Just(255), 1..=255u8],
    ) {
        let bytes = apple_document(format, &lines);
        prop_assert_eq!(lost_word(&bytes, format, &lines), None);
        let is_number = |&at: &usize| !matches!(bytes[at], 0 | b'a'..=b'z') || at > 0 && bytes[at] == 0 && bytes[at - 1] != 0;
        for at in (0..bytes.len()).filter(is_number) {
            let mut bytes = bytes.clone();
            bytes[at] = bytes[at].wrapping_add(error);
            // A space that has become a code takes the next letter for its argument.
            let is_in_text = at > 0 && bytes[at - 1].is_ascii_lowercase() && format == Format::AppleWorksGs;
            if !is_in_text {
                prop_assert_eq!(lost_word(&bytes, format, &lines), None, "at {}", at);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn arbitrary_bytes_give_sound_views(bytes in prop::collection::vec(any::<u8>(), 0..900), format in select(formats())) {
        check(&bytes, Some(format));
        check(&bytes, None);
    }

    #[test]
    fn mutated_documents_give_sound_views((format, bytes) in select(documents()), mutations in mutations(CODES, 24)) {
        let bytes = mutated(bytes, &mutations);
        check(&bytes, Some(format));
        check(&bytes, None);
    }
}

#[test]
fn a_cut_keeps_the_text_before_it() {
    for (format, bytes) in documents() {
        let words = |bytes: &[u8]| {
            let mut options = relicfs::ReadOptions::default();
            options.format = Some(format);
            let text = crate::support::invariants::render(
                &relicfs::read(bytes, "", &options).unwrap(),
                relicfs::View::Text,
                &Default::default(),
            );
            text.split(|c: char| !c.is_ascii_alphabetic())
                .filter(|word| word.len() > 3)
                .map(String::from)
                .collect::<Vec<_>>()
        };
        // Each word that stands in the file as it is, and where it first ends.
        let masked: Vec<u8> = bytes.iter().map(|byte| byte & 0x7F).collect();
        let is_whole = |at: usize, len: usize| {
            !masked[at - 1].is_ascii_alphabetic() && !masked[at + len].is_ascii_alphabetic()
        };
        let place = |word: &str| {
            (1..masked.len().saturating_sub(word.len()))
                .rfind(|&at| masked[at..].starts_with(word.as_bytes()) && is_whole(at, word.len()))
        };
        let ends: Vec<(String, usize)> = words(&bytes)
            .into_iter()
            .filter_map(|word| Some((word.clone(), place(&word)? + word.len())))
            .collect();
        assert!(ends.len() >= 2);
        for cut in 0..bytes.len() {
            let kept = words(&bytes[..cut]);
            let lost = ends.iter().find(|(word, end)| *end < cut && !kept.contains(word));
            assert_eq!(lost, None, "{format}, cut at {cut}");
            if cut % 7 == 0 {
                check(&bytes[..cut], Some(format));
            }
        }
    }
}

#[test]
fn a_lost_sector_costs_its_own_words_and_is_reported() {
    let lines: Vec<String> = (0..120).map(|number| format!("line{number} of the log")).collect();
    let records =
        |record: fn(&str) -> Vec<u8>| lines.iter().flat_map(|line| record(line)).collect::<Vec<u8>>();
    let old = appleworks::file(
        0,
        &[&records(|line| [appleworks::paragraph(line), appleworks::BLANK.into()].concat())],
    );
    let chunk = records(|line| [&locoscript::text(line), locoscript::RETURN].concat());
    let documents =
        [wordstar::file(&[&records(wordstar::justified)]), locoscript::Document::of(&[&chunk]).bytes(), old];
    for (whole, filler) in
        documents.iter().flat_map(|whole| [0, 0x1A, 0xE5, 0xFF].map(|filler| (whole, filler)))
    {
        let mut bytes = whole.clone();
        bytes[1024..1152].fill(filler);
        let read = Read::detected(&bytes);
        let text = read.text();
        let lost = lines.iter().filter(|line| !text.contains(*line)).count();
        assert!(
            lost <= 8 && !read.warnings().is_empty(),
            "{} with {filler:02X} lost {lost} lines",
            read.document.format()
        );
    }
}

#[test]
fn mutated_containers_never_make_the_program_fail_on_a_file() {
    let (scratch, mut runner) = (Scratch::new(), TestRunner::new(seeded(1)));
    for (index, (kind, bytes)) in samples::small_containers().into_iter().cycle().take(400).enumerate() {
        // The directories are where damage matters.
        let (start, end) = if kind == "cpm" { (4608, 5800) } else { (0, bytes.len().min(2400)) };
        let changed = mutated(bytes[start..end].to_vec(), &draw(mutations(CODES, 24), &mut runner));
        scratch.write(format!("source/{index}.zip"), [&bytes[..start], &changed, &bytes[end..]].concat());
    }
    let run = scratch.run("relicfs scan source");
    assert!(matches!(run.code, Some(0 | 1)) && run.stdout.contains("FAT disk image"));
    assert!(!run.stdout.contains("bug") && run.stderr.is_empty(), "{}", run.stderr);
}

/// Found by fuzzing: two tabs at the limit of a length were taken for one column.
#[test]
fn tabs_beyond_any_page_stay_in_order() {
    assert_eq!(Read::as_format(b"a{pos 999}b{pos 999}c", Format::InterScript).text(), "a\tb\tc\n");
    check(b"a{pos 999}b{pos 999}c", Some(Format::InterScript));
}

/// Found by fuzzing: the spaces after an unclosed brace came before it in the count of offsets.
#[test]
fn warnings_after_an_unclosed_brace_and_spaces_have_offsets() {
    let read = Read::as_format(b"{hdr+ 15}a{ ", Format::InterScript);
    assert_eq!(read.document.warnings().iter().map(|warning| warning.offset).collect::<Vec<_>>(), [11, 11]);
}

/// Converts to every view, with 30 seconds of processor time and a cap on memory in MiB. Anything
/// that is not linear would need hours.
#[track_caller]
fn assert_stays_small(format: &str, bytes: &[u8], cap: usize) -> String {
    let scratch = Scratch::new();
    scratch.write("file", bytes);
    let limits = format!("ulimit -t 30; ulimit -d {}; export RAYON_NUM_THREADS=2", cap * 1024);
    let script = format!(
        "{limits}; for view in txt is html json; do relicfs convert file --from {format} --to $view > /dev/null || exit; done"
    );
    scratch.run(&script).expect(0, "").stderr
}

#[test]
fn one_line_of_sixty_megabytes_stays_small() {
    assert_stays_small("wordstar", &b"wor\xE4 ".repeat(12_000_000), 480);
}

#[test]
fn a_million_of_anything_stays_small() {
    let million = |piece: &[u8]| piece.repeat(1_000_000);
    for piece in [
        &b"a\x02"[..],
        b"\r\n",
        b"\x0C",
        b"a\x08",
        b"\x08",
        b"\x1D",
        b" \xA0",
        b"a \x8D\n",
        b"\xA0",
        b"a\xA0\xA0\xA0\xA0b\x8D\n",
        b"&",
        b"a{b",
    ] {
        assert_stays_small("wordstar", &[b".av x\r\n", &million(piece)[..]].concat(), 128);
    }
    assert_stays_small("wordstar", &million(&wordstar::note(3, 0, b"n")), 256);
    assert_stays_small("wordstar", &million(&wordstar::tab(0, 9, b'#')), 160);
    assert_stays_small("appleworks", &appleworks::file(0, &[&million(b"\xFF\xEE\0\xEC")]), 128);
    assert_stays_small("appleworks", &appleworks::file(0, &[&million(b"\x70\0\x01")]), 128);
    assert_stays_small(
        "locoscript",
        &[locoscript::Document::default().bytes(), million(b"\x01\x80\x88\x04")].concat(),
        128,
    );
    for piece in [&b"{"[..], b"{x ", b"{fontnm \"", b"{totab 99}", b"{a\n", b"x{eline}"] {
        assert_stays_small("interscript", &million(piece), 600);
    }
    assert_stays_small(
        "wordstar",
        &[million(b"\x1A\x03\x1D\xFF\xFF\x03\x01\0"), b"some text ".repeat(30)].concat(),
        128,
    );
    assert_stays_small("appleworks", &appleworks::file(0, &[&million(b"\xFF\xFF\x0A\0\0\x88eight it")]), 128);
    assert_stays_small("text", &million(b"\x1Aa b c d e f g"), 128);
}

#[test]
fn a_megabyte_of_records_or_indexes_stays_small() {
    let (database, sheet, notice) = (samples::visitors(), samples::accounts(), samples::notice());
    for (format, header, piece) in [
        ("appleworks-database", &database[..1045], &b"\x04\0\xBA\x01a\xFF"[..]),
        ("appleworks-database", &database[..1045], b"\xFF\xFF\x01\0\xFF"),
        ("appleworks-spreadsheet", &sheet[..302], b"\x06\0\xFF\xFF\x02\x21-\xFF"),
        ("appleworks-spreadsheet", &sheet[..302], b"\x01\x01\xFF"),
        ("pascal-text", &[0; 1024], b"\x10\xFF"),
        ("appleworks-gs", &notice[..iigs::BODY], b"\xFF\xFF\x0C\0\0\0\x0C\0\x0C\0\x03\0\0\x0C\0\0\0\r"),
    ] {
        assert_stays_small(format, &[header, &piece.repeat(1_000_000 / piece.len())].concat(), 256);
    }
}

#[test]
fn huge_counts_and_deep_nesting_stay_small() {
    assert_stays_small("wordstar", b".ls 99999999999\r\n.lm 1e99\r\n.pl 9999999\"\r\n.f# 4294967295\r\n.tb 99999\r\n.rm 1/0\r\n.co 999\r\ntext", 32);
    let nested = (0..4000).fold(b"deep".to_vec(), |inner, _| wordstar::sequence(0x0E, &inner));
    assert!(assert_stays_small("wordstar", &nested, 32).contains("limit of 8"));
    assert!(Read::as_format(&nested, Format::WordStar).text().contains("deep"));
}

#[test]
fn a_translation_bomb_is_stopped_and_the_text_kept() {
    let bomb = format!("{{charmap a \"{}\"}}{} end", "b".repeat(8000), "a".repeat(100_000));
    assert!(assert_stays_small("interscript", bomb.as_bytes(), 64).contains("limit of 16 times"));
    assert!(Read::as_format(bomb.as_bytes(), Format::InterScript).text().ends_with("aaa end\n"));
}

#[test]
fn a_file_past_the_limit_is_refused_at_once_and_passes_through() {
    let scratch = Scratch::new();
    scratch.write("source/huge", samples::letter()).run("truncate -s 10G source/huge").succeeds();
    scratch.run("ulimit -d 32768; relicfs convert source/huge").expect(1, "limit of 64 MiB");
    scratch.run("relicfs convert - < /dev/zero").expect(1, "limit of 64 MiB");
    assert_eq!(scratch.scan()["huge"]["status"], "unsupported");
}

#[test]
fn a_tree_a_thousand_folders_deep_is_exported_with_few_descriptors() {
    let scratch = Scratch::new();
    scratch.write("A.WS", wordstar::saying("deep")).bury("A.WS");
    let found = scratch.run("ulimit -n 64; relicfs export source copy --views txt && find copy -name '*.txt' -printf '%d %s'; rm -r source copy");
    assert_eq!(found.succeeds(), "1001 25");
}
