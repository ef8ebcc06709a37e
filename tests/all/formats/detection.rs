//! What is taken for a document, and what is not.

use relicfs::{Format, ReadError};

use crate::build::{samples, wordstar};

fn verdict(bytes: &[u8], name: &str) -> Result<Format, ReadError> {
    relicfs::read(bytes, name, &Default::default()).map(|document| document.format())
}

#[test]
fn content_decides_whatever_the_name() {
    let formats = [
        Format::WordStar,
        Format::FontWriter,
        Format::WordStar,
        Format::InterScript,
        Format::LocoScript,
        Format::AppleWorks,
        Format::Text,
    ];
    for ((_, bytes), format) in samples::all().iter().zip(formats) {
        assert_eq!(["", "photo.jpg", "x.is"].map(|name| verdict(bytes, name)), [Ok(format); 3]);
    }
}

#[test]
fn wordstar_is_found_on_little_evidence() {
    let unix: Vec<u8> = samples::letter().into_iter().filter(|&byte| byte != b'\r' && byte != 0x1A).collect();
    let mut damaged = wordstar::justified(&"Words and more words. ".repeat(200));
    damaged[1024..2048].iter_mut().enumerate().for_each(|(index, byte)| *byte = (index * 37) as u8);
    for bytes in [
        &unix[..],
        &damaged,
        b"Hell\xEF world\r\n\x1A",
        b".op\r\n.he Top\r\nText\r\n\x1A",
        b"a \x02bold\x02 word\r\n",
    ] {
        assert_eq!(verdict(bytes, ""), Ok(Format::WordStar), "{}", bytes.escape_ascii());
    }
}

#[test]
fn a_name_decides_only_what_is_ambiguous() {
    assert_eq!(verdict(b"Plain words\r\n", "NOTE.WS"), Ok(Format::WordStar));
    assert_eq!(verdict(b"caf{'e}", "note.is"), Ok(Format::InterScript));
    for (bytes, name) in [
        (&b"Plain words\r\n"[..], "NOTE"),
        (b"caf{'e}", "note"),
        (b"\x89PNG\r\n\x1A\n\0\0", "A.WS"),
        ("café\r\n".as_bytes(), "A.WS"),
    ] {
        assert!(verdict(bytes, name).is_err(), "{name}");
    }
}

#[test]
fn look_alikes_are_refused() {
    let thai: Vec<u8> = (0..400)
        .flat_map(|n| if n % 40 == 39 { vec![b' ', 0x8D, b'\n'] } else { vec![0xA1 + (n * 7 % 45) as u8] })
        .collect();
    let cases: [&[u8]; 16] = [
        b"",
        b"modern text\nin two lines\n",
        b"DOS text\r\nwith no padding\r\n",
        b"un caf\xE9 s'il vous pla\xEEt, l'\xE9t\xE9 est l\xE0\r\n\x1A",
        b"la citt\xE0 \xE8 pi\xF9 bella\n",
        &thai,
        b".TH LS 1\n.SH NAME\nls\n",
        &[0xE5; 4096],
        &[0; 4096],
        br#"{"text": "{bold+}x{bold-}"}"#,
        br#"["{bold+}x{bold-}"]"#,
        b"int main(void) {\n  if (c) { puts(\"{epara}\"); }\n  return 0;\n}\n",
        b"struct point {tab} c = {c};\n",
        b"\\documentclass{article}\n\\begin{tabular}{c}\\newcommand{\\x}{#1}\\label{cen}\n",
        b"{\\rtf1 {bold+}}",
        b"Hello {name}, your {font} is at {pos}.\n",
    ];
    for bytes in cases {
        assert!(verdict(bytes, "").is_err(), "{}", bytes.escape_ascii());
    }
    let spaced = "Every\u{A0}space\u{A0}here\u{A0}is\u{A0}hard.\u{A0}".repeat(50);
    assert!(verdict(spaced.as_bytes(), "").is_err());
    assert!(verdict(&[&b"BANNER\r\n\x1A"[..], &[4; 99]].concat(), "").is_err());
    assert!(cases[9..15].iter().all(|bytes| verdict(bytes, "a.is").is_err()));
}

#[test]
fn neighbours_are_named() {
    for (start, name) in [
        (&b"\x7F WS2000\xFF1.00"[..], "WordStar 2000"),
        (b"JOY\x01\x02", "LocoScript 2"),
        (b"JOY\x01\x04", "LocoScript 3"),
        (b"JOY\x01\x06", "LocoScript 4"),
        (b"DOC\x01\x01", "LocoScript PC"),
        (b"\xFFWPC", "WordPerfect"),
        (b"\xDB\xA5\x2D\0", "Word"),
        (b"\x32\xBE\0\0\0\xAB", "Write"),
        (b"\x11\x10\x1A\x01\x30\0", "AppleWorks GS"),
        (b"\x76\xFF", "squeezed"),
        (b"\x76\xFE", "crunched"),
        (b"N\xF5F\xE9l\xE5", "ShrinkIt"),
    ] {
        assert!(
            matches!(verdict(start, ""), Err(ReadError::Unsupported(what)) if what.contains(name)),
            "{name}"
        );
    }
}
