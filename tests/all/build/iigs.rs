//! AppleWorks GS and Teach documents.

use super::{put, words};

pub const GENEVA: u16 = 3;
pub const TIMES: u16 = 20;
pub const COURIER: u16 = 22;
pub const BOLD: u8 = 1;
pub const ITALIC: u8 = 2;

/// Where the index of the body is.
pub const BODY: usize = 668;
const PARAGRAPHS_PER_BLOCK: usize = 3;

/// Its positions are in 80ths of an inch.
#[derive(Clone, Copy, PartialEq)]
pub struct Ruler {
    pub flags: u16,
    pub left: u16,
    pub first_line: u16,
    pub right: u16,
    /// The position and the kind of its one tab.
    pub tab: [u16; 2],
}

pub const PLAIN: Ruler = Ruler { flags: 0x11, left: 40, first_line: 40, right: 560, tab: [200, 0] };
pub const CENTRED: Ruler = Ruler { flags: 0x21, ..PLAIN };

#[derive(Clone)]
pub struct Paragraph {
    pub ruler: Ruler,
    pub is_page_break: bool,
    pub text: Vec<u8>,
}

/// It starts in Geneva of 12 points.
pub fn paragraph(ruler: Ruler, text: impl AsRef<[u8]>) -> Paragraph {
    let text = [&words(&[GENEVA])[..], &[0, 12, 0, 0, 0], text.as_ref(), b"\r"].concat();
    Paragraph { ruler, is_page_break: false, text }
}

pub fn page_break() -> Paragraph {
    Paragraph { is_page_break: true, ..paragraph(PLAIN, "") }
}

fn section(paragraphs: &[Paragraph]) -> Vec<u8> {
    let (mut index, mut rulers, mut blocks) = (vec![paragraphs.len() as u16], Vec::new(), Vec::new());
    for (number, paragraphs) in (0..).zip(paragraphs.chunks(PARAGRAPHS_PER_BLOCK)) {
        let mut text = Vec::new();
        for paragraph in paragraphs {
            if !rulers.contains(&paragraph.ruler) {
                rulers.push(paragraph.ruler);
            }
            let ruler = rulers.iter().position(|&ruler| ruler == paragraph.ruler).unwrap();
            index.extend([
                number,
                4 + text.len() as u16,
                paragraph.is_page_break.into(),
                ruler as u16,
                16,
                1,
            ]);
            text.extend(&paragraph.text);
        }
        let len = 4 + text.len() as u16;
        blocks.extend([words(&[len, 0, len, len]), text].concat());
    }
    for Ruler { flags, left, first_line, right, tab } in rulers {
        index.extend([1, flags, left, first_line, right, 1].into_iter().chain(tab).chain([0; 18]));
    }
    [words(&index), blocks].concat()
}

pub fn appleworks(body: &[Paragraph], header: &str, footer: &str) -> Vec<u8> {
    let mut file = vec![0; BODY];
    put(&mut file, 0, &words(&[0x1011, 282, 48]));
    put(&mut file, 56, &words(&[0, 0xF00, 0x0F0, 0xFFF, 0, 0x00F, 0xFF0, 0xFFF].repeat(2)));
    let [header, footer] = [header, footer].map(|text| section(&[paragraph(PLAIN, text)]));
    [file, section(body), header, footer].concat()
}

/// So many characters of a Teach document, and their style.
pub struct Run {
    pub len: u16,
    pub font: u16,
    pub emphasis: u8,
    pub points: u8,
    /// A word of pixels.
    pub colour: u16,
}

/// The resource fork of a Teach document.
pub fn teach_styles(justification: u16, runs: &[Run]) -> Vec<u8> {
    let count = runs.len() as u16;
    let mut block = vec![0, 18, 0, 0, 0, 600, justification, 0, 0, 0, 0, 0, 12 * count, 0];
    for run in runs {
        block.extend([run.font, u16::from_le_bytes([run.emphasis, run.points]), run.colour, 0xFFFF, 0, 0]);
    }
    block.extend([count, 0]);
    block.extend((0..).zip(runs).flat_map(|(index, run)| [run.len, 0, 12 * index, 0]));
    // The header, a map of 32 bytes, an index with the window's place, the styles and an end, and the styles.
    let mut fork = vec![0; 140 + 32 + 60];
    put(&mut fork, 4, &words(&[140, 0, 92, 0]));
    put(&mut fork, 140 + 14, &words(&[32]));
    put(&mut fork, 172, &words(&[0x7001, 1]));
    put(&mut fork, 192, &words(&[0x8012, 1, 0, 232, 0, 0, 2 * block.len() as u16]));
    [fork, words(&block)].concat()
}
