//! Apple Pascal text.

use relicfs::Format;

use crate::build::pascal;
use crate::support::Read;

fn program() -> String {
    (0..200).map(|step| format!("{:1$}FLASH({step});\n", "", step % 5 * 2)).collect()
}

#[test]
fn indents_are_restored_and_the_settings_and_padding_left_out() {
    for name in ["", "LAMP#030000"] {
        let read = Read::named(&pascal::text(&program()), name);
        assert_eq!((read.text(), read.warnings()), (program(), vec![]));
        assert_eq!(read.model["format"], "pascal-text");
    }
}

#[test]
fn a_lost_sector_is_reported_and_the_rest_of_its_page_kept() {
    let mut bytes = pascal::text(&program());
    bytes[2304..2560].fill(0);
    let read = Read::detected(&bytes);
    assert!(read.text().lines().count() > 175 && read.text().ends_with("FLASH(199);\n"));
    read.assert_warns("offset 2304");
}

#[test]
fn plain_text_with_the_type_of_pascal_keeps_its_first_page() {
    let bytes = program().replace('\n', "\r").into_bytes();
    assert_eq!(Read::named(&bytes, "LAMP#030000").document.format(), Format::Text);
    assert_eq!(Read::as_format(&bytes, Format::PascalText).text(), program());
}
