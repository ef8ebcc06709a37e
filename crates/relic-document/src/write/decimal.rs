//! Numbers with a fraction, as CSS and InterScript take them.

use std::fmt;

/// A number of hundredths. It is written with no more decimal places than it needs.
#[derive(Clone, Copy)]
pub struct Hundredths(pub i64);

impl fmt::Display for Hundredths {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.0 as f64 / 100.0).fmt(formatter)
    }
}
