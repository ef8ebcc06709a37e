//! Bytes to Unicode: code pages, national variants of ASCII, and characters made by overprinting.

mod code_page;
pub(crate) mod fontwriter;
pub(crate) mod inference;
pub(crate) mod national;
pub(crate) mod overstrike;
mod set;
pub(crate) mod tables;
pub(crate) mod unicode;
mod words;

pub(crate) use code_page::{CodePage, appleworks_char, is_latin_letter};
pub use set::Charset;
