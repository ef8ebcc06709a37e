//! The interface for other programs: containers and packed files that are in memory.

use std::borrow::Cow;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use relic_common::Error;
use relic_common::blob::Blob;
use relic_common::warning::Warning;

use crate::kind::{Input, Offer, Options};
use crate::listing::{MemberList, allowance_for};
use crate::member::{MemberId, StoredMember};
use crate::open::{Setting, bid};
use crate::packed::Payload;
use crate::unpacked::{Contents, Unpacked};

/// An archive or disk image that has been opened.
pub struct Container<'a> {
    bytes: Cow<'a, [u8]>,
    kind: &'static str,
    list: MemberList,
}

/// A file in a [`Container`]. It is unpacked only when it is [read](Member::read).
pub struct Member<'a> {
    container: &'a Container<'a>,
    stored: &'a StoredMember,
    path: String,
}

/// A file that has come out of a container or a packed file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    /// All the bytes that could be had.
    pub bytes: Vec<u8>,
    /// Whether nothing is known to be wrong with them. If something is, `warnings` says what.
    pub is_intact: bool,
    /// What is wrong, at offsets in `bytes`.
    pub warnings: Vec<Warning>,
}

/// Why bytes could not be opened or unpacked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// They are in no format that this function knows.
    #[error("the format is not recognised")]
    NotRecognised,
    /// They are in the named format, which is recognised but not read.
    #[error("{0}: recognised, but unsupported")]
    Unsupported(&'static str),
    /// They would unpack to far more than any real file does. The text names the limit.
    #[error("{0}")]
    PastLimit(String),
}

/// Opens an archive or disk image, which may itself be packed, as `DISK.PO.gz` is.
///
/// `name` is the file's name, or empty. It decides only where the bytes are ambiguous: many modern
/// formats are ZIP inside, and are not opened.
pub fn open<'a>(bytes: &'a [u8], name: &str) -> Result<Container<'a>, OpenError> {
    let (file, options) = (Contents::loose(Blob::Memory(bytes)), &Options::default());
    let allowance = allowance_for(file.blob.len());
    let payload = Payload::of(file, name.as_bytes(), allowance).map_err(refusal)?;
    let (file, name) =
        payload.as_ref().map_or((file, name.as_bytes()), |packed| (packed.inner.contents(), &packed.name));
    let found = bid(Input { blob: file.blob, name, options }, || false).map_err(refusal)?;
    let kind = match found.ok_or(OpenError::NotRecognised)?.offer {
        Offer::Opens { kind, .. } => kind,
        Offer::Names(what) => return Err(OpenError::Unsupported(what)),
    };
    let setting = Setting { name, options, allowance, is_listed: true, is_packed: true, keep: &|_, _| {} };
    let list = MemberList::open(kind, file, setting).map_err(refusal)?;
    let bytes = payload.map_or(Cow::Borrowed(bytes), |packed| Cow::Owned(packed.inner.bytes));
    Ok(Container { bytes, kind: kind.name, list })
}

/// Unpacks a squeezed, crunched, gzipped or otherwise packed file, and gives its own name too.
pub fn unpack(bytes: &[u8], name: &str) -> Result<(String, File), OpenError> {
    let (file, allowance) = (Contents::loose(Blob::Memory(bytes)), allowance_for(bytes.len() as u64));
    let payload =
        Payload::of(file, name.as_bytes(), allowance).map_err(refusal)?.ok_or(OpenError::NotRecognised)?;
    Ok((String::from_utf8_lossy(&payload.name).into_owned(), File::of(payload.inner)))
}

/// Bytes in memory can always be read, so the only error left is a limit.
fn refusal(error: Error) -> OpenError {
    OpenError::PastLimit(error.to_string())
}

impl Container<'_> {
    /// What it is, such as `ZIP archive` or `ProDOS disk image`.
    pub fn kind(&self) -> &str {
        self.kind
    }

    /// What is wrong with the container itself. If there is anything, some members may be missing.
    pub fn warnings(&self) -> &[Warning] {
        self.list.warnings()
    }

    /// Every file in it, in the order of their paths.
    pub fn members(&self) -> Vec<Member<'_>> {
        let (mut members, mut folders) = (Vec::new(), vec![(MemberId::ROOT, String::new())]);
        while let Some((folder, prefix)) = folders.pop() {
            for (name, &id) in self.list.children(folder) {
                let (stored, path) =
                    (self.list.member(id), format!("{prefix}{}", String::from_utf8_lossy(name)));
                match stored.size() {
                    Some(_) => members.push(Member { container: self, stored, path }),
                    None => folders.push((id, path + "/")),
                }
            }
        }
        members.sort_by(|one, other| one.path.cmp(&other.path));
        members
    }
}

impl Member<'_> {
    /// Its path in the container, with `/` between the names. No name is `..`, and no two paths are alike.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The size that the container gives it. A damaged member may have fewer bytes.
    pub fn size(&self) -> u64 {
        self.stored.size().unwrap_or(0)
    }

    /// When it was last changed, if the container says. Times without a zone are taken as UTC.
    pub fn modified(&self) -> Option<SystemTime> {
        let seconds = self.stored.modified?;
        let span = Duration::from_secs(seconds.unsigned_abs());
        if seconds < 0 { UNIX_EPOCH.checked_sub(span) } else { UNIX_EPOCH.checked_add(span) }
    }

    /// Unpacks it, and checks it against any checksum.
    pub fn read(&self) -> File {
        match self.container.list.unpack(self.stored, Blob::Memory(&self.container.bytes), u64::MAX) {
            Ok(unpacked) => File::of(unpacked),
            Err(error) => File {
                bytes: Vec::new(),
                is_intact: false,
                warnings: vec![Warning::new(0, error.to_string())],
            },
        }
    }
}

impl File {
    fn of(Unpacked { bytes, hints, fault, .. }: Unpacked) -> File {
        File { bytes, is_intact: fault.is_none() && hints.damage.is_empty(), warnings: hints.damage }
    }
}
