//! The national variants of ASCII (ISO 646), and the inference of German and French from a text.
//!
//! No file says which variant it is in. Inference therefore looks for brackets and braces where
//! only a letter makes sense, and even then changes only those that stand in words: a German manual
//! keeps the `[19]` of its references and the bars of its tables.

use super::Charset;

/// The codes that the variants redefine.
const VARIABLE: &[u8; 12] = b"#$@[\\]^`{|}~";

/// How much of a text is searched for evidence.
const SAMPLE_BYTES: usize = 256 * 1024;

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
    for word in words(text.as_bytes(), find_suspect).filter(|word| word.is_plausible(charset)) {
        let found = everywhere(charset, &text[word.start..word.end]);
        places.extend(found.into_iter().map(|(at, new)| (word.start + at, new)));
    }
    places
}

/// German or French, if the texts read better as one of those than as ASCII.
pub(crate) fn infer(texts: [&str; 2]) -> Option<Charset> {
    let samples = texts.map(|text| &text.as_bytes()[..text.len().min(SAMPLE_BYTES)]);
    let suspects: Vec<Word> =
        samples.iter().flat_map(|sample| words(sample, find_brace_in_word)).take(1000).collect();
    let english = std::cell::LazyCell::new(|| count_words(samples, ENGLISH_WORDS));
    let mut best = None;
    for (charset, common_words) in [(Charset::German, GERMAN_WORDS), (Charset::French, FRENCH_WORDS)] {
        let evidence = suspects.iter().filter(|word| word.is_evidence(charset)).count();
        if evidence == 0 {
            continue;
        }
        // One word with a brace in it proves nothing: the language must show in the others too.
        let (native, english) = (count_words(samples, common_words), *english);
        let score = native + evidence;
        let convincing = if native == 0 { english == 0 && evidence >= 3 } else { score > english };
        if convincing && best.is_none_or(|(_, rival)| score > rival) {
            best = Some((charset, score));
        }
    }
    best.map(|(charset, _)| charset)
}

const GERMAN_WORDS: &str = "der die das und ist nicht mit von den dem ein eine einen zu auf ich wir sie sich \
    wird werden sind bei nach aus oder auch im zum zur f}r }ber gr}~e gr}~en";
const FRENCH_WORDS: &str = "le la les des du de et est un une dans pour que qui pas sur par avec vous nous \
    je ce cette au aux sont ou tr}s apr}s {t{ d{j@";
const ENGLISH_WORDS: &str = "the and of to is that for with this are you it be not or if else then end int \
    char return void begin print printf while";

/// Counts the words of `list` in the first 8 KiB of each sample.
fn count_words(samples: [&[u8]; 2], list: &str) -> usize {
    // A word of up to eight letters as one number. Bit 5 makes a letter small.
    let pack = |word: &[u8]| word.iter().fold(0u64, |packed, &byte| packed << 8 | u64::from(byte | 0x20));
    let list: foldhash::HashSet<u64> = list.split_whitespace().map(|word| pack(word.as_bytes())).collect();
    let words = samples
        .iter()
        .flat_map(|sample| sample[..sample.len().min(8 * 1024)].split(|&byte| !is_word_byte(byte)));
    words.filter(|word| (2..=8).contains(&word.len()) && list.contains(&pack(word))).count()
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphabetic() | is_suspect(byte)
}

/// Whether German or French has a letter at this code.
fn is_suspect(byte: u8) -> bool {
    matches!(byte, b'@' | b'['..=b']' | b'{'..=b'~')
}

fn find_suspect(text: &[u8]) -> Option<usize> {
    text.iter().position(|&byte| is_suspect(byte))
}

/// Finds the only kind of place that can be evidence. Most text has none, and this search is fast.
fn find_brace_in_word(text: &[u8]) -> Option<usize> {
    let is_inside = |&at: &usize| {
        at > 0
            && text[at - 1].is_ascii_alphabetic()
            && text.get(at + 1).is_some_and(|&byte| is_word_byte(byte))
    };
    memchr::memchr3_iter(b'{', b'}', b'|', text).find(is_inside)
}

/// The words in which `find` finds a byte.
fn words(text: &[u8], find: impl Fn(&[u8]) -> Option<usize>) -> impl Iterator<Item = Word<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let found = end + find(&text[end..])?;
        let start = found - text[..found].iter().rev().take_while(|&&byte| is_word_byte(byte)).count();
        end = found + text[found..].iter().take_while(|&&byte| is_word_byte(byte)).count();
        Some(Word { text, start, end })
    })
}

struct Word<'a> {
    text: &'a [u8],
    start: usize,
    end: usize,
}

impl Word<'_> {
    fn bytes(&self) -> &[u8] {
        &self.text[self.start..self.end]
    }

    /// The byte `distance` places before the word, with a space for the start of the text.
    fn before(&self, distance: usize) -> u8 {
        self.start.checked_sub(distance).map_or(b' ', |at| self.text[at])
    }

    fn after(&self, distance: usize) -> u8 {
        self.text.get(self.end + distance - 1).copied().unwrap_or(b' ')
    }

    /// Whether it could be a word of the language.
    fn is_plausible(&self, charset: Charset) -> bool {
        let word = self.bytes();
        let letters = word.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
        if charset == Charset::French && letters == 0 {
            let alone = self.before(1) == b' ' || self.before(1) == b'\'';
            return word == b"@" && alone && self.after(1) == b' ' || word == b"[" && self.is_degree_sign();
        }
        // `{t{` and `gr|~e` are words. `|<-|` and `A[I][J]` are not.
        letters > 0
            && letters * 2 + 1 >= word.len() - letters
            && !self.is_bracketed(charset)
            && (0..word.len()).all(|at| !is_suspect(word[at]) || self.fits(charset, at))
    }

    fn is_degree_sign(&self) -> bool {
        self.before(1).is_ascii_digit() && !self.after(1).is_ascii_digit()
    }

    /// Whether its brackets are a pair, as in `[option]`, `x[i]` or `{name}`.
    fn is_bracketed(&self, charset: Charset) -> bool {
        let word = self.bytes();
        let opens = |open| word.iter().position(|&byte| byte == open);
        let line = || self.text[self.end..].iter().take(60);
        let closed_later = |open, close| line().find(|&&byte| byte == open || byte == close) == Some(&close);
        let closes_earlier = word.ends_with(b"]") && !word.iter().all(|byte| !byte.is_ascii_lowercase());
        let square = opens(b'[').is_some_and(|at| {
            // `[nderungs]bersicht` has no capital in mid-word, but `[rger im ]bermaß` has a letter after.
            let mut later = line().skip_while(|&&byte| byte != b']').skip(1);
            word[at..].contains(&b']')
                || closed_later(b'[', b']') && !later.next().is_some_and(u8::is_ascii_alphabetic)
        });
        let lone_close = word.ends_with(b"]") && word.len() < 4 || closes_earlier;
        // French has no word that ends in `è`, and German next to none in `ü`.
        let curly = word.ends_with(b"}") && (charset == Charset::French || opens(b'{').is_some());
        square || lone_close || curly
    }

    /// Whether the national letter suits its neighbours at `at`.
    fn fits(&self, charset: Charset, at: usize) -> bool {
        let word = self.bytes();
        let before = at.checked_sub(1).map(|at| word[at]);
        let after = word.get(at + 1).copied();
        let lower = |byte: Option<u8>| byte.is_some_and(|byte| byte.is_ascii_lowercase() || byte > b'z');
        let upper = |byte: Option<u8>| byte.is_some_and(|byte| byte.is_ascii_uppercase());
        match (charset, word[at]) {
            (Charset::German, b'{' | b'}') => {
                lower(after) || after.is_none() && lower(before) && word.len() > 3
            }
            (Charset::German, b'|') => lower(after) && before != Some(b'|') && after != Some(b'|'),
            (Charset::German, b'~') => before.is_some_and(|byte| b"aeiouAEIOU{|}".contains(&byte)),
            (Charset::German, b'[' | b'\\' | b']') => match before {
                None => after.is_some() && word.len() > 1 && self.before(1) != b':',
                Some(_) => upper(before) && upper(after),
            },
            (Charset::French, b'{') => lower(before) || lower(after) || upper(before) && word.len() <= 3,
            (Charset::French, b'}') => lower(after),
            (Charset::French, b'@') => before.is_some() && after.is_none(),
            (Charset::French, b'\\') => after.is_some_and(|byte| b"aou".contains(&byte)),
            (Charset::French, b'|') => word.eq_ignore_ascii_case(b"o|"),
            (Charset::French, b'[') => word.eq_ignore_ascii_case(b"n["),
            _ => false,
        }
    }

    /// Whether it is much better explained as a word of the language than as ASCII.
    fn is_evidence(&self, charset: Charset) -> bool {
        let marks: &[u8] = if charset == Charset::German { b"{|}~" } else { b"{}" };
        let word = self.bytes();
        let inside = word.windows(3).any(|three| {
            three[0].is_ascii_alphabetic() && b"{}".contains(&three[1]) && is_word_byte(three[2])
                || three[0].is_ascii_alphabetic()
                    && marks.contains(&three[1])
                    && three[2].is_ascii_lowercase()
                    && word.len() > 4
        });
        let paired = word.contains(&b'{') && word.ends_with(b"}");
        inside && !paired && self.is_plausible(charset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> String {
        let mut chars: Vec<char> = text.chars().collect();
        let places = infer([text, ""]).map(|charset| in_words(charset, text)).unwrap_or_default();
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
    fn english_and_programs_stay_as_they_are() {
        for text in [
            "Type the name{s} and press [Return] or use a|b to choose.",
            "int main(){char a[9];if(a[i]){puts(a);}else{return b|c;}}",
            "for i:=1 to n do{next}x[i]:=y[j];",
            "\\begin{document}the\\emph{word}and\\end{document}",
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
