//! Sheets as spreadsheets save them.

use psets::Model;
use psets::sheet::{Cell, Merge, Sheet, Writer};

use super::{Grid, apply, holds, refusal, wall};
use crate::common::model;

fn wall_with(name: &str, text: &str) -> Model {
    let values = [&*format!("'{name}',IFCLABEL('{text}')"), "'Area',IFCAREAMEASURE(2.)", "'Door',IFCLABEL('Tür 1')"];
    model(&(wall(10, "") + &holds(10, 20, "Acme", &values)))
}

/// As Excel does it, with `?` for the letters that the code page lacks.
fn saved(grid: &Grid, code_page: &str) -> Sheet {
    let encoding = encoding_rs::Encoding::for_label(code_page.as_bytes()).unwrap();
    let bytes = |letter: char| match encoding.encode(&letter.to_string()) {
        (bytes, _, false) => bytes.into_owned(),
        _ => b"?".to_vec(),
    };
    Sheet::new("s.csv", grid.text().chars().flat_map(bytes).collect::<Vec<_>>())
        .with_encoding(code_page.parse().unwrap())
}

#[test]
fn a_code_page_is_read_by_its_name() {
    let cases = [
        ("windows-1251", "Вид", "Бетон", "Сталь"),
        ("windows-1250", "Kind", "ř", "ů"),
        ("windows-1253", "Kind", "Ξ", "Ω"),
        ("shift_jis", "材料", "鋼", "表"),
        ("gbk", "Kind", "通", "墙"),
        ("big5", "Kind", "牆", "門"),
        ("euc-kr", "Kind", "벽", "문"),
    ];
    for (code_page, name, old, new) in cases {
        let model = wall_with(name, old);
        let grid = Grid::of(Writer::new(&model));
        assert_eq!(apply(&model, &saved(&grid, code_page)).changes, [""; 0], "{code_page}");

        let changed = saved(&grid.with(10, "Acme.New", new).with(10, "Acme.Area", "3"), code_page);
        let expected = ["#10 Acme.Area = 3 m²".to_owned(), format!("#10 Acme.New = \"{new}\"")];
        let (sheet, moved_on) = (changed, wall_with(name, "other"));
        for model in [&model, &moved_on] {
            let applied = apply(model, &sheet);
            assert_eq!(applied.changes, expected, "{code_page}");
        }
    }
}

#[test]
fn lost_letters_are_no_change_and_in_a_changed_cell_a_fault() {
    let model = wall_with("Kind", "Бетон");
    let grid = Grid::of(Writer::new(&model));
    let similar = saved(&grid.clone().with(10, "Acme.Door", "Tur 1"), "windows-1251");
    assert_eq!(apply(&model, &similar).changes, [""; 0]);
    let lost = saved(&grid.with(10, "Acme.Kind", "Бетон 2"), "windows-1252");
    assert!(refusal(&model, Merge::new(&lost)).contains("\"????? 2\" has lost letters"));

    let grid = Grid::of(Writer::new(&model));
    for (title, text) in [("Acme.New", "Dveře"), ("Acme.New", "Kapı"), ("Acme.New", "防火"), ("Acme.Тип", "a")] {
        let lost = saved(&grid.clone().with(10, title, text), "windows-1252");
        assert!(refusal(&model, Merge::new(&lost)).contains("has lost letters"), "{text}");
    }
    let question = saved(&grid.with(10, "Acme.New", "Is it rated?"), "windows-1252");
    assert_eq!(apply(&model, &question).changes, ["#10 Acme.New = \"Is it rated?\""]);
}

#[test]
fn percentages_and_dates_mean_what_they_show() {
    let model = model(&wall(10, ""));
    let (midnight, day) = (Cell::Date("2024-03-31T00:00:00".into()), Cell::Date("2024-03-31".into()));
    let cases = [
        ("[%]", Cell::Percentage(0.35), "0.35"),
        ("[%]", Cell::Number(35.0), "0.35"),
        ("[IfcRatioMeasure]", Cell::Percentage(0.07), "0.07"),
        ("[IfcLabel]", Cell::Percentage(0.07), "\"7%\""),
        ("[IfcDate]", midnight.clone(), "\"2024-03-31\""),
        ("[IfcDateTime]", midnight, "\"2024-03-31T00:00:00\""),
        ("[IfcDateTime]", day, "\"2024-03-31T00:00:00\""),
    ];
    for (note, cell, expected) in cases {
        let row = [Cell::Text(model.element_by_id(10).unwrap().guid().into()), cell].map(Some);
        let sheet = Sheet::from_rows("s", ["GlobalId", &format!("Acme.A {note}")], [row]);
        assert_eq!(apply(&model, &sheet).changes, [format!("#10 Acme.A = {expected}")], "{note}");
    }
}

#[test]
fn a_title_that_was_split_into_words_is_refused_with_the_right_one() {
    let model = model(&(wall(10, "") + &holds(10, 20, "Pset_WallCommon", &["'FireRating',IFCLABEL('EI 30')"])));
    let mut grid = Grid::of(Writer::new(&model)).with(10, "Pset_WallCommon.FireRating", "EI 60");
    grid.0[0][5] = "Pset Wall Common.Fire Rating".to_owned();
    assert!(refusal(&model, Merge::new(&grid.sheet())).contains("did you mean Pset_WallCommon.FireRating?"));
}
