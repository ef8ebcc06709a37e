//! The buffer between a writer and its destination.

use std::{fmt, io};

use relic_common::limits;
use serde::Serialize;

use crate::vectors::find_any;

/// A buffer for the bytes of a view. Adding to it cannot fail. Writers call [`Output::drain`] between
/// pieces to keep it small.
pub(super) struct Output<'a> {
    buffer: Vec<u8>,
    /// Where the bytes go. Without a sink, they all stay in the buffer.
    sink: Option<&'a mut dyn io::Write>,
    /// Past this length, the buffer is emptied into the sink. Without a sink, that is an error.
    limit: usize,
}

impl<'a> Output<'a> {
    const DRAIN_AT: usize = 64 * 1024;

    pub fn to(sink: &'a mut dyn io::Write) -> Self {
        Output { buffer: Vec::with_capacity(2 * Self::DRAIN_AT), sink: Some(sink), limit: Self::DRAIN_AT }
    }

    /// An output without a sink. Draining it fails once it has more than `limit` bytes.
    pub fn in_memory(likely_len: usize, limit: usize) -> Self {
        Output { buffer: Vec::with_capacity(likely_len.min(limit)), sink: None, limit }
    }

    /// Adds the bytes that another output has gathered in memory.
    pub fn append(&mut self, other: Output) -> io::Result<()> {
        self.buffer.extend_from_slice(&other.buffer);
        self.drain()
    }

    #[inline]
    pub fn push(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
    }

    /// Most numbers have one digit. That case and the one for ASCII in `json::breaks` together save over a
    /// tenth of the JSON view's instructions.
    #[inline]
    pub fn number(&mut self, number: usize) {
        match u8::try_from(number) {
            Ok(digit @ ..10) => self.buffer.push(b'0' + digit),
            _ => self.push(itoa::Buffer::new().format(number)),
        }
    }

    /// Adds text with each of the `special` bytes replaced by what stands at its place in `escapes`.
    #[inline]
    pub fn escaped<const N: usize>(&mut self, mut text: &str, special: &[u8; N], escapes: [&str; N]) {
        while let Some(at) = find_any(text, special) {
            self.push(&text[..at]);
            let place = special.iter().position(|&byte| byte == text.as_bytes()[at]);
            self.push(place.map_or("", |place| escapes[place]));
            text = &text[at + 1..];
        }
        self.push(text);
    }

    #[inline]
    pub fn repeat(&mut self, character: char, count: usize) {
        match u8::try_from(character) {
            Ok(byte @ ..0x80) => self.buffer.resize(self.buffer.len() + count, byte),
            _ => (0..count).for_each(|_| self.push(character.encode_utf8(&mut [0; 4]))),
        }
    }

    /// `write!` calls this. Unlike the traits' method of this name, it has no result to ignore.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments) {
        io::Write::write_fmt(&mut self.buffer, arguments).expect("a vector takes any bytes");
    }

    pub fn json(&mut self, value: &(impl Serialize + ?Sized)) {
        serde_json::to_writer(&mut self.buffer, value).expect("the model has only strings for keys");
    }

    #[inline]
    pub fn drain(&mut self) -> io::Result<()> {
        if self.buffer.len() > self.limit { self.empty_buffer() } else { Ok(()) }
    }

    fn empty_buffer(&mut self) -> io::Result<()> {
        let Some(sink) = &mut self.sink else {
            let limit = self.limit as u64 / limits::MIB;
            let message = format!("the view is larger than the limit of {limit} MiB; use `relicfs convert`");
            return Err(relic_common::Error::PastLimit(message).into());
        };
        sink.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }

    /// Flushes the sink. Without a sink, it returns all the bytes.
    pub fn finish(mut self) -> io::Result<Vec<u8>> {
        if self.sink.is_some() { self.empty_buffer() } else { self.drain() }?;
        self.sink.map_or(Ok(()), io::Write::flush)?;
        Ok(self.buffer)
    }
}
