//! Attributes by key and by name, and records that are no objects.

use proptest::prelude::*;
use psets_core::entity::{self as ifc, Entity, EntityType};
use psets_core::measure::DataType;
use psets_core::{Data, Release, Scalar};
use psets_ifc::{AttributeValue, ErrorKind, Model, Units, guid, schema};

use crate::common::{MILLIMETRES, ids, model};

#[test]
fn a_key_gives_a_typed_value_in_si_in_every_release() {
    for (release, rest) in [("IFC2X3", ""), ("IFC4", ",.GATE.,$,$"), ("IFC4X3", ",.gate.,$,$")] {
        let model = model(release, &format!("{MILLIMETRES}#10=IFCDOOR('',$,'Door',$,$,$,$,'D-1',$,900{rest});"));
        let door = model.elements::<ifc::IfcDoor>().next().unwrap();
        assert_eq!(door.attribute(ifc::IfcDoor::OVERALL_WIDTH).unwrap().unwrap().si(), 0.9);
        assert_eq!(door.attribute(ifc::IfcDoor::OVERALL_HEIGHT).unwrap(), None);
        assert_eq!(door.attribute(ifc::IfcElement::TAG).unwrap().unwrap(), "D-1");
        assert_eq!(door.attribute(ifc::IfcRoot::NAME).unwrap().unwrap(), "Door");
        let predefined = door.attribute(ifc::IfcDoor::PREDEFINED_TYPE).unwrap().map(String::from);
        assert_eq!(predefined.as_deref(), (release != "IFC2X3").then_some("GATE"));
        assert_eq!(door.attribute_unit("OverallWidth", Units::File), Some("mm"));
        assert_eq!(door.into_any().attribute(ifc::IfcWindow::OVERALL_WIDTH).unwrap(), None);
    }
}

#[test]
fn a_key_of_a_later_supertype_reads_an_older_file() {
    let model = model("IFC2X3", "#10=IFCSPACE('',$,'1',$,$,$,$,'Hall',.ELEMENT.,.INTERNAL.,$);");
    let space = model.elements::<ifc::IfcSpace>().next().unwrap();
    assert_eq!(space.attribute(ifc::IfcSpatialElement::LONG_NAME).unwrap().unwrap(), "Hall");
    assert_eq!(space.attribute(ifc::IfcSpace::LONG_NAME).unwrap().unwrap(), "Hall");
}

#[test]
fn a_value_that_does_not_fit_its_key_is_an_error() {
    let model = model("IFC4", "#10=IFCDOOR('',$,$,$,$,$,$,#10,nan,0.,$,$,$);");
    let door = model.elements::<ifc::IfcDoor>().next().unwrap();
    let error = door.attribute(ifc::IfcDoor::OVERALL_WIDTH).unwrap_err();
    assert!(error.to_string().starts_with("line 6: #10 (IfcDoor): OverallWidth: "), "{error}");
    assert_eq!(door.attribute_named("overallwidth").unwrap().unwrap().as_f64(), Some(0.0));
    assert_eq!(door.attribute_named("OverallHeight").unwrap_err().kind(), ErrorKind::Unreadable);
    assert_eq!(door.attribute(ifc::IfcElement::TAG).unwrap_err().kind(), ErrorKind::Mismatch);
}

#[test]
fn any_attribute_of_any_record_can_be_read() {
    let records = "#10=IFCSITE('',$,$,$,$,#12,$,$,.ELEMENT.,(52,30,0),$,1500.,$,$);
                   #11=IFCRELAGGREGATES('',$,$,$,#1,(#10));
                   #12=IFCLOCALPLACEMENT($,$);
                   #13=IFCCARTESIANPOINT((1000.,0.));
                   #14=IFCMEASUREWITHUNIT(IFCLABEL('x'),#3);";
    let model = model("IFC4", &format!("{MILLIMETRES}{records}"));
    let content = |id, name| model.instance(id).unwrap().attribute_content(name, Units::Si).unwrap();
    let simple = |data_type, data| AttributeValue::Simple(Scalar::new(data_type, data));
    let length = |si| simple(DataType::Length, Data::Real(si));
    assert_eq!(content(10, "RefElevation"), length(1.5));
    assert_eq!(content(10, "RefLatitude"), simple(DataType::CompoundPlaneAngle, Data::Numbers(vec![52.0, 30.0, 0.0])));
    assert_eq!(content(10, "CompositionType"), AttributeValue::Item("ELEMENT".into()));
    assert_eq!(content(10, "ObjectPlacement"), AttributeValue::Reference(12));
    assert_eq!(content(10, "Tag"), AttributeValue::Null);
    assert_eq!(content(11, "RelatedObjects"), AttributeValue::List(vec![AttributeValue::Reference(10)]));
    assert_eq!(content(13, "Coordinates"), AttributeValue::List(vec![length(1.0), length(0.0)]));
    assert_eq!(content(14, "ValueComponent"), simple(DataType::Label, Data::Text("x".into())));
    assert!(model.instance(15).is_none());
}

#[test]
fn no_entity_that_the_file_has_gives_no_elements() {
    let records = "#9=IFCCARTESIANPOINT((0.,0.));#10=IFCWALL('',$,$,$,$,$,$,$,$);#8=IFCDIRECTION((1.,0.));
                   #11=IFCCLASSIFICATIONREFERENCE($,'A','Walls',$,$,$);
                   #12=IFCRELASSOCIATESCLASSIFICATION('guid',$,$,$,(#10),#11);";
    let model = model("IFC4", records);
    let reference = model.elements::<ifc::IfcClassificationReference>().next().unwrap();
    assert_eq!(reference.attribute(ifc::IfcClassificationReference::IDENTIFICATION).unwrap().unwrap(), "A");
    assert_eq!((reference.can_have_properties(), reference.properties().len(), &*reference.guid()), (false, 0, ""));
    assert_eq!((reference.storey(), reference.type_object()), (None, None));
    assert_eq!(model.elements::<ifc::IfcRelationship>().next().unwrap().guid(), "guid");
    assert_eq!(ids(model.elements::<ifc::IfcRepresentationItem>()), [8, 9]);
    assert_eq!(ids(model.elements::<ifc::IfcRoot>()), [10]);
    assert_eq!(ids(model.instances(|_| true)), [8, 9, 10, 11, 12]);
    assert_eq!(model.instance(10), model.element_by_id(10));
}

#[test]
fn geometry_in_xml_is_found_and_says_that_it_is_not_read() {
    let xml = r#"<ifcXML xmlns="http://www.buildingsmart-tech.org/ifcXML/IFC4/final">
                 <IfcCartesianPoint id="i7" Coordinates="0 0"/></ifcXML>"#;
    let model = Model::from_bytes(xml).unwrap();
    assert_eq!(ids(model.elements::<ifc::IfcCartesianPoint>()), [7]);
    let error = model.instance(7).unwrap().attribute_content("Coordinates", Units::Si).unwrap_err();
    assert_eq!(error.message(), "#7 (IfcCartesianPoint) is geometry, whose attributes are not read from ifcXML");
}

#[test]
fn the_table_knows_what_each_release_demands() {
    let attribute = |entity: EntityType, release, name| schema::attribute(entity, release, name).unwrap();
    assert!(!attribute(ifc::IfcWall::TYPE, Release::Ifc2x3, "OwnerHistory").is_optional());
    assert!(attribute(ifc::IfcWall::TYPE, Release::Ifc4, "OwnerHistory").is_optional());
    assert!(attribute(ifc::IfcSIUnit::TYPE, Release::Ifc4, "Dimensions").is_derived());
    assert!(!attribute(ifc::IfcConversionBasedUnit::TYPE, Release::Ifc4, "Dimensions").is_derived());
    assert!(attribute(ifc::IfcWall::TYPE, Release::Ifc4, "PredefinedType").items().contains(&"PARAPET"));
    assert!(attribute(ifc::IfcSite::TYPE, Release::Ifc4, "RefLatitude").is_simple());
    assert!(!attribute(ifc::IfcPerson::TYPE, Release::Ifc4, "MiddleNames").is_simple());
    assert_eq!([Release::Ifc2x3, Release::Ifc4].map(|it| schema::width(DataType::Label, it)), [None, Some(255)]);
    assert!(schema::items("IfcCurrencyEnum", Release::Ifc2x3).contains(&"EUR"));
    assert!(schema::items("IfcCurrencyEnum", Release::Ifc4).is_empty());
    for (entity, release) in EntityType::all().flat_map(|entity| Release::ALL.iter().map(move |it| (entity, *it))) {
        for attribute in schema::attributes(entity, release) {
            let is_entity = EntityType::from_name(attribute.type_name()).is_some();
            assert!(
                is_entity || attribute.content() != schema::Content::Entity || attribute.is_list(),
                "{attribute:?}"
            );
        }
    }
}

proptest! {
    #[test]
    fn a_global_id_keeps_its_bits(bits: u128, place in 0..22usize) {
        let mut encoded = guid::encode(bits);
        prop_assert_eq!(guid::decode(&encoded), Some(bits));
        prop_assert!(!guid::is_valid(&encoded[1..]));
        encoded.replace_range(place..=place, "-");
        prop_assert!(!guid::is_valid(&encoded));
    }
}
