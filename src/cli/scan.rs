//! `relicfs scan`

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use relic_common::evidence::Confidence;
use relic_common::warning::Warning;
use serde::Serialize;

use super::args::Scan;
use super::messages::{plain, printable};
use super::outcome::{About, Failure, Outcome, printed};
use crate::scan::{Finding, Status, scan};
use crate::tree::Tree;

pub fn run(args: &Scan) -> Outcome {
    let findings = Tree::open(&args.source, args.source_flags.options())
        .and_then(|tree| scan(&tree))
        .about(&args.source)?;
    let mut out = BufWriter::new(io::stdout().lock());
    let written = if args.json { json(&findings, &mut out) } else { report(&findings, &mut out) };
    printed(written.and_then(|()| out.flush()))?;
    let fails = |status| status == Status::Unreadable || args.strictness.strict && status == Status::Warnings;
    if findings.iter().any(|finding| fails(finding.status)) { Err(Failure::Reported) } else { Ok(()) }
}

#[derive(Serialize)]
struct Line<'a> {
    path: &'a str,
    format: Option<&'a str>,
    status: Status,
    warnings: &'a [Warning],
    container: Option<&'a str>,
    reason: Option<String>,
    confidence: Option<Confidence>,
    packings: &'a [&'a str],
}

fn json(findings: &[Finding], out: &mut impl Write) -> io::Result<()> {
    for finding in findings {
        let line = serde_json::to_string(&Line {
            path: &finding.path.to_string_lossy(),
            format: finding.format.map(|format| format.name()),
            status: finding.status,
            warnings: &finding.warnings,
            container: finding.container,
            reason: finding.reason.as_deref().map(plain),
            confidence: finding.confidence,
            packings: &finding.packings,
        })?;
        // JSON allows the controls above ASCII, but a terminal obeys some of them.
        let escape = |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
        writeln!(
            out,
            "{}",
            if line.contains(char::is_control) { line.chars().map(escape).collect() } else { line }
        )?;
    }
    Ok(())
}

fn report(findings: &[Finding], out: &mut impl Write) -> io::Result<()> {
    totals(findings, out)?;
    not_searched(findings, out)?;
    details(findings, out)
}

fn totals(findings: &[Finding], out: &mut impl Write) -> io::Result<()> {
    let mut counts: BTreeMap<(u8, &str), usize> = BTreeMap::new();
    for finding in findings {
        let row = match (finding.status, finding.format, finding.container) {
            (Status::Unreadable, ..) => (4, "unreadable"),
            (Status::Unsupported, ..) => (3, "recognised, but unsupported"),
            (_, Some(format), _) => (0, format.name()),
            (_, _, Some(container)) => (1, container),
            _ => (2, "other files, passed through"),
        };
        *counts.entry(row).or_default() += 1;
    }
    for ((_, name), count) in counts {
        writeln!(out, "{count:7}  {name}")?;
    }
    writeln!(out, "{:7}  in all", findings.len())
}

/// Says what a grep that finds nothing has not seen.
fn not_searched(findings: &[Finding], out: &mut impl Write) -> io::Result<()> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for finding in findings.iter().filter(|finding| !finding.is_searched) {
        let reason = finding.reason.as_deref().filter(|_| finding.status != Status::Unreadable);
        *counts.entry(reason.unwrap_or("unreadable")).or_default() += 1;
    }
    if !counts.is_empty() {
        let total: usize = counts.values().sum();
        writeln!(out, "\nNot searched, since grep may miss what is in them: {total} of {}", findings.len())?;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts.iter().try_for_each(|(reason, count)| writeln!(out, "{count:7}  {}", plain(reason)))
}

fn details(findings: &[Finding], out: &mut impl Write) -> io::Result<()> {
    let lists = [
        (Status::Warnings, "With warnings"),
        (Status::Unsupported, "Recognised, but unsupported"),
        (Status::Unreadable, "Unreadable"),
    ];
    for (status, title) in lists {
        for (index, finding) in findings.iter().filter(|finding| finding.status == status).enumerate() {
            if index == 0 {
                writeln!(out, "\n{title}:")?;
            }
            let path = printable(&finding.path.to_string_lossy());
            let reason = finding.reason.clone().filter(|_| status != Status::Warnings);
            for reason in reason.into_iter().chain(finding.warnings.iter().map(Warning::to_string)) {
                writeln!(out, "  {path}: {}", plain(&reason))?;
            }
        }
    }
    Ok(())
}
