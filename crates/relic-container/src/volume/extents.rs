//! Records where the bytes of a file lie in a disk image and which of them are damaged, and adds such
//! a file to the catalogue.

use relic_common::Result;
use relic_common::blob::Blob;
use relic_common::evidence::{AppleType, Hints, Machine};
use relic_common::warning::{Warning, Warnings};

use crate::catalogue::Catalogue;
use crate::image::{Disk, Piece, Source};
use crate::member::{Content, MemberId};

/// The pieces of a disk that make up one file. They are added in order, up to the file's size. Bytes that
/// the image lacks read as zeros in the middle of the file, and are left off its end.
pub struct Extents {
    pieces: Vec<Piece>,
    /// The size that the directory states.
    size: u64,
    /// The total length of `pieces`.
    len: u64,
    /// The number of lost bytes after the last piece. They become zeros only if another piece follows.
    pending: u64,
    /// The number of pieces that were added, which measures the work of finding the file.
    steps: u64,
    /// The offset in the file from which the pieces may be the wrong ones, and the reason.
    doubt: Option<(u64, &'static str)>,
    pub hints: Hints,
}

impl Extents {
    pub(super) fn new(size: u64, machine: Machine) -> Self {
        let hints = Hints { machine: Some(machine), ..Hints::default() };
        Extents { pieces: Vec::new(), size, len: 0, pending: 0, steps: 0, doubt: None, hints }
    }

    pub(super) fn of_apple_file(size: u64, file_type: u8, aux_type: u16) -> Self {
        let mut extents = Extents::new(size, Machine::AppleII);
        extents.hints.apple_type = Some(AppleType { file_type, aux_type });
        extents
    }

    /// How many more bytes the file needs.
    pub(super) fn wanted(&self) -> u64 {
        self.size - self.position()
    }

    /// How far into the file the next bytes go.
    pub(super) fn position(&self) -> u64 {
        self.len + self.pending
    }

    /// Adds a stretch of a disk.
    pub(super) fn push(&mut self, disk: &Disk, offset: u64, len: u64) -> Result<()> {
        disk.pieces(offset, len.min(self.wanted()), |piece| self.add(piece))
    }

    pub(super) fn push_lost(&mut self, len: u64) {
        self.add(Piece::lost(len.min(self.wanted())));
    }

    /// Adds a hole, which is a stretch of zeros that a sparse file does not store.
    pub(super) fn push_hole(&mut self, len: u64) {
        self.add(Piece::new(Source::Fill(0), len.min(self.wanted())));
    }

    /// Notes that what is added from now on may belong to another file.
    pub(super) fn mark_doubtful(&mut self, reason: &'static str) {
        self.doubt.get_or_insert((self.position(), reason));
    }

    fn add(&mut self, piece: Piece) {
        self.steps += 1;
        if piece.is_lost() {
            self.pending += piece.len;
        } else if piece.len > 0 {
            let lost = Piece::lost(std::mem::take(&mut self.pending));
            self.len += lost.len + piece.len;
            self.pieces.extend((lost.len > 0).then_some(lost));
            match self.pieces.last_mut() {
                Some(last) if last.is_followed_by(&piece) => last.len += piece.len,
                _ => self.pieces.push(piece),
            }
        }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether the file should have bytes, but all of them are lost.
    pub(super) fn is_lost(&self) -> bool {
        self.len == 0 && self.size > 0
    }

    /// Records the file's damage in its hints, and returns a summary if there is any.
    pub(super) fn report_damage(&mut self) -> Option<String> {
        let (mut warnings, mut offset, mut missing, mut bad) =
            (Warnings::default(), 0, self.size - self.len, 0);
        for run in self.pieces.chunk_by(|a, b| (a.is_lost(), a.is_bad) == (b.is_lost(), b.is_bad)) {
            let len: u64 = run.iter().map(|piece| piece.len).sum();
            if run[0].is_lost() {
                missing += len;
                warnings.push(
                    offset,
                    format_args!("{len} bytes are missing from the disk image, and read as zeros"),
                );
            } else if run[0].is_bad {
                bad += len;
                warnings.push(offset, format_args!("{len} bytes are from a bad sector, and may be wrong"));
            }
            offset += len as usize;
        }
        if self.len < self.size {
            warnings.push(
                offset,
                format_args!("the last {} bytes are missing from the disk image", self.size - self.len),
            );
        }
        self.doubt.into_iter().for_each(|(offset, reason)| warnings.push(offset as usize, reason));
        self.hints.damage = warnings.as_slice().to_vec();
        let faults = [
            (missing > 0).then(|| format!("{missing} bytes of it are missing")),
            (bad > 0).then(|| format!("{bad} bytes of it are from bad sectors")),
            self.doubt.map(|(_, reason)| reason.into()),
        ];
        faults.into_iter().flatten().reduce(|all, next| format!("{all}; {next}"))
    }

    pub(super) fn steps(&self) -> u64 {
        self.steps
    }

    /// Returns the memory that this list takes. Decoded sectors are not counted, because files may share
    /// them.
    pub(super) fn weight(&self) -> usize {
        let damage = self.hints.damage.iter().map(|warning| size_of::<Warning>() + warning.message.len());
        let fork = self.hints.resource_fork.as_ref().map_or(0, |fork| fork.len());
        self.pieces.capacity() * size_of::<Piece>() + damage.sum::<usize>() + fork
    }

    /// Reads the first `limit` bytes of the file from its image.
    pub fn read(&self, image: Blob, limit: u64) -> Result<Vec<u8>> {
        self.gather(limit, |piece, bytes| {
            bytes.extend_from_slice(&piece.contents(|offset, len| image.range(offset, len))?);
            Ok(())
        })
    }

    /// Reads the whole file from a disk that is still open, or returns `None` if any of it is damaged.
    pub(super) fn read_sound(&self, disk: &Disk) -> Result<Option<Vec<u8>>> {
        if self.len < self.size || self.doubt.is_some() || !self.pieces.iter().all(Piece::is_sound) {
            return Ok(None);
        }
        self.gather(u64::MAX, |piece, bytes| disk.contents(piece).map(|part| bytes.extend_from_slice(&part)))
            .map(Some)
    }

    fn gather(&self, limit: u64, append: impl Fn(&Piece, &mut Vec<u8>) -> Result<()>) -> Result<Vec<u8>> {
        let total = self.len.min(limit);
        let mut bytes = Vec::with_capacity(total as usize);
        for piece in &self.pieces {
            match total - bytes.len() as u64 {
                0 => break,
                wanted => append(&piece.part(0, wanted), &mut bytes)?,
            }
        }
        Ok(bytes)
    }
}

impl Catalogue {
    /// Adds a file of a disk image, whose directory is at `offset` in the image.
    pub(super) fn add_disk_file(
        &mut self,
        parent: MemberId,
        name: &[u8],
        modified: Option<i64>,
        mut extents: Extents,
        offset: u64,
    ) -> Result<()> {
        let (shown, damage) = (String::from_utf8_lossy(name), extents.report_damage());
        self.count_cost(extents.steps(), extents.weight())?;
        if extents.is_lost() {
            self.warn(offset, format_args!("{shown} cannot be read: its sectors are missing"));
            return Ok(());
        } else if let Some(damage) = damage {
            self.warn(offset, format_args!("{shown} is damaged: {damage}"));
        }
        self.add(parent, name, modified, Content::Sectors(extents)).map(drop)
    }
}
