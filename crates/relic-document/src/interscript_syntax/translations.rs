//! What commands and characters have been redefined to mean.

use std::sync::Arc;

use foldhash::HashMap;

use super::vocabulary::Command;

/// Each replacement is kept in the form of a command translation: it opens inside braces.
#[derive(Clone, Debug, Default)]
pub(crate) struct Translations {
    commands: HashMap<Command, Arc<str>>,
    /// Commands that the vocabulary lacks, by their names in small letters.
    others: HashMap<String, Arc<str>>,
    characters: HashMap<char, Arc<str>>,
}

impl Translations {
    /// A replacement that restores the standard meaning.
    const NONE: &str = "*";

    pub fn translate_command(&mut self, command: Command, replacement: &str) {
        if replacement == Self::NONE {
            self.commands.remove(&command);
        } else {
            self.commands.insert(command, replacement.into());
        }
    }

    /// Defines a command that the vocabulary lacks.
    pub fn translate_other(&mut self, name: &str, replacement: &str) {
        if replacement == Self::NONE {
            self.others.remove(&name.to_ascii_lowercase());
        } else {
            self.others.insert(name.to_ascii_lowercase(), replacement.into());
        }
    }

    /// The string of a `charmap` opens as text, unless it too uses reversed braces.
    pub fn translate_character(&mut self, character: char, replacement: &str) {
        let is_reversed = replacement.starts_with('}') && replacement.ends_with('{');
        let replacement = if is_reversed { replacement.into() } else { format!("}}{replacement}{{").into() };
        self.characters.insert(character, replacement);
    }

    pub fn command(&self, command: Command) -> Option<&Arc<str>> {
        self.commands.get(&command)
    }

    pub fn other(&self, name: &str) -> Option<&Arc<str>> {
        self.others.get(&name.to_ascii_lowercase())
    }

    pub fn has_commands(&self) -> bool {
        !self.commands.is_empty()
    }

    pub fn character(&self, character: char) -> Option<&Arc<str>> {
        self.characters.get(&character)
    }

    pub fn has_characters(&self) -> bool {
        !self.characters.is_empty()
    }
}
