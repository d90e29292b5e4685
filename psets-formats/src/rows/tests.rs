use crate::testing::{faults, import, outline, warnings};

/// The manual's example.
fn example() -> String {
    let manual = include_str!("../../../docs/formats.md").replace("\r\n", "\n");
    manual.split("```csv title=\"fire.csv\"\n").nth(1).unwrap().split("```").next().unwrap().to_owned()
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
            .write(2, 6, 1.234)
            .unwrap();
        book.save_to_buffer().unwrap()
    };
    assert_eq!(outline(&import(book("Area"))), ["A: IfcDoor", "- B: single IfcAreaMeasure at most 1.234 required"]);
    assert_eq!(faults(book("Aera")), ["f[Doors]:3: A.B: unknown data type \"Aera\"; did you mean Area?"]);
}

#[test]
fn all_faults_come_in_one_run() {
    let file = "Set;Property;Type;Entities;Required;Max;Unit;Values\n\
        ;B;Text\nA;C;;IfcWall\n;D;Text;;perhaps\n;E;Length;;;1.250\n;F;Length;;;2;kg\n;G;Real;;;;;1|2\n;H;Text;;;3\n;;Text\n";
    let expected = [
        "f:2: this row names no set",
        "f:3: A.C: it has no Type",
        "f:4: A.D: Required is yes or no, not \"perhaps\"",
        "f:5: A.E: 1.250 could be 1.25 or 1250; write 1.2500 or 1250",
        "f:6: A.F: \"kg\" is not a known unit of IfcLengthMeasure, such as m",
        "f:7: A.G: Values go with the Type Label, and the Kind single or enumerated",
        "f:8: A.H: only numbers can have a range",
        "f:9: A: this row has a type or values, and names no property",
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
fn an_unknown_column_is_a_warning() {
    let expected = ["f:1: the column \"Requierd\" is not known, and is passed over"];
    assert_eq!(warnings(&import("Set,Property,Type,Entities,Requierd\nA,B,Text,IfcWall,yes\n")), expected);
}

#[test]
fn a_row_of_totals_is_no_set() {
    let import = import("Set,Property,Type,Entities,Max\nA,B,Real,IfcWall,2\nTotal,,,,2\n");
    assert_eq!(outline(&import), ["A: IfcWall", "- B: single IfcReal at most 2"]);
    assert_eq!(warnings(&import), ["f:3: this row names no property, and is passed over"]);
}
