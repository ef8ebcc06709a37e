//! The unit of every length in the model.

use std::ops::{Add, Sub};

use serde::Serialize;

/// A length in 1440ths of an inch, within 100 inches either way so that sums cannot overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub(crate) struct Twips(i32);

const _: () = assert!(2 * Twips::LIMIT <= i32::MAX as i64, "the sum of two lengths must not overflow");

impl Twips {
    pub const ZERO: Twips = Twips(0);
    pub const INCH: Twips = Twips(1440);
    pub const POINT: Twips = Twips(20);
    /// The width of a character at ten to the inch, which all these formats default to.
    pub const COLUMN: Twips = Twips(144);
    /// The height of a line at six to the inch.
    pub const LINE: Twips = Twips(240);
    const LIMIT: i64 = 144_000;

    pub fn new(twips: i64) -> Self {
        Twips(twips.clamp(-Self::LIMIT, Self::LIMIT) as i32)
    }

    /// The length of `count` units, of which `per_inch` make an inch.
    pub fn from_units(count: impl Into<f64>, per_inch: impl Into<f64>) -> Self {
        Twips::new((count.into() * 1440.0 / per_inch.into()).round() as i64)
    }

    pub fn from_columns(columns: usize) -> Self {
        Twips::COLUMN.times(columns.min(Self::LIMIT as usize) as i64)
    }

    pub fn get(self) -> i32 {
        self.0
    }

    pub fn times(self, count: impl Into<i64>) -> Self {
        Twips::new(i64::from(self.0).saturating_mul(count.into()))
    }

    /// The length as the nearest number of columns. A negative length gives 0.
    pub fn columns(self) -> usize {
        ((self.0.max(0) + Twips::COLUMN.0 / 2) / Twips::COLUMN.0) as usize
    }
}

impl Add for Twips {
    type Output = Twips;

    fn add(self, other: Twips) -> Twips {
        Twips::new((self.0 + other.0).into())
    }
}

impl Sub for Twips {
    type Output = Twips;

    fn sub(self, other: Twips) -> Twips {
        Twips::new((self.0 - other.0).into())
    }
}
