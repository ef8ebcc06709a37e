//! `relicfs export`

use indicatif::{ProgressBar, ProgressStyle};
use parking_lot::Mutex;

use super::args::Export;
use super::messages::{Log, Target};
use super::{About, Failure, Outcome, paths};
use crate::export::{Event, export};
use crate::tree::{Class, Tree};

#[derive(Default)]
struct Tally {
    written: usize,
    unchanged: usize,
    failed: usize,
    warned: usize,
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
    let result = export(&tree, root, &destination, |event| {
        let mut tally = tally.lock();
        match event {
            Event::Found(count) => return bar.inc_length(count as u64),
            Event::Written => tally.written += 1,
            Event::Unchanged => tally.unchanged += 1,
            Event::Skipped(path) => log::warn!("{}: left out, as it is a socket or device", path.display()),
            Event::Failed(path, error) => {
                tally.failed += 1;
                log::error!("{}: {error}", args.dest.join(path).display());
            }
            Event::TimesLost => {
                return log::warn!(
                    "{}: times cannot be set there, so the copies have today's",
                    args.dest.display()
                );
            }
            Event::Warned(source, warnings) => {
                tally.warned += 1;
                // A document's warnings are in its views, but a container's would be seen nowhere.
                if args.strictness.strict || matches!(source.class, Class::Container(_)) {
                    warnings.iter().for_each(|warning| log::warn!("{}: {warning}", source.path().display()));
                }
                return;
            }
        }
        bar.inc(1);
    });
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
