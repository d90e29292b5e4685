use proptest::prelude::*;
use psets_core::entity::{Entity, IfcWall};
use psets_core::measure::DataType;
use psets_core::{Definition, Diagnostics, Error, PropertyDefinition};

use crate::ids::{Document, Requirements};

const TITLES: &str = "A.Entity,A.PropertySet,A.Property,A.PropertyValue,R.PropertySet,R.Property,R.PropertyDatatype,\
    R.PropertyValue,R.Cardinality,Phase\n";

fn read_as(reader: Requirements<'_>, text: &str) -> Result<Document, Error> {
    reader.read("r.csv", text.as_bytes(), &mut Diagnostics::new())
}

fn read(rows: &str) -> Document {
    read_as(Requirements::new(), &format!("{TITLES}{rows}")).unwrap()
}

fn outline(document: &Document) -> Vec<String> {
    let lines = document.specifications().iter().map(|specification| {
        let conditions: Vec<_> = specification.applicability().iter().map(|it| it.condition().to_string()).collect();
        let demands: Vec<_> = specification.requirements().iter().map(ToString::to_string).collect();
        format!("{}: {}", conditions.join(", "), demands.join("; "))
    });
    lines.collect()
}

#[test]
fn rows_for_the_same_elements_are_one_specification_and_their_values_one_list() {
    let document = read(
        "IfcWall,,,,A\nIfcWall,,,,A,Fire,IfcLabel,ND\nIfcWall,A,Outer,True|False,A,Fire,IfcLabel,NE\n\
         IfcWall,A,Outer,TRUE,A,Fire,IfcLabel,EI 30 | EI 60\nIfcWall,,,,A,Price,,,prohibited\n",
    );
    let expected = [
        r#"IfcWall: A.Fire must be "ND", "NE", "EI 30" or "EI 60" (IfcLabel); A.Price must not have a value"#,
        r#"IfcWall, A.Outer is "true": A.Fire must be "NE", "EI 30" or "EI 60" (IfcLabel)"#,
        r#"IfcWall, A.Outer is "false": A.Fire must be "NE" (IfcLabel)"#,
    ];
    assert_eq!(outline(&document), expected);
}

#[test]
fn limits_have_units_and_a_registered_property_its_data_type() {
    let width = PropertyDefinition::single("Width", DataType::PositiveLength);
    let set = Definition::builder("Acme").with_entity(IfcWall::TYPE).with_property(width).build().unwrap();
    let registry = psets_core::registry().extended([set]).unwrap();
    let sheet =
        "Doors\n\na.entity;R.PropertySet;R.Property;R.PropertyValue\nIFCDOOR.GATE;Acme;Width;\\>=800 mm \\<1,5\n";
    let document = read_as(Requirements::new().with_registry(&registry), sheet).unwrap();
    let expected = "IfcDoor of a predefined type named \"GATE\": Acme.Width must be at least 0.8 m and below 1.5 m \
        (IfcPositiveLengthMeasure)";
    assert_eq!(outline(&document), [expected]);
}

#[test]
fn a_value_is_read_as_people_type_it() {
    let document = read(
        "IfcWall,,,,A,B,Date,14.03.2027|3/15/2027\nIfcWall,,,,A,C,Label,EI\u{a0}30\nIfcWall,,,,A,D,Boolean,WAHR\n",
    );
    let expected = r#"IfcWall: A.B must be "2027-03-14" or "2027-03-15" (IfcDate); A.C must be "EI 30" (IfcLabel); A.D must be true (IfcBoolean)"#;
    assert_eq!(outline(&document), [expected]);
}

#[test]
fn a_phase_takes_its_rows_and_those_without_one() {
    let sheet = format!("{TITLES}IfcWall,,,,A,B,,,,Design|Build\nIfcWall,,,,A,C,,,,Handover\nIfcWall,,,,A,D\n");
    let document = read_as(Requirements::new().with_phase(Some("build")), &sheet).unwrap();
    assert_eq!(outline(&document), ["IfcWall: A.B must have a value; A.D must have a value"]);
    assert_eq!(document.specifications()[0].instructions(), Some("Phase: Build"));
    let refusal = read_as(Requirements::new().with_phase(Some("Tender")), &sheet).unwrap_err();
    assert_eq!(refusal.message(), "no row has the phase \"Tender\"; write one of Design, Build, Handover");
}

#[test]
fn a_fault_names_its_cell() {
    for (row, expected) in [
        ("IfcWall.,,,,A,B", "A2: no predefined type follows in \"IfcWall.\"; write IfcWall alone"),
        ("IfcWal,,,,A,B", "A2: unknown entity \"IfcWal\"; did you mean IfcWall?"),
        (",,,,A,B", "A2: this row does not say which elements it is for"),
        ("IfcWall,,,,,B", "F2: this needs R.PropertySet beside it"),
        ("IfcWall,,,,A", "E2: no row names a property of A"),
        ("IfcWall,,,,A,B,Length,\\<3 kg", "H2: \"kg\" is not a known unit of IfcLengthMeasure"),
        ("IfcWall,,,,A,B,Date,3/4/2027", "H2: \"3/4/2027\" is no xs:date"),
        ("IfcWall,,,,A,B,Boolean,often", "H2: \"often\" is neither true nor false"),
        ("IfcWall,,,,A,B,Real,1|\\>2", "H2: an IDS has a choice among values or among patterns"),
        ("IfcWall,,,,A,B\\&C,,x", "H2: this has 1 parts with \\& between them, and needs 2"),
        ("IfcWall,,,,A,B,,#NV", "H2: the cell holds #NV"),
        ("IfcWall,,,,,,,,prohibited", "I2: this row has nothing to prohibit"),
        ("IfcWall,,,,A,B,,,,,x", "K2: the cell is under no title"),
    ] {
        let refusal = read_as(Requirements::new(), &format!("{TITLES}{row}\n")).unwrap_err().to_string();
        assert!(refusal.starts_with(&format!("r.csv: {expected}")), "{refusal}");
    }
    let refusal = read_as(Requirements::new(), "A.Entity,R.Atribute\nIfcWall,Name\n").unwrap_err();
    assert_eq!(refusal.to_string(), "r.csv: B1: the column \"R.Atribute\" is not known; did you mean R.Attribute?");
}

fn ids(specifications: &[(&str, &str)]) -> Document {
    let name = "<entity><name><simpleValue>IFCWALL</simpleValue></name></entity>";
    let each = specifications.iter().map(|(applicability, requirements)| {
        format!(
            "<specification name='S' ifcVersion='IFC4'><applicability>{name}{applicability}</applicability>\
            <requirements>{requirements}</requirements></specification>"
        )
    });
    let text = format!("<ids xmlns:xs='x'><specifications>{}</specifications></ids>", each.collect::<String>());
    Document::read("a.ids", text.as_bytes()).unwrap()
}

fn named(value: &str) -> String {
    format!("<attribute><name><simpleValue>Name</simpleValue></name><value>{value}</value></attribute>")
}

#[test]
fn what_was_written_is_not_merged_and_what_would_be_is_refused() {
    let [a, b] = ["a", "b"].map(|text| named(&format!("<simpleValue>{text}</simpleValue>")));
    let pattern = named("<xs:restriction><xs:pattern value='a|b'/><xs:pattern value='c'/></xs:restriction>");
    let document = ids(&[("", &a), ("", &b), ("<material/>", &pattern), (&(a.clone() + &pattern), "")]);
    let again = read_as(Requirements::new(), str::from_utf8(&document.to_csv().unwrap()).unwrap()).unwrap();
    assert_eq!(again.specifications().len(), 4);
    assert_eq!(outline(&again)[..3], outline(&document)[..3]);
    let refusal = ids(&[("", &(a + &b))]).to_csv().unwrap_err();
    assert_eq!(refusal.message(), "S: a sheet cannot hold it: its rows would be read as other requirements");
}

#[cfg(feature = "xlsx")]
#[test]
fn the_examples_are_requirements_and_the_empty_workbook_has_none() {
    let examples = read_as(Requirements::new().with_phase(Some("Handover")), super::book::EXAMPLES).unwrap();
    assert_eq!(examples.specifications().len(), 5);
    let read = |bytes: &[u8]| Requirements::new().read("r.xlsx", bytes, &mut Diagnostics::new());
    let again = read(&examples.to_xlsx().unwrap()).unwrap();
    assert_eq!((outline(&again), again.title(), again.warnings()), (outline(&examples), Some("r"), &[][..]));
    assert_eq!(read(&super::empty_workbook()).unwrap_err().to_string(), "r.xlsx: no row demands anything");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_value_reads_back(text in r#"(\\&|\||pattern=|\\<|>|=|'|"|#NV|True|\(any\)|1,5| |\n|é){1,5}"#) {
        let document = ids(&[("", &named(&format!("<simpleValue>{}</simpleValue>", quick_xml::escape::escape(&text))))]);
        let again = read_as(Requirements::new(), str::from_utf8(&document.to_csv().unwrap()).unwrap()).unwrap();
        prop_assert_eq!(outline(&again), outline(&document));
    }
}
