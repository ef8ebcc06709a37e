//! The number that says which pages a header or footer is on: a sum of four flags.

use crate::model::Pages;

const FIRST_ODD: u8 = 1;
const FIRST_EVEN: u8 = 2;
const LATER_ODD: u8 = 4;
const LATER_EVEN: u8 = 8;

pub(crate) fn pages(code: u8) -> Pages {
    let [first, second, odd, even] =
        [FIRST_ODD, FIRST_EVEN, LATER_ODD, LATER_EVEN].map(|flag| code & flag != 0);
    Pages { first, odd, even, last: odd || even, second: (second != even).then_some(second) }
}

/// Returns the code for a set of pages. The last page has no flag, and so is ignored.
pub(crate) fn of(Pages { first, odd, even, second, .. }: Pages) -> u8 {
    let flags =
        [(first, FIRST_ODD), (second.unwrap_or(even), FIRST_EVEN), (odd, LATER_ODD), (even, LATER_EVEN)];
    flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).sum()
}
