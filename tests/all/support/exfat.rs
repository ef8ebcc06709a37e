//! A disk that ignores case, has no owners, and makes up its inode numbers.

use super::{Scratch, has_tool};

/// It is unmounted when this is dropped.
pub struct Exfat<'a> {
    scratch: &'a Scratch,
    point: &'static str,
    device: String,
}

impl Scratch {
    /// Mounts a new one in place of a folder, unless that cannot be done here.
    pub fn exfat(&self, point: &'static str) -> Option<Exfat<'_>> {
        if !(self.is_root() && has_tool("mkfs.exfat") && has_tool("mount.exfat-fuse") && super::has_fuse()) {
            return None;
        }
        let make = format!(
            "rm -rf {point}; mkdir {point}; truncate -s 16M exfat; mkfs.exfat exfat >/dev/null && losetup -f --show exfat"
        );
        let disk = Exfat { scratch: self, point, device: self.run(&make).succeeds().trim().into() };
        disk.attach();
        Some(disk)
    }
}

impl Exfat<'_> {
    pub fn attach(&self) {
        self.scratch
            .run(&format!("mount.exfat-fuse {} {} >/dev/null 2>&1", self.device, self.point))
            .succeeds();
    }

    pub fn detach(&self) {
        self.scratch.run(&format!("umount {0} || umount -l {0}", self.point));
    }
}

impl Drop for Exfat<'_> {
    fn drop(&mut self) {
        self.detach();
        self.scratch.run(&format!("losetup -d {}", self.device));
    }
}
