//! `psets read`.

use std::process::Stdio;

use serde_json::{Value as Json, json};

use crate::common::{PLANT, Run, command, psets};

/// Reads the sample model as `change` leaves it.
fn read_changed(change: impl FnOnce(String) -> String, args: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.ifc");
    std::fs::write(&path, change(std::fs::read_to_string(PLANT).unwrap())).unwrap();
    psets(["read", path.to_str().unwrap()].iter().chain(args))
}

fn rows(args: &[&str]) -> Vec<Json> {
    psets(["read", PLANT, "--format", "json"].iter().chain(args)).json().as_array().unwrap().clone()
}

fn column(args: &[&str], key: &str) -> Vec<Json> {
    rows(args).iter().map(|row| row[key].clone()).collect()
}

#[test]
fn a_line_of_json_has_the_fixed_keys() {
    let lines = psets(["read", PLANT, "--format", "jsonl"]).ok();
    let parsed: Vec<Json> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(parsed, rows(&[]));
    let expected = json!({
        "guid": "2AmtvbblqaI0CnfUUdavu3", "id": 18, "entity": "IfcPlate", "name": "South pane",
        "set": "Pset_PlateCommon", "property": "ThermalTransmittance", "kind": "single",
        "measure": "IfcThermalTransmittanceMeasure", "value": 1.1, "unit": "W/(m²·K)", "source": "type",
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(parsed[1][key], *value, "{key}");
    }
}

#[test]
fn json_is_in_si_and_the_table_in_the_files_units() {
    let only = ["--property", "ThrowLength"];
    assert_eq!((column(&only, "value"), column(&only, "unit")), (vec![json!(2.4)], vec![json!("m")]));
    assert_eq!(column(&["--property", "ThrowLength", "--units", "file"], "value"), [2400.0]);
    assert!(psets(["read", PLANT, only[0], only[1]]).ok().contains("2400 mm"));
    assert!(psets(["read", PLANT, only[0], only[1], "--units", "si"]).ok().contains("2.4 m"));
}

#[test]
fn filters_narrow_each_other_and_add_up_when_repeated() {
    assert_eq!(column(&["--entity", "IfcBuildingElement", "--property", "isexternal"], "id"), [18, 19, 87, 88]);
    assert_eq!(column(&["--entity", "ifcwall", "--set", "pset_wallcommon"], "id"), [87, 87, 88]);
    assert_eq!(column(&["--set", "Acme_Acoustics", "--set", "Qto_WallBaseQuantities"], "id"), [87, 87, 88, 88, 88]);
    let renamed = ["--set", "Pset_ChillerTypeCommon", "--property", "ChillerCapacity"];
    assert_eq!(column(&renamed, "property"), ["NominalCapacity"]);
}

#[test]
fn a_misspelt_filter_gets_a_suggestion() {
    assert!(psets(["read", PLANT, "--entity", "IfcWal"]).refused().contains("did you mean IfcWall?"));
    assert!(psets(["read", PLANT, "--set", "Acme_Acustics"]).refused().contains("did you mean Acme_Acoustics?"));
}

#[test]
fn a_bad_file_is_refused_with_its_line_and_cause() {
    let cut = read_changed(|text| text[..text.find("'North pane'").unwrap()].to_owned(), &[]).refused();
    assert!(cut.contains("model.ifc: line 26: the file is truncated"), "{cut}");
    let other = read_changed(|_| "name;value\n".to_owned(), &[]).refused();
    assert!(other.contains("line 1: not an IFC file: it starts with `name;value`"), "{other}");
    assert!(psets(["read", "no such.ifc"]).refused().contains("no such.ifc: cannot read the file"));
}

#[test]
fn a_lesser_fault_costs_one_property_and_is_named() {
    let fire_rating = "#26=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI 30'),$);";
    let cyclic_unit = "#26=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCREAL(1.),#900);\
                       #900=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'x',#901);#901=IFCMEASUREWITHUNIT(IFCREAL(2.),#900);";
    let others: Vec<_> = rows(&[]).into_iter().filter(|row| row["property"] != "FireRating").collect();
    for (record, words) in [
        ("", ["Pset_PlateCommon", "refers to #26"]),
        ("#26=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCREAL(1.#INF),$);", ["FireRating", "1.#INF"]),
        ("#26=IFCCOMPLEXPROPERTY('FireRating',$,'',(#26));", ["FireRating", "cyclic"]),
        ("#26=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI 30') $);", ["line 33", "expected `,` or `)`"]),
        (cyclic_unit, ["FireRating", "cyclic"]),
    ] {
        let run = read_changed(|text| text.replace(fire_rating, record), &["--format", "json"]);
        assert!(
            run.stderr.starts_with("warning: ") && words.iter().all(|it| run.stderr.contains(it)),
            "{}",
            run.stderr
        );
        assert_eq!(run.json(), Json::from(others.clone()), "{record}");
    }
}

#[test]
fn one_bad_file_of_several_does_not_stop_the_others() {
    let run = psets(["read", "no such.ifc", PLANT, "--format", "jsonl"]);
    assert_eq!(run.stdout.lines().count(), rows(&[]).len());
    assert!(run.refused().contains("1 of 2 files could not be read"));
}

#[test]
fn the_rows_of_a_folder_name_their_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ifc");
    std::fs::copy(PLANT, &path).unwrap();
    let run =
        psets(["read", folder.path().to_str().unwrap(), "--select", "#87", "--property", ".Name", "--format", "json"]);
    let row = &run.json()[0];
    assert_eq!((&row["file"], &row["value"]), (&json!(path), &json!("Outer wall")));
}

#[test]
fn a_closed_pipe_is_no_error() {
    for format in ["table", "json", "jsonl", "parquet"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            command(["read", PLANT, "--format", format]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{format}");
    }
}
