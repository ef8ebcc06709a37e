//! The interface that each filesystem implements, and the result of probing for one.

use relic_common::Result;
use relic_common::evidence::Confidence;

use crate::catalogue::Catalogue;
use crate::kind::VolumeKind;
use crate::member::MemberId;

pub trait Volume {
    /// Adds the volume's files to a folder.
    fn list(&self, folder: MemberId, catalogue: &mut Catalogue) -> Result<()>;

    /// Whether the volume is known to count the sector at this offset as free. If so, it may have written
    /// over whatever another volume has there.
    fn counts_as_free(&self, _offset: u64) -> Result<bool> {
        Ok(false)
    }
}

/// A volume that a probe has found.
pub struct FoundVolume<'a> {
    pub volume: Box<dyn Volume + 'a>,
    pub confidence: Confidence,
    pub kind: VolumeKind,
    /// Whether its sectors are in the usual order, and nothing about its layout had to be guessed.
    pub has_usual_layout: bool,
    /// The name of a folder for its files, if the image has other volumes of its kind.
    pub folder: Option<String>,
    /// The offset of its directory, if a volume of another kind may share the disk with it.
    pub directory_offset: Option<u64>,
    /// If a hard disk may hold a series of such volumes, this is the length of each and the word for one,
    /// such as "slice".
    pub series: Option<(u64, &'static str)>,
}

impl<'a> FoundVolume<'a> {
    pub fn new(volume: impl Volume + 'a, is_sound: bool) -> Self {
        let confidence = if is_sound { Confidence::Sure } else { Confidence::Likely };
        FoundVolume {
            volume: Box::new(volume),
            confidence,
            kind: VolumeKind::Other,
            has_usual_layout: false,
            folder: None,
            directory_offset: None,
            series: None,
        }
    }
}
