//! Why bytes could not be had. Damage is no error: it gives a warning and the bytes that are left.

use std::io;

/// A result whose error is [`Error`], unless another is named.
pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file that the bytes lie in could not be read.
    #[error(transparent)]
    Io(io::Error),
    /// Only the start of a file was given, and more of it is needed.
    #[error("more of the file is needed")]
    NeedsMoreBytes,
    /// The input is past one of the [limits](crate::limits). The text says which.
    #[error("{0}")]
    PastLimit(String),
}

impl Error {
    /// The error of this type that a stream has carried in an `io::Error`, if it has.
    pub fn carried_by(error: &io::Error) -> Option<&Error> {
        error.get_ref()?.downcast_ref()
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        error.downcast().unwrap_or_else(Error::Io)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> io::Error {
        match error {
            Error::Io(error) => error,
            other => io::Error::other(other),
        }
    }
}
