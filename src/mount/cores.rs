//! Keeping the threads that answer a search on one core.
//!
//! A search asks for one small file after another, and a different thread wakes for each. If they
//! are spread over the cores, waking them and the reader costs more than the answers do. If they
//! share a core, the scheduler moves the reader there too. On real documents that halves the time of
//! a first grep. A thread is let go again before it does any real work.

use std::cell::Cell;
use std::sync::LazyLock;

use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

struct Cores {
    all: CpuSet,
    shared: CpuSet,
}

/// This is `None` if the system does not say which cores may be used.
static CORES: LazyLock<Option<Cores>> = LazyLock::new(|| {
    let (all, current) = (sched_getaffinity(None).ok()?, sched_getcpu());
    let mut shared = CpuSet::new();
    (current < CpuSet::MAX_CPU).then(|| shared.set(current))?;
    Some(Cores { all, shared })
});

thread_local! {
    static IS_ON_SHARED_CORE: Cell<bool> = const { Cell::new(false) };
}

/// Keeps this thread on the shared core.
pub(super) fn stay_on_shared() {
    move_thread(true);
}

/// Lets this thread run on any core.
pub(super) fn use_any() {
    move_thread(false);
}

fn move_thread(to_shared: bool) {
    if IS_ON_SHARED_CORE.replace(to_shared) != to_shared
        && let Some(cores) = &*CORES
    {
        // A refusal costs only speed.
        _ = sched_setaffinity(None, if to_shared { &cores.shared } else { &cores.all });
    }
}
