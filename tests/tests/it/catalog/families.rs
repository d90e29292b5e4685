//! Keys that read whichever set of a pattern an element has.

use psets_catalog::any::{BaseQuantities, Common};
use psets_catalog::ifc4x3::enums::ElementStatus;
use psets_core::entity::IfcWall;
use psets_core::measure::Label;
use psets_core::{PropertySet, registry};
use psets_ifc::Model;

fn model(sets: &[(&str, &str)]) -> Model {
    let mut data = String::from("#1=IFCWALL('0000000000000000000001',$,'W',$,$,$,$,$,$);\n");
    for (index, (set, property)) in sets.iter().enumerate() {
        let id = 10 * (index + 1);
        let class = if property.starts_with("IFCQUANTITY") { "IFCELEMENTQUANTITY" } else { "IFCPROPERTYSET" };
        let method = if class == "IFCELEMENTQUANTITY" { "$," } else { "" };
        data += &format!("#{id}={property};\n#{id}1={class}('{id:021}1',$,'{set}',$,{method}(#{id}));\n");
        data += &format!("#{id}2=IFCRELDEFINESBYPROPERTIES('{id:021}2',$,$,$,(#1),#{id}1);\n");
    }
    let head = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n";
    Model::from_bytes(format!("{head}{data}ENDSEC;\nEND-ISO-10303-21;\n")).unwrap()
}

const EXTERNAL: &str = "IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$)";

#[test]
fn one_key_reads_whichever_set_there_is() {
    let model = model(&[
        ("Pset_WallCommon", EXTERNAL),
        ("Pset_WallCommon", "IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW')),$)"),
        ("BaseQuantities", "IFCQUANTITYVOLUME('NetVolume',$,$,2.5,$)"),
    ]);
    let wall = model.elements::<IfcWall>().next().unwrap();
    assert_eq!(wall.get(Common::IS_EXTERNAL).unwrap(), Some(true));
    assert_eq!(wall.into_any().get(Common::FIRE_RATING).unwrap(), None);
    assert_eq!(wall.read::<Common>().unwrap().unwrap().status.unwrap(), ElementStatus::New);
    assert_eq!(wall.get(BaseQuantities::NET_VOLUME).unwrap().unwrap().si(), 2.5);
}

#[test]
fn sets_that_disagree_are_an_error() {
    let model = model(&[("Pset_WallCommon", EXTERNAL), ("Pset_SlabCommon", &EXTERNAL.replace(".T.", ".F."))]);
    let error = model.elements::<IfcWall>().next().unwrap().get(Common::IS_EXTERNAL).unwrap_err().to_string();
    assert!(error.contains("Pset_WallCommon") && error.contains("Pset_SlabCommon"), "{error}");
}

#[test]
fn a_user_declares_a_family() {
    #[psets_core::pset(family = "Acme_*Costs", applies_to(IfcWall))]
    struct Costs {
        account: Option<Label>,
    }

    let account = |text| format!("IFCPROPERTYSINGLEVALUE('Account',$,IFCLABEL('{text}'),$)");
    let model = model(&[("Acme_WallCosts", &account("330")), ("Acme_Other", &account("0"))]);
    assert_eq!(model.elements::<IfcWall>().next().unwrap().get(Costs::ACCOUNT).unwrap().unwrap(), "330");
    assert!(registry().get("Acme_*Costs").is_none());
    let refusal = registry().extended([Costs::definition().clone()]).unwrap_err();
    assert_eq!(refusal.to_string(), "Acme_*Costs is a family of sets, not a set");
}

#[test]
fn a_property_of_several_types_is_left_out() {
    assert!(Common::definition().property("TemperatureRange").is_some());
    assert!(Common::definition().property("OperationTemperatureRange").is_none());
}
