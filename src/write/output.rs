//! The buffer between a writer and its destination.

use std::{fmt, io};

use serde::Serialize;

/// Adding to it cannot fail. Writers call [`Output::drain`] between pieces to keep it small.
pub(super) struct Output<'a> {
    buffer: Vec<u8>,
    sink: &'a mut dyn io::Write,
}

impl<'a> Output<'a> {
    const DRAIN_AT: usize = 64 * 1024;

    pub fn new(sink: &'a mut dyn io::Write) -> Self {
        Output { buffer: Vec::with_capacity(Self::DRAIN_AT + 4096), sink }
    }

    #[inline]
    pub fn push(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
    }

    #[inline]
    pub fn repeat(&mut self, character: char, count: usize) {
        match u8::try_from(character) {
            _ if count == 0 => {}
            Ok(byte @ ..0x80) => self.buffer.resize(self.buffer.len() + count, byte),
            _ => (0..count).for_each(|_| self.push(character.encode_utf8(&mut [0; 4]))),
        }
    }

    /// What `write!` calls. Unlike the traits' method of this name, it has no result to ignore.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments) {
        io::Write::write_fmt(&mut self.buffer, arguments).expect("a vector takes any bytes");
    }

    pub fn json(&mut self, value: &(impl Serialize + ?Sized)) {
        serde_json::to_writer(&mut self.buffer, value).expect("the model has only strings for keys");
    }

    #[inline]
    pub fn drain(&mut self) -> io::Result<()> {
        if self.buffer.len() >= Self::DRAIN_AT {
            self.sink.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.sink.write_all(&self.buffer)?;
        self.sink.flush()
    }
}
