//! `psets edit` by flags and by a map, `--where`, and `psets diff`.

use std::fs;

use crate::common::{PLANT, Scratch, changes, psets};

/// The changes that these flags make to the model.
fn edited(model: &str, flags: &[&str]) -> Vec<String> {
    let scratch = Scratch::new();
    let out = scratch.path("out.ifc");
    psets(["edit", model, "-o", &out].iter().chain(flags)).ok();
    changes(model, &out)
}

fn refusal(model: &str, flags: &[&str]) -> String {
    let scratch = Scratch::new();
    let out = scratch.path("out.ifc");
    let message = psets(["edit", model, "-o", &out].iter().chain(flags)).refused();
    assert!(!fs::exists(out).unwrap());
    message
}

#[test]
fn a_value_is_read_by_its_definition_in_any_unit() {
    for (entity, set, property, text, expected) in [
        ("IfcAirTerminal", "Pset_AirTerminalTypeCommon", "ThrowLength", "1500 mm", "1.5"),
        ("IfcAirTerminal", "Pset_AirTerminalTypeCommon", "ThrowLength", "2 ft", "0.6096"),
        ("IfcAirTerminal", "Pset_AirTerminalTypeCommon", "Shape", "square; SLOT", r#"["SQUARE","SLOT"]"#),
        ("IfcAirTerminal", "Pset_AirTerminalTypeCommon", "HasIntegralControl", "yes", "true"),
        (
            "IfcAirTerminal",
            "Pset_AirTerminalTypeCommon",
            "AirFlowrateRange",
            "36 .. 72 m3/h",
            r#"{"lower":0.01,"set_point":null,"upper":0.02}"#,
        ),
        (
            "IfcDuctSegment",
            "Pset_DuctSegmentTypeCommon",
            "TemperatureRange",
            "-3.15 .. @ 20 °C",
            r#"{"lower":270.0,"set_point":293.15,"upper":null}"#,
        ),
        (
            "IfcChiller",
            "Pset_ChillerTypeCommon",
            "FullLoadRatioCurve",
            "0.5: 40 %; 1: 100 %",
            r#"{"rows":[[0.5,0.4],[1.0,1.0]]}"#,
        ),
        (
            "IfcChiller",
            "Pset_ChillerTypeCommon",
            "CapacityCurve",
            "300 kW: 30 °C: 5 °C",
            r#"{"rows":[[300000.0,303.15,278.15]]}"#,
        ),
        ("#88", "Acme_Acoustics", "Thickness", "0,15 m", "0.15"),
        ("#88", "Acme_Acoustics", "Thickness", "１５０ｍｍ", "0.15"),
        ("#88", "Notes", "Depth", "12 cm", "0.12"),
        ("#88", "Notes", "Code", " 007", r#"" 007""#),
    ] {
        let found = edited(PLANT, &["--select", entity, "--set", set, property, text]);
        let value = found[0].split_once(" = ").unwrap().1;
        let mut value: serde_json::Value = serde_json::from_str(value).unwrap();
        value.as_object_mut().map(|it| it.remove("interpolation"));
        assert_eq!((found.len(), value), (1, serde_json::from_str(expected).unwrap()), "{text}");
    }
    let flags = ["--select", "#88", "--set", "Notes", "Seen", "false", "--type", "IfcBoolean"];
    assert_eq!(edited(PLANT, &flags), ["Partition: Notes.Seen = false"]);
}

#[test]
fn a_bad_request_is_explained_and_writes_nothing() {
    for (select, property, text, expected) in [
        ("IfcWall", "ThermalTransmittance", "3 kg", "\"kg\" is not a unit of an IfcThermalTransmittanceMeasure"),
        ("IfcWall", "ThermalTransmittance", "1,234", "1,234 could be 1.234 or 1234"),
        ("IfcWall", "IsExternal", "maybe", "\"maybe\" is not TRUE or FALSE"),
        ("IfcWall", "Status", "NEU", "did you mean NEW?"),
        ("IfcWal", "Status", "NEW", "did you mean IfcWall?"),
        ("0000000000000000000000", "Status", "NEW", "no element with the GlobalId"),
        ("IfcPlate", "Status", "NEW", "and this is an IfcPlate"),
    ] {
        let message = refusal(PLANT, &["--select", select, "--set", "Pset_WallCommon", property, text]);
        assert!(message.contains(expected), "{message}");
    }
    assert!(refusal(PLANT, &["--remove", "Notes"]).contains("select some, or edit the whole model with --all"));
}

#[test]
fn removing_shows_the_types_value_and_clearing_hides_it() {
    let flags = ["--select", "#19", "--remove", "Pset_PlateCommon", "--clear", "Pset_PlateCommon", "IsExternal"];
    let expected = ["FireRating = -", "IsExternal = null", "ThermalTransmittance = 1.1"];
    assert_eq!(edited(PLANT, &flags), expected.map(|it| format!("North pane: Pset_PlateCommon.{it}")));
}

#[test]
fn where_narrows_and_counts() {
    let run = psets([
        "read",
        PLANT,
        "--entity",
        "IfcElement",
        "--where",
        "ThermalTransmittance > 0.3 W/m2K",
        "--format",
        "csv",
    ]);
    assert!(run.stderr.contains("2 of 8 elements match; 5 lack the property"), "{}", run.stderr);
    assert_eq!(run.ok().matches(" pane,").count(), 2);
    for test in [
        "Pset_WallCommon.IsExternal=false",
        "Thickness <= 125 mm",
        "finish = paint",
        "Report ~ r-20",
        "Acme_Acoustics.Report",
    ] {
        assert_eq!(
            edited(PLANT, &["--where", test, "--set", "Notes", "A", "a"]),
            ["Partition: Notes.A = \"a\""],
            "{test}"
        );
    }
    assert!(psets(["read", PLANT, "--where", "Width > wide"]).refused().contains("\"wide\" is not a number"));
}

#[test]
fn a_model_is_saved_in_place_and_a_dry_run_saves_nothing() {
    let scratch = Scratch::new();
    let model = scratch.plant_with("");
    let flags = ["edit", &model, "--select", "#87", "--set", "Pset_WallCommon", "IsExternal", "false", "-o", &model];
    assert!(psets(flags.iter().chain(&["--dry-run"])).ok().ends_with("1 changed on 1 element\n"));
    assert_eq!(changes(PLANT, &model), [""; 0]);
    psets(flags).ok();
    let run = psets(["diff", PLANT, &model]);
    assert!(
        run.status == 1 && run.stdout.contains("changed  Pset_WallCommon  IsExternal  TRUE    FALSE"),
        "{}",
        run.stdout
    );
}

#[cfg(unix)]
#[test]
fn a_save_that_runs_out_of_room_leaves_the_old_file_whole() {
    let scratch = Scratch::new();
    let model = scratch.plant_with("");
    let before = fs::read(&model).unwrap();
    // Past the limit on a file's size, a process is killed, or if it ignores the signal its write fails.
    for (trap, status) in [("", None), ("trap '' XFSZ;", Some(2))] {
        let script = format!(
            "{trap} ulimit -c 0; ulimit -f 2; exec \"$0\" edit \"$1\" --select IfcWall --set Notes A a -o \"$1\""
        );
        let run = std::process::Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_psets"), &model]).output();
        assert_eq!((run.unwrap().status.code(), fs::read(&model).unwrap()), (status, before.clone()));
    }
}

const REVIT: &str = "
#200=IFCPROPERTYSINGLEVALUE('Breite',$,IFCREAL(12.5),$);
#201=IFCPROPERTYSINGLEVALUE('Phase',$,IFCLABEL('Neubau'),$);
#202=IFCPROPERTYSINGLEVALUE('Aussen',$,IFCLABEL('ja'),$);
#203=IFCPROPERTYSET('0000000000000000000203',$,'Revit',$,(#200,#201,#202));
#204=IFCRELDEFINESBYPROPERTIES('0000000000000000000204',$,$,$,(#88,#42),#203);";

#[test]
fn a_map_takes_properties_to_the_standards_sets() {
    let scratch = Scratch::new();
    let model = scratch.plant_with(REVIT);
    let map = scratch.file(
        "map.csv",
        "Action,From set,From property,To set,To property,Unit,Values
         move,Revit,Breite,Qto_WallBaseQuantities,Width,cm,
         copy,Revit,Phase,Pset_WallCommon,Status,,Neubau = NEW; Bestand = EXISTING
         move,Revit,Aussen,Pset_WallCommon,IsExternal,,
         rename,Acme_Acoustics,Report,,Bericht,,",
    );
    let mut expected = vec![
        "Partition: Acme_Acoustics.Bericht = \"R-2041\"",
        "Partition: Acme_Acoustics.Report = -",
        "Partition: Pset_WallCommon.Status = [\"NEW\"]",
        "Partition: Qto_WallBaseQuantities.Width = 0.125",
        "Partition: Revit.Breite = -",
    ];
    assert_eq!(edited(&model, &["--map", &map]), expected);
    let said = psets(["edit", &model, "--map", &map, "--dry-run"]).stderr;
    assert!(said.contains("the target has another value") && said.contains("the target set does not apply"), "{said}");

    expected.extend(["Partition: Pset_WallCommon.IsExternal = true", "Partition: Revit.Aussen = -"]);
    expected.sort();
    assert_eq!(edited(&model, &["--map", &map, "--overwrite"]), expected);
}

#[test]
fn what_a_type_holds_is_mapped_on_the_type() {
    let scratch = Scratch::new();
    let map = scratch.file("map.csv", "From set;From property;To set\nPset_PlateCommon;IsExternal;Notes");
    let summary = psets(["edit", PLANT, "--map", &map, "--dry-run"]).ok();
    assert!(summary.contains("IfcPlateType") && summary.ends_with("1 added on 1 element\n"), "{summary}");
}

#[test]
fn any_kind_of_space_matches_a_plain_one() {
    let scratch = Scratch::new();
    for space in ['\u{a0}', '\u{202f}', '\u{3000}'] {
        let rule = format!("Pset_PlateCommon,FireRating,Notes,ei{space}30 = F30");
        let map = scratch.file("map.csv", format!("From set,From property,To set,Values\n{rule}"));
        assert_eq!(edited(PLANT, &["--map", &map]), ["North pane: Notes.FireRating = \"F30\""]);
        for operator in ['=', '~'] {
            let test = format!("Pset_PlateCommon.FireRating {operator} EI{space}30");
            assert_eq!(edited(PLANT, &["--where", &test, "--set", "Notes", "A", "a"]), ["North pane: Notes.A = \"a\""]);
        }
    }
}

#[test]
fn a_map_does_not_guess() {
    let scratch = Scratch::new();
    let model = scratch.plant_with(REVIT);
    for (row, expected) in [
        ("Revit,Breite,Qto_WallBaseQuantities,Width", "row 2: IfcWall  Partition"),
        ("Revit,Breite,Qto_WallBaseQuantities,Width", "the unit of 12.5 is unknown"),
        ("Revit,Phase,Pset_WallCommon,Status", "\"Neubau\" is not an item"),
        (
            "Revit,Phase,Pset_WallCommon,Statsu",
            "D2: Pset_WallCommon: unknown property \"Statsu\"; did you mean Status?",
        ),
    ] {
        let map = scratch.file("map.csv", format!("From set,From property,To set,To property\n{row}"));
        let message = refusal(&model, &["--map", &map]);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_new_extension_decides_on_zipping() {
    let scratch = Scratch::new();
    let [zipped, plain, xml] = ["a.ifczip", "b.ifc", "c.ifcxml"].map(|name| scratch.path(name));
    psets(["edit", PLANT, "--fix", "-o", &zipped]).ok();
    assert!(fs::read(&zipped).unwrap().starts_with(b"PK"));
    psets(["edit", &zipped, "--fix", "-o", &plain]).ok();
    assert_eq!(fs::read(&plain).unwrap(), fs::read(PLANT).unwrap());
    assert!(psets(["edit", PLANT, "--fix", "-o", &xml]).refused().contains("ifcXML can be read but not written"));
}

#[test]
fn a_folder_is_edited_wholly_or_not_at_all() {
    let scratch = Scratch::new();
    let [models, out] = ["models", "out"].map(|name| scratch.path(name));
    let plant = fs::read_to_string(PLANT).unwrap();
    fs::create_dir_all(format!("{models}/sub")).unwrap();
    fs::write(format!("{models}/a.ifc"), &plant).unwrap();
    fs::write(format!("{models}/sub/b.ifc"), plant.replace("Acme_", "Ours_")).unwrap();

    assert!(psets(["edit", &models, "--all", "--remove", "Nothing", "-o", &out]).refused().contains("Nothing"));
    assert!(psets(["edit", &models, "--fix", "-o", &scratch.path("one.ifc")]).refused().contains("need a folder"));
    assert!(!fs::exists(&out).unwrap());
    psets(["edit", &models, "--all", "--remove", "Acme_*", "-o", &out]).ok();
    let [a, b] = ["a.ifc", "sub/b.ifc"].map(|name| fs::read_to_string(format!("{out}/{name}")).unwrap());
    assert!(plant.contains("Acme_") && !a.contains("Acme_") && b.contains("Ours_"));
}
