//! The argument of `--cpm-format`: a layout of our own, or one from a `diskdefs` file of cpmtools.

use std::fs::File;
use std::io::{self, Read};

use relic_common::limits::MIB;
use relic_container::internal::CpmFormat;

/// The places where cpmtools looks for its definitions, as built by Debian, by Fedora and from source.
const USUAL_FILES: [&str; 5] = [
    "diskdefs",
    "/etc/cpmtools/diskdefs",
    "/usr/share/cpmtools/diskdefs",
    "/usr/share/diskdefs",
    "/usr/local/share/diskdefs",
];
/// This is over twenty times the size of the file that comes with cpmtools.
const FILE_BYTES: u64 = MIB;

/// Finds the layout that `NAME` or `FILE:NAME` stands for.
pub fn parse(argument: &str) -> Result<CpmFormat, String> {
    let in_file = |path: &str, file: &[u8], name| {
        CpmFormat::from_diskdefs(file, name)
            .map(|result| result.map_err(|why| format!("{name} in {path}: {why}")))
    };
    if let Some((path, name)) = argument.rsplit_once(':') {
        let file = read(path).map_err(|error| format!("{path}: {error}"))?;
        return in_file(path, &file, name).unwrap_or_else(|| Err(format!("{path} does not define {name}")));
    }
    let in_usual_files = || USUAL_FILES.iter().find_map(|path| in_file(path, &read(path).ok()?, argument));
    CpmFormat::known(argument).map(Ok).or_else(in_usual_files).unwrap_or_else(|| {
        // With `join`, Rust 1.95 unrolls this over the table, and then never finishes optimising it.
        let ours = CpmFormat::known_names().map(String::from).reduce(|all, name| all + ", " + &name);
        let ([first, second, ..], ours) = (USUAL_FILES, ours.unwrap_or_default());
        Err(format!("it is not in {first} or {second}, nor one of {ours}; FILE:NAME reads another file"))
    })
}

fn read(path: &str) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > FILE_BYTES {
        let limit = FILE_BYTES / MIB;
        return Err(io::Error::other(format!("larger than the limit of {limit} MiB for a diskdefs file")));
    }
    Ok(bytes)
}
