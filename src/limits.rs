//! Every limit on size, nesting and expansion. `docs/limits.md` says what happens past each.

pub(crate) const MIB: u64 = 1 << 20;

/// The largest document. It keeps every offset in the model within 32 bits.
pub(crate) const DOCUMENT_BYTES: u64 = 64 * MIB;
/// The largest view that the tree holds in memory. `convert` streams, and has no such limit.
pub(crate) const VIEW_BYTES: u64 = 512 * MIB;
/// The warnings kept for one document or container.
pub(crate) const WARNINGS: usize = 100;
/// The tab stops of one paragraph.
pub(crate) const TAB_STOPS: usize = 40;
/// The characters in the name of a font or style, or in the label of a note.
pub(crate) const NAME_CHARS: usize = 64;
/// The empty cells and rows that a database or spreadsheet may have for each of its bytes.
pub(crate) const EMPTY_CELLS_PER_BYTE: usize = 4;
/// Those that any may have, however small.
pub(crate) const EMPTY_CELL_ALLOWANCE: usize = 1024;
/// How many times its own size the indents of a Pascal text may come to.
pub(crate) const INDENT_GROWTH: usize = 16;
/// How deep WordStar sequences may lie inside one another. The program itself writes two levels.
pub(crate) const SEQUENCE_DEPTH: usize = 8;
/// How many times its own size InterScript translations may add to a document.
pub(crate) const TRANSLATION_GROWTH: usize = 16;
/// What translations may add to any document, however small.
pub(crate) const TRANSLATION_ALLOWANCE: usize = 64 * 1024;
/// The largest InterScript profile.
pub(crate) const PROFILE_BYTES: u64 = MIB;
/// The longest replacement in an InterScript profile.
pub(crate) const PROFILE_REPLACEMENT_BYTES: usize = 1024;

/// How many containers of one kind may lie inside one another.
pub(crate) const CONTAINER_DEPTH: usize = 3;
/// How many containers of any kinds may lie inside one another.
pub(crate) const MIXED_CONTAINER_DEPTH: usize = 8;
/// How many packings may lie around one file. Real files have one or two.
pub(crate) const PACKING_DEPTH: usize = 4;
/// The files and folders in one container.
pub(crate) const MEMBERS: usize = 100_000;
/// How deep folders may lie in one container.
pub(crate) const MEMBER_DEPTH: usize = 64;
/// The largest member of a container. A member is unpacked whole, in memory.
pub(crate) const MEMBER_BYTES: u64 = 256 * MIB;
/// The most that is unpacked when a ZIP archive is opened, to learn whether any member is damaged.
pub(crate) const VERIFIED_BYTES: u64 = 8 * MIB;
/// The most that is held beside the cache for readers, once there are more than a few of them.
pub(crate) const HELD_BYTES: u64 = 256 * MIB;
/// The largest resource fork that is handed on. The format has offsets of three bytes.
pub(crate) const RESOURCE_FORK_BYTES: u64 = 16 * MIB;
/// How many times its own size a container may expand to, on top of [`MEMBER_BYTES`].
pub(crate) const CONTAINER_GROWTH: u64 = 100;

/// How deep folders may lie in the source.
pub(crate) const FOLDER_DEPTH: usize = 2048;
/// How many links in a row are resolved to learn whether the first leads to a document.
pub(crate) const LINK_HOPS: usize = 16;
