//! The Font Writer's two-byte characters: a page from E1 to ED, and a cell from A0 to DF.
//!
//! Each row below is sixteen cells, separated by spaces. `_` is an empty cell, and a short row is
//! empty to its end. A letter that Unicode has no single code for is written with a combining mark.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

pub(crate) const PAGES: RangeInclusive<u8> = 0xE1..=0xED;
pub(crate) const CELLS: RangeInclusive<u8> = 0xA0..=0xDF;

#[rustfmt::skip]
const ROWS: [[&str; 4]; 13] = [
    [ // E1: capitals
        "Á À Â Ä Ã Ā Ă Å Ą Æ Ć Ĉ Č Ç Ċ Ď",
        "D\u{304} D\u{313} Dʼ Đ É È Ê Ë Ě Ē Ĕ Ę Ǵ G\u{300} Ǧ Ģ",
        "Ğ Ġ _ Ĥ Ħ Í Ì Î Ï Ĩ Ī İ Į _ Ĳ Ĵ",
        "Ķ Ĺ Ľ Ļ Lʼ Ł Ŀ Ń Ñ Ň N\u{304} N\u{306} Ņ N\u{313} _ Ó",
    ],
    [ // E2: capitals, and accents alone
        "Ò Ô Ö Õ Ō Ŏ Ő O\u{313} Ø Œ Ŕ R\u{300} Ř Ŗ Ś Ŝ",
        "Š S\u{304} Ș Ť T\u{304} Ț Tʼ Ŧ Ú Ù Û Ü Ũ Ū Ŭ Ů",
        "Ű Ų U\u{313} Ŵ Ý Ỳ Ŷ Ÿ Y\u{306} Ź Ž Z\u{30A} Ż _ Þ",
        "´ ` ˆ ¨ ˜ ˇ ¸ ¯ ˘ ˚ ˙ ˝ \u{A0}\u{326} ˛ \u{A0}\u{313} ʼ",
    ],
    [ // E3: small letters
        "á à â ä ã ā ă å ą æ ć ĉ č ç ċ ď",
        "d\u{304} d\u{313} dʼ đ é è ê ë ě ē ĕ ę ǵ g\u{300} ǧ",
        "ğ ġ ģ ĥ ħ í ì î ï ĩ ī _ į ı ĳ ĵ",
        "ķ ĺ ľ ļ lʼ ł ŀ ń ñ ň n\u{304} n\u{306} ņ n\u{313} ŉ ó",
    ],
    [ // E4: small letters
        "ò ô ö õ ō ŏ ő o\u{313} ø œ ŕ r\u{300} ř ŗ ś ŝ",
        "š s\u{304} ș ť t\u{304} ț tʼ ŧ ú ù û ü ũ ū ŭ ů",
        "ű ų u\u{313} ŵ ý ỳ ŷ ÿ y\u{306} ź ž z\u{30A} ż ƶ þ ß",
        "",
    ],
    [ // E5: Greek
        "Α Β Γ Δ Ε Ζ Η Θ Ι Κ Λ Μ Ν Ξ Ο Π",
        "Ρ Σ Τ Υ Φ Χ Ψ Ω",
        "α β γ δ ε ζ η θ ι κ λ μ ν ξ ο π",
        "ρ σ τ υ φ χ ψ ω ϵ ϑ ϖ ς ϰ ϕ",
    ],
    [ // E6: typographic
        "· ° • ¶ § ¡ ¿ ª º ¤ © ® † ‡ ™ …",
        "‘ ’ “ ” „ „ – — ‹ › « » ‗ ‼ ﬀ ﬃ",
        "ﬄ ﬁ ﬂ £ ¥ ₧ ₣ ¢ ƒ 0 ⁰ ¹ ² ³ ⁴ ⁵",
        "⁶ ⁷ ⁸ ⁹ ½ ¼ ¾ ⅛ ⅜ ⅝ ⅞ ¦",
    ],
    [ // E7: symbols
        "⚬ ○ ◯ ▫ □ ⬜ ▹ ▷ ⋄ ◇ △ ▽ ❘ ❙ ❚ ♡",
        "♧ ♢ ♤ ♥ ♣ ♦ ♠ ① ② ③ ④ ⑤ ⑥ ⑦ ⑧ ⑨",
        "⑩ ❶ ❷ ❸ ❹ ❺ ❻ ❼ ❽ ❾ ❿ ♪ ♬ ♂ ♀ ☺",
        "☻ ◦ ◘ ◙ ☼ ⌐ ⌂ ▬ ► ◄ ▼ ▲",
    ],
    [ // E8: ornaments
        "✓ ✔ ➔ ➜ ➧ ⇨ ➩ ➳ ⬈ ➡ ⬊ ☞ ☛ ✆ ☎ ✉",
        "✈ ✂ ♓ ♒ ♑ ♐ ♏ ♎ ♍ ♌ ♋ ♊ ♉ ♈ ❴ ❵",
        "❴ ❵ ❦ ❧ ☙ ✿ ❀ \u{1F658} \u{1F65A} ☆ ★ ✡ ✶ ✪ ❖ ✚",
        "✠ \u{1F340} ✖ ✱ \u{1F7BC} ✴ ✹ ✽ ✻ ⚜ \u{1F383} ✰ ❁ ❄ ✺ \u{1F384}",
    ],
    [ // E9: ornaments and blocks
        "\u{1F384} \u{1F514} ❂ ❴ ❵ \u{1F33F} \u{1F33F} \u{1F56F} ░ ▒ ▓ █ ▌ ▀ ▐ ▄",
        "■",
        "",
        "",
    ],
    [ // EA: arrows, and pieces of tall brackets
        "→ ← ↑ ↓ ↔ ↕ ↨ ⇒ ⇐ ⇑ ⇓ ⇔ ⇕ ↗ ↘ ↖",
        "↙ ⇄ ⇅",
        "⎧ ⎨ ⎩ ⎫ ⎬ ⎭ ⎡ ⎪ ⎤ ⎣ ⎦ ⟨ ⟩ ╱ ╲ ‖",
        "",
    ],
    [ // EB: box drawing
        "│ ┤ ╡ ╢ ╖ ╕ ╣ ║ ╗ ╝ ╜ ╛ ┐ └ ┴ ┬",
        "├ ─ ┼ ╞ ╟ ╚ ╔ ╩ ╦ ╠ ═ ╬ ╧ ╨ ╤ ╥",
        "╙ ╘ ╒ ╓ ╫ ╪ ┘ ┌",
        "",
    ],
    [ // EC: mathematics
        "− × ÷ ± ∕ ≤ ≥ ≺ ≻ ⊲ ⊳ ≠ ≠ ≑ ≡ ≢",
        "∼ ≈ ≃ ∝ ⊗ ⊕ ⟨ ⟩ ∴ ∵ ∃ ∀ ¬ ∧ ∨ ∈",
        "∋ ∉ ∪ ∩ ⊂ ⊃ ⊄ ⊅ ⊆ ⊇ ′ ″ ˙ ¨ ⁿ ◊",
        "∂ ∇ ∞ ∾ ∠ ⊥ ℓ ℑ ℜ ℵ ℘ ℏ √ ∑ ∫ ∮",
    ],
    [ // ED: mathematics, and pieces of tall signs
        "∏ ⎷ ⌠ ⎮ ∮ ⌡ ⎸ ‾ ⌐",
        "",
        "",
        "",
    ],
];

/// The text of a pair, or nothing for an empty cell.
pub(crate) fn pair(page: u8, cell: u8) -> Option<&'static str> {
    static CELLS_BY_ROW: LazyLock<Vec<Vec<&str>>> =
        LazyLock::new(|| ROWS.as_flattened().iter().map(|row| row.split(' ').collect()).collect());
    if !PAGES.contains(&page) || !CELLS.contains(&cell) {
        return None;
    }
    let (page, cell) = (usize::from(page - PAGES.start()), usize::from(cell - CELLS.start()));
    CELLS_BY_ROW[page * 4 + cell / 16].get(cell % 16).copied().filter(|text| !matches!(*text, "" | "_"))
}

#[cfg(test)]
mod tests;
