//! Converts the dates of old systems to seconds since 1970. Those systems had no time zones, so their dates
//! are taken as UTC. Each function returns `None` for a date that cannot exist.

use time::{Date, Month};

pub fn seconds(year: u16, month: u16, day: u16, [hour, minute, second]: [u16; 3]) -> Option<i64> {
    let date = Date::from_calendar_date(year.into(), Month::try_from(month as u8).ok()?, day as u8).ok()?;
    Some(date.with_hms(hour as u8, minute as u8, second as u8).ok()?.assume_utc().unix_timestamp())
}

/// Converts a date and time as FAT and ZIP store them.
pub fn dos(date: u16, time: u16) -> Option<i64> {
    seconds(1980 + (date >> 9), date >> 5 & 0x0F, date & 0x1F, dos_clock(time))
}

fn dos_clock(time: u16) -> [u16; 3] {
    [time >> 11, time >> 5 & 0x3F, (time & 0x1F) * 2]
}

/// Converts a CP/M day number, in which day 1 is 1 January 1978, and an hour, minute and second.
pub fn cpm_at(day: u16, clock: [u16; 3]) -> Option<i64> {
    const SECONDS_IN_DAY: i64 = 86_400;
    let on_day_zero = seconds(1977, 12, 31, clock).filter(|_| day != 0)?;
    Some(on_day_zero + i64::from(day) * SECONDS_IN_DAY)
}

/// Converts a CP/M day number and a time in DOS's format. An impossible time is taken as midnight.
pub fn cpm(day: u16, time: u16) -> Option<i64> {
    cpm_at(day, dos_clock(time)).or_else(|| cpm_at(day, [0; 3]))
}

/// Converts a date and time as ProDOS stores them.
pub fn prodos(date: u16, time: u16) -> Option<i64> {
    seconds(apple_year(date >> 9), date >> 5 & 0x0F, date & 0x1F, [time >> 8 & 0x1F, time & 0x3F, 0])
}

/// Converts a date as Apple Pascal stores it.
pub fn pascal(date: u16) -> Option<i64> {
    seconds(apple_year(date >> 9), date & 0x0F, date >> 4 & 0x1F, [0; 3])
}

/// Converts a time from the clock of an Apple IIgs, which counts days and months from zero. Six zeros mean
/// that there is no date.
pub fn iigs(stored: [u8; 6]) -> Option<i64> {
    let [second, minute, hour, year, day, month] = stored.map(u16::from);
    seconds(apple_year(year), month + 1, day + 1, [hour, minute, second]).filter(|_| stored != [0; 6])
}

/// Years count from 1900, but those below 40 are in this century.
fn apple_year(stored: u16) -> u16 {
    stored + if stored < 40 { 2000 } else { 1900 }
}
