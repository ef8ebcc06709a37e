//! The formatting that a reader of the output has so far, and the commands that change it.

use std::fmt;

use super::emitter::Emitter;
use crate::interscript_syntax::Command;
use crate::interscript_syntax::values::{DEFAULT_FONT, OPAQUE};
use crate::model::{
    Alignment, Colour, Document, Id, Layout, Style, TERMINAL_TAB, TabAlignment, TabStop, Twips, Underline,
};
use crate::write::decimal::Hundredths;

/// A highlight of this colour stands in for reverse video.
const GREY: Colour = Colour(192, 192, 192);

pub struct Formatting<'a> {
    document: &'a Document,
    /// The current style as the model has it, and the nearest to it that InterScript can express.
    style: Style,
    written_style: Style,
    /// The id of `style`, if it is known to be one of the document's. Comparing this and `layout_id`, and
    /// not whole styles and layouts, saves a fifth of this view's instructions.
    style_id: Option<Id<Style>>,
    layout: Layout,
    layout_id: Option<Id<Layout>>,
    underline: Underline,
    highlight: Option<Colour>,
    /// This is `None` until leaders are turned on. No attested command turns them off, so from then on a
    /// space means no leader.
    leader: Option<char>,
    point: char,
    has_terminal_tabs: bool,
}

impl<'a> Formatting<'a> {
    pub fn new(document: &'a Document) -> Self {
        Formatting {
            document,
            style: Style::default(),
            written_style: Style::default(),
            style_id: Some(Id::FIRST),
            layout: Layout::default(),
            layout_id: Some(Id::FIRST),
            underline: Underline::Single,
            highlight: None,
            leader: None,
            point: '.',
            has_terminal_tabs: false,
        }
    }

    #[inline]
    pub fn stored_style(&mut self, id: Id<Style>, out: &mut Emitter) {
        if self.style_id != Some(id) {
            self.style(self.document.pools.styles[id], out);
            self.style_id = Some(id);
        }
    }

    pub fn style(&mut self, style: Style, out: &mut Emitter) {
        if self.style != style {
            (self.style, self.style_id) = (style, None);
            let old = std::mem::replace(&mut self.written_style, expressible(style));
            self.emphasis(old, self.written_style, out);
            self.font(old, self.written_style, out);
        }
    }

    /// Emphasis is closed with its paragraph. Fonts, which tend to last, are left as they are.
    pub fn end_emphasis(&mut self, out: &mut Emitter) {
        if self.style_id != Some(Id::FIRST) {
            let Style { font, size, pitch, colour, .. } = self.style;
            self.style(Style { font, size, pitch, colour, ..Style::default() }, out);
        }
    }

    fn emphasis(&mut self, old: Style, new: Style, out: &mut Emitter) {
        if let Some(underline) = new.underline {
            let before = std::mem::replace(&mut self.underline, underline);
            if (before == Underline::Double) != (underline == Underline::Double) {
                out.set(Command::UnderlineCount, if underline == Underline::Double { 2 } else { 1 });
            }
            if (before == Underline::Words) != (underline == Underline::Words) {
                out.set(Command::UnderlineSpaces, if underline == Underline::Words { "n" } else { "s" });
            }
        }
        if new.highlight.is_some() && new.highlight != self.highlight {
            self.highlight = new.highlight;
            out.set(Command::HighlightColour, ColourArgument(new.highlight));
        }
        let switches = [
            (old.bold, new.bold, Command::BoldOn, Command::BoldOff),
            (old.italic, new.italic, Command::ItalicOn, Command::ItalicOff),
            (old.shadow, new.shadow, Command::ShadowOn, Command::ShadowOff),
            (old.overline, new.overline, Command::OverlineOn, Command::OverlineOff),
            (old.underline.is_some(), new.underline.is_some(), Command::UnderlineOn, Command::UnderlineOff),
            (old.highlight.is_some(), new.highlight.is_some(), Command::HighlightOn, Command::HighlightOff),
        ];
        for (was, is, on, off) in switches {
            if was != is {
                out.command(if is { on } else { off });
            }
        }
        match (old.script, new.script) {
            (old, new) if old == new => {}
            (0, 1) => out.shorthand(Command::Raise, Command::ScriptLevel, new.script),
            (1, 0) => out.shorthand(Command::Unraise, Command::ScriptLevel, new.script),
            (0, -1) => out.shorthand(Command::Lower, Command::ScriptLevel, new.script),
            (-1, 0) => out.shorthand(Command::Unlower, Command::ScriptLevel, new.script),
            (_, level) => out.set(Command::ScriptLevel, level),
        }
    }

    fn font(&self, old: Style, new: Style, out: &mut Emitter) {
        if old.font != new.font {
            out.set(
                Command::FontName,
                Quoted(new.font.map_or(DEFAULT_FONT, |font| &self.document.pools.fonts[font].name)),
            );
        }
        if old.size != new.size {
            out.set(Command::FontSize, Points(new.size.unwrap_or(Twips::LINE)));
        }
        if old.pitch != new.pitch {
            let width = new.pitch.unwrap_or(Twips::COLUMN).get().max(1);
            // The argument is in characters to the inch, to three decimal places.
            out.set(
                Command::Pitch,
                (1000.0 * f64::from(Twips::INCH.get()) / f64::from(width)).round() / 1000.0,
            );
        }
        if old.colour != new.colour {
            out.set(Command::FontColour, ColourArgument(new.colour.or(Some(Colour::BLACK))));
        }
    }

    /// Starts a paragraph in one of the document's layouts.
    #[inline]
    pub fn stored_layout(&mut self, id: Id<Layout>, out: &mut Emitter) {
        if self.layout_id == Some(id) {
            self.indents(self.layout.left, out);
        } else {
            self.layout(self.document.pools.layouts[id], out);
            self.layout_id = Some(id);
        }
    }

    /// Starts a paragraph.
    pub fn layout(&mut self, new: Layout, out: &mut Emitter) {
        let old = std::mem::replace(&mut self.layout, new);
        self.layout_id = None;
        self.change_layout(old, new, out);
        self.indents(old.left, out);
    }

    /// Writes a paragraph's indents. The specification does not say whether `lind` outlasts its
    /// paragraph, so it is always repeated.
    #[inline]
    fn indents(&mut self, old_left: Twips, out: &mut Emitter) {
        let Layout { left, first_line, .. } = self.layout;
        if left != Twips::ZERO || old_left != Twips::ZERO {
            self.leader(None, out);
            out.set(Command::LeftIndent, Measure(left));
        }
        if first_line != Twips::ZERO {
            self.leader(None, out);
            out.set(Command::Advance, Measure(first_line));
        }
    }

    fn change_layout(&mut self, old: Layout, new: Layout, out: &mut Emitter) {
        let align = |layout: Layout| match layout.alignment {
            Alignment::Left | Alignment::Justify => (Command::AlignLeft, 'l'),
            Alignment::Centre => (Command::AlignCentre, 'c'),
            Alignment::Right => (Command::AlignRight, 'r'),
        };
        if align(old) != align(new) {
            let (command, letter) = align(new);
            out.shorthand(command, Command::Align, letter);
        }
        let spacings = [
            (Command::LineSpacing, old.line_spacing, new.line_spacing),
            (Command::SpaceBefore, old.space_before, new.space_before),
            (Command::SpaceAfter, old.space_after, new.space_after),
        ];
        for (command, _, percent) in spacings.into_iter().filter(|(_, old, new)| old != new) {
            out.set(command, Hundredths(percent.into()));
        }
        let borders = [
            (Command::TopBorder, old.borders.top, new.borders.top),
            (Command::RightBorder, old.borders.right, new.borders.right),
            (Command::BottomBorder, old.borders.bottom, new.borders.bottom),
            (Command::LeftBorder, old.borders.left, new.borders.left),
        ];
        for (command, _, rules) in borders.into_iter().filter(|(_, old, new)| old != new) {
            out.set(command, rules);
        }
        if old.line_height != new.line_height {
            out.set(Command::LineHeight, Points(new.line_height.unwrap_or(Twips::LINE)));
        }
        if old.right != new.right {
            out.set(Command::RightIndent, Measure(new.right));
        }
        if old.background != new.background {
            out.set(Command::Background, ColourArgument(new.background));
        }
        if old.ruler != new.ruler {
            self.ruler(new.ruler.map_or(&[][..], |ruler| &self.document.pools.rulers[ruler]), out);
        }
    }

    fn ruler(&mut self, stops: &[TabStop], out: &mut Emitter) {
        out.command(Command::ClearTabs);
        for stop in stops {
            let kind = match stop.alignment {
                TabAlignment::Left => 'l',
                TabAlignment::Centre => 'c',
                TabAlignment::Right => 'r',
                TabAlignment::Decimal => 'd',
            };
            self.prepare_stop(*stop, out);
            out.set(Command::SetTab, format_args!("{kind} {}", Measure(stop.position)));
        }
    }

    /// Sets the leader and the decimal point that the next stop takes.
    pub fn prepare_stop(&mut self, stop: TabStop, out: &mut Emitter) {
        self.leader(stop.leader, out);
        let point = stop.point.filter(char::is_ascii).unwrap_or('.');
        if stop.alignment == TabAlignment::Decimal && std::mem::replace(&mut self.point, point) != point {
            out.set(Command::AlignmentCharacter, Quoted(point.encode_utf8(&mut [0; 4])));
        }
    }

    pub fn leader(&mut self, leader: Option<char>, out: &mut Emitter) {
        let wanted = leader.map_or(' ', |leader| if leader.is_ascii() { leader } else { '.' });
        if self.leader.unwrap_or(' ') != wanted {
            out.set(Command::LeaderCharacter, Quoted(wanted.encode_utf8(&mut [0; 4])));
            if self.leader.replace(wanted).is_none() {
                out.command(Command::LeaderOn);
            }
        }
    }

    pub fn terminal_tabs(&mut self, out: &mut Emitter) {
        if !std::mem::replace(&mut self.has_terminal_tabs, true) {
            out.set(Command::DefaultTabWidth, Measure(Twips::from_columns(TERMINAL_TAB)));
        }
    }
}

/// The nearest style that the attested commands can give.
fn expressible(style: Style) -> Style {
    Style {
        bold: style.bold || style.double_strike,
        highlight: style.highlight.or(style.reverse.then_some(GREY)),
        underline: style.underline.map(|underline| match underline {
            Underline::Thick | Underline::Dotted | Underline::Dashed => Underline::Single,
            other => other,
        }),
        ..style
    }
}

/// A length as an argument. It is in inches where that is exact to two places, and otherwise in twips.
pub struct Measure(pub Twips);

impl fmt::Display for Measure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.get() {
            twips if twips % 72 == 0 => Hundredths(i64::from(twips / 72) * 5).fmt(formatter),
            twips => write!(formatter, "{twips}t"),
        }
    }
}

struct Points(Twips);

impl fmt::Display for Points {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}p", Hundredths(i64::from(self.0.get()) * 5))
    }
}

struct ColourArgument(Option<Colour>);

impl fmt::Display for ColourArgument {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(Colour(red, green, blue)) => write!(formatter, "{red}:{green}:{blue}:{OPAQUE}"),
            None => formatter.write_str("0:0:0:0"),
        }
    }
}

/// A string argument. Strings have no form for other characters than ASCII, which become `?`.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.0.is_empty()
            && self.0.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte))
        {
            return formatter.write_str(self.0);
        }
        formatter.write_str("\"")?;
        for character in self.0.chars() {
            match character {
                '"' => formatter.write_str("\"\""),
                '`' | '\\' | '{' | '}' => write!(formatter, "`{character}"),
                ' '..='~' => write!(formatter, "{character}"),
                _ => formatter.write_str("?"),
            }?;
        }
        formatter.write_str("\"")
    }
}
