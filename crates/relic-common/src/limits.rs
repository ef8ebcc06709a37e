//! Every limit on size, nesting and expansion. `docs/limits.md` says what happens past each.

pub const MIB: u64 = 1 << 20;

/// The largest document. It keeps every offset in the model within 32 bits.
pub const DOCUMENT_BYTES: u64 = 64 * MIB;
/// The largest view that the tree holds in memory. `convert` streams, and has no such limit.
pub const VIEW_BYTES: u64 = 512 * MIB;
/// The warnings kept for one document or container.
pub const WARNINGS: usize = 100;
/// The tab stops of one paragraph.
pub const TAB_STOPS: usize = 40;
/// The characters in the name of a font or style, or in the label of a note.
pub const NAME_CHARS: usize = 64;
/// The empty cells and rows that a database or spreadsheet may have for each of its bytes.
pub const EMPTY_CELLS_PER_BYTE: usize = 4;
/// The empty cells and rows that any database or spreadsheet may have, however small it is.
pub const EMPTY_CELL_ALLOWANCE: usize = 1024;
/// How many tables may lie inside one another. The cells of a deeper one become paragraphs.
pub const TABLE_DEPTH: usize = 8;
/// The columns of a table in which cells may span several columns or rows. Word has 63 in all.
pub const SPANNED_COLUMNS: usize = 256;
/// How many times its own size the indents of a Pascal text may come to.
pub const INDENT_GROWTH: usize = 16;
/// How deep WordStar sequences may lie inside one another. The program itself writes two levels.
pub const SEQUENCE_DEPTH: usize = 8;
/// How many times its own size InterScript translations may add to a document.
pub const TRANSLATION_GROWTH: usize = 16;
/// What translations may add to any document, however small.
pub const TRANSLATION_ALLOWANCE: usize = 64 * 1024;
/// The largest InterScript profile.
pub const PROFILE_BYTES: u64 = MIB;
/// The longest replacement in an InterScript profile.
pub const PROFILE_REPLACEMENT_BYTES: usize = 1024;

/// How many containers of one kind may lie inside one another.
pub const CONTAINER_DEPTH: usize = 3;
/// How many containers of any kinds may lie inside one another.
pub const MIXED_CONTAINER_DEPTH: usize = 8;
/// How many packings may lie around one file. Real files have one or two.
pub const PACKING_DEPTH: usize = 4;
/// The files and folders in one container.
pub const MEMBERS: usize = 100_000;
/// How deep folders may lie in one container.
pub const MEMBER_DEPTH: usize = 64;
/// The largest member of a container. A member is unpacked whole, in memory.
pub const MEMBER_BYTES: u64 = 256 * MIB;
/// The most that is unpacked when a ZIP archive is opened, to learn whether any member is damaged.
pub const VERIFIED_BYTES: u64 = 8 * MIB;
/// The most memory that the mount holds for open files besides its cache, once more than a few are open.
pub const HELD_BYTES: u64 = 256 * MIB;
/// The largest resource fork that is handed on. The format has offsets of three bytes.
pub const RESOURCE_FORK_BYTES: u64 = 16 * MIB;
/// How many times its own size a container may expand to, on top of [`MEMBER_BYTES`].
pub const CONTAINER_GROWTH: u64 = 100;

/// How deep folders may lie in the source.
pub const FOLDER_DEPTH: usize = 2048;
/// How many links in a row are resolved to learn whether the first leads to a document.
pub const LINK_HOPS: usize = 16;
