//! The numbers, letters and symbols that mark notes.

use super::arguments;
use super::codes::kind;
use crate::model::AsideKind;

/// The symbols that WordStar 7 is installed with. Each is used once, then doubled, and so on.
/// A user could choose others, but the document does not record them.
const FOOTNOTE_SYMBOLS: [&str; 2] = ["*", "~"];
const ENDNOTE_SYMBOLS: [&str; 2] = ["#", "@"];
/// Symbols usually started afresh on each page. A view has no pages, so notes that would need a
/// longer row of symbols than this get their numbers.
const MOST_REPEATS: usize = 5;

/// The numbers stored in a file go stale, so notes are counted as they come.
pub struct Numbering {
    footnotes: Series,
    endnotes: Series,
    /// What `.CV` has turned footnotes, endnotes, annotations and comments into.
    conversions: [u8; 4],
    /// Whether an endnote has been met since `.PE` last printed them.
    has_unprinted_endnotes: bool,
}

/// The footnotes or the endnotes, which are counted apart.
struct Series {
    next: u32,
    /// The style that a dot command has set. It overrides the one in each note, which may be stale.
    style: Option<MarkStyle>,
    symbols: [&'static str; 2],
}

#[derive(Clone, Copy)]
enum MarkStyle {
    Numbers,
    Capitals,
    SmallLetters,
    Symbols,
}

impl MarkStyle {
    /// The high half of a note's flag gives the style, and the low half gives the type of the note.
    fn of_flag(flag: u8) -> MarkStyle {
        match (flag >> 4, flag & 0x0F) {
            // The specification has 0 for symbols, but a comment or an unused flag has that too.
            // WordStar's list of its settings has 4.
            (0, kind::FOOTNOTE | kind::ENDNOTE) | (4, _) => MarkStyle::Symbols,
            (1, _) => MarkStyle::Capitals,
            (2, _) => MarkStyle::SmallLetters,
            _ => MarkStyle::Numbers,
        }
    }
}

impl Series {
    fn new(symbols: [&'static str; 2]) -> Series {
        Series { next: 1, style: None, symbols }
    }

    /// Carries on from a number, a letter or a symbol, and in its style.
    fn restart(&mut self, mark: &str) -> Option<()> {
        let (next, style) = match *mark.as_bytes() {
            [letter @ b'a'..=b'z'] => (u32::from(letter - b'a') + 1, MarkStyle::SmallLetters),
            [letter @ b'A'..=b'Z'] => (u32::from(letter - b'A') + 1, MarkStyle::Capitals),
            [sign] if sign.is_ascii_punctuation() => {
                let place = self.symbols.iter().position(|&symbol| symbol == mark).unwrap_or(0);
                (place as u32 + 1, MarkStyle::Symbols)
            }
            _ => (arguments::number(mark)?.into(), MarkStyle::Numbers),
        };
        (self.next, self.style) = (next, Some(style));
        Some(())
    }

    fn next_label(&mut self, flag: u8) -> String {
        let number = self.next;
        self.next += 1;
        match self.style.unwrap_or(MarkStyle::of_flag(flag)) {
            MarkStyle::Capitals => letters(number).to_uppercase(),
            MarkStyle::SmallLetters => letters(number),
            MarkStyle::Symbols if (1..=MOST_REPEATS * self.symbols.len()).contains(&(number as usize)) => {
                let index = number as usize - 1;
                self.symbols[index % self.symbols.len()].repeat(index / self.symbols.len() + 1)
            }
            MarkStyle::Symbols | MarkStyle::Numbers => number.to_string(),
        }
    }
}

impl Default for Numbering {
    fn default() -> Self {
        Numbering {
            footnotes: Series::new(FOOTNOTE_SYMBOLS),
            endnotes: Series::new(ENDNOTE_SYMBOLS),
            conversions: [kind::FOOTNOTE, kind::ENDNOTE, kind::ANNOTATION, kind::COMMENT],
            has_unprinted_endnotes: false,
        }
    }
}

impl Numbering {
    /// Applies `.F#` or `.E#`, given all that follows the `#`. Gives `None` if that makes no sense.
    pub fn restart(&mut self, endnotes: bool, argument: &str) -> Option<()> {
        // `.F#D` counts through the document and `.F#P` through each page. A view has no pages.
        let argument = argument.strip_prefix(['d', 'D', 'p', 'P']).unwrap_or(argument);
        let series = if endnotes { &mut self.endnotes } else { &mut self.footnotes };
        match argument.trim_start().split([',', ' ']).next() {
            None | Some("") => Some(()),
            Some(mark) => series.restart(mark),
        }
    }

    /// Applies `.PE`, and says whether it has any endnotes to print.
    pub fn print_endnotes(&mut self) -> bool {
        std::mem::take(&mut self.has_unprinted_endnotes)
    }

    /// Applies `.CV`, whose argument turns one kind of note into another, as `f>e` does.
    pub fn convert(&mut self, argument: &str) -> Option<()> {
        let kind_of = |letter: &str| match letter.trim() {
            "f" => Some(kind::FOOTNOTE),
            "e" => Some(kind::ENDNOTE),
            "c" => Some(kind::COMMENT),
            _ => None,
        };
        let (from, to) = argument.split_once(['>', ',', ' '])?;
        self.conversions[usize::from(kind_of(from)? - kind::FOOTNOTE)] = kind_of(to.trim_start_matches('>'))?;
        Some(())
    }

    /// The kind and label of the next note, given its sequence's type and its flag.
    pub fn next(&mut self, stored: u8, flag: u8) -> (AsideKind, String) {
        let converted = match flag & 0x0F {
            new @ (kind::FOOTNOTE | kind::ENDNOTE | kind::COMMENT)
                if new != stored && stored != kind::ANNOTATION =>
            {
                new
            }
            _ => self.conversions[usize::from(stored - kind::FOOTNOTE)],
        };
        match converted {
            kind::FOOTNOTE => (AsideKind::Footnote, self.footnotes.next_label(flag)),
            kind::ENDNOTE => {
                self.has_unprinted_endnotes = true;
                (AsideKind::Endnote, self.endnotes.next_label(flag))
            }
            kind::ANNOTATION => (AsideKind::Annotation, "*".into()),
            _ => (AsideKind::Comment, String::new()),
        }
    }
}

/// Counts `a` to `z`, then `aa`, `ab`.
pub fn letters(mut number: u32) -> String {
    let mut text = String::new();
    while number > 0 {
        text.insert(0, char::from(b'a' + ((number - 1) % 26) as u8));
        number = (number - 1) / 26;
    }
    text
}
