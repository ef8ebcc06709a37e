//! The syntax of InterScript, as far as its reader and its writer share it.

mod lexer;
pub(crate) mod page_code;
mod profile;
mod translations;
pub(crate) mod values;
mod vocabulary;

pub(crate) use lexer::{Call, Item, Lexer};
pub use profile::{Profile, ProfileError};
pub(crate) use translations::Translations;
pub(crate) use vocabulary::Command;
