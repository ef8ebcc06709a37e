//! Choosing a value by the name that someone typed.

/// A name that is not one of those expected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected one of {expected}, not {given:?}")]
pub struct UnknownName {
    given: String,
    expected: String,
}

/// Finds `given` among `choices`, overlooking case, spaces and punctuation.
pub(crate) fn choose<T>(
    given: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<T, UnknownName> {
    let mut names = Vec::new();
    for (name, value) in choices {
        if is_spelling_of(given, name) {
            return Ok(value);
        }
        names.push(name);
    }
    Err(UnknownName { given: given.to_owned(), expected: names.join(", ") })
}

pub(crate) fn is_spelling_of(given: &str, name: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        text.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
    }
    letters(given).eq(letters(name))
}
