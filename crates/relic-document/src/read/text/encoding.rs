//! What the high bits of a plain text mean.

use relic_common::census::{count, is_one_in};
use relic_common::code_page::{CodePage, is_latin_letter};
use relic_common::end_of_file;
use relic_common::evidence::Machine;
use relic_common::text::Census;

use crate::charset::Charset;
use crate::read::input::is_utf8_sample;
use crate::read::origin::Origin;

const HIGH_RETURN: u8 = 0x8D;
const HIGH_SPACE: u8 = 0xA0;

#[derive(Clone, Copy)]
pub enum Encoding {
    /// UTF-8, of which ASCII is a part.
    Unicode,
    /// ASCII with the high bit set, as on the Apple II.
    HighBit,
    /// ASCII with the high bit on a letter here and there, as WordStar leaves it after a small edit.
    StrayHighBits,
    CodePage(CodePage),
    /// Some bytes are above 127, and nothing says what they stand for.
    Unknown,
}

impl Encoding {
    /// Works out the encoding of `text`, which is `file` without its padding.
    pub fn of(file: &[u8], text: &[u8], charset: Charset, origin: Origin) -> Encoding {
        if is_utf8_sample(text) {
            return Encoding::Unicode;
        } else if is_high_throughout(text) || is_mostly_high(text) {
            return Encoding::HighBit;
        }
        let may_be_cpm = match origin.machine {
            Some(Machine::CpM) => true,
            Some(Machine::Unnamed | Machine::Dos) | None => end_of_file::is_in_records(file),
            Some(_) => false,
        };
        if may_be_cpm && charset.code_page().is_none() && has_stray_high_bits(text) {
            return Encoding::StrayHighBits;
        }
        let implied = || origin.code_page().or_else(|| has_pc_rules(text).then_some(CodePage::CP437));
        let code_page = charset.code_page().or_else(|| implied().filter(|&page| fits(page, text)));
        code_page.map_or(Encoding::Unknown, Encoding::CodePage)
    }
}

/// Whether even the spaces and line ends of a text have the high bit, as they do in no code page.
pub fn is_high_throughout(text: &[u8]) -> bool {
    const SHORTEST: usize = 4;
    const LONGEST_WORDS: usize = 40;
    const BYTES_TO_A_LOW_ONE: usize = 50;
    text.len() >= SHORTEST
        && is_one_in(BYTES_TO_A_LOW_ONE, count(text, |byte| byte.is_ascii()), text.len())
        && count(text, |byte| matches!(byte, HIGH_SPACE | HIGH_RETURN)) * LONGEST_WORDS >= text.len()
}

/// Whether the line ends and most letters of a text have the high bit. The Merlin assembler leaves it off
/// the spaces in comments, and other programs leave it off inverse letters. Greek or Russian text has plain
/// line ends.
fn is_mostly_high(text: &[u8]) -> bool {
    let high_returns = count(text, |byte| byte == HIGH_RETURN);
    high_returns > 0
        && is_one_in(4, count(text, |byte| matches!(byte, b'\r' | b'\n')), high_returns)
        && is_one_in(4, count(text, |byte| byte.is_ascii_graphic()), Census::of(text).high())
}

/// Whether clearing the high bits gives characters that suit their places. The accents of DOS would give
/// control codes and signs, but for `ß`.
fn has_stray_high_bits(text: &[u8]) -> bool {
    const SHARP_S: u8 = 0xE1;
    let suits = |&&[before, byte, after]: &&[u8; 3]| match byte {
        0xC1..=0xDA => before.is_ascii_uppercase() || after.is_ascii_uppercase(),
        0xE2..=0xFA => before.is_ascii_alphabetic() && !after.is_ascii_alphabetic(),
        0xA7..=0xBF => before.is_ascii_alphanumeric() && after.is_ascii_whitespace(),
        HIGH_SPACE => after & 0x7F == b' ',
        _ => is_high_line_end(byte) && (before.is_ascii_control() || after.is_ascii_control()),
    };
    let suiting = text.array_windows().filter(suits).count();
    suiting > 0
        && suiting * 2 >= count(text, |byte| !byte.is_ascii() && byte != SHARP_S)
        && count(text, |byte| matches!(byte, 0x80..HIGH_SPACE) && !is_high_line_end(byte)) == 0
}

/// Whether a byte is LF, form feed or CR with the high bit set.
fn is_high_line_end(byte: u8) -> bool {
    matches!(byte, 0x8A | 0x8C | HIGH_RETURN)
}

/// Whether a text has a line drawn with the IBM PC's single or double rule. No language has such a word.
fn has_pc_rules(text: &[u8]) -> bool {
    [[0xC4; 8], [0xCD; 8]].iter().any(|rule| memchr::memmem::find(text, rule).is_some())
}

/// Whether naming a code page could get the text read aright.
pub fn may_have_code_page(text: &[u8]) -> bool {
    let pages = [CodePage::CP437, CodePage::CP850, CodePage::CP1252, CodePage::MAC_ROMAN];
    !is_petscii(text) && pages.into_iter().any(|page| fits(page, text))
}

/// Commodore's machines have small letters where ASCII has capitals, and capitals 128 codes above.
fn is_petscii(text: &[u8]) -> bool {
    /// The codes of small ASCII letters are pieces of drawings there, and this much rarer.
    const LETTERS_TO_A_PIECE: usize = 20;
    let (small, capitals) = (
        count(text, |byte| byte.is_ascii_uppercase()),
        count(text, |byte| (byte ^ 0x80).is_ascii_uppercase()),
    );
    is_one_in(LETTERS_TO_A_PIECE, count(text, |byte| byte.is_ascii_lowercase()), small)
        && capitals * 2 > Census::of(text).high()
        && !text.contains(&b'\n')
}

/// Whether a code page makes sense of the text. Files did travel between machines.
fn fits(code_page: CodePage, text: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for &[before, byte, after] in text.array_windows() {
        if !byte.is_ascii() && before.is_ascii_lowercase() && after.is_ascii_lowercase() {
            let character = code_page.char(byte);
            let suits = is_latin_letter(character) && character.is_lowercase();
            *if suits || "’–—…ﬁﬂ\u{A0}".contains(character) { &mut good } else { &mut bad } += 1;
        }
    }
    bad <= good.max(1) && !has_high_words(text)
}

/// Whether much of a text is in words of high bytes, which means another alphabet or no text at all.
/// Accents come singly, and drawn lines repeat one byte.
pub fn has_high_words(text: &[u8]) -> bool {
    const BYTES_TO_A_HIGH_WORD: usize = 25;
    let is_varied = |&&[a, b, c]: &&[u8; 3]| !(a & b & c).is_ascii() && a != b && b != c && a != c;
    !is_one_in(BYTES_TO_A_HIGH_WORD, text.array_windows().filter(is_varied).count(), text.len())
}
