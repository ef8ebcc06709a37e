//! The catalogue collects a container's members while its directory is read. It gives each a safe and
//! distinct name, records damage, and stops a container that would pass a limit.

use std::collections::BTreeMap;
use std::fmt;

use foldhash::HashMap;
use relic_common::blob::Blob;
use relic_common::evidence::Machine;
use relic_common::limits;
use relic_common::warning::Warnings;
use relic_common::{Error, Result};

use super::archive::member::ArchiveMember;
use super::image::SMALLEST_SECTOR;
use super::listing::MemberList;
use super::member::{Content, MemberId, StoredMember};
use super::unpacked::Unpacked;

/// The longest name of a member. It leaves room for a suffix such as `~12` within the 255 bytes of a file
/// name.
const NAME_BYTES: usize = 245;
/// The approximate memory that one member takes, besides its name and its extents.
const MEMBER_WEIGHT: usize = 160;
/// The number of steps that it takes to list a file of the greatest size that is all holes, in blocks of
/// 512 bytes.
const STEPS_FOR_HOLES: u64 = limits::MEMBER_BYTES / 512;
// A `MemberId` has 32 bits, and the suffix of a repeated name has a digit for each one of the count.
const _: () = assert!(limits::MEMBERS < u32::MAX as usize);
const _: () = assert!(NAME_BYTES + "~".len() + (limits::MEMBERS.ilog10() as usize + 1) <= 255);

/// A container whose members are still being added.
pub struct Catalogue {
    container: MemberList,
    source_len: u64,
    /// The folders, by their parent and by the name that the container gave them.
    folders: HashMap<(MemberId, Box<[u8]>), MemberId>,
    /// How often each name has been asked for again in each folder.
    repeats: HashMap<(MemberId, Box<[u8]>), usize>,
    /// The work done so far to find members. See [`Catalogue::count_cost`].
    steps: u64,
    files: usize,
    /// Whether some member is known to be missing, damaged or too large to unpack.
    is_incomplete: bool,
}

impl Catalogue {
    /// `allowance` is the most that the members may add up to, and `source_len` is the size of the
    /// container.
    pub fn new(allowance: u64, source_len: u64) -> Self {
        let root = StoredMember {
            id: MemberId::ROOT,
            modified: None,
            content: Content::Folder { children: BTreeMap::new(), depth: 0 },
        };
        let container = MemberList {
            members: vec![root],
            warnings: Warnings::default(),
            allowance,
            expanded: 0,
            weight: 0,
            machine: None,
            is_suspect: false,
        };
        Catalogue {
            container,
            source_len,
            folders: HashMap::default(),
            repeats: HashMap::default(),
            steps: 0,
            files: 0,
            is_incomplete: false,
        }
    }

    pub fn finish(self) -> MemberList {
        let warnings: usize = self.container.warnings().iter().map(|warning| warning.message.len()).sum();
        MemberList { weight: self.container.weight + warnings, ..self.container }
    }

    /// Records damage at an offset in the container, which from then on counts as incomplete.
    pub fn warn(&mut self, offset: u64, message: impl fmt::Display) {
        self.container.warnings.push(offset as usize, message);
        self.is_incomplete = true;
    }

    /// Whether there was damage, and no file has survived it.
    pub fn is_total_loss(&self) -> bool {
        self.files == 0 && !self.container.warnings().is_empty()
    }

    /// Warns of a place where an archive has no header. `next` is where the next one was found.
    pub fn warn_of_gap(&mut self, offset: u64, next: Option<u64>) {
        match next.map(|next| next - offset) {
            Some(len) => {
                self.warn(offset, format_args!("{len} bytes are damaged, and any member in them is lost"))
            }
            None => {
                self.warn(offset, "the archive is cut short or damaged here, and any later member is lost")
            }
        }
    }

    /// Drops all the members, and warns of the reason. Earlier warnings are kept.
    pub fn refuse(&mut self, reason: impl fmt::Display) {
        let earlier = std::mem::replace(self, Catalogue::new(self.source_len, self.source_len));
        self.warn(0, format_args!("not unpacked: {reason}"));
        earlier.container.warnings().iter().for_each(|warning| self.warn(warning.offset, &warning.message));
    }

    /// Records the machine that the container came from, and whether its own bytes may be wrong.
    pub fn inherit(&mut self, machine: Option<Machine>, is_suspect: bool) {
        (self.container.machine, self.container.is_suspect) = (machine, is_suspect);
    }

    /// Unpacks the members of a ZIP archive, because only their checksums show whether all are intact. Each
    /// is passed to `keep`, so that it need not be unpacked again.
    pub fn verify(&mut self, blob: Blob, keep: &dyn Fn(MemberId, Unpacked)) -> Result<()> {
        if self.is_incomplete || self.container.expanded > limits::VERIFIED_BYTES {
            return Ok(());
        }
        for member in
            self.container.members.iter().filter(|member| matches!(member.content, Content::Zipped(_)))
        {
            let unpacked = self.container.unpack(member, blob, u64::MAX)?;
            self.is_incomplete |= unpacked.fault.is_some();
            keep(member.id, unpacked);
        }
        Ok(())
    }

    pub fn has_files(&self) -> bool {
        self.files > 0
    }

    /// If part of `A.ZIP` cannot be unpacked, this adds the archive itself as `A.ZIP.d/A.ZIP`, so that the
    /// user can try another tool.
    pub fn keep_itself_if_incomplete(&mut self, name: &[u8]) {
        if self.is_incomplete {
            self.insert(MemberId::ROOT, name, self.next_member(None, Content::Whole(self.source_len)));
        }
    }

    /// Shows an archive's comments as a file, if it has any. This comes after the members, so that
    /// one of the same name keeps it.
    pub fn comments(&mut self, name: &[u8], text: String) {
        if !text.is_empty() {
            self.container.weight += text.len();
            self.insert(MemberId::ROOT, name, self.next_member(None, Content::Comments(text.into())));
        }
    }

    /// Returns the folder at the end of a path, and creates any folder on the path that is new. The date
    /// applies to the last folder only.
    pub fn folders<'a>(
        &mut self,
        path: impl IntoIterator<Item = &'a [u8]>,
        modified: Option<i64>,
    ) -> Result<MemberId> {
        let (mut parts, mut folder) = (path.into_iter().filter(is_named_part).peekable(), MemberId::ROOT);
        while let Some(part) = parts.next() {
            folder = self.folder(folder, part, modified.filter(|_| parts.peek().is_none()))?;
        }
        Ok(folder)
    }

    /// Adds the file at the end of a path, with the folders before it.
    pub fn add_file<'a>(
        &mut self,
        path: impl IntoIterator<Item = &'a [u8]>,
        modified: Option<i64>,
        content: Content,
    ) -> Result<()> {
        let mut parts: Vec<&[u8]> = path.into_iter().filter(is_named_part).collect();
        let name = parts.pop().unwrap_or_default();
        let folder = self.folders(parts, None)?;
        self.add(folder, name, modified, content).map(drop)
    }

    /// Adds a member of an archive as [`Catalogue::add_file`] does, and warns if the archive ends before the
    /// member.
    pub fn add_archive_member<'a>(
        &mut self,
        path: impl IntoIterator<Item = &'a [u8]> + Clone,
        modified: Option<i64>,
        entry: ArchiveMember,
    ) -> Result<()> {
        if entry.data.end() > self.source_len {
            let name = String::from_utf8_lossy(path.clone().into_iter().last().unwrap_or_default());
            self.warn(
                self.source_len,
                format_args!("the archive ends before {name} does, and anything later is lost"),
            );
        }
        // A fork is unpacked with its file, so it counts towards the expansion.
        self.container.expanded +=
            entry.resource_fork.map_or(0, |fork| fork.len.min(limits::RESOURCE_FORK_BYTES));
        self.container.weight += size_of::<ArchiveMember>();
        self.add_file(path, modified, Content::Archived(entry.into()))
    }

    /// Returns the folder of this name, and creates it if it is new.
    pub fn folder(&mut self, parent: MemberId, name: &[u8], modified: Option<i64>) -> Result<MemberId> {
        let key = (parent, Box::from(name));
        if let Some(&id) = self.folders.get(&key) {
            let member = &mut self.container.members[id.0 as usize];
            member.modified = member.modified.or(modified);
            return Ok(id);
        }
        let depth = match self.container.member(parent).content {
            Content::Folder { depth, .. } if depth < limits::MEMBER_DEPTH => depth + 1,
            _ => {
                return Err(Error::PastLimit(format!(
                    "its folders lie deeper than the limit of {}",
                    limits::MEMBER_DEPTH
                )));
            }
        };
        let id = self.add(parent, name, modified, Content::Folder { children: BTreeMap::new(), depth })?;
        self.folders.insert(key, id);
        Ok(id)
    }

    /// Counts the work of finding a file's sectors, and the memory that the list of them takes. It fails
    /// once the work is more than a sound container of this size could need.
    pub fn count_cost(&mut self, steps: u64, weight: usize) -> Result<()> {
        self.container.weight += weight;
        // A sound disc has one piece for each sector, and a few more for the holes in its files.
        self.steps += steps;
        if self.steps > self.source_len / SMALLEST_SECTOR + STEPS_FOR_HOLES {
            return Err(Error::PastLimit(
                "its files share so many sectors that they pass the limit on expansion".into(),
            ));
        }
        Ok(())
    }

    /// Adds a member to a folder, or fails if that would pass a limit.
    pub fn add(
        &mut self,
        parent: MemberId,
        name: &[u8],
        modified: Option<i64>,
        content: Content,
    ) -> Result<MemberId> {
        let member = self.next_member(modified, content);
        if self.container.members.len() > limits::MEMBERS {
            return Err(too_many_members());
        }
        if let Some(size) = member.size() {
            self.is_incomplete |= size > limits::MEMBER_BYTES;
            self.files += 1;
            self.container.expanded = self.container.expanded.saturating_add(size);
        }
        if self.container.expanded > self.container.allowance {
            let limit = self.container.allowance;
            return Err(Error::PastLimit(format!(
                "it expands past the limit of {limit} bytes for a container of its size"
            )));
        }
        Ok(self.insert(parent, name, member))
    }

    fn next_member(&self, modified: Option<i64>, content: Content) -> StoredMember {
        StoredMember { id: MemberId(self.container.members.len() as u32), modified, content }
    }

    fn insert(&mut self, parent: MemberId, name: &[u8], member: StoredMember) -> MemberId {
        let id = member.id;
        let name = self.unused_name(parent, safe_name(name));
        self.container.weight += MEMBER_WEIGHT + name.len();
        self.container.members.push(member);
        if let Content::Folder { children, .. } = &mut self.container.members[parent.0 as usize].content {
            children.insert(name, id);
        }
        id
    }

    /// A second `NAME.EXT` becomes `NAME~1.EXT`.
    fn unused_name(&mut self, parent: MemberId, name: Box<[u8]>) -> Box<[u8]> {
        let taken = self.container.children(parent);
        if !taken.contains_key(&name) {
            return name;
        }
        let dot = name.iter().rposition(|&byte| byte == b'.').filter(|&dot| dot > 0).unwrap_or(name.len());
        let count = self.repeats.entry((parent, name.clone())).or_default();
        loop {
            *count += 1;
            let numbered =
                [&name[..dot], format!("~{count}").as_bytes(), &name[dot..]].concat().into_boxed_slice();
            if !taken.contains_key(&numbered) {
                return numbered;
            }
        }
    }
}

pub fn too_many_members() -> Error {
    Error::PastLimit(format!("it has more members than the limit of {}", limits::MEMBERS))
}

/// Whether a part of a path names something, which an empty part or `.` does not.
fn is_named_part(part: &&[u8]) -> bool {
    !matches!(*part, b"" | b".")
}

/// Makes a name safe to use as one entry of one folder: it cannot be `..`, hold a `/`, or be too long.
fn safe_name(name: &[u8]) -> Box<[u8]> {
    if matches!(name, b"" | b"." | b"..") {
        return vec![b'_'; name.len().max(1)].into();
    }
    let len =
        str::from_utf8(name).map_or(name.len().min(NAME_BYTES), |text| text.floor_char_boundary(NAME_BYTES));
    name[..len].iter().map(|&byte| if byte == b'/' || byte < b' ' { b'_' } else { byte }).collect()
}
