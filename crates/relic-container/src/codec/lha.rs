//! The later methods of LHA, and those of LArc and PMarc, through the `delharc` crate.

use delharc::CompressionMethod;
use delharc::decode::{Decoder, DecoderAny};

use super::output::{Decoded, Stop};

/// A decoder that fails does not say how far it got, so it is asked for this much at a time.
const STEP: usize = 16 * 1024;
/// `-pm2-` has new tables after some multiples of this many bytes.
const PM2_BLOCK: usize = 1024;

/// Decodes `len` bytes, or as many as it can. The streams have no mark for their end.
pub fn decode(input: &[u8], method: CompressionMethod, len: usize) -> Decoded {
    let whole_steps = decode_in_steps(input, method, len, |_| STEP);
    if whole_steps.len() == len {
        return Decoded { bytes: whole_steps, stop: Stop::Limit };
    }
    // Decode again, one byte at a time in the step that failed, to keep every byte before the damage.
    let sound = whole_steps.len();
    let bytes = decode_in_steps(input, method, len, |done| if done < sound { STEP } else { 1 });
    Decoded { bytes, stop: Stop::Exhausted }
}

fn decode_in_steps(
    input: &[u8],
    method: CompressionMethod,
    len: usize,
    step: impl Fn(usize) -> usize,
) -> Vec<u8> {
    let mut decoder = DecoderAny::new_from_compression(method, input);
    let mut bytes = Vec::new();
    while bytes.len() < len {
        let done = bytes.len();
        bytes.resize(len.min(done + step(done)), 0);
        if decoder.fill_buffer(&mut bytes[done..]).is_err() {
            // After the last byte of a block the decoder looks for new tables, and the final block has
            // none.
            let lacks_only_tables =
                method == CompressionMethod::Pm2 && done + 1 == len && len.is_multiple_of(PM2_BLOCK);
            bytes.truncate(done + usize::from(lacks_only_tables));
            break;
        }
    }
    bytes
}
