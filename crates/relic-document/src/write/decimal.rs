//! Numbers with a fraction, written without the cost of floating point.

use std::fmt::{self, Write};

/// It is written with no more decimal places than it needs.
#[derive(Clone, Copy)]
pub struct Hundredths(pub i64);

impl fmt::Display for Hundredths {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.unsigned_abs();
        let fraction = ['.', digit(size / 10), digit(size)];
        let places = [100, 10].into_iter().position(|unit| size.is_multiple_of(unit)).unwrap_or(2);
        if self.0 < 0 {
            formatter.write_char('-')?;
        }
        formatter.write_str(itoa::Buffer::new().format(size / 100))?;
        let shown = if places == 0 { &[] } else { &fraction[..=places] };
        shown.iter().try_for_each(|&character| formatter.write_char(character))
    }
}

/// The last of a number.
fn digit(number: u64) -> char {
    char::from(b'0' + (number % 10) as u8)
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_is_written_as_a_float_would_be() {
        for number in -1200..1200 {
            assert_eq!(super::Hundredths(number).to_string(), (number as f64 / 100.0).to_string());
        }
    }
}
