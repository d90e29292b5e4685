//! What an edit does to the file's records and bytes.

use psets_core::PropertyType;
use psets_core::measure::{Length, Monetary, PositiveLength};
use psets_ifc::Model;
use serde_json::json;

use super::label;
use crate::model::{element, file, holding, model, saved, text, values};

const SHARED: &str = "
    #1=IFCWALL(G,$,'One',$,$,$,$,$,$);
    #2=IFCWALL(G,$,'Two',$,$,$,$,$,$);
    #3=IFCPROPERTYSET(G,$,'Notes','About',(#5,#6));
    #4=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1,#2),#3);
    #5=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('a'),$);
    #6=IFCPROPERTYSINGLEVALUE('B',$,IFCLABEL('b'),$);";

#[test]
fn no_change_keeps_every_byte_and_a_change_keeps_the_wrapping() {
    let odd = format!(
        "\u{FEFF}{}",
        file("IFC4", SHARED).replace('\n', " /* é */\r\n").replace("*/\r\nENDSEC;", "*/\r\n  ENDSEC;")
    );
    let utf16: Vec<_> = odd.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [odd.clone().into_bytes(), utf16, file("IFC4", SHARED).replace('\n', "").into_bytes()] {
        let model = Model::from_bytes(bytes.clone()).unwrap();
        let mut edit = model.edit();
        assert!(!edit.set_value(element(&model, 1), "Notes", "A", &label("a")).unwrap());
        assert_eq!(edit.to_bytes().unwrap(), bytes);
        edit.set_value(element(&model, 1), "Notes", "A", &label("new")).unwrap();
        assert_eq!(values(&saved(&edit), 1), json!({"Notes.A": "new", "Notes.B": "b"}));
        let edited = edit.to_bytes().unwrap();
        assert_eq!(edited[..40], bytes[..40]);
        if bytes == odd.as_bytes() {
            assert_eq!(text(&edit).matches('\n').count(), text(&edit).matches("\r\n").count());
        }
    }
}

#[test]
fn elements_that_get_the_same_edit_go_on_sharing() {
    let model = model("IFC4", SHARED);
    let mut edit = model.edit();
    model.all_elements().for_each(|wall| _ = edit.set_value(wall, "Notes", "A", &label("c")).unwrap());
    assert_eq!(text(&edit), file("IFC4", SHARED).replace("'a'", "'c'"));
}

#[test]
fn a_copy_keeps_what_was_said_of_its_original() {
    let annotations = "
        #7=IFCCLASSIFICATIONREFERENCE($,'X',$,$,$,$);
        #8=IFCEXTERNALREFERENCERELATIONSHIP($,$,#7,(#5));
        #9=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#3),#7);
        #10=IFCPROPERTYDEPENDENCYRELATIONSHIP($,$,#5,#6,$);";
    let model = model("IFC4", &format!("{SHARED}{annotations}"));
    let mut edit = model.edit();
    edit.set_value(element(&model, 1), "Notes", "A", &label("c")).unwrap();
    for expected in ["#7,(#5,#11));", "(#3,#12),#7);", "'Notes','About',(#11,#6));"] {
        assert!(text(&edit).contains(expected), "{}", text(&edit));
    }
    model.all_elements().for_each(|wall| _ = edit.remove_set_named(wall, "Notes").unwrap());
    let left = "#1=IFCWALL(G,$,'One',$,$,$,$,$,$);\n#2=IFCWALL(G,$,'Two',$,$,$,$,$,$);";
    assert_eq!(text(&edit), file("IFC4", left));
}

#[test]
fn an_own_unit_stays_where_it_suits_the_value() {
    let members =
        "IFCPROPERTYSINGLEVALUE('Gap',$,IFCLENGTHMEASURE(2.),#20);\u{20}#20=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.)";
    let model = holding("IFC4", "IFCWALL", "Notes", members);
    let mut edit = model.edit();
    edit.set_value(element(&model, 1), "Notes", "Gap", &Length::from_si(0.05).to_value()).unwrap();
    assert!(text(&edit).contains("IFCLENGTHMEASURE(5.),#20)"));
    edit.set_value(element(&model, 1), "Notes", "Gap", &label("none")).unwrap();
    assert!(text(&edit).contains("IFCLABEL('none'),$)"));
}

#[test]
fn money_keeps_its_currency() {
    let model = model("IFC4", SHARED);
    let price: Monetary = serde_json::from_value(json!({"amount": 12.5, "currency": "CHF"})).unwrap();
    let mut edit = model.edit();
    model.all_elements().for_each(|wall| _ = edit.set_value(wall, "Costs", "Price", &price.to_value()).unwrap());
    assert_eq!(element(&saved(&edit), 2).property("Costs", "Price").unwrap().value().unwrap(), price.to_value());
    assert_eq!(text(&edit).matches("IFCMONETARYUNIT('CHF')").count(), 1);
}

#[test]
fn ifc2x3_gets_an_owner_history() {
    let model = model("IFC2X3", "#1=IFCWALL(G,$,'One',$,$,$,$,$);");
    let mut edit = model.edit();
    edit.set_value(element(&model, 1), "Notes", "A", &label("a")).unwrap();
    let written = text(&edit);
    assert!(written.contains("#7=IFCOWNERHISTORY(") && written.matches("',#7,").count() == 2, "{written}");
}

#[test]
fn materials_and_attributes_can_be_edited() {
    for schema in ["IFC2X3", "IFC4"] {
        let model = model(
            schema,
            "#1=IFCMATERIAL('Oak');
             #2=IFCDOORSTYLE(G,$,'Door',$,$,(#3),$,$,.NOTDEFINED.,.WOOD.,.F.,.F.);
             #3=IFCDOORPANELPROPERTIES(G,$,'Panel',$,0.04,.SWINGING.,$,.LEFT.,$);",
        );
        let (mut edit, door) = (model.edit(), element(&model, 2));
        edit.set_value(element(&model, 1), "Notes", "A", &label("a")).unwrap();
        edit.set_value(door, "Panel", "PanelDepth", &PositiveLength::from_si(0.05).to_value()).unwrap();
        assert!(edit.remove_property(door, "Panel", "PanelPosition").is_err());
        assert_eq!(values(&saved(&edit), 1), json!({"Notes.A": "a"}));
        assert!(text(&edit).contains("'Panel',$,0.05,.SWINGING.,$,.LEFT.,$);"));
    }
}

#[test]
fn a_new_record_is_not_taken_for_a_missing_one() {
    let model = model("IFC4", &SHARED.replace("(#5,#6)", "(#5,#6,#7)"));
    let mut edit = model.edit();
    edit.set_value(element(&model, 1), "Other", "C", &label("c")).unwrap();
    assert_eq!(
        values(&Model::from_bytes(edit.to_bytes().unwrap()).unwrap(), 2),
        json!({"Notes.A": "a", "Notes.B": "b"})
    );
}

#[test]
fn names_are_held_to_the_registry() {
    let model = model("IFC4", SHARED);
    let (mut edit, wall) = (model.edit(), element(&model, 1));
    let mut refusal = |set, name| edit.set_value(wall, set, name, &label("x")).unwrap_err().to_string();
    assert!(refusal("Pset_WallComon", "FireRating").ends_with("did you mean Pset_WallCommon?"));
    assert!(refusal("Pset_WallCommon", "FireRatin").ends_with("did you mean FireRating?"));
    assert!(refusal("Pset_WallCommon", "IsExternal").ends_with("expected IfcBoolean, found IfcLabel \"x\""));
    assert!(refusal("Pset_DoorCommon", "FireRating").ends_with("and this is an IfcWall"));
}
