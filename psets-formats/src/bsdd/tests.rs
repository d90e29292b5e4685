use serde_json::{Value, json};

use crate::testing::{faults, import, outline, warnings};
use crate::{Exporter, Format, Importer};

const DICTIONARY: &str = r#"{"OrganizationCode": "acme", "DictionaryCode": "doors", "LanguageIsoCode": "en-GB", "Classes": [
    {"Code": "tap", "Name": "Tap", "RelatedIfcEntityNamesList": ["IfcValveFAUCET"], "ClassProperties": [
        {"PropertyCode": "Finish", "PropertySet": "Acme_Taps", "SortNumber": 2, "IsRequired": true},
        {"PropertyCode": "reach", "PropertySet": "Acme_Taps", "SortNumber": 1, "Unit": "mm", "MaxInclusive": 250},
        {"PropertyCode": "Flow"}]}],
  "Properties": [
    {"Code": "Reach", "Name": "Spout reach", "DataType": "Real", "Units": ["cm"], "MinExclusive": 5, "MaxInclusive": 100},
    {"Code": "Finish", "Name": "Finish", "DataType": "String", "AllowedValues": [{"Code": "CR", "Value": "Chrome"}]},
    {"Code": "Flow", "Name": "Flow", "DataType": "Real", "Units": ["l/s"], "PropertyValueKind": "Range"}]}"#;

const DUTCH: &str = r#"{"OrganizationCode": "acme", "DictionaryCode": "doors", "LanguageIsoCode": "nl-NL",
  "LanguageOnly": true, "Classes": [{"Code": "tap", "Name": "Kraan"}],
  "Properties": [{"Code": "Finish", "Name": "Afwerking", "AllowedValues": [{"Code": "CR", "Value": "Chroom"}]}]}"#;

#[test]
fn class_properties_become_sets_with_measures_and_limits_in_si() {
    let expected = [
        "Acme_Taps: IfcValve/FAUCET",
        "- Reach: single IfcLengthMeasure above 0.05 and at most 0.25",
        "- Finish: enumerated CR required",
        "Tap: IfcValve/FAUCET",
        "- Flow: bounded IfcVolumetricFlowRateMeasure",
    ];
    let import = import(DICTIONARY);
    assert_eq!((outline(&import), warnings(&import)), (expected.map(String::from).to_vec(), vec![]));
}

#[test]
fn a_translation_labels_its_dictionary_and_is_nothing_without_it() {
    let importer = Importer::new().with_bytes("nl", DUTCH.as_bytes()).with_bytes("en", DICTIONARY.as_bytes());
    let sets = importer.finish().unwrap().into_definitions();
    let finish = sets[0].property("Finish").unwrap();
    let labels = [sets[1].label("nl"), finish.label("nl"), finish.enumeration().unwrap().items()[0].label("nl")];
    assert_eq!(labels, ["Kraan", "Afwerking", "Chroom"]);
    assert_eq!(
        [sets[0].properties()[0].label("en"), finish.enumeration().unwrap().items()[0].label("en")],
        ["Spout reach", "Chrome"]
    );
    assert_eq!(faults(DUTCH), ["f: it only translates a dictionary; give that dictionary's own file too"]);
}

/// The last property's line and the warnings, if it has these members in place of its unit.
fn flow_with(members: &str) -> (String, Vec<String>) {
    let import = import(DICTIONARY.replace(r#""Units": ["l/s"]"#, members));
    (outline(&import).pop().unwrap(), warnings(&import))
}

#[test]
fn a_limit_in_an_unknown_unit_is_not_taken_as_si() {
    let (line, warnings) = flow_with(r#""Units": ["gpm"], "MaxInclusive": 3, "Dimension": "3 0 -1 0 0 0 0""#);
    assert_eq!(line, "- Flow: bounded IfcVolumetricFlowRateMeasure");
    let expected = [
        "f: line 5: Tap.Flow: gpm is not one of bSDD's units, so it is an IfcVolumetricFlowRateMeasure",
        "f: line 9: Tap.Flow: MaxInclusive cannot be made an IfcVolumetricFlowRateMeasure, and is left out",
    ];
    assert_eq!(warnings, expected);
}

#[test]
fn no_measure_is_guessed_in_silence() {
    for (members, measure, warning) in [
        (r#""Dimension": "2 0 0 0 0 0 0""#, "IfcAreaMeasure", None),
        (r#""Dimension": "2 1 -2 0 0 0 0", "PhysicalQuantity": "torque""#, "IfcTorqueMeasure", None),
        (r#""Dimension": "2 1 -2 0 0 0 0""#, "IfcEnergyMeasure", Some("its dimension fits IfcTorqueMeasure too")),
        (r#""Units": ["kWh/m²"], "Dimension": "0 1 -2 0 0 0 0""#, "IfcReal", Some("no measure is known for kWh/m²")),
        (r#""Units": ["m2"]"#, "IfcAreaMeasure", Some("m2 is not one of bSDD's units")),
        (r#""Units": ["t"], "MaxInclusive": 1"#, "IfcMassMeasure at most 907.18474", None),
    ] {
        let (line, warnings) = flow_with(members);
        assert_eq!(line, format!("- Flow: bounded {measure}"));
        assert_eq!(warnings.len(), usize::from(warning.is_some()), "{members}");
        assert!(warning.is_none_or(|part| warnings[0].contains(part)), "{warnings:?}");
    }
}

fn export(rows: &str, exporter: Exporter) -> Result<(Value, Vec<String>), String> {
    let sets = import(format!("Set,Property,Type,Entities,Values,Label,Pattern\n{rows}")).into_definitions();
    let export = exporter.export(&sets).map_err(|error| error.to_string())?;
    let warnings = export.warnings().iter().map(ToString::to_string).collect();
    Ok((serde_json::from_str(export.text().unwrap()).unwrap(), warnings))
}

fn of_acme() -> Exporter {
    Exporter::new(Format::Bsdd).with_organization("acme")
}

#[test]
fn names_are_written_as_codes_and_labels_as_names() {
    let rows =
        "A,Fire class,Label,IfcWall,EI 30,Class of fire resistance\n,No,Label,,,,C-[0-9]+\n,R,ElectricResistance\n";
    let (file, warnings) = export(rows, of_acme()).unwrap();
    let (properties, usages) = (&file["Properties"], &file["Classes"][0]["ClassProperties"]);
    assert_eq!([&properties[0]["Code"], &properties[0]["Name"]], ["Fire class", "Class of fire resistance"]);
    assert_eq!(usages[0]["AllowedValues"], json!([{ "Code": "EI 30", "Value": "EI 30" }]));
    assert_eq!((&properties[2]["Units"], warnings), (&json!(["Ohm"]), vec![]));
    assert_eq!(import(file.to_string()).definitions()[0].properties()[1].pattern(), Some("C-[0-9]+"));
}

#[test]
fn no_name_or_item_is_changed_into_a_code() {
    let rows = "A,In/Out,Label,IfcWall
,Class,Label,,N/A|1.5
,Width,Length
B,Width,PositiveLength,IfcWall
";
    let (file, warnings) = export(rows, of_acme()).unwrap();
    assert_eq!(file["Classes"][0]["ClassProperties"][0]["Pattern"], r"N/A|1\.5");
    assert!(warnings[0].starts_with("A.In/Out: left out"));
    let expected = [
        "A.Class: bSDD allows no '/' in a code, so its items are written as a Pattern",
        "B.Width: sets share a property in bSDD, so it is an IfcLengthMeasure",
    ];
    assert_eq!(warnings[1..], expected);
}

#[test]
fn only_languages_and_organizations_that_bsdd_allows_are_written() {
    let written = |exporter| export("A,B,Label,IfcWall\n", exporter).map(|(file, _)| file["LanguageIsoCode"].clone());
    for (tag, code) in [("en", "EN"), ("hi", "hi-IN"), ("de_ch", "de-CH"), ("de-LU", "de-DE"), ("pt", "pt-PT")] {
        assert_eq!(written(of_acme().with_language(tag)), Ok(json!(code)));
    }
    assert!(written(of_acme().with_language("tlh")).unwrap_err().starts_with("bSDD has no language"));
    for code in ["3d", "a/b", ""] {
        assert!(written(of_acme().with_organization(code)).unwrap_err().contains("cannot be an organization's code"));
    }
}

#[test]
fn all_faults_come_in_one_run() {
    let expected = [
        "f: line 5: Tap: the dictionary has no property with the Code \"Flow\"",
        "f: line 8: Acme_Taps.Finish: unknown data type \"text\"; write Boolean, Character, Integer, Real, String or Time",
        "f: line 9: the property \"reach\" is defined on line 7 already",
    ];
    assert_eq!(
        faults(DICTIONARY.replace("String", "Text").replace(r#""Code": "Flow""#, r#""Code": "Reach""#)),
        expected
    );
}

#[test]
fn allowed_numbers_are_read_in_si_and_written_again() {
    let first = import(
        r#"{"DictionaryCode": "d", "Classes": [{"Code": "A", "ClassProperties": [{"PropertyCode": "Width"}]}],
        "Properties": [{"Code": "Width", "DataType": "Real", "Units": ["cm"],
          "AllowedValues": [{"Code": "25", "Value": "narrow"}, {"Code": "50", "Value": "wide"}]}]}"#,
    );
    let written = of_acme().export(first.definitions()).unwrap();
    for import in [&first, &import(written.text().unwrap())] {
        assert_eq!(import.definitions()[0].properties()[0].allowed_values(), ["0.25", "0.5"]);
    }
}

#[test]
fn a_quantity_stays_one_when_it_shares_a_property_of_a_narrower_type() {
    let (file, _) = export("A,Width,PositiveLength,IfcWall\nQto_B,Width,Length,IfcWall\n", of_acme()).unwrap();
    assert_eq!(outline(&import(file.to_string()))[3], "- Width: quantity IfcLengthMeasure");
}
