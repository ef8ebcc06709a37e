//! The tables of the 8-bit character sets. U+FFFD stands for a code that has no character.

/// What an IBM PC shows for the control codes.
#[rustfmt::skip]
pub static PC_PICTURES: CodeTable<32> = CodeTable::new(0x00, concat!(
    /* 00 */ " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼",
    /* 10 */ "►◄↕‼¶§▬↨↑↓→←∟↔▲▼",
));

/// The code page of the IBM PC.
#[rustfmt::skip]
pub static CP437: CodeTable<128> = CodeTable::new(0x80, concat!(
    /* 80 */ "ÇüéâäàåçêëèïîìÄÅ",
    /* 90 */ "ÉæÆôöòûùÿÖÜ¢£¥₧ƒ",
    /* A0 */ "áíóúñÑªº¿⌐¬½¼¡«»",
    /* B0 */ "░▒▓│┤╡╢╖╕╣║╗╝╜╛┐",
    /* C0 */ "└┴┬├─┼╞╟╚╔╩╦╠═╬╧",
    /* D0 */ "╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀",
    /* E0 */ "αßΓπΣσµτΦΘΩδ∞φε∩",
    /* F0 */ "≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}",
));

/// The code page of DOS in western Europe.
#[rustfmt::skip]
pub static CP850: CodeTable<128> = CodeTable::new(0x80, concat!(
    /* 80 */ "ÇüéâäàåçêëèïîìÄÅ",
    /* 90 */ "ÉæÆôöòûùÿÖÜø£Ø×ƒ",
    /* A0 */ "áíóúñÑªº¿®¬½¼¡«»",
    /* B0 */ "░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐",
    /* C0 */ "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤",
    /* D0 */ "ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀",
    /* E0 */ "ÓßÔÒõÕµþÞÚÛÙýÝ¯´",
    /* F0 */ "\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}",
));

/// The character set of the classic Macintosh.
#[rustfmt::skip]
pub static MAC_ROMAN: CodeTable<128> = CodeTable::new(0x80, concat!(
    /* 80 */ "ÄÅÇÉÑÖÜáàâäãåçéè",
    /* 90 */ "êëíìîïñóòôöõúùûü",
    /* A0 */ "†°¢£§•¶ß®©™´¨≠ÆØ",
    /* B0 */ "∞±≤≥¥µ∂∑∏π∫ªºΩæø",
    /* C0 */ "¿¡¬√ƒ≈∆«»…\u{A0}ÀÃÕŒœ",
    /* D0 */ "–—“”‘’÷◊ÿŸ⁄€‹›ﬁﬂ",
    /* E0 */ "‡·‚„‰ÂÊÁËÈÍÎÏÌÓÔ",
    /* F0 */ "\u{F8FF}ÒÚÛÙıˆ˜¯˘˙˚¸˝˛ˇ",
));

/// The code page of Windows in western Europe, also known as ANSI.
#[rustfmt::skip]
pub static CP1252: CodeTable<128> = CodeTable::new(0x80, concat!(
    /* 80 */ "€\u{FFFD}‚ƒ„…†‡ˆ‰Š‹Œ\u{FFFD}Ž\u{FFFD}",
    /* 90 */ "\u{FFFD}‘’“”•–—˜™š›œ\u{FFFD}žŸ",
    /* A0 */ "\u{A0}¡¢£¤¥¦§¨©ª«¬\u{AD}®¯",
    /* B0 */ "°±²³´µ¶·¸¹º»¼½¾¿",
    /* C0 */ "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ",
    /* D0 */ "ÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß",
    /* E0 */ "àáâãäåæçèéêëìíîï",
    /* F0 */ "ðñòóôõö÷øùúûüýþÿ",
));

/// The character set of the Amstrad PCW. Every code is printable, and 30 and 7F are both zero.
#[rustfmt::skip]
pub static PCW: CodeTable<256> = CodeTable::new(0x00, concat!(
    /* 00 */ "∞⊙ΓΔ⊗×÷∴Π↓Σ←→±↔Ω",
    /* 10 */ "αβγδεθλμπρστφχψω",
    /* 20 */ " !\"#$%&'()*+,-./",
    /* 30 */ "0123456789:;<=>?",
    /* 40 */ "@ABCDEFGHIJKLMNO",
    /* 50 */ "PQRSTUVWXYZ[\\]↑_",
    /* 60 */ "`abcdefghijklmno",
    /* 70 */ "pqrstuvwxyz{|}~0",
    /* 80 */ "◾╧╟╚╤║╔╠╢╝═╩╗╣╦╬",
    /* 90 */ "·╵╶└╷│┌├╴┘─┴┐┤┬┼",
    /* A0 */ "ªº°£©¶§†¼½¾«»₧¿¡",
    /* B0 */ "ƒ¢¨´ˆ‰⅛⅜⅝⅞ß○•¥®™",
    /* C0 */ "ÁÉÍÓÚÂÊÎÔÛÀÈÌÒÙŸ",
    /* D0 */ "ÄËÏÖÜÇÆÅØÑÃÕ≥≤≠≃",
    /* E0 */ "áéíóúâêîôûàèìòùÿ",
    /* F0 */ "äëïöüçæåøñãõ⇒⇐⇔≡",
));

/// The Apple IIgs screen symbols, as AppleWorks 5 stores them. Fruit stands in for the two Apple keys.
#[rustfmt::skip]
pub static MOUSE_TEXT: CodeTable<32> = CodeTable::new(0xC0, concat!(
    /* C0 */ "\u{1F34E}\u{1F34F}\u{1FBB0}⌛✓\u{1FBB1}\u{1FBB4}\u{1FB81}←…↓↑▔↲▉\u{1FBB5}",
    /* D0 */ "\u{1FBB6}\u{1FBB7}\u{1FBB8}─\u{1FB7C}→▒\u{1FB90}",
    /* D8 */ "\u{1FBB9}\u{1FBBA}▕◆\u{1FB80}\u{1FBBB}\u{1FBBC}▏",
));

/// The font Symbol, of PostScript and of Windows.
#[rustfmt::skip]
pub static SYMBOL: CodeTable<224> = CodeTable::new(0x20, concat!(
    /* 20 */ " !∀#∃%&∍()*+,−./",
    /* 30 */ "0123456789:;<=>?",
    /* 40 */ "≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟ",
    /* 50 */ "ΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_",
    /* 60 */ "‾αβχδεφγηιϕκλμνο",
    /* 70 */ "πθρστυϖωξψζ{|}~\u{FFFD}",
    /* 80 */ "\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}",
    /* 88 */ "\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}",
    /* 90 */ "\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}",
    /* 98 */ "\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}",
    /* A0 */ "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓",
    /* B0 */ "°±″≥×∝∂•÷≠≡≈…⏐⎯↵",
    /* C0 */ "ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉",
    /* D0 */ "∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓",
    /* E0 */ "◊〈®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪",
    /* F0 */ "\u{FFFD}〉∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭\u{FFFD}",
));

/// The PostScript font ITC Zapf Dingbats.
#[rustfmt::skip]
pub static ZAPF_DINGBATS: CodeTable<224> = CodeTable::new(0x20, concat!(
    /* 20 */ " ✁✂✃✄☎✆✇✈✉☛☞✌✍✎✏",
    /* 30 */ "✐✑✒✓✔✕✖✗✘✙✚✛✜✝✞✟",
    /* 40 */ "✠✡✢✣✤✥✦✧★✩✪✫✬✭✮✯",
    /* 50 */ "✰✱✲✳✴✵✶✷✸✹✺✻✼✽✾✿",
    /* 60 */ "❀❁❂❃❄❅❆❇❈❉❊❋●❍■❏",
    /* 70 */ "❐❑❒▲▼◆❖◗❘❙❚❛❜❝❞\u{FFFD}",
    /* 80 */ "❨❩❪❫❬❭❮❯❰❱❲❳❴❵\u{FFFD}\u{FFFD}",
    /* 90 */ "\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}",
    /* 98 */ "\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}",
    /* A0 */ "\u{FFFD}❡❢❣❤❥❦❧♣♦♥♠①②③④",
    /* B0 */ "⑤⑥⑦⑧⑨⑩❶❷❸❹❺❻❼❽❾❿",
    /* C0 */ "➀➁➂➃➄➅➆➇➈➉➊➋➌➍➎➏",
    /* D0 */ "➐➑➒➓➔→↔↕➘➙➚➛➜➝➞➟",
    /* E0 */ "➠➡➢➣➤➥➦➧➨➩➪➫➬➭➮➯",
    /* F0 */ "\u{FFFD}➱➲➳➴➵➶➷➸➹➺➻➼➽➾\u{FFFD}",
));

/// The Windows font Wingdings.
#[rustfmt::skip]
pub static WINGDINGS: CodeTable<224> = CodeTable::new(0x20, concat!(
    /* 20 */ " \u{1F589}✂✁\u{1F453}\u{1F56D}\u{1F56E}\u{1F56F}",
    /* 28 */ "\u{1F57F}✆\u{1F582}\u{1F583}\u{1F4EA}\u{1F4EB}\u{1F4EC}\u{1F4ED}",
    /* 30 */ "\u{1F5C0}\u{1F5C1}\u{1F5CE}\u{1F5CF}\u{1F5D0}\u{1F5C4}⌛\u{1F5AE}",
    /* 38 */ "\u{1F5B0}\u{1F5B2}\u{1F5B3}\u{1F5B4}\u{1F5AB}\u{1F5AC}✇✍",
    /* 40 */ "\u{1F58E}✌\u{1F58F}\u{1F44D}\u{1F44E}☜☞☝☟\u{1F590}☺\u{1F610}☹\u{1F4A3}\u{1F571}\u{1F3F3}",
    /* 50 */ "\u{1F3F1}✈☼\u{1F322}❄\u{1F546}✞\u{1F548}✠✡☪☯\u{1F549}☸♈♉",
    /* 60 */ "♊♋♌♍♎♏♐♑♒♓\u{1F670}\u{1F675}⚫\u{1F53E}◼\u{1F78F}",
    /* 70 */ "\u{1F790}❑❒\u{1F79F}⧫◆❖⬩⌧⮹⌘\u{1F3F5}\u{1F3F6}\u{1F676}\u{1F677}▯",
    /* 80 */ "\u{1F10B}➀➁➂➃➄➅➆➇➈➉\u{1F10C}➊➋➌➍",
    /* 90 */ "➎➏➐➑➒➓\u{1F662}\u{1F660}\u{1F661}\u{1F663}\u{1F65E}\u{1F65C}\u{1F65D}\u{1F65F}∙•",
    /* A0 */ "⬝⭘\u{1F786}\u{1F788}\u{1F78A}\u{1F78B}\u{1F53F}▪",
    /* A8 */ "\u{1F78E}\u{1F7C1}\u{1F7C5}★\u{1F7CB}\u{1F7CF}\u{1F7D3}\u{1F7D1}",
    /* B0 */ "⯐⌖⯎⯏⯑✪✰\u{1F550}\u{1F551}\u{1F552}\u{1F553}\u{1F554}\u{1F555}\u{1F556}\u{1F557}\u{1F558}",
    /* C0 */ "\u{1F559}\u{1F55A}\u{1F55B}⮰⮱⮲⮳⮴⮵⮶⮷\u{1F66A}\u{1F66B}\u{1F655}\u{1F654}\u{1F657}",
    /* D0 */ "\u{1F656}\u{1F650}\u{1F651}\u{1F652}\u{1F653}⌫⌦⮘⮚⮙⮛⮈⮊⮉⮋\u{1F868}",
    /* E0 */ "\u{1F86A}\u{1F869}\u{1F86B}\u{1F86C}\u{1F86D}\u{1F86F}\u{1F86E}\u{1F878}",
    /* E8 */ "\u{1F87A}\u{1F879}\u{1F87B}\u{1F87C}\u{1F87D}\u{1F87F}\u{1F87E}⇦",
    /* F0 */ "⇨⇧⇩⬄⇳⬁⬀⬃⬂\u{1F8AC}\u{1F8AD}\u{1F5F6}✓\u{1F5F7}\u{1F5F9}\u{FFFD}",
));

/// The characters of `N` consecutive codes.
pub struct CodeTable<const N: usize> {
    first: u8,
    chars: [char; N],
}

impl<const N: usize> CodeTable<N> {
    /// Decodes `text` while compiling, so that tables can be written as strings. One of the wrong
    /// length does not compile.
    const fn new(first: u8, text: &str) -> Self {
        let mut chars = ['\0'; N];
        let (bytes, mut at, mut count) = (text.as_bytes(), 0, 0);
        while at < bytes.len() {
            let prefix = bytes[at].leading_ones();
            let mut code = (bytes[at] & (0x7F >> prefix)) as u32;
            at += 1;
            while at < bytes.len() && bytes[at].leading_ones() == 1 {
                code = code << 6 | (bytes[at] & 0x3F) as u32;
                at += 1;
            }
            chars[count] = char::from_u32(code).expect("a string holds characters");
            count += 1;
        }
        assert!(count == N, "the table is too short");
        CodeTable { first, chars }
    }

    /// The character for a code, and U+FFFD for one outside the table.
    pub fn get(&self, code: u8) -> char {
        let index = code.checked_sub(self.first).map(usize::from);
        index.and_then(|index| self.chars.get(index)).copied().unwrap_or(char::REPLACEMENT_CHARACTER)
    }
}
