//! Apple Pascal text files.

use super::padded;

const PAGE: usize = 1024;

pub fn text(text: &str) -> Vec<u8> {
    let mut file = padded(b"\x01\0\x01\0MARKER".into(), PAGE, 0);
    for line in text.lines() {
        let words = line.trim_start();
        let line = [&[0x10, 32 + (line.len() - words.len()) as u8], words.as_bytes(), b"\r"].concat();
        if file.len() % PAGE + line.len() >= PAGE {
            file = padded(file, PAGE, 0);
        }
        file.extend(line);
    }
    padded(file, PAGE, 0)
}
