//! Real mounts. Each statement in `docs/filesystem.md` names its test here.

mod freshness;
mod life_cycle;
mod model;
mod permissions;
mod reading;

use crate::build::wordstar::saying;
use crate::support::Scratch;
use crate::support::mount::has_fuse;

/// A source with one document, unless there is no FUSE to mount it with.
fn source() -> Option<Scratch> {
    has_fuse().then(Scratch::new).inspect(|scratch| _ = scratch.write("source/A.WS", saying("first")))
}
