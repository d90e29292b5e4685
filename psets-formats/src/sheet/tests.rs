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
fn a_second_table_has_its_own_titles() {
    for text in ["Id,A\n1,a\nId,A\n2,b\n\nDoors\n\nB,Id\nc,3\n", "Id,A\n1,a\n2,b\nId,B\n3,c\n"] {
        let sheet = read("a.csv", text.as_bytes(), &is_header).unwrap();
        let shapes: Vec<_> = sheet.tabs().iter().map(|tab| tab.rows().len()).collect();
        assert_eq!(shapes, [2, 1], "{text:?}");
    }
}

#[test]
fn only_numbers_decide_the_decimal_mark() {
    use psets_core::text::DecimalMark::{Comma, Either};
    let sheet = read("a.csv", b"Id;Width;Depth\n1.10;1.250;2,5 m\n", &is_header).unwrap();
    let mark = |columns: &[usize]| sheet.tabs()[0].decimal_mark(|_, column| columns.contains(&column));
    assert_eq!([mark(&[1]), mark(&[1, 2])], [Either, Comma]);
}

#[test]
fn columns_have_letters() {
    let row = Row { number: 2, ..Row::default() };
    let addresses = [0, 25, 26, 701, 702].map(|column| Tab::default().address(&row, column));
    assert_eq!(addresses, ["A2", "Z2", "AA2", "ZZ2", "AAA2"]);
}

#[test]
fn a_code_page_is_named_and_never_guessed() {
    let bytes = b"Id;Name\n1;Dve\xF8e\n";
    let refusal = read("a.csv", bytes, &is_header).unwrap_err();
    assert_eq!((refusal.line(), refusal.faults()[0].option()), (Some(2), Some("encoding")));
    let sheet = Reader::new(&is_header).with_encoding("cp1250".parse().ok()).read("a.csv", bytes).unwrap();
    let tab = &sheet.tabs()[0];
    assert_eq!(tab.rows()[0].get(1).unwrap().text(), "Dveře");
    assert!(tab.may_stand_for('?', 'Д') && !tab.may_stand_for('?', 'ü'));
}

/// LibreOffice 7.4 made the xls and the ods file from the xlsx file.
#[cfg(feature = "xlsx")]
#[test]
fn cells_mean_what_the_person_sees_in_each_format() {
    let expected = [
        "A2 1|B2 35%|C2 7%|D2 0.35 %|E2 007|F2 1234",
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
        let mut written = b"Id,Text\n".to_vec();
        CsvRow::new(&mut written).exact("1").exact(&text).end();
        for bytes in [csv.as_bytes(), &written] {
            prop_assert_eq!(cells(bytes), ["A2 1".to_owned(), format!("B2 {text}")]);
        }
    }
}
