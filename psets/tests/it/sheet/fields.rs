//! Attributes, classifications and patterns as columns.

use psets::sheet::{Cell, Merge, Sheet, Writer};
use psets::{Model, Units};

use super::{Grid, apply, holds, refusal, try_apply, wall};
use crate::common::model;

fn wall_and_door() -> Model {
    let door = "#11=IFCDOOR(GUID,$,'Door','Old',$,$,$,'D1',2100.,900.,.DOOR.,$,$);\n";
    model(&[&wall(10, "W1"), door, &holds(10, 20, "Acme", &["'Gap',IFCLENGTHMEASURE(5.)"])].concat())
}

fn grid(model: &Model, fields: &[&str]) -> Grid {
    Grid::of(Writer::new(model).with_columns(fields.iter().map(|field| field.parse().unwrap())))
}

#[test]
fn attributes_and_classifications_go_round() {
    let model = wall_and_door();
    let grid =
        grid(&model, &[".Name", ".Description", ".PredefinedType", ".Classification[Uniclass]", ".OverallWidth"]);
    assert_eq!(grid.titles()[3..5], [".Classification[Uniclass]", ".OverallWidth [mm]"]);
    let untouched = apply(&model, &grid.sheet());
    assert_eq!((untouched.changes.len(), &*untouched.messages), (0, ""));

    let grid = grid.with(10, ".Name", "'007").with(10, ".Classification", "EF_25_10").with(10, ".Tag", "W2");
    let sheet = grid.with(11, ".Description", "").with(11, ".PredefinedType", "gate").sheet();
    let once = apply(&model, &sheet);
    let expected = [
        "#10 .Classification[Uniclass] = \"EF_25_10\"",
        "#10 .Name = \"007\"",
        "#10 .Tag = \"W2\"",
        "#11 .Description = gone",
        "#11 .PredefinedType = \"GATE\"",
    ];
    assert_eq!(once.changes, expected);
    let twice = apply(&once.model, &sheet);
    assert_eq!((twice.changes.len(), &*twice.messages), (0, ""));
}

#[test]
fn an_old_sheet_does_not_undo_a_newer_attribute() {
    let model = wall_and_door();
    let old = grid(&model, &[".Tag"]);
    let newer = apply(&model, &old.clone().with(11, ".Tag", "D2").sheet()).model;
    let untouched = apply(&newer, &old.sheet());
    assert!(untouched.changes.is_empty() && untouched.messages.starts_with("1 untouched cell"));

    let clash = old.with(11, ".Tag", "D3").sheet();
    assert!(
        refusal(&newer, Merge::new(&clash))
            .contains(".Tag: the model has changed too since the sheet was written, to D2")
    );
    assert_eq!(try_apply(&newer, Merge::new(&clash).with_overwrite(true)).unwrap().changes, ["#11 .Tag = \"D3\""]);
}

#[test]
fn a_filled_blank_does_not_undo_a_newer_attribute() {
    let model = wall_and_door();
    let old = grid(&model, &[".Description"]);
    let newer = apply(&model, &old.clone().with(10, ".Description", "a").sheet()).model;
    assert_eq!(apply(&newer, &old.sheet()).messages, "");
    assert!(refusal(&newer, Merge::new(&old.with(10, ".Description", "b").sheet())).contains("has changed too"));
}

#[test]
fn what_cannot_be_set_is_refused_with_the_reason() {
    let model = wall_and_door();
    let sheet = grid(&model, &[".OverallWidth", ".Material"]).with(11, ".OverallWidth", "800").with(
        10,
        ".Material",
        "Oak; Ash",
    );
    let message = refusal(&model, Merge::new(&sheet.sheet()));
    assert!(message.contains("geometry") && message.contains(".Material cannot be set"), "{message}");

    let one = grid(&model, &[".Material"]).with(10, ".Material", "Oak").sheet();
    assert_eq!(super::apply(&model, &one).changes.len(), 1);

    let misspelt = grid(&model, &[]).with(10, ".Descripton", "a").sheet();
    assert!(refusal(&model, Merge::new(&misspelt)).contains("did you mean .Description?"));
}

#[test]
fn a_pattern_finds_each_elements_set_and_another_star_is_a_letter() {
    let model = wall_and_door();
    let title = "Pset_*Common.FireRating";
    let sheet = grid(&model, &[]).with(10, title, "EI 60").with(11, title, "EI 30").with(10, "Acme.W*H", "a").sheet();
    let expected = [
        "#10 Acme.W*H = \"a\"",
        "#10 Pset_WallCommon.FireRating = \"EI 60\"",
        "#11 Pset_DoorCommon.FireRating = \"EI 30\"",
    ];
    assert_eq!(apply(&model, &sheet).changes, expected);
}

#[test]
fn only_as_replaces_a_data_type() {
    let model = wall_and_door();
    let guid = model.element_by_id(10).unwrap().guid();
    let changes = |title| apply(&model, &Sheet::new("s.csv", format!("GlobalId,{title}\n{guid},5\n"))).changes;
    assert_eq!(changes("Acme.Gap [IfcLabel]"), [""; 0]);
    assert_eq!(changes("Acme.Gap [as IfcLabel]"), ["#10 Acme.Gap = \"5\""]);
}

#[test]
fn rows_without_a_file_may_be_in_si() {
    let model = wall_and_door();
    let guid = Some(Cell::Text(model.element_by_id(10).unwrap().guid().into()));
    let rows =
        |gap| Sheet::from_rows("frame", [".GlobalId", "Gap", ".Name"], [[guid.clone(), Some(Cell::Number(gap)), None]]);
    let changes = |gap| try_apply(&model, Merge::new(&rows(gap)).with_units(Units::Si)).unwrap().changes;
    assert_eq!(changes(0.005), [""; 0]);
    assert_eq!(changes(5.0), ["#10 Acme.Gap = 5000 mm"]);
}

#[test]
fn an_attributes_number_is_read_with_the_sheets_decimal_mark() {
    let model = wall_and_door();
    let guid = model.element_by_id(11).unwrap().guid();
    let sheet =
        |height| Sheet::new("s.csv", format!("GlobalId;.OverallHeight [m];Acme.Gap [mm]\n{guid};{height};0,5\n"));
    // The attribute is refused in any case, since it must agree with the geometry. What counts is the reason.
    assert!(refusal(&model, Merge::new(&sheet("2.300"))).contains("2.300 could be 2.3 or 2300"));
    let unambiguous = try_apply(&model, Merge::new(&sheet("2,300"))).err().map(|error| error.to_string());
    assert!(unambiguous.is_none_or(|message| !message.contains("could be")));
}

#[test]
fn text_stays_one_cell_where_a_spreadsheet_splits_at_semicolons() {
    let model = model(&[wall(10, "x;=1+1"), holds(10, 20, "Acme", &["'Note',IFCLABEL('y;=2+2')"])].concat());
    let (mut sheet, mut table) = (Vec::new(), Vec::new());
    Writer::new(&model).write_csv(&mut sheet, &mut psets::Diagnostics::new()).unwrap();
    assert!(String::from_utf8(sheet).unwrap().contains(",\"y;=2+2\","));
    let mut schedule = psets::table::Table::new([psets::table::Column::new("a", psets::table::ColumnType::Text)]);
    ["x;=1+1", ""].into_iter().for_each(|text| schedule.push([text.into()]));
    schedule.write_csv(&mut table).unwrap();
    assert_eq!(table, b"a\r\n\"x;=1+1\"\r\n\"\"\r\n");
}
