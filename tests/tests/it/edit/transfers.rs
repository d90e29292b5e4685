//! Renaming, moving and copying change the name and nothing else.

use psets_ifc::ErrorKind;
use serde_json::json;

use super::{changes, label};
use crate::model::{element, file, holding, model, saved, text, values};

const SURVEY: &str = "
    #1=IFCWALL(G,$,'One',$,$,$,$,$,$);
    #2=IFCWALL(G,$,'Two',$,$,$,$,$,$);
    #5=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
    #6=IFCPROPERTYENUMERATION('Grades',(IFCLABEL('a'),IFCLABEL('b')),$);
    #20=IFCPROPERTYSINGLEVALUE('Gap','measured on site',IFCLENGTHMEASURE(12.00),#5);
    #21=IFCPROPERTYENUMERATEDVALUE('Grade',$,(IFCLABEL('a')),#6);
    #22=IFCPROPERTYSET(G,$,'Old','from the survey',(#20,#21));
    #23=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1,#2),#22);
    #24=IFCCLASSIFICATIONREFERENCE($,'S1','Survey',$,$,$);
    #25=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#22),#24);
    #26=IFCEXTERNALREFERENCERELATIONSHIP($,$,#24,(#20));";

#[test]
fn a_renamed_set_differs_only_in_its_name() {
    let model = model("IFC4", SURVEY);
    for name in ["New", "OLD"] {
        let mut edit = model.edit();
        model.all_elements().for_each(|wall| assert!(edit.rename_set(wall, "Old", name).unwrap()));
        assert_eq!(text(&edit), file("IFC4", SURVEY).replace("'Old'", &format!("'{name}'")));
        assert_eq!(changes(&edit), [1, 2].map(|id| format!("#{id} renamed Old > {name}")));
    }
}

#[test]
fn a_set_that_is_renamed_for_one_holder_is_copied_with_its_links() {
    let model = model("IFC4", SURVEY);
    let mut edit = model.edit();
    edit.rename_set(element(&model, 1), "Old", "New").unwrap();
    edit.set_value(element(&model, 1), "New", "Note", &label("n")).unwrap();
    assert!(
        text(&edit).contains("'New','from the survey',(#20,#21,#27));") && text(&edit).contains("(#22,#28),#24"),
        "{}",
        text(&edit)
    );
    assert_eq!(values(&saved(&edit), 2), values(&model, 2));
}

#[test]
fn a_renamed_property_differs_only_in_its_name() {
    let model = model("IFC4", SURVEY);
    for name in ["Joint", "GAP"] {
        let mut edit = model.edit();
        for wall in model.all_elements() {
            edit.move_property(wall, wall.property("Old", "Gap").unwrap(), "Old", name, None).unwrap();
        }
        assert_eq!(text(&edit), file("IFC4", SURVEY).replace("'Gap'", &format!("'{name}'")));
        assert_eq!(changes(&edit)[0], format!("#1 renamed Old.Gap > Old.{name}: 12 cm > 12 cm"));
    }
}

#[test]
fn a_copy_has_the_description_the_unit_and_the_links() {
    let model = model("IFC4", SURVEY);
    let (mut edit, wall) = (model.edit(), element(&model, 1));
    edit.copy_property(wall, wall.property("Old", "Gap").unwrap(), "Other", "Joint", None).unwrap();
    for expected in
        ["#27=IFCPROPERTYSINGLEVALUE('Joint','measured on site',IFCLENGTHMEASURE(12.00),#5);", "#24,(#20,#27));"]
    {
        assert!(text(&edit).contains(expected), "{}", text(&edit));
    }
}

#[test]
fn moves_act_as_if_they_were_made_at_once() {
    let model = model("IFC4", SURVEY);
    let (mut edit, wall) = (model.edit(), element(&model, 1));
    edit.move_property(wall, wall.property("Old", "Gap").unwrap(), "Old", "Grade", None).unwrap();
    edit.move_property(wall, wall.property("Old", "Grade").unwrap(), "Old", "Gap", None).unwrap();
    assert_eq!(values(&saved(&edit), 1), json!({"Old.Gap": ["a"], "Old.Grade": 0.12}));
}

#[test]
fn a_targets_definition_converts_the_value_or_refuses_it() {
    let model = holding("IFC4", "IFCWALL", "Old", "IFCPROPERTYSINGLEVALUE('Fire','as tested',IFCTEXT('EI 30'),$)");
    let (mut edit, wall) = (model.edit(), element(&model, 1));
    let source = wall.property("Old", "Fire").unwrap();
    assert_eq!(
        edit.move_property(wall, source, "Pset_WallCommon", "IsExternal", None).unwrap_err().kind(),
        ErrorKind::Mismatch
    );
    assert!(edit.rename_set(wall, "Old", "Pset_WallCommon").is_err() && edit.changes().is_empty());
    edit.move_property(wall, source, "Pset_WallCommon", "FireRating", None).unwrap();
    assert!(text(&edit).contains("#10=IFCPROPERTYSINGLEVALUE('FireRating','as tested',IFCLABEL('EI 30'),$);"));
}

#[test]
fn base_quantities_can_be_given_their_standard_name() {
    let model = holding("IFC4", "IFCSLAB", "BaseQuantities", "IFCQUANTITYLENGTH('Width',$,$,0.2,'a+b')");
    let mut edit = model.edit();
    edit.rename_set(element(&model, 1), "BaseQuantities", "Qto_SlabBaseQuantities").unwrap();
    assert_eq!(
        text(&edit),
        text(&model.edit()).replace("'BaseQuantities',$,$", "'Qto_SlabBaseQuantities',$,'BaseQuantities'")
    );
}
