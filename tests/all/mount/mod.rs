//! Real mounts. Each statement in `docs/filesystem.md` names its test here.

mod freshness;
mod hangs;
mod life_cycle;
mod mirroring;
mod model;
mod open_files;
mod options;
mod permissions;
mod reading;
mod shares;
mod sizes;
mod spelling;

use crate::build::wordstar::saying;
use crate::support::{Scratch, has_fuse};

/// A source with one document, unless there is no FUSE to mount it with.
fn source() -> Option<Scratch> {
    has_fuse().then(Scratch::new).inspect(|scratch| _ = scratch.write("source/A.WS", saying("first")))
}
