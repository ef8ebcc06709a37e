//! Finding out what the bytes of a file or member are.

use std::ffi::OsStr;
use std::io;
use std::sync::Arc;

use super::content::guarded;
use super::{Basis, Class, Source, Tree};
use crate::blob::Blob;
use crate::container::Member;
use crate::evidence::Hints;
use crate::limits;
use crate::read::ReadError;
use crate::recognise::{Question, Verdict, recognise};

/// How much of a member is unpacked to recognise it, unless a detector asks for more.
const MEMBER_START_BYTES: u64 = 80 * 1024;

impl Tree {
    /// Of a file on the disk.
    pub(super) fn classify_loose(&self, blob: Blob, name: &OsStr) -> io::Result<(Class, Basis)> {
        self.classify(blob, name, &Hints::default(), 0)
    }

    /// Of a member of the container `holder`.
    pub(super) fn classify_member(
        &self,
        holder: &Arc<Source>,
        member: &Member,
        name: &OsStr,
    ) -> io::Result<(Class, Basis)> {
        if member.is_whole() {
            return Ok((
                Class::Other(ReadError::NotADocument("a container that was not unpacked")),
                Basis::default(),
            ));
        }
        let depth = holder.ancestry().filter(|source| matches!(source.class, Class::Container(_))).count();
        let classify = |limit| {
            let bytes = self.with_bytes(holder, |blob| guarded(|| member.read(blob, limit)))?;
            self.classify(
                Blob::Start { bytes: &bytes, len: member.size().unwrap_or(0) },
                name,
                &member.hints(),
                depth,
            )
        };
        match classify(MEMBER_START_BYTES) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => classify(u64::MAX),
            result => result,
        }
    }

    /// `depth` counts the containers around the file.
    fn classify(&self, blob: Blob, name: &OsStr, hints: &Hints, depth: usize) -> io::Result<(Class, Basis)> {
        let (charset, containers) = (self.options.charset, self.options.containers.as_ref());
        let found = guarded(|| recognise(Question { blob, name, hints, charset, containers }))?;
        let class = match found.verdict {
            Verdict::Document(format) => Class::Document(format),
            Verdict::Container(kind) if depth < limits::CONTAINER_DEPTH => Class::Container(kind),
            Verdict::Container(_) => Class::TooDeep,
            Verdict::Other(refusal) => Class::Other(refusal),
        };
        Ok((class, Basis { confidence: found.confidence, stays_listed: !found.replaces_source }))
    }
}
