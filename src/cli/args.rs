//! The arguments. Help, the manual page and completions are all made from these definitions.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args as Group, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};
use relic_document::{Format, View};

use super::flags::{ReadFlags, SourceFlags, Strictness, TreeFlags, WriteFlags};
use super::messages;

const EXAMPLES: &str = "\
Examples:
  relicfs mount archive /mnt/archive         show every document in four views
  grep -r --include='*.txt' Dear /mnt/archive
  relicfs unmount /mnt/archive
  relicfs convert LETTER.WS --to html -o letter.html
  relicfs export archive copy --views txt    the same tree as real files
  relicfs scan archive                       what is there, and what cannot be read

Exit status: 0 done, warnings included; 1 something failed; 2 wrong usage.";

/// Read WordStar, LocoScript, AppleWorks, Font Writer and InterScript documents with today's tools
#[derive(Parser)]
#[command(name = "relicfs", version, after_help = EXAMPLES, max_term_width = 100, args_override_self = true)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show a folder, disk image or archive as a read-only tree of converted documents
    #[cfg(can_mount)]
    #[command(after_help = "Examples:
  relicfs mount archive /mnt/archive
  relicfs mount NOVEL.dsk novel --views txt,html -f
  mount -t fuse.relicfs /srv/archive /mnt/archive -o allow_other,views=txt+html")]
    Mount(Mount),
    /// End a mount, or clear one whose daemon has died
    #[cfg(can_mount)]
    #[command(alias = "umount", after_help = "Example:\n  relicfs unmount /mnt/archive")]
    Unmount(Unmount),
    /// Not in this build: use export, which writes the same tree as real files
    #[cfg(not(can_mount))]
    #[command(alias = "unmount", alias = "umount", disable_help_flag = true)]
    Mount {
        #[arg(hide = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Write one view of one document
    #[command(after_help = "Examples:
  relicfs convert LETTER.WS | less
  relicfs convert LETTER.WS --to html -o letter.html
  relicfs convert NEWS.LBR.d/MAY.DZC
  relicfs convert - --from wordstar --charset de < BRIEF.DOC")]
    Convert(Convert),
    /// Write the tree that a mount would show as real files, without FUSE
    #[command(after_help = "Example:\n  relicfs export archive copy --views txt,html")]
    Export(Export),
    /// Say what each file is, and what cannot be read
    #[command(after_help = "Examples:
  relicfs scan archive
  relicfs scan archive --json | jq -r 'select(.status == \"unsupported\").path'")]
    Scan(Scan),
    /// Print the manual page, or completions for a shell
    #[command(after_help = "Example:\n  relicfs generate man | man -l -")]
    Generate(Generate),
}

#[cfg(can_mount)]
#[derive(Group)]
pub struct Mount {
    /// A folder, disk image or archive
    pub source: PathBuf,
    /// Where to show it; made if it is missing
    #[arg(value_hint = ValueHint::DirPath)]
    pub mountpoint: PathBuf,
    /// Stay in the foreground, until Ctrl-C
    #[arg(short, long)]
    pub foreground: bool,
    /// The memory for converted documents, with K, M or G
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = parse_size)]
    pub cache_size: usize,
    /// Append messages to this file; in the background they otherwise go to syslog
    #[arg(long, value_name = "FILE")]
    pub log_file: Option<PathBuf>,
    /// Mount options, with commas between: any flag of this command without its dashes, and
    /// allow_other, allow_root, uid=N, gid=N, umask=MASK, auto_unmount, ro, nofail and the other usual ones
    #[arg(short, value_name = "OPTIONS")]
    pub options: Vec<OsString>,
    #[command(flatten)]
    pub tree: TreeFlags,
}

#[cfg(can_mount)]
#[derive(Group)]
pub struct Unmount {
    /// Where it is mounted
    #[arg(value_hint = ValueHint::DirPath)]
    pub mountpoint: PathBuf,
    /// Unmount even if it is in use; the daemon ends when the last user has gone
    #[arg(short = 'z', long)]
    pub lazy: bool,
}

#[derive(Group)]
pub struct Convert {
    /// The document, packed or not; a path into an archive or disk image, as scan prints it; or - for
    /// standard input
    pub file: PathBuf,
    /// The view: txt, is, html, json or md
    #[arg(long, value_name = "VIEW", default_value = "txt")]
    pub to: View,
    /// Read it as wordstar, locoscript, appleworks, fontwriter, interscript, text, appleworks-database,
    /// appleworks-spreadsheet, appleworks-gs, teach or pascal-text
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<Format>,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub reading: ReadFlags,
    #[command(flatten)]
    pub writing: WriteFlags,
    #[command(flatten)]
    pub strictness: Strictness,
}

#[derive(Group)]
pub struct Export {
    /// A folder, disk image or archive
    pub source: PathBuf,
    /// The folder to write to; nothing in it is deleted
    #[arg(value_hint = ValueHint::DirPath)]
    pub dest: PathBuf,
    #[command(flatten)]
    pub tree: TreeFlags,
    #[command(flatten)]
    pub strictness: Strictness,
}

#[derive(Group)]
pub struct Scan {
    /// A folder, disk image, archive or single file
    pub source: PathBuf,
    /// Print one JSON object for each file
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub source_flags: SourceFlags,
    #[command(flatten)]
    pub strictness: Strictness,
}

#[derive(Group)]
pub struct Generate {
    /// What to print
    pub what: Generated,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
}

#[cfg(can_mount)]
fn parse_size(text: &str) -> Result<usize, String> {
    let text = text.trim().to_ascii_uppercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].trim_end_matches("IB").trim_end_matches('B');
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == unit);
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32));
    let bytes = bytes.filter(|bytes| (0.0..usize::MAX as f64).contains(bytes));
    bytes.map(|bytes| bytes as usize).ok_or_else(|| "expected a size such as 64K, 256M or 2G".into())
}

/// Puts `mount` before `SOURCE MOUNTPOINT`, which is how mount(8) calls a filesystem.
pub fn with_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if let [_, first, _, ..] = arguments.as_slice() {
        // A word that is neither a command nor a path is more likely a mistyped command.
        let is_path = first.as_encoded_bytes().contains(&b'/') || std::path::Path::new(first).exists();
        let is_command = first == "help" || Args::command().find_subcommand(first).is_some();
        if cfg!(can_mount) && !is_command && (is_path || first == "-o" || first == "-f") {
            arguments.insert(1, "mount".into());
        }
    }
    arguments
}

/// Parses the arguments, or ends the process with help or a complaint.
pub fn parse(arguments: &[OsString]) -> Args {
    Args::try_parse_from(arguments).unwrap_or_else(|_| {
        // The complaint quotes arguments, which may be the names of files that someone else made.
        let printable = arguments.iter().map(|argument| messages::printable(&argument.to_string_lossy()));
        Args::try_parse_from(printable)
            .and_then(|_| Args::try_parse_from(arguments))
            .unwrap_or_else(|error| error.exit())
    })
}
