//! File names: making them from bytes, and making them fit a system that cannot store every name.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};

use foldhash::HashSet;
use unicode_normalization::UnicodeNormalization;

/// The characters that Windows allows in no name, besides the control codes.
const FORBIDDEN: [char; 9] = ['<', '>', ':', '"', '/', '\\', '|', '?', '*'];
/// Windows takes these for devices, in any case and with any extension.
const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"];
/// So it does these, with one digit behind them.
const NUMBERED_DEVICES: [&str; 2] = ["COM", "LPT"];

/// The name that has these bytes. On Windows, any that are not UTF-8 become U+FFFD.
pub(crate) fn name_from_bytes(bytes: &[u8]) -> Cow<'_, OsStr> {
    #[cfg(unix)]
    return Cow::Borrowed(std::os::unix::ffi::OsStrExt::from_bytes(bytes));
    #[cfg(windows)]
    Cow::Owned(String::from_utf8_lossy(bytes).into_owned().into())
}

/// The names under which this system can store the files of one folder, in the same order.
pub(crate) fn storable_names(names: Vec<OsString>) -> Vec<OsString> {
    if cfg!(target_os = "linux") {
        names
    } else if cfg!(windows) {
        distinct_in_any_case(&names, safe_on_windows)
    } else {
        distinct_in_any_case(&names, str::to_owned)
    }
}

/// Makes each name safe, and numbers those that would then differ only in case or in how an accent
/// is composed: a second `NAME.EXT` becomes `NAME~1.EXT`. A name that needs no change comes first.
fn distinct_in_any_case(names: &[OsString], make_safe: fn(&str) -> String) -> Vec<OsString> {
    let safe: Vec<String> = names.iter().map(|name| make_safe(&name.to_string_lossy())).collect();
    let (mut taken, mut given) = (HashSet::default(), vec![None; names.len()]);
    let mut take = |name: &str| taken.insert(name.to_uppercase().nfd().collect::<String>());
    for (index, name) in safe.iter().enumerate() {
        if names[index] == **name && take(name) {
            given[index] = Some(name.clone());
        }
    }
    // Each count goes on where it stopped, so that many clashes take no more time than few.
    let mut counts = foldhash::HashMap::<String, u32>::default();
    let mut number = |name: &str| {
        let (stem, extension) = name.split_at(name.rfind('.').filter(|&dot| dot > 0).unwrap_or(name.len()));
        let count = counts.entry(name.to_uppercase()).or_default();
        let mut numbered = name.to_owned();
        while !take(&numbered) {
            *count += 1;
            numbered = format!("{stem}~{count}{extension}");
        }
        numbered
    };
    given.into_iter().zip(&safe).map(|(given, name)| given.unwrap_or_else(|| number(name)).into()).collect()
}

/// A forbidden character, or a final dot or space, becomes `_`. The name of a device gets `_` in front.
fn safe_on_windows(name: &str) -> String {
    let mut safe = name.replace(|c: char| c < ' ' || FORBIDDEN.contains(&c), "_");
    if safe.ends_with(['.', ' ']) {
        safe.pop();
        safe.push('_');
    }
    if is_device(&safe) { format!("_{safe}") } else { safe }
}

fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end_matches(' ').to_ascii_uppercase();
    let is_digit = |c: char| c.is_ascii_digit() || matches!(c, '¹' | '²' | '³');
    DEVICES.contains(&&*stem)
        || stem.strip_suffix(is_digit).is_some_and(|rest| NUMBERED_DEVICES.contains(&rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_windows(names: &str) -> String {
        let names: Vec<OsString> = names.split(',').map(OsString::from).collect();
        distinct_in_any_case(&names, safe_on_windows).join(OsStr::new(",")).into_string().unwrap()
    }

    #[test]
    fn names_that_windows_refuses_are_made_safe() {
        assert_eq!(
            on_windows(r"CON,aux.txt,NUL .a.b,LPT1,A:B,WHAT?,END.,c\d"),
            "_CON,_aux.txt,_NUL .a.b,_LPT1,A_B,WHAT_,END_,c_d"
        );
        assert_eq!(on_windows("CONFIG.SYS,COM10,A.CON,.profile"), "CONFIG.SYS,COM10,A.CON,.profile");
    }

    #[test]
    fn names_that_would_clash_are_numbered_and_an_unchanged_one_comes_first() {
        assert_eq!(on_windows("A.TXT,a.txt,a~1.txt"), "A.TXT,a~2.txt,a~1.txt");
        assert_eq!(on_windows("A:B,A?B,A_B"), "A_B~1,A_B~2,A_B");
        assert_eq!(on_windows("\u{E9},E\u{301}"), "\u{E9},E\u{301}~1");
    }
}
