//! What looking for a volume gives.

use std::io;

use crate::container::catalogue::Catalogue;
use crate::container::member::MemberId;
use crate::evidence::Confidence;

pub trait Volume {
    /// Adds its files to a folder.
    fn list(&self, folder: MemberId, catalogue: &mut Catalogue) -> io::Result<()>;

    /// Whether it is known to count the sector at this offset as free, and so may have written over
    /// whatever another volume has there.
    fn counts_as_free(&self, _offset: u64) -> io::Result<bool> {
        Ok(false)
    }
}

pub struct Found<'a> {
    pub volume: Box<dyn Volume + 'a>,
    pub confidence: Confidence,
    /// Whether every release has opened such a volume, laid out in this way.
    pub was_always_opened: bool,
    /// Its own folder, if its image has others of its kind.
    pub folder: Option<String>,
    /// The offset of its directory, if another kind of volume can have been made around that.
    pub guest_at: Option<u64>,
    /// If a hard disk may hold a row of these: the length of each, and the word for one.
    pub row: Option<(u64, &'static str)>,
}

impl<'a> Found<'a> {
    pub fn new(volume: impl Volume + 'a, is_sound: bool) -> Self {
        let confidence = if is_sound { Confidence::Sure } else { Confidence::Likely };
        Found {
            volume: Box::new(volume),
            confidence,
            was_always_opened: false,
            folder: None,
            guest_at: None,
            row: None,
        }
    }
}
