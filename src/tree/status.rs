//! What `stat` says of a file, which is how its versions are told apart.

use std::ffi::OsStr;
use std::io;
use std::os::fd::AsFd;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use rustix::fs::{self, AtFlags, FileType, StatxAttributes, StatxFlags, StatxTimestamp, Timespec};

/// Time stamps move in ticks, so a file that changed less than a tick ago can change again
/// without their showing it.
const TICK: Duration = Duration::from_millis(20);
/// The tick of FAT, which is the longest of those that keep only whole seconds.
const COARSE_TICK: Duration = Duration::from_secs(2);

/// Two versions of a file are the same while all of this is equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Status {
    pub device: u64,
    pub inode: u64,
    /// The low bits of the time when it was made, where that is kept. It tells a new file from a
    /// deleted one whose inode it got.
    pub birth: u32,
    pub size: u64,
    pub modified: SystemTime,
    pub changed: SystemTime,
    pub mode: u32,
    pub uid: u32,
    pub gid: u32,
    /// Before Linux 5.8 this is always false.
    pub is_mount_point: bool,
}

impl Status {
    /// Of a name in a folder, or of the descriptor itself if the name is empty.
    pub fn at(folder: impl AsFd, name: impl AsRef<OsStr>) -> io::Result<Status> {
        // Network and FUSE filesystems would otherwise answer from a cache of their own.
        Status::ask(folder, name.as_ref(), AtFlags::STATX_FORCE_SYNC)
    }

    /// The status of an open file, without asking any server. It is good for telling which file that is.
    pub fn as_last_known(file: impl AsFd) -> io::Result<Status> {
        Status::ask(file, OsStr::new(""), AtFlags::STATX_DONT_SYNC)
    }

    fn ask(folder: impl AsFd, name: &OsStr, freshness: AtFlags) -> io::Result<Status> {
        let flags = AtFlags::SYMLINK_NOFOLLOW | AtFlags::EMPTY_PATH | freshness;
        let status = fs::statx(folder, name, flags, StatxFlags::BASIC_STATS | StatxFlags::BTIME)?;
        let time = |stamp: StatxTimestamp| moment(stamp.tv_sec, stamp.tv_nsec);
        Ok(Status {
            device: fs::makedev(status.stx_dev_major, status.stx_dev_minor),
            inode: status.stx_ino,
            birth: status.stx_btime.tv_sec as u32 ^ status.stx_btime.tv_nsec,
            size: status.stx_size,
            modified: time(status.stx_mtime),
            changed: time(status.stx_ctime),
            mode: status.stx_mode.into(),
            uid: status.stx_uid,
            gid: status.stx_gid,
            is_mount_point: status.stx_attributes.contains(StatxAttributes::MOUNT_ROOT),
        })
    }

    pub fn file_type(&self) -> FileType {
        FileType::from_raw_mode(self.mode)
    }

    pub fn is_same_file(&self, other: &Status) -> bool {
        let identity = |status: &Status| (status.device, status.inode, status.birth, status.file_type());
        identity(self) == identity(other)
    }

    /// Whether nothing differs but the numbers, which FAT, shares and FUSE make up as they go.
    pub fn is_renumbered(&self, other: &Status) -> bool {
        *self == Status { device: self.device, inode: self.inode, ..*other }
    }

    /// How long until any further change is sure to alter this status, on a disk with fine times.
    pub fn unsettled_for(&self) -> Option<Duration> {
        TICK.checked_sub(self.age()?)
    }

    /// Whether any further change is sure to alter this status, on any disk.
    pub fn is_settled(&self) -> bool {
        let is_coarse = self.changed.duration_since(UNIX_EPOCH).is_ok_and(|time| time.subsec_nanos() == 0);
        self.age().is_none_or(|age| age > if is_coarse { COARSE_TICK } else { TICK })
    }

    pub fn has_changed_within(&self, time: Duration) -> bool {
        self.age().is_some_and(|age| age < time)
    }

    fn age(&self) -> Option<Duration> {
        SystemTime::now().duration_since(self.changed).ok()
    }
}

pub(super) fn moment(seconds: i64, nanoseconds: u32) -> SystemTime {
    let whole = Duration::from_secs(seconds.unsigned_abs());
    let moment = if seconds < 0 { UNIX_EPOCH.checked_sub(whole) } else { UNIX_EPOCH.checked_add(whole) };
    moment
        .and_then(|moment| moment.checked_add(Duration::from_nanos(nanoseconds.into())))
        .unwrap_or(UNIX_EPOCH)
}

/// The reverse of [`moment`]. The nanoseconds count forwards, before 1970 too.
pub(crate) fn timespec(moment: SystemTime) -> Timespec {
    let span = |span: Duration| Timespec::try_from(span).unwrap_or_default();
    moment.duration_since(UNIX_EPOCH).map_or_else(|before| -span(before.duration()), span)
}
