use proptest::prelude::*;

use super::*;

fn is_header(row: &Row) -> bool {
    row.cells().any(|(_, cell)| cell.text() == "Id")
}

fn read(file: &str, bytes: &[u8], is_header: &dyn Fn(&Row) -> bool) -> Result<Sheet, Error> {
    Reader::new(is_header).read(file, bytes)
}

fn cells(bytes: &[u8]) -> Vec<String> {
    let sheet = read("sheet", bytes, &is_header).unwrap();
    let mut found = Vec::new();
    for tab in &sheet.tabs {
        for row in &tab.rows {
            found.extend(row.cells().map(|(column, cell)| format!("{} {}", tab.address(row, column), cell.text())));
        }
    }
    found
}

#[test]
fn the_header_gives_the_delimiter_and_empty_rows_count() {
    for text in [
        "Walls, north\n\nId;Name\n007;\" a,\"\"b\"\"\"\n;\n=A1;1,5\n",
        "sep=,\r\n\"Walls\" north\r\n\r\nId,Name\r\n007, \" a,\"\"b\"\"\" \r\n\r\n=A1,\"1,5\"",
        "Walls; north\r\rId\tName\r007\t a,\"b\"\r \r=A1\t1,5\r\x1A",
    ] {
        assert_eq!(cells(text.as_bytes()), ["A4 007", "B4  a,\"b\"", "A6 =A1", "B6 1,5"], "{text:?}");
    }
}

#[test]
fn an_open_quotation_mark_is_a_fault() {
    for text in ["Id,Name\n1,\"a\n2,b\n", "Id,Name\n1,\"a\n2,\"b\"\n"] {
        let error = read("a.csv", text.as_bytes(), &is_header).unwrap_err();
        assert_eq!(error.to_string(), "a.csv: line 2: a quotation mark in this row is never closed");
    }
}

#[test]
fn columns_have_letters() {
    let row = Row { number: 2, cells: Vec::new() };
    let addresses = [0, 25, 26, 701, 702].map(|column| Tab::default().address(&row, column));
    assert_eq!(addresses, ["A2", "Z2", "AA2", "ZZ2", "AAA2"]);
}

fn encoded(text: &str, label: &str) -> Vec<u8> {
    encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text).0.into_owned()
}

#[test]
fn a_code_page_is_guessed_and_said() {
    let texts = [
        ("windows-1251", "Бетонная стена"),
        ("windows-1250", "Ściana zewnętrzna żelbetowa"),
        ("windows-1250", "Dveře vnitřní dřevěné"),
        ("windows-1250", "szkło"),
        ("windows-1251", "Сталь"),
        ("windows-1253", "Εξωτερικός τοίχος"),
        ("windows-1254", "Dış duvar ısı yalıtımı"),
        ("shift_jis", "鉄筋コンクリートの壁"),
        ("gbk", "通风管道和混凝土外墙"),
        ("big5", "鋼筋混凝土的外牆"),
        ("euc-kr", "철근 콘크리트 벽"),
    ];
    let western = "Tür|Größe|m²|W/(m²·K)|20 °C|Ø 100|Ø100|più|façade|5 €|£5|año|Å|é|Fenêtre|µm|a\u{a0}b|½|Dør|Vægge|“a”|–|Não|\
        Nº 5|Città|ÄÖÜ|äöü|Porte à 2 vantaux|Æble|m³/h|± 5|2×4|Isolação|Œuvre|Müller®|Süd|Maß|Ü|Ventana ñ|L’isolant|Bâtiment è";
    let mut wrong = Vec::new();
    for (label, text) in texts.into_iter().chain(western.split('|').map(|text| ("windows-1252", text))) {
        let sheet = read("a.csv", &encoded(&format!("Id;Name\n1;{text}\n"), label), &is_header).unwrap();
        assert!(sheet.warnings()[0].to_string().ends_with("; that is a guess"));
        let found = sheet.tabs()[0].rows()[0].get(1).unwrap().text();
        wrong.extend((found != text).then(|| format!("{text}: {found}")));
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn evidence_or_a_name_decides_the_code_page() {
    let filler = "1,a\n".repeat(1000);
    for (label, text) in [("windows-1251", "Б"), ("windows-1257", "ų"), ("macintosh", "Tür"), ("gbk", "通")] {
        let bytes = encoded(&format!("Id,Name\n{filler}2,{text}\n"), label);
        let evidence = |row: &Row| row.cells().filter(|(_, cell)| cell.text() == text).count();
        let reader = Reader::new(&is_header);
        for (reader, warnings) in [(reader.with_evidence(&evidence), 1), (reader.with_encoding(label.parse().ok()), 0)]
        {
            let sheet = reader.read("a.csv", &bytes).unwrap();
            assert_eq!(sheet.tabs()[0].rows()[1000].get(1).unwrap().text(), text);
            assert_eq!((sheet.warnings().len(), sheet.tabs()[0].is_encoding_guessed()), (warnings, false), "{label}");
        }
    }
}

#[test]
fn damaged_utf8_is_not_taken_for_a_code_page() {
    let error = read("a.csv", b"Id\nGr\xC3\xB6\xC3\x9Fe\n\xC3", &is_header).unwrap_err();
    assert_eq!(error.to_string(), "a.csv: line 3: this is not valid UTF-8 text; save the file as UTF-8");
}

#[test]
fn encodings_have_many_names() {
    let names =
        ["CP1251", "1250", "Windows 1252", "cp936", "sjis", "utf-8-sig", "latin_1", "mac_roman", "65001", "cp949"];
    let found = names.map(|name| name.parse::<Encoding>().unwrap().to_string()).join(" ");
    assert_eq!(found, "Windows-1251 Windows-1250 Windows-1252 GBK Shift_JIS UTF-8 Windows-1252 macintosh UTF-8 EUC-KR");
    assert!("ansi".parse::<Encoding>().unwrap_err().to_string().starts_with("\"ansi\" is not a known encoding"));
}

/// LibreOffice 7.4 made the xls and the ods file from the xlsx file.
#[cfg(feature = "xlsx")]
#[test]
fn cells_mean_what_the_person_sees_in_each_format() {
    let expected = [
        "A2 1|B2 35%|C2 7%|D2 0.35|E2 007|F2 1234",
        "A3 2|B3 2024-03-31|C3 2024-03-31T00:00:00|D3 2024-03-31T14:30:00|E3 14:30:00",
        "A4 3|B4 EI 90|C4 EI 90|D4 12.5%",
        "A5 4|B5 EI 90|C5 EI 90",
        "A6 Subheading",
        "A7 5|B7 1|C7 50%|D7 50%|E7 3",
    ];
    let expected: Vec<_> = expected.iter().flat_map(|row| row.split('|')).map(|cell| format!("Looks!{cell}")).collect();
    for format in ["xlsx", "xls", "ods"] {
        let bytes = std::fs::read(format!("{}/tests/sheets/looks.{format}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert_eq!(cells(&bytes), expected, "{format}");
    }
}

#[cfg(feature = "xlsx")]
#[test]
fn a_workbook_has_typed_cells() -> Result<(), rust_xlsxwriter::XlsxError> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let tab = book.add_worksheet().set_name("Walls")?;
    tab.write(0, 0, "Title")?.write(2, 1, "Id")?.write(3, 1, " 007")?.write(3, 2, 1.5)?.write(3, 3, true)?;
    tab.write_with_format(3, 4, 45382, &rust_xlsxwriter::Format::new().set_num_format("dd.mm.yyyy"))?;
    tab.write(1_000_000, 16_000, "far")?;
    let expected = ["Walls!B4  007", "Walls!C4 1.5", "Walls!D4 TRUE", "Walls!E4 2024-03-31", "Walls!WQK1000001 far"];
    let bytes = book.save_to_buffer()?;
    assert_eq!(cells(&bytes), expected);
    assert!(read("cut.xlsx", &bytes[..bytes.len() / 2], &is_header).is_err());
    Ok(())
}

#[cfg(feature = "xlsx")]
#[test]
fn a_workbook_is_judged_by_its_stated_size() {
    let mut bytes = rust_xlsxwriter::Workbook::new().save_to_buffer().unwrap();
    let entry = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    assert!(read("large.xlsx", &bytes, &is_header).unwrap_err().to_string().contains("past the limit of 200 times"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn quoted_text_reads_back_exactly(text in "[a\"é,;\t\r\n ]{1,12}", delimiter in "[,;\t]") {
        let csv = format!("Id{delimiter}Text\r\n1{delimiter}\"{}\"\r\n", text.replace('"', "\"\""));
        prop_assert_eq!(cells(csv.as_bytes()), ["A2 1".to_owned(), format!("B2 {text}")]);
    }
}
