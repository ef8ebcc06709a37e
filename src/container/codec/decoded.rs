//! What every decoder gives.

/// The bytes that a decoder made.
pub struct Decoded {
    pub bytes: Vec<u8>,
    pub stop: Stop,
}

/// Why a decoder stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It met the mark that ends the stream, having used so many bytes of input.
    Mark { used: usize },
    /// The input ran out. That is the proper end of a stream that has no mark.
    Exhausted,
    /// There is more than the limit allows.
    Limit,
    /// The input holds something that no encoder writes.
    Invalid,
}

impl Decoded {
    /// Of bytes that were never compressed.
    pub fn stored(input: &[u8], limit: usize) -> Decoded {
        let stop = if input.len() > limit { Stop::Limit } else { Stop::Exhausted };
        Decoded { bytes: input[..input.len().min(limit)].to_vec(), stop }
    }

    /// Of input that is wrong from its start.
    pub fn invalid() -> Decoded {
        Decoded { bytes: Vec::new(), stop: Stop::Invalid }
    }
}
