//! A cell or a title is known to mean one thing, or is refused.

use psets::query::PropertyFilter;
use psets::sheet::{Cell, Merge, Sheet, Writer};
use psets::table::{Column, ColumnType, Table};
use psets::{Diagnostics, Editor, Model, Reach, Units};

use super::{Grid, apply, holds, refusal, try_apply, wall};
use crate::common::{model, shown};

fn wall_with(values: &[&str]) -> Model {
    model(&(wall(10, "W1") + &holds(10, 20, "Acme", values)))
}

/// The changes of a list with the tag's column and these, or the refusal.
fn outcome(model: &Model, titles: &str, cells: &str) -> String {
    let sheet = Sheet::new("s.csv", format!("Tag;{titles}\nW1;{cells}\n"));
    let applied = try_apply(model, Merge::new(&sheet).with_key(".Tag".parse().unwrap()));
    applied.map_or_else(|error| error.to_string(), |applied| format!("[{}]", applied.changes.join(", ")))
}

#[track_caller]
fn assert_outcomes(model: &Model, cases: &[(&str, &str, &str)]) {
    for (titles, cells, expected) in cases {
        let outcome = outcome(model, titles, cells);
        assert!(outcome.contains(expected), "{titles} {cells}: {outcome}");
    }
}

#[test]
fn a_number_has_one_reading_and_a_unit_is_never_dropped() {
    let values =
        ["'Width',IFCLENGTHMEASURE(200.)", "'Room',IFCLABEL('x')", "'Factor',IFCREAL(1.)", "'Term',IFCDURATION('P1Y')"];
    assert_outcomes(
        &wall_with(&values),
        &[
            ("Acme.Width", "240", "240 has no unit; write 240 mm or 240 m"),
            ("Acme.Width", "0", "= 0 mm"),
            ("Acme.Width [cm]", "24", "= 240 mm"),
            ("Acme.Width [mm];Acme.Room", "1.234;2.1", "1.234 could be 1.234 or 1234"),
            ("Acme.Width [mm];Acme.Factor", "1.234;2.1", "= 1.234 mm"),
            ("Acme.Room [kg]", "12", "= \"12 kg\""),
            ("Acme.Factor [kg]", "12", "has no unit such as"),
            ("Acme.Factor [-]", "12", "= 12"),
            ("Acme.Term", "10 years", "P10Y"),
            ("Acme.Cost [EUR]", "900", "= 900 EUR"),
            ("Acme.Cost [IfcMonetaryMeasure]", "€900", "= 900 EUR"),
            ("Acme.Mass [KG]", "12", "\"KG\" is not a known unit"),
            ("Acme.Rise [K]", "6", "may be a temperature or a difference"),
            ("Acme.Room [IfcBoolean]", "true", "it is an IfcLabel and not an IfcBoolean"),
        ],
    );
}

#[test]
fn what_a_spreadsheet_made_of_a_code_replaces_nothing() {
    assert_outcomes(
        &wall_with(&["'Room',IFCLABEL('007')", "'Code',IFCLABEL('4006381333931')"]),
        &[
            ("Acme.Room;Acme.Code", "7;4,00638E+12", "[]"),
            ("Acme.Room", "'7", "= \"7\""),
            ("Acme.Room", "8", "= \"8\""),
            ("Acme.Room", "5,00638E+12", "has rounded a code"),
        ],
    );
}

#[test]
fn a_title_reaches_no_property_of_another_name() {
    let model =
        model(&(wall(10, "W1") + &holds(10, 20, "Level -1", &["'Load',IFCLABEL('old')", "'Colour',IFCLABEL('a')"])));
    assert_outcomes(
        &model,
        &[
            ("Level 1.Load", "new", "did you mean Level -1.Load?"),
            ("Level 1.Load [IfcLabel]", "new", "[#10 Level 1.Load = \"new\"]"),
            ("Level -1.Load;Level 1.Load", "old;new", "[#10 Level 1.Load = \"new\"]"),
            ("LEVEL -1.load", "new", "[#10 Level -1.Load = \"new\"]"),
            ("Color", "b", "did you mean Level -1.Colour?"),
            ("Level -1 Load", "new", "did you mean Level -1.Load?"),
            ("Remarks", "b", "there is nothing to apply"),
            ("Colour;;Tag;Load", "b;;W2;c", "a second column of keys"),
            ("Level -1.Load", "a\n\nMark;Level -1.Colour\nW1;b", "a second table starts here"),
        ],
    );
    let misspelt = Writer::new(&model).with_columns(["Level -1.Laod".parse().unwrap()]);
    let error = misspelt.write_csv(Vec::new(), &mut Diagnostics::new()).unwrap_err();
    assert!(error.to_string().ends_with("did you mean Level -1.Load?"), "{error}");
}

#[test]
fn a_suppliers_headings_stand_for_fields() {
    let model = wall_with(&["'Maker',IFCLABEL('x')"]);
    let sheet =
        Sheet::new("s.csv", "Preisliste\nNr.;Pos;Gewicht (t);Tiefe [cm];Hersteller;Maker\n1;W1;1,5;24;Ann;Bob\n");
    let merge = |last: [&str; 2]| {
        let headings =
            [["pos", ".Tag"], ["Gewicht", "Acme.Weight"], ["Tiefe [cm]", "Acme.Depth [IfcPositiveLengthMeasure]"]];
        let headings = headings.into_iter().chain([["Maker", ""], last]);
        Merge::new(&sheet).with_key(".Tag".parse().unwrap()).with_headings(headings)
    };
    let expected = ["#10 Acme.Depth = 240 mm", "#10 Acme.Maker = \"Ann\"", "#10 Acme.Weight = 1500 kg"];
    assert_eq!(try_apply(&model, merge(["Hersteller", "Maker"])).unwrap().changes, expected);
    assert!(refusal(&model, merge(["Herstelle", "Maker"])).ends_with("did you mean \"Hersteller\"?"));
    assert!(refusal(&model, merge(["Hersteller", ".Nmae"])).contains("did you mean .Name?"));
}

#[test]
fn of_two_values_none_is_shown_or_replaced_unseen() {
    let twice = [20, 30].map(|id| holds(10, id, "Acme", &[&format!("'Fire',IFCLABEL('EI {id}')")]));
    let model = model(&(wall(10, "W1") + &twice.concat()));
    let mut grid = Grid::of(Writer::new(&model));
    assert_eq!(grid.cell(10, "Acme.Fire"), "(not shown)");
    assert_eq!(apply(&model, &grid.sheet()).changes, [""; 0]);
    assert!(outcome(&model, "Acme.Fire", "EI 30").contains("overwrite"));
}

#[test]
fn a_baseline_tells_nothing_of_what_was_left_out() {
    let priced = |price: &str, fire: &str| {
        let costs = holds(10, 30, "Costs", &[&format!("'Price',IFCREAL({price})")]);
        model(&(wall(10, "") + &holds(10, 20, "Acme", &["'Room',IFCLABEL('1')", fire]) + &costs))
    };
    let grid = |model: &Model| {
        let writer = Writer::new(model).with_filter(PropertyFilter::new().set("Acme"));
        Grid::of(writer.with_columns(["Acme.Fire".parse().unwrap()]))
    };
    let (old, dearer) = (priced("1.", "'Maker',$"), priced("2.", "'Maker',$"));
    assert_eq!(grid(&old).text(), grid(&dearer).text());
    // A column that was added is applied, and one that was blank does not undo a newer value.
    assert_eq!(apply(&dearer, &grid(&old).with(10, "Costs.Price", "3").sheet()).changes, ["#10 Costs.Price = 3"]);
    let sheet = grid(&old).with(10, "Acme.Fire", "EI 30").sheet();
    assert!(refusal(&priced("1.", "'Fire',IFCLABEL('EI 90')"), Merge::new(&sheet)).contains("has changed too"));
}

#[test]
fn an_old_sheet_does_not_undo_a_new_currency() {
    let priced = |currency: &str| {
        let cost = holds(10, 20, "Acme", &["'Cost',IFCMONETARYMEASURE(12.)"]).replace("12.),$", "12.),#5");
        model(&format!("#5=IFCMONETARYUNIT('{currency}');\n{}{cost}", wall(10, "")))
    };
    let grid = Grid::of(Writer::new(&priced("USD")));
    assert_eq!(apply(&priced("EUR"), &grid.sheet()).changes, [""; 0]);
    assert!(refusal(&priced("EUR"), Merge::new(&grid.with(10, "Acme.Cost", "15").sheet())).contains("to 12 EUR"));
}

#[psets::pset(name = "Sheets_Air", applies_to(psets::entity::IfcWall))]
struct Air {
    #[pset(unit = "m³/h")]
    flow: Option<psets::measure::VolumetricFlowRate>,
}

#[test]
fn a_column_has_the_unit_of_its_definition() {
    let model = model(&(wall(10, "") + &holds(10, 20, "Sheets_Air", &["'Flow',IFCVOLUMETRICFLOWRATEMEASURE(0.1)"])));
    let mut grid = Grid::of(Writer::new(&model));
    assert_eq!(grid.cell(10, "Sheets_Air.Flow [m³/h]"), "360");
    assert_eq!(apply(&model, &grid.sheet()).changes, [""; 0]);
    let changed = apply(&model, &grid.with(10, "Sheets_Air.Flow", "900").sheet()).model;
    assert_eq!(
        changed.elements::<psets::entity::IfcWall>().next().unwrap().get(Air::FLOW).unwrap().unwrap().si(),
        0.25
    );
    assert_eq!(Grid::of(Writer::new(&model).with_units(Units::Si)).titles(), ["Sheets_Air.Flow [m³/s]"]);
}

#[test]
fn a_frame_changes_only_what_was_changed_in_it() {
    let model = wall_with(&["'Width',IFCLENGTHMEASURE(200.)", "'Fire',IFCLABEL('EI 30')", "'Maker',IFCLABEL('Ann')"]);
    let wall = model.element_by_id(10).unwrap();
    let frame = |titles: &[&str], rows: &[&[Cell]]| {
        let mut table = Table::new(titles.iter().map(|title| Column::new(*title, ColumnType::Text)));
        rows.iter().for_each(|row| table.push([wall.guid().into()].into_iter().chain(row.iter().cloned())));
        table
    };
    let applied = |table: Table| {
        let (mut editor, mut diagnostics) = (Editor::new(&model), Diagnostics::new());
        editor.put(&[wall], &"Acme.Maker".parse()?, "Bob", None, &mut diagnostics)?;
        editor.apply_table(Reach::Everywhere, &table, None, Units::Si, &mut diagnostics)?;
        let edited = Model::from_bytes(editor.to_bytes()?)?;
        Ok::<_, psets::Error>(["Width", "Fire", "Maker"].map(|field| shown(&edited, 10, field)))
    };
    let of_fields = |width: f64| frame(&[".GlobalId", "Acme.Width", "Acme.Maker"], &[&[width.into(), "Ann".into()]]);
    let row = |name: &str, value: Cell| ["Acme".into(), name.into(), value];
    let of_numbers = |width: f64| {
        frame(&["guid", "set", "property", "number"], &[&row("Width", width.into()), &row("Fire", Cell::Null)])
    };
    for table in [of_fields(0.3), of_numbers(0.3)] {
        assert_eq!(applied(table).unwrap(), ["300 mm", "EI 30", "Bob"]);
    }
    for table in [of_fields(200.0), of_numbers(200.0)] {
        assert!(applied(table).unwrap_err().to_string().contains("may have lost its units"));
    }
    let of_texts =
        frame(&["guid", "set", "property", "text"], &[&row("Maker", "Ann".into()), &row("Fire", "EI 60".into())]);
    assert_eq!(applied(of_texts).unwrap(), ["200 mm", "EI 60", "Bob"]);
}
