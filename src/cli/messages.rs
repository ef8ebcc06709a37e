//! Where messages go, and keeping the names and text that they quote from driving the terminal.

use std::io::{self, Write};
use std::sync::Arc;

use indicatif::ProgressBar;
use log::{Level, LevelFilter};
use parking_lot::Mutex;

/// `text` with its control characters, and those that reverse text, spelt out.
pub fn printable(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unsafe(character) { result.extend(character.escape_default()) } else { result.push(character) }
    }
    result
}

/// The text of a message, without the number that Rust adds to an error from the system.
pub fn plain(message: &str) -> String {
    let bare = message
        .rsplit_once(" (os error ")
        .filter(|(_, number)| number.trim_end_matches(')').parse::<u32>().is_ok());
    printable(bare.map_or(message, |(text, _)| text))
}

pub enum Target {
    Stderr,
    /// Standard error, above a progress bar.
    Above(ProgressBar),
    #[cfg(can_mount)]
    File(std::fs::File),
    #[cfg(can_mount)]
    Syslog,
}

/// The target of all messages, which a command can change.
#[derive(Clone)]
pub struct Log(Arc<Mutex<Target>>);

impl Log {
    pub fn send_to(&self, target: Target) {
        *self.0.lock() = target;
    }
}

/// Starts logging to standard error. `RELICFS_LOG=debug` shows more.
pub fn start() -> Log {
    let log = Log(Arc::new(Mutex::new(Target::Stderr)));
    let mut builder = env_logger::Builder::new();
    builder.filter_module("relicfs", LevelFilter::Info).parse_env("RELICFS_LOG");
    builder.target(env_logger::Target::Pipe(Box::new(log.clone()))).format(|line, record| {
        let level = if record.level() == Level::Warn { "warning: " } else { "" };
        writeln!(line, "relicfs: {level}{}", plain(&record.args().to_string()))
    });
    builder.init();
    std::panic::set_hook(Box::new(|panic| log::error!("{panic}")));
    log
}

/// Is given one whole line at a time.
impl Write for Log {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        match &mut *self.0.lock() {
            Target::Stderr => io::stderr().write_all(line),
            Target::Above(bar) => bar.suspend(|| io::stderr().write_all(line)),
            #[cfg(can_mount)]
            Target::File(file) => {
                let now = time::UtcDateTime::now();
                let (hour, minute, second) = now.as_hms();
                file.write_all(
                    &[format!("{}T{hour:02}:{minute:02}:{second:02}Z ", now.date()).as_bytes(), line]
                        .concat(),
                )
            }
            #[cfg(can_mount)]
            Target::Syslog => {
                // The facility for daemons, at the level of a warning.
                let socket = std::os::unix::net::UnixDatagram::unbound()?;
                socket.set_nonblocking(true)?;
                socket.send_to(&[b"<28>", line.trim_ascii_end()].concat(), "/dev/log").map(drop)
            }
        }?;
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
