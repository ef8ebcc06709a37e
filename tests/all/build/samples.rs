//! The documents in `fixtures`: the papers of a lighthouse on an island that does not exist.

use relicfs::Format;

use super::archives::{self, shelf};
use super::{
    appleworks, appleworks_tables, cpm, fat, fontwriter, iigs, locoscript, pascal, prodos, wordstar, zip,
};

/// Each with its path under `fixtures`.
pub fn all() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("letters/MOTHER.WS", letter()),
        ("letters/COUNCIL.WP", petition()),
        ("book/CHAPTER1.WS", chapter()),
        ("book/preface.is", PREFACE.into()),
        ("station/STORES.LS1", stores()),
        ("station/BIRD.REPORT#1a7803", bird_report()),
        ("station/TIDES.TXT", tides()),
        ("DIARY.dsk", diary_disc()),
    ]
}

/// WordStar 3.3.
pub fn letter() -> Vec<u8> {
    use wordstar::{BOLD, UNDERLINE, file, justified};
    file(&[
        b".op\r\n.he From the lighthouse, page #\r\n..Post this by the Thursday boat\r\n",
        format!("{:40}North Light\r\n{:40}12 March 1986\r\n\r\nDear Mother,\r\n\r\n", "", "").as_bytes(),
        &justified(&format!(
            "The boat has not called for nine days, so you will get this letter together with the last. \
             We are {UNDERLINE}perfectly{UNDERLINE} well, and the hens have forgiven the gale."
        )),
        b"\r\nTh\xE5\xA0 ne\xF7\xA0 len\xF3 arrive\xE4 i\xEE fiv\xE5 crates\xAC an\xE4 th\xE5 engineer\xF3 ar\xE5 sched\x1F\x8D\n",
        &justified("uled to fit it after Easter. Until then I polish the old one, and dream of a cafe\x08' with a fire in it."),
        format!("\r\n{BOLD}Please send:{BOLD}\r\n\r\n").as_bytes(),
        b"     Wool, grey          6 balls\r\n     Marmalade           2 jars\r\n     Printer ribbon      1\r\n\r\n",
        b"With love from the edge of the map.\r\n",
    ])
}

/// WordStar 7, with styles, notes and tabs.
pub fn chapter() -> Vec<u8> {
    use wordstar::*;
    const TIMES: u16 = 0x8000 | 0x0400 | 31;
    let style = |name, points, justification, attributes_on| Style {
        name,
        font: Some((points, TIMES)),
        justification: Some(justification),
        attributes_on,
        attributes_off: (BOLD_BIT | ITALIC_BIT) & !attributes_on,
    };
    let row = |name: &str, years: &str, range: &str| {
        [
            name.as_bytes(),
            &tab(name.len() as u16, 24, b' '),
            years.as_bytes(),
            &tab(24 + years.len() as u16, 42, b' '),
            range.as_bytes(),
            b"\r\n",
        ]
        .concat()
    };
    file_with_styles(
        &[
            b".h1 A Light on the Rock\r\n.f1 Page #\r\n",
            &select_style(1),
            b"A Light on the Rock\r\n\r\n",
            &select_style(2),
            b"The first winter\r\n\r\n",
            &select_style(0),
            &ragged(
                "The tower took three summers to build, because the sea took back each winter what the masons had left above the tide.",
            ),
            &tagged_note(
                3,
                0,
                b"",
                &ragged(
                    "The accounts put the loss at forty tons of dressed granite, one crane and a kettle.",
                ),
            ),
            b" \x8D\n",
            &ragged(&format!(
                "On the night that the lamp was first lit, the keeper wrote one word in the log: {ITALIC}Burning.{ITALIC} It has burned ever since, though not always on the same fuel."
            )),
            &sequence(0x0E, b"lamp, first lit"),
            b"\r\n\r\n",
            &row(&format!("{BOLD}Fuel"), "Years", &format!("Range{BOLD}")),
            &row("Colza oil", "1854-1874", "14 miles"),
            &row("Paraffin vapour", "1874-1961", "18 miles"),
            &row("Electricity", "since 1961", "23 miles"),
            b"\r\nThe lens came from Paris, packed in straw and labelled ",
            &extended(0xAE),
            b"tr",
            &extended(0x8A),
            b"s \x8D\nfragile",
            &extended(0xAF),
            b".",
            &tagged_note(3, 1, b"", b"The straw went to the goat."),
            &ragged(" It weighs three tons, floats in a bath of mercury, and can be turned with one finger."),
            &note(6, 6, b"Check the weight before this goes to the printer."),
            b"\r\n",
        ],
        &[
            style("Body Text", 12, 0, 0),
            style("Title", 12, -2, BOLD_BIT),
            style("Heading 2", 12, 0, BOLD_BIT),
        ],
    )
}

pub fn stores() -> Vec<u8> {
    use locoscript::*;
    let row = |item: &str, count: &str, price: &str| {
        let point = price.chars().position(|c| c == '.').unwrap();
        [
            text(item),
            tab(50 - count.chars().count() as u8),
            text(count),
            tab(65 - point as u8),
            text(price),
            RETURN.into(),
        ]
        .concat()
    };
    let page = [
        CENTRE,
        &styled(0, "Stores for the spring quarter"),
        RETURN,
        RETURN,
        &text(
            "The following came ashore on Tuesday in good order, apart from one sack of flour, which came ashore ",
        ),
        &styled(5, "separately"),
        &text(" on Wednesday."),
        RETURN,
        RETURN,
        &row("Diesel, in drums", "12", "£418.00"),
        &row("Flour, in sacks", "3½", "£27.65"),
        &row("Lamp-room dusters", "144", "£9.20"),
        RETURN,
        &text("The café on the quay will hold any parcels until the next boat."),
        RETURN,
    ];
    let running =
        [text("North Light: stores"), [RIGHT, &text("Page "), PAGE_NUMBER].concat(), vec![], vec![]];
    Document { identity: ["Stores list", "Spring 1987", ""], running, ..Document::of(&[&page.concat()]) }
        .bytes()
}

pub fn bird_report() -> Vec<u8> {
    use appleworks::*;
    let count = |bird, pairs, place| row(&[(0, bird), (20, pairs), (30, place)]);
    file(
        30,
        &[
            HEADER,
            &paragraph("Bird report, page \x09"),
            HEADER_END,
            CENTRE,
            &paragraph("\x01Birds of the North Rock\x02"),
            UNJUSTIFY,
            BLANK,
            &paragraph(
                "The count was made from the gallery on three calm mornings in June. Numbers are \x07pairs\x08, and those for the puffin are a guess, as puffins will not keep still.",
            ),
            BLANK,
            &count("Guillemot", "1,240", "West ledges"),
            &count("Kittiwake", "860", "Landing gully"),
            &count("Puffin", "300", "Everywhere"),
            BLANK,
            &indent(3),
            &paragraph(
                "1. A snowy owl stayed on the fog signal from 2 to 9 May, and left when it was tested.",
            ),
            &paragraph("2. Storm petrels were heard in the boundary wall on most dark nights."),
        ],
    )
}

pub fn petition() -> Vec<u8> {
    use fontwriter::*;
    let mut document = Document::default()
        .format([1, 1, 0, 0, 0])
        .styled(18, SWISS, BOLD, "The state of the landing")
        .text(b"\r\x91\rDear \x95Name\x96,\r\r")
        .text(b"The winter has taken another six steps from the landing \xE6\xB7 that makes eleven \xE6\xB7 and the mail now comes ashore by being ")
        .styled(12, DUTCH, ITALIC, "thrown")
        .text(b". We ask the council for the following:\r\r")
        .tabs(&[(3, 1000)])
        .text(b"Granite, cut and shipped\x08\xE6\xC3640.00\rHandrail\x08\xE6\xC385.50\r\r")
        .text(b"\xE6\xB2A stitch in time,\xE6\xB3 as the boatman said from the water.\r");
    document.footer = "North Light";
    document.bytes()
}

const PREFACE: &str = r#"{pprwid 210m pprht 297m}
{hdr+ 15}{ral ital+}A Light on the Rock{hdr-}
{cen fontsz 18p bold+}Preface{bold- fontsz 12p}{epara}
{lal}{epara}
This book was typed over four winters, on three machines, between the hours
 of lighting and putting out. Where it is {ital+}na{"i}ve{ital-} the fault is
 the author's; where it is damp, the island's.{epara}
{epara}
{lind 0.5 rind 0.5 fontco 0:70:140:200}The light is at 59{#248}N, and shows
 two white flashes every 30{hardsp}seconds.{fontco 0:0:0:200}{epara}
{lind 0 rind 0}{epara}
The first winter{ldrfchr . ldrf+ ralfld 4}1{epara}
Oil, vapour, wire{ralfld 4}19{epara}
The last keeper{ralfld 4}112{epara}
"#;

/// CP/M text, padded with ^Z.
pub fn tides() -> Vec<u8> {
    wordstar::file(&[
        b"HIGH WATER AT THE LANDING\r\n\r\nMon\t06:12\t3.9 m\r\nTue\t06:58\t4.1 m\r\nWed\t07:41\t4.2 m\r\n",
    ])
}

/// A LocoScript disc, with the previous draft of a day in limbo.
pub fn diary_disc() -> Vec<u8> {
    let day = |words: &str| {
        locoscript::Document::of(&[&[&locoscript::text(words), locoscript::RETURN].concat()]).bytes()
    };
    let files: [(u8, &str, &[u8]); 4] = [
        (0, "WINTER.GRP", b""),
        (0, "JAN.01", &day("Wind north-west, force nine. Wound the clock and wrote to nobody.")),
        (0, "JAN.02", &day("Calm. A seal watched me paint the railings, and did not think much of it.")),
        (8, "JAN.02", &day("Calm. Painted the railings.")),
    ];
    cpm::dsk(&cpm::raw(cpm::Size::K180, &files), false)
}

/// A library of packed documents, as a bulletin board would have had it.
pub fn newsletters() -> Vec<u8> {
    let issue = |month: &str, news: &str| {
        let heading = format!("\x02The Keeper's Bulletin, {month}\x02\r\n\r\n");
        wordstar::file(&[heading.as_bytes(), &wordstar::justified(news)])
    };
    let may = issue(
        "May",
        "The puffins are back on the north ledge, and have taken the burrow under the fog signal again.",
    );
    let june = issue(
        "June",
        "The relief boat brought paraffin, two hens and a gramophone. One of the hens has already left us.",
    );
    archives::cpm::library(&[
        ("MAY.DZC", &archives::cpm::crunched(2, "MAY.DOC", &may)),
        ("JUNE.DZC", &archives::cpm::crunched(2, "JUNE.DOC", &june)),
        (
            "READ.MQ",
            &archives::cpm::squeezed("READ.ME", b"Two issues, typed in WordStar and crunched.\r\n\x1A"),
        ),
    ])
}

/// A file in each packing and an archive for each method, with the fuzz target that it is a seed of.
pub fn small_archives() -> Vec<(String, Vec<u8>)> {
    let letter = &letter()[..400];
    let forked = archives::apple::File { resource: b"styles", ..archives::apple::File::new("D:F", letter) };
    let others = [
        ("shrinkit", archives::apple::shrinkit(&[forked.record(3), forked.disk_record(2)])),
        ("lzh", archives::dos::lzh(&[archives::dos::lzh_member("-pm2-", "A", letter, false)])),
        ("lzh", archives::dos::lzh(&[archives::dos::lzh_member("-pm1-", "A", letter, false)])),
    ];
    let named = shelf::packed_files("A.WS", letter)
        .into_iter()
        .chain(others)
        .map(|(name, bytes)| (name.into(), bytes));
    let all = named.chain(shelf::archives(&[("A.WS", letter), ("T", b"tides\r\n")]));
    all.map(|(name, bytes): (String, _)| (name.split('-').next().unwrap().into(), bytes)).collect()
}

/// One or two of each kind, cut short after their last file, to be mutated.
pub fn small_containers() -> Vec<(&'static str, Vec<u8>)> {
    let (letter, report) = (letter(), bird_report());
    let members = [
        zip::Member::deflated("a/MOTHER.WS", &letter),
        zip::Member::stored("a/", b""),
        zip::Member::shrunk("T", b"tides\r\n\x1A"),
    ];
    let volume = || {
        prodos::Volume::new()
            .file("BIRDS", 0x1A, 0x78, &report)
            .forked_file("F", &letter, b"r")
            .folder("D")
            .file("T", 4, 0, b"t\r")
    };
    let floppy = |floppy: fat::Floppy| {
        floppy
            .long_name("Mother.ws", "MOTHER.WS")
            .file("MOTHER.WS", &letter)
            .folder("D")
            .file("T", b"t")
            .bytes
    };
    let disc = cpm::raw(cpm::Size::K720, &[(1, "A.GRP", b""), (1, "MOTHER.WS", &letter), (9, "T", b"t")]);
    let all = [
        ("zip", zip::archive(&members)),
        ("prodos", volume().blocks),
        ("prodos", volume().in_dos_order()),
        ("fat", floppy(fat::Floppy::new())),
        ("fat", floppy(fat::Floppy::without_parameters())),
        ("cpm", diary_disc()),
        ("cpm", cpm::dsk(&disc, true)),
        ("cpm", disc),
    ];
    all.into_iter().map(|(kind, bytes)| (kind, bytes[..bytes.len().min(20 * 1024)].to_vec())).collect()
}

/// One document in each of the Apple II's other formats, with the name that gives its type.
pub fn apple_documents() -> Vec<(Format, &'static str, Vec<u8>)> {
    let program = "PROGRAM Lamp;\nBEGIN\n  WHILE Dark DO\n    Flash(Twice)\nEND.";
    vec![
        (Format::AppleWorksDatabase, "VISITORS#190000", visitors()),
        (Format::AppleWorksSpreadsheet, "ACCOUNTS#1b0000", accounts()),
        (Format::AppleWorksGs, "NOTICE#508010", notice()),
        (
            Format::Teach,
            "MENU#505445",
            b"The caf\x8E opens when the boat comes.\rBring your own cup.\r".into(),
        ),
        (Format::PascalText, "LAMP.TEXT#030000", pascal::text(program)),
    ]
}

pub fn visitors() -> Vec<u8> {
    let database = appleworks_tables::Database {
        is_late: false,
        categories: &["Visitor", "Landed", "Vessel", "Remarks"],
        reports: &[("Summer", "Those who landed")],
        standard_values: &[b"", b"", b"Mailboat"],
        records: &[
            &[b"Doctor Isbister", b"\xC086F 3", b"Mailboat", b"Came about the goat, stayed three nights"],
            &[b"Inspector of Lights", b"\xC086G14", b"", b"Found dust"],
            &[b"Two geologists", b"\xD4G30", b"Canoe", b"Took away part of the island"],
        ],
    };
    database.bytes()
}

pub fn accounts() -> Vec<u8> {
    use appleworks_tables::*;
    let item = |name, cost| vec![label(STANDARD, name), vec![], number(DOLLARS, 2, cost)];
    let sum = formula(445.65, &[b"\xDC\xF9", &reference(0, -3), b"\xFC", &reference(0, -2), b"\xF4"]);
    let rows = [
        (1, long_label("Expenses of the station, spring quarter")),
        (3, item("Diesel", 418.0)),
        (4, item("Flour", 27.65)),
        (5, vec![vec![], vec![], repeated(b'-')]),
        (6, vec![label(RIGHT, "Total"), vec![], sum]),
    ];
    spreadsheet(30, &rows)
}

pub fn notice() -> Vec<u8> {
    use iigs::*;
    let body = [
        paragraph(CENTRED, "\x03\x12\x02\x01Notice to visitors"),
        paragraph(
            PLAIN,
            "The stair has \x02\x02ninety\x02\0 steps, and the keeper will not carry anyone down.",
        ),
        paragraph(PLAIN, "Tower\tmornings"),
        page_break(),
        paragraph(PLAIN, "Kindly \x04\x04shut the gate\x04\0 behind you."),
    ];
    appleworks(&body, "North Light, \x06", "Page \x05")
}
