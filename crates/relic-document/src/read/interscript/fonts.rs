//! The commands for fonts, which the body, the header and the footer each have a set of.

use super::reader::{InterScriptReader, Outcome};
use crate::interscript_syntax::values::{self, is_given};
use crate::interscript_syntax::{Call, Command};
use crate::model::{Colour, Twips};

/// No type is this large, so a size with no unit that would be is taken to be in points.
const LARGEST_SIZE: i32 = 4 * 1440;

enum Owner {
    Text,
    Header,
    Footer,
}

impl Owner {
    fn of(command: Command) -> Owner {
        use Command::*;
        match command {
            HeaderFont | HeaderFontName | HeaderFontSize | HeaderFontColour => Owner::Header,
            FooterFont | FooterFontName | FooterFontSize | FooterFontColour => Owner::Footer,
            _ => Owner::Text,
        }
    }
}

impl InterScriptReader<'_> {
    pub(super) fn use_running_font(&mut self, is_header: bool) {
        let fonts = &self.settings.fonts;
        *self.builder.style_mut() = if is_header { fonts.header } else { fonts.footer };
    }

    pub(super) fn font(&mut self, Call { command, arguments }: &Call) -> Option<Outcome> {
        use Command::*;
        let [first, second, third] = arguments.each_ref().map(|argument| &**argument);
        let in_points = |size| values::measure(size, Twips::LINE, Twips::POINT);
        let (name, size, colour) = match command {
            Font | HeaderFont | FooterFont if is_given(second) => (first, Some(in_points(second)?), third),
            Font | HeaderFont | FooterFont => (first, None, third),
            FontName | HeaderFontName | FooterFontName => (first, None, ""),
            FontSize | HeaderFontSize | FooterFontSize => {
                let size = self.vertical_measure(first).filter(|size| size.get() < LARGEST_SIZE);
                ("", Some(size.or_else(|| in_points(first))?), "")
            }
            FontColour | HeaderFontColour | FooterFontColour => ("", None, first),
            FontScale => {
                let scale = values::number(first).filter(|&scale| scale >= 1.0)?;
                let size = self.unscaled(self.builder.style().size.unwrap_or(Twips::LINE));
                self.settings.fonts.scale = scale;
                ("", Some(size), "")
            }
            Pitch => {
                let pitch = Twips::from_units(1, values::number(first).filter(|&per_inch| per_inch > 0.0)?);
                self.builder.style_mut().pitch = Some(pitch).filter(|&pitch| pitch != Twips::COLUMN);
                return Some(Outcome::Done);
            }
            _ => return Some(Outcome::NotMine),
        };
        self.set_font(Owner::of(*command), name, size, colour)?;
        Some(Outcome::Done)
    }

    /// Changes what is given, or nothing if the colour makes no sense.
    fn set_font(&mut self, owner: Owner, name: &str, size: Option<Twips>, colour: &str) -> Option<()> {
        let fonts = &mut self.settings.fonts;
        let font = (is_given(name) && name != values::DEFAULT_FONT).then(|| self.builder.font(name, None));
        let style = match owner {
            Owner::Header => &mut fonts.header,
            Owner::Footer => &mut fonts.footer,
            Owner::Text => self.builder.style_mut(),
        };
        if is_given(colour) {
            style.colour = values::colour(colour, style.colour)?.filter(|&colour| colour != Colour::BLACK);
        }
        if let Some(size) = size {
            let scaled = Twips::new((f64::from(size.get()) * fonts.scale / 100.0).round() as i64);
            style.size = Some(scaled).filter(|&size| size != Twips::LINE && size > Twips::ZERO);
        }
        if is_given(name) {
            style.font = font;
            if matches!(owner, Owner::Text) {
                name.clone_into(&mut fonts.body_name);
            }
        }
        Some(())
    }

    fn unscaled(&self, size: Twips) -> Twips {
        Twips::new((f64::from(size.get()) * 100.0 / self.settings.fonts.scale).round() as i64)
    }
}
