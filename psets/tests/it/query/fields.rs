//! The syntax of fields, and their values.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use psets::entity::{IfcPump, IfcSpace, IfcWall, IfcWallType};
use psets::ifc::ModelBuilder;
use psets::measure::{Label, Length};
use psets::query::{Field, Test};
use psets::{Model, Release, Units};
use serde_json::{Value as Json, json};

use super::{cottage, holds};
use crate::common::model;

fn try_read(model: &Model, name: &str, field: &str) -> Result<Json, psets::Error> {
    let element = model.all_elements().find(|element| element.name().as_deref() == Some(name)).unwrap();
    Ok(serde_json::to_value(field.parse::<Field>()?.reader(model).read(element)?).unwrap())
}

#[test]
fn every_sort_of_field_has_its_value() {
    let cottage = cottage();
    let layers = json!([
        {"material": "Plasterboard", "thickness": 0.0125},
        {"material": "Timber", "thickness": 0.075},
        {"material": "Plasterboard", "thickness": 0.0125},
    ]);
    for (name, field, expected) in [
        ("Gable", "Pset_WallCommon.IsExternal", json!(true)),
        ("Gable", "isexternal", json!(true)),
        ("Gable", "Pset_*Common.Is*", json!(true)),
        ("Gable", "BaseQuantities.NetVolume", json!(4.0)),
        ("Gable", "Name", json!(null)),
        ("Gable", ".tag", json!("W3")),
        ("Gable", ".OverallWidth", json!(null)),
        ("Gable", ".Entity", json!("IfcWall")),
        ("Gable", ".PredefinedType", json!("STANDARD")),
        ("Gable", ".File", json!(null)),
        ("Gable", ".Type", json!("Cavity wall")),
        ("Gable", ".Type.Pset_WallCommon.IsExternal", json!(true)),
        ("Gable", ".Type.IsExternal", json!(true)),
        ("Gable", ".Storey.Elevation", json!(2.8)),
        ("Gable", ".Building", json!("Cottage")),
        ("Gable", ".Facility", json!("Cottage")),
        ("Gable", ".Site", json!(null)),
        ("Gable", ".Space", json!(null)),
        ("Gable", ".Classification[Uniclass].Name", json!(["Walls"])),
        ("Gable", ".Type.Classification.Name", json!(["Walls"])),
        ("Gable", ".Classification", json!(["EF_25_10"])),
        ("Gable", ".Classification[uniclass]", json!(["EF_25_10"])),
        ("Gable", ".Classification[DIN 276]", json!(null)),
        ("Kitchen wall", ".Material", json!(["Plasterboard", "Timber"])),
        ("Kitchen wall", ".Layers", layers),
        ("Floor slab", ".Material.Entity", json!("IfcMaterial")),
        ("Kitchen door", ".OverallWidth", json!(0.85)),
        ("Kitchen door", ".Container", json!("0.1")),
        ("Kitchen door", ".Space.LongName", json!("Kitchen")),
        ("Kitchen door", ".Space.Qto_*.NetFloorArea", json!(18.5)),
        ("Kitchen door", ".Host.Type", json!("Timber partition")),
        ("0.1", ".Whole", json!("Ground floor")),
        ("0.1", ".CompositionType", json!("ELEMENT")),
        ("0.1", ".Group", json!(["Day rooms"])),
        ("0.1", ".Zone", json!(["Day rooms"])),
        ("0.1", ".System", json!(null)),
        ("Attic", ".Id", json!(8)),
    ] {
        assert_eq!(try_read(&cottage, name, field).unwrap(), expected, "{field} of {name}");
    }
}

#[test]
fn a_value_has_its_measure_and_unit() {
    let cottage = cottage();
    let (reader, attic) = (".Elevation".parse::<Field>().unwrap().reader(&cottage), cottage.element_by_id(8).unwrap());
    let si = reader.read(attic).unwrap();
    assert_eq!((si.measure(), si.unit()), (Some(psets::measure::DataType::Length), Some("m")));
    assert_eq!(reader.read_in(attic, Units::File).unwrap().to_string(), "2800 mm");
}

#[test]
fn a_bad_field_says_what_to_write() {
    for (text, expected) in [
        (".Nmae", "there is no field .Nmae; did you mean .Name?"),
        (".Floor", "did you mean .Storey?"),
        (".Pset_WallCommon.IsExternal", "without the first dot"),
        (".Name.Tag", "no field can follow .Name"),
        (".Classification[Uniclass", "in brackets"),
        (".Name x", "\"x\" cannot follow the field .Name"),
        ("Acme.", "has no name"),
        (".Storey.", "has no name"),
        ("", "has no name"),
    ] {
        let error = text.parse::<Field>().unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn matches_that_disagree_are_an_error_and_an_exact_name_wins() {
    let sets = holds(10, 20, "A", &["'U*A',$,IFCREAL(1.),$", "'UA',$,IFCREAL(2.),$", "'Same',$,IFCREAL(3.),$"])
        + &holds(10, 30, "B.1", &["'UA',$,IFCREAL(4.),$", "'Same',$,IFCREAL(3.),$"]);
    let model = model(&format!("#10=IFCWALL(GUID,$,'Wall',$,$,$,$,$,$);\n{sets}"));
    let read = |field| try_read(&model, "Wall", field);
    assert_eq!([read("A.U*A").unwrap(), read("*.Same").unwrap(), read("\"B.1\".UA").unwrap()], [1.0, 3.0, 4.0]);
    assert_eq!(read("\"*\".Same").unwrap(), Json::Null);
    let error = read("*.UA").unwrap_err().to_string();
    assert!(error.contains("A.UA") && error.contains("B.1.UA"), "{error}");
}

#[test]
fn several_places_are_a_list_and_types_that_disagree_a_conflict() {
    let mut builder = ModelBuilder::new(Release::Ifc4);
    let wall = builder.add::<IfcWall>("Wall");
    for name in ["B", "A"] {
        let (storey, kind) = (builder.storey(name, Length::from_si(3.0)), builder.add::<IfcWallType>(name));
        builder.place(wall, storey).assign_type(wall, kind).set_attribute(kind, "Tag", Label::from("T"));
    }
    let model = builder.build().unwrap();
    assert_eq!(try_read(&model, "Wall", ".Storey").unwrap(), json!(["A", "B"]));
    assert_eq!(try_read(&model, "Wall", ".Type.Tag").unwrap(), "T");
    assert!(
        try_read(&model, "Wall", ".Type").unwrap_err().to_string().contains("its types disagree in .Type: A, and B")
    );
}

#[test]
fn rooms_connections_documents_and_parts_are_fields() {
    let mut builder = ModelBuilder::new(Release::Ifc4).in_millimetres();
    let (wall, room) = (builder.add::<IfcWall>("Wall"), builder.add::<IfcSpace>("Hall"));
    let [pump, b, a] = ["Pump", "B", "A"].map(|name| builder.add::<IfcPump>(name));
    builder.connect(pump, b).connect(a, pump).records(&format!(
        "#1=IFCRELSPACEBOUNDARY('0000000000000000000001',$,$,$,{room},{wall},$,.PHYSICAL.,.INTERNAL.);
        #2=IFCDOCUMENTREFERENCE('pump.pdf','D-1','Manual',$,$);
        #3=IFCRELASSOCIATESDOCUMENT('0000000000000000000003',$,$,$,({pump}),#2);
        #4=IFCQUANTITYLENGTH('Width',$,$,150.,$);
        #5=IFCPHYSICALCOMPLEXQUANTITY('Brick',$,(#4),'Layer',$,$);
        #6=IFCELEMENTQUANTITY('0000000000000000000006',$,'Layers',$,$,(#5));
        #7=IFCRELDEFINESBYPROPERTIES('0000000000000000000007',$,$,$,({wall}),#6);"
    ));
    let model = builder.build().unwrap();
    for (name, field, expected) in [
        ("Wall", ".Adjacent", json!(["Hall"])),
        ("Wall", "Layers.Brick.Width", json!(0.15)),
        ("Pump", ".Connected", json!(["A", "B"])),
        ("Pump", ".Document", json!(["Manual"])),
        ("Pump", ".Document.Identification", json!(["D-1"])),
        ("A", ".Connected.Document.Location", json!(["pump.pdf"])),
    ] {
        assert_eq!(try_read(&model, name, field).unwrap(), expected, "{field}");
    }
}

#[test]
fn a_slip_is_told_from_a_missing_value() {
    let cottage = cottage();
    let is_slip = |field: &str| {
        field.parse::<Field>().unwrap().reader(&cottage).refuse_slip(cottage.element_by_id(48).unwrap()).is_err()
    };
    assert!(["Pset_WallCommon.FireRatng", "Pset_WalCommon.FireRating", "NetVolum"].map(is_slip) == [true; 3]);
    assert!(["Pset_WallCommon.FireRating", "FireRating", "Acme.Cost", ".LongName"].map(is_slip) == [false; 4]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_names_survive_being_displayed(set in "[a.*\"\\[ ö=\\\\\t]{0,5}", property in "[a.*\"\\[ ö=\\\\\t]{0,5}") {
        let field = Field::property(&set, &property);
        prop_assert_eq!(field.to_string().parse::<Field>().unwrap(), field);
    }

    #[test]
    fn a_test_is_parsed_as_typed_or_refused(
        text in "(\\.|\\.Type|\\.Name|\\.Classification|\\[|\\]|\"| in | is |missing|ö|\u{a0}|=|<|;| ){0,8}",
    ) {
        match text.parse::<Test>() {
            Ok(test) => prop_assert_eq!(test.to_string(), text),
            Err(error) => prop_assert_eq!(error.kind(), psets::ErrorKind::Query),
        }
    }
}
