//! Escape sequences: orders to a terminal or a printer, typed into a text.
//!
//! Every make had its own, and nothing says which a file was meant for. A letter after ESC may also
//! be the first of a word, so it is taken for an order only on evidence.

use std::cell::OnceCell;

use relic_common::blob::Fields;

use crate::model::Builder;

pub(super) const ESCAPE: u8 = 0x1B;

/// No ANSI sequence has more bytes of parameters.
const LONGEST_PARAMETERS: usize = 32;
/// These are the last bytes of the ANSI sequences that move the cursor, and of the other common ones.
const ANSI_MOVES: &[u8] = b"ABCDHfu";
const ANSI_OTHERS: &[u8] = b"JKhlmnrs";
/// The signs that are common orders. Others are text, such as the quote after ESC in a program.
const SIGNS: &[u8] = b"()*+@&";
/// Orders that take a digit or a control code: those of Epson printers, the Kaypro and the TeleVideo.
const WITH_SWITCH: &[u8] = b"-BCGSUWpx";
/// Orders that turn something on and off again: those of Epson and Diablo printers, the Heath and the
/// Osborne.
const PAIRS: [[u8; 2]; 9] = [*b"EF", *b"GH", *b"45", *b"ER", *b"O&", *b"W&", *b"pq", *b"jk", *b"lm"];

/// The escape sequences of one text.
pub(super) struct Escapes<'a> {
    text: &'a [u8],
    /// A bit for each character that follows an ESC somewhere in the text.
    orders: OnceCell<u128>,
}

impl<'a> Escapes<'a> {
    pub fn of(text: &'a [u8]) -> Self {
        Escapes { text, orders: OnceCell::new() }
    }

    /// Takes the sequence whose ESC comes just before `rest`, if there is one, and says how much of
    /// `rest` belongs to it. One that moves the cursor keeps the words on either side apart.
    pub fn skip(&self, rest: &[u8], builder: &mut Builder) -> Option<usize> {
        let (len, moves) = match rest.array::<3>(0).map(|byte| byte & 0x7F) {
            [b'[', ..] => ansi(&rest[1..]).map(|(len, moves)| (1 + len, moves))?,
            // A row and a column follow.
            [b'=', b' '..=b'~', b' '..=b'~'] => (3, true),
            [order, 0 | 1 | b'0'..=b'9', _] if WITH_SWITCH.contains(&order) && rest.len() > 1 => (2, false),
            [order, next, _] if self.is_order(order, next) => (1, false),
            _ => return None,
        };
        if moves {
            builder.part_words();
        }
        Some(len)
    }

    fn is_order(&self, order: u8, next: u8) -> bool {
        let opens_no_word = order.is_ascii_alphanumeric() && !next.is_ascii_alphanumeric();
        let is_paired = |pair: &[u8; 2]| pair.contains(&order) && pair.iter().all(|&half| self.has(half));
        SIGNS.contains(&order) || opens_no_word || PAIRS.iter().any(is_paired)
    }

    fn has(&self, order: u8) -> bool {
        let orders = self.orders.get_or_init(|| {
            let all = memchr::memchr_iter(ESCAPE, self.text).map(|at| self.text.byte(at + 1) & 0x7F);
            all.fold(0, |orders, order| orders | 1 << order)
        });
        orders >> order & 1 == 1
    }
}

/// Returns the length of what follows `ESC [`, and whether the sequence moves the cursor.
fn ansi(rest: &[u8]) -> Option<(usize, bool)> {
    let is_parameter = |byte: &&u8| matches!(**byte & 0x7F, b'0'..=b'9' | b';' | b'=' | b'?');
    let len = rest.iter().take(LONGEST_PARAMETERS).take_while(is_parameter).count();
    let last = rest.byte(len) & 0x7F;
    (ANSI_MOVES.contains(&last) || ANSI_OTHERS.contains(&last)).then(|| (len + 1, ANSI_MOVES.contains(&last)))
}
