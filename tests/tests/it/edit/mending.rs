//! Materials, storeys, GlobalIds and the names of classification systems.

use psets_core::entity::IfcBuildingStorey;
use psets_ifc::Code;

use super::changes;
use crate::model::{element, file, model, saved, text};

const MADE: &str = "
    #1=IFCWALLSTANDARDCASE(G,$,'Single',$,$,$,$,$,$);
    #2=IFCWALL(G,$,'Layered',$,$,$,$,$,$);
    #3=IFCDOOR(G,$,'Plain',$,$,$,$,$,$,$,$,$,$);
    #4=IFCOPENINGELEMENT(G,$,'Hole',$,$,$,$,$,$);
    #10=IFCMATERIAL('Default',$,$);
    #11=IFCMATERIAL('Brick',$,$);
    #12=IFCMATERIALLAYER(#10,0.24,$,$,$,$,$);
    #13=IFCMATERIALLAYERSET((#12),'Wall 240',$);
    #14=IFCMATERIALLAYERSETUSAGE(#13,.AXIS2.,.POSITIVE.,-0.12,$);
    #15=IFCRELASSOCIATESMATERIAL(G,$,$,$,(#1),#14);
    #16=IFCMATERIALLAYER(#11,0.1,$,$,$,$,$);
    #17=IFCMATERIALLAYERSET((#16,#16),$,$);
    #18=IFCRELASSOCIATESMATERIAL(G,$,$,$,(#2),#17);";

#[test]
fn a_sole_layer_gets_the_material_and_keeps_its_thickness() {
    let model = model("IFC4", MADE);
    let mut edit = model.edit();
    assert!(
        edit.set_material(element(&model, 1), "BRICK").unwrap()
            && edit.set_material(element(&model, 3), "Oak").unwrap()
    );
    assert_eq!(changes(&edit), [r#"#1 changed .Material: "Default" > "BRICK""#, r#"#3 added .Material: - > "Oak""#]);
    let (edited, written) = (saved(&edit), text(&edit));
    let [layer] = element(&edited, 1).layers().unwrap()[..] else { panic!("{written}") };
    assert_eq!((layer.material().unwrap().id(), layer.thickness().si()), (11, 0.24));
    assert!(written.contains(".AXIS2.,.POSITIVE.,-0.12,$)") && !written.contains("Default"), "{written}");
    assert!(!edited.edit().set_material(element(&edited, 3), "oak").unwrap());
}

#[test]
fn a_material_is_refused_where_it_would_lose_layers_or_break_the_schema() {
    let model = model("IFC4", MADE);
    let mut edit = model.edit();
    for (refusal, cause) in [
        (edit.set_material(element(&model, 2), "Oak"), "it has 2 layers"),
        (edit.set_material(element(&model, 4), "Oak"), "an IfcOpeningElement has none"),
        (edit.set_material(element(&model, 3), " "), "needs a name"),
        (edit.remove_material(element(&model, 1)), "must have one"),
    ] {
        assert!(refusal.as_ref().is_err_and(|error| error.to_string().contains(cause)), "{refusal:?}");
    }
    assert!(edit.remove_material(element(&model, 2)).unwrap());
    assert!(!text(&edit).contains("#17") && !text(&edit).contains("#16"), "{}", text(&edit));
}

#[test]
fn an_element_changes_its_storey_and_keeps_its_placement() {
    let model = model(
        "IFC4",
        "#1=IFCBUILDINGSTOREY(G,$,'Ground',$,$,#20,$,$,.ELEMENT.,0.);
         #2=IFCBUILDINGSTOREY(G,$,'First',$,$,$,$,$,.ELEMENT.,3.);
         #3=IFCSTAIR(G,$,'Stair',$,$,#21,$,$,$);
         #4=IFCSTAIRFLIGHT(G,$,'Flight',$,$,$,$,$,$,$,$,$,$);
         #5=IFCSPACE(G,$,'Hall',$,$,$,$,$,$,$,$);
         #10=IFCRELCONTAINEDINSPATIALSTRUCTURE(G,$,$,$,(#3),#1);
         #11=IFCRELAGGREGATES(G,$,$,$,#3,(#4));
         #12=IFCRELAGGREGATES(G,$,$,$,#1,(#5));
         #20=IFCLOCALPLACEMENT($,$);
         #21=IFCLOCALPLACEMENT(#20,$);",
    );
    let (mut edit, first) = (model.edit(), model.elements::<IfcBuildingStorey>().nth(1).unwrap());
    assert!(edit.set_storey(element(&model, 4), first).unwrap_err().to_string().contains("where #3 (IfcStair) is"));
    assert_eq!([3, 4, 5].map(|id| edit.set_storey(element(&model, id), first).unwrap()), [true, false, true]);
    assert_eq!(changes(&edit), [3, 5].map(|id| format!(r#"#{id} changed .Storey: "Ground" > "First""#)));
    let (edited, written) = (saved(&edit), text(&edit));
    assert_eq!([3, 4, 5].map(|id| element(&edited, id).storey().unwrap().id()), [2; 3]);
    assert!(written.contains("'Stair',$,$,#21,") && written.contains("#21=IFCLOCALPLACEMENT(#20,$);"), "{written}");
    assert!(!written.contains("#10=") && !written.contains("#12="), "{written}");
}

#[test]
fn only_the_faulty_globalids_change_and_always_to_the_same() {
    let model = model(
        "IFC4",
        "#1=IFCPROPERTYSET('2O2Fr$t4X7Zf8NOew3FLOH',$,'Notes',$,(#6));
         #2=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'Keeps',$,$,$,$,$,$);
         #3=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'Copy',$,$,$,$,$,$);
         #4=IFCWALL('{00000000-0000-0000-0000-00000000004a}',$,'Spelt out',$,$,$,$,$,$);
         #5=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#2),#1);
         #6=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('a'),$);",
    );
    let mended = || {
        let mut edit = model.edit();
        edit.set_value(element(&model, 2), "Notes", "B", &super::label("b")).unwrap();
        assert_eq!(edit.mend_guids(|_| true), 4);
        (saved(&edit), text(&edit))
    };
    let (edited, written) = mended();
    assert_eq!([2, 4].map(|id| element(&edited, id).guid()), ["2O2Fr$t4X7Zf8NOew3FLOH", "000000000000000000001A"]);
    assert!(!edited.check().unwrap().iter().any(|it| matches!(it.code(), Code::DuplicateGuid | Code::MalformedGuid)));
    assert_eq!(
        (element(&edited, 2).properties().len(), edited.edit().mend_guids(|_| true), written),
        (2, 0, mended().1)
    );
}

const CLASSIFIED: &str = "
    #1=IFCWALL(G,$,'One',$,$,$,$,$,$);
    #2=IFCCLASSIFICATION('BNA','2005',$,'NL/SfB',$,$,$);
    #3=IFCCLASSIFICATIONREFERENCE('https://example.com/21','21.22','Cavity walls',#2,'Outer',$);
    #4=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#1),#3);";

#[test]
fn a_renamed_system_differs_only_in_its_name() {
    let model = model("IFC4", CLASSIFIED);
    let mut edit = model.edit();
    assert!(!edit.rename_classification_system("Uniclass", "Other").unwrap());
    assert!(edit.rename_classification_system("nl/sfb", "NL-SfB").unwrap());
    assert!(!edit.set_classification(element(&model, 1), "NL-SfB", "21.22", None).unwrap());
    assert_eq!(text(&edit), file("IFC4", CLASSIFIED).replace("NL/SfB", "NL-SfB"));
}

#[test]
fn a_copied_code_keeps_its_title_and_its_address() {
    let model = model("IFC4", CLASSIFIED);
    let (mut edit, wall) = (model.edit(), element(&model, 1));
    edit.copy_classification(wall, wall.classifications().next().unwrap(), "Other").unwrap();
    assert!(text(&edit).contains("('https://example.com/21','21.22','Cavity walls',#5,'Outer',$)"), "{}", text(&edit));
}
