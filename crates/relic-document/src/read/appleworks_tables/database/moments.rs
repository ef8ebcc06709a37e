//! Dates and times, which a database keeps in a code that sorts.

const DATE: u8 = 0xC0;
/// From version 4.
const DATE_WITH_CENTURY: u8 = 0xC2;
const TIME: u8 = 0xD4;
/// From `A`.
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// The entry in words, if it is a date or a time.
pub fn show(entry: &[u8]) -> Option<String> {
    match entry {
        [DATE, year @ .., month, tens, ones] if year.len() == 2 => date(year, *month, &[*tens, *ones]),
        [DATE_WITH_CENTURY, year @ .., month, tens, ones] if year.len() == 4 => {
            date(year, *month, &[*tens, *ones])
        }
        [TIME, hour @ b'A'..=b'X', minutes @ ..] if minutes.len() == 2 => {
            let (hour, minutes) = (hour - b'A', number(minutes)?);
            Some(format!("{}:{minutes:02} {}", (hour + 11) % 12 + 1, if hour < 12 { "AM" } else { "PM" }))
        }
        _ => None,
    }
}

/// A day or a year of zero was not given. No century is added to a year that has none.
/// The day comes first, so that it cannot be taken for a year.
fn date(year: &[u8], month: u8, day: &[u8]) -> Option<String> {
    let month = MONTHS.get(usize::from(month.checked_sub(b'A')?))?;
    Some(match (number(day)?, number(year)?) {
        (0, 0) => month.to_string(),
        (0, year) => format!("{month} {year:02}"),
        (day, 0) => format!("{day} {month}"),
        (day, year) => format!("{day} {month} {year:02}"),
    })
}

/// A space stands for a leading zero.
fn number(digits: &[u8]) -> Option<u32> {
    let digit = |byte: u8| if byte == b' ' { Some(0) } else { char::from(byte).to_digit(10) };
    digits.iter().try_fold(0, |number, &byte| Some(number * 10 + digit(byte)?))
}
