//! The result that every decoder returns, and a buffer for the decoders that repeat their own earlier
//! output, as LZW and LZSS do.

use relic_common::limits;

/// No output grows past this, so that a position in it fits the 32 bits of a [`Span`].
const LONGEST_OUTPUT: usize = 1 << 30;
// The largest member must fit, even where its run lengths make it twice as long.
const _: () = assert!(2 * (limits::MEMBER_BYTES + 2) < LONGEST_OUTPUT as u64);

/// The bytes that a decoder made.
pub struct Decoded {
    pub bytes: Vec<u8>,
    pub stop: Stop,
}

/// Why a decoder stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The decoder met the mark that ends the stream, after `used` bytes of input.
    Mark { used: usize },
    /// The input ran out. That is the proper end of a stream that has no mark.
    Exhausted,
    /// The output would be longer than the limit.
    Limit,
    /// The input holds something that no encoder writes.
    Invalid,
}

impl Decoded {
    /// Returns the result for bytes that were stored without compression.
    pub fn stored(input: &[u8], limit: usize) -> Decoded {
        let stop = if input.len() > limit { Stop::Limit } else { Stop::Exhausted };
        Decoded { bytes: input[..input.len().min(limit)].to_vec(), stop }
    }

    /// Returns the result for input that is invalid from its first byte.
    pub fn invalid() -> Decoded {
        Decoded { bytes: Vec::new(), stop: Stop::Invalid }
    }
}

/// A stretch of the output.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub start: u32,
    pub len: u32,
}

impl Span {
    /// Returns the span of a single byte, in an output made by [`Output::with_alphabet`].
    pub fn of_byte(byte: usize) -> Span {
        Span { start: byte as u32, len: 1 }
    }

    /// Extends the span by the byte that follows it in the output. LZW forms every new string in this way.
    pub fn and_next_byte(self) -> Span {
        Span { len: self.len + 1, ..self }
    }
}

pub struct Output {
    /// The buffer holds the history, then the decoded bytes, then spare room.
    buffer: Vec<u8>,
    history: usize,
    end: usize,
    limit: usize,
}

impl Output {
    /// Makes an empty output. Repeats may refer to `history`, which is not part of the result.
    pub fn new(history: Vec<u8>, limit: usize) -> Output {
        let limit = history.len() + limit.min(LONGEST_OUTPUT);
        Output { history: history.len(), end: history.len(), buffer: history, limit }
    }

    /// Makes an output whose history is the 256 byte values, so that a single byte is a repeat like any
    /// other.
    pub fn with_alphabet(limit: usize) -> Output {
        Output::new((0..=u8::MAX).collect(), limit)
    }

    /// Returns the position at which the next byte goes.
    pub fn end(&self) -> usize {
        self.end
    }

    /// Returns the bytes from `start` to the end.
    pub fn since(&self, start: usize) -> &[u8] {
        &self.buffer[start..self.end]
    }

    pub fn first_byte(&self, span: Span) -> u8 {
        self.buffer[span.start as usize]
    }

    pub fn is_past_limit(&self) -> bool {
        self.end > self.limit
    }

    pub fn push(&mut self, byte: u8) {
        self.make_room(1);
        self.buffer[self.end] = byte;
        self.end += 1;
    }

    /// Appends a copy of earlier bytes, and returns the span of the copy. The two may overlap.
    pub fn repeat(&mut self, span: Span) -> Span {
        let (start, len, end) = (span.start as usize, span.len as usize, self.end);
        self.make_room(len);
        if start + len > end {
            (0..len).for_each(|index| self.buffer[end + index] = self.buffer[start + index]);
        } else {
            self.buffer.copy_within(start..start + len, end);
        }
        self.end += len;
        Span { start: end as u32, len: span.len }
    }

    fn make_room(&mut self, len: usize) {
        if self.end + len > self.buffer.len() {
            self.grow(len);
        }
    }

    /// Grows the buffer in small steps, so that memory which is reserved but never used is never touched.
    #[cold]
    fn grow(&mut self, len: usize) {
        const STEP: usize = 16 * 1024;
        self.buffer.resize(self.end + len + STEP, 0);
    }

    pub fn finish(mut self, stop: Stop) -> Decoded {
        let stop = if self.is_past_limit() { Stop::Limit } else { stop };
        self.buffer.truncate(self.end.min(self.limit));
        self.buffer.drain(..self.history);
        Decoded { bytes: self.buffer, stop }
    }
}
