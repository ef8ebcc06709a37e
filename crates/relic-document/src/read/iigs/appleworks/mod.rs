//! The word processor of AppleWorks GS.
//!
//! After a header and the program's own variables come three [`sections`]: the body, the page header
//! and the page footer.

mod paragraph;
mod ruler;
mod sections;

use relic_common::blob::Fields;
use relic_common::end_of_file::is_slack;
use relic_common::evidence::{AppleType, Confidence};

use self::paragraph::Printer;
use self::ruler::Margins;
use self::sections::{Piece, Section};
use super::toolbox::{Characters, Palette};
use crate::model::{AsideKind, Builder, Layout, Pages, Style};
use crate::read::input::{Input, Sample};
use crate::read::{salvage, transfer};

const TYPE: AppleType = AppleType { file_type: 0x50, aux_type: 0x8010 };
/// The lengths of the header and of one part of it follow the version, and serve as a signature. The
/// suite's other files have them too.
const SIGNATURE: (usize, &[u8]) = (2, b"\x1A\x01\x30\x00");
const PALETTE: usize = 56;
const BODY: usize = 668;
const RUNNING: [AsideKind; 2] = [AsideKind::Header(Pages::ALL), AsideKind::Footer(Pages::ALL)];

pub fn bid(sample: &Sample) -> Option<Confidence> {
    let is_signed = sample.start().rest(SIGNATURE.0).starts_with(SIGNATURE.1);
    let is_typed = sample.origin.apple_type == Some(TYPE);
    if (is_signed || is_typed) && sections::starts_at(sample.whole(), BODY) {
        return Some(Confidence::Sure);
    }
    (is_typed && sample.len() > BODY as u64).then_some(Confidence::Likely)
}

/// Whether the three sections follow one another to the end of the file.
pub fn explains(file: &[u8]) -> bool {
    let end = sections::end(file, BODY)
        .and_then(|body| RUNNING.iter().try_fold(body, |at, _| sections::end(file, at)));
    end.and_then(|end| file.get(end..)).is_some_and(is_slack)
}

pub fn read(input: Input, builder: &mut Builder) {
    let bytes = &*transfer::mended_with_returns(input.bytes, explains, builder);
    builder.metadata.program = Some("AppleWorks GS".into());
    let characters = Characters::new(input.charset, builder);
    let printer = Printer { characters, palette: Palette::new(bytes.rest(PALETTE)) };
    let body = Section::at(bytes, BODY, builder);
    let margins = Margins::around(body.rulers(), &mut builder.page);
    let print = |section: Section, builder: &mut Builder| {
        section.pieces.iter().for_each(|piece| print(piece, printer, margins, builder));
        builder.end_aside();
        section.end
    };
    let mut end = print(body, builder);
    for kind in RUNNING {
        let Some(at) = end else { return };
        let section = Section::at(bytes, at, builder);
        // What has no index may be the rest of the body.
        if section.end.is_some() {
            builder.begin_aside(kind, "");
        }
        end = print(section, builder);
    }
    match end {
        Some(end) if end > bytes.len() => builder.warn(bytes.len(), "the file is cut short"),
        Some(end) if sections::has_text(&bytes[end..]) => {
            builder.warn(end, "text goes on after the footer, and is kept");
            print(Section::without_index(bytes, end), builder);
        }
        _ => {}
    }
}

fn print(piece: &Piece, printer: Printer, margins: Margins, builder: &mut Builder) {
    match *piece {
        Piece::Paragraph { text, ruler } => {
            *builder.layout_mut() =
                ruler.map_or_else(Layout::default, |ruler| ruler.layout(margins, builder));
            printer.print(text, builder);
        }
        Piece::PageBreak => builder.page_break(),
        Piece::Unstructured(bytes) => {
            *builder.style_mut() = Style::default();
            *builder.layout_mut() = Layout::default();
            builder
                .text(&salvage::words(bytes, |byte| printer.characters.get(byte).filter(|_| byte >= b' ')));
            builder.end_open_paragraph();
        }
    }
}
