//! Plain text that modern tools mishandle: with ^Z padding, with the high bit set as on the Apple II,
//! with CR for line ends, or in a code page that its origin implies or the user has named.

mod body;
mod controls;
mod detect;
mod encoding;
mod spellbinder;

use relic_common::end_of_file;

pub(crate) use self::detect::is_eight_bit_text;
pub(super) use self::detect::{bid, explains};
pub(crate) use self::encoding::may_have_code_page;
pub(crate) use self::spellbinder::is_spellbinder;

use self::encoding::Encoding;
use super::input::Input;
use crate::model::Builder;

pub(super) fn read(input: Input, builder: &mut Builder) {
    let end = end_of_file::find(input.bytes);
    let body = &input.bytes[..end];
    let encoding = match Encoding::of(input.bytes, body, input.charset, input.origin) {
        // Spellbinder marks emphasis with the high bit.
        Encoding::Unknown | Encoding::StrayHighBits if is_spellbinder(input.bytes) => Encoding::HighBit,
        encoding => encoding,
    };
    let code_page = if let Encoding::CodePage(code_page) = encoding { Some(code_page) } else { None };
    if matches!(encoding, Encoding::StrayHighBits) {
        let first = body.iter().position(|byte| !byte.is_ascii()).unwrap_or_default();
        builder.warn(
            first,
            "cleared the high bit of a few letters; if they are accents, name the code page with --charset",
        );
    }
    if matches!(encoding, Encoding::HighBit | Encoding::StrayHighBits) {
        body::read(&body.iter().map(|byte| byte & 0x7F).collect::<Vec<u8>>(), input.bytes, None, builder);
    } else {
        body::read(body, input.bytes, code_page, builder);
    }
    crate::read::leftovers::keep_leftovers(input.bytes, end, code_page, builder);
}
