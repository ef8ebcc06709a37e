//! The run lengths that squeeze, crunch and ARC apply before their real compression.
//!
//! A byte, the mark and a count stand for that many of the byte. The mark and a zero stand for
//! the mark itself.

use memchr::memchr;

use super::output::{Decoded, Stop};

const MARK: u8 = 0x90;

pub fn decode(mut input: &[u8], limit: usize) -> Decoded {
    let mut bytes = Vec::with_capacity(limit.min(input.len() + input.len() / 4));
    let mut repeated = None;
    let stop = loop {
        let plain = &input[..memchr(MARK, input).unwrap_or(input.len())];
        bytes.extend_from_slice(plain);
        repeated = plain.last().copied().or(repeated);
        match (input.get(plain.len() + 1), repeated) {
            _ if bytes.len() > limit => break Stop::Limit,
            (None, _) => break Stop::Exhausted,
            // A zero stands for the mark itself. The few encoders that put a count after that mean a run of
            // marks.
            (Some(0), _) => bytes.push(*repeated.insert(MARK)),
            (Some(&count), Some(byte)) => bytes.resize(bytes.len() + usize::from(count) - 1, byte),
            (Some(_), None) => break Stop::Invalid,
        }
        input = &input[plain.len() + 2..];
    };
    bytes.truncate(limit);
    Decoded { bytes, stop }
}

/// Runs the decoder `first`, and then expands the runs in its output. `first` is given a limit of its own.
pub fn after(limit: usize, first: impl FnOnce(usize) -> Decoded) -> Decoded {
    // At worst every byte is the mark, and takes two.
    let first = first(limit.saturating_mul(2).saturating_add(2));
    let Decoded { bytes, stop } = decode(&first.bytes, limit);
    let stop = match (first.stop, stop) {
        (Stop::Limit, Stop::Exhausted) => Stop::Invalid,
        (earlier, Stop::Exhausted) => earlier,
        (_, own) => own,
    };
    Decoded { bytes, stop }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_includes_the_byte_before_it_and_zero_is_the_mark() {
        assert_eq!(decode(b"ab\x90\x04\x90\x00c", 99).bytes, b"abbbb\x90c");
        assert_eq!(decode(b"a\x90\x00\x90\x03", 99).bytes, b"a\x90\x90\x90");
    }

    #[test]
    fn a_run_stops_at_the_limit_and_needs_a_byte_to_repeat() {
        let cut = decode(b"a\x90\xFF", 3);
        assert_eq!((&cut.bytes[..], cut.stop), (&b"aaa"[..], Stop::Limit));
        assert_eq!(decode(b"\x90\x03", 9).stop, Stop::Invalid);
    }
}
