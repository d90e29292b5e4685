//! `psets convert`, `--definitions` and `--labels`.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::common::{PLANT, psets};

const REVIT: &str = "PropertySet:\tAcme_Fire\tI\tIfcDoor\n\tClear width\tLength\n";

/// A file in the folder, by its path.
fn file(folder: &TempDir, name: &str, text: &str) -> String {
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn a_file_a_model_and_registered_names_convert_together() {
    let folder = TempDir::new().unwrap();
    let revit = file(&folder, "office", REVIT);
    let sets =
        psets(["convert", &revit, PLANT, "Pset_PlateCommon", "Pset_WallC*", "--release", "ifc4", "--to", "json"])
            .json();
    let names: Vec<_> = sets.as_array().unwrap().iter().map(|set| json!([set["name"], set["release"]])).collect();
    let expected = json!([
        ["Acme_Fire", null],
        ["Acme_Acoustics", null],
        ["Pset_PlateCommon", "IFC4"],
        ["Pset_WallCommon", "IFC4"]
    ]);
    assert_eq!(json!(names), expected);
}

#[test]
fn losses_are_warnings_on_standard_error() {
    let run = psets(["convert", "Pset_PlateCommon", "--to", "revit"]);
    assert!(
        run.stderr.contains("warning: Pset_PlateCommon.Status: Revit's file has no place for an enumeration's items\n")
    );
    assert!(run.ok().contains("\tThermalTransmittance\tThermalTransmittance\r\n"));
}

#[test]
fn faults_of_all_files_come_with_the_warnings_and_nothing_is_written() {
    let folder = TempDir::new().unwrap();
    let first = file(&folder, "a.txt", &format!("{REVIT}\tClear width\tLength\n\tB\tLenght\n"));
    let (second, out) = (file(&folder, "b.txt", "PropertySet:\tB\tI\tIfcDor\n"), file(&folder, "out.rs", "kept"));
    let expected = format!(
        "warning: {first}: line 3: Acme_Fire.Clear width: it repeats line 2, and is taken once\n\
         error: {first}: line 4: Acme_Fire.B: unknown data type \"Lenght\"; did you mean Length?\n\
         error: {second}: line 1: B: unknown entity \"IfcDor\"; did you mean IfcDoor?\n"
    );
    assert_eq!(psets(["convert", &first, &second, "--to", "rust", "-o", &out]).refused(), expected);
    assert_eq!(fs::read_to_string(out).unwrap(), "kept");
}

#[test]
fn a_wrong_input_or_output_is_refused() {
    let folder = TempDir::new().unwrap();
    let revit = file(&folder, "office.txt", REVIT);
    for (arguments, expected) in [
        (&["Pset_WallComon", "--to", "ids"][..], "did you mean Pset_WallCommon?"),
        (&["missing.txt", "--to", "ids"], "missing.txt: cannot read it"),
        (&[&revit, "--to", "revit", "-o", &revit], "would be lost"),
        (&[&revit, "--to", "ids", "--skip", "Acme_Fir"], "did you mean Acme_Fire?"),
        (&[&revit, "--to", "ids", "--skip", "Acme_Fire"], "an IDS cannot be empty"),
        (&["Pset_Door*", "--to", "psd"], "name a folder"),
    ] {
        let message = psets([&["convert"], arguments].concat()).refused();
        assert!(message.contains(expected), "{message}");
    }
    assert_eq!(fs::read_to_string(revit).unwrap(), REVIT);
}

#[test]
fn psd_files_stay_in_their_folder_whatever_the_sets_are_called() {
    let folder = TempDir::new().unwrap();
    let sets = ["../a", "___A", "nul"].map(|name| REVIT.replace("Acme_Fire", name));
    let (revit, out) = (file(&folder, "office.txt", &sets.concat()), folder.path().join("psd"));
    psets(["convert", &revit, "--to", "psd", "-o", out.to_str().unwrap()]).ok();
    let mut names: Vec<_> = fs::read_dir(&out).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["___A-2.xml", "___a.xml", "nul_.xml"]);
    assert_eq!(psets(["convert", out.to_str().unwrap(), "--to", "json"]).json()[1]["name"], "../a");
}

#[test]
fn markup_in_a_name_stays_text_in_the_reference() {
    let folder = TempDir::new().unwrap();
    let sheet = file(&folder, "a.csv", "Set,Property,Type,Entities,Label\n<b>,</script>,Text,IfcWall,'><i a=\"\n");
    let page = psets(["convert", &sheet, "--to", "html", "--title", "<u>"]).ok();
    assert!(page.contains("<code>&lt;/script&gt;</code>") && page.contains("&apos;&gt;&lt;i a=&quot;</span>"));
    assert!(["<b>", "<i ", "<u>"].iter().all(|markup| !page.contains(markup)));
}

#[test]
fn definitions_are_known_to_other_commands_and_do_not_replace_the_standards() {
    let folder = TempDir::new().unwrap();
    let revit = file(&folder, "office.txt", &format!("{REVIT}PropertySet:\tPset_WallCommon\tI\tIfcWall\n\tB\tText\n"));
    let sheet = file(&folder, "office.csv", "Set,Property,Type,Entities\nAcme_Cost,Price,Monetary,IfcDoor\n");
    let show = |name| psets(["show", name, "--format", "json", "--definitions", &revit, "--definitions", &sheet]);
    assert_eq!(show("Acme_Fire").json()["properties"][0]["measures"], json!(["IfcLengthMeasure"]));
    assert_eq!(show("Acme_Cost").stderr, "warning: the standard's own definition is used for Pset_WallCommon\n");
    assert_eq!(show("Pset_WallCommon").json()["release"], "IFC4X3");
}

#[test]
fn labels_reach_the_standards_sets_and_converted_ones() {
    let folder = TempDir::new().unwrap();
    let rows =
        "Set;Property;Language;Label\nPset_WallCommon;;nl;Wand\n;FireRating;nl;Brandwerendheid\nAcme_Fire;;nl;Brand\n";
    let (labels, revit) = (file(&folder, "nl.csv", rows), file(&folder, "office.txt", REVIT));
    let shown = psets(["show", "Pset_WallCommon", "--lang", "nl", "--labels", &labels, "--definitions", &revit]).ok();
    assert!(shown.contains("Label       Wand\n") && shown.contains("Brandwerendheid"), "{shown}");
    assert_eq!(
        psets(["convert", &revit, "--to", "json", "--labels", &labels]).json()[0]["labels"],
        json!({"nl": "Brand"})
    );

    let faulty = file(&folder, "faulty.csv", &(rows.replace("FireRating", "FireRatng") + "Pset_WallCommon;;NL;Muur\n"));
    let message = psets(["show", "Pset_WallCommon", "--labels", &faulty]).refused();
    assert!(
        message
            .contains("faulty.csv: line 3: Pset_WallCommon: unknown property \"FireRatng\"; did you mean FireRating?")
    );
    assert!(message.contains("faulty.csv: line 5: row 2 gives another label already"), "{message}");
    assert!(message.contains("faulty.csv: line 4: unknown set \"Acme_Fire\""), "{message}");
}

#[test]
fn requirements_go_whole_from_a_sheet_to_an_ids_and_back() {
    let folder = TempDir::new().unwrap();
    let rows =
        "IfcWall,Pset_WallCommon,IsExternal,,Design\nIfcWall,,,Brick,Design\nIfcWall,Pset_WallCommon,Fire,,Later\n";
    let sheet = file(&folder, "eir.csv", &format!("A.Entity,R.PropertySet,R.Property,R.Material,Phase\n{rows}"));
    let written = psets(["convert", &sheet, "--to", "ids", "--phase", "design"]).ok();
    assert!(written.contains(r#"dataType="IFCBOOLEAN""#) && written.contains("Brick") && !written.contains("Fire"));
    let again = psets(["convert", &file(&folder, "eir.ids", &written), "--to", "csv"]).ok();
    assert_eq!(again.lines().filter(|line| line.starts_with("1,IfcWall,IfcWall,")).count(), 2, "{again}");

    assert!(psets(["convert", &sheet, "--to", "ids"]).stderr.contains("Fire"), "the audit is told");
    assert!(psets(["convert", &sheet, "--to", "json", "--phase", "Tender"]).refused().contains("Design, Later"));
}

#[test]
fn a_demand_on_a_standard_set_is_a_view_with_the_standards_types() {
    let folder = TempDir::new().unwrap();
    let rows = "IfcWall,Pset_WallCommon,FireRating,IfcText,EI 30|EI 60\nIfcWall,Acme,Grade,IfcLabel,A|A+\n";
    let titles = "A.Entity,R.PropertySet,R.Property,R.PropertyDatatype,R.PropertyValue\n";
    let sheet = file(&folder, "eir.csv", &format!("{titles}{rows}"));
    let source = psets(["convert", &sheet, "--to", "rust", "--rename", "Acme=Rated"]).ok();
    let parts =
        [", view,", "fire_rating: Label,", r#"pattern = "EI 30|EI 60""#, ", partial,", "struct Rated", "APlus,"];
    assert!(parts.iter().all(|part| source.contains(part)), "{source}");
}
