//! Apple II nibble images (`.nib`): for each track, the bytes that the drive gave in one turn.

use std::io;

use super::bytes::ImageFile;
use super::gcr;
use super::medium::{Medium, Parsed, Sectors};
use super::tracks::Tracks;

/// The known sizes, each as a number of tracks and the bytes in a track. There is no header, so only the
/// size tells the format.
const SIZES: [(u64, u64); 3] = [(35, 6656), (40, 6656), (35, 6384)];

pub fn read(bytes: &ImageFile) -> io::Result<Option<Parsed>> {
    Ok(medium(bytes, 0, bytes.len())?.map(Parsed::Image))
}

/// Parses a stretch of the file as a nibble image, if it has a known size and some sectors can be found in
/// it.
pub fn medium(bytes: &ImageFile, start: u64, len: u64) -> io::Result<Option<Medium>> {
    let Some(&(count, track_len)) = SIZES.iter().find(|(count, track_len)| count * track_len == len) else {
        return Ok(None);
    };
    let read = move |bytes: &ImageFile, cylinder, _side| {
        let turn = bytes.range(start + cylinder * track_len, track_len)?;
        let nibbles = turn.iter().chain(turn.iter().take(gcr::OVERLAP)).copied();
        Ok(gcr::small_disk_sectors(&nibbles.filter(|&byte| gcr::is_nibble(byte)).collect::<Vec<u8>>()))
    };
    let tracks = Tracks::new(bytes, count, 1, Box::new(read))?;
    Ok(tracks.usual_grid().map(|_| Medium::new(Sectors::Tracks(tracks), gcr::UNKNOWN)))
}
