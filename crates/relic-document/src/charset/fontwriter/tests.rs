//! Checks every cell against what Unicode calls its character.

use unicode_normalization::UnicodeNormalization;

use super::*;

fn names(text: &str) -> String {
    text.chars().map(|c| unicode_names2::name(c).unwrap().to_string()).collect::<Vec<_>>().join(" + ")
}

/// Checks the cells from `first` on. Each entry of `expected` lists words that the names must
/// have, and `-` is an empty cell. Cells past the last entry must be empty too.
fn check(page: u8, first: u8, last: u8, expected: &str) {
    let mut entries = expected.split(',').map(str::trim);
    for cell in first..=last {
        let entry = entries.next().unwrap_or("-");
        let Some(text) = pair(page, cell) else {
            assert_eq!(entry, "-", "{page:02X} {cell:02X} is empty");
            continue;
        };
        let names = format!("{} + {}", names(text), names(&text.nfd().collect::<String>()));
        let has = |word: &str| names.split([' ', '-']).any(|part| part.eq_ignore_ascii_case(word));
        assert!(entry.split(' ').all(has), "{page:02X} {cell:02X} is {names}, not {entry}");
    }
    assert_eq!(entries.next(), None, "page {page:02X} has too many entries");
}

const A_TO_O: &str = "a acute, a grave, a circumflex, a diaeresis, a tilde, a macron, a breve, a ring, a ogonek, \
    ae, c acute, c circumflex, c caron, c cedilla, c dot, d caron, d macron, d comma above, d apostrophe, \
    d stroke, e acute, e grave, e circumflex, e diaeresis, e caron, e macron, e breve, e ogonek, g acute, \
    g grave, g caron, {BF}, g breve, g dot, {C2}, h circumflex, h stroke, i acute, i grave, i circumflex, \
    i diaeresis, i tilde, i macron, {CB}, i ogonek, {CD}, ligature ij, j circumflex, k cedilla, l acute, \
    l caron, l cedilla, l apostrophe, l stroke, l middle dot, n acute, n tilde, n caron, n macron, n breve, \
    n cedilla, n comma above, {DE}, o acute";

const O_TO_Z: &str = "o grave, o circumflex, o diaeresis, o tilde, o macron, o breve, o double acute, \
    o comma above, o stroke, ligature oe, r acute, r grave, r caron, r cedilla, s acute, s circumflex, s caron, \
    s macron, s comma below, t caron, t macron, t comma below, t apostrophe, t stroke, u acute, u grave, \
    u circumflex, u diaeresis, u tilde, u macron, u breve, u ring, u double acute, u ogonek, u comma above, \
    w circumflex, y acute, y grave, y circumflex, y diaeresis, y breve, z acute, z caron, z ring, z dot";

const GREEK: &str = "alpha, beta, gamma, delta, epsilon, zeta, eta, theta, iota, kappa, lamda, mu, nu, xi, \
    omicron, pi, rho, sigma, tau, upsilon, phi, chi, psi, omega";

fn in_case(case: &str, letters: &str) -> String {
    let entry = |letter: &str| if letter == "-" { "-".into() } else { format!("{case} {letter}") };
    letters.split(',').map(str::trim).map(entry).collect::<Vec<_>>().join(",")
}

#[test]
fn latin() {
    let a_to_o = |gaps: [&str; 5]| {
        let cells = ["{BF}", "{C2}", "{CB}", "{CD}", "{DE}"];
        cells.iter().zip(gaps).fold(A_TO_O.to_owned(), |all, (cell, letter)| all.replace(cell, letter))
    };
    check(0xE1, 0xA0, 0xDF, &in_case("capital", &a_to_o(["g cedilla", "-", "i dot", "-", "-"])));
    check(0xE2, 0xA0, 0xCF, &in_case("capital", &format!("{O_TO_Z}, -, thorn")));
    check(0xE3, 0xA0, 0xDF, &in_case("small", &a_to_o(["-", "g cedilla", "-", "dotless i", "n apostrophe"])));
    check(0xE4, 0xA0, 0xDF, &in_case("small", &format!("{O_TO_Z}, z stroke, thorn, sharp s")));
    let accents = "acute, grave, circumflex, diaeresis, tilde, caron, cedilla, macron, breve, ring, dot, \
        double acute, comma below, ogonek, comma above, apostrophe";
    check(0xE2, 0xD0, 0xDF, accents);
}

#[test]
fn greek() {
    check(0xE5, 0xA0, 0xBF, &in_case("greek capital", GREEK));
    check(0xE5, 0xC0, 0xD7, &in_case("greek small", GREEK));
    check(0xE5, 0xD8, 0xDF, "epsilon symbol, theta symbol, pi symbol, final sigma, kappa symbol, phi symbol");
}

#[test]
fn typographic() {
    let expected = "middle dot, degree, bullet, pilcrow, section, inverted exclamation, inverted question, \
        feminine, masculine, currency, copyright, registered, dagger, double dagger, trade, ellipsis, \
        left single quotation, right single quotation, left double quotation, right double quotation, \
        double low, double low, en dash, em dash, single left angle, single right angle, left double angle, \
        right double angle, double low line, double exclamation, ff, ffi, ffl, fi, fl, pound, yen, peseta, \
        franc, cent, f hook, zero, superscript zero, superscript one, superscript two, superscript three, \
        superscript four, superscript five, superscript six, superscript seven, superscript eight, \
        superscript nine, one half, one quarter, three quarters, one eighth, three eighths, five eighths, \
        seven eighths, broken bar";
    check(0xE6, 0xA0, 0xDF, expected);
}

#[test]
fn symbols_and_ornaments() {
    let numbers = "one, two, three, four, five, six, seven, eight, nine, ten";
    let shapes = "small circle, circle, large circle, small square, square, large square, small right triangle, \
        right triangle, diamond, diamond, up triangle, down triangle, light bar, medium bar, heavy bar, heart, \
        club, diamond, spade, heart, club, diamond, spade";
    let rest = "eighth note, sixteenth notes, male, female, white smiling, black smiling, white bullet, \
        inverse bullet, inverse circle, sun, reversed not, house, rectangle, right pointer, left pointer, \
        down triangle, up triangle";
    let (circled, negative) = (in_case("circled", numbers), in_case("negative circled", numbers));
    check(0xE7, 0xA0, 0xDF, &format!("{shapes}, {circled}, {negative}, {rest}"));
    let ornaments = "check, check, rightwards, rightwards, squat, white arrow, white arrow, feathered, \
        north east, black rightwards, south east, white index, black index, telephone, black telephone, \
        envelope, airplane, scissors, pisces, aquarius, capricorn, sagittarius, scorpius, libra, virgo, leo, \
        cancer, gemini, taurus, aries, left curly, right curly, left curly, right curly, floral, floral, \
        floral, florette, florette, vine, vine, white star, black star, star david, six black star, \
        circled white star, diamond white x, heavy greek cross, maltese, clover, heavy x, heavy asterisk, \
        asterisk, eight star, twelve star, heavy teardrop, teardrop, fleur, lantern, shadowed star, \
        eight florette, snowflake, asterisk, christmas";
    check(0xE8, 0xA0, 0xDF, ornaments);
    let blocks = "christmas, bell, circled, left curly, right curly, herb, herb, candle, light shade, \
        medium shade, dark shade, full block, left half, upper half, right half, lower half, black square";
    check(0xE9, 0xA0, 0xDF, blocks);
}

#[test]
fn arrows() {
    let arrows = "rightwards, leftwards, upwards, downwards, left right, up down, up down, rightwards double, \
        leftwards double, upwards double, downwards double, left right double, up down double, north east, \
        south east, north west, south west, rightwards leftwards, upwards downwards";
    check(0xEA, 0xA0, 0xBF, arrows);
    let pieces = "left curly upper, left curly middle, left curly lower, right curly upper, right curly middle, \
        right curly lower, left square upper, extension, right square upper, left square lower, \
        right square lower, left angle, right angle, diagonal, diagonal, double vertical";
    check(0xEA, 0xC0, 0xDF, pieces);
}

#[test]
fn box_drawing_is_in_the_order_of_the_ibm_pc() {
    for (cell, pc) in (0xA0..).zip(0xB3..=0xDA) {
        let text = pair(0xEB, cell).unwrap();
        assert!(names(text).starts_with("BOX DRAWINGS"));
        assert_eq!(text, relic_common::code_page::CodePage::CP437.string(&[pc]));
    }
    check(0xEB, 0xC6, 0xDF, "light up left, light down right");
}

#[test]
fn mathematics() {
    let signs = "minus, multiplication, division, plus minus, slash, less equal, greater equal, precedes, \
        succeeds, normal subgroup, contains normal, not equal, not equal, geometrically, identical, \
        not identical, tilde, almost, asymptotically, proportional, circled times, circled plus, left angle, \
        right angle, therefore, because, exists, all, not, and, or, element, contains, not element, union, \
        intersection, subset, superset, not subset, not superset, subset equal, superset equal, prime, \
        double prime, dot above, diaeresis, superscript n, lozenge, partial, nabla, infinity, lazy, angle, \
        tack, script l, capital i, capital r, alef, script p, planck pi, root, summation, integral, contour";
    check(0xEC, 0xA0, 0xDF, signs);
    let pieces = "product, radical, top integral, integral extension, contour, bottom integral, vertical, \
        overline, reversed not";
    check(0xED, 0xA0, 0xDF, pieces);
}
