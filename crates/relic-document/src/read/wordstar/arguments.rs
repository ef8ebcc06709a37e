//! The arguments of dot commands: numbers, lengths, switches and rulers.
//!
//! A number may be an expression, as in `.RM (8.5" - 2") / 2`. WordStar has allowed arithmetic since
//! version 4, and units of length since version 5.

use crate::model::{TabAlignment, TabStop, Twips};

/// Parses a length. A bare number counts in `unit`s from `origin`, which is 1 for columns.
pub fn length(text: &str, unit: Twips, origin: f64) -> Option<Twips> {
    let Quantity { value, is_length } = evaluate(text, unit.get().into())?;
    Some(
        Twips::new((if is_length { value } else { (value - origin) * f64::from(unit.get()) }).round() as i64),
    )
}

/// Parses a position on the line, which is a column number or a distance from the margin.
pub fn position(text: &str) -> Option<Twips> {
    length(text, Twips::COLUMN, 1.0).map(|position| position.max(Twips::ZERO))
}

pub fn number(text: &str) -> Option<u16> {
    evaluate(text, 1.0).map(|result| result.value as u16)
}

/// Turns a spacing in lines into a percentage of one line.
pub fn line_spacing(lines: u16) -> u16 {
    const WIDEST: u16 = 9;
    lines.clamp(1, WIDEST) * 100
}

pub fn switch(text: &str) -> Option<bool> {
    match text.trim() {
        "on" | "1" | "" => Some(true),
        "off" | "0" => Some(false),
        _ => None,
    }
}

/// Parses the stops of `.TB`, where `#` marks a decimal one.
pub fn tab_list(text: &str) -> Option<Vec<TabStop>> {
    let items = text.split([',', ' ']).filter(|item| !item.is_empty());
    items
        .map(|item| {
            let alignment = if item.contains('#') { TabAlignment::Decimal } else { TabAlignment::Left };
            Some(TabStop::new(position(item.trim_matches('#'))?, alignment))
        })
        .collect()
}

/// Parses the stops and the right margin of `.RR`. The three characters of the command are part of the
/// picture.
pub fn ruler(picture: &str) -> Option<(Vec<TabStop>, Option<Twips>)> {
    let (mut stops, mut right) = (Vec::new(), None);
    for (column, mark) in (3..).zip(picture.chars()) {
        match mark {
            '!' => stops.push(TabStop::new(Twips::from_columns(column), TabAlignment::Left)),
            '#' => stops.push(TabStop::new(Twips::from_columns(column), TabAlignment::Decimal)),
            'r' => right = Some(Twips::from_columns(column + 1)),
            '-' | ' ' | '.' | 'l' | 'p' | 'v' | '0'..='9' => {}
            _ => return None,
        }
    }
    Some((stops, right))
}

/// Brackets may nest this deep, which is far more than anyone types.
const DEEPEST_BRACKETS: usize = 16;

const TWIPS_PER_INCH: f64 = 1440.0;
const TWIPS_PER_CENTIMETRE: f64 = TWIPS_PER_INCH / 2.54;
const TWIPS_PER_POINT: f64 = 20.0;

/// The result of an expression, or of a part of one.
#[derive(Clone, Copy)]
struct Quantity {
    value: f64,
    /// Whether a unit was given, so that the value is in twips. Otherwise it is a bare number.
    is_length: bool,
}

/// Works out an expression in small letters, or gives `None` if the text is not one.
///
/// A bare number that is added to a length counts in the command's own unit, of `unit_twips`.
fn evaluate(text: &str, unit_twips: f64) -> Option<Quantity> {
    let text = text.replace(' ', "");
    let mut parser = Parser { rest: &text, unit_twips, depth: 0 };
    parser.sum().filter(|result| parser.rest.is_empty() && result.value.is_finite())
}

struct Parser<'a> {
    rest: &'a str,
    unit_twips: f64,
    /// The number of brackets that are open.
    depth: usize,
}

impl Parser<'_> {
    fn sum(&mut self) -> Option<Quantity> {
        let mut sum = self.product()?;
        while let Some(operator) = self.take_one_of("+-") {
            let term = self.product()?;
            let is_length = sum.is_length || term.is_length;
            let [left, right] = [sum, term].map(|side| {
                if is_length && !side.is_length { side.value * self.unit_twips } else { side.value }
            });
            sum = Quantity { value: if operator == '+' { left + right } else { left - right }, is_length };
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<Quantity> {
        let mut product = self.factor()?;
        while let Some(operator) = self.take_one_of("*/") {
            let Quantity { value, is_length } = self.factor()?;
            product.value = if operator == '*' { product.value * value } else { product.value / value };
            product.is_length |= is_length;
        }
        Some(product)
    }

    /// Reads a number or a sum in brackets, with any sign before it and any unit after it.
    fn factor(&mut self) -> Option<Quantity> {
        let sign = if self.take_one_of("+-") == Some('-') { -1.0 } else { 1.0 };
        let Quantity { value, is_length } = match self.take_one_of("(") {
            Some(_) => self.rest_of_brackets()?,
            None => {
                let digits = self.take_while(|c| c.is_ascii_digit() || c == '.');
                Quantity { value: digits.parse().ok()?, is_length: false }
            }
        };
        let twips = match self.take_while(|c| c.is_ascii_alphabetic() || c == '"') {
            "" => return Some(Quantity { value: sign * value, is_length }),
            "\"" | "i" | "in" => TWIPS_PER_INCH,
            "c" | "cm" => TWIPS_PER_CENTIMETRE,
            "p" | "pm" | "pt" => TWIPS_PER_POINT,
            _ => return None,
        };
        (!is_length).then_some(Quantity { value: sign * value * twips, is_length: true })
    }

    fn rest_of_brackets(&mut self) -> Option<Quantity> {
        if self.depth == DEEPEST_BRACKETS {
            return None;
        }
        self.depth += 1;
        let inside = self.sum()?;
        self.depth -= 1;
        self.take_one_of(")").map(|_| inside)
    }

    fn take_one_of(&mut self, signs: &str) -> Option<char> {
        let sign = self.rest.chars().next().filter(|&next| signs.contains(next))?;
        self.rest = &self.rest[sign.len_utf8()..];
        Some(sign)
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|c| !is_wanted(c)).unwrap_or(self.rest.len()));
        taken
    }
}
