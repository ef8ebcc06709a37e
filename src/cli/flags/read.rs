//! The flags that say how to read a document.

use clap::Args as Group;

use crate::Charset;

#[derive(Group)]
pub struct ReadFlags {
    /// The character set: auto, ascii, cp437, cp850, cp1252, latin1, mac-roman, pcw, or the 7-bit
    /// national sets de, fr, uk, se, dk, it and es
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub charset: Charset,
}
