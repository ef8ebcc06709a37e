//! The typestyle word of a font, and the names of its numbers.

use relic_common::code_page::CodePage;
use relic_common::code_tables;

use crate::model::FontFamily;

/// The mappings are code page 437, code page 850, Math and Symbols, in that order.
const CP850_MAPPING: u16 = 1;

/// A font that has other characters in the places of ASCII, so that an `a` prints as `α` or `❁`.
#[derive(Clone, Copy)]
pub enum SymbolFont {
    Symbol,
    ZapfDingbats,
}

impl SymbolFont {
    /// The character that the font prints for a code, if it has one there.
    pub fn character(self, code: u8) -> Option<char> {
        let table = match self {
            SymbolFont::Symbol => &code_tables::SYMBOL,
            SymbolFont::ZapfDingbats => &code_tables::ZAPF_DINGBATS,
        };
        Some(table.get(code)).filter(|&character| character != char::REPLACEMENT_CHARACTER)
    }
}

/// The typestyle word of a font. From the top, it has a bit for proportional type, one that is unused here,
/// two for the mapping of characters, two for the family, another unused one, and nine for the number of
/// the name.
#[derive(Clone, Copy)]
pub struct Typestyle(pub u16);

impl Typestyle {
    pub fn is_proportional(self) -> bool {
        self.0 >> 15 == 1
    }

    fn mapping(self) -> u16 {
        self.0 >> 12 & 3
    }

    pub fn code_page(self) -> CodePage {
        if self.mapping() == CP850_MAPPING { CodePage::CP850 } else { CodePage::CP437 }
    }

    /// The name decides, because the mappings Math and Symbols do not tell these two fonts apart.
    pub fn symbol_font(self) -> Option<SymbolFont> {
        match NAMES.get(usize::from(self.number())) {
            Some(&"Symbol") => Some(SymbolFont::Symbol),
            Some(&"ZapfDingbats") => Some(SymbolFont::ZapfDingbats),
            _ => None,
        }
    }

    /// Whether this is an unknown font with the Math or Symbols mapping. Its characters depend on the
    /// printer.
    pub fn has_unknown_characters(self) -> bool {
        self.mapping() > CP850_MAPPING && self.symbol_font().is_none()
    }

    fn number(self) -> u16 {
        self.0 & 0x1FF
    }

    pub fn family(self) -> FontFamily {
        match self.0 >> 10 & 3 {
            _ if !self.is_proportional() => FontFamily::Monospace,
            0 => FontFamily::SansSerif,
            1 => FontFamily::Serif,
            2 => FontFamily::Script,
            _ => FontFamily::Display,
        }
    }

    pub fn name(self) -> String {
        let number = self.number();
        NAMES.get(usize::from(number)).map_or_else(|| format!("Typestyle {number}"), |&name| name.into())
    }
}

#[rustfmt::skip]
const NAMES: [&str; 245] = [
    /*   0 */ "LinePrinter", "Pica", "Elite", "Courier", "Helvetica",
    /*   5 */ "Times Roman", "Gothic", "Script", "Prestige", "Caslon",
    /*  10 */ "Orator", "Presentations", "Helvetica Condensed", "Serifa", "Blippo",
    /*  15 */ "Windsor", "Century", "ZapfHumanist", "Garamond", "Cooper",
    /*  20 */ "Coronet", "Broadway", "Bodoni", "Century Schoolbook", "Univ. Roman",
    /*  25 */ "Helv Outline", "Peignot", "Clarendon", "Stick", "HP-GL Drafting",
    /*  30 */ "HP-GL Spline", "Times", "HPLJ Soft Font", "Borders", "Uncle Sam Open",
    /*  35 */ "Raphael", "Uncial", "Manhattan", "Dom Casual", "Old English",
    /*  40 */ "Trium Condensed", "Trium UltraComp", "Trade ExtraCond", "American Classic", "Globe Gothic Outline",
    /*  45 */ "UniversCondensed", "Univers", "TmsRmnCond", "Prestige Elite", "Optima",
    /*  50 */ "Aachen", "American Typewriter", "Avant Garde", "Benguiat", "Brush Script",
    /*  55 */ "Carta", "Centennial", "Cheltenham", "FranklinGothic", "FrstyleScrpt",
    /*  60 */ "FrizQuadrata", "Futura", "Galliard", "Glypha", "Goudy",
    /*  65 */ "Hobo", "LubalinGraph", "Lucida", "LucidaMath", "Machine",
    /*  70 */ "Melior", "New Baskerville", "New Century Schoolbook", "News Gothic", "Palatino",
    /*  75 */ "Park Avenue", "Revue", "Sonata", "Stencil", "Souvenir",
    /*  80 */ "TrmpMedievel", "ZapfChancery", "ZapfDingbats", "Stone", "CntryOldStyle",
    /*  85 */ "Corona", "GoudyOldStyle", "Excelsior", "FuturaCondensed", "HelvCompressed",
    /*  90 */ "HelvExtraCompressed", "Helv Narrow", "HelvUltraCompressed", "KorinnaKursiv", "Lucida Sans",
    /*  95 */ "Memphis", "Stone Informal", "Stone Sans", "Stone Serif", "Postscript",
    /* 100 */ "NPS Utility", "NPS Draft", "NPS Corr", "NPS SansSer Qual", "NPS Serif Qual",
    /* 105 */ "PS Utility", "PS Draft", "PS Corr", "PS SansSer Qual", "PS Serif Qual",
    /* 110 */ "Download", "NPS ECS Qual", "PS Plastic", "PS Metal", "CloisterBlack",
    /* 115 */ "Gill Sans", "Rockwell", "Tiffany", "Clearface", "Amelia",
    /* 120 */ "HandelGothic", "OratorSC", "Outline", "Bookman Light", "Humanist",
    /* 125 */ "Swiss Narrow", "ZapfCalligraphic", "Spreadsheet", "Broughm", "Anelia",
    /* 130 */ "Letter Gothic", "Boldface", "High Density", "High Speed", "Super Focus",
    /* 135 */ "Swiss Outline", "Swiss Display", "Momento Outline", "Courier Italic", "Text Light",
    /* 140 */ "Momento Heavy", "BarCode", "EAN/UPC", "Math-7", "Math-8",
    /* 145 */ "Swiss", "Dutch", "Trend", "Holsatia", "Serif",
    /* 150 */ "Bandit", "Bookman", "Casual", "Dot", "EDP",
    /* 155 */ "ExtGraphics", "Garland", "PC Line", "HP Line", "Hamilton",
    /* 160 */ "Korinna", "LineDrw", "Modern", "Momento", "MX",
    /* 165 */ "PC", "PI", "Profile", "Q-Fmt", "Rule",
    /* 170 */ "SB", "Taylor", "Text", "APL", "Artisan",
    /* 175 */ "Triumvirate", "Chart", "Classic", "Data", "Document",
    /* 180 */ "Emperor", "Essay", "Forms", "Facet", "Micro",
    /* 185 */ "OCR-A", "OCR-B", "Apollo", "Math", "Scientific",
    /* 190 */ "Sonoran", "Square 3", "Symbol", "Tempora", "Title",
    /* 195 */ "Titan", "Theme", "TaxLineDraw", "Vintage", "XCP",
    /* 200 */ "Eletto", "Est Elite", "Idea", "Italico", "Kent",
    /* 205 */ "Mikron", "Notizia", "Roma", "Presentor", "Victoria",
    /* 210 */ "Draft Italic", "PS Capita", "Qual Italic", "Antique Olive", "Bauhaus",
    /* 215 */ "Eras", "Mincho", "SerifGothic", "Signet Roundhand", "Souvenir Gothic",
    /* 220 */ "Stymie", "Bernhard Modern", "Grand Ronde Script", "Ondine", "PT Barnum",
    /* 225 */ "Kaufmann", "Bolt", "AntOliveCompact", "Garth Graphic", "Ronda",
    /* 230 */ "EngShcreibschrift", "Flash", "Gothic Outline", "Akzidenz-Grotesk", "TD Logos",
    /* 235 */ "Shannon", "Oberon", "Callisto", "Charter", "Plantin",
    /* 240 */ "Helvetica Black", "Helvetica Light", "Arnold Bocklin", "Fette Fraktur", "Greek",
];
