//! Telling plain text that needs views from text that needs none, and from binary data.

use memchr::memchr;
use relic_common::blob::Fields;
use relic_common::census::is_one_in;
use relic_common::end_of_file::{self, END_OF_FILE};
use relic_common::evidence::Confidence;
use relic_common::text::{BYTES_TO_A_CONTROL, Census};

use super::controls::{ends_record, record_padding};
use super::encoding::{self, Encoding};
use crate::charset::Charset;
use crate::read::input::Sample;

/// Text from an editor with control codes of its own has at most one in this many bytes.
const BYTES_TO_AN_EDITOR_CODE: usize = 12;
/// With at most one unknown byte in this many, a text is worth showing without them.
const FEW_UNKNOWN: usize = 200;

pub fn bid(sample: &Sample) -> Option<Confidence> {
    let start = Text::new(sample.start(), sample, sample.charset);
    if !start.is_clean(BYTES_TO_AN_EDITOR_CODE) {
        return None;
    }
    // Most files are modern text, and are not read any further.
    let has_context = sample.charset.code_page().is_some() || sample.origin.machine.is_some();
    let may_be_legacy = start.has_legacy_form() || memchr(b'\n', start.body).is_none();
    let has_filler = || {
        start.has_old_filler() || end_of_file::ends_in_filler(sample.tail()) && start.body.contains(&b'\r')
    };
    if !(may_be_legacy || has_context || sample.is_padded() || has_filler()) {
        return None;
    }
    Text::new(sample.whole(), sample, sample.charset).confidence()
}

/// Whether only slack follows the text, and it holds no encoded file. A sure bid has already checked the
/// body for control codes.
pub fn explains(file: &[u8]) -> bool {
    let (body, after) = file.split_at(end_of_file::find(file));
    end_of_file::is_slack(after) && !has_encoded_file(body)
}

/// Whether the head of a file would be text if its code page were known.
pub fn is_eight_bit_text(sample: &Sample) -> bool {
    let text = Text::new(sample.head(), sample, Charset::Latin1);
    matches!(text.encoding, Encoding::CodePage(_)) && text.confidence().is_some()
}

struct Text<'a, 's> {
    sample: &'a Sample<'s>,
    bytes: &'a [u8],
    /// The bytes before the end mark or the padding.
    body: &'a [u8],
    encoding: Encoding,
    charset: Charset,
}

impl<'a, 's> Text<'a, 's> {
    fn new(bytes: &'a [u8], sample: &'a Sample<'s>, charset: Charset) -> Self {
        let body = &bytes[..end_of_file::find(bytes)];
        Text { sample, bytes, body, encoding: Encoding::of(bytes, body, charset, sample.origin), charset }
    }

    fn confidence(&self) -> Option<Confidence> {
        if self.body.is_empty() {
            let is_empty_text = self.bytes.starts_with(&[END_OF_FILE])
                && self.bytes.iter().all(|&b| b == END_OF_FILE || b == 0);
            return (is_empty_text && self.sample.is_padded()).then_some(Confidence::Sure);
        } else if self.is_clearly_legacy() {
            return Some(Confidence::Sure);
        } else if !self.reads_as_words()
            || self.opens_like_program()
            || end_of_file::is_banner(self.bytes, self.body.len())
        {
            return None;
        }
        let has_machine = self.sample.origin.machine.is_some();
        let is_legacy = self.has_legacy_form() || self.sample.is_padded();
        let is_named = self.charset.code_page().is_some();
        let holds = match self.encoding {
            Encoding::HighBit => true,
            Encoding::StrayHighBits => self.is_free_of_binary(),
            Encoding::Unicode => is_legacy || self.has_old_filler(),
            Encoding::CodePage(_) => self.is_free_of_binary() && (is_named || has_machine || is_legacy),
            Encoding::Unknown => {
                let unknown = Census::of(self.body).high();
                let is_worth_it = self.sample.is_padded() && is_one_in(FEW_UNKNOWN, unknown, self.body.len())
                    || has_machine && !encoding::has_high_words(self.body);
                return (is_worth_it && self.is_free_of_binary()).then_some(Confidence::Slight);
            }
        };
        if holds && self.is_clean(BYTES_TO_A_CONTROL) {
            Some(Confidence::Likely)
        } else {
            let has_lines = self.body.iter().any(|&byte| ends_record(byte));
            (holds && has_lines && self.is_clean(BYTES_TO_AN_EDITOR_CODE)).then_some(Confidence::Slight)
        }
    }

    /// Whether the file is one of the three kinds of legacy text, with nothing odd about it: padded with
    /// ^Z, with the high bit throughout, or with CR line ends.
    fn is_clearly_legacy(&self) -> bool {
        let (bytes, body) = (self.bytes, self.body);
        let has_form = match self.encoding {
            Encoding::HighBit => encoding::is_high_throughout(body) && self.reads_as_words(),
            Encoding::Unicode => {
                self.sample.is_padded() || memchr(b'\n', body).is_none() && memchr(b'\r', body).is_some()
            }
            Encoding::StrayHighBits | Encoding::CodePage(_) | Encoding::Unknown => false,
        };
        let has_few_controls = |text: &[u8]| {
            is_one_in(BYTES_TO_A_CONTROL, self.census(text).controls_and_terminal_codes(), text.len())
        };
        has_form
            && memchr(END_OF_FILE, body).is_none()
            && has_few_controls(body)
            && has_few_controls(&body[..body.len().min(self.sample.start().len())])
            && end_of_file::has_ordinary_end(bytes, body.len())
    }

    /// Whether its high bits or its line ends are what modern tools mishandle.
    fn has_legacy_form(&self) -> bool {
        matches!(self.encoding, Encoding::HighBit) || self.has_cr_line_ends()
    }

    /// Whether most lines end in CR alone. A log of progress bars has many too, but ends in LF.
    fn has_cr_line_ends(&self) -> bool {
        let census = Census::of(self.body);
        let (returns, feeds) = (census.occurrences(b'\r'), census.occurrences(b'\n'));
        let may_be_log = self.body.ends_with(b"\n") && self.sample.origin.machine.is_none();
        returns > 0 && is_one_in(4, feeds, returns) && !may_be_log
    }

    /// Whether the file has NULs or other filler, and is from a time that padded with them. Grep takes such
    /// a file for binary.
    fn has_old_filler(&self) -> bool {
        let has_filler = self.body.len() < self.bytes.len() && self.bytes[self.body.len()] != END_OF_FILE;
        (has_filler || memchr(0, self.bytes).is_some())
            && (self.sample.origin.machine.is_some() || memchr(b'\r', self.body).is_some())
    }

    /// Whether the file opens with a jump to an address near its start: a high byte, and soon a very low
    /// one. A random-access file that opens with a count of one digit looks the same, apart from its line
    /// end.
    fn opens_like_program(&self) -> bool {
        let [first @ 0x80..=0xFF, second, 0..=7 | 0x0E..0x20, ..] = *self.body else { return false };
        !((first & 0x7F).is_ascii_digit() && ends_record(second))
    }

    /// Counts the kinds of byte in a part of the file, as its encoding has them.
    fn census<'t>(&self, text: &'t [u8]) -> Census<'t> {
        match self.encoding {
            Encoding::HighBit => Census::without_high_bits(text),
            _ => Census::of(text),
        }
    }

    /// Whether at most one byte in `many` is a control code, leaving aside the padding of records.
    fn is_clean(&self, many: usize) -> bool {
        let padding = record_padding(self.body);
        is_one_in(
            many,
            self.census(self.body).controls_and_terminal_codes() - padding,
            self.body.len() - padding,
        )
    }

    /// Any byte can be a character of a code page, so only the controls tell such text from a program.
    fn is_free_of_binary(&self) -> bool {
        /// Binary files show themselves early, however much text they go on to hold.
        const HEADER_BYTES: usize = 256;
        const BYTES_TO_A_NUL: usize = 1000;
        let stray_nuls = |text: &[u8]| Census::of(text).occurrences(0) - record_padding(text);
        self.is_clean(BYTES_TO_A_CONTROL)
            && stray_nuls(self.body.part(0, HEADER_BYTES)) == 0
            && is_one_in(BYTES_TO_A_NUL, stray_nuls(self.body), self.body.len())
    }

    /// Whether the text has letters in groups. Pictures and sounds can be as free of control codes as text
    /// is.
    fn reads_as_words(&self) -> bool {
        /// Even a list of long names has a break this often.
        const LONGEST_WORDS: usize = 40;
        /// At least one in this many of its visible ASCII characters is a letter or a digit.
        const MOST_SIGNS_TO_A_LETTER: usize = 5;
        let census = self.census(self.body);
        let (breaks, letters, high) = (census.white_space(), census.letters_and_digits(), census.high());
        let others = self.body.len() - breaks - Census::of(self.body).occurrences(0);
        self.sample.origin.is_typed_as_text() && letters > 0
            || letters > 0
                && breaks * LONGEST_WORDS >= others - high / 2
                && letters * MOST_SIGNS_TO_A_LETTER >= others - high
    }
}

/// The encodings for mail fill lines of 60 to 76 characters.
const SHORTEST_LINE: usize = 60;
/// A text may have a few long names or numbers in a row, but not so many of one length.
const FEWEST_LINES: usize = 4;

/// Whether a text holds a binary file that was spelt out in letters to be sent by mail, as by BinHex,
/// uuencode, BinSCII or base64. The views would not give that file back.
fn has_encoded_file(text: &[u8]) -> bool {
    let (mut start, mut width, mut lines) = (0, 0, 0);
    for end in memchr::memchr3_iter(b'\r', b'\n', b'\r' | 0x80, text) {
        let line = &text[start..end];
        start = end + 1;
        if line.is_empty() {
            continue;
        }
        lines = if line.len() == width && is_encoded(line) { lines + 1 } else { 1 };
        width = line.len();
        if lines >= FEWEST_LINES {
            return true;
        }
    }
    false
}

/// Whether a line has letters and no spaces. Only uuencode has spaces, in lines that open with `M` for
/// their length.
fn is_encoded(line: &[u8]) -> bool {
    let has = |wanted: fn(&u8) -> bool| line.iter().any(|byte| wanted(&(byte & 0x7F)));
    let is_uuencoded = || line[0] == b'M' && line.len() <= SHORTEST_LINE + 2 && !has(u8::is_ascii_lowercase);
    line.len() >= SHORTEST_LINE
        && (!has(u8::is_ascii_whitespace) && has(u8::is_ascii_alphabetic) || is_uuencoded())
}
