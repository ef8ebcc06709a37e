//! Inferring a national variant of ASCII from a text.
//!
//! No file says which variant it is in, and a wrong guess turns a program's braces into letters. So
//! a text must have braces where only letters make sense, it must be prose, and the common words of
//! one language must clearly outnumber those of any other.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::set::Charset;
use super::words::{self, Word};

/// So many bytes of a text are searched for braces in words, and so many such words are enough.
const SEARCHED_BYTES: usize = 256 * 1024;
const MOST_SUSPECTS: usize = 1000;
/// So many bytes of a text are searched for common words.
const COUNTED_BYTES: usize = 32 * 1024;
/// In prose, at least one word in this many is among the commonest.
const PROSE_WORDS: usize = 40;

pub(crate) struct Language {
    pub name: &'static str,
    pub charset: Charset,
    /// The commonest words, spelt in the variant's own codes. Words that are also common in a rival
    /// language are left out.
    common_words: &'static str,
}

#[rustfmt::skip]
static LANGUAGES: [Language; 5] = [
    Language { name: "German", charset: Charset::German, common_words:
        "der die das und ist nicht mit von dem ein eine einen zu auf ich wir sie sich wird werden sind bei \
         nach aus oder auch im zum zur f}r }ber k|nnen gr}~e gr}~en" },
    Language { name: "French", charset: Charset::French, common_words:
        "le la les est un une dans pour que qui pas sur par avec vous nous je ce cette au aux sont ou tr}s \
         apr}s {t{ d{j@" },
    Language { name: "Swedish", charset: Charset::Swedish, common_words:
        "och att {r f|r inte ett jag till fr}n h{r n{r d{r ocks} {ven vara av detta fr}ga n}gra n}got tv} \
         {nd}" },
    Language { name: "Finnish", charset: Charset::Swedish, common_words:
        "ja ei ett{ oli ovat my|s t{m{ mutta kun niin kuin h{n sek{ jos voi ole joka tai olen kanssa" },
    Language { name: "Danish or Norwegian", charset: Charset::Danish, common_words:
        "og ikke jeg til af fra v{re ogs} skal hvis hvor efter etter meget mye noget noe bliver blir dette \
         ved n}r f|r" },
];

/// The words of English and of programming languages, which need no variant.
const PLAIN_WORDS: &str = "the and of to is that for with this are you it be not or if else then end int \
    char return void begin print printf while";
const PLAIN: usize = LANGUAGES.len();
// Each list of words, that of English included, has one bit of a byte.
const _: () = assert!(PLAIN < u8::BITS as usize);
/// These marks end statements and open comments in programs, and are rare in prose.
const CODE_MARKS: [&str; 8] = [":=", ");", "(*", "/*", "{$", "\t;", " ;", "=="];

/// Returns the language that the texts are clearly in, if its variant makes better sense of them than ASCII
/// does.
pub(crate) fn infer(texts: [&str; 2]) -> Option<&'static Language> {
    let start = |len: usize| texts.map(|text| &text.as_bytes()[..text.len().min(len)]);
    let suspects: Vec<Word> =
        start(SEARCHED_BYTES).into_iter().flat_map(words::with_inner_brace).take(MOST_SUSPECTS).collect();
    let explains_them = |language: &Language| {
        let explained = suspects.iter().filter(|word| word.is_evidence(language.charset)).count();
        explained > 0 && explained * 2 >= suspects.len()
    };
    if !LANGUAGES.iter().any(explains_them) {
        return None;
    }
    let samples = start(COUNTED_BYTES);
    let counts = WordCounts::of(samples);
    let scores: Vec<_> = LANGUAGES.iter().zip(counts.common).collect();
    let &(best, score) = scores.iter().max_by_key(|(_, score)| score)?;
    let beats_rivals =
        scores.iter().all(|(rival, theirs)| rival.charset == best.charset || score > 2 * theirs);
    let is_prose = score >= 2
        && score * PROSE_WORDS >= counts.words
        && score > counts.common[PLAIN] + count_code_marks(samples);
    (beats_rivals && is_prose && explains_them(best)).then_some(best)
}

struct WordCounts {
    words: usize,
    /// How many of the words are common in each language. The count for English is at [`PLAIN`].
    common: [usize; PLAIN + 1],
}

impl WordCounts {
    fn of(samples: [&[u8]; 2]) -> WordCounts {
        /// Each common word, with a bit for each list that has it.
        static LISTS: LazyLock<HashMap<u64, u8>> = LazyLock::new(|| {
            let lists = LANGUAGES.iter().map(|language| language.common_words).chain([PLAIN_WORDS]);
            let mut words = HashMap::default();
            for (place, list) in lists.enumerate() {
                list.split(' ')
                    .for_each(|word| *words.entry(pack(word.as_bytes())).or_default() |= 1 << place);
            }
            words
        });
        let (mut counts, lists) = (WordCounts { words: 0, common: [0; _] }, &*LISTS);
        for word in samples.into_iter().flat_map(words::all) {
            counts.words += 1;
            if let Some(bits) = lists.get(&pack(word)) {
                (0..=PLAIN).for_each(|place| counts.common[place] += usize::from(bits >> place & 1));
            }
        }
        counts
    }
}

/// Packs a short word into one number, and returns zero for a long one. Setting bit 5 makes a letter small.
fn pack(word: &[u8]) -> u64 {
    if word.len() > size_of::<u64>() {
        return 0;
    }
    word.iter().fold(0, |packed, &byte| packed << 8 | u64::from(byte | 0x20))
}

fn count_code_marks(samples: [&[u8]; 2]) -> usize {
    let in_sample = |sample: &[u8], mark: &str| {
        // A rule under a heading is no comparison, and French prose has a space before its semicolons.
        let is_code = |&at: &usize| match mark {
            "==" => sample.get(at.wrapping_sub(1)) != Some(&b'=') && sample.get(at + 2) != Some(&b'='),
            " ;" => sample.get(at.wrapping_sub(1)) == Some(&b' '),
            _ => true,
        };
        memchr::memmem::find_iter(sample, mark).filter(is_code).count()
    };
    samples.iter().flat_map(|sample| CODE_MARKS.map(|mark| in_sample(sample, mark))).sum()
}
