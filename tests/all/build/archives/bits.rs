//! Writing a stream of bits.

#[derive(Default)]
pub struct Bits(pub Vec<bool>);

impl Bits {
    pub fn high_first(&mut self, value: usize, width: u32) {
        self.0.extend((0..width).rev().map(|bit| value >> bit & 1 == 1));
    }

    pub fn low_first(&mut self, value: usize, width: u32) {
        self.0.extend((0..width).map(|bit| value >> bit & 1 == 1));
    }

    /// Each byte is filled from its lowest bit.
    pub fn low_bytes(&self) -> Vec<u8> {
        self.0
            .chunks(8)
            .map(|bits| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit)))
            .collect()
    }

    pub fn high_bytes(&self) -> Vec<u8> {
        self.low_bytes().into_iter().map(u8::reverse_bits).collect()
    }
}
