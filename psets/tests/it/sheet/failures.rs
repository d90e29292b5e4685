//! The sheet of what fails an IDS.

use psets::formats::sheet::Reader;
use psets::ids::{Checker, Report};
use psets::sheet::Writer;
use psets::{Diagnostics, Model};

use super::{Grid, apply, holds, wall};
use crate::common::model;

fn simple(tag: &str, text: &str) -> String {
    format!("<{tag}><simpleValue>{text}</simpleValue></{tag}>")
}

fn property(data_type: &str, set: &str, name: &str, allowed: &[&str]) -> String {
    let items: String = allowed.iter().map(|item| format!(r#"<xs:enumeration value="{item}"/>"#)).collect();
    let base = if data_type == "IFCLABEL" { "string" } else { "double" };
    let value = format!(r#"<value><xs:restriction base="xs:{base}">{items}</xs:restriction></value>"#);
    let (set, name) = (simple("propertySet", set), simple("baseName", name));
    format!(r#"<property dataType="{data_type}">{set}{name}{}</property>"#, if items.is_empty() { "" } else { &value })
}

fn check(model: &Model, requirements: &str) -> Report {
    let ids = format!(
        r#"<ids xmlns="http://standards.buildingsmart.org/IDS" xmlns:xs="http://www.w3.org/2001/XMLSchema">
        <info><title>Walls</title></info><specifications><specification name="Walls" ifcVersion="IFC4">
        <applicability><entity>{}</entity></applicability><requirements>{requirements}</requirements>
        </specification></specifications></ids>"#,
        simple("name", "IFCWALL")
    );
    let (mut checker, mut diagnostics) = (Checker::new(), Diagnostics::new());
    checker.add_file("a.ids", ids.as_bytes(), &mut diagnostics).unwrap();
    checker.check(model, &mut diagnostics)
}

fn failures<'m>(model: &'m Model, requirements: &str) -> Writer<'m> {
    Writer::new(model).with_failures(&check(model, requirements), &mut Diagnostics::new())
}

#[test]
fn filling_in_the_sheet_is_all_that_it_takes() {
    let requirements = [
        format!("<attribute>{}</attribute>", simple("name", "Description")),
        format!("<classification>{}</classification>", simple("system", "Uniclass")),
        property("IFCLENGTHMEASURE", "Acme", "Gap", &["0.01", "0.02"]),
        property("IFCBOOLEAN", "Acme", "Seen", &[]),
    ]
    .concat();
    let model = model(&(wall(10, "") + &holds(10, 20, "Other", &["'A',IFCLABEL('a')"])));
    let grid = Grid::of(failures(&model, &requirements));
    let titles = [
        ".Description",
        ".Classification[Uniclass]",
        "Acme.Gap [as IfcLengthMeasure, mm]",
        "Acme.Seen [as IfcBoolean]",
    ];
    assert_eq!((grid.titles(), grid.0.len()), (&titles.map(str::to_owned)[..], 2));
    let filled = titles
        .iter()
        .zip(["Checked", "EF_25", "20", "yes"])
        .fold(grid, |grid, (title, text)| grid.with(10, title, text));
    assert!(check(&apply(&model, &filled.sheet()).model, &requirements).passed());

    let mut workbook = Vec::new();
    failures(&model, &requirements).write_xlsx(&mut workbook, &mut Diagnostics::new()).unwrap();
    let sheet = Reader::new(&|_| true).read("s.xlsx", &workbook).unwrap();
    let gaps = sheet.tabs()[1].header().unwrap().cells().map(|(_, cell)| cell.text());
    assert_eq!(gaps.collect::<Vec<_>>(), ["10", "20"]);
}

#[test]
fn a_value_of_the_wrong_data_type_or_letter_case_is_mended() {
    let cases = [
        ("Acme", "Rating", "'Rating',IFCTEXT('EI 30')", "EI 30 (IfcText)"),
        ("Acme", "Rating", "'Rating',IFCINTEGER(30)", "30 (IfcInteger)"),
        ("Pset_WallCommon", "FireRating", "'FireRating',IFCIDENTIFIER('EI 30')", "EI 30 (IfcIdentifier)"),
        ("Acme", "Rating", "'RATING',IFCLABEL('EI 30')", ""),
        ("Pset_WallCommon", "FireRating", "'firerating',IFCLABEL('EI 30')", ""),
    ];
    for (set, name, value, shown) in cases {
        let model = model(&(wall(10, "") + &holds(10, 20, set, &[value])));
        let (requirement, title) = (property("IFCLABEL", set, name, &["EI 30", "EI 60"]), format!("{set}.{name}"));
        let mut grid = Grid::of(failures(&model, &requirement));
        assert_eq!(grid.cell(10, &title), shown);
        assert_eq!(apply(&model, &grid.sheet()).changes, [""; 0]);

        let sheet = grid.with(10, &title, "EI 30").sheet();
        let mended = apply(&model, &sheet).model;
        assert!(check(&mended, &requirement).passed(), "{value}");
        assert_eq!(apply(&mended, &sheet).changes, [""; 0], "{value}");
    }
}

#[test]
fn a_property_that_the_standard_lacks_can_be_filled_in() {
    let names = [("Pset_WallCommon", "Colour"), ("Pset_Unheard", "A"), ("Pset_DoorCommon", "FireExit")];
    let untyped =
        |(set, name)| format!("<property>{}{}</property>", simple("propertySet", set), simple("baseName", name));
    let requirements = names.map(untyped).concat();
    let model = model(&wall(10, ""));
    let cells = [
        ("Pset_WallCommon.Colour [as IfcLabel]", "red"),
        ("Pset_Unheard.A [as IfcLabel]", "a"),
        ("Pset_DoorCommon.FireExit [as IfcBoolean]", "yes"),
    ];
    let grid = Grid::of(failures(&model, &requirements));
    let filled = cells.into_iter().fold(grid, |grid, (title, text)| grid.with(10, title, text));
    assert!(check(&apply(&model, &filled.sheet()).model, &requirements).passed());
}
