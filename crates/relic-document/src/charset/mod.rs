//! Bytes to Unicode: code pages, national variants of ASCII, and characters made by overprinting.

pub(crate) mod fontwriter;
pub(crate) mod inference;
pub(crate) mod national;
pub(crate) mod overstrike;
mod set;
mod words;

pub use set::Charset;
