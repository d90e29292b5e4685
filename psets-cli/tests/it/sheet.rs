//! The spreadsheet round.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::common::{PLANT, Run, Scratch, changes, psets};

/// A CSV file's rows, with cells found by an element's name and the start of a title.
#[derive(Clone)]
struct Grid(Vec<Vec<String>>);

impl Grid {
    fn of(model: &str, flags: &[&str]) -> Self {
        let text = psets(["read", model, "--format", "csv"].iter().chain(flags)).ok();
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        Self(reader.into_records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect())
    }

    fn with(mut self, name: &str, title: &str, text: &str) -> Self {
        let column = self.0[0].iter().position(|it| it.starts_with(title)).unwrap_or_else(|| {
            self.0.iter_mut().for_each(|row| row.push(String::new()));
            *self.0[0].last_mut().unwrap() = title.to_owned();
            self.0[0].len() - 1
        });
        self.0.iter_mut().find(|row| row[2] == name).unwrap()[column] = text.to_owned();
        self
    }

    fn text(&self, delimiter: u8) -> String {
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).flexible(true).from_writer(Vec::new());
        self.0.iter().for_each(|row| writer.write_record(row).unwrap());
        String::from_utf8(writer.into_inner().unwrap()).unwrap()
    }

    fn applied(&self, model: &str) -> (Run, Vec<String>) {
        applied(model, self.text(b',').as_bytes(), &[])
    }
}

fn applied(model: &str, sheet: &[u8], flags: &[&str]) -> (Run, Vec<String>) {
    let scratch = Scratch::new();
    let (sheet, out) = (scratch.file("sheet", sheet), scratch.path("out.ifc"));
    let run = psets(["edit", model, "--from", &sheet, "-o", &out].iter().chain(flags));
    assert_eq!(fs::exists(&out).unwrap(), run.status == 0);
    let changes = if run.status == 0 { changes(model, &out) } else { Vec::new() };
    (run, changes)
}

fn untouched_changes_no_byte(model: &str, flags: &[&str]) {
    let scratch = Scratch::new();
    let (sheet, out) = (scratch.path("sheet"), scratch.path("out.ifc"));
    for format in ["csv", "xlsx"] {
        psets(["read", model, "--format", format, "-o", &sheet].iter().chain(flags)).ok();
        let run = psets(["edit", model, "--from", &sheet, "-o", &out]);
        assert_eq!((&*run.stdout, &*run.stderr), ("No change\n", ""), "{format}");
        assert_eq!(fs::read(model).unwrap(), fs::read(&out).unwrap());
    }
}

#[test]
fn an_untouched_sheet_changes_no_byte() {
    untouched_changes_no_byte(PLANT, &[]);
    untouched_changes_no_byte(PLANT, &["--units", "si", "--lang", "de", "--set", "Pset_PlateCommon"]);
}

#[test]
fn changed_cells_are_applied_by_the_rules() {
    let grid = Grid::of(PLANT, &[])
        .with("South pane", "Pset_PlateCommon.Thermal", "0.9")
        .with("South pane", "Pset_PlateCommon.IsExternal", "")
        .with("North pane", "Pset_PlateCommon.Thermal", "")
        .with("North pane", "Pset_PlateCommon.FireRating", "(empty)")
        .with("Outer wall", "Qto_WallBaseQuantities.Width", "0.4 m")
        .with("Outer wall", "Pset_WallCommon.Thermal", "(null)")
        .with("Outer wall", "Acme_Acoustics.Thickness", "90")
        .with("Partition", "Pset_WallCommon.LoadBearing", "WAHR")
        .with("Partition", "Notes.Code", "007")
        .with("Partition", "Notes.Depth [cm]", "7")
        .with("Partition", "\"N.B. \".Count [IfcInteger]", "7")
        .with("Partition", "Checked by J. Doe", "yes");
    let (run, changes) = grid.applied(PLANT);
    let expected = [
        "North pane: Pset_PlateCommon.FireRating = \"\"",
        "North pane: Pset_PlateCommon.ThermalTransmittance = 1.1",
        "Outer wall: Acme_Acoustics.Thickness = 0.09",
        "Outer wall: Pset_WallCommon.ThermalTransmittance = null",
        "Outer wall: Qto_WallBaseQuantities.Width = 0.4",
        "Partition: N.B. .Count = 7",
        "Partition: Notes.Code = \"007\"",
        "Partition: Notes.Depth = 0.07",
        "Partition: Pset_WallCommon.LoadBearing = true",
        "South pane: Pset_PlateCommon.IsExternal = null",
        "South pane: Pset_PlateCommon.ThermalTransmittance = 0.9",
    ];
    assert_eq!(changes, expected, "{}", run.stderr);
    assert!(run.stdout.ends_with("3 changed, 2 overridden, 5 added, 1 removed on 4 elements\n"), "{}", run.stdout);
    assert!(run.stderr.contains("\"Checked by J. Doe\""));
}

#[test]
fn a_sheet_is_taken_as_any_locale_saves_it() {
    let mut grid = Grid::of(PLANT, &[]).with("Outer wall", "Pset_WallCommon.Thermal", "1.234");
    for cell in grid.0.iter_mut().skip(1).flatten() {
        *cell = match cell.as_str() {
            "TRUE" => "VRAI".into(),
            "FALSE" => "FAUX".into(),
            number if number.parse::<f64>().is_ok() => number.replace('.', ","),
            other => other.into(),
        };
    }
    grid.0[1..].reverse();
    grid.0.remove(1);
    for row in &mut grid.0 {
        row.remove(8);
        row.reverse();
    }
    grid.0.insert(0, vec!["Plant room, as built".into()]);
    let text = grid.text(b';');
    let latin: Vec<u8> = text.chars().map(|letter| u8::try_from(letter).unwrap()).collect();
    let utf16: Vec<u8> = format!("\u{FEFF}{}", grid.text(b'\t')).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for sheet in [text.into_bytes(), latin, utf16] {
        let named: &[_] =
            if sheet[0] == b'P' && str::from_utf8(&sheet).is_err() { &["--encoding", "latin1"] } else { &[] };
        let (run, changes) = applied(PLANT, &sheet, named);
        assert_eq!(changes, ["Outer wall: Pset_WallCommon.ThermalTransmittance = 1.234"], "{}", run.stderr);
    }
}

#[test]
fn a_title_in_another_letter_case_is_the_same_column() {
    let mut grid = Grid::of(PLANT, &[]).with("Partition", "Acme_Acoustics.Thickness", "100");
    grid.0[0].iter_mut().for_each(|title| *title = title.to_uppercase());
    assert_eq!(grid.applied(PLANT).1, ["Partition: Acme_Acoustics.Thickness = 0.1"]);
}

#[test]
fn every_bad_cell_is_named_and_nothing_is_written() {
    let grid = Grid::of(PLANT, &["--entity", "IfcWall", "--set", "Pset_WallCommon"])
        .with("Outer wall", "Pset_WallCommon.IsExternal", "perhaps")
        .with("Outer wall", "Pset_WallCommon.FireRating", "fine")
        .with("Partition", "Pset_WallCommon.Thermal", "0.2 mm");
    let message = grid.applied(PLANT).0.refused();
    assert!(message.contains(": F2: Pset_WallCommon.IsExternal: \"perhaps\" is not TRUE or FALSE"), "{message}");
    assert!(message.contains(": G3: ") && message.ends_with("2 faults in all, so nothing was written\n"), "{message}");

    let mut swapped = Grid::of(PLANT, &["--entity", "IfcWall"]);
    swapped.0[1][0] = swapped.0[2][0].clone();
    assert!(swapped.applied(PLANT).0.refused().contains("the baseline is another row's"));
}

#[test]
fn an_old_sheet_does_not_undo_newer_values() {
    let scratch = Scratch::new();
    let (old, newer) = (Grid::of(PLANT, &[]), scratch.path("newer.ifc"));
    let flags = ["--set", "Pset_WallCommon", "ThermalTransmittance", "0.15", "--remove", "Qto_WallBaseQuantities"];
    psets(["edit", PLANT, "--select", "IfcWall", "-o", &newer].iter().chain(&flags)).ok();

    let (run, changes) = old.clone().with("Outer wall", "Pset_WallCommon.IsExternal", "FALSE").applied(&newer);
    assert_eq!(changes, ["Outer wall: Pset_WallCommon.IsExternal = false"]);
    assert!(run.stderr.contains("3 untouched cells, first "), "{}", run.stderr);

    let clash = old.with("Outer wall", "Pset_WallCommon.Thermal", "0.3");
    assert!(clash.applied(&newer).0.refused().contains("since the sheet was written, to 0.15 W/(m²·K)"));
    let (_, changes) = applied(&newer, clash.text(b',').as_bytes(), &["--overwrite"]);
    assert_eq!(changes, ["Outer wall: Pset_WallCommon.ThermalTransmittance = 0.3"]);
}

#[test]
fn a_sheet_without_baselines_says_so_and_blanks_nothing() {
    let sheet = "GlobalId,Pset_WallCommon.IsExternal,Pset_WallCommon.ThermalTransmittance\n04pjaXnCasiGdK70VC9eHa,,0.3";
    let (run, changes) = applied(PLANT, sheet.as_bytes(), &[]);
    assert_eq!(changes, ["Outer wall: Pset_WallCommon.ThermalTransmittance = 0.3"]);
    assert!(run.stderr.contains("the row has no baseline"));
}

#[test]
fn the_sheets_of_format_1_are_still_read() {
    let scratch = Scratch::new();
    let stored = |name: &str| format!("{}/tests/stored/v1/{name}", env!("CARGO_MANIFEST_DIR"));
    let newer = scratch.path("newer.ifc");
    psets([
        "edit",
        &stored("plant.ifc"),
        "--select",
        "IfcElement",
        "--set",
        "Notes",
        "A",
        "a",
        "--remove",
        "Pset_WallCommon",
        "-o",
        &newer,
    ])
    .ok();
    for sheet in ["plant.csv", "plant.xlsx"] {
        let (run, changes) = applied(&newer, &fs::read(stored(sheet)).unwrap(), &[]);
        assert!(changes.is_empty() && run.stderr.contains("3 untouched cells"), "{}", run.stderr);
    }
    let changed = fs::read_to_string(stored("plant.csv")).unwrap().replace(",315,", ",400,");
    assert_eq!(
        applied(&newer, changed.as_bytes(), &[]).1,
        ["Supply duct: Pset_DuctSegmentTypeCommon.NominalDiameterOrWidth = 0.4"]
    );
}

#[test]
fn a_blank_in_a_sheet_of_format_1_hides_an_inherited_value_once() {
    let stored = |name: &str| format!("{}/tests/stored/v1/{name}", env!("CARGO_MANIFEST_DIR"));
    let blanked = fs::read_to_string(stored("plant.csv")).unwrap().replacen(",TRUE,1.1,", ",,1.1,", 1);
    let scratch = Scratch::new();
    let (sheet, once) = (scratch.file("s.csv", blanked.as_bytes()), scratch.path("once.ifc"));
    psets(["edit", &stored("plant.ifc"), "--from", &sheet, "-o", &once]).ok();
    assert_eq!(changes(&stored("plant.ifc"), &once), ["South pane: Pset_PlateCommon.IsExternal = null"]);
    assert_eq!(applied(&once, blanked.as_bytes(), &[]).0.stdout, "No change\n");
}

#[test]
fn a_list_is_merged_by_its_key_in_the_named_encoding() {
    let list = b"Name;Notes.Maker\nPartition;\xC1\nCellar;x\n";
    let (run, changes) = applied(PLANT, list, &["--key", ".Name", "--encoding", "cp1251"]);
    assert_eq!(changes, ["Partition: Notes.Maker = \"Б\""], "{}", run.stderr);
    assert!(run.stderr.contains("A3: no element has .Name \"Cellar\""), "{}", run.stderr);
}

#[test]
fn a_column_is_for_sheets_only() {
    assert_eq!(Grid::of(PLANT, &["--column", ".Tag"]).0[0][5], ".Tag");
    assert!(
        psets(["read", PLANT, "--column", ".Tag"])
            .refused()
            .contains("are for sheets and tables; choose xlsx or csv with --format")
    );
}

fn awkward() -> impl Strategy<Value = String> {
    prop_oneof![
        prop::sample::select(
            &["=A1", "007", "$5", "1e5", "TRUE", "(null)", "(empty)", "'", "", " ", "_x0041_", "#N/A", "a\r\nb"][..]
        )
        .prop_map(str::to_owned),
        r#"[a1 .,;:=+@'"\[\]\t\n\x01熱😀-]{1,6}"#,
    ]
}

fn step(text: &str) -> String {
    format!("'\\X4\\{}\\X0\\'", text.chars().map(|letter| format!("{:08X}", u32::from(letter))).collect::<String>())
}

proptest! {
    #![proptest_config(Config { cases: 6, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// Each text is a set's name, a property's name, a value and a list's item; the cells of one wall go to another.
    #[test]
    fn any_text_stays_that_text(texts in prop::collection::btree_set(awkward(), 25)) {
        // Names that differ in their spaces alone are the same name.
        let mut names = std::collections::HashSet::new();
        let texts: Vec<_> = texts.into_iter().filter(|text| names.insert(psets::core::text::fold(text.trim()))).collect();
        let records = (100..).step_by(4).zip(&texts).map(|(at, text)| {
            let (id, text) = (at * 10, step(text));
            format!(
                "#{id}=IFCPROPERTYSINGLEVALUE({text},$,IFCLABEL({text}),$);
                 #{}=IFCPROPERTYLISTVALUE('List',$,(IFCLABEL({text}),IFCLABEL('b')),$);
                 #{}=IFCPROPERTYSET('{id:0>22}',$,{text},$,(#{id},#{}));
                 #{}=IFCRELDEFINESBYPROPERTIES('{id:1>22}',$,$,$,(#87),#{});",
                id + 1, id + 2, id + 1, id + 3, id + 2
            )
        });
        let scratch = Scratch::new();
        let model = scratch.plant_with(&records.collect::<String>());
        untouched_changes_no_byte(&model, &[]);

        let mut grid = Grid::of(&model, &["--entity", "IfcWall"]);
        prop_assert!(grid.0.iter().flatten().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
        let is_new = |title: &str| !["Pset_", "Qto_", "Acme_", "\"\"."].iter().any(|known| title.starts_with(known));
        let columns: Vec<_> = (5..grid.0[0].len() - 2).filter(|column| is_new(&grid.0[0][*column])).collect();
        columns.iter().for_each(|column| grid.0[2][*column] = grid.0[1][*column].clone());
        let expected = texts.iter().filter(|text| !text.is_empty()).flat_map(|text| {
            let value = serde_json::json!(text);
            [format!("Partition: {text}.{text} = {value}"), format!("Partition: {text}.List = [{value},\"b\"]")]
        });
        let mut expected: Vec<_> = expected.collect();
        expected.sort();
        let (run, changes) = grid.applied(&model);
        prop_assert_eq!(changes, expected, "{}", run.stderr);
    }
}
