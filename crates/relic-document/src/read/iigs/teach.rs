//! Teach, the editor that came with the Apple IIgs.
//!
//! The data fork is plain text. The resource fork has a ruler, a list of styles, and runs that each
//! give a style to so many characters. No text depends on it.

use relic_common::blob::Fields;
use relic_common::census::is_one_in;
use relic_common::evidence::{AppleType, Confidence};
use relic_common::text::Census;

use super::toolbox::{self, Characters, Palette};
use crate::model::{Alignment, Builder, Colour, Style};
use crate::read::input::{Input, Sample};

const TYPE: AppleType = AppleType { file_type: 0x50, aux_type: 0x5445 };
const STYLE_BLOCK: u16 = 0x8012;
const VERSION_BYTES: usize = 2;
/// The offset of the justification in the ruler.
const JUSTIFICATION: usize = 6;
const STYLE_BYTES: usize = 12;
const RUN_BYTES: usize = 8;
/// A run with this length is not in use.
const UNUSED: u32 = u32::MAX;
const WHITE: Colour = Colour(0xFF, 0xFF, 0xFF);
const FORM_FEED: u8 = 0x0C;

pub fn bid(sample: &Sample) -> Option<Confidence> {
    (sample.origin.apple_type == Some(TYPE) && sample.len() > 0).then_some(Confidence::Sure)
}

/// Whether the data fork is text with hardly a control code. A few are allowed, because the fonts show some
/// as signs.
pub fn explains(file: &[u8]) -> bool {
    const BYTES_TO_A_SIGN: usize = 20;
    let controls = Census::of(file).controls_and_terminal_codes();
    is_one_in(BYTES_TO_A_SIGN, controls, file.len())
}

pub fn read(input: Input, builder: &mut Builder) {
    let (bytes, characters) = (input.bytes, Characters::new(input.charset, builder));
    builder.metadata.program = Some("Teach".into());
    let print = |from: usize, len: usize, builder: &mut Builder| {
        let end = from + bytes.part(from, len).len();
        (from..end).for_each(|at| print(bytes, at, characters, builder));
        end
    };
    let mut at = 0;
    if let Some(block) = find_resource(input.resource_fork, STYLE_BLOCK).map(StyleBlock::new) {
        builder.align(block.alignment());
        for (len, style) in block.runs() {
            set_style(style, builder);
            at = print(at, len, builder);
        }
        if at < bytes.len() {
            builder.warn(at, "the styles in the resource fork end before the text does");
            *builder.style_mut() = Style::default();
        }
    }
    print(at, usize::MAX, builder);
}

fn print(bytes: &[u8], at: usize, characters: Characters, builder: &mut Builder) {
    match bytes[at] {
        b'\n' if bytes[..at].ends_with(b"\r") => {}
        b'\r' | b'\n' => builder.end_paragraph(),
        b'\t' => builder.char('\t'),
        FORM_FEED => builder.page_break(),
        byte => characters.print(byte, at, builder),
    }
}

struct StyleBlock<'a> {
    ruler: &'a [u8],
    styles: &'a [u8],
    runs: &'a [u8],
}

impl<'a> StyleBlock<'a> {
    fn new(block: &'a [u8]) -> Self {
        let mut rest = block.rest(VERSION_BYTES);
        // Each list opens with its size: in bytes for the first two, and in runs for the last.
        let [ruler, styles, runs] = [1, 1, RUN_BYTES].map(|unit| {
            let list = rest.part(size_of::<u32>(), (rest.le32(0) as usize).saturating_mul(unit));
            rest = rest.rest(size_of::<u32>() + list.len());
            list
        });
        StyleBlock { ruler, styles, runs }
    }

    fn alignment(&self) -> Alignment {
        match self.ruler.le16(JUSTIFICATION) as i16 {
            -1 => Alignment::Right,
            1 => Alignment::Centre,
            2 => Alignment::Justify,
            _ => Alignment::Left,
        }
    }

    /// The length and the style of each run, up to one whose style is missing.
    fn runs(&self) -> impl Iterator<Item = (usize, &'a [u8; STYLE_BYTES])> {
        let styles = self.styles;
        let used = self.runs.chunks_exact(RUN_BYTES).filter(|run| run.le32(0) != UNUSED);
        used.map_while(move |run| {
            let [len, style] = [0, size_of::<u32>()].map(|at| run.le32(at) as usize);
            Some((len, styles.rest(style).first_chunk()?))
        })
    }
}

/// Each colour is a word of pixels, in which one pair is repeated.
fn set_style(&[low, high, emphasis, size, ink, _, paper, ..]: &[u8; STYLE_BYTES], builder: &mut Builder) {
    toolbox::set_family(u16::from_le_bytes([low, high]), builder);
    toolbox::set_emphasis(emphasis, builder);
    toolbox::set_size(size, builder);
    let (palette, style) = (Palette::STANDARD, builder.style_mut());
    style.colour = palette.ink(ink);
    style.highlight =
        Some(palette.colour(paper)).filter(|&paper| paper != WHITE && paper != palette.colour(ink));
}

/// A fork of the IIgs opens with the version 0. A Macintosh fork has an offset here, which is never zero.
const FORK_VERSION: usize = 0;
const MAP: usize = 4;
/// This field of the map gives the distance to its index.
const INDEX: usize = 14;
const ENTRY_BYTES: usize = 20;
const ENTRY_OFFSET: usize = 6;
const ENTRY_SIZE: usize = 12;

/// Returns the first resource of a type in a resource fork, as far as the fork holds it.
fn find_resource(fork: &[u8], wanted: u16) -> Option<&[u8]> {
    let map = fork.rest(fork.le32(MAP) as usize);
    let entries = map.rest(map.le16(INDEX).into()).chunks_exact(ENTRY_BYTES);
    let entry = entries.take_while(|entry| entry.le16(0) != 0).find(|entry| entry.le16(0) == wanted)?;
    (fork.le32(FORK_VERSION) == 0)
        .then(|| fork.part(entry.le32(ENTRY_OFFSET) as usize, entry.le32(ENTRY_SIZE) as usize))
}
