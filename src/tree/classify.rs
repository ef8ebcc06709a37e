//! Finding out what the bytes of a file or member are.

use std::ffi::OsStr;
use std::io;
use std::sync::Arc;

use super::content::guarded;
use super::folder::Folder;
use super::{Class, Source};
use crate::blob::Blob;
use crate::container::{self, Member};
use crate::limits;
use crate::read::{self, ReadError};

/// How much of a member is unpacked to recognise it, unless a detector asks for more.
const MEMBER_START_BYTES: u64 = 80 * 1024;

impl Folder<'_> {
    pub(super) fn classify_member(
        &self,
        holder: &Arc<Source>,
        member: &Member,
        name: &OsStr,
    ) -> io::Result<Class> {
        if member.is_whole() {
            return Ok(Class::Other(ReadError::NotADocument("a container that was not unpacked")));
        }
        let classify = |limit| {
            let bytes = self.tree.with_bytes(holder, |blob| guarded(|| member.read(blob, limit)))?;
            self.classify(Blob::Start { bytes: &bytes, len: member.size().unwrap_or(0) }, name)
        };
        match classify(MEMBER_START_BYTES) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => classify(u64::MAX),
            result => result,
        }
    }

    pub(super) fn classify(&self, blob: Blob, name: &OsStr) -> io::Result<Class> {
        let options = &self.tree.options;
        guarded(|| {
            let refusal = match read::identify(blob, name, options.charset)? {
                Ok(format) => return Ok(Class::Document(format)),
                Err(refusal) => refusal,
            };
            let may_be_container = options.containers && matches!(refusal, ReadError::NotADocument(_));
            let depth =
                self.source.ancestry().filter(|source| matches!(source.class, Class::Container(_))).count();
            Ok(match if may_be_container { container::identify(blob, name)? } else { None } {
                Some(kind) if depth < limits::CONTAINER_DEPTH => Class::Container(kind),
                Some(_) => Class::TooDeep,
                None => Class::Other(refusal),
            })
        })
    }
}
