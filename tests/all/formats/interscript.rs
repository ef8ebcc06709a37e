//! Reading InterScript.

use relicfs::Format;

use crate::support::Read;

fn read(source: &str) -> Read {
    Read::as_format(source.as_bytes(), Format::InterScript)
}

#[track_caller]
fn assert_text(source: &str, expected: &str) {
    let read = read(source);
    assert_eq!((read.text().as_str(), read.warnings()), (expected, vec![]));
}

#[test]
fn control_characters_and_letter_case_mean_nothing() {
    assert_text("one\r\nwo\trd {EPara}two{ep\nara}", "oneword \ntwo\n");
    assert_eq!(
        read("{BOLD+\nital+  fontsz\n14p\nunln+}a").style("a"),
        "bold italic size=280 underline=single"
    );
}

#[test]
fn strings_take_quotes_and_escapes() {
    for (argument, name) in [
        ("Arial", "Arial"),
        (r#""A ""B"" {C}""#, r#"A "B" {C}"#),
        ("'It''s'", "It's"),
        ("a``b`c", "a`bc"),
        (r#"\"x"#, "\"x"),
    ] {
        assert_eq!(read(&format!("{{fontnm {argument} bold+}}a")).style("a"), format!("bold font={name}"));
    }
}

#[test]
fn measures_take_every_unit() {
    for measure in ["1", "1\"", "1I", "2.54c", "25.4m", "72p", "1440t", "10u", "1."] {
        assert_eq!(read(&format!("{{rind {measure}}}a")).layout("a")["right"], 1440, "{measure}");
    }
    assert_eq!(read("{cpi 12 rind 12u}a").layout("a")["right"], 1440);
    assert_eq!(read("{rind 1 rind bold+}a").layout("a")["right"], 0);
    assert_eq!(
        ["3/2", "1.5"].map(|value| read(&format!("{{lsp {value}}}a")).layout("a")["line_spacing"].clone()),
        [150; 2]
    );
}

#[test]
fn characters_come_in_every_form() {
    assert_text(
        "{#123 #125 #130 #21 #u:8364 #a:147 #s:97 #w:252 #*:233}{fontnm Symbol #*:98}",
        "{}é§€“α✓éβ\n",
    );
    assert_text("{'e ,c ^O `a /o ~N \"u}{'q}", "éçÔàøÑüq\u{301}\n");
    assert_text(
        "a{hardsp}b{hardhyp}c{softhyp}d{wbreak}e{sline}f{eline}g{cepara cepara}{newpg}h",
        "a b-cdef\ng\n\x0C\nh\n",
    );
    let unknown = read("a{#aleph}");
    assert_eq!(unknown.text(), "a[symbol: aleph]\n");
    unknown.assert_warns("{#aleph}");
}

#[test]
fn script_levels_count_and_toggle() {
    let read = read("a{sup+}b{sup+}c{sup}d{sub}e{sub+}f{sub-}g{supsub 3}h");
    let levels = ["b", "c", "d", "e", "f", "g", "h"].map(|letter| read.style(letter).replace("script=", ""));
    assert_eq!(levels, ["1", "2", "", "-1", "-2", "-1", "3"]);
}

#[test]
fn fonts_and_colours_change_only_what_is_given() {
    let read = read(
        "{font Arial 10.5 255:0:0:200}a{font * 8}b{fontco 1:2:3:201 fscale 200}c{font TmsRmn 6 0:0:0:0 hilite+ nunln 2 unln+}d",
    );
    let expected = [
        "colour=#ff0000 font=Arial size=210",
        "colour=#ff0000 font=Arial size=160",
        "colour=#ff0000 font=Arial size=320",
        "highlight=#ffff80 underline=double",
    ];
    assert_eq!(["a", "b", "c", "d"].map(|letter| read.style(letter)), expected);
}

#[test]
fn tabs_and_fields_move_along_the_line() {
    let read = read(
        "{tab r 2 tab lp 2}a{totab}b{totab}c{cenfld 3}d{calfld 4}e{endfld}{epara}1.{lind 1}f{hadv 2u}g{epara}",
    );
    assert_eq!(read.tabs("a"), [("left", 1440), ("right", 2880), ("centre", 4320), ("decimal", 5760)]);
    assert_eq!(["left", "first_line"].map(|name| &read.layout("f  g")[name]), [1440, -1440]);
}

#[test]
fn headers_have_their_pages_and_font() {
    let read = read("{hdrfontnm Futura}{hdr+ 5}odd{hdr-}{ftr+ 10}even{ftr-}body");
    assert_eq!(
        read.text(),
        "body\n\n--- Headers and footers ---\nHeader, odd pages: odd\nFooter, even pages: even\n"
    );
    assert_eq!((read.model["fonts"][0]["name"].as_str(), read.style("body").as_str()), (Some("Futura"), ""));
}

#[test]
fn what_cannot_be_used_warns_once_and_keeps_the_text() {
    let read = read("a{ftnlsp 2}b{ftnlsp 3}c{blink+ 7 c bold+}d{lmar x1 rind 1q}e");
    assert_eq!((read.text().as_str(), read.style("d").as_str()), ("abcde\n", "bold"));
    assert_eq!(read.warnings().len(), 4, "{:?}", read.warnings());
    read.assert_warns("offset 24: skipped the unknown command {blink+ 7 c}");
    let unclosed = self::read("a {bold+ long sentence{epara}b {");
    assert_eq!(unclosed.text(), "a {long sentence\nb {\n");
    unclosed.assert_warns("not closed");
}

#[test]
fn translations_replace_commands_once() {
    assert_text(
        r#"{bold+> "}({" bold-> "}){"}{bold+}a{bold-}{bold+> "*" bold-> ""}{bold+}b{bold-}"#,
        "(a)b\n",
    );
    let crossed = read(r#"{bold+> "bold+ ital+" ital+> "bold+"}{bold+}a{bold- ital- ital+}b"#);
    assert_eq!([crossed.style("a"), crossed.style("b")], ["bold italic", "bold"]);
    assert_eq!(read(r#"{fontsz> "fontsz bold+"}{fontsz 9p}a"#).style("a"), "bold size=180");
    assert_text(r#"{charmap 60 "{epara}" charmap u:233 "e'e" charmap e E}a<{'e}e"#, "a\ne'eE\n");
}

#[test]
fn a_file_reads_the_same_however_an_editor_saved_it() {
    let source = "{bold+}Grü\nße{bold-} 日本{epara}\n{what}";
    let utf16 =
        |text: &str, encode: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(encode).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{source}");
    let files = [
        source.into(),
        marked.clone().into_bytes(),
        source.replace('\n', "\r\n").into(),
        source.replace('\n', "\r").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(source, u16::to_le_bytes),
    ];
    for file in files {
        let read = Read::detected(&file);
        assert_eq!(read.text(), "Grüße 日本\n");
        let offset = read.document.warnings()[0].offset as usize;
        assert!(file[offset..offset + 2].contains(&b'w'), "{offset}");
    }
    let ansi = Read::detected(b"caf\xE9{epara}");
    assert_eq!(ansi.text(), "café\n");
    ansi.assert_warns("cp1252");
}

#[test]
fn a_control_character_can_be_mapped() {
    for name in ["#u:9", "9", "`t"] {
        assert_text(&format!("{{charmap {name} \"{{totab}}\"}}Oil\tfour"), "Oil\tfour\n");
    }
    assert_text("{charmap 10 \"{epara}\"}one\r\ntwo", "one\ntwo\n");
}

#[test]
fn moves_and_skipped_commands_keep_words_apart() {
    assert_text("port{hadv -1}side, A{hadv -1p}V", "port side, AV\n");
    for command in ["newsect", "cnewpg 2", "justfld- 3", "pos 1q"] {
        assert_eq!(read(&format!("one{{{command}}}two{{{command}}}, three")).text(), "one two, three\n");
    }
    assert_eq!(read("un{blink+}der{blink-}line{note+}See").text(), "underline See\n");
}

#[test]
fn text_in_braces_or_after_a_lost_quote_is_kept() {
    let remark = "a long remark ".repeat(30);
    assert_eq!(read(&format!("{{{remark}}}")).text(), format!("{{{remark}}}\n"));
    assert_eq!(read(r#"{fontnm "Times}one {fontnm "Arial"}two"#).text(), "one two\n");
}

#[test]
fn line_ends_with_no_paragraph_command_are_warned_of() {
    read("{bold+}one\r\ntwo\r\n").assert_warns("offset 10: the file has line ends but no {epara}");
    assert_text("{bold+}\none\n", "one\n");
}

#[test]
fn every_header_code_has_its_pages_and_is_written_back() {
    for (code, pages) in [
        (1, "first page"),
        (2, "second page"),
        (3, "first and second pages"),
        (4, "odd pages but not the first page"),
        (7, "odd pages and the second page"),
        (8, "even pages but not the second page"),
        (11, "even pages and the first page"),
        (12, "all but the first and second pages"),
        (14, "all but the first page"),
    ] {
        let read = read(&format!("{{hdr+ {code}}}top{{hdr-}}"));
        assert_eq!(read.text(), format!("\n--- Headers and footers ---\nHeader, {pages}: top\n"));
        assert!(read.view(relicfs::View::InterScript).contains(&format!("{{hdr+ {code}}}")), "{code}");
    }
}

#[test]
fn leaders_go_off_and_fields_line_up_any_character() {
    assert_text("a{ldrf+ pos 0.5}b{epara}{epara}{epara}c{ldrf- pos 0.5}d", "a....b\n\n\nc\td\n");
    assert_text("{algnchr :}a{calfld 2}12:5{epara}b{calfld 2}3:25", "a\t12:5\nb\t 3:25\n");
}

#[test]
fn a_translation_holds_for_the_short_forms_of_its_command() {
    assert_text(r#"{supsub> "}^{"}x{sup+}2{sup-> ""}{sup-}"#, "x^2\n");
    assert_eq!(read(r#"{supsub> "bold+ supsub"}{sub}a"#).style("a"), "bold script=-1");
    assert_eq!(read(r#"{algn> ""}{cen}a"#).layout("a")["alignment"], "left");
    assert_eq!(read(r#"{fontnm> "ital+"}{font Arial 9}a"#).style("a"), "italic size=180");
    assert_text(r#"{epara> "}|{"}a{cepara}b"#, "a|b\n");
}

#[test]
fn a_file_may_define_commands_of_its_own() {
    assert_text(r#"{Firm> "}Lamp Works{"}the {firm} van"#, "the Lamp Works van\n");
}

#[test]
fn a_later_paper_size_leaves_the_first_page_alone() {
    assert_eq!(read("{pprht 10}a{newpg pprht 5}b").model["page"]["height"], 14_400);
}
