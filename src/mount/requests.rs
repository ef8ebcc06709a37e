//! The requests that are being served, and ending those whose process has been told to end.
//!
//! A process waits for the answer to its request even after SIGKILL, and the source may be slow or
//! may hang. The kernel would tell us of signals, but fuser declines that. So a thread looks at the
//! processes that have waited for a while, and answers EINTR in place of the thread that is at work.

use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use parking_lot::Mutex;
use rustix::io::Errno;

use super::kernel::Connection;
use super::{cores, signals};

/// How long a request runs before its process is looked at, and how often that is done.
pub(super) const PATIENCE: Duration = Duration::from_millis(250);

pub(super) struct Requests {
    connection: Arc<Connection>,
    /// The requests, by their numbers. Whoever takes a request out of here has to answer it.
    unanswered: Mutex<HashMap<u64, Waiting>>,
}

#[derive(Clone, Copy)]
struct Waiting {
    thread: u32,
    since: Instant,
}

impl Requests {
    pub fn new(connection: Arc<Connection>) -> Self {
        Requests { connection, unanswered: Mutex::default() }
    }

    /// Does the work for a request. The reply comes back with the result, unless the request has been
    /// answered meanwhile.
    pub fn serve<Reply, T>(
        &self,
        request: &fuser::Request,
        reply: Reply,
        work: impl FnOnce() -> T,
    ) -> (Option<Reply>, T) {
        let number = request.unique().0;
        self.unanswered.lock().insert(number, Waiting { thread: request.pid(), since: Instant::now() });
        cores::use_any();
        let result = work();
        if self.unanswered.lock().remove(&number).is_some() {
            return (Some(reply), result);
        }
        // If it were dropped, it would answer a second time.
        std::mem::forget(reply);
        (None, result)
    }

    /// Answers the requests of processes that have a signal to end waiting.
    pub fn interrupt(&self) {
        let is_slow = |(_, waiting): &(u64, Waiting)| waiting.since.elapsed() > PATIENCE;
        let slow: Vec<_> = self
            .unanswered
            .lock()
            .iter()
            .map(|(&number, &waiting)| (number, waiting))
            .filter(is_slow)
            .collect();
        for (number, _) in slow.into_iter().filter(|(_, waiting)| signals::is_told_to_end(waiting.thread)) {
            self.fail(number, Errno::INTR);
        }
    }

    /// Answers every request. A thread that is stuck in the source can keep the daemon from dying,
    /// and that must not keep its readers.
    pub fn abandon(&self) {
        let numbers: Vec<u64> = self.unanswered.lock().keys().copied().collect();
        numbers.into_iter().for_each(|number| self.fail(number, Errno::NOTCONN));
    }

    fn fail(&self, number: u64, error: Errno) {
        if self.unanswered.lock().remove(&number).is_some() {
            // This fails only if the mount has ended.
            _ = self.connection.answer(number, Err(error));
        }
    }
}
