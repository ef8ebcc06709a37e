//! The national variants of ASCII (ISO 646).
//!
//! One that was only inferred changes just the codes that stand in words: a German manual keeps the
//! `[19]` of its references and the bars of its tables.

use super::set::Charset;
use super::words;

/// The codes that the variants redefine.
const VARIABLE: &[u8; 12] = b"#$@[\\]^`{|}~";

/// The characters that a variant has at the [`VARIABLE`] codes.
#[rustfmt::skip]
fn variant(charset: Charset) -> Option<&'static str> {
    Some(match charset {
        //                   #$@[\]^`{|}~
        Charset::German  => "#$§ÄÖÜ^`äöüß",
        Charset::French  => "£$à°ç§^`éùè¨",
        Charset::British => "£$@[\\]^`{|}~",
        Charset::Swedish => "#$ÉÄÖÅÜéäöåü",
        Charset::Danish  => "#$@ÆØÅ^`æøå~",
        Charset::Italian => "£$§°çé^ùàòèì",
        Charset::Spanish => "£$§¡Ñ¿^`°ñç~",
        _ => return None,
    })
}

pub(crate) fn is_national(charset: Charset) -> bool {
    variant(charset).is_some()
}

fn national_char(charset: Charset, byte: u8) -> Option<char> {
    let index = VARIABLE.iter().position(|&code| code == byte)?;
    variant(charset)?.chars().nth(index).filter(|&new| new != char::from(byte))
}

/// Every place in `text` that `charset` reads differently from ASCII.
pub(crate) fn everywhere(charset: Charset, text: &str) -> Vec<(usize, char)> {
    text.bytes().enumerate().filter_map(|(at, byte)| Some((at, national_char(charset, byte)?))).collect()
}

/// The places in `text` where a character of `charset` is more likely than the ASCII one.
pub(crate) fn in_words(charset: Charset, text: &str) -> Vec<(usize, char)> {
    let mut places = Vec::new();
    for word in words::suspect(text.as_bytes()).filter(|word| word.is_plausible(charset)) {
        let found = everywhere(charset, &text[word.start..word.end]);
        places.extend(found.into_iter().map(|(at, new)| (word.start + at, new)));
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::charset::inference::infer;

    fn read(text: &str) -> String {
        let mut chars: Vec<char> = text.chars().collect();
        let places = infer([text, ""]).map(|language| in_words(language.charset, text)).unwrap_or_default();
        places.into_iter().for_each(|(at, new)| chars[at] = new);
        chars.into_iter().collect()
    }

    #[test]
    fn german_is_inferred_and_its_brackets_stay() {
        assert_eq!(
            read("Die Gr|~e der ]bertragung f}r [nderungen ist fr}h bekannt [19]. |<-| A[I] EXT [d:] gro~"),
            "Die Größe der Übertragung für Änderungen ist früh bekannt [19]. |<-| A[I] EXT [d:] groß"
        );
    }

    #[test]
    fn french_is_inferred() {
        assert_eq!(
            read("Le gar\\on a {t{ tr}s press{ @ l'{cole, o| il fait 20[ d{j@."),
            "Le garçon a été très pressé à l'école, où il fait 20° déjà."
        );
    }

    #[test]
    fn the_nordic_languages_are_told_from_german_and_each_other() {
        for (text, expected) in [
            (
                "Det {r {nd} sk|nt p} |n, och b}ten g}r till ]re [1].",
                "Det är ändå skönt på ön, och båten går till Åre [1].",
            ),
            ("H{n p{{tti, ett{ y| on my|s kylm{ ja pitk{.", "Hän päätti, että yö on myös kylmä ja pitkä."),
            (
                "Jeg k|ber {bler p} \\sterbro, og de skal v{re r|de.",
                "Jeg køber æbler på Østerbro, og de skal være røde.",
            ),
        ] {
            assert_eq!(read(text), expected);
        }
    }

    #[test]
    fn a_remark_in_braces_keeps_them_in_german_prose() {
        assert_eq!(
            read("Die Zeile ist f}r den Z{hler und wird mit {also nicht noetig} markiert."),
            "Die Zeile ist für den Zähler und wird mit {also nicht noetig} markiert."
        );
    }

    #[test]
    fn english_and_programs_stay_as_they_are() {
        for text in [
            "Type the name{s} and press [Return] or use a|b to choose.",
            "int main(){char a[9];if(a[i]){puts(a);}else{return b|c;}}",
            "for i:=1 to n do{next}x[i]:=y[j];",
            "\\begin{document}the\\emph{word}and\\end{document}",
            "{$iglobals.pas}{$istrings.pas}{$iscreen.pas}{$ifiles.pas}",
            "a:=1; (* f}r die Summe *) b:=2; (* und der Rest *) c:=f(a);",
            "Der Text ist f}r uns, och den {r inte f|r er.",
            "mail me@example or left|right",
        ] {
            assert_eq!(read(text), text);
        }
    }

    #[test]
    fn a_named_variant_changes_every_code() {
        let read = |charset| everywhere(charset, "#[\\]{|}").into_iter().map(|(_, c)| c).collect::<String>();
        assert_eq!(read(Charset::Swedish), "ÄÖÅäöå");
        assert_eq!(read(Charset::Danish), "ÆØÅæøå");
        assert_eq!(read(Charset::British), "£");
        assert_eq!(read(Charset::Spanish), "£¡Ñ¿°ñç");
        assert_eq!(read(Charset::Italian), "£°çéàòè");
    }
}
