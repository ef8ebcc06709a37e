//! Bytes that have come out of an archive or a packed file, and how far they can be trusted.

use std::{fmt, io};

use relic_common::blob::Blob;
use relic_common::evidence::Hints;
use relic_common::limits;
use relic_common::warning::Warning;
use relic_common::{Error, Result};

use super::codec::Stop;

const LOST_FORK: &str = "its resource fork is damaged, and is left out";

/// Bytes that have come out of an archive or a packed file.
#[derive(Default)]
pub struct Unpacked {
    /// All that could be had.
    pub bytes: Vec<u8>,
    /// What is known of the file. Any fault is also in the hints' `damage`, so that a document warns of it.
    pub hints: Hints,
    /// Why the bytes are not those that were packed, if they are not.
    pub fault: Option<Fault>,
    /// Whether a checksum has shown these bytes to be right.
    pub is_verified: bool,
}

/// Why unpacked bytes differ from the file that was packed. They may still hold most of its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The end is missing, but the bytes before it are right.
    CutShort,
    /// The decoder met data that no encoder writes.
    Corrupt,
    /// All the bytes are there, but they fail their checksum.
    Checksum,
    /// The bytes came out of a damaged container, and have no checksum that could show them to be right.
    Inherited,
    /// The member is encrypted. The bytes are given as they were stored, and are of no use without the
    /// password.
    Encrypted,
    /// The member's method of compression is not supported, so there are no bytes. The text is the message
    /// for the user.
    UnsupportedMethod(&'static str),
    /// The member is larger than the limit, so there are no bytes.
    TooLarge,
}

/// The bytes of a file, wherever they are, with what is known of them.
#[derive(Clone, Copy)]
pub struct Contents<'a> {
    /// The bytes.
    pub blob: Blob<'a>,
    /// What their container says of them.
    pub hints: &'a Hints,
    /// Why they are not those that were packed, if they are not.
    pub fault: Option<Fault>,
}

impl Unpacked {
    /// Wraps bytes that have no checksum.
    pub(super) fn unchecked(bytes: Vec<u8>) -> Unpacked {
        Unpacked { bytes, ..Unpacked::default() }
    }

    /// Wraps complete bytes that were compared with a checksum. `matches` is the result.
    pub(super) fn checked(bytes: Vec<u8>, matches: bool) -> Unpacked {
        if matches {
            Unpacked { bytes, is_verified: true, ..Unpacked::default() }
        } else {
            Unpacked::faulty(bytes, Fault::Checksum)
        }
    }

    pub(super) fn faulty(bytes: Vec<u8>, fault: Fault) -> Unpacked {
        let mut unpacked = Unpacked::unchecked(bytes);
        unpacked.record_fault(fault);
        unpacked
    }

    /// Records a fault, unless there is one already that casts doubt on the bytes.
    pub(super) fn record_fault(&mut self, fault: Fault) {
        if self.fault.is_none_or(|known| known == Fault::CutShort && fault != known) {
            self.hints.damage.push(fault.warning(self.bytes.len() as u64));
            self.fault = Some(fault);
        }
    }

    /// Attaches the resource fork. `None` means that it is damaged, which costs a document its styles but
    /// none of its text.
    pub(super) fn set_resource_fork(&mut self, fork: Option<&[u8]>) {
        self.hints.resource_fork = fork.map(Into::into);
        if fork.is_none() {
            self.hints.damage.push(Warning::new(0, LOST_FORK.into()));
        }
    }

    /// Borrows the bytes, with what is known of them.
    pub fn contents(&self) -> Contents<'_> {
        Contents { blob: Blob::Memory(&self.bytes), hints: &self.hints, fault: self.fault }
    }

    /// Returns the approximate memory that the bytes take.
    pub fn weight(&self) -> usize {
        self.bytes.capacity() + self.hints.resource_fork.as_ref().map_or(0, |fork| fork.len())
    }
}

impl<'a> Contents<'a> {
    /// Wraps a file that lies in no container.
    pub fn loose(blob: Blob<'a>) -> Self {
        static NONE: std::sync::LazyLock<Hints> = std::sync::LazyLock::new(Hints::default);
        Contents { blob, hints: &NONE, fault: None }
    }

    /// Whether some of the bytes that are there may be wrong.
    pub(super) fn is_suspect(&self) -> bool {
        let damage = self.hints.damage.iter().filter(|warning| warning.message != LOST_FORK);
        damage.count() > usize::from(self.fault == Some(Fault::CutShort))
    }
}

impl Fault {
    /// Whether the bytes may hold any of the file's contents.
    pub fn leaves_contents(self) -> bool {
        !matches!(self, Fault::Encrypted | Fault::UnsupportedMethod(_) | Fault::TooLarge)
    }

    /// Returns the warning for a file of which `len` bytes could be unpacked.
    pub fn warning(self, len: u64) -> Warning {
        let offset = if matches!(self, Fault::CutShort | Fault::Corrupt) { len } else { 0 };
        Warning::new(offset, self.to_string())
    }

    /// Returns the fault of a stream whose decoder stopped before its proper end.
    pub(super) fn of(stop: Stop) -> Fault {
        if stop == Stop::Exhausted { Fault::CutShort } else { Fault::Corrupt }
    }

    /// Returns the fault that an error from another crate's decoder stands for. A failure to read the input
    /// is no fault of the data, and is returned as an error.
    pub(super) fn of_error(error: io::Error) -> Result<Fault> {
        match error.kind() {
            _ if Error::carried_by(&error).is_some() => Err(error.into()),
            io::ErrorKind::UnexpectedEof => Ok(Fault::CutShort),
            _ => Ok(Fault::Corrupt),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Fault::CutShort => "it is damaged: it is cut short, and the rest is lost",
            Fault::Corrupt => "it is damaged: its compressed data is corrupt, so part is wrong or lost",
            Fault::Checksum => "it is damaged: it fails its checksum, so part of it is wrong",
            Fault::Inherited => "it may be damaged: what it lies in is, and it has no checksum of its own",
            Fault::Encrypted => "it is encrypted",
            Fault::UnsupportedMethod(reason) => reason,
            Fault::TooLarge => {
                let limit = limits::MEMBER_BYTES / limits::MIB;
                return write!(formatter, "it is larger than the limit of {limit} MiB for a member");
            }
        })
    }
}

impl From<Fault> for io::Error {
    fn from(fault: Fault) -> io::Error {
        io::Error::new(io::ErrorKind::InvalidData, fault.to_string())
    }
}

/// A header that was sound when the file was recognised can be damaged only if the file has changed.
impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        Error::Io(fault.into())
    }
}
