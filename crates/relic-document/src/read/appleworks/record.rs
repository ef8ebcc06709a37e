//! Walking the line records, in files that are whole, damaged, or mangled by a text transfer.
//!
//! Such a transfer cleared the high bit of every byte and turned each 0D into 0A. The records can
//! still be walked, because each gives its length twice.
//!
//! A record is only a line long, so calls are a large part of the work. Without the `#[inline(always)]`
//! attributes of this reader and its helpers, real documents take 18% longer to recognise and read.

use relic_common::blob::Fields;
use relic_common::census;
use relic_common::end_of_file::is_slack;

const RETURN: u8 = 0xD0;
const END: u8 = 0xFF;
const RULER: u8 = 0xFF;
const HIGH_BIT: u8 = 0x80;
const COMMANDS: std::ops::RangeInclusive<u8> = 0xD1..=0xFE;
const KNOWN_COMMANDS: std::ops::RangeInclusive<u8> = 0xD4..=0xF7;
/// A text record opens with its length in a word, its column, and its count of characters.
const OPENING: usize = 4;
/// A file tag opens with the end code, an id and its length. The last tag has the end code in its length
/// too.
const TAG_LEN: usize = 2;
const TAG_OPENING: usize = 4;
const MOST_TAGS: usize = 64;
const SEVEN_BIT_SAMPLE: usize = 4096;
/// What follows the end within one disk block is left over from before.
const BLOCK_BYTES: usize = 512;

pub enum Record<'a> {
    Text {
        text: Text<'a>,
        ends_paragraph: bool,
    },
    Return,
    Ruler(&'a [u8]),
    Command {
        code: u8,
        argument: u8,
    },
    /// How many file tags other programs have added after the end.
    Tags(usize),
    /// Bytes that are no record, though they may hold words.
    Damage {
        what: &'static str,
        text: &'a [u8],
    },
}

pub struct Text<'a> {
    pub bytes: &'a [u8],
    pub offset: usize,
    /// The screen column of the first character.
    pub column: u8,
}

#[derive(Clone)]
pub struct Records<'a> {
    bytes: &'a [u8],
    /// The offset of the next record, or `None` after the last.
    at: Option<usize>,
    seven_bit: bool,
}

impl<'a> Records<'a> {
    /// The document starts at `start` in `bytes`, and its records at `first`.
    pub fn new(bytes: &'a [u8], start: usize, first: usize) -> Self {
        let mut records = Records { bytes, at: Some(first), seven_bit: true };
        // A whole file has a high bit at each paragraph's end. One long paragraph has none for a while.
        let end = start + SEVEN_BIT_SAMPLE;
        let mut trial = records.clone().take_while(|(offset, _)| offset + 2 <= end);
        records.seven_bit = bytes.part(start, SEVEN_BIT_SAMPLE).is_ascii()
            && (bytes.ends_with(&[0x7F; 2])
                || trial.any(|(_, record)| matches!(record, Record::Return | Record::Command { .. })));
        records
    }

    pub fn is_seven_bit(&self) -> bool {
        self.seven_bit
    }

    /// Whether sound records lead to the end mark, and only tags and slack follow that.
    pub fn are_whole(&self) -> bool {
        let Some(mut at) = self.at else { return false };
        while let Some((_, len)) = self.parse(at) {
            at += len;
        }
        self.is_end(at) && is_slack(self.bytes.rest(self.tags(at + 2).1)) && self.is_last(at)
    }

    /// The record at `at` and its length, if a sound one is there.
    #[inline(always)]
    fn parse(&self, at: usize) -> Option<(Record<'a>, usize)> {
        let lost = if self.seven_bit { HIGH_BIT } else { 0 };
        let [first, second, column, count] = self.bytes.array(at);
        match second | lost {
            _ if at + 2 > self.bytes.len() => return None,
            // A row of one byte is the filler of a lost sector.
            _ if first == second && first != 0 && self.bytes.part(at, 8) == [first; 8] => return None,
            RETURN => return Some((Record::Return, 2)),
            code if COMMANDS.contains(&code) => return Some((Record::Command { code, argument: first }, 2)),
            _ if second != 0 => return None,
            _ => {}
        }
        let len = match (first, count) {
            (0x0A, 11) if self.seven_bit => 13,
            _ => usize::from(first),
        };
        let stated = match (first, count) {
            (15, 0x0A) if self.seven_bit => 13,
            _ => usize::from(count & !HIGH_BIT),
        };
        let payload = self.bytes.get(at + OPENING..at + 2 + len)?;
        if column | lost == RULER {
            let is_picture = count_ruler_marks(payload) * 2 >= payload.len();
            return is_picture.then_some((Record::Ruler(payload), 2 + len));
        }
        // The space at a wrap is stored, so a line without one most likely ended its paragraph.
        let ends_paragraph = if self.seven_bit { !payload.ends_with(b" ") } else { count & HIGH_BIT != 0 };
        let text = Text { bytes: payload, offset: at + OPENING, column: column & !HIGH_BIT };
        (stated == payload.len()).then_some((Record::Text { text, ends_paragraph }, 2 + len))
    }

    fn is_end(&self, at: usize) -> bool {
        let end = if self.seven_bit { END & !HIGH_BIT } else { END };
        self.bytes.array(at) == [end, end]
    }

    /// Whether a line of text is there, with a sound record after it.
    fn resumes_at(&self, at: usize) -> bool {
        let Some((Record::Text { text, .. }, len)) = self.parse(at) else { return false };
        let follows = match self.parse(at + len) {
            Some((Record::Command { code, .. }, _)) => KNOWN_COMMANDS.contains(&code),
            Some(_) => true,
            None => self.is_end(at + len) || text.bytes.len() >= 8,
        };
        !text.bytes.is_empty() && follows
    }

    /// How many file tags there are from `at`, and where they end.
    fn tags(&self, mut at: usize) -> (usize, usize) {
        let mut count = 0;
        while count < MOST_TAGS
            && self.bytes.byte(at) == END
            && self.bytes.byte(at + TAG_LEN + 1) != END
            && at + TAG_OPENING <= self.bytes.len()
        {
            at += TAG_OPENING + usize::from(self.bytes.le16(at + TAG_LEN));
            count += 1;
        }
        (count, at)
    }

    /// Whether the end mark at `end` is the true one. Damage can look like it, but then lines of text go on
    /// after it.
    fn is_last(&self, end: usize) -> bool {
        let (count, after_tags) = self.tags(end + 2);
        let has_tags = count > 0
            && self.bytes.byte(after_tags) == END
            && self.bytes.byte(after_tags + TAG_LEN + 1) == END;
        let from = if has_tags { after_tags } else { end + 2 };
        self.bytes.rest(from).len() <= BLOCK_BYTES || !(from..self.bytes.len()).any(|at| self.resumes_at(at))
    }

    /// Handles a place where there is no record, which is either the end of the file or damage.
    #[cold]
    fn end_or_damage(&mut self, at: usize) -> Option<(usize, Record<'a>)> {
        if self.is_end(at) && self.is_last(at) {
            let (count, _) = self.tags(at + 2);
            return (count > 0).then_some((at, Record::Tags(count)));
        }
        let next = (at + 1..self.bytes.len()).find(|&at| self.resumes_at(at));
        self.at = next;
        let bytes = &self.bytes[..next.unwrap_or(self.bytes.len())];
        let is_whole = next.is_some() || bytes.len() > at + 2 && self.is_end(bytes.len() - 2);
        let what =
            if is_whole { "a line record is damaged" } else { "the file is cut short: it has no end mark" };
        let text = bytes.rest(at + opening_len(bytes.rest(at)));
        Some((at.min(bytes.len()), Record::Damage { what, text }))
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = (usize, Record<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let at = self.at.take()?;
        // The end mark is no record, so it need not be looked for until here.
        let Some((record, len)) = self.parse(at) else { return self.end_or_damage(at) };
        self.at = Some(at + len);
        Some((at, record))
    }
}

/// Counts the signs with which AppleWorks draws a ruler and its tab stops.
pub fn count_ruler_marks(bytes: &[u8]) -> usize {
    census::count(bytes, |byte| b"=|!<>^.".iter().fold(false, |found, &mark| found | (byte == mark)))
}

/// How many of the bytes at a place of damage are the opening of a text record, and so no text.
fn opening_len(bytes: &[u8]) -> usize {
    let opening @ [len, len_high, _, count] = bytes.array::<OPENING>(0);
    if len_high == 0 || len.wrapping_sub(2) == count & !HIGH_BIT && !len_high.is_ascii_graphic() {
        return OPENING;
    }
    // The first half of the opening may have been read as a command.
    opening.iter().rposition(|byte| !matches!(byte, b' '..=b'~')).map_or(0, |last| last + 1)
}
