//! Each word that is put into a document comes out in the text view, or is named in a warning. That
//! holds when codes are left open, and when a length field is wrong.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use relicfs::{Format, Lines, ReadOptions};

use crate::build::{appleworks, fontwriter, locoscript, wordstar};
use crate::support::{invariants, seeded};

/// A piece of a document, in which each `@` stands for a new word.
type Pattern = &'static [u8];

#[derive(Default)]
struct Words(Vec<String>);

impl Words {
    /// No word is a part of another.
    fn fill(&mut self, pattern: &[u8]) -> Vec<u8> {
        let mut filled = Vec::new();
        for &byte in pattern {
            if byte == b'@' {
                let letters =
                    [self.0.len() / 26, self.0.len() % 26].map(|digit| char::from(b'a' + digit as u8));
                self.0.push(format!("zy{}{}wk", letters[0], letters[1]));
                filled.extend(self.0[self.0.len() - 1].bytes());
            } else {
                filled.push(byte);
            }
        }
        filled
    }

    fn fill_all(&mut self, patterns: &[Pattern]) -> Vec<u8> {
        self.fill(&patterns.concat())
    }

    #[track_caller]
    fn assert_kept(&self, file: &[u8], format: Format) {
        let mut options = ReadOptions::default();
        options.format = Some(format);
        let document = relicfs::read(file, "", &options).unwrap();
        let shown =
            format!("{}{:?}", invariants::text_with(&document, Lines::Paragraphs), document.warnings());
        for word in &self.0 {
            assert!(shown.contains(word), "{word} is lost from {}\n{shown}", file.escape_ascii());
        }
    }
}

fn some(patterns: &'static [Pattern]) -> impl Strategy<Value = Vec<Pattern>> {
    prop::collection::vec(select(patterns), 1..12)
}

/// Which length field is wrong, if any, and by how much. Small errors are the hardest to notice.
type Slip = Option<(Index, u8)>;

fn slip() -> impl Strategy<Value = Slip> {
    prop::option::weighted(0.8, (any::<Index>(), prop_oneof![1..6u8, 251..=255u8, any::<u8>()]))
}

/// `fields` has the offset of each byte of each length field.
fn with_slip(mut file: Vec<u8>, fields: &[usize], slip: Slip) -> Vec<u8> {
    if let Some((index, error)) = slip.filter(|_| !fields.is_empty()) {
        let at = *index.get(fields);
        file[at] = file[at].wrapping_add(error);
    }
    file
}

#[rustfmt::skip]
const PLAIN: &[Pattern] = &[
    b"@ @ ", b"@\r\n", b"@\r", b"@\n\r", b"@\r\r\n", b"@\r______\r\n", b"@\r       @\r\n", b"\t@", b"\x0C@ ",
    b"@\x08\x08", b"\x07@ ", b"\x1B@ ", b"\x1B[@ ", b"\x1B[1m@ ", b"\x1B[1;@ ", b"\x1B)@ ", b"\x1BE@\x1BF ", b"@\0",
];

#[rustfmt::skip]
const WORDSTAR: &[Pattern] = &[
    b"@ @ ", b"@\r\n", b"@ \x8D\n", b"@\r", b"@\r______\r\n", b"\x02@ ", b"\x13@ ", b"\x0B@ ", b"\x1B@ ", b"\x1D@ ",
    b"\x07@ ", b"&@ ", b"\r\n.@ @\r\n", b"\r\n..@\r\n", b"\r\n.he @ #\r\n", b"\r\n\x0C.fo @\r\n", b"\r\n.pa @\r\n",
    b"\r\n.co 2 @\r\n", b"\r\n.f# @\r\n", b"\r\n.xe @\r\n", b"\r\n.pr or=l @\r\n", b"\r\n.df @\r\n", b"\r\n.fi @\r\n",
];

#[rustfmt::skip]
const LOCOSCRIPT: &[Pattern] = &[
    b"@\x81@\x81", b"@\x88\x02", b"@\x81\x88\x01", b"\x83\x08@", b"\x84\x08@", b"\x83\0@", b"\x82\0@", b"\x82\x01@",
    b"\x82\x04@", b"\x89\x04\x14\xE0\x01@", b"\x89\x06\0\0\0@", b"\x85\x02\x01@",
];

#[rustfmt::skip]
const APPLEWORKS: &[Pattern] = &[b"@ ", b"\x01@ ", b"\x07@ ", b"\x0C<@ ", b"\x0C[@] ", b"\x0C@> ", b"\x16\x17@", b"@\x0B"];

#[rustfmt::skip]
const FONTWRITER: &[Pattern] = &[
    b"@ @ ", b"@\r", b"\x90@", b"\x92@", b"\x93@", b"\x94@", b"\x95@", b"\x96@", b"\x95@\x9A@\x96", b"\x08@", b"\x0C@", b"\xE1@",
];

#[rustfmt::skip]
const INTERSCRIPT: &[Pattern] = &[
    b"@ @ ", b"@{epara}", b"@\n", b"@\t", b"{bold+}@", b"{bold+ @ ", b"{@ @}", b"{ @ ", b"} @ ", b"{hdr+ 2}@", b"{ftr-}@",
    b"{fontnm \"Times}@ ", b"{fontnm \"Arial\"}@ ", b"\"@\" ", b"{hadv -1}@", b"{pos 1q}@", b"{#@}", b"{what}@",
    b"{charmap 9 \"{totab}\"}@", b"{ital-> \"ital-}@ ", b"{own> \"}@{\" own}",
];

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn in_plain_text(patterns in some(PLAIN)) {
        let mut words = Words::default();
        let file = words.fill_all(&patterns);
        words.assert_kept(&file, Format::Text);
    }

    #[test]
    fn in_wordstar(parts in prop::collection::vec((some(WORDSTAR), 0..5), 1..6), slip in slip()) {
        // The header's two counts, and its pointer to the styles.
        let (mut words, mut text, mut fields) = (Words::default(), Vec::new(), vec![1, 2, 16, 17, 125, 126]);
        for (patterns, kind) in parts {
            text.extend(words.fill_all(&patterns));
            let sequence = match kind {
                0 => wordstar::note(3, 0, &words.fill(b"@ \x02@")),
                1 => wordstar::tagged_note(4, 0, b"", &words.fill(b"@\r\n@")),
                2 => wordstar::sequence(0x0E, &words.fill(b"@")),
                3 => wordstar::tab(1, 27, b' '),
                _ => wordstar::font(12, 3),
            };
            let (start, end) = (128 + text.len(), 128 + text.len() + sequence.len());
            fields.extend([start + 1, start + 2, end - 3, end - 2]);
            text.extend(sequence);
        }
        text.extend(words.fill(b"@\r\n"));
        let file = wordstar::file_with_styles(&[&text], &[]);
        words.assert_kept(&with_slip(file, &fields, slip), Format::WordStar);
    }

    #[test]
    fn in_locoscript(
        running in prop::array::uniform4(some(LOCOSCRIPT)),
        chunks in prop::collection::vec(some(LOCOSCRIPT), 1..4),
        slip in slip(),
    ) {
        let mut words = Words::default();
        let running = running.map(|patterns| words.fill_all(&patterns));
        let chunks = chunks.iter().map(|patterns| words.fill_all(patterns)).collect();
        let file = locoscript::Document { running, chunks, ..Default::default() }.bytes();
        // The offsets of the headers and footers, that of the text, and each chunk's two lengths.
        let (mut fields, mut at) = (vec![0x73, 0x74, 0x75, 0x7A, 0x7C, 0x7E], usize::from(file[0x7E]) * 128);
        while let Some(&records) = file.get(at) {
            let end = at + usize::from(records) * 128;
            fields.extend([at, at + 1, end - 2, end - 1]);
            at = end;
        }
        words.assert_kept(&with_slip(file, &fields, slip), Format::LocoScript);
    }

    #[test]
    fn in_appleworks(lines in prop::collection::vec((some(APPLEWORKS), any::<bool>(), 0..8usize), 1..8), slip in slip()) {
        use appleworks::{BLANK, FOOTER, HEADER, HEADER_END, NEW_PAGE};
        let (mut words, mut records, mut fields) = (Words::default(), Vec::new(), Vec::new());
        for (patterns, ends_paragraph, command) in lines {
            records.extend(*[HEADER, HEADER_END, FOOTER, NEW_PAGE, BLANK].get(command).unwrap_or(&&[][..]));
            fields.extend([0, 1, 3].map(|field| 300 + records.len() + field));
            records.extend(appleworks::line(&words.fill_all(&patterns), ends_paragraph));
        }
        let file = appleworks::file(0, &[&records]);
        words.assert_kept(&with_slip(file, &fields, slip), Format::AppleWorks);
    }

    #[test]
    fn in_font_writer(before in some(FONTWRITER), after in some(FONTWRITER), has_frame: bool, slip in slip()) {
        let mut words = Words(vec!["heading".into(), "footing".into()]);
        let mut document = fontwriter::Document::default().text(words.fill_all(&before));
        (document.header, document.footer) = ("heading", "footing");
        if has_frame {
            document = document.frame(2, 2);
        }
        let file = document.text(words.fill_all(&after)).bytes();
        let fields: Vec<usize> = [0x48, 0x49, 0x100, 0x101].into_iter().chain(0x10E..0x126).collect();
        words.assert_kept(&with_slip(file, &fields, slip), Format::FontWriter);
    }

    #[test]
    fn in_interscript(patterns in some(INTERSCRIPT)) {
        let mut words = Words::default();
        let file = words.fill_all(&patterns);
        words.assert_kept(&file, Format::InterScript);
    }
}
