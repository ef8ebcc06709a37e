//! What comes before the records of a database: the names of its categories, and its reports.

use relic_common::blob::Fields;

use crate::read::appleworks_tables::text::{counted, is_text};

pub const MOST_CATEGORIES: usize = 60;
const LENGTH_BYTES: usize = 2;
const CATEGORIES: usize = 35;
const RECORDS: usize = 36;
/// In the count of records, the sign of more than eight reports.
const MANY_REPORTS: u16 = 0x8000;
const REPORTS: usize = 38;
const MINIMUM_VERSION: usize = 218;
/// The room for the name of a category, with its length.
const NAME_BYTES: usize = 22;

/// What the author typed in a report: a label for it, its offset, and the room for it with its length.
type ReportText = (&'static str, usize, usize);
const REPORT_NAME: ReportText = ("Report", 0, 20);
const CALCULATED: &str = "Calculated category";

struct Layout {
    /// Where the names start. They end the header.
    names: usize,
    report_bytes: usize,
    report_texts: &'static [ReportText],
    least_version: u8,
}

const BEFORE_4: Layout = Layout {
    names: 357,
    report_bytes: 600,
    report_texts: &[
        REPORT_NAME,
        ("Report title", 220, 82),
        (CALCULATED, 302, 22),
        (CALCULATED, 356, 22),
        (CALCULATED, 410, 22),
    ],
    least_version: 0,
};
const SINCE_4: Layout =
    Layout { names: 1098, report_bytes: 768, report_texts: &[REPORT_NAME], least_version: 40 };
const LAYOUTS: [&Layout; 2] = [&BEFORE_4, &SINCE_4];

pub struct Header<'a> {
    file: &'a [u8],
    layout: &'static Layout,
    categories: usize,
}

impl<'a> Header<'a> {
    /// The header, if its length agrees with its count of categories. That also tells the version.
    pub fn sound(file: &'a [u8]) -> Option<Self> {
        let categories = usize::from(file.byte(CATEGORIES));
        let mut headers = LAYOUTS.into_iter().map(|layout| Header { file, layout, categories });
        headers.find(|header| (1..=MOST_CATEGORIES).contains(&categories) && header.end() == stated_end(file))
    }

    /// The header as far as it has names, where its length or its count is wrong.
    pub fn inferred(file: &'a [u8]) -> Self {
        let count_names = |layout: &'static Layout| {
            let by_length = stated_end(file).saturating_sub(layout.names) / NAME_BYTES;
            let most = by_length.max(file.byte(CATEGORIES).into()).min(MOST_CATEGORIES);
            let categories = (0..most).take_while(|index| is_name(file, layout.names + index * NAME_BYTES));
            Header { file, layout, categories: categories.count() }
        };
        LAYOUTS.into_iter().map(count_names).find(|header| header.categories > 0).unwrap_or(Header {
            file,
            layout: &BEFORE_4,
            categories: 0,
        })
    }

    pub fn has_first_name(&self) -> bool {
        is_name(self.file, self.layout.names)
    }

    /// Ten times the earliest version that reads the file, or 0 for any.
    pub fn version(&self) -> u8 {
        if self.layout.least_version > 0 {
            self.layout.least_version
        } else {
            self.file.byte(MINIMUM_VERSION)
        }
    }

    pub fn records(&self) -> usize {
        let flag = if self.file.byte(MINIMUM_VERSION) == 0 { 0 } else { MANY_REPORTS };
        (self.file.le16(RECORDS) & !flag).into()
    }

    pub fn end(&self) -> usize {
        self.layout.names + self.categories * NAME_BYTES
    }

    pub fn end_of_reports(&self) -> usize {
        self.end() + usize::from(self.file.byte(REPORTS)) * self.layout.report_bytes
    }

    /// The name of each category, with its offset.
    pub fn names(&self) -> impl Iterator<Item = (usize, &'a [u8])> {
        let file = self.file;
        (self.layout.names..self.end())
            .step_by(NAME_BYTES)
            .map(move |at| (at + 1, string(file, at, NAME_BYTES)))
    }

    /// What the author typed in the reports that lie before `end`, each with a label and its offset.
    pub fn report_texts(&self, end: usize) -> impl Iterator<Item = (&'static str, usize, &'a [u8])> {
        let (file, layout) = (self.file.part(0, end), self.layout);
        let texts = (self.end()..file.len()).step_by(layout.report_bytes).flat_map(move |report| {
            let text = move |&(label, at, room): &ReportText| {
                (label, report + at + 1, string(file, report + at, room))
            };
            layout.report_texts.iter().map(text)
        });
        // A field that was never used may hold anything.
        texts.filter(|(.., text)| !text.trim_ascii().is_empty() && is_text(text))
    }
}

fn stated_end(file: &[u8]) -> usize {
    LENGTH_BYTES + usize::from(file.le16(0))
}

fn string(file: &[u8], at: usize, room: usize) -> &[u8] {
    counted(file.part(at, room), 0)
}

fn is_name(file: &[u8], at: usize) -> bool {
    let name = counted(file, at);
    (1..NAME_BYTES).contains(&name.len()) && is_text(name)
}
