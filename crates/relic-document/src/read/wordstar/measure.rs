//! The arguments of dot commands: numbers with units and arithmetic, switches, and rulers.

use super::arithmetic::{Quantity, evaluate};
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
