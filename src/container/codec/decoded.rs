//! What every decoder gives.

/// The bytes that a decoder made.
pub struct Decoded {
    pub bytes: Vec<u8>,
    pub stop: Stop,
}

/// Why a decoder stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The decoder met the mark that ends the stream, after `used` bytes of input.
    Mark { used: usize },
    /// The input ran out. That is the proper end of a stream that has no mark.
    Exhausted,
    /// The output would be longer than the limit.
    Limit,
    /// The input holds something that no encoder writes.
    Invalid,
}

impl Decoded {
    /// Returns the result for bytes that were stored without compression.
    pub fn stored(input: &[u8], limit: usize) -> Decoded {
        let stop = if input.len() > limit { Stop::Limit } else { Stop::Exhausted };
        Decoded { bytes: input[..input.len().min(limit)].to_vec(), stop }
    }

    /// Returns the result for input that is invalid from its first byte.
    pub fn invalid() -> Decoded {
        Decoded { bytes: Vec::new(), stop: Stop::Invalid }
    }
}
