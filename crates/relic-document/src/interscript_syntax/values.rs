//! The values of arguments: measures, spacings, colours and characters.

use relic_common::code_page::CodePage;
use relic_common::code_tables::{SYMBOL, WINGDINGS};
use unicode_normalization::char::compose;

use crate::charset::overstrike;
use crate::model::{Colour, Twips};

/// The font that text has when no command names one.
pub(crate) const DEFAULT_FONT: &str = "TmsRmn";
/// The opacity of a solid colour.
pub(crate) const OPAQUE: u8 = 200;

/// Parses a number, which counts as zero when it is left out.
pub(crate) fn number(text: &str) -> Option<f64> {
    if text.is_empty() { Some(0.0) } else { text.parse().ok().filter(|number: &f64| number.is_finite()) }
}

/// Whether an argument of a font command changes anything.
pub(crate) fn is_given(argument: &str) -> bool {
    !matches!(argument, "" | "*")
}

/// Parses a measure. `character` is the size of the unit `u`, and `bare` is the unit of a number that names
/// none.
pub(crate) fn measure(text: &str, character: Twips, bare: Twips) -> Option<Twips> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '"');
    let twips = match text[digits.len()..].to_ascii_lowercase().as_str() {
        "" => f64::from(bare.get()),
        "\"" | "i" | "in" => 1440.0,
        "c" | "cm" => 1440.0 / 2.54,
        "m" | "mm" => 144.0 / 2.54,
        "p" | "pt" => 20.0,
        "t" => 1.0,
        "u" => f64::from(character.get()),
        _ => return None,
    };
    Some(Twips::new((number(digits)? * twips).round() as i64))
}

/// Parses a line spacing such as `1.5` or `3/2`, and returns it in percent.
pub(crate) fn spacing(text: &str) -> Option<u16> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Some(number(above)? / number(below)?)
        .filter(|ratio| ratio.is_finite())
        .map(|ratio| (ratio * 100.0).round() as u16)
}

/// Parses a colour, and returns it as it looks on white paper. The outer `None` means a mistake, and the
/// inner one means no colour. `current` is kept if the opacity says so.
pub(crate) fn colour(text: &str, current: Option<Colour>) -> Option<Option<Colour>> {
    let mut parts = [0.0, 0.0, 0.0, f64::from(OPAQUE)];
    for (part, text) in parts.iter_mut().zip(text.split(':')) {
        *part = number(text)?;
    }
    let opacity = parts[3] / f64::from(OPAQUE);
    let blend = |part: f64| (part * opacity + 255.0 * (1.0 - opacity)).round() as u8;
    Some(match opacity {
        ..=0.0 => None,
        ..=1.0 => Some(Colour(blend(parts[0]), blend(parts[1]), blend(parts[2]))),
        _ => current,
    })
}

/// The character of a `#…` form or an accent command. `font` is the name of the current font.
pub(crate) fn character(word: &str, font: &str) -> Option<char> {
    let Some(form) = word.strip_prefix('#') else {
        let mut chars = word.chars();
        let (accent, letter) = (chars.next()?, chars.next()?);
        return overstrike::accented(letter, accent)
            .or_else(|| compose(letter, overstrike::combining(accent)?));
    };
    let (set, code) = form.split_once(':').unwrap_or(("", form));
    let code: u32 = code.parse().ok()?;
    let byte = || u8::try_from(code).ok();
    let is_font =
        |name: &str| set == "*" && font.get(..name.len()).is_some_and(|font| font.eq_ignore_ascii_case(name));
    let character = match set {
        "" => CodePage::CP437.glyph(byte()?),
        "u" | "U" => return char::from_u32(code),
        _ if matches!(set, "s" | "S") || is_font("symbol") => SYMBOL.get(byte()?),
        _ if matches!(set, "w" | "W") || is_font("wingding") => WINGDINGS.get(byte()?),
        "a" | "A" | "*" => CodePage::CP1252.char(byte()?),
        _ => return None,
    };
    Some(character).filter(|&character| character != char::REPLACEMENT_CHARACTER)
}

/// The character that `charmap` names: by any `#` form, with or without the `#`, or as itself.
pub(crate) fn named_character(name: &str) -> Option<char> {
    let mut chars = name.chars();
    match (chars.next()?, chars.next()) {
        (single, None) if !single.is_ascii_digit() => Some(single),
        _ => character(&format!("#{}", name.trim_start_matches('#')), "")
            .or_else(|| character(name, "").filter(|_| chars.next().is_none())),
    }
}
