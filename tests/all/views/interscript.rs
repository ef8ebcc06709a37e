//! Writing InterScript, with and without a profile, and reading it back.

use proptest::prelude::*;
use relicfs::{Format, Profile, View, WriteOptions};

use super::round_trip::{assert_round_trip, expressible};
use crate::build::samples;
use crate::support::{Read, invariants, seeded};

fn read(source: &str) -> Read {
    Read::as_format(source.as_bytes(), Format::InterScript)
}

fn command() -> impl Strategy<Value = String> {
    let plain = "bold+|bold-|ital+|ital-|unln+|unln-|nunln 2|nunln 1|aunln n|aunln s|ovln+|ovln-|shad+|shad-|hilite+|hilite-|sup|sub+|sup+|cen|ral|lal|\
        epara|epara|eline|newpg|newcol|hardsp|hardhyp|softhyp|wbreak|totab|clrtab|#123|#125|'e|#u:26085|ldrfchr . ldrf+|ldrfchr \" \"|cpi 12|cpi 10";
    prop_oneof![
        6 => prop::sample::select(plain.split('|').collect::<Vec<_>>()).prop_map(String::from),
        2 => "(lind|rind|pos|cenfld|ralfld|calfld|tab [lcrd]|fontsz|lht) [1-9][0-9]{1,2}t",
        1 => "(fontco|hilitec|parafilc) [0-9]{2}:[0-9]{2}:[1-9]:200",
        1 => "(lsp|lsp_a|lsp_b) [1-3]\\.[05]|para_[ltrb]bsty [0-3]",
        1 => r#"fontnm "[A-Z]([a-z ']|""|``|`\{){0,6}z""#,
    ]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn writing_and_reading_back_keeps_text_and_formatting(parts in prop::collection::vec((command(), "[a-c ]{0,12}|[ -z]{0,150}| {0,120}"), 0..30)) {
        let source: String = parts.iter().map(|(command, text)| format!("{{{command}}}{text}")).collect();
        let original = read(&source);
        let written = original.view(View::InterScript);
        let again = Read::detected(written.as_bytes());
        prop_assert_eq!(again.warnings(), [""; 0]);
        prop_assert_eq!(again.text(), original.text());
        prop_assert_eq!(expressible(&again), expressible(&original), "{}", written);
        prop_assert!(written.lines().all(|line| line.len() <= 102), "{}", written);
    }
}

#[test]
fn every_fixture_keeps_its_text_and_formatting() {
    for (name, bytes) in samples::all().into_iter().filter(|(name, _)| !name.ends_with(".dsk")) {
        assert_round_trip(&Read::named(&bytes, name));
    }
}

fn customized(source: &str, profile: &str) -> String {
    let mut options = WriteOptions::default();
    options.profile = Some(Profile::parse(profile.as_bytes()).unwrap());
    invariants::render(&read(source).document, View::InterScript, &options).split_once('\n').unwrap().1.into()
}

#[test]
fn a_profile_translates_commands_and_characters() {
    let source = "{bold+}a{bold-} {ital+}<{ital-} {'e}{rind 1}{epara}";
    let profile = "{bold+> \"}<b>{\" bold-> \"}</b>{\"}\r\n{ital+> \"shad+ ital+\" ital-> \"\" rind> indent}\n{charmap u:233 \"&eacute;\" charmap 60 \"{lt}\"}";
    assert_eq!(
        customized(source, profile),
        "{indent 1}<b>a</b> {shad+ ital+ lt} &eacute;{epara}\n{indent 0}\n"
    );
    assert_eq!(customized(source, "{bold+> \"*\"}"), customized(source, ""));
}

#[test]
fn a_mistake_in_a_profile_has_a_line_and_a_column() {
    for (profile, expected) in [
        ("{bold+> \"\"}\n  {blod+> \"\"}", "line 2, column 4: \"blod+\" is not"),
        ("{bold+> \"\"}\r\n\r\nstray", "line 3, column 1: expected \"{\""),
        ("{bold+ \"x\"}", "line 1, column 2: expected \"name> string\""),
        ("{bold+> \"}open\"}", "do not pair up"),
        ("{bold+> \"ital+}", "no closing quote"),
        ("{bold+>}", "expected a string"),
        ("{charmap nonsense x}", "expected a character"),
        ("{bold+> \"\"", "to close the braces"),
    ] {
        let error = Profile::parse(profile.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(expected), "{profile}: {error}");
    }
}

#[test]
fn a_profile_translates_the_short_forms_of_a_command_too() {
    let profile = r#"{algn> "set" supsub> "level" sup-> "down"}"#;
    assert_eq!(
        customized("{cen}a{sup}b{sup}c{epara}", profile),
        "{set c}a{level 1}b{down}c{epara}\n{set l}\n"
    );
}
