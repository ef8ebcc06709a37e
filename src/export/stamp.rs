//! Giving a copy the owner, permissions and time of its original, as far as its disk allows.

use std::ffi::OsStr;
use std::io;
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::fs::{self, AtFlags, Gid, Mode, Timespec, Timestamps, Uid};
use rustix::io::Errno;

use crate::tree::{Attributes, Status, timespec};

#[derive(Default)]
pub struct Stamper {
    has_lost_times: AtomicBool,
}

impl Stamper {
    /// Sets what differs. Only root can give files away, and some filesystems have no owners or modes.
    pub fn stamp(&self, file: impl AsFd, attributes: &Attributes) -> io::Result<()> {
        let status = Status::at(&file, "")?;
        if status.gid != attributes.gid {
            if_possible(fs::fchown(&file, None, Some(Gid::from_raw_unchecked(attributes.gid))))?;
        }
        if status.uid != attributes.uid {
            if_possible(fs::fchown(&file, Some(Uid::from_raw_unchecked(attributes.uid)), None))?;
        }
        if !is_stamped(&status, attributes) {
            if_possible(fs::fchmod(&file, Mode::from_raw_mode(attributes.permissions.into())))?;
            self.note(fs::futimens(&file, &times(attributes)))?;
        }
        Ok(())
    }

    /// Sets the time of a link or pipe, which cannot be opened.
    pub fn stamp_by_name(&self, folder: impl AsFd, name: &OsStr, attributes: &Attributes) -> io::Result<()> {
        self.note(fs::utimensat(folder, name, &times(attributes), AtFlags::SYMLINK_NOFOLLOW))
    }

    /// Whether the time of any copy could not be set, as on a disk whose files all belong to root.
    pub fn has_lost_times(&self) -> bool {
        self.has_lost_times.load(Ordering::Relaxed)
    }

    fn note(&self, setting: Result<(), Errno>) -> io::Result<()> {
        if !if_possible(setting)? {
            self.has_lost_times.store(true, Ordering::Relaxed);
        }
        Ok(())
    }
}

pub fn is_stamped(status: &Status, attributes: &Attributes) -> bool {
    status.modified == attributes.modified && status.mode & 0o777 == u32::from(attributes.permissions)
}

/// Says whether it was.
fn if_possible(result: Result<(), Errno>) -> io::Result<bool> {
    match result {
        Err(Errno::PERM | Errno::ACCESS | Errno::NOTSUP | Errno::NOSYS | Errno::INVAL) => Ok(false),
        result => Ok(result.map(|()| true)?),
    }
}

fn times(attributes: &Attributes) -> Timestamps {
    Timestamps {
        last_access: Timespec { tv_sec: 0, tv_nsec: fs::UTIME_OMIT },
        last_modification: timespec(attributes.modified),
    }
}
