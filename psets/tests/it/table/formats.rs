//! Tables as JSON, CSV and Arrow, and properties as Arrow.

use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use psets::Diagnostics;
use psets::query::{Listing, PropertyFilter, Selection};
use psets::table::{Cell, Column, ColumnType, Table};
use serde_json::{Value as Json, json};

use super::{layout, tabulate};
use crate::common::{PLANT, model};
use crate::query::{cottage, walls};

fn column(cells: impl IntoIterator<Item = Cell>) -> Table {
    let mut table = Table::new([Column::new("A", ColumnType::Boolean)]);
    cells.into_iter().for_each(|cell| table.push([cell]));
    table
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<(), psets::Error>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn metres(number: f64) -> Cell {
    Cell::Measure { number, unit: "m".into() }
}

#[test]
fn json_has_the_fields_as_they_were_typed() {
    let table = tabulate(&cottage(), "IfcSlab", &layout(&[".name", ".Material", ".Layers", "Qto_*.Net*"], &[], &[]));
    let expected = "{\".name\":\"Floor slab\",\".Material\":[\"Concrete\"],\".Layers\":null,\"Qto_*.Net*\":16.0}\n";
    assert_eq!(written(|out| table.0.unwrap().write_json_lines(out)), expected);
    assert_eq!(written(|out| column([]).write_json(out)), "[]\n");
}

#[test]
fn csv_guards_only_text_that_would_run() {
    let cells = ["=1+1".into(), "007".into(), "1.5".into(), (-2.5).into(), true.into(), Cell::Null];
    assert_eq!(written(|out| column(cells).write_csv(out)), "A\r\n'=1+1\r\n007\r\n1.5\r\n-2.5\r\ntrue\r\n\"\"\r\n");
}

#[test]
fn no_format_drops_a_unit_that_is_not_the_si_one() {
    let mixed = column([metres(1.5), Cell::of_number(1.5, Some("EUR"))]);
    assert_eq!(written(|out| mixed.write_json_lines(out)), "{\"A\":\"1.5 m\"}\n{\"A\":\"1.5 EUR\"}\n");
    assert_eq!(mixed.to_record_batch().unwrap().column(0).as_string_view().value(1), "1.5 EUR");
    for unit in ["mm", "EUR"] {
        let csv = written(|out| column([Cell::of_number(200.0, Some(unit))]).write_csv(out));
        assert_eq!(csv, format!("A [{unit}]\r\n200\r\n"));
    }
    assert_eq!(written(|out| column([metres(1.5), metres(-2.0)]).write_csv(out)), "A\r\n1.5\r\n-2\r\n");
    assert_eq!(written(|out| column([metres(1.5), 2.0.into()]).write_csv(out)), "A\r\n1.5 m\r\n2\r\n");
}

#[test]
fn a_column_has_the_narrowest_type_that_loses_nothing() {
    let names = Cell::Texts(vec!["a".to_owned()]);
    for (cells, expected) in [
        (vec![Cell::Null], "Boolean"),
        (vec![Cell::Null, Cell::Integer(1)], "Int64"),
        (vec![Cell::Integer(1), 0.5.into()], "Float64"),
        (vec![Cell::Integer(i64::MAX), 0.5.into()], "Utf8View"),
        (vec![true.into(), "UNKNOWN".into()], "Utf8View"),
        (vec![names.clone(), Cell::Null], "List(LargeUtf8)"),
        (vec![names, "b".into()], "Utf8View"),
    ] {
        let nulls = cells.iter().filter(|cell| **cell == Cell::Null).count();
        let batch = column(cells).to_record_batch().unwrap();
        assert_eq!((&*batch.column(0).data_type().to_string(), batch.column(0).null_count()), (expected, nulls));
    }
}

/// The columns `number`, `text` and `json` of a property's first row.
fn arrow_value(model: &psets::Model, property: &str) -> Json {
    let (filter, mut diagnostics) = (PropertyFilter::new().property(property), Diagnostics::new());
    let listing = Listing::new(model, &Selection::new(), &filter, &mut diagnostics).unwrap();
    let batch = psets::arrow::property_batches(&listing, &mut diagnostics).unwrap().remove(0);
    let text = |name: &str| batch[name].as_string_view().iter().next().unwrap();
    json!([batch["number"].as_primitive::<Float64Type>().iter().next().unwrap(), text("text"), text("json")])
}

#[test]
fn a_property_s_value_is_in_the_column_of_its_type() {
    let plant = psets::Model::from_bytes(PLANT).unwrap();
    assert_eq!(arrow_value(&plant, "ThrowLength"), json!([2.4, null, null]));
    assert_eq!(arrow_value(&plant, "FireRating"), json!([null, "EI 30", null]));
    assert_eq!(arrow_value(&plant, "Finish"), json!([null, "PAINT", "[\"PAINT\"]"]));
    let range = json!([null, "-500 Pa .. 1000 Pa", "{\"lower\":-500.0,\"upper\":1000.0,\"set_point\":null}"]);
    assert_eq!(arrow_value(&plant, "PressureRange"), range);
    let huge = model(&walls(&["IFCINTEGER(9007199254740993),$"]));
    assert_eq!(arrow_value(&huge, "X"), json!([9007199254740992.0, null, "9007199254740993"]));
}

#[test]
fn a_full_disk_is_an_error_of_its_kind() {
    let table = column((0..2000_i64).map(Cell::from));
    let full = || &mut [][..];
    let outcomes =
        [table.write_csv(full()), table.write_json(full()), table.write_xlsx(full()), table.write_parquet(full())];
    for outcome in outcomes {
        assert_eq!(outcome.unwrap_err().kind(), psets::ErrorKind::Io(std::io::ErrorKind::WriteZero));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_text_and_number_is_read_back(text in "[a\",;\r\n ö]{1,8}", number in proptest::num::f64::NORMAL) {
        let table = column([format!("x{text}").into(), number.into()]);
        let rows: Json = serde_json::from_str(&written(|out| table.write_json(out))).unwrap();
        prop_assert_eq!(rows, json!([{"A": format!("x{text}")}, {"A": number}]));
        let csv = written(|out| table.write_csv(out));
        let rows: Vec<_> = csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap).collect();
        prop_assert_eq!((&rows[0][0], rows[1][0].parse::<f64>().unwrap()), (&*format!("x{text}"), number));
    }
}

#[test]
fn csv_leaves_text_that_is_a_signed_number_as_it_is() {
    let cells = ["-1", "+2.80", "-", "-1+1", "-A1"].map(Cell::from);
    assert_eq!(written(|out| column(cells).write_csv(out)), "A\r\n-1\r\n+2.80\r\n-\r\n'-1+1\r\n'-A1\r\n");
}

#[test]
fn noise_gives_a_column_no_decimals() {
    assert_eq!(column([metres(-1.8e-10), metres(2820.0)]).columns()[0].decimals(), 0);
    assert_eq!(column([metres(1.8e-5), metres(2.0)]).columns()[0].decimals(), 5);
}

#[test]
fn parquet_has_no_columns_that_differ_in_letter_case_alone() {
    let table = Table::new(["Count", "count"].map(|title| Column::new(title, ColumnType::Text)));
    assert!(table.write_parquet(Vec::new()).unwrap_err().to_string().contains("Title = {Count}"));
}

#[test]
fn a_page_has_subtotals_and_bars_and_keeps_text_as_text() {
    let layout = layout(&[], &["<b> = {.Storey}", ".Material"], &["V [m³, 1] = {NetVolume}"]);
    let page = written(|out| tabulate(&cottage(), "IfcWall", &layout).0.unwrap().write_html(out));
    assert!(page.contains("<th>&#60;b&#62;</th>") && !page.contains("<b>"), "{page}");
    assert!(
        page.contains("<td>Ground floor</td><td>Subtotal</td><td class=\"n\">3</td><td class=\"n\">23.0</td>"),
        "{page}"
    );
    assert_eq!((page.matches("class=\"bar\"").count(), page.matches("width:100.0%").count()), (8, 1));
}
