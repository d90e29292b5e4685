use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::index::Index;
use super::pieces::{Kept, Reading};
use super::{Cause, Lines, Number, Parser, Token, plain, text, unbroken};

fn class(keyword: &[u8]) -> Option<u16> {
    (keyword != b"POINT").then_some(keyword.len() as u16)
}

fn index(data: &str, piece: usize) -> Result<Index, super::Syntax> {
    Index::build(format!("DATA;{data}END-ISO-10303-21;").as_bytes(), 0, piece, &class)
}

/// What is kept of the same file, read in blocks of this size.
fn kept(data: &str, block: usize) -> Option<Kept> {
    let text = format!("DATA;{data}END-ISO-10303-21;");
    let (length, file) = (text.len() as u64, std::sync::Mutex::new(std::io::Cursor::new(text)));
    Reading { file: &file, length, block, data_start: 5, classify: &class, threads: 2 }.keep().unwrap()
}

/// The id, the offset in the file and the class of each record that was kept, sorted.
fn places(kept: &Kept) -> Vec<(u64, usize, u16)> {
    let place = |entry: &super::index::Entry| (entry.id, kept.lines.in_file(entry.start()) as usize - 5, entry.class());
    let mut places: Vec<_> = kept.entries.iter().flatten().map(place).collect();
    places.sort_unstable();
    places
}

/// The attributes of a record, written out in one spelling.
fn attributes(record: &str) -> Result<String, String> {
    fn show(token: Token<'_>) -> String {
        match token {
            Token::Null => "$".into(),
            Token::Reference(id) => format!("#{id}"),
            Token::Number(_) => format!("{:?}", token.number()),
            Token::Text(_) => format!("{:?}", token.text().unwrap()),
            Token::Enumeration(_) => token.item().unwrap().into(),
            Token::Binary(raw) => format!("{:?}", unbroken(raw)),
            Token::List(group) | Token::Typed(group) => {
                let items: Vec<_> = group.items().map(show).collect();
                format!("{}({})", String::from_utf8_lossy(&group.keyword()), items.join(" "))
            }
        }
    }
    let read = Parser::record(record.as_bytes(), 0, |parser| {
        std::iter::from_fn(|| parser.next().transpose()).map(|token| token.map(show)).collect::<Result<Vec<_>, _>>()
    });
    read.map(|(tokens, _)| tokens.join(" ")).map_err(|syntax| syntax.describe(record.as_bytes()).to_string())
}

fn string() -> impl Strategy<Value = String> {
    let parts = vec![
        "a",
        "S",
        "0",
        "''",
        r"\\",
        ";",
        ";#7=A(",
        "/*",
        "*/",
        r"\S\'x",
        r"\S\\",
        r"\X2\00E9\X0\",
        r"\X\27",
        r"\PB\",
        "é",
    ];
    prop::collection::vec(prop::sample::select(parts), 0..12).prop_map(|parts| format!("'{}'", parts.concat()))
}

fn gap() -> impl Strategy<Value = &'static str> {
    prop::sample::select(vec!["", "", "", " ", "\r\n", "\t", "/* it's (;#9=B(); */", "/**/"])
}

fn record() -> impl Strategy<Value = String> {
    let simple = prop::sample::select(vec!["$", "#12", "#123456789", "-1.5E-3", "42", ".T.", "\"0FF\"", "()"]);
    let value = prop_oneof![simple.prop_map(String::from), string()].prop_recursive(3, 12, 4, |inner| {
        let items = prop::collection::vec((gap(), inner).prop_map(|(gap, item)| format!("{gap}{item}")), 1..4);
        (prop::sample::select(vec!["", "LABEL"]), items)
            .prop_map(|(name, items)| format!("{name}({})", items.join(",")))
    });
    let id = prop_oneof![0..3000u64, 0..200_000_000u64, any::<u64>()];
    let keyword = prop::sample::select(vec!["POINT", "Wall", "IFCRELDEFINESBYPROPERTIESANDMORETHAN32"]);
    (id, keyword, [gap(), gap(), gap(), gap()], prop::collection::vec(value, 0..4))
        .prop_map(|(id, keyword, [a, b, c, d], values)| format!("#{id}{a}={b}{keyword}{c}({}){d};", values.join(",")))
}

/// `text` with a line break after every `width` characters.
fn wrap(text: &str, width: usize) -> String {
    text.chars().collect::<Vec<_>>().chunks(width).map(|line| String::from_iter(line) + "\r\n").collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Default::default() })]

    #[test]
    fn scanners_agree(records in prop::collection::vec((gap(), record()), 0..12), width in 1..300usize, piece in 1..200usize) {
        let data: String = records.iter().map(|(gap, record)| format!("{gap}{record}")).collect();
        let data = wrap(&(data + "ENDSEC;"), width);
        let mut expected = plain::records(data.as_bytes()).unwrap();
        prop_assert_eq!(expected.len(), records.len());
        let index = index(&data, piece).unwrap();
        prop_assert_eq!(index.highest_id, expected.iter().map(|record| record.0).max().unwrap_or(0));

        expected.retain(|record| record.2 != "POINT");
        expected.sort();
        let mut found = Vec::from_iter(index.entries.iter().chain(index.replaced));
        found.sort();
        let found: Vec<_> = found.iter().map(|entry| (entry.id, entry.start() - 5, entry.class())).collect();
        let expected: Vec<_> = expected.iter().map(|record| (record.0, record.1, record.2.len() as u16)).collect();
        prop_assert_eq!(&found, &expected);

        let mut kept = kept(&data, piece).unwrap();
        let highest_id = Index::of(kept.entries.clone(), std::mem::take(&mut kept.left_out), 0).highest_id;
        prop_assert_eq!((places(&kept), highest_id), (expected, index.highest_id));
        prop_assert_eq!(kept.lines.in_file(kept.data_end) as usize, index.data_end);
        for start in kept.entries.iter().flatten().map(|entry| entry.start()).chain([kept.data_end]) {
            let at = kept.lines.in_file(start) as usize - 5;
            prop_assert_eq!(kept.lines.at(&kept.bytes, start), 1 + data[..at].matches('\n').count());
            let text = &kept.bytes[start..super::record_end(&kept.bytes, super::head(&kept.bytes, start).map_or(start, |it| it.body)).unwrap()];
            prop_assert!(data.as_bytes()[at..].starts_with(text));
        }
    }

    #[test]
    fn pieces_change_nothing_in_broken_files(records in prop::collection::vec(record(), 1..8), cut in any::<prop::sample::Index>(), piece in 1..60usize) {
        let mut data: Vec<char> = records.concat().chars().collect();
        data.remove(cut.index(data.len()));
        let data = String::from_iter(data) + "ENDSEC;";
        let entries = |piece| index(&data, piece).map(|index| index.entries);
        prop_assert_eq!(entries(piece), entries(1 << 20));
        let whole = index(&data, 1 << 20).ok().map(|index| {
            let mut all: Vec<_> = index.entries.iter().chain(index.replaced).map(|it| (it.id, it.start() - 5, it.class())).collect();
            all.sort_unstable();
            all
        });
        prop_assert_eq!(kept(&data, piece).as_ref().map(places), whole);
    }

    #[test]
    fn line_breaks_change_no_attribute(record in record(), width in 1..40usize) {
        prop_assert_eq!(attributes(&wrap(&record, width)).unwrap(), attributes(&record).unwrap());
    }

    #[test]
    fn every_id_is_found(ids in prop::collection::btree_set(prop_oneof![50 => 0..500u64, 1 => any::<u64>()], 0..60)) {
        let data: String = ids.iter().rev().map(|id| format!("#{id}=A();")).collect();
        let index = index(&(data + "ENDSEC;"), 64).unwrap();
        for id in (0..600).chain(ids.iter().copied()) {
            prop_assert_eq!(index.slot(id), ids.iter().position(|other| *other == id).map(|slot| slot as u32));
        }
    }

    #[test]
    fn an_id_that_a_record_without_an_entry_has_too_is_found(
        records in prop::collection::vec((prop_oneof![50 => 0..200u64, 1 => u64::MAX - 1..], any::<bool>()), 0..60),
    ) {
        let data: String = records.iter().map(|(id, is_kept)| format!("#{id}={}();", ["POINT", "A"][usize::from(*is_kept)])).collect();
        let index = index(&(data + "ENDSEC;"), 64).unwrap();
        let found: BTreeSet<_> = index.shared.iter().map(|slot| index.entries.get(*slot).unwrap().id).collect();
        let shared = records.iter().filter(|(id, is_kept)| records.contains(&(*id, !is_kept))).map(|(id, _)| *id);
        prop_assert_eq!(found, shared.collect::<BTreeSet<_>>());
    }

    #[test]
    fn text_survives_encoding(text in prop_oneof![any::<String>(), r"[\\'SX024NP\n\r é𠮷]{0,12}"]) {
        let mut encoded = String::new();
        text::encode(&text, &mut encoded);
        prop_assert!(encoded.bytes().all(|byte| (b' '..=b'~').contains(&byte)));
        prop_assert_eq!(attributes(&format!("#1=A({encoded});")).unwrap(), format!("{text:?}"));
    }

    #[test]
    fn reals_read_back_exactly(real in prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL) {
        prop_assert_eq!(Token::Number(format!("{real:E}").as_bytes()).number(), Some(Number::Real(real)));
    }
}

#[test]
fn escapes() {
    for (raw, text) in [
        (&br"\S\Drger \X\E7"[..], "Ärger ç"),
        (br"\PE\\S\P\PA\\S\P", "аÐ"),
        (br"\PI\\S\p", "ğ"),
        (br"\X2\D842DFB7\X0\\X4\00020BB7\X0\", "𠮷𠮷"),
        (br"a\X2\\X0\b\N\c", "abc"),
        (br"\X2\00e9\X0\", "é"),
        (br"\S\'' 12", "§ 12"),
        (b"Gr\xF6\xDFe", r"Gr\xf6\xdfe"),
        (b"wrap\r\nped \\X2\\00\nE9\\X0\\", "wrapped é"),
        (br"C:\Temp\", r"C:\Temp\"),
        (br"\X2\D842\X0\", r"\X2\D842\X0\"),
        (br"\X2\00E", r"\X2\00E"),
    ] {
        assert_eq!(text::decode(raw), text);
    }
    assert_eq!(attributes(r"#1=A('\S\'','\S\'' 12','a\');").unwrap(), r#""§" "§ 12" "a\\""#);
}

#[test]
fn numbers() {
    let number = |raw: &str| Token::Number(raw.as_bytes()).number();
    assert_eq!(number("+7"), Some(Number::Integer(7)));
    assert_eq!(number("25E-2"), Some(Number::Real(0.25)));
    assert_eq!(number("1.e3"), Some(Number::Real(1000.0)));
    assert_eq!(number("-.5"), Some(Number::Real(-0.5)));
    assert_eq!(attributes("#1=A(1.#INF,NaN,-inf,1E999,1.2.3,-);").unwrap(), ["None"; 6].join(" "));
}

#[test]
fn broken_records_say_why() {
    for (record, message) in [
        ("#1=A(1,,2);", "expected a value, found `,2);`"),
        ("#1=A(1,);", "expected a value, found `);`"),
        ("#1=A(B('x',$);", "expected `,` or `)`, found `;`"),
        ("#1=A(1));", "expected `;` after a record, found `);`"),
        ("#1=A(word);", "expected a value, found `word);`"),
        ("#1=A(.T);", "expected an enumeration's item between two dots, found `.T);`"),
        ("#1=A(#);", "expected the digits of an id, found `);`"),
        ("#1=A(#18446744073709551616);", "an id does not fit in 64 bits"),
        (&format!("#1=A({});", "(".repeat(100_000)), "lists are nested deeper than the limit of 32 levels"),
    ] {
        assert_eq!(attributes(record).unwrap_err(), message);
    }
}

#[test]
fn a_record_without_its_semicolon_does_not_hide_the_next() {
    assert_eq!(index("#1=POINT(1)\n#2=A();ENDSEC;", 99).unwrap_err().cause, Cause::RunOn);
}

#[test]
fn sections_of_the_third_edition() {
    let file = b"ANCHOR;<a;'>=#1;ENDSEC;DATA('a',('IFC4'));#1=A();ENDSEC;DATA;#2=(B()C());ENDSEC;END-ISO-10303-21;";
    let index = Index::build(file, 0, 8, &class).unwrap();
    assert_eq!(index.entries.iter().map(|entry| (entry.id, entry.class())).collect::<Vec<_>>(), [(1, 1), (2, 0)]);
}

#[test]
fn lines_count_any_line_break() {
    for line_break in ["\n", "\r\n", "\r"] {
        let file = format!("0123456789{line_break}").repeat(1000);
        let lines = Lines::default();
        for line in [1, 2, 187, 1000] {
            assert_eq!(lines.at(file.as_bytes(), (line - 1) * (10 + line_break.len()) + 3), line);
        }
    }
}
