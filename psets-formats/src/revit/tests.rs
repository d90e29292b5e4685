use std::collections::BTreeSet;

use proptest::prelude::*;

use crate::testing::{faults, import, outline, warnings};
use crate::{Exporter, Format, Import, Importer, Selection};

const FILE: &str =
    "# Türen\nPropertySet:\tAcme Türen\tT\tIfcDoor,IfcDoorType\n\tClear width\tPositiveLength\n\tPrice\tCurrency\n";

#[test]
fn every_kind_and_revits_own_type_names_are_read() {
    let import = import(
        "PropertySet:\tA\tI\tIfcWall; IfcSlab\tall walls\n\
         \tCode\tClassificationReference\tAssembly Code\n\
         \tCurrent\tElectricalCurrent\n\
         \tLight\tColorTemperature\n\
         \tTags\tPropertyListValue.label\n\
         \tSpan\tBoundedValue.IfcLength\n\
         \tCurve\tPropertyTableValue.Real/Frequency\n\
         PropertySet:\tAttribute Mapping\tI\tIfcWall\n\tName\tText\tMark\n\
         PropertySet:\tB\tQTO_OCCURRENCEDRIVEN\tIfcWall\n\tHeight\tPositiveLength\n\tSteel\tWeight\n",
    );
    let expected = [
        "A: IfcWall IfcSlab",
        "- Code: reference IfcClassificationReference",
        "- Current: single IfcElectricCurrentMeasure",
        "- Light: single IfcReal",
        "- Tags: list IfcLabel",
        "- Span: bounded IfcLengthMeasure",
        "- Curve: table IfcFrequencyMeasure IfcReal",
        "B: IfcWall QTO_OCCURRENCEDRIVEN",
        "- Height: quantity IfcLengthMeasure",
        "- Steel: quantity IfcMassMeasure",
    ];
    assert_eq!(outline(&import), expected);
    let mut noted: Vec<_> = import.notes().iter().filter_map(|note| note.line()).collect();
    noted.sort();
    assert_eq!((noted, warnings(&import)), (vec![4, 8], vec![]));
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let utf16 = format!("\u{feff}{}", FILE.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let saved: [Vec<u8>; 8] = [
        utf16,
        FILE.replace('\n', "\r").into(),
        format!("\u{feff}{FILE}\x1A").into(),
        FILE.replace('\t', " \t\t ").replace('\n', " \t\n\n").into(),
        FILE.replace("\n\t", "\n").into(),
        FILE.replace("IfcDoor,IfcDoorType", "\"IfcDoor,IfcDoorType\"").replace("# Türen", "\"# a, b\"").into(),
        FILE.replace('\t', "    ").into(),
        FILE.replace('\t', " ").into(),
    ];
    let expected = [
        "Acme Türen: IfcDoor IfcDoorType PSET_TYPEDRIVENOVERRIDE",
        "- Clear width: single IfcPositiveLengthMeasure",
        "- Price: single IfcMonetaryMeasure",
    ];
    for bytes in saved {
        assert_eq!(outline(&import(&bytes)), expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn all_faults_come_in_one_run() {
    let file = "Stray\tText\nPropertySet:\tA\tI\tIfcWal\n\tB\tLenght\n\tC\tText\n\tC\tReal\n\tD\nPropertySet:\tE\n\tF\tYesNo\n";
    let expected = [
        "f: line 1: no line `PropertySet:` comes before this one",
        "f: line 2: A: unknown entity \"IfcWal\"; did you mean IfcWall?",
        "f: line 3: A.B: unknown data type \"Lenght\"; did you mean Length?",
        "f: line 5: A.C: it is defined differently on line 4 already",
        "f: line 6: A: expected a name, a tab and a data type, found \"D\"",
        "f: line 7: expected `PropertySet:`, a name, I or T, and the entities, with tabs between them",
        "f: line 8: E.F: unknown data type \"YesNo\"; write one such as Label, Text, Boolean, Real or Length",
    ];
    assert_eq!(faults(file), expected);
}

#[test]
fn repeats_and_missing_tabs_are_warnings() {
    let import =
        import("PropertySet:\tA\tI\tIfcWall\nB\tText\nPropertySet:\tA\tI\tIfcWall\nB\tText\nC D Label\n-----\n");
    assert_eq!(outline(&import), ["A: IfcWall", "- B: single IfcText", "- C D: single IfcLabel"]);
    let expected = [
        "f: line 3: A: it is defined on line 1 too, and the two are merged",
        "f: line 4: A.B: it repeats line 2, and is taken once",
        "f: line 5: A.C D: it is taken as a Label, but Revit skips this line, which has spaces in place of a tab",
        "f: line 6: this line defines nothing, and is passed over; a comment starts with #",
    ];
    assert_eq!(warnings(&import), expected);
}

/// The lines after the opening comment, and the warnings.
fn written(input: &str) -> (Vec<String>, Vec<String>) {
    let exporter = Exporter::new(Format::Revit);
    let sets = Selection::new(&exporter, psets_core::registry()).with_bytes("f", input.as_bytes()).finish().unwrap();
    let export = exporter.export(sets.definitions()).unwrap();
    let lines = export.text().unwrap().lines().skip(2).map(|line| line.trim().replace('\t', " ")).collect();
    (lines, sets.warnings().iter().chain(export.warnings()).map(ToString::to_string).collect())
}

#[test]
fn only_what_the_exporter_fills_is_written() {
    let (lines, warnings) = written(
        "Set,Property,Type,Entities,Kind,Values,Revit parameter\n\
         A,Class,Label,IfcWall,,X|Y,ACM_Class\n,Gap,NonNegativeLength\n,Built,Date\n,Loss,Frequency/Energy,,table\n\
         ,Tags,Label,,list,,Mark\nB,Height,Length,IfcWall,quantity\n,Mass,Mass,,quantity,,M\n,Score,Numeric,,quantity\n",
    );
    let expected = [
        "PropertySet: A I IfcWall",
        "Class Label ACM_Class",
        "Gap Length",
        "Built Text",
        "Loss PropertyTableValue.Real/Frequency",
        "Tags PropertyListValue.Label Mark",
        "",
        "PropertySet: B QTO_TYPEDRIVENOVERRIDE IfcWall",
        "Height Length Height",
        "Mass Weight M",
    ];
    assert_eq!(lines, expected);
    let expected = [
        "A.Gap: Revit's file has no place for IfcNonNegativeLengthMeasure, so it is Length",
        "A.Built: Revit's file has no place for IfcDate, so it is Text",
        "A.Loss: Revit's file has no place for IfcEnergyMeasure, so it is Real",
        "A.Loss: Revit's exporter 25 writes a table's defining values as text",
        "A.Tags: since it names a parameter, Revit's exporter writes it as a single value",
        "A.Class: Revit's file has no place for an enumeration's items",
        "B: Revit's exporters before version 25 do not know QTO_, and write it as a property set",
        "B: Revit's file has no place for a quantity set without a template type, so it has QTO_TYPEDRIVENOVERRIDE",
        "B.Score: left out, since Revit's file has no place for a quantity that is a plain number, at which the exporter fails",
    ];
    assert_eq!(warnings, expected);
}

#[test]
fn the_entities_say_what_the_template_type_says() {
    for (template, listed, expected) in [
        ("PSET_TYPEDRIVENOVERRIDE", "IfcWall", "T IfcWall,IfcWallType"),
        ("PSET_TYPEDRIVENONLY", "IfcWall", "T IfcWallType"),
        ("PSET_OCCURRENCEDRIVEN", "IfcWall IfcWallType", "I IfcWall"),
        ("", "IfcWall", "I IfcWall"),
    ] {
        let (lines, _) = written(&format!("Set,Property,Type,Entities,Template\nA,B,Text,{listed},{template}\n"));
        assert_eq!(lines[0], format!("PropertySet: A {expected}"));
    }
}

#[test]
fn blocks_of_one_name_stay_apart() {
    let file = "PropertySet:\tA\tInstances\tIfcWall\nB\tLength\tP\nC\tText\nPropertySet:\tA\tx\tIfcSlab\nB\tArea\tQ\n";
    let expected = ["PropertySet: A I IfcWall", "B Length P", "C Text", "", "PropertySet: A I IfcSlab", "B Area Q"];
    assert_eq!(written(file), (expected.map(String::from).to_vec(), vec![]));
    let expected = [
        "A: IfcWall IfcSlab",
        "- B: single IfcValue for IfcWall (IfcLengthMeasure, from P in Revit) for IfcSlab (IfcAreaMeasure, from Q in Revit)",
        "- C: single IfcText for IfcWall",
    ];
    assert_eq!(outline(&import(file)), expected);
}

#[test]
fn a_block_adds_to_that_of_an_ancestor_or_a_type() {
    let file = "PropertySet:\tA\tI\tIfcElement\nB\tText\nPropertySet:\tA\tI\tIfcDoor\nB\tText\nC\tText\n\
                PropertySet:\tA\tT\tIfcDoorType\nD\tText\n";
    let expected =
        "PropertySet: A I IfcElement|B Text||PropertySet: A I IfcDoor|C Text||PropertySet: A I IfcDoorType|D Text";
    assert_eq!(written(file).0.join("|"), expected);
}

#[test]
fn a_types_own_block_keeps_that_of_its_occurrences_from_it() {
    let (lines, _) = written("PropertySet:\tA\tT\tIfcWallType\nB\tText\nPropertySet:\tA\tT\tIfcWall\nC\tText\n");
    assert_eq!(lines.join("|"), "PropertySet: A I IfcWallType|B Text||PropertySet: A I IfcWall|C Text");
}

#[test]
fn a_property_that_differs_from_its_ancestors_is_a_warning() {
    let (_, warnings) = written("PropertySet:\tA\tI\tIfcElement\nB\tLabel\nPropertySet:\tA\tI\tIfcSlab\nB\tText\n");
    assert_eq!(warnings, ["A.B: it differs between IfcElement and IfcSlab, and in this format an IfcSlab gets both"]);
}

#[test]
fn two_blocks_that_differ_on_one_entity_allow_both_there() {
    let import = import("PropertySet:\tA\tI\tIfcWall\nB\tLength\tP\nPropertySet:\tA\tI\tIfcSlab,IfcWall\nB\tArea\tQ\n");
    let expected = "- B: single IfcValue for IfcWall (from P in Revit) for IfcSlab (IfcAreaMeasure, from Q in Revit)";
    assert_eq!(outline(&import)[1], expected);
    let warning =
        "f: line 4: A.B: it differs from line 2; a definition has it once, as an IfcValue from the parameter P";
    assert_eq!(warnings(&import), [warning]);
    let fault = &faults("PropertySet:\tA\tI\tIfcWall\nB\tText\nPropertySet:\tA\tI\tIfcSlab\nB\tListValue.Text\n")[0];
    assert!(fault.starts_with("f: line 4: A.B: it is defined differently on line 2 already; between entities, only"));
}

/// Each property as each entity has it, in no particular order.
fn by_entity(import: &Import) -> BTreeSet<String> {
    let mut facts = BTreeSet::new();
    for (set, entity) in import.definitions().iter().flat_map(|set| set.applies_to().iter().map(move |it| (set, it))) {
        let properties = set.properties().iter().filter_map(|it| it.on(entity));
        facts.insert(format!("{} {entity}", set.name()));
        facts.extend(properties.map(|property| format!("{} {entity} {property:?}", set.name())));
    }
    facts
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn what_is_read_is_written_back_or_warned_of(
        lines in "((PropertySet:\t[aé \"#]{1,3}\t(I\tIfcWall|T\tIfcWallType)|[bé\" #\t]{1,4}\t(Text|Time|ListValue.Area)(\t[p#])?)\n){0,5}",
    ) {
        let text = format!("PropertySet:\tA\tI\tIfcSlab\n{lines}");
        match Importer::new().with_bytes("f", text.as_bytes()).finish() {
            Err(error) => prop_assert!(error.faults().iter().all(|fault| fault.line().is_some())),
            Ok(first) => {
                let export = Exporter::new(Format::Revit).export(first.definitions()).unwrap();
                let second = import(export.text().unwrap());
                prop_assert_eq!(export.warnings().is_empty(), by_entity(&first) == by_entity(&second));
            }
        }
    }
}

#[test]
fn an_entity_that_revit_would_skip_is_a_warning() {
    let import = import("PropertySet:\tA\tI\tIfcDoor, IFCWALL,IfcValve/FAUCET\tIfcSlab\n\tB\tText\n");
    let skipped =
        ["IfcWall", "IfcValve/FAUCET", "IfcSlab"].map(|entity| format!("f: line 1: A: Revit skips {entity} as"));
    let warnings = warnings(&import);
    assert_eq!(warnings.len(), skipped.len());
    assert!(warnings.iter().zip(&skipped).all(|(warning, start)| warning.starts_with(start)), "{warnings:?}");
}
