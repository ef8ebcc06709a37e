//! Carrying out commands.

use super::reader::{Gap, InterScriptReader, Outcome};
use crate::interscript_syntax::values::{self, is_given};
use crate::interscript_syntax::{Call, Command, page_code};
use crate::model::{
    Alignment, AsideKind, Break, Colour, TERMINAL_TAB, TabAlignment, TabStop, Twips, Underline,
};

/// The most tabs or spaces that one command stands for.
const MOST_STEPS: usize = 100;

impl InterScriptReader<'_> {
    pub(super) fn call(&mut self, call: &Call) {
        let groups =
            [Self::structure, Self::emphasis, Self::position, Self::paragraph, Self::font, Self::page];
        let outcome =
            groups.iter().map(|group| group(self, call)).find(|outcome| *outcome != Some(Outcome::NotMine));
        let name = call.command.name();
        match outcome {
            Some(Some(_)) => return,
            Some(None) => {
                let arguments = call.arguments.join(" ");
                self.warn(format_args!(
                    "skipped {{{name} {}}}: the argument makes no sense",
                    arguments.trim()
                ));
            }
            None => self.warn(format_args!("skipped {{{name}}}, which the views cannot show")),
        }
        if may_move(call.command) {
            self.gap = Some(Gap::BeforeWord);
        }
    }

    pub(super) fn end_paragraph(&mut self) {
        self.builder.end_paragraph();
        self.has_lines = true;
        self.builder.layout_mut().first_line = Twips::ZERO;
        self.settings.has_text |= !self.builder.in_aside();
    }

    fn end_open_paragraph(&mut self) {
        if !self.builder.at_paragraph_start() {
            self.end_paragraph();
        }
    }

    pub(super) fn horizontal_measure(&self, text: &str) -> Option<Twips> {
        values::measure(text, self.builder.style().pitch.unwrap_or(Twips::COLUMN), Twips::INCH)
    }

    pub(super) fn vertical_measure(&self, text: &str) -> Option<Twips> {
        values::measure(text, self.builder.layout().line_height.unwrap_or(Twips::LINE), Twips::INCH)
    }

    fn structure(&mut self, Call { command, arguments }: &Call) -> Option<Outcome> {
        match command {
            Command::EndParagraph => self.end_paragraph(),
            Command::EndOpenParagraph => self.end_open_paragraph(),
            // What would be printed over the line goes under it, so that both can be read.
            Command::EndLine | Command::Overprint => {
                self.builder.line_break();
                (self.has_lines, self.gap) = (true, None);
            }
            Command::SoftLine => self.builder.wrap(false, self.builder.layout().left),
            Command::NewColumn | Command::NewPage | Command::OddPage | Command::EvenPage => {
                self.end_open_paragraph();
                if *command == Command::NewColumn {
                    self.builder.column_break()
                } else {
                    self.builder.page_break()
                }
            }
            Command::HardSpace => self.builder.char('\u{A0}'),
            Command::HardHyphen => self.builder.char('\u{2011}'),
            Command::SoftHyphen => self.builder.soft_break(Break::SoftHyphen),
            Command::WordBreak => self.builder.soft_break(Break::SoftSpace),
            Command::CharacterMap => self.define_character(&arguments[0], &arguments[1])?,
            Command::HeaderOn | Command::FooterOn => {
                let pages = page_code::pages(values::number(&arguments[0]).unwrap_or_default() as u8);
                let is_header = *command == Command::HeaderOn;
                let kind = if is_header { AsideKind::Header } else { AsideKind::Footer };
                self.builder.begin_aside(kind(pages), "");
                self.use_running_font(is_header);
            }
            Command::HeaderOff | Command::FooterOff => self.builder.end_aside(),
            _ => return Some(Outcome::NotMine),
        }
        Some(Outcome::Done)
    }

    fn emphasis(&mut self, Call { command, arguments: [argument, ..] }: &Call) -> Option<Outcome> {
        let level = self.script_level(*command);
        let (settings, mut style) = (&mut self.settings, self.builder.style());
        let mut underlined = style.underline.is_some();
        match command {
            Command::BoldOn | Command::BoldOff => style.bold = *command == Command::BoldOn,
            Command::ItalicOn | Command::ItalicOff => style.italic = *command == Command::ItalicOn,
            Command::ShadowOn | Command::ShadowOff => style.shadow = *command == Command::ShadowOn,
            Command::OverlineOn | Command::OverlineOff => style.overline = *command == Command::OverlineOn,
            Command::UnderlineOn | Command::UnderlineOff => underlined = *command == Command::UnderlineOn,
            Command::UnderlineCount => settings.underline_count = values::number(argument)? as u8,
            Command::UnderlineSpaces => settings.underline_spaces = argument.contains(['s', 'S']),
            Command::HighlightOn => style.highlight = settings.highlight,
            Command::HighlightOff => style.highlight = None,
            Command::HighlightColour => {
                settings.highlight = values::colour(argument, settings.highlight)?;
                style.highlight = style.highlight.and(settings.highlight);
            }
            Command::ScriptLevel => style.script = values::number(argument)? as i8,
            _ => match level {
                Some(level) => style.script = level,
                None => return Some(Outcome::NotMine),
            },
        }
        style.underline = underlined.then_some(match settings.underline_count {
            2.. => Underline::Double,
            _ if settings.underline_spaces => Underline::Single,
            _ => Underline::Words,
        });
        *self.builder.style_mut() = style;
        Some(Outcome::Done)
    }

    /// The level that a command would raise or lower the text to, if it is one that does.
    pub(super) fn script_level(&self, command: Command) -> Option<i8> {
        let mut style = self.builder.style();
        match command {
            Command::Superscript => style.toggle_script(1),
            Command::Subscript => style.toggle_script(-1),
            Command::Raise | Command::Unlower => style.script = style.script.saturating_add(1),
            Command::Lower | Command::Unraise => style.script = style.script.saturating_sub(1),
            _ => return None,
        }
        Some(style.script)
    }

    fn position(&mut self, Call { command, arguments: [first, second, _] }: &Call) -> Option<Outcome> {
        match command {
            Command::ClearTabs => self.builder.layout_mut().ruler = None,
            Command::DefaultTabWidth => self.settings.tab_interval = Some(self.horizontal_measure(first)?),
            Command::LeaderOn | Command::LeaderOff => self.settings.leader_on = *command == Command::LeaderOn,
            Command::LeaderCharacter => self.settings.leader = first.chars().next()?,
            Command::AlignmentCharacter => {
                self.settings.point = first.chars().next().filter(|c| !c.is_control())?
            }
            Command::SetTab => self.set_tab(first, second)?,
            // A move backwards is taken as one forwards, so that no two words run together.
            Command::ToTab => {
                (0..self.steps((values::number(first)? as usize).saturating_add(1))).for_each(|_| self.tab())
            }
            Command::Position => self.move_to(first, TabAlignment::Left)?,
            Command::CentreField => self.move_to(first, TabAlignment::Centre)?,
            Command::RightField => self.move_to(first, TabAlignment::Right)?,
            Command::AlignedField => self.move_to(first, TabAlignment::Decimal)?,
            Command::EndField => {}
            Command::Advance => self.advance(self.horizontal_measure(first)?),
            Command::LeftIndent => {
                let left = self.horizontal_measure(first)? + self.settings.margin_shift;
                let start =
                    if self.builder.at_paragraph_start() { left } else { self.builder.layout().start() };
                self.builder.indent(start, left);
                if !self.builder.at_paragraph_start() {
                    self.move_to(first, TabAlignment::Left)?;
                }
            }
            _ => return Some(Outcome::NotMine),
        }
        Some(Outcome::Done)
    }

    fn set_tab(&mut self, kind: &str, measure: &str) -> Option<()> {
        let kind = kind.to_ascii_lowercase();
        let alignment = match kind.get(..1)? {
            "l" | "b" => TabAlignment::Left,
            "c" => TabAlignment::Centre,
            "r" => TabAlignment::Right,
            "d" => TabAlignment::Decimal,
            _ => return None,
        };
        let is_from_paper = &kind[1..] == "p";
        let origin =
            if is_from_paper { self.builder.page.left + self.settings.margin_shift } else { Twips::ZERO };
        let stop = self.stop(self.horizontal_measure(measure)? - origin, alignment);
        let stops = [&[stop], self.builder.stops()].concat();
        self.builder.layout_mut().ruler = self.builder.ruler(stops);
        Some(())
    }

    fn advance(&mut self, distance: Twips) {
        if self.builder.at_paragraph_start() {
            self.builder.layout_mut().first_line = self.builder.layout().first_line + distance;
        } else if distance > Twips::ZERO {
            let count = self.steps(distance.columns().max(1));
            self.builder.spaces(count);
        } else if (Twips::ZERO - distance).columns() > 0 {
            // A smaller move backwards only sets two letters closer.
            self.builder.part_words();
        }
    }

    /// How many of the tabs or spaces that one command stands for to write. They count as expansion.
    fn steps(&mut self, wanted: usize) -> usize {
        let wanted = wanted.min(MOST_STEPS);
        if wanted > 1 && !self.spend(TERMINAL_TAB * wanted) { 1 } else { wanted }
    }

    fn stop(&self, position: Twips, alignment: TabAlignment) -> TabStop {
        let leader = Some(self.settings.leader).filter(|&leader| self.settings.leader_on && leader > ' ');
        let stop = TabStop::new(position + self.settings.margin_shift, alignment);
        TabStop { leader, ..stop.with_point(self.settings.point) }
    }

    fn move_to(&mut self, measure: &str, alignment: TabAlignment) -> Option<()> {
        self.builder.tab_to(self.stop(self.horizontal_measure(measure)?, alignment));
        self.gap = None;
        Some(())
    }

    fn tab(&mut self) {
        self.gap = None;
        let terminal = Twips::from_columns(TERMINAL_TAB);
        let interval = self.settings.tab_interval.unwrap_or(terminal);
        if self.builder.stops().is_empty() && interval == terminal {
            self.builder.char('\t')
        } else {
            self.builder.tab(interval)
        }
    }

    fn paragraph(&mut self, Call { command, arguments: [argument, ..] }: &Call) -> Option<Outcome> {
        let mut layout = *self.builder.layout();
        // A line style has a digit for its number of rules, and 7 leaves them as they are.
        let rules = |current| match argument.bytes().find(u8::is_ascii_digit) {
            Some(b'7'..) => current,
            digit => digit.map_or(1, |digit| digit - b'0'),
        };
        match command {
            Command::AlignLeft | Command::ShortLeft => layout.alignment = Alignment::Left,
            Command::AlignCentre | Command::ShortCentre => layout.alignment = Alignment::Centre,
            Command::AlignRight | Command::ShortRight => layout.alignment = Alignment::Right,
            Command::Align => {
                layout.alignment = match argument.to_ascii_lowercase().as_str() {
                    "l" => Alignment::Left,
                    "c" => Alignment::Centre,
                    "r" => Alignment::Right,
                    "s" => Alignment::Justify,
                    _ => return None,
                }
            }
            Command::LineSpacing => layout.line_spacing = values::spacing(argument)?,
            Command::SpaceBefore => layout.space_before = values::spacing(argument)?,
            Command::SpaceAfter => layout.space_after = values::spacing(argument)?,
            Command::LineHeight => {
                layout.line_height =
                    Some(self.vertical_measure(argument)?).filter(|&height| height != Twips::LINE)
            }
            Command::RightIndent => layout.right = self.horizontal_measure(argument)?,
            Command::LeftBorder => layout.borders.left = rules(layout.borders.left),
            Command::TopBorder => layout.borders.top = rules(layout.borders.top),
            Command::RightBorder => layout.borders.right = rules(layout.borders.right),
            Command::BottomBorder => layout.borders.bottom = rules(layout.borders.bottom),
            Command::Background => layout.background = values::colour(argument, layout.background)?,
            _ => return Some(Outcome::NotMine),
        }
        *self.builder.layout_mut() = layout;
        Some(Outcome::Done)
    }

    fn page(&mut self, Call { command, arguments: [argument, ..] }: &Call) -> Option<Outcome> {
        let mut page = self.builder.page;
        match command {
            Command::LeftMargin if self.settings.has_text => {
                let shift = self.horizontal_measure(argument)? - page.left;
                self.builder.layout_mut().left =
                    self.builder.layout().left - self.settings.margin_shift + shift;
                self.settings.margin_shift = shift;
            }
            Command::RightMargin if self.settings.has_text => {
                self.builder.layout_mut().right = self.horizontal_measure(argument)? - page.right
            }
            Command::LeftMargin => page.left = self.horizontal_measure(argument)?,
            Command::RightMargin => page.right = self.horizontal_measure(argument)?,
            Command::PaperWidth => page.width = self.horizontal_measure(argument)?,
            Command::PaperHeight => page.height = self.vertical_measure(argument)?,
            Command::BodyTop => page.top = self.vertical_measure(argument)?,
            Command::BodyBottom => page.bottom = self.vertical_measure(argument)?,
            _ => return Some(Outcome::NotMine),
        }
        // The margins of the first paragraph hold for the page, wherever in it they are set.
        if matches!(command, Command::LeftMargin | Command::RightMargin) {
            self.builder.page = page;
        }
        self.builder.first_page().into_iter().for_each(|first| *first = page);
        Some(Outcome::Done)
    }
}

/// Whether the text after a command may start elsewhere than where the text before it ended.
fn may_move(command: Command) -> bool {
    use Command::*;
    matches!(command, ToTab | Position | CentreField | RightField | AlignedField | Advance | LeftIndent)
        || matches!(command, NewColumnIfShort | NewPageIfShort | JustifiedFieldOn | JustifiedFieldOff)
}

/// No type is this large, so a size with no unit that would be is taken to be in points.
const LARGEST_SIZE: i32 = 4 * 1440;

/// The body, the header and the footer each have their own set of commands for fonts.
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
    fn use_running_font(&mut self, is_header: bool) {
        let fonts = &self.settings.fonts;
        *self.builder.style_mut() = if is_header { fonts.header } else { fonts.footer };
    }

    fn font(&mut self, Call { command, arguments }: &Call) -> Option<Outcome> {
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
