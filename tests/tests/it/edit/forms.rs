//! Whole sets: saving a form, sets that are chosen at run time, families, and the rule of the merged set.

use psets_catalog::any::Common;
use psets_catalog::ifc4x3::{ShadingDeviceCommon, WallCommon};
use psets_core::SetValue;
use psets_core::entity::{IfcShadingDevice, IfcShadingDeviceType, IfcWall};
use psets_core::measure::NormalisedRatio;
use serde_json::json;

use super::{changes, label};
use crate::model::{element, model, saved, values};

const WALL: &str = "
    #1=IFCWALL(G,$,'One',$,$,$,$,$,$);
    #2=IFCWALLTYPE(G,$,'Type',$,$,(#3),$,$,$,.STANDARD.);
    #3=IFCPROPERTYSET(G,$,'Pset_WallCommon',$,(#4));
    #4=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI 30'),$);
    #5=IFCRELDEFINESBYTYPE(G,$,$,$,(#1),#2);
    #6=IFCPROPERTYSET(G,$,'Pset_WallCommon',$,(#7));
    #7=IFCPROPERTYSINGLEVALUE('LoadBearing',$,IFCBOOLEAN(.T.),$);
    #8=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#6);
    #9=IFCDOOR(G,$,'Door',$,$,$,$,$,$,$,$,$,$);";

#[test]
fn a_replaced_set_reads_back_as_the_form_has_it() {
    let model = model("IFC4", WALL);
    let (mut edit, wall) = (model.edit(), model.elements::<IfcWall>().next().unwrap());
    edit.replace(wall, &wall.read::<WallCommon>().unwrap().unwrap()).unwrap();
    assert_eq!(changes(&edit), [""; 0]);

    let form = WallCommon { is_external: Some(false), ..WallCommon::default() };
    edit.replace(wall, &form).unwrap();
    let edited = saved(&edit);
    assert_eq!(edited.elements::<IfcWall>().next().unwrap().read::<WallCommon>().unwrap(), Some(form));
    assert_eq!(values(&edited, 1), json!({"Pset_WallCommon.FireRating": null, "Pset_WallCommon.IsExternal": false}));
}

#[test]
fn values_are_written_whole_or_not_at_all() {
    let model = model("IFC4", WALL);
    let (mut edit, mut form) = (model.edit(), SetValue::new("Pset_WallCommon"));
    form.push("AcousticRating", label("Rw 40"));
    edit.write_values(element(&model, 1), &form).unwrap();
    form.push("FireRating", label("EI 90"));
    form.push("IsExternal", label("perhaps"));
    assert!(edit.write_values(element(&model, 1), &form).is_err());
    assert_eq!(changes(&edit), [r#"#1 added Pset_WallCommon.AcousticRating: - > "Rw 40""#]);
}

#[test]
fn a_familys_key_goes_to_the_elements_own_member() {
    let model = model("IFC4", WALL);
    let mut edit = model.edit();
    [1, 9].into_iter().for_each(|id| edit.set(element(&model, id), Common::IS_EXTERNAL, true).unwrap());
    let expected = ["#1 added Pset_WallCommon.IsExternal: - > true", "#9 added Pset_DoorCommon.IsExternal: - > true"];
    assert_eq!(changes(&edit), expected);
}

#[test]
fn a_familys_key_and_a_pattern_choose_the_same_set() {
    let model = model(
        "IFC2X3",
        "#1=IFCWALL(G,$,$,$,$,$,$,$);
         #2=IFCPROPERTYSET(G,$,'Pset_OurCommon',$,(#3));
         #3=IFCPROPERTYSINGLEVALUE('Note',$,IFCLABEL('a'),$);
         #4=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#2);",
    );
    let (mut edit, wall) = (model.edit(), element(&model, 1));
    edit.set(wall, Common::IS_EXTERNAL, true).unwrap();
    assert_eq!(changes(&edit), ["#1 added Pset_WallCommon.IsExternal: - > true"]);
    for (pattern, property, set) in [
        ("Pset_*Common", "IsExternal", "Pset_WallCommon"),
        ("Pset_*Common", "Undefined", "Pset_OurCommon"),
        ("Qto_*", "NetVolume", "Qto_WallBaseQuantities"),
    ] {
        assert_eq!(model.property_target(Some(pattern), property).names(wall).unwrap(), [(set, property.to_owned())]);
    }
}

#[test]
fn two_valid_writes_cannot_make_an_invalid_set() {
    let model = model(
        "IFC4X3",
        "#1=IFCSHADINGDEVICE(G,$,$,$,$,$,$,$,$);
         #2=IFCSHADINGDEVICETYPE(G,$,'Type',$,$,$,$,$,$,$);
         #3=IFCRELDEFINESBYTYPE(G,$,$,$,(#1),#2);",
    );
    let blind = model.elements::<IfcShadingDevice>().next().unwrap();
    let its_type = model.elements::<IfcShadingDeviceType>().next().unwrap();
    let [little, much] = [0.2, 0.7].map(NormalisedRatio::from_si);
    let reflecting = ShadingDeviceCommon { solar_reflectance: Some(much), ..Default::default() };

    let mut edit = model.edit();
    edit.set(blind, ShadingDeviceCommon::SOLAR_TRANSMITTANCE, much).unwrap();
    assert!(edit.write(blind, &reflecting).is_err());
    assert!(edit.write(its_type, &reflecting).unwrap_err().to_string().contains("#1 (IfcShadingDevice)"));
    assert_eq!(edit.changes().len(), 1);
    edit.replace(blind, &reflecting).unwrap();

    let mut edit = edit.with_rules_deferred();
    edit.set(blind, ShadingDeviceCommon::SOLAR_TRANSMITTANCE, much).unwrap();
    assert!(edit.to_bytes().is_err());
    edit.set(blind, ShadingDeviceCommon::SOLAR_REFLECTANCE, little).unwrap();
    assert!(saved(&edit).check().unwrap().is_empty());
}
