//! What `/proc` says of the signals of a thread.

use std::fs;

use libc::{SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGTERM};

/// A set of signals, with a bit for each.
#[derive(Clone, Copy)]
struct SignalSet(u64);

impl SignalSet {
    /// Reads a line such as `SigIgn: 0000000000000001` in a thread's status. A missing one is empty.
    fn parse(status: &str, name: &str) -> SignalSet {
        let digits = status.lines().find_map(|line| line.strip_prefix(name));
        SignalSet(digits.and_then(|digits| u64::from_str_radix(digits.trim(), 16).ok()).unwrap_or(0))
    }

    fn has(self, signal: i32) -> bool {
        self.0 >> (signal - 1) & 1 == 1
    }
}

/// Whether a thread has a signal waiting that ends it or asks it to end.
///
/// Any other that is fatal shows as SIGKILL. The rest do not count, since few programs expect a
/// timer or a child's end to make a read from a disk fail.
pub(super) fn is_told_to_end(thread: u32) -> bool {
    let status = status_of(&thread.to_string());
    let [own, shared, blocked] =
        ["SigPnd:", "ShdPnd:", "SigBlk:"].map(|name| SignalSet::parse(&status, name));
    let waiting = SignalSet((own.0 | shared.0) & !blocked.0);
    [SIGHUP, SIGINT, SIGQUIT, SIGKILL, SIGTERM].into_iter().any(|signal| waiting.has(signal))
}

/// Whether this process ignores a signal, as it does SIGHUP under `nohup`.
pub(crate) fn is_ignored(signal: i32) -> bool {
    SignalSet::parse(&status_of("self"), "SigIgn:").has(signal)
}

/// The status has the thread's name in it, which may be any bytes.
fn status_of(thread: &str) -> String {
    String::from_utf8_lossy(&fs::read(format!("/proc/{thread}/status")).unwrap_or_default()).into_owned()
}
