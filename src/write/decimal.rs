//! Numbers with a fraction, written without the cost of floating point.

use std::fmt;

/// It is written with no more decimal places than it needs.
#[derive(Clone, Copy)]
pub struct Hundredths(pub i64);

impl fmt::Display for Hundredths {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, size) = (if self.0 < 0 { "-" } else { "" }, self.0.unsigned_abs());
        match (size / 100, size / 10 % 10, size % 10) {
            (whole, 0, 0) => write!(formatter, "{sign}{whole}"),
            (whole, tenths, 0) => write!(formatter, "{sign}{whole}.{tenths}"),
            (whole, tenths, last) => write!(formatter, "{sign}{whole}.{tenths}{last}"),
        }
    }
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
