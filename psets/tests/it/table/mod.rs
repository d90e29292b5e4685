//! Schedules, totals, inventories, and the formats that they are written in.

mod formats;
mod formulas;
mod laws;
mod lists;
mod totals;
mod typed;

use psets::query::Selection;
use psets::table::{Cell, Layout, Table};
use psets::{Diagnostics, Model, Units};

use crate::query::{cottage, messages, walls};

fn layout(columns: &[&str], groups: &[&str], sums: &[&str]) -> Layout {
    let layout = columns.iter().fold(Layout::new(), |layout, field| layout.column(field.parse().unwrap()));
    let layout = groups.iter().fold(layout, |layout, field| layout.group_by(field.parse().unwrap()));
    sums.iter().fold(layout, |layout, field| layout.sum(field.parse().unwrap()))
}

/// The table of the elements of an entity, or the error, and the messages.
fn tabulate(model: &Model, entity: &str, layout: &Layout) -> (Result<Table, String>, String) {
    let mut diagnostics = Diagnostics::new();
    let table = layout.table(model, &Selection::new().entity(entity), &mut diagnostics);
    (table.map_err(|error| error.to_string()), messages(&diagnostics))
}

/// A line for each row and for the totals, with numbers rounded.
fn lines(table: &Table) -> Vec<String> {
    let shown =
        |cell: &Cell| cell.as_f64().map_or_else(|| cell.to_string(), |it| ((it * 1e9).round() / 1e9).to_string());
    let rows = table.rows().iter().map(Vec::as_slice).chain(table.totals());
    rows.map(|row| row.iter().map(shown).collect::<Vec<_>>().join("|")).collect()
}

#[test]
fn a_schedule_has_a_row_for_each_element_and_totals_its_areas() {
    let rooms = layout(&[".LongName", ".Storey.Elevation", "Qto_*.NetFloorArea"], &[], &[]);
    let table = tabulate(&cottage(), "IfcSpace", &rooms).0.unwrap();
    assert_eq!(lines(&table), ["Kitchen|0|18.5", "Living room|0|31", "Bedroom|2.8|22.25", "||71.75"]);
    assert_eq!(table.columns()[2].heading(), "Qto_*.NetFloorArea [m²]");
    let table = tabulate(&cottage(), "IfcSpace", &rooms.with_units(Units::File)).0.unwrap();
    assert_eq!(table.rows()[2][1].to_string(), "2800 mm");
}

#[test]
fn without_fields_the_table_is_an_inventory() {
    let model = crate::common::model(&walls(&["IFCLABEL('a'),$", "IFCLENGTHMEASURE(1.),$", "$,$"]));
    let table = tabulate(&model, "IfcWall", &Layout::new()).0.unwrap();
    assert_eq!(lines(&table), ["Acme|X|single|IfcLabel; IfcLengthMeasure|m|3|2"]);
}

#[test]
fn a_misspelt_field_is_an_error_and_an_absent_one_a_warning() {
    let with = |field| tabulate(&cottage(), "IfcWall", &layout(&[field], &[], &[]));
    assert!(with("Qto_*.NetVolum").0.unwrap_err().contains("did you mean Qto_*.NetVolume?"));
    assert!(with(".Level").0.unwrap_err().contains("did you mean .Storey?"));
    assert_eq!(with(".OverallWidth").1, "no selected element has an attribute .OverallWidth\n");
    assert!(with("Pset_WallCommon.FireRatin").0.unwrap_err().contains("did you mean FireRating?"));
    assert!(with("Pset_WalCommon.FireRating").0.unwrap_err().contains("did you mean Pset_WallCommon.FireRating?"));
    assert!(with(".Storey.Elevaton").0.unwrap_err().contains("did you mean .Storey.Elevation?"));
    assert_eq!(with("Pset_WallCommon.FireRating").1, "");
    assert_eq!(with("Acme.Cost").1, "no element has a property Acme.Cost\n");
    assert!(with("Name").0.unwrap_err().contains("did you mean .Name"));
}

#[test]
fn a_value_that_cannot_be_read_costs_only_its_cell() {
    let model = crate::common::model(&walls(&["IFCREAL(1.),#999", "IFCREAL(2.),$"]));
    let (table, messages) = tabulate(&model, "IfcWall", &layout(&[".Name", "X"], &[], &[]));
    assert_eq!(lines(&table.unwrap()), ["A|#N/A", "B|2"]);
    assert!(messages.contains("#999"), "{messages}");
}

#[test]
fn a_layout_that_makes_no_sense_is_refused() {
    let refusal = |layout| tabulate(&cottage(), "IfcWall", &layout).0.unwrap_err();
    assert!(refusal(layout(&[".Name"], &[".Type"], &[])).contains("a group has no single .Name"));
    assert!(refusal(layout(&[], &["NetVolume"], &["NetVolume"])).contains("two columns would be called NetVolume"));
}
