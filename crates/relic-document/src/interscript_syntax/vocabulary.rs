//! Every command that the specification attests, with its arguments.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    /// A number, measure or colour. It may be left out, and then counts as zero.
    Number,
    /// A word, a character, or a short string.
    Word,
    /// A string of InterScript.
    Text,
}

macro_rules! commands {
    ($($command:ident = $name:literal [$($argument:ident),*],)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Command {
            $($command,)*
        }

        impl Command {
            #[inline]
            pub fn name(self) -> &'static str {
                match self {
                    $(Command::$command => $name,)*
                }
            }

            pub fn arguments(self) -> &'static [Argument] {
                match self {
                    $(Command::$command => &[$(Argument::$argument),*],)*
                }
            }

            fn from_lower_case(name: &str) -> Option<Command> {
                match name {
                    $($name => Some(Command::$command),)*
                    _ => None,
                }
            }
        }
    };
}

impl Command {
    /// Letter case has no meaning in a command's name.
    pub fn named(name: &str) -> Option<Command> {
        /// No command has so long a name.
        const TOO_LONG: usize = 16;
        let has_capitals = name.len() < TOO_LONG && name.bytes().any(|byte| byte.is_ascii_uppercase());
        if has_capitals {
            Self::from_lower_case(&name.to_ascii_lowercase())
        } else {
            Self::from_lower_case(name)
        }
    }
}

commands! {
    // Page
    PaperWidth = "pprwid" [Number],
    PaperHeight = "pprht" [Number],
    LeftMargin = "lmar" [Number],
    RightMargin = "rmar" [Number],
    BodyTop = "bdytop" [Number],
    BodyBottom = "bdybot" [Number],
    // Emphasis
    BoldOn = "bold+" [],
    BoldOff = "bold-" [],
    ItalicOn = "ital+" [],
    ItalicOff = "ital-" [],
    ShadowOn = "shad+" [],
    ShadowOff = "shad-" [],
    UnderlineOn = "unln+" [],
    UnderlineOff = "unln-" [],
    UnderlineCount = "nunln" [Number],
    UnderlineSpaces = "aunln" [Word],
    OverlineOn = "ovln+" [],
    OverlineOff = "ovln-" [],
    HighlightOn = "hilite+" [],
    HighlightOff = "hilite-" [],
    HighlightColour = "hilitec" [Number],
    Superscript = "sup" [],
    Raise = "sup+" [],
    Unraise = "sup-" [],
    Subscript = "sub" [],
    Lower = "sub+" [],
    Unlower = "sub-" [],
    ScriptLevel = "supsub" [Number],
    // Fonts
    Font = "font" [Word, Number, Number],
    Pitch = "cpi" [Number],
    FontName = "fontnm" [Word],
    FontSize = "fontsz" [Number],
    FontScale = "fscale" [Number],
    FontColour = "fontco" [Number],
    HeaderFont = "hdrfont" [Word, Number, Number],
    HeaderFontName = "hdrfontnm" [Word],
    HeaderFontSize = "hdrfontsz" [Number],
    HeaderFontColour = "hdrfontco" [Number],
    FooterFont = "ftrfont" [Word, Number, Number],
    FooterFontName = "ftrfontnm" [Word],
    FooterFontSize = "ftrfontsz" [Number],
    FooterFontColour = "ftrfontco" [Number],
    // Characters
    HardSpace = "hardsp" [],
    HardHyphen = "hardhyp" [],
    SoftHyphen = "softhyp" [],
    WordBreak = "wbreak" [],
    CharacterMap = "charmap" [Word, Text],
    // Paragraphs
    AlignLeft = "lal" [],
    AlignCentre = "cen" [],
    AlignRight = "ral" [],
    ShortLeft = "l" [],
    ShortCentre = "c" [],
    ShortRight = "r" [],
    Align = "algn" [Word],
    LineSpacing = "lsp" [Number],
    SpaceBefore = "lsp_b" [Number],
    SpaceAfter = "lsp_a" [Number],
    LineHeight = "lht" [Number],
    LeftIndent = "lind" [Number],
    RightIndent = "rind" [Number],
    LeftBorder = "para_lbsty" [Word],
    TopBorder = "para_tbsty" [Word],
    RightBorder = "para_rbsty" [Word],
    BottomBorder = "para_bbsty" [Word],
    Background = "parafilc" [Number],
    // Ends of lines, columns and pages
    EndParagraph = "epara" [],
    EndLine = "eline" [],
    Overprint = "zicr" [],
    EndOpenParagraph = "cepara" [],
    SoftLine = "sline" [],
    NewColumn = "newcol" [],
    NewPage = "newpg" [],
    OddPage = "oddpg" [],
    EvenPage = "evenpg" [],
    // Tabs and positions
    ClearTabs = "clrtab" [],
    DefaultTabWidth = "dftwid" [Number],
    SetTab = "tab" [Word, Number],
    LeaderOn = "ldrf+" [],
    // The specification tells of this command, but its name is lost. It is read, and never written.
    LeaderOff = "ldrf-" [],
    AlignmentCharacter = "algnchr" [Word],
    LeaderCharacter = "ldrfchr" [Word],
    ToTab = "totab" [Number],
    Position = "pos" [Number],
    CentreField = "cenfld" [Number],
    RightField = "ralfld" [Number],
    AlignedField = "calfld" [Number],
    EndField = "endfld" [],
    Advance = "hadv" [Number],
    // Headers and footers
    HeaderOn = "hdr+" [Number],
    HeaderOff = "hdr-" [],
    FooterOn = "ftr+" [Number],
    FooterOff = "ftr-" [],
    // The model has no place for the rest
    UnderlineExceptions = "xunln" [Word],
    OverlineCount = "novln" [Number],
    OverlineSpaces = "aovln" [Word],
    OverlineExceptions = "xovln" [Word],
    HighlightSpaces = "ahilite" [Word],
    HighlightExceptions = "xhilite" [Word],
    StrikeCharacter = "ovschr" [Word],
    StrikeSpaces = "aovstk" [Word],
    ColumnGutter = "colgut" [Number],
    PageNumberStyle = "pgnstyle" [Word],
    AsciiLineEnd = "asc_lend" [Word],
    NewColumnIfShort = "cnewcol" [Number],
    SoftColumn = "scol" [],
    NewPageIfShort = "cnewpg" [Number],
    SoftPage = "spage" [],
    JustifiedFieldOn = "justfld+" [],
    JustifiedFieldOff = "justfld-" [Number],
    HeaderLeft = "hdrlmar" [Number],
    HeaderRight = "hdrrmar" [Number],
    HeaderTop = "hdrtop" [Number],
    HeaderBottom = "hdrbot" [Number],
    FooterLeft = "ftrlmar" [Number],
    FooterRight = "ftrrmar" [Number],
    FooterTop = "ftrtop" [Number],
    FooterBottom = "ftrbot" [Number],
    SuppressHeader = "supr_hdr" [],
    SuppressFooter = "supr_ftr" [],
    FootnoteSpacing = "ftnlsp" [Number],
    FootnoteAutoHeightOn = "ftn_aulht+" [],
    FootnoteAutoHeightOff = "ftn_aulht-" [],
    FootnoteHeight = "ftnlht" [Number],
    FootnoteGap = "iftnlsp" [Number],
    EndnoteSpacing = "ennlsp" [Number],
}
