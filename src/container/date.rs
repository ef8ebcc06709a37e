//! The dates of old systems, in seconds since 1970. They had no time zones, and are taken as UTC.

use time::{Date, Month};

pub fn seconds(year: u16, month: u16, day: u16, [hour, minute, second]: [u16; 3]) -> Option<i64> {
    let date = Date::from_calendar_date(year.into(), Month::try_from(month as u8).ok()?, day as u8).ok()?;
    Some(date.with_hms(hour as u8, minute as u8, second as u8).ok()?.assume_utc().unix_timestamp())
}

/// As FAT and ZIP store them.
pub fn dos(date: u16, time: u16) -> Option<i64> {
    seconds(1980 + (date >> 9), date >> 5 & 0x0F, date & 0x1F, dos_clock(time))
}

fn dos_clock(time: u16) -> [u16; 3] {
    [time >> 11, time >> 5 & 0x3F, (time & 0x1F) * 2]
}

/// As CP/M counts days, with 1 January 1978 as the first.
pub fn cpm_at(day: u16, clock: [u16; 3]) -> Option<i64> {
    const SECONDS_IN_DAY: i64 = 86_400;
    let on_day_zero = seconds(1977, 12, 31, clock).filter(|_| day != 0)?;
    Some(on_day_zero + i64::from(day) * SECONDS_IN_DAY)
}

/// The same with a time as DOS stores it. One that is no time stands for midnight.
pub fn cpm(day: u16, time: u16) -> Option<i64> {
    cpm_at(day, dos_clock(time)).or_else(|| cpm_at(day, [0; 3]))
}

/// As ProDOS stores them.
pub fn prodos(date: u16, time: u16) -> Option<i64> {
    seconds(apple_year(date >> 9), date >> 5 & 0x0F, date & 0x1F, [time >> 8 & 0x1F, time & 0x3F, 0])
}

/// As Apple Pascal stores a day.
pub fn pascal(date: u16) -> Option<i64> {
    seconds(apple_year(date >> 9), date & 0x0F, date >> 4 & 0x1F, [0; 3])
}

/// As the clock of an Apple IIgs gives it, which counts days and months from zero. Zeros are no date.
pub fn iigs(stored: [u8; 6]) -> Option<i64> {
    let [second, minute, hour, year, day, month] = stored.map(u16::from);
    seconds(apple_year(year), month + 1, day + 1, [hour, minute, second]).filter(|_| stored != [0; 6])
}

/// Years count from 1900, but those below 40 are in this century.
fn apple_year(stored: u16) -> u16 {
    stored + if stored < 40 { 2000 } else { 1900 }
}
