//! Profiles: files of translations that customize the InterScript view.

use relic_common::code_page::CodePage;
use relic_common::limits;
use relic_common::unicode::decode_unicode;

use super::lexer::{Call, Item, Lexer};
use super::translations::Translations;
use super::values;
use super::vocabulary::Command;

/// Command and character translations for the InterScript view.
///
/// ```
/// let profile = relic_document::Profile::parse(br#"{bold+> "}<b>{" bold-> "}</b>{" charmap u:163 GBP}"#)?;
/// let mut options = relic_document::WriteOptions::default();
/// options.profile = Some(profile);
/// # Ok::<(), relic_document::ProfileError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Profile(pub(crate) Translations);

/// A mistake in a [`Profile`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
#[non_exhaustive]
pub struct ProfileError {
    /// The line of the mistake, counted from 1.
    pub line: usize,
    /// The column of the mistake in characters, counted from 1.
    pub column: usize,
    /// What is wrong there.
    pub message: String,
}

impl Profile {
    /// Reads `name>` and `charmap` commands, from a file in UTF-8, UTF-16 or Windows-1252.
    ///
    /// # Errors
    ///
    /// Returns an error for the first thing in the file that is not a sound translation.
    pub fn parse(bytes: &[u8]) -> Result<Profile, ProfileError> {
        if bytes.len() as u64 > limits::PROFILE_BYTES {
            let limit = limits::PROFILE_BYTES / limits::MIB;
            return Err(locate("", 0, format!("larger than the limit of {limit} MiB for a profile")));
        }
        let source = decode_unicode(bytes).unwrap_or_else(|| CodePage::CP1252.string(bytes).into());
        let mut translations = Translations::default();
        for (offset, item) in Lexer::new(&source) {
            add(item, &mut translations).map_err(|message| locate(&source, offset, message))?;
        }
        Ok(Profile(translations))
    }
}

fn add(item: Item, translations: &mut Translations) -> Result<(), String> {
    match item {
        Item::Translation { name, replacement } => {
            let command =
                Command::named(&name).ok_or_else(|| format!("{name:?} is not an InterScript command"))?;
            let replacement = replacement.ok_or_else(|| format!("expected a string after \"{name}>\""))?;
            check(&replacement, true)?;
            translations.translate_command(command, &replacement);
        }
        Item::Call(Call { command: Command::CharacterMap, arguments: [name, replacement, _] }) => {
            let character = values::named_character(&name).ok_or_else(|| {
                format!("expected a character such as 130, u:233 or 'e after charmap, not {name:?}")
            })?;
            check(&replacement, replacement.starts_with('}'))?;
            translations.translate_character(character, &replacement);
        }
        Item::Text(text) if text.trim_matches(|c| c <= ' ').is_empty() => {}
        Item::Text(text) => return Err(format!("expected \"{{\", not the text {:?}", excerpt(text))),
        Item::Unclosed => return Err("expected a translation, or a \"}\" to close the braces".into()),
        Item::Call(Call { command, .. }) => return Err(not_a_translation(command.name())),
        Item::Character(word) => return Err(not_a_translation(&word)),
        Item::Unknown(words) => return Err(not_a_translation(words)),
    }
    Ok(())
}

fn not_a_translation(words: &str) -> String {
    format!("expected \"name> string\" or \"charmap character string\", not {:?}", excerpt(words))
}

fn excerpt(text: &str) -> String {
    const SHOWN: usize = 30;
    text.trim().chars().take(SHOWN).collect()
}

/// Checks that a replacement ends where it began, inside braces or outside them.
fn check(replacement: &str, starts_in_braces: bool) -> Result<(), String> {
    if replacement.len() > limits::PROFILE_REPLACEMENT_BYTES {
        return Err(format!(
            "the string is longer than the limit of {} bytes",
            limits::PROFILE_REPLACEMENT_BYTES
        ));
    }
    if replacement.starts_with(['"', '\''])
        && replacement.matches(&replacement[..1]).count() == 1
        && replacement.len() != 2
    {
        return Err(format!("the string {:?} has no closing quote", excerpt(replacement)));
    }
    let mut braces = replacement.chars().filter(|c| matches!(c, '{' | '}'));
    let end =
        braces.try_fold(starts_in_braces, |inside, brace| (inside == (brace == '}')).then_some(!inside));
    if end == Some(starts_in_braces) {
        Ok(())
    } else {
        Err(format!("the braces in {:?} do not pair up", excerpt(replacement)))
    }
}

fn locate(source: &str, offset: usize, message: String) -> ProfileError {
    let offset = source.len() - source[offset..].trim_start().len();
    let before = source[..offset].replace("\r\n", "\n");
    let mut lines = before.split(['\n', '\r']);
    let column = lines.next_back().map_or(0, |line| line.chars().count()) + 1;
    ProfileError { line: lines.count() + 1, column, message }
}
