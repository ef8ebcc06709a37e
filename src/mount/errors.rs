//! The numbers that errors have for the kernel.

use std::io;

use fuser::Errno;
use relic_common::Error;

pub(super) fn errno(error: &io::Error) -> Errno {
    match (error.raw_os_error(), error.kind()) {
        // To the kernel, ENOSYS would mean that it is never to ask again.
        (Some(number), _) if number != libc::ENOSYS => Errno::from_i32(number),
        (_, io::ErrorKind::NotFound) => Errno::ENOENT,
        (_, io::ErrorKind::NotADirectory) => Errno::ENOTDIR,
        _ if matches!(Error::carried_by(error), Some(Error::PastLimit(_))) => Errno::EFBIG,
        (_, io::ErrorKind::InvalidFilename) => Errno::ENAMETOOLONG,
        _ => Errno::EIO,
    }
}

/// The C library takes ENOENT for the end of a listing. A folder that has vanished would look
/// empty, and `rsync --delete` would empty its copy.
pub(super) fn listing_errno(error: &io::Error) -> Errno {
    if error.kind() == io::ErrorKind::NotFound { Errno::ESTALE } else { errno(error) }
}
