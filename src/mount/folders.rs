//! The answers to the kernel's requests for listings.

use std::ffi::OsStr;
use std::io;
use std::sync::Arc;

use super::freshness::Stale;
use super::listing::Listing;
use super::listings::OpenListing;
use super::numbers::{self, ROOT};
use super::service::{self, Answer, Service};
use crate::system::FileKind;
use crate::tree::Listed;

/// The positions of `.` and `..`.
const DOTS: [(u64, &str); 2] = [(1, "."), (2, "..")];

/// An entry of a listing, on its way to the kernel.
pub(super) struct Line<'a> {
    pub number: u64,
    pub position: u64,
    pub kind: FileKind,
    pub name: &'a OsStr,
    /// What a lookup would give, counted as one. There is none where that is not known without converting:
    /// the kernel then makes no inode, and so has no size to give out.
    pub answer: Option<Answer>,
}

/// A reply that is being filled.
pub(super) trait Reply {
    /// How many lines with answers it can hold at most. That is `None` if it takes no answers.
    fn room_for_answers(&self) -> Option<usize>;

    /// Adds a line, and says whether there was room for it.
    fn add(&mut self, line: &Line) -> bool;
}

impl Service {
    /// Does the slow part of a listing: looking into the folder, and converting what will be asked for.
    ///
    /// `room` is how many answers the reply can hold, if it takes any.
    pub fn prepare_listing(
        &self,
        number: u64,
        position: u64,
        process: u32,
        room: Option<usize>,
    ) -> io::Result<Arc<OpenListing>> {
        let begun = self.listings.open(number).filter(|_| position != 0);
        let open = begun.map_or_else(|| self.again_if_stale(|| self.begin_listing(number)), Ok)?;
        let (listing, start) = (&open.folder.listing, open.folder.listing.after(position));
        if let Some(room) = room {
            self.read_ahead_in(number, &open, start..listing.entries.len().min(start + room), process);
        }
        Ok(open)
    }

    /// Fills a reply with the entries of a folder that come after `position`. It waits for nothing.
    pub fn list(&self, number: u64, open: &OpenListing, position: u64, process: u32, reply: &mut impl Reply) {
        let (listing, start) = (&open.folder.listing, open.folder.listing.after(position));
        let (takes_answers, will_read) =
            (reply.room_for_answers().is_some(), self.read_ahead.reads_other_files(process));
        for ((own, name), number) in DOTS.into_iter().zip([number, self.inodes.parent(number)]) {
            if own > position {
                reply.add(&Line {
                    number,
                    position: own,
                    kind: FileKind::Folder,
                    name: name.as_ref(),
                    answer: None,
                });
            }
        }
        for (position, listed) in &listing.entries[start..] {
            let answer = takes_answers.then(|| self.describe(number, open, listed, will_read)).flatten();
            let own =
                answer.as_ref().map_or_else(|| numbers::inode_number(&listed.entry), |answer| answer.number);
            let line = Line {
                number: own,
                position: *position,
                kind: listed.entry.kind(),
                name: &listed.name(),
                answer,
            };
            if !reply.add(&line) {
                line.answer.into_iter().for_each(|answer| self.forget(answer.number, 1));
                break;
            }
        }
        if !open.is_leased || start == listing.entries.len() && is_all_unmade(listing) {
            self.freshness.drop_soon(Stale::Folder(number));
        }
    }

    fn begin_listing(&self, number: u64) -> io::Result<Arc<OpenListing>> {
        let folder = self.folder(number)?.source;
        let open =
            self.listings.begin(number, &folder).inspect_err(|error| service::report(&folder, error))?;
        for warning in self.tree.warnings(&folder).unwrap_or_default() {
            log::warn!("{}: {warning}", folder.path().display());
        }
        Ok(open)
    }

    fn read_ahead_in(&self, number: u64, open: &OpenListing, indexes: std::ops::Range<usize>, process: u32) {
        let above = self
            .listings
            .open(self.inodes.parent(number))
            .filter(|_| number != ROOT)
            .zip(self.inodes.get(number).ok());
        let siblings =
            above.iter().flat_map(|(above, own)| above.folder.listing.folders_after(numbers::position(own)));
        self.read_ahead.on_listing(
            process,
            &open.folder.listing,
            indexes,
            open.folder.listing.folders_after(0).chain(siblings),
        );
    }

    /// Answers for an entry as a lookup would, and counts one, unless that would convert or fail.
    fn describe(
        &self,
        folder: u64,
        open: &OpenListing,
        Listed { entry, clashes }: &Listed,
        will_read: bool,
    ) -> Option<Answer> {
        entry.known_attributes().filter(|_| entry.source.obstacle().is_none())?;
        let counted = self.inodes.remember(folder, entry);
        let Some(attributes) = counted.entry.known_attributes() else {
            self.forget(counted.number, 1);
            return None;
        };
        let answer = service::answer(&counted, attributes, &open.folder.ticket, *clashes == 0);
        // To ask about each file again, a moment before reading it, would triple the requests of a grep.
        Some(if will_read { answer } else { self.unless_unread(entry, answer) })
    }
}

/// If the kernel kept such a listing, as `ls` leaves it, a grep would come to the folder unannounced.
fn is_all_unmade(listing: &Listing) -> bool {
    let mut views = listing.from(0).filter(|entry| entry.view().is_some()).peekable();
    views.peek().is_some() && views.all(|entry| entry.known_attributes().is_none())
}
