//! Backspace: characters struck over others, to make accents, underlines and bold.

use crate::charset::overstrike;
use crate::model::{Builder, Style, Underline};

pub(super) const BACKSPACE: u8 = 0x08;

/// The characters that the print head has backed over, with the one beneath it last.
#[derive(Default)]
pub(super) struct Overprint(Vec<(char, Style)>);

impl Overprint {
    /// Whether the next character lands on another, and so must go through [`Self::strike`].
    pub fn is_active(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn backspace(&mut self, builder: &mut Builder) {
        self.0.extend(builder.take_back());
    }

    /// Prints a character. Where two do not make one, both are kept, side by side.
    pub fn strike(&mut self, over: char, builder: &mut Builder) {
        let Some(&(under, style)) = self.0.last() else { return builder.char(over) };
        match merge((under, style), (over, builder.style())) {
            Some((character, style)) => {
                self.0.pop();
                put(character, style, builder);
            }
            None => {
                self.finish(builder);
                builder.char(over);
            }
        }
    }

    /// Moves on past whatever was not struck over.
    #[inline]
    pub fn finish(&mut self, builder: &mut Builder) {
        while let Some((character, style)) = self.0.pop() {
            put(character, style, builder);
        }
    }
}

fn merge(under: (char, Style), over: (char, Style)) -> Option<(char, Style)> {
    let ruled = |(character, style): (char, Style), rule: Style| match rule.script {
        1.. => (character, Style { overline: true, ..style }),
        _ => (character, Style { underline: Some(Underline::Single), ..style }),
    };
    Some(match (under.0, over.0) {
        (' ', '_') => ruled(under, over.1),
        ('_', ' ') => ruled(over, under.1),
        (_, ' ') => under,
        (' ', _) => over,
        (first, second) if first == second => (first, Style { bold: true, ..under.1 }),
        (_, '_') => ruled(under, over.1),
        ('_', _) => ruled(over, under.1),
        (first, second) => match overstrike::combine(first, second) {
            Some(character) => (character, under.1),
            None if second == '-' && first.is_alphanumeric() => (first, Style { strikeout: true, ..under.1 }),
            None => return None,
        },
    })
}

fn put(character: char, style: Style, builder: &mut Builder) {
    let current = std::mem::replace(builder.style_mut(), style);
    builder.char(character);
    *builder.style_mut() = current;
}
