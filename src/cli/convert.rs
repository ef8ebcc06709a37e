//! `relicfs convert`

mod inside;

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use relic_common::blob::Blob;
use relic_common::limits;
use relic_container::internal as container;
use relic_container::internal::{Contents, Kind, Payload};
use relic_document::internal::{VIEWS, read_as};
use relic_document::{Document, ReadError, View};

use super::args::Convert;
use super::outcome::{About, Failure, Outcome, printed};
use super::paths;
use crate::recognise::Verdict;
use crate::{system, tree};

pub fn run(args: &Convert) -> Outcome {
    let options = args.writing.options()?;
    let output = args.output.as_deref().filter(|&path| path != "-");
    let is_piped = args.file == Path::new("-");
    let (name, shown) =
        if is_piped { (Path::new(""), Path::new("standard input")) } else { (&*args.file, &*args.file) };
    let inside = inside::MemberPath::of(name);
    let source = if is_piped {
        Path::new("/dev/stdin")
    } else {
        inside.as_ref().map_or(name, |inside| &inside.container)
    };
    if let Some(output) = output.filter(|output| output.is_file() && paths::is_same(output, source)) {
        return Err("this is the document itself, which is never written to").about(output);
    }
    let reading = args.reading.options();
    let read = |file: Contents, name: &OsStr| read(file, name, args, &reading);
    let document = if let Some(inside) = &inside {
        inside.read(reading.clone(), read)
    } else {
        let file = if is_piped {
            system::as_file(io::stdin())
        } else if name.is_dir() {
            Err(io::Error::other("this is a folder; use `relicfs export` or `relicfs mount`"))
        } else {
            File::open(name)
        };
        file.and_then(load).and_then(|bytes| {
            read(Contents::loose(Blob::Memory(&bytes)), name.file_name().unwrap_or_default())
        })
    };
    let document = document.about(shown)?;
    for warning in document.warnings() {
        log::warn!("{}: {warning}", shown.display());
    }
    output.into_iter().for_each(|output| warn_of_misleading_name(output, args.to));
    let write = |file| relic_document::write(&document, args.to, &options, file);
    match output {
        Some(path) => File::create(path).and_then(write).about(path)?,
        None => printed(system::as_file(io::stdout()).and_then(write))?,
    }
    if args.strictness.strict && !document.warnings().is_empty() { Err(Failure::Reported) } else { Ok(()) }
}

/// Reads a file as the tree would, through any packings.
fn read(file: Contents, name: &OsStr, args: &Convert, options: &tree::Options) -> io::Result<Document> {
    if let Some(fault) = file.fault.filter(|fault| !fault.leaves_contents()) {
        return Err(fault.into());
    }
    let payload = Payload::of(file, name.as_encoded_bytes(), container::allowance_for(file.blob.len()))?;
    let (inner, inner_name) = payload
        .as_ref()
        .map_or((file, name.as_encoded_bytes()), |payload| (payload.inner.contents(), &payload.name));
    let is_period = payload.as_ref().is_some_and(Payload::is_in_period_packing);
    let format = match args.from {
        Some(format) => format,
        None => match options.recogniser().recognise_unpacked(inner, inner_name, is_period)?.verdict {
            Verdict::Document(format) => format,
            Verdict::Container(kind, _) => return Err(io::Error::other(is_a_container(kind))),
            Verdict::Other(refusal) => return Err(inner.fault.map_or_else(|| explain(refusal), Into::into)),
        },
    };
    read_as(format, &inner.blob.range(0, u64::MAX)?, name, inner.hints, options.charset)
        .map_err(io::Error::other)
}

fn is_a_container(kind: &Kind) -> String {
    let article =
        if kind.name.starts_with(['A', 'E', 'I', 'O']) || kind.name.starts_with("LZH") { "an" } else { "a" };
    format!("not a document: it seems to be {article} {}; use `relicfs export` or `relicfs mount`", kind.name)
}

fn explain(refusal: ReadError) -> io::Error {
    match refusal {
        ReadError::NotADocument(_) => io::Error::other(format!("{refusal}; --from FORMAT reads it anyway")),
        _ => io::Error::other(refusal),
    }
}

/// `-o page.html` does not choose the view, though it is easily taken to.
fn warn_of_misleading_name(output: &Path, written: View) {
    let extension = output.extension().unwrap_or_default().to_ascii_lowercase();
    let extension = if extension == "htm" { "html".into() } else { extension };
    if let Some(named) = VIEWS.into_iter().find(|view| extension == view.extension() && *view != written) {
        let (written, named) = (written.extension(), named.extension());
        log::warn!(
            "{}: this gets the {written} view; --to {named} gives what its name suggests",
            output.display()
        );
    }
}

fn load(file: File) -> io::Result<Vec<u8>> {
    let too_large = || Err(io::Error::other(ReadError::TooLarge));
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size > limits::DOCUMENT_BYTES {
        return too_large();
    }
    let mut bytes = Vec::with_capacity(size as usize);
    // A pipe has no length to go by.
    let len = file.take(limits::DOCUMENT_BYTES + 1).read_to_end(&mut bytes)?;
    if len as u64 > limits::DOCUMENT_BYTES { too_large() } else { Ok(bytes) }
}
