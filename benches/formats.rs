//! The speed of each reader and writer, in bytes of source a second.

mod input;

use std::io;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use relicfs::{ReadOptions, View, WriteOptions};

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .sample_size(20)
        .configure_from_args();
    for format in input::FORMATS {
        let bytes = input::document(format, 1_000_000, 0);
        let read = || relicfs::read(&bytes, "", &ReadOptions::default()).unwrap();
        let document = read();
        assert_eq!(document.format(), format);
        let mut group = criterion.benchmark_group(format.name());
        group.throughput(Throughput::BytesDecimal(bytes.len() as u64));
        group.bench_function("read", |bencher| bencher.iter(read));
        for view in [View::Text, View::InterScript, View::Html, View::Json, View::Markdown] {
            let write = || relicfs::write(&document, view, &WriteOptions::default(), io::sink());
            group.bench_function(view.extension(), |bencher| bencher.iter(write));
        }
        group.finish();
    }
    criterion.final_summary();
}
