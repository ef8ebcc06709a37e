//! Whether a file is replaced by its views or its folder, or is kept beside them.
//!
//! The list of what is replaced is closed. A file that a release has listed must stay listed, so a new
//! format is always kept, and needs no change here.

use relic_common::evidence::Confidence;
use relic_common::limits;
use relic_container::internal::{ImageFormat, Structure, VolumeKind};
use relic_document::Format;

use super::{Recognition, Verdict};

/// Where a file lies, and in what state.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings {
    /// How many containers it lies in.
    pub depth: usize,
    /// Whether it is a member that can never be read whole.
    pub is_damaged: bool,
}

/// Only what is sure may hide its source, so that a wrong guess costs nothing.
pub(crate) fn is_replaced(found: &Recognition, Surroundings { depth, is_damaged }: Surroundings) -> bool {
    let is_on_the_list = match found.verdict {
        Verdict::Document(format) => is_listed_format(format),
        Verdict::Container(_, structure) => is_listed_container(structure) && depth < limits::CONTAINER_DEPTH,
        Verdict::Other(_) => false,
    };
    is_on_the_list && found.confidence == Some(Confidence::Sure) && found.payload.is_none() && !is_damaged
}

fn is_listed_format(format: Format) -> bool {
    use Format::{AppleWorks, FontWriter, InterScript, LocoScript, Text, WordStar};
    matches!(format, WordStar | LocoScript | AppleWorks | FontWriter | InterScript | Text)
}

/// The list has ZIP archives, and Amstrad, ProDOS and raw FAT images.
fn is_listed_container(structure: Structure) -> bool {
    use ImageFormat::{Dsk, Raw, TwoImg};
    use VolumeKind::{AmstradCpm, Fat, ProDos};
    match structure {
        Structure::Zip { is_named_as_one, can_unpack_all } => is_named_as_one && can_unpack_all,
        Structure::Archive => false,
        Structure::Disk { image, volume, has_usual_layout, are_all_volumes_sure } => {
            matches!((volume, image), (AmstradCpm, Raw | TwoImg | Dsk) | (ProDos | Fat, Raw | TwoImg))
                && has_usual_layout
                && are_all_volumes_sure
        }
    }
}
