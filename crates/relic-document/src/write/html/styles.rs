//! The elements and CSS rules for each style of run.

use std::collections::BTreeMap;
use std::io;
use std::ops::RangeInclusive;

use super::escape;
use crate::model::{Block, Colour, Document, FontFamily, Id, Inline, Style, Twips, Underline};
use crate::typing::SAMPLE;
use crate::write::output::Output;

pub struct Tags {
    /// The span comes first, so that the spaces before a run can be in its font.
    pub span: String,
    pub open: String,
    pub close: String,
    /// Whether a space in this style can be seen.
    pub shows_spaces: bool,
}

/// Writes a rule for each style that elements alone cannot give.
pub fn define(document: &Document, out: &mut Output) -> io::Result<Vec<Tags>> {
    for (index, font) in document.pools.fonts.iter().enumerate() {
        write!(out, ".f{index}{{font-family:");
        escape::css_string(&font.name, out);
        out.push(match font.family.or_else(|| family_by_name(&font.name)) {
            Some(FontFamily::SansSerif) => ",Helvetica,Arial,sans-serif}\n",
            Some(FontFamily::Monospace) => ",ui-monospace,monospace}\n",
            Some(FontFamily::Script) => ",cursive}\n",
            Some(FontFamily::Serif | FontFamily::Display) | None => ",Charter,Georgia,serif}\n",
        });
        out.drain()?;
    }
    let usual_size = usual_size(document);
    let tags = document.pools.styles.iter().enumerate().map(|(index, style)| {
        let rule = declarations(style, usual_size);
        let mut classes = Vec::from_iter(style.font.map(|font| format!("f{}", font.index())));
        if !rule.is_empty() {
            writeln!(out, ".s{index}{{{rule}}}");
            classes.push(format!("s{index}"));
        }
        out.drain().map(|()| tags(style, &classes.join(" ")))
    });
    tags.collect()
}

fn tags(style: &Style, classes: &str) -> Tags {
    let elements = [
        (style.script > 0, "sup"),
        (style.script < 0, "sub"),
        (style.bold || style.double_strike, "b"),
        (style.italic, "i"),
        (matches!(style.underline, Some(Underline::Single | Underline::Words)), "u"),
        (style.strikeout, "s"),
    ];
    let (mut span, mut open, mut close) = <(String, String, String)>::default();
    if !classes.is_empty() {
        (span, close) = (format!("<span class=\"{classes}\">"), "</span>".into());
    }
    for (_, name) in elements.into_iter().filter(|(wanted, _)| *wanted) {
        open.extend(["<", name, ">"]);
        close = ["</", name, ">", &close].concat();
    }
    let is_ruled =
        style.underline.is_some_and(|kind| kind != Underline::Words) || style.strikeout || style.overline;
    Tags { span, open, close, shows_spaces: is_ruled || style.reverse || style.highlight.is_some() }
}

/// The size of a style's type, in twips. A style that sets no size counts as 12 points, unless its pitch
/// is unusual.
fn size(style: &Style) -> i32 {
    /// The usual pitches run from twelve characters to the inch to ten.
    const COMMON: RangeInclusive<i32> = 120..=144;
    // Type of a fixed pitch is 9/5 as high as it is wide.
    let by_pitch =
        style.pitch.map(Twips::get).filter(|pitch| !COMMON.contains(pitch)).map(|pitch| pitch * 9 / 5);
    style.size.map(Twips::get).or(by_pitch).unwrap_or(Twips::LINE.get()).max(1)
}

/// The size of most of the text, which becomes that of the page. The others are relative to it.
fn usual_size(document: &Document) -> i32 {
    let mut lengths = BTreeMap::new();
    if document.pools.styles.iter().all(|style| size(style) == Twips::LINE.get()) {
        return Twips::LINE.get();
    }
    for paragraph in document.body.blocks().filter_map(Block::paragraph).take(SAMPLE) {
        let mut style = Id::FIRST;
        for inline in paragraph.inlines() {
            match inline {
                Inline::Style(new) => style = new,
                Inline::Text(text) => {
                    *lengths.entry(size(&document.pools.styles[style])).or_insert(0) += text.len()
                }
                _ => {}
            }
        }
    }
    lengths.into_iter().max_by_key(|&(_, len)| len).map_or(Twips::LINE.get(), |(size, _)| size)
}

fn declarations(style: &Style, usual_size: i32) -> String {
    let mut rule = Vec::new();
    if style.size.or(style.pitch).is_some() && size(style) != usual_size {
        let scale = f64::from(size(style)) / f64::from(usual_size);
        rule.push(format!("font-size:{:.2}em", scale.clamp(0.7, 3.0)));
    }
    let underline = match style.underline {
        Some(Underline::Double) => "underline double",
        Some(Underline::Thick) => "underline .14em",
        Some(Underline::Dotted) => "underline dotted",
        Some(Underline::Dashed) => "underline dashed",
        Some(Underline::Single | Underline::Words) | None => "",
    };
    if style.overline || !underline.is_empty() {
        rule.push(format!("text-decoration:{}{underline}", if style.overline { "overline " } else { "" }));
    }
    if style.script.unsigned_abs() > 1 {
        rule.push(format!(
            "position:relative;top:{:.1}em",
            -0.4 * f64::from(style.script.clamp(-4, 4) - style.script.signum())
        ));
    }
    if style.outline {
        rule.push("-webkit-text-stroke:.04em;-webkit-text-fill-color:transparent".into());
    }
    if style.shadow {
        rule.push("text-shadow:.07em .07em var(--rule)".into());
    }
    match (style.reverse, style.highlight, style.colour) {
        (true, ..) => rule.push("background:var(--ink);color:var(--paper);print-color-adjust:exact".into()),
        (_, Some(highlight), colour) => rule.push(background_and_ink(highlight, colour)),
        // On dark paper, colours are mixed with white so that they can still be read.
        (_, _, Some(colour)) => {
            rule.push(format!("color:{colour};color:color-mix(in srgb,{colour} var(--tint),#fff)"))
        }
        (false, None, None) => {}
    }
    rule.join(";")
}

/// Returns the CSS for a background, with a text colour that can be read on it in light and dark mode alike.
pub fn background_and_ink(background: Colour, ink: Option<Colour>) -> String {
    /// This is about half the brightness of white, with each colour weighted as the eye weighs it.
    const MIDDLE_GREY: u32 = 1200;
    let Colour(red, green, blue) = background;
    let is_light = 3 * u32::from(red) + 6 * u32::from(green) + u32::from(blue) > MIDDLE_GREY;
    let ink = ink.unwrap_or(if is_light { Colour::BLACK } else { Colour(255, 255, 255) });
    format!("background:{background};color:{ink}")
}

fn family_by_name(name: &str) -> Option<FontFamily> {
    let name = name.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
    let sans = has(&["arial", "helv", "swiss", "sans", "univers"]).then_some(FontFamily::SansSerif);
    has(&["courier", "mono"]).then_some(FontFamily::Monospace).or(sans)
}
