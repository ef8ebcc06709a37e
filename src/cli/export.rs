//! `relicfs export`

use indicatif::{ProgressBar, ProgressStyle};
use parking_lot::Mutex;

use super::args::Export;
use super::messages::{Log, Target};
use super::outcome::{About, Failure, Outcome};
use super::paths;
use crate::export::{Event, export};
use crate::system::FileKind;
use crate::tree::{Class, Tree};

#[derive(Default)]
struct Tally {
    written: usize,
    unchanged: usize,
    failed: usize,
    warned: usize,
}

impl Tally {
    /// Counts an event, and tells the user of it.
    fn note(&mut self, event: Event, args: &Export, bar: &ProgressBar) {
        match event {
            Event::Found(count) => return bar.inc_length(count as u64),
            Event::Written => self.written += 1,
            Event::Unchanged => self.unchanged += 1,
            Event::Skipped(path, FileKind::Link) => {
                log::warn!("{}: left out, as it is a link", path.display())
            }
            Event::Skipped(path, _) => {
                log::warn!("{}: left out, as it is a socket or device", path.display())
            }
            Event::Failed(path, error) => {
                self.failed += 1;
                log::error!("{}: {error}", args.dest.join(path).display());
            }
            Event::TimesLost => {
                let place = args.dest.display();
                return log::warn!("{place}: times cannot be set there, so the copies have today's");
            }
            Event::Warned(source, warnings) => {
                self.warned += 1;
                // A document's warnings are in its views, but any others would be seen nowhere.
                if args.strictness.strict || !matches!(source.class, Class::Document(_)) {
                    warnings.iter().for_each(|warning| log::warn!("{}: {warning}", source.path().display()));
                }
                return;
            }
        }
        bar.inc(1);
    }
}

pub fn run(args: &Export, log: &Log) -> Outcome {
    let tree = Tree::open(&args.source, args.tree.options()?).about(&args.source)?;
    let root = tree.root_folder().about(&args.source)?;
    let destination = paths::resolved(&args.dest).about(&args.dest)?;
    if paths::is_inside(&destination, tree.path()) {
        return Err("the destination is inside the source, which is never written to; choose another")
            .about(&args.dest);
    }
    // The bar draws itself only on a terminal.
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files").expect("the template is sound");
    let bar = ProgressBar::new(0).with_style(style);
    log.send_to(Target::Above(bar.clone()));
    let tally = Mutex::new(Tally::default());
    let result = export(&tree, root, &destination, |event| tally.lock().note(event, args, &bar));
    bar.finish_and_clear();
    let Tally { written, unchanged, failed, warned } = tally.into_inner();
    let warnings = if warned == 0 {
        String::new()
    } else {
        format!("; {warned} with warnings, which `relicfs scan` lists")
    };
    log::info!("{written} files written, {unchanged} unchanged, {failed} failed{warnings}");
    result.about(&args.dest)?;
    if failed > 0 || args.strictness.strict && warned > 0 { Err(Failure::Reported) } else { Ok(()) }
}
