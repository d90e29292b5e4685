//! Writing by keys and structs.

use psets_catalog::ifc4x3::enums::ElementStatus;
use psets_catalog::ifc4x3::{ChillerTypeCommon, ShadingDeviceCommon, WallBaseQuantities, WallCommon};
use psets_core::entity::{IfcChiller, IfcShadingDevice, IfcValve, IfcWall, IfcWallType};
use psets_core::measure::{Length, NormalisedRatio, Power, Ratio, TemperatureDifference, ThermalTransmittance};
use psets_ifc::{ErrorKind, Model};
use psets_tests::acme::Duty;
use serde_json::json;

use crate::model::{element, holding, model, saved, text, values};

fn plant() -> Model {
    Model::from_bytes(include_bytes!("../../../../examples/plant.ifc").as_slice()).unwrap()
}

const TYPED_WALL: &str = "
    #1=IFCWALL(G,$,'One',$,$,$,$,$,$);
    #2=IFCWALLTYPE(G,$,'Type',$,$,(#3),$,$,$,.STANDARD.);
    #3=IFCPROPERTYSET(G,$,'Pset_WallCommon',$,(#4));
    #4=IFCPROPERTYSINGLEVALUE('FireRating','As tested',IFCLABEL('EI 30'),$);
    #5=IFCRELDEFINESBYTYPE(G,$,$,$,(#1),#2);";

#[test]
fn a_value_is_written_in_the_files_unit_under_its_releases_name() {
    let model = plant();
    let mut edit = model.edit();
    let chiller = model.elements::<IfcChiller>().next().unwrap();
    edit.set(chiller, ChillerTypeCommon::CHILLER_CAPACITY, Power::from_watts(412_500.0)).unwrap();
    let expected = include_str!("../../../../examples/plant.ifc")
        .replace("$,IFCPOWERMEASURE(350.),$", "$,IFCPOWERMEASURE(412.5),$");
    assert_eq!(text(&edit), expected);
}

#[test]
fn an_occurrence_overrides_its_type_and_leaves_it_alone() {
    let model = model("IFC4", TYPED_WALL);
    let wall = model.elements::<IfcWall>().next().unwrap();
    let mut edit = model.edit();
    edit.set(wall, WallCommon::FIRE_RATING, "EI 90").unwrap();
    assert!(text(&edit).contains("('FireRating','As tested',IFCLABEL('EI 90'),$)"));
    assert_eq!(values(&saved(&edit), 1), json!({"Pset_WallCommon.FireRating": "EI 90"}));
    assert_eq!(values(&saved(&edit), 2), json!({"Pset_WallCommon.FireRating": "EI 30"}));

    edit.clear(wall, WallCommon::FIRE_RATING).unwrap();
    assert_eq!(values(&saved(&edit), 1), json!({"Pset_WallCommon.FireRating": null}));
    assert!(!edit.remove(wall, WallCommon::FIRE_RATING).unwrap());
    assert_eq!(text(&edit), crate::model::file("IFC4", TYPED_WALL));
}

#[test]
fn a_type_lists_its_own_sets() {
    let model = model("IFC4", TYPED_WALL);
    let wall_type = model.elements::<IfcWallType>().next().unwrap();
    let mut edit = model.edit();
    assert!(edit.remove_set::<WallCommon, _>(wall_type).unwrap());
    assert!(text(&edit).contains("'Type',$,$,$,$,$,$,.STANDARD.") && !text(&edit).contains("IFCPROPERTY"));
    edit.set(wall_type, WallBaseQuantities::WIDTH, Length::from_si(0.2)).unwrap();
    assert_eq!(values(&saved(&edit), 1), json!({"Qto_WallBaseQuantities.Width": 0.2}));
    assert!(!text(&edit).contains("IFCRELDEFINESBYPROPERTIES"));
    assert_eq!(saved(&edit).check().unwrap().len(), 0);
}

#[test]
fn a_struct_leaves_alone_what_it_does_not_give() {
    let model = plant();
    let mut edit = model.edit();
    let common = WallCommon {
        status: Some(ElementStatus::New.into()),
        thermal_transmittance: Some(ThermalTransmittance::from_si(0.18)),
        ..WallCommon::default()
    };
    model.elements::<IfcWall>().for_each(|wall| edit.write(wall, &common).unwrap());
    let edited = saved(&edit);
    let read = edited.elements::<IfcWall>().next().unwrap().read::<WallCommon>().unwrap();
    assert_eq!(read, Some(WallCommon { is_external: Some(true), ..common }));
    assert_eq!(text(&edit).matches("IFCPROPERTYENUMERATION('PEnum_ElementStatus'").count(), 1);
}

#[test]
fn an_edit_goes_where_reading_looks() {
    let model = holding("IFC2X3", "IFCWALL", "BaseQuantities", "IFCQUANTITYLENGTH('width',$,$,0.2)");
    let (mut edit, wall) = (model.edit(), model.elements::<IfcWall>().next().unwrap());
    edit.set(wall, WallBaseQuantities::WIDTH, Length::from_si(0.3)).unwrap();
    edit.set(wall, WallBaseQuantities::HEIGHT, Length::from_si(3.0)).unwrap();
    assert_eq!(values(&saved(&edit), 1), json!({"BaseQuantities.width": 0.3, "BaseQuantities.Height": 3.0}));
    assert!(text(&edit).contains("IFCQUANTITYLENGTH('Height',$,$,3.);"));
}

#[test]
fn a_removal_takes_the_duplicates_too() {
    let model = model(
        "IFC4",
        "#1=IFCWALL(G,$,'One',$,$,$,$,$,$);
         #2=IFCPROPERTYSET(G,$,'Pset_WallCommon',$,(#6,#7));
         #3=IFCPROPERTYSET(G,$,'PSET_WALLCOMMON',$,(#8,#9));
         #4=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#2);
         #5=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#3);
         #6=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('a'),$);
         #7=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('b'),$);
         #8=IFCPROPERTYSINGLEVALUE('firerating',$,IFCLABEL('c'),$);
         #9=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);",
    );
    let mut edit = model.edit();
    assert!(edit.remove(model.elements::<IfcWall>().next().unwrap(), WallCommon::FIRE_RATING).unwrap());
    assert_eq!(values(&saved(&edit), 1), json!({"PSET_WALLCOMMON.IsExternal": true}));
    assert_eq!(text(&edit).matches('=').count(), 4);
}

#[test]
fn a_difference_takes_no_offset() {
    let model = model(
        "IFC4X3",
        "#1=IFCVALVE(G,$,'Tap',$,$,$,$,$,.FAUCET.);
         #2=IFCPROJECT(G,$,$,$,$,$,$,$,#3);
         #3=IFCUNITASSIGNMENT((#4));
         #4=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);",
    );
    let mut edit = model.edit();
    edit.set(model.elements::<IfcValve>().next().unwrap(), Duty::WARMING, TemperatureDifference::from_si(10.0))
        .unwrap();
    assert!(text(&edit).contains("IFCTHERMODYNAMICTEMPERATUREMEASURE(10.)"));
}

#[test]
fn a_refused_edit_names_its_cause_and_changes_nothing() {
    let records = "#1=IFCVALVE(G,$,'Tap',$,$,$,$,$,.FAUCET.);
        #2=IFCVALVE(G,$,'Mixer',$,$,$,$,$,.MIXING.);
        #3=IFCSHADINGDEVICE(G,$,'Blind',$,$,$,$,$,$);
        #4=IFCWALL(G,$,'Wall',$,$,$,$,$,$);";
    let (model, other) = (model("IFC4", records), model("IFC4", records));
    let valve = |id| element(&model, id).cast::<IfcValve>().unwrap();
    let wall = model.elements::<IfcWall>().next().unwrap();
    let mut edit = model.edit();
    let duty = Duty { load: Some(Ratio::from_si(0.5)), power: Some(Power::from_si(9.0)), ..Duty::default() };
    let share = Some(NormalisedRatio::from_si(0.7));
    let blind = ShadingDeviceCommon { solar_transmittance: share, solar_reflectance: share, ..Default::default() };
    for (refusal, kind, expected) in [
        (
            edit.write(valve(1), &duty),
            ErrorKind::Unwritable,
            "line 6: #1 (IfcValve): Acme_Duty.Power: IFC4 has no such property",
        ),
        (edit.set(valve(1), Duty::LOAD, Ratio::from_si(2.0)), ErrorKind::Mismatch, "2 is outside the property's range"),
        (edit.set(valve(2), Duty::LOAD, Ratio::from_si(0.5)), ErrorKind::Mismatch, "and this is an IfcValve/MIXING"),
        (
            edit.write(model.elements::<IfcShadingDevice>().next().unwrap(), &blind),
            ErrorKind::Mismatch,
            "Pset_ShadingDeviceCommon: ",
        ),
        (edit.clear(wall, WallBaseQuantities::WIDTH), ErrorKind::Unwritable, "cannot be without a value"),
        (edit.set(wall, WallBaseQuantities::WIDTH, Length::from_si(-1.0)), ErrorKind::Unwritable, "cannot be negative"),
        (
            edit.set(other.elements::<IfcWall>().next().unwrap(), WallCommon::IS_EXTERNAL, true),
            ErrorKind::Unwritable,
            "another model",
        ),
    ] {
        let error = refusal.unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(expected), "{error}");
    }
    assert_eq!(text(&edit), crate::model::file("IFC4", records));
}

#[test]
fn a_two_input_table_is_replaced_with_all_its_records() {
    let model = plant();
    let chiller = model.elements::<IfcChiller>().next().unwrap();
    let curve = chiller.get(ChillerTypeCommon::CAPACITY_CURVE).unwrap().unwrap();
    let shorter = psets_core::Table2::new(curve.rows()[..2].to_vec()).unwrap();
    let mut edit = model.edit();
    edit.set(chiller, ChillerTypeCommon::CAPACITY_CURVE, shorter.clone()).unwrap();
    let edited = saved(&edit);
    assert_eq!(
        edited.elements::<IfcChiller>().next().unwrap().get(ChillerTypeCommon::CAPACITY_CURVE).unwrap(),
        Some(shorter)
    );
    let counts = |text: String| {
        ["IFCTABLEROW", "IFCTABLECOLUMN", "IFCMETRIC", "IFCRESOURCECON"].map(|it| text.matches(it).count())
    };
    assert_eq!(counts(text(&edit)), [11, 6, 2, 2]);
    edit.remove(chiller, ChillerTypeCommon::CAPACITY_CURVE).unwrap();
    assert_eq!(counts(text(&edit)), [9, 3, 1, 1]);
}
