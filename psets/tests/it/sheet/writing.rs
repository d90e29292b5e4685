//! What a sheet holds.

use std::io::{self, Write};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use psets::formats::sheet::Reader;
use psets::query::PropertyFilter;
use psets::sheet::{Sheet, Writer};
use psets::{Diagnostics, ErrorKind, Model, Units};

use super::{Grid, apply, holds, wall};
use crate::common::{PLANT, model};

fn workbook(writer: Writer<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    writer.write_xlsx(&mut bytes, &mut Diagnostics::new()).unwrap();
    bytes
}

#[test]
fn a_column_without_values_names_its_unit() {
    let slab = "#11=IFCSLAB(GUID,$,'Slab',$,$,$,$,$,$);\n".to_owned()
        + &holds(11, 40, "Acme", &["'Gap',IFCLENGTHMEASURE(5.)"]);
    let beam = "#10=IFCBEAM(GUID,$,'Beam',$,$,$,$,$,$);\n".to_owned() + &holds(10, 30, "Acme", &["'Gap',$"]);
    let model = model(&(slab + &beam + &holds(10, 20, "Pset_BeamCommon", &["'Span',$"])));
    for (units, unit, change) in [(Units::File, "mm", "6 mm"), (Units::Si, "m", "6000 mm")] {
        let grid = Grid::of(Writer::new(&model).with_elements(model.element_by_id(10)).with_units(units));
        assert_eq!(grid.titles(), [format!("Acme.Gap [{unit}]"), format!("Pset_BeamCommon.Span [{unit}]")]);
        let sheet = grid.with(10, "Acme.Gap", "6").with(10, "Pset_BeamCommon.Span", "6").sheet();
        let expected = [format!("#10 Acme.Gap = {change}"), format!("#10 Pset_BeamCommon.Span = {change}")];
        assert_eq!(apply(&model, &sheet).changes, expected);
    }
}

#[test]
fn each_element_has_its_own_projects_units() {
    let projects = "#4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n#5=IFCUNITASSIGNMENT((#4));
        #6=IFCPROJECT(GUID,$,'Second',$,$,$,$,$,#5);
        #7=IFCRELAGGREGATES(GUID,$,$,$,#3,(#10));\n#8=IFCRELAGGREGATES(GUID,$,$,$,#6,(#11));\n";
    let gaps = holds(10, 20, "Acme", &["'Gap',IFCLENGTHMEASURE(2500.)"])
        + &holds(11, 30, "Acme", &["'Gap',IFCLENGTHMEASURE(2.5)"]);
    let model = model(&[projects, &wall(10, ""), &wall(11, ""), &gaps].concat());
    let mut grid = Grid::of(Writer::new(&model));
    assert_eq!(grid.titles(), ["Acme.Gap [mm]"]);
    assert_eq!(grid.cell(11, "Acme.Gap"), "2.5 m");
    assert_eq!(apply(&model, &grid.sheet()).changes, [""; 0]);
    let sheet = grid.with(10, "Acme.Gap", "3000").with(11, "Acme.Gap", "3000").sheet();
    assert_eq!(apply(&model, &sheet).changes, ["#10 Acme.Gap = 3000 mm", "#11 Acme.Gap = 3 m"]);
}

#[test]
fn columns_are_added_to_those_of_the_filter() {
    let model = Model::from_bytes(PLANT).unwrap();
    let fields = [".Name", "Qto_*.Width", "Notes.New", "Pset_WallCommon.FireRating", ".Storey.Name", ".name"];
    let writer = Writer::new(&model).with_filter(PropertyFilter::new().set("Pset_WallCommon").property("IsExternal"));
    let expected = [
        ".Name",
        ".Storey.Name",
        "Notes.New",
        "Pset_WallCommon.IsExternal",
        "Pset_WallCommon.FireRating",
        "Qto_WallBaseQuantities.Width [mm]",
    ];
    assert_eq!(Grid::of(writer.with_columns(fields.map(|field| field.parse().unwrap()))).titles(), expected);
}

#[test]
fn a_row_too_wide_for_one_baseline_has_several() {
    let values: Vec<_> = (0..3100).map(|number| format!("'P{number}',IFCINTEGER({number})")).collect();
    let model = model(&(wall(10, "") + &holds(10, 20, "Acme", &values.iter().map(String::as_str).collect::<Vec<_>>())));
    let grid = Grid::of(Writer::new(&model));
    assert!(grid.0[0].ends_with(&["Id", "Baseline", "Baseline"].map(str::to_owned)));
    assert_eq!(apply(&model, &grid.with(10, "Acme.P3099", "").sheet()).changes, ["#10 Acme.P3099 = gone"]);
}

/// Takes this many bytes.
struct Disk(usize);

impl Write for Disk {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let model = model(&wall(10, ""));
    let (writer, mut diagnostics) = (Writer::new(&model), Diagnostics::new());
    for room in [0, 3000, workbook(writer.clone()).len() - 20] {
        let error = writer.write_xlsx(Disk(room), &mut diagnostics).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io(io::ErrorKind::StorageFull));
    }
    assert!(writer.write_csv(Disk(60), &mut diagnostics).is_err());
}

proptest! {
    #![proptest_config(Config { cases: 8, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_workbook_keeps_any_text(texts in prop::collection::vec("(a|<|&amp;|>| |\t|\r|\n|\x01|_x000D_|_x|_|😀|\u{FFFF}|]]>){0,4}b ?", 40)) {
        let step = |text: &str| text.chars().map(|letter| format!("{:08X}", u32::from(letter))).collect::<String>();
        let values: Vec<_> = (0..).zip(&texts).map(|(number, text)| format!("'P{number}',IFCTEXT('\\X4\\{}\\X0\\')", step(text))).collect();
        let model = model(&(wall(10, "") + &holds(10, 20, "Acme", &values.iter().map(String::as_str).collect::<Vec<_>>())));
        let bytes = workbook(Writer::new(&model).with_elements(model.element_by_id(10)));

        let sheet = Reader::new(&|_| true).read("s.xlsx", &bytes).unwrap();
        let row = &sheet.tabs()[0].rows()[0];
        prop_assert_eq!((5..45).map(|column| row.get(column).unwrap().text()).collect::<Vec<_>>(), texts);
        prop_assert!(apply(&model, &Sheet::new("s.xlsx", bytes)).changes.is_empty());
    }
}
