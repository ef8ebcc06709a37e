//! AppleWorks word processor files.

use super::{put, wrap};

pub const BLANK: &[u8] = b"\0\xD0";
pub const CENTRE: &[u8] = b"\0\xE1";
pub const UNJUSTIFY: &[u8] = b"\0\xE0";
pub const HEADER: &[u8] = b"\0\xEC";
pub const HEADER_END: &[u8] = b"\0\xD5";
pub const FOOTER: &[u8] = b"\0\xED";
pub const NEW_PAGE: &[u8] = b"\0\xE9";

pub fn indent(columns: u8) -> [u8; 2] {
    [columns, 0xDE]
}

pub fn line(text: &[u8], ends_paragraph: bool) -> Vec<u8> {
    let len = text.len() as u8;
    [&[len + 2, 0, 0, len | u8::from(ends_paragraph) << 7], text].concat()
}

pub fn paragraph(text: &str) -> Vec<u8> {
    let lines = wrap(text, 60);
    lines
        .iter()
        .enumerate()
        .flat_map(|(index, text)| line(text.as_bytes(), index + 1 == lines.len()))
        .collect()
}

/// A row whose cells start in these columns.
pub fn row(cells: &[(usize, &str)]) -> Vec<u8> {
    let mut text = Vec::new();
    for &(column, cell) in cells {
        if column > 0 {
            text.push(0x16);
            text.resize(column, 0x17);
        }
        text.extend(cell.bytes());
    }
    line(&text, true)
}

pub fn ruler(picture: &str) -> Vec<u8> {
    [&[81, 0, 0xFF, 79], format!("{picture:=<79}").as_bytes()].concat()
}

/// `version` is 30 for a file that needs 3.0, and otherwise 0. There is a tab every five columns.
pub fn file(version: u8, records: &[&[u8]]) -> Vec<u8> {
    let mut header = vec![0; 300];
    header[4] = 79;
    put(&mut header, 5, &[b"=====", &b"<====".repeat(15)[..74]].concat());
    (header[91], header[183]) = (10, version);
    let not_a_record: &[u8] = if version == 0 { b"" } else { b"\0\x1E" };
    [&header, not_a_record, &records.concat(), b"\xFF\xFF"].concat()
}

/// What a transfer in text mode does.
pub fn through_seven_bits(file: &[u8]) -> Vec<u8> {
    file.iter().map(|byte| if byte & 0x7F == b'\r' { b'\n' } else { byte & 0x7F }).collect()
}

pub fn apple_single(name: &str, aux_type: u16, data: &[u8]) -> Vec<u8> {
    let info = [&[0, 0xC3, 0, 0x1A, 0, 0], &aux_type.to_be_bytes()[..]].concat();
    let entries: [(u32, &[u8]); 3] = [(3, name.as_bytes()), (11, &info), (1, data)];
    let mut file = [&b"\0\x05\x16\0\0\x02\0\0"[..], &[0; 16], &[0, 3]].concat();
    let mut offset = 26 + 3 * 12;
    for (id, contents) in entries {
        file.extend([id, offset, contents.len() as u32].map(u32::to_be_bytes).concat());
        offset += contents.len() as u32;
    }
    file.extend(entries.map(|(_, contents)| contents).concat());
    file
}
