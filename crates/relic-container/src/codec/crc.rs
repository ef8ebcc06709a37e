//! The 16-bit checksums.

use crc::{Algorithm, CRC_16_ARC, CRC_16_XMODEM, Crc, Table};

/// This form takes sixteen bytes at a step. One byte at a step would take as long as the unpacking.
type Fast = Crc<u16, Table<16>>;

/// Computes the CRC that ARC and LZH use.
pub fn arc(bytes: &[u8]) -> u16 {
    static ARC: Fast = Fast::new(&CRC_16_ARC);
    ARC.checksum(bytes)
}

/// Computes the CRC that XMODEM, LBR and MacBinary use.
pub fn xmodem(bytes: &[u8]) -> u16 {
    xmodem_from(0, bytes)
}

/// Computes XMODEM's CRC from an earlier result, or from another starting value.
pub fn xmodem_from(start: u16, bytes: &[u8]) -> u16 {
    static XMODEM: Fast = Fast::new(&CRC_16_XMODEM);
    let mut digest = XMODEM.digest_with_initial(start);
    digest.update(bytes);
    digest.finalize()
}

/// Computes the CRC that Teledisk uses.
pub fn teledisk(bytes: &[u8]) -> u16 {
    static TELEDISK: Fast = Fast::new(&Algorithm { poly: 0xA097, check: 0x0FB3, ..CRC_16_XMODEM });
    TELEDISK.checksum(bytes)
}

/// Computes the plain sum that squeeze, crunch and CrLZH store.
pub fn sum(bytes: &[u8]) -> u16 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_gives_its_published_check_value() {
        let digits = b"123456789";
        assert_eq!([arc(digits), xmodem(digits), teledisk(digits)], [0xBB3D, 0x31C3, 0x0FB3]);
        assert_eq!(xmodem_from(0xFFFF, digits), 0x29B1);
        assert_eq!(xmodem_from(xmodem(&digits[..4]), &digits[4..]), 0x31C3);
    }
}
