use crate::testing::{faults, import, outline, warnings};
use crate::{Exporter, Format, Importer};

/// The manual's example.
fn example() -> String {
    let manual = include_str!("../../../docs/formats.md").replace("\r\n", "\n");
    manual.split("```csv fire.csv\n").nth(1).unwrap().split("```").next().unwrap().to_owned()
}

const EXPECTED: [&str; 3] = [
    "Acme_Fire: IfcDoor IfcWindow",
    "- Rating: enumerated EI 30|EI 60|EI 90 required",
    "- ClearWidth: single IfcPositiveLengthMeasure at least 0.8 and at most 1.25",
];

#[test]
fn the_manuals_example_is_read() {
    let import = import(example());
    assert_eq!(outline(&import), EXPECTED);
    let set = &import.definitions()[0];
    assert_eq!((set.label("de"), set.properties()[1].label("de")), ("Brandschutz", "Lichte Breite"));
    assert_eq!(set.descriptions().get("en"), Some("Fire protection of openings"));
}

#[test]
fn a_sheet_as_a_german_excel_saves_it_gives_the_same_set() {
    let import = import(
        "\u{feff}[Entwurf] Brandschutz;;\r\n;;\r\n PROPERTY ;Data type;Property set;Applies to;Values;Required;Min;Max;Unit\r\n\
         Rating;label;Acme_Fire;IfcDoor;\"EI 30\nEI 60\nEI 90\";WAHR;;;\r\n\
         ClearWidth ;Positive length;;IFCWINDOW;;;80;125,0;cm\r\n",
    );
    assert_eq!(outline(&import), EXPECTED);
}

#[cfg(feature = "xlsx")]
#[test]
fn every_tab_of_a_workbook_is_read_and_named_in_faults() {
    let book = |data_type| {
        let mut book = rust_xlsxwriter::Workbook::new();
        book.add_worksheet().write(0, 0, "Read me").unwrap();
        let tab = book.add_worksheet().set_name("Doors").unwrap();
        tab.write_row(1, 1, ["Set", "Property", "Type", "Entities", "Required", "Max"]).unwrap();
        tab.write_row(2, 1, ["A", "B", data_type, "IfcDoor"])
            .unwrap()
            .write(2, 5, true)
            .unwrap()
            .write_with_format(2, 6, 1.234, &rust_xlsxwriter::Format::new().set_num_format("0.0 \"m²\""))
            .unwrap();
        book.save_to_buffer().unwrap()
    };
    assert_eq!(outline(&import(book("Area"))), ["A: IfcDoor", "- B: single IfcAreaMeasure at most 1.234 required"]);
    assert_eq!(faults(book("Aera")), ["f[Doors]: line 3: A.B: unknown data type \"Aera\"; did you mean Area?"]);
}

#[test]
fn all_faults_come_in_one_run() {
    let file = "Set;Property;Type;Entities;Required;Max;Unit;Values\n\
        ;B;Text\nA;C;;IfcWall\n;D;Text;;perhaps\n;E;Length;;;1.250\n;F;Length;;;2;kg\n;G;Real;;;;;1,2\n;H;Text;;;3\n;;Text\n";
    let expected = [
        "f: line 2: this row names no set",
        "f: line 3: A.C: it has no Type",
        "f: line 4: A.D: Required is yes or no, not \"perhaps\"",
        "f: line 5: A.E: 1.250 could be 1.25 or 1250; write 1.2500 or 1250",
        "f: line 6: A.F: \"kg\" is not a known unit of IfcLengthMeasure, such as m",
        "f: line 7: A.G: a comma in \"1,2\" may be a decimal mark; write | after each of the Values",
        "f: line 8: A.H: only numbers can have a range",
        "f: line 9: A: this row has a type or values, and names no property",
    ];
    assert_eq!(faults(file), expected);
}

#[test]
fn patterns_aliases_parameters_and_differences_are_read() {
    let import = import(
        "Set,Property,Type,Entities,Pattern,Aliases,Revit parameter,Max,Unit\n\
         A,No,Identifier,IfcWall,C-[0-9]+|none,CertNo|Cert,ACM_No\n,Lift,Temperature difference,,,,,6,°C\n",
    );
    let [number, lift] = import.definitions()[0].properties() else { panic!("two properties") };
    assert_eq!((number.pattern(), number.revit_parameter()), (Some("C-[0-9]+|none"), Some("ACM_No")));
    assert!(number.aliases().eq(["CertNo", "Cert"]));
    assert_eq!((lift.is_difference(), lift.range().unwrap().to_string()), (true, "at most 6".to_owned()));
}

#[test]
fn what_could_be_a_demand_is_not_passed_over() {
    let sheet = |titles, cells| {
        format!(
            "Set,Property,Type,Entities,{titles}
A,B,Length,IfcWall,{cells}
"
        )
    };
    for (titles, cells, expected) in [
        ("Requierd", "yes", "line 1: the column \"Requierd\" is not known; did you mean Required?"),
        ("Pflicht", "ja", "line 1: the column \"Pflicht\" is not known; if it holds remarks, start its title with #"),
        ("Max", "150", "line 2: A.B: 150 has no unit; write 150 mm or 150 m, or fill in the column Unit"),
        ("Values", "1 m,2 m", "line 2: the cell F2 is under no heading; put a list"),
        (
            "Notes",
            "
A,.Material,Label",
            "line 3: .Material is a field, and no property",
        ),
    ] {
        let found = faults(sheet(titles, cells));
        assert!(found[0].starts_with(&format!("f: {expected}")), "{found:?}");
    }
    let remarked = import(sheet("Notes,# Checked,Empty,Units,Max", "a,b,,mm,150"));
    assert_eq!(outline(&remarked)[1], "- B: single IfcLengthMeasure at most 0.15");
    assert_eq!(remarked.definitions()[0].properties()[0].unit(), Some("mm"));
}

#[test]
fn a_row_of_totals_is_no_set() {
    let import = import("Set,Property,Type,Entities,Max\nA,B,Real,IfcWall,2\nTotal,,,,2\n");
    assert_eq!(outline(&import), ["A: IfcWall", "- B: single IfcReal at most 2"]);
    assert_eq!(warnings(&import), ["f: line 3: this row names no property, and is passed over"]);
}

#[test]
fn numbers_and_truth_values_can_be_demanded() {
    let import = import(
        "Set;Property;Type;Entities;Values;Unit;Required\nA;Width;Length;IfcWall;250|62,5|2 m;mm;mandatory\n\
         ;Leaves;Integer;;1,2;;optional\n;Outside;Boolean;;WAHR\n",
    );
    let [width, leaves, outside] = import.definitions()[0].properties() else { panic!("three properties") };
    assert_eq!(width.allowed_values(), ["0.25", "0.0625", "2"]);
    assert_eq!(leaves.allowed_values(), ["1", "2"]);
    assert_eq!(outside.allowed_values(), ["true"]);
    assert!(width.is_required() && !leaves.is_required());

    let expected =
        [r#"f: line 2: A.B: "1.5" is not a whole number"#, r#"f: line 3: A.C: "often" is neither true nor false"#];
    assert_eq!(faults("Set,Property,Type,Entities,Values\nA,B,Integer,IfcWall,1.5\n,C,Boolean,,often\n"), expected);
}

#[test]
fn a_limit_may_have_its_own_unit() {
    let import =
        import("Set,Property,Type,Entities,Min,Max,Unit\nA,B,Length,IfcWall,80,1250 mm,cm\n,C,Ratio,,10,50%,%\n");
    let expected = [
        "- B: single IfcLengthMeasure at least 0.8 and at most 1.25",
        "- C: single IfcRatioMeasure at least 0.1 and at most 0.5",
    ];
    assert_eq!(outline(&import)[1..], expected);
}

#[test]
fn an_ids_and_revits_file_have_the_data_type_that_stands_beside_the_values() {
    let sheet = "Set,Property,Type,Entities,Values\nA,B,Text,IfcWall,x|y\n";
    let for_ids = Importer::for_format(Format::Ids).with_bytes("f", sheet.as_bytes()).finish().unwrap();
    let export = Exporter::new(Format::Ids).export(for_ids.definitions()).unwrap();
    assert!([r#"dataType="IFCTEXT""#, r#"value="y""#].iter().all(|part| export.text().unwrap().contains(part)));
    let for_revit = Importer::for_format(Format::Revit).with_bytes("f", sheet.as_bytes()).finish().unwrap();
    assert!(
        Exporter::new(Format::Revit).export(for_revit.definitions()).unwrap().text().unwrap().contains("\tB\tText")
    );

    let expected = "f: line 2: A.B: its Values make it an enumeration, so it is an IfcLabel; it stays an IfcText only in an IDS and for Revit";
    assert_eq!(warnings(&import(sheet)), [expected]);
}

#[test]
fn a_property_that_reaches_another_rows_entity_is_a_warning() {
    let header = "Set,Property,Type,Entities\n";
    let expected = "f: A: its rows name different entities, and every property applies to all of them, as B does to IfcSlab; a column Only for restricts a property";
    assert_eq!(warnings(&import(format!("{header}A,B,Text,IfcWall\nA,C,Text,IfcSlab\n"))), [expected]);
    assert!(import(format!("{header}A,B,Text,IfcWall\nA,C,Text,IfcWall\nA,D,Text\n")).warnings().is_empty());
}

#[test]
fn a_written_sheet_keeps_texts_from_being_formulas_or_numbers() {
    let first = import(
        "Set,Property,Type,Entities,Values,Min,Revit parameter\n\
         't Hof,=A1,Label,IfcWall,\"1,5|\",,007\n,Noon,IfcTime\n,Depth,Length,,,-2 m\n",
    );
    let export = Exporter::new(Format::Csv).export(first.definitions()).unwrap();
    let expected = [
        "\u{feff}Set,Property,Type,Entities,Kind,Values,Required,Min,Max,Unit,Revit parameter",
        "''t Hof,,,IfcWall,,,,,,,",
        "''t Hof,'=A1,Label,,single,\"'1,5|\",,,,,'007",
        "''t Hof,Noon,IfcTime,,single,,,,,,",
        "''t Hof,Depth,Length,,single,,,'-2 m,,,",
    ];
    assert_eq!(export.text().unwrap().lines().collect::<Vec<_>>(), expected);
    assert_eq!(import(export.text().unwrap()).definitions(), first.definitions());
}

#[test]
fn only_for_restricts_a_property_or_says_how_it_differs() {
    let header = "Set,Property,Type,Entities,Only for,Required\n";
    let rows = "A,B,Length,IfcWall IfcSlab\n,B,Area,,IfcSlab,yes\n,C,Text,,IfcWall,yes\n,D,Text,,IfcSlab IfcWall,yes\n";
    let read = import(format!("{header}{rows}"));
    let expected = [
        "- B: single IfcValue for IfcWall (IfcLengthMeasure) for IfcSlab (IfcAreaMeasure, required)",
        "- C: single IfcText for IfcWall (required)",
        "- D: single IfcText required",
    ];
    assert_eq!((&outline(&read)[1..], warnings(&read)), (&expected.map(String::from)[..], vec![]));

    let rows = "A,B,Text,IfcBuildingElement,IfcDoor\n,C,Text,,IfcSpace\n";
    assert_eq!(
        faults(format!("{header}{rows}")),
        ["f: line 3: A: Only for names IfcSpace; add it to the set's Entities"]
    );
    let expected = [
        "f: line 2: A: Only for is about a property; a set has Entities",
        "f: line 4: A.B: it is defined differently on line 3 already",
    ];
    assert_eq!(faults(format!("{header}A,,,IfcWall,IfcWall\n,B,Text,,IfcWall\n,B,Real,,IfcWall\n")), expected);
}
