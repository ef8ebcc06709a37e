//! The arguments of dot commands: numbers with units and arithmetic, switches, and rulers.

use crate::document::{TabAlignment, TabStop, Twips};

/// A length. A bare number counts in `unit`s, from `origin`: columns count from 1.
pub fn length(text: &str, unit: Twips, origin: f64) -> Option<Twips> {
    let (value, is_absolute) = evaluate(text, unit.get().into())?;
    Some(Twips::new(
        (if is_absolute { value } else { (value - origin) * f64::from(unit.get()) }).round() as i64
    ))
}

/// A position on the line: a column number, or a distance from the margin.
pub fn position(text: &str) -> Option<Twips> {
    length(text, Twips::COLUMN, 1.0).map(|position| position.max(Twips::ZERO))
}

pub fn number(text: &str) -> Option<u16> {
    evaluate(text, 1.0).map(|(value, _)| value as u16)
}

/// In percent of a line.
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

/// Works out a sum of products, and says whether the result is in twips or is a bare number.
fn evaluate(text: &str, unit: f64) -> Option<(f64, bool)> {
    let mut terms = Vec::new();
    for term in text.replace('-', "+-").split('+').filter(|term| !term.trim().is_empty()) {
        let (mut product, mut is_absolute) = (1.0, false);
        for factor in term.split('*') {
            for (index, part) in factor.split('/').enumerate() {
                let (value, has_unit) = quantity(part)?;
                product = if index == 0 { product * value } else { product / value };
                is_absolute |= has_unit;
            }
        }
        terms.push((product, is_absolute));
    }
    let is_absolute = terms.iter().any(|(_, is_absolute)| *is_absolute);
    let scaled = terms.iter().map(|&(value, own)| if is_absolute && !own { value * unit } else { value });
    scaled.reduce(|sum, term| sum + term).filter(|sum| sum.is_finite()).map(|sum| (sum, is_absolute))
}

fn quantity(text: &str) -> Option<(f64, bool)> {
    let text = text.replace(' ', "");
    let (digits, unit) =
        text.split_at(text.find(|c: char| !"-.0123456789".contains(c)).unwrap_or(text.len()));
    let value: f64 = digits.parse().ok()?;
    match unit {
        "" => Some((value, false)),
        "\"" | "i" | "in" => Some((value * 1440.0, true)),
        "c" | "cm" => Some((value * 1440.0 / 2.54, true)),
        "p" | "pm" | "pt" => Some((value * 20.0, true)),
        _ => None,
    }
}

/// The stops of `.TB`, where `#` marks a decimal one.
pub fn tab_list(text: &str) -> Option<Vec<TabStop>> {
    let items = text.split([',', ' ']).filter(|item| !item.is_empty());
    items
        .map(|item| {
            let alignment = if item.contains('#') { TabAlignment::Decimal } else { TabAlignment::Left };
            Some(TabStop::new(position(item.trim_matches('#'))?, alignment))
        })
        .collect()
}

/// The stops and right margin of `.RR`. The three characters of the command are part of the picture.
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
