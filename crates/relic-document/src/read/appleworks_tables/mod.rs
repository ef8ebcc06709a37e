//! The AppleWorks database and spreadsheet for the Apple II, each of which becomes one table.
//!
//! After a header, both keep their rows in the same kind of [`records`].

pub(super) mod database;
mod grid;
mod records;
pub(super) mod spreadsheet;
mod text;
