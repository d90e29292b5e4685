//! Editing an element's attributes, and the dates of IFC2X3.

use psets_catalog::ifc4x3::Warranty;
use psets_core::entity::{IfcDoor, IfcElement, IfcRoot};
use psets_core::measure::{DataType, Date, PositiveLength};
use psets_core::{Scalar, Value};

use super::{changes, label, scalar};
use crate::model::{element, file, model, saved, text};

const DOOR: &str = "
    #1=IFCDOOR(G,$, 'Door' ,'Oak',$,$,$,$,2.10,0.9,.DOOR.,$,$);
    #2=IFCDOORTYPE(G,$,'Type',$,$,$,$,$,$,.DOOR.,.NOTDEFINED.,$,$);";

#[test]
fn only_the_attribute_changes() {
    let model = model("IFC4", DOOR);
    let (mut edit, door) = (model.edit(), model.elements::<IfcDoor>().next().unwrap());
    edit.set_attribute(door, IfcElement::TAG, "It's 1").unwrap();
    edit.clear_attribute(door, IfcRoot::DESCRIPTION).unwrap();
    edit.set_attribute_named(door, "predefinedtype", &scalar(DataType::Label, "gate")).unwrap();
    assert_eq!(
        text(&edit),
        file("IFC4", DOOR).replace("'Oak',$,$,$,$,2.10,0.9,.DOOR.", "$,$,$,$,'It''s 1',2.10,0.9,.GATE.")
    );
    let expected = [
        r#"#1 removed .Description: "Oak" > -"#,
        r#"#1 added .Tag: - > "It's 1""#,
        r#"#1 changed .PredefinedType: "DOOR" > "GATE""#,
    ];
    assert_eq!(changes(&edit), expected);
}

#[test]
fn a_type_gets_a_name_and_a_set_in_one_edit() {
    let model = model("IFC4", DOOR);
    let (mut edit, door_type) = (model.edit(), element(&model, 2));
    edit.set_attribute_named(door_type, "Name", &scalar(DataType::Label, "D1")).unwrap();
    edit.set_value(door_type, "Notes", "A", &label("a")).unwrap();
    assert!(text(&edit).contains("'D1',$,$,(#4),"), "{}", text(&edit));
}

#[test]
fn a_refusal_gives_its_reason() {
    let model = model("IFC4", DOOR);
    let (mut edit, door) = (model.edit(), model.elements::<IfcDoor>().next().unwrap());
    let width = edit.set_attribute(door, IfcDoor::OVERALL_WIDTH, PositiveLength::from_si(1.0)).unwrap_err();
    assert!(width.to_string().contains(".OverallWidth: it must agree with the element's geometry"), "{width}");
    for (id, name, value, reason) in [
        (1, "ObjectPlacement", None, "must agree with the element's geometry"),
        (1, "GlobalId", Some("2O2Fr$t4X7Zf8NOew3FLOH"), "identity"),
        (1, "OwnerHistory", None, "only texts"),
        (1, "Nmae", Some("x"), "did you mean .Name?"),
        (1, "Name", Some(&*"x".repeat(256)), "255 characters"),
        (1, "PredefinedType", Some("HATCH"), "it has DOOR, GATE"),
        (1, "PredefinedType", Some("USERDEFINED"), "needs a value in .ObjectType"),
        (2, "Name", None, "without a value"),
        (2, "OperationType", None, "without a value"),
    ] {
        let value = value.map_or(Scalar::NULL, |text| scalar(DataType::Label, text));
        let error = edit.set_attribute_named(element(&model, id), name, &value).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
    assert_eq!(text(&edit), file("IFC4", DOOR));
}

#[test]
fn deferred_rules_let_attributes_come_in_any_order() {
    let model = model("IFC4", DOOR);
    let (mut edit, door) = (model.edit().with_rules_deferred(), element(&model, 1));
    edit.set_attribute_named(door, "PredefinedType", &scalar(DataType::Label, "USERDEFINED")).unwrap();
    assert!(edit.to_bytes().is_err());
    edit.set_attribute_named(door, "ObjectType", &scalar(DataType::Label, "Hatch")).unwrap();
    assert_eq!(element(&saved(&edit), 1).user_defined_type().as_deref(), Some("Hatch"));
}

#[test]
fn dates_and_times_read_back_from_ifc2x3_and_leave_nothing_behind() {
    let first = model("IFC2X3", "#1=IFCWALL(G,$,'One',$,$,$,$,$);");
    for (data_type, written) in [
        (DataType::Date, "2024-02-29"),
        (DataType::DateTime, "0999-01-02T03:04:05.5-03:30"),
        (DataType::TimeOfDay, "23:59:00Z"),
    ] {
        let (mut edit, date) = (first.edit(), scalar(data_type, written));
        edit.set_value(element(&first, 1), "Notes", "Due", &Value::Single(date.clone())).unwrap();
        let second = saved(&edit);
        let (mut edit, wall) = (second.edit(), element(&second, 1));
        assert_eq!(wall.property("Notes", "Due").unwrap().date(), Some(date.clone()));
        assert!(!edit.set_value(wall, "Notes", "Due", &Value::Single(date)).unwrap());

        edit.set_value(wall, "Notes", "Due", &Value::Single(scalar(DataType::Date, "2030-12-31"))).unwrap();
        assert_eq!(changes(&edit), [format!(r#"#1 changed Notes.Due: "{written}" > "2030-12-31""#)]);
        assert_eq!(second.diff(&saved(&edit)).len(), 1);
        let text = text(&edit);
        assert!(
            text.contains("IFCCALENDARDATE(31,12,2030)") && text.matches("DATE").count() == 1 && !text.contains("TIME"),
            "{text}"
        );
    }
}

#[test]
fn a_standard_date_and_an_attribute_are_references_in_ifc2x3() {
    let model = model(
        "IFC2X3",
        "#1=IFCDOOR(G,$,'One',$,$,$,$,$,$,$);
         #2=IFCINVENTORY(G,$,'Stock',$,$,.ASSETINVENTORY.,$,$,#3,$,$);
         #3=IFCCALENDARDATE(1,1,2020);",
    );
    let (mut edit, door) = (model.edit(), model.elements::<IfcDoor>().next().unwrap());
    edit.set(door, Warranty::WARRANTY_START_DATE, "2024-03-31".parse::<Date>().unwrap()).unwrap();
    edit.set_attribute_named(element(&model, 2), "LastUpdateDate", &scalar(DataType::Label, "2025-06-01")).unwrap();
    assert_eq!(changes(&edit)[1], r#"#2 changed .LastUpdateDate: "2020-01-01" > "2025-06-01""#);
    let written = text(&edit);
    assert!(
        written.contains("(31,3,2024)") && written.contains("(1,6,2025)") && !written.contains("(1,1,2020)"),
        "{written}"
    );
    assert!(saved(&edit).check().unwrap().is_empty());
}

#[test]
fn no_rule_of_the_validation_service_is_newly_broken() {
    let model = model(
        "IFC4",
        "#1=IFCWALL(G,$,'Typed',$,$,$,$,$,$);
         #2=IFCWALL(G,$,'At fault',$,$,$,$,$,.NOTDEFINED.);
         #3=IFCWALLTYPE(G,$,'Stated',$,$,$,$,$,$,.SHEAR.);
         #4=IFCRELDEFINESBYTYPE(G,$,$,$,(#1,#2),#3);
         #5=IFCWALL(G,$,'Own',$,$,$,$,$,.SHEAR.);
         #6=IFCWALLTYPE(G,$,'Open',$,$,$,$,$,$,.NOTDEFINED.);
         #7=IFCRELDEFINESBYTYPE(G,$,$,$,(#5),#6);
         #8=IFCWINDOW(G,$,'Window',$,$,$,$,$,$,$,$,.SINGLE_PANEL.,$);
         #9=IFCSTRUCTURALLOADCASE(G,$,'Snow',$,$,.LOAD_CASE.,.VARIABLE_Q.,.SNOW_S.,$,$,$);
         #10=IFCVALVE(G,$,'Tap',$,$,$,$,$,.FAUCET.);
         #11=IFCPROPERTYSET(G,$,'Pset_ValveTypeFaucet',$,(#12));
         #12=IFCPROPERTYSINGLEVALUE('Finish',$,IFCTEXT('chrome'),$);
         #13=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#10),#11);
         #14=IFCVALVE(G,$,'Bare',$,$,$,$,$,$);",
    );
    let mut edit = model.edit();
    let mut set =
        |id, name, text: &str| edit.set_attribute_named(element(&model, id), name, &scalar(DataType::Label, text));
    for (id, name, value, reason) in [
        (1, "PredefinedType", "PARAPET", "cannot both state one"),
        (6, "PredefinedType", "PARAPET", "#5 (IfcWall): .PredefinedType: it and its type"),
        (5, "PredefinedType", "STANDARD", "deprecated in IFC4"),
        (8, "UserDefinedPartitioningType", "Fan", "it needs USERDEFINED in .PartitioningType"),
        (9, "PredefinedType", "LOAD_GROUP", "is always LOAD_CASE"),
        (10, "PredefinedType", "MIXING", "Pset_ValveTypeFaucet is for another predefined type"),
        (1, "Description", &"Стена ".repeat(1200), "32767 bytes"),
    ] {
        let error = set(id, name, value).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
    assert!(set(2, "PredefinedType", "PARAPET").unwrap() && set(14, "PredefinedType", "FAUCET").unwrap());
    edit.set_value(element(&model, 14), "Pset_ValveTypeFaucet", "Finish", &label("brass")).unwrap();
    assert!(saved(&edit).check().unwrap().is_empty());
}

#[test]
fn a_panel_takes_items_and_a_lining_keeps_the_schemas_rules() {
    let model = model(
        "IFC4",
        "#1=IFCDOORTYPE(G,$,'Type',$,$,(#2,#3),$,$,$,.DOOR.,.NOTDEFINED.,$,$);
         #2=IFCDOORPANELPROPERTIES(G,$,'Panel',$,$,.NOTDEFINED.,$,.NOTDEFINED.,$);
         #3=IFCDOORLININGPROPERTIES(G,$,'Lining',$,0.1,0.04,$,$,$,$,$,$,$,$,$,$,$);",
    );
    let (mut edit, door) = (model.edit(), element(&model, 1));
    let depth = door.property("Lining", "LiningDepth").unwrap();
    for (refusal, reason) in [
        (edit.set_value(door, "Panel", "PanelOperation", &label("flying")).map(drop), "SWINGING"),
        (edit.remove_property(door, "Lining", "LiningThickness").map(drop), "LiningDepth without LiningThickness"),
        (edit.move_property(door, depth, "Lining", "liningdepth", None), "only the values that the schema names"),
    ] {
        assert!(refusal.as_ref().is_err_and(|error| error.to_string().contains(reason)), "{refusal:?}");
    }
    edit.set_value(door, "Panel", "PanelOperation", &label("sliding")).unwrap();
    assert_eq!(text(&edit), text(&model.edit()).replace("'Panel',$,$,.NOTDEFINED.", "'Panel',$,$,.SLIDING."));
}
