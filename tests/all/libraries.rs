//! The interface of `relic-container`, as another program would use it.

use relic_container::{OpenError, open, unpack};

use crate::build::archives::{cpm, unix};
use crate::build::samples;
use crate::build::zip::{Member, archive};

#[test]
fn a_program_can_read_the_documents_on_a_packed_disk_image() {
    let packed = unix::gzip(&samples::diary_disc());
    let disk = open(&packed, "DIARY.dsk.gz").unwrap();
    assert_eq!((disk.kind(), disk.warnings()), ("CP/M disk image", &[][..]));
    let members = disk.members();
    let file = members.iter().find(|member| member.path() == "WINTER/JAN.01").unwrap().read();
    let document = relicfs::read(&file.bytes, "JAN.01", &Default::default()).unwrap();
    assert!(file.is_intact && document.format() == relicfs::Format::LocoScript);
}

#[test]
fn a_damaged_member_says_so_and_the_others_are_whole() {
    let bytes =
        archive(&[Member { crc: 1, ..Member::stored("in/bad", b"one") }, Member::deflated("good", b"three")]);
    let zip = open(&bytes, "box.zip").unwrap();
    let members = zip.members();
    let seen: Vec<_> =
        members.iter().map(|member| (member.path(), member.size(), member.read().is_intact)).collect();
    assert_eq!(seen, [("good", 5, true), ("in/bad", 3, false)]);
    assert!(members[1].read().warnings[0].message.contains("checksum"));
    assert_eq!(
        members[0].modified(),
        Some(std::time::UNIX_EPOCH + std::time::Duration::from_secs(631_152_000))
    );
}

#[test]
fn a_packed_file_gives_its_name_and_anything_else_is_refused() {
    let (name, file) = unpack(&cpm::squeezed("NOTE.TXT", b"The boat is late."), "NOTE.TQT").unwrap();
    assert_eq!((name.as_str(), &file.bytes[..]), ("NOTE.TXT", &b"The boat is late."[..]));
    assert_eq!(unpack(b"plain", "").err(), Some(OpenError::NotRecognised));
    assert_eq!(open(b"plain", "").err(), Some(OpenError::NotRecognised));
    assert!(matches!(open(b"Rar!\x1A\x07\0\0\0\0\0\0\0", "a.rar"), Err(OpenError::Unsupported(_))));
}
