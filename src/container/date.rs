//! The dates of old systems, in seconds since 1970. They had no time zones, and are taken as UTC.

use time::{Date, Month};

pub fn seconds(year: u16, month: u16, day: u16, [hour, minute, second]: [u16; 3]) -> Option<i64> {
    let date = Date::from_calendar_date(year.into(), Month::try_from(month as u8).ok()?, day as u8).ok()?;
    Some(date.with_hms(hour as u8, minute as u8, second as u8).ok()?.assume_utc().unix_timestamp())
}

/// As FAT and ZIP store them.
pub fn dos(date: u16, time: u16) -> Option<i64> {
    seconds(
        1980 + (date >> 9),
        date >> 5 & 0x0F,
        date & 0x1F,
        [time >> 11, time >> 5 & 0x3F, (time & 0x1F) * 2],
    )
}
