//! Naming the images that are not read, with a tool that converts them to one that is.

use relic_common::Result;
use relic_common::blob::Fields;
use relic_common::end_of_file::is_text_from;

use super::file::ImageFile;
use super::medium::Parsed;

#[rustfmt::skip]
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"CQ\x14",            "CopyQM disk image, which dsktrans (libdsk) converts to ImageDisk"),
    (b"ACT Apricot disk image\x1A", "Apridisk image, which dsktrans (libdsk) converts to ImageDisk"),
    (b"LBS\x01DSK\x02",    "LDBS disk image, which dsktrans (libdsk) converts to ImageDisk"),
    (b"HXCPICFE\0",        "HFE disk image, which hxcfe (HxC Floppy Emulator) converts to ImageDisk"),
    (b"HXCHFEV3\0",        "HFE disk image, which hxcfe (HxC Floppy Emulator) converts to ImageDisk"),
    (b"HXCMFM\0",          "HxC track image, which hxcfe (HxC Floppy Emulator) converts to ImageDisk"),
    (b"CAPS\0\0\0\x0C",    "IPF disk image, which hxcfe (HxC Floppy Emulator) converts to ImageDisk"),
    (b"A2R2\xFF\n\r\n",    "Applesauce flux image, which Applesauce converts to WOZ"),
    (b"A2R3\xFF\n\r\n",    "Applesauce flux image, which Applesauce converts to WOZ"),
    (b"MOOF\xFF\n\r\n",    "MOOF image of a Macintosh disk, which CiderPress II opens"),
    (b"MAMEFLOPPYIMAGE\0", "MAME flux image, which floptool (MAME) converts to ImageDisk"),
    (b"MESSFLOPPYIMAGE\0", "MAME flux image, which floptool (MAME) converts to ImageDisk"),
];

pub fn read(bytes: &ImageFile) -> Result<Option<Parsed>> {
    let start = bytes.start();
    let name = if is_supercard(start) {
        Some("SuperCard Pro flux image, which gw convert (Greaseweazle) turns into sectors")
    } else if is_kryoflux(start) {
        Some("track of a KryoFlux flux image, which gw convert (Greaseweazle) turns into sectors")
    } else {
        let has = |signature: &[u8]| start.starts_with(signature) && !is_text_from(start, signature.len());
        SIGNATURES.iter().find(|(signature, _)| has(signature)).map(|&(_, name)| name)
    };
    Ok(name.map(Parsed::Unsupported))
}

/// Three letters could open a text, so the count of turns and the choice of sides must be sound too.
fn is_supercard(start: &[u8]) -> bool {
    const TURNS: usize = 5;
    const SIDES: usize = 10;
    start.starts_with(b"SCP")
        && (1..b' ').contains(&start.byte(TURNS))
        && start.byte(SIDES) <= 2
        && !is_text_from(start, 0)
}

/// A stream opens with a note of its length that says what made it.
fn is_kryoflux(start: &[u8]) -> bool {
    let [0x0D, 0x04, low, high, ref rest @ ..] = *start else { return false };
    let note = rest.part(0, u16::from_le_bytes([low, high]).into());
    [&b"host_date="[..], b"name="].iter().any(|key| note.starts_with(key))
}
