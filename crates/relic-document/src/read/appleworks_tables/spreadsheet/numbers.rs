//! Numbers as a spreadsheet shows them, in a column that is wide enough.

pub const ERROR: &str = "ERROR";
/// AppleWorks shows no more.
const MOST_DECIMALS: usize = 7;

/// All but the last have their number of decimals.
#[derive(Clone, Copy)]
pub enum Notation {
    Fixed(usize),
    Dollars(usize),
    Commas(usize),
    Percent(usize),
    /// As many decimals as it takes.
    Appropriate,
}

impl Notation {
    pub fn new(format: u8, decimals: u8) -> Option<Self> {
        let decimals = decimals.into();
        match format {
            2 => Some(Notation::Fixed(decimals)),
            3 => Some(Notation::Dollars(decimals)),
            4 => Some(Notation::Commas(decimals)),
            5 => Some(Notation::Percent(decimals)),
            6 => Some(Notation::Appropriate),
            _ => None,
        }
    }

    pub fn show(self, value: f64) -> String {
        let size = if let Notation::Percent(_) = self { value.abs() * 100.0 } else { value.abs() };
        if !size.is_finite() {
            return ERROR.into();
        }
        let shown = match self {
            Notation::Fixed(decimals) => format!("{size:.decimals$}"),
            Notation::Dollars(decimals) => format!("${}", with_commas(size, decimals)),
            Notation::Commas(decimals) => with_commas(size, decimals),
            Notation::Percent(decimals) => format!("{size:.decimals$}%"),
            Notation::Appropriate => {
                format!("{size:.MOST_DECIMALS$}").trim_end_matches('0').trim_end_matches('.').into()
            }
        };
        let is_negative = value < 0.0 && shown.contains(|digit| matches!(digit, '1'..='9'));
        if is_negative { format!("-{shown}") } else { shown }
    }
}

/// A number that was typed. Digits beyond those that a double is sure to keep come from its rounding.
pub fn in_full(value: f64) -> String {
    let decimals = f64::DIGITS as usize - 1;
    format!("{value:.decimals$e}").parse().unwrap_or(value).to_string()
}

fn with_commas(size: f64, decimals: usize) -> String {
    let mut text = format!("{size:.decimals$}");
    let mut at = text.find('.').unwrap_or(text.len());
    while at > 3 {
        at -= 3;
        text.insert(at, ',');
    }
    text
}
