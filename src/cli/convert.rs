//! `relicfs convert`

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::path::Path;

use rayon::prelude::*;

use super::args::Convert;
use super::{About, Failure, Outcome, paths, printed};
use crate::blob::Blob;
use crate::recognise::{Question, Verdict, recognise};
use crate::{ReadError, ReadOptions, limits, memory};

pub fn run(args: &Convert) -> Outcome {
    let options = args.writing.options()?;
    let output = args.output.as_deref().filter(|&path| path != "-");
    let is_piped = args.file == Path::new("-");
    let (name, shown) =
        if is_piped { (Path::new(""), Path::new("standard input")) } else { (&*args.file, &*args.file) };
    if let Some(output) = output.filter(|output| {
        output.is_file() && paths::is_same(output, if is_piped { Path::new("/dev/stdin") } else { name })
    }) {
        return Err("this is the document itself, which is never written to").about(output);
    }
    let file =
        if is_piped { io::stdin().as_fd().try_clone_to_owned().map(File::from) } else { File::open(name) };
    let bytes = file.and_then(load).about(shown)?;
    let document =
        crate::read(&bytes, name, &ReadOptions { format: args.from, charset: args.reading.charset });
    let document = document.map_err(|error| explain(error, &bytes, name)).about(shown)?;
    drop(bytes);
    for warning in document.warnings() {
        log::warn!("{}: {warning}", shown.display());
    }
    let write = |file| crate::write(&document, args.to, &options, file);
    match output {
        Some(path) => File::create(path).and_then(write).about(path)?,
        // As a plain file, because standard output would be searched for line ends.
        None => printed(io::stdout().as_fd().try_clone_to_owned().map(File::from).and_then(write))?,
    }
    if args.strictness.strict && !document.warnings().is_empty() { Err(Failure::Reported) } else { Ok(()) }
}

fn load(file: File) -> io::Result<Vec<u8>> {
    let too_large = || Err(io::Error::other(ReadError::TooLarge));
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(io::Error::other("this is a folder; use `relicfs export` or `relicfs mount`"));
    } else if metadata.len() > limits::DOCUMENT_BYTES {
        return too_large();
    }
    let mut bytes = load_in_parallel(&file, metadata.len() as usize).unwrap_or_default();
    // This reads all of a small file or a pipe.
    let len = bytes.len() + file.take(limits::DOCUMENT_BYTES + 1).read_to_end(&mut bytes)?;
    if len as u64 > limits::DOCUMENT_BYTES { too_large() } else { Ok(bytes) }
}

/// Copying a large file in takes a fifth of the time of converting it, unless the cores share that.
fn load_in_parallel(mut file: &File, len: usize) -> Option<Vec<u8>> {
    const PIECE: usize = 4 << 20;
    if len < 2 * PIECE || file.stream_position().ok()? != 0 {
        return None;
    }
    let mut bytes = vec![0; len];
    memory::prefer_huge_pages(&mut bytes);
    let pieces = bytes.par_chunks_mut(PIECE).enumerate();
    pieces.try_for_each(|(index, piece)| file.read_exact_at(piece, (index * PIECE) as u64)).ok()?;
    file.seek(SeekFrom::Start(len as u64)).ok()?;
    Some(bytes)
}

fn explain(error: ReadError, bytes: &[u8], name: &Path) -> String {
    let found = recognise(Question {
        blob: Blob::Memory(bytes),
        name: name.file_name().unwrap_or_default(),
        hints: &Default::default(),
        charset: Default::default(),
        containers: Some(&Default::default()),
    });
    match (error, found.map(|found| found.verdict)) {
        (ReadError::NotADocument(_), Ok(Verdict::Container(kind))) => {
            format!("not a document: it seems to be a {}; use `relicfs export` or `relicfs mount`", kind.name)
        }
        (ReadError::NotADocument(_), _) => format!("{error}; --from FORMAT reads it anyway"),
        _ => error.to_string(),
    }
}
