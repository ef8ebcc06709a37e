//! What the system says of a file, which is how its versions are told apart.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// Time stamps move in ticks, so a file that changed less than a tick ago can change again
/// without their showing it.
const TICK: Duration = Duration::from_millis(20);
/// FAT has the longest tick of the filesystems that keep only whole seconds.
const COARSE_TICK: Duration = Duration::from_secs(2);

/// What a name in a folder stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FileKind {
    File,
    Folder,
    Link,
    Pipe,
    Socket,
    CharacterDevice,
    BlockDevice,
}

/// Two versions of a file are the same while all of this is equal. What a system lacks is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Status {
    pub device: u64,
    pub inode: u64,
    /// The low bits of the time when the file was made. They tell a new file from a deleted one
    /// whose inode it got.
    pub birth: u32,
    pub kind: FileKind,
    pub size: u64,
    pub modified: SystemTime,
    /// When anything about the file last changed, its name and permissions included.
    pub changed: SystemTime,
    pub permissions: u16,
    pub uid: u32,
    pub gid: u32,
    /// Only Linux 5.8 and later say this.
    pub is_mount_point: bool,
}

impl Status {
    /// Whether the two are versions of one file. Windows gives only the time of birth to go by.
    pub fn is_same_file(&self, other: &Status) -> bool {
        let identity = |status: &Status| (status.device, status.inode, status.birth, status.kind);
        identity(self) == identity(other)
    }

    /// Whether nothing differs but the numbers, which FAT, shares and FUSE make up as they go.
    pub fn is_renumbered(&self, other: &Status) -> bool {
        *self == Status { device: self.device, inode: self.inode, ..*other }
    }

    /// Waits until any further change is sure to alter this status, on a disk with fine times.
    pub(super) fn wait_until_settled(&self) {
        if let Some(rest) = self.age().and_then(|age| TICK.checked_sub(age)) {
            std::thread::sleep(rest);
        }
    }

    /// Whether any further change is sure to alter this status, on any disk.
    pub fn is_settled(&self) -> bool {
        let is_coarse = self.changed.duration_since(UNIX_EPOCH).is_ok_and(|time| time.subsec_nanos() == 0);
        !self.has_changed_within(if is_coarse { COARSE_TICK } else { TICK })
    }

    pub fn has_changed_within(&self, time: Duration) -> bool {
        self.age().is_some_and(|age| age <= time)
    }

    fn age(&self) -> Option<Duration> {
        SystemTime::now().duration_since(self.changed).ok()
    }
}

/// The time that is so long after the start of 1970. The nanoseconds count forwards, before then too.
pub(crate) fn moment(seconds: i64, nanoseconds: u32) -> SystemTime {
    let whole = Duration::from_secs(seconds.unsigned_abs());
    let moment = if seconds < 0 { UNIX_EPOCH.checked_sub(whole) } else { UNIX_EPOCH.checked_add(whole) };
    moment
        .and_then(|moment| moment.checked_add(Duration::from_nanos(nanoseconds.into())))
        .unwrap_or(UNIX_EPOCH)
}
