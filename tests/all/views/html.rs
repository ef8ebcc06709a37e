use relicfs::{Format, View};

use crate::build::{locoscript, samples, wordstar};
use crate::support::{Read, Scratch, has_tool, invariants};

fn main_of(read: &Read) -> String {
    read.view(View::Html).split("<main>").nth(1).unwrap().split("</main>").next().unwrap().trim().into()
}

fn typed(text: &[u8]) -> String {
    main_of(&Read::as_format(text, Format::WordStar))
}

#[test]
fn typed_layout_becomes_structure() {
    assert_eq!(
        typed(b"\x02Chapter one\x02\r\n\r\nText\r\n"),
        "<h2><b>Chapter one</b></h2>\n<p class=\"gap\">Text</p>"
    );
    assert_eq!(typed(b"Purpose\r\n-------\r\n"), "<h2>Purpose</h2>");
    assert_eq!(
        typed(format!("Text\r\n\r\n{:^65}\r\n", "The End").as_bytes()),
        "<p>Text</p>\n<p class=\"gap centre\">The End</p>"
    );
    assert_eq!(typed(b"a    1\r\nbb\t2\r\n"), "<pre>a    1\nbb      2</pre>");
    assert_eq!(typed(b"\x1B\xDA\x1C\x1B\xBF\x1C\r\n"), "<pre>┌┐</pre>");
    assert_eq!(typed(b"one\r\n.pa\r\ntwo\r\n"), "<p>one</p>\n<hr class=\"page\">\n<p>two</p>");
}

#[test]
fn prose_reflows_and_verse_does_not() {
    let line = "the typist ended every line of this letter with a return, and";
    assert_eq!(typed(format!("{line}\r\nso on\r\n").as_bytes()), format!("<p>{line} so on</p>"));
    assert_eq!(
        typed(b"The tide comes in,\r\nthe tide goes out\r\n"),
        "<p>The tide comes in,</p>\n<p>the tide goes out</p>"
    );
}

#[test]
fn numbered_lines_are_headings_unless_they_are_items_or_addresses() {
    assert_eq!(
        typed(b"1 Introduction\r\n\r\nText\r\n\r\n1.1   Aims\r\n\r\n2. Results\r\n"),
        "<h2>1 Introduction</h2>\n<p class=\"gap\">Text</p>\n<h3 class=\"gap\">1.1   Aims</h3>\n\
         <h2 class=\"gap\">2. Results</h2>"
    );
    for source in
        ["1. Rope\r\n\r\n2. Oars", "12 High Street", "1 March 1986", "1 Introduction ..... 3", "1.5 pints"]
    {
        assert!(!typed(source.as_bytes()).contains("<h"), "{source}");
    }
}

#[test]
fn a_long_document_gets_a_list_of_contents() {
    let page = |sentences: usize| {
        let chapters =
            (1..=4).map(|n| format!("{n} Part <{n}>\r\n\r\n{}\r\n\r\n", "Text. ".repeat(sentences)));
        Read::as_format(chapters.collect::<String>().as_bytes(), Format::Text).view(View::Html)
    };
    let long = page(500);
    assert!(long.contains("<a href=\"#heading-3\">3 Part &lt;3&gt;</a>"), "{long}");
    assert!(long.contains("<h2 id=\"heading-3\" class=\"gap\">3 Part &lt;3&gt;</h2>"), "{long}");
    assert!(!page(5).contains("<nav>"));
}

#[test]
fn sizes_are_relative_to_that_of_most_of_the_text() {
    let page =
        Read::as_format(b"{fontsz 8p}most of the text{fontsz 16p}big", Format::InterScript).view(View::Html);
    assert!(
        page.contains("<p>most of the text<span class=\"s2\">big") && page.contains(".s2{font-size:2.00em}")
    );
}

#[test]
fn notes_link_both_ways() {
    let page = Read::detected(&samples::chapter()).view(View::Html);
    let targets: Vec<&str> =
        page.split("href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(targets.len(), 4);
    assert!(targets.iter().all(|target| page.matches(&format!("id=\"{target}\"")).count() == 1));
}

#[test]
fn hostile_text_stays_text_in_every_place() {
    const EVIL: &str = "</style></title><script>\"'&";
    let font =
        format!("{{fontnm \"{}\\`}}body`{{color:red\"}}x{{#{EVIL}}}{{{EVIL}}}", EVIL.replace('"', "\"\""));
    let evil = EVIL.as_bytes();
    let notes = [
        evil,
        &wordstar::tagged_note(5, 0, evil, evil),
        &wordstar::sequence(0x10, evil),
        b"\r\n.he ",
        evil,
        b"\r\n..",
        evil,
    ]
    .concat();
    let described = locoscript::Document { identity: [EVIL, "", ""], ..Default::default() }.bytes();
    let reads = [
        (Read::as_format(font.as_bytes(), Format::InterScript), 2),
        (Read::as_format(&notes, Format::WordStar), 7),
        (Read::named(&described, "<script>"), 3),
    ];
    for (read, places) in reads {
        let page = read.view(View::Html);
        assert!(!page.contains("<script") && !page.contains("{color:red"), "{page}");
        assert_eq!(page.matches("&lt;script&gt;").count().min(places), places, "{page}");
        assert_eq!([page.matches("</style>").count(), page.matches("</title>").count()], [1, 1]);
    }
    invariants::check(&notes, Some(Format::WordStar));
}

#[test]
fn pages_pass_a_validator() {
    if has_tool("tidy") {
        let scratch = Scratch::new();
        for (name, bytes) in samples::all() {
            scratch.write(format!("source/{name}"), bytes);
        }
        scratch
            .run("relicfs export source copy --views html && find copy -name '*.html' -exec tidy -q -e {} +")
            .succeeds();
    }
}
