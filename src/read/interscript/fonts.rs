//! The commands for fonts, which the body, the header and the footer each have a set of.

use super::reader::Outcome;
use super::reader::Reader;
use crate::document::{Colour, Twips};
use crate::interscript_syntax::values::{self, is_given};
use crate::interscript_syntax::{Call, Command};

/// No type is this large, so a size with no unit that would be is taken to be in points.
const LARGEST_SIZE: i32 = 4 * 1440;

enum Owner {
    Text,
    Header,
    Footer,
}

impl Reader<'_> {
    pub(super) fn use_running_font(&mut self, is_header: bool) {
        let fonts = &self.settings.fonts;
        *self.builder.style_mut() = if is_header { fonts.header } else { fonts.footer };
    }

    pub(super) fn font(&mut self, Call { command, arguments }: &Call) -> Option<Outcome> {
        use Command::*;
        let [first, second, third] = arguments.each_ref().map(|argument| &**argument);
        let (owner, mut style) = match command {
            HeaderFont | HeaderFontName | HeaderFontSize | HeaderFontColour => {
                (Owner::Header, self.settings.fonts.header)
            }
            FooterFont | FooterFontName | FooterFontSize | FooterFontColour => {
                (Owner::Footer, self.settings.fonts.footer)
            }
            _ => (Owner::Text, self.builder.style()),
        };
        let (name, size, colour) = match command {
            Font | HeaderFont | FooterFont => {
                (first, is_given(second).then(|| values::measure(second, Twips::LINE, Twips::POINT)), third)
            }
            FontName | HeaderFontName | FooterFontName => (first, None, ""),
            FontSize | HeaderFontSize | FooterFontSize => {
                let size = self.down(first).filter(|size| size.get() < LARGEST_SIZE);
                ("", Some(size.or_else(|| values::measure(first, Twips::LINE, Twips::POINT))), "")
            }
            FontColour | HeaderFontColour | FooterFontColour => ("", None, first),
            FontScale => {
                let scale = values::number(first).filter(|&scale| scale >= 1.0)?;
                let size = self.unscaled(style.size.unwrap_or(Twips::LINE));
                self.settings.fonts.scale = scale;
                ("", Some(Some(size)), "")
            }
            Pitch => {
                let pitch = Twips::from_units(1, values::number(first).filter(|&per_inch| per_inch > 0.0)?);
                style.pitch = Some(pitch).filter(|&pitch| pitch != Twips::COLUMN);
                ("", None, "")
            }
            _ => return Some(Outcome::NotMine),
        };
        if let Some(size) = size {
            let scaled =
                Twips::new((f64::from(size?.get()) * self.settings.fonts.scale / 100.0).round() as i64);
            style.size = Some(scaled).filter(|&size| size != Twips::LINE && size > Twips::ZERO);
        }
        if is_given(colour) {
            style.colour = values::colour(colour, style.colour)?.filter(|&colour| colour != Colour::BLACK);
        }
        if is_given(name) {
            style.font = (name != values::DEFAULT_FONT).then(|| self.builder.font(name, None));
        }
        match owner {
            Owner::Header => self.settings.fonts.header = style,
            Owner::Footer => self.settings.fonts.footer = style,
            Owner::Text => {
                *self.builder.style_mut() = style;
                if is_given(name) {
                    name.clone_into(&mut self.settings.fonts.body_name);
                }
            }
        }
        Some(Outcome::Done)
    }

    fn unscaled(&self, size: Twips) -> Twips {
        Twips::new((f64::from(size.get()) * 100.0 / self.settings.fonts.scale).round() as i64)
    }
}
