//! Removing sets by a test on their names leaves nothing of them.

use psets_core::PropertyType;
use psets_core::measure::Length;

use super::changes;
use crate::model::{element, file, holding, model, text};

const KEPT: &str = "
    #1=IFCWALL(G,$,'One',$,$,$,$,$,$);
    #2=IFCWALLTYPE(G,$,'Type',$,$,(#5),$,$,$,.STANDARD.);
    #3=IFCMATERIAL('Oak',$,$);
    #4=IFCPROPERTYSINGLEVALUE('Shared',$,IFCLABEL('a'),$);
    #5=IFCPROPERTYSET(G,$,'Ours',$,(#4));";

const VENDORS: &str = "
    #10=IFCPROPERTYENUMERATION('Vendor_Grades',(IFCLABEL('a')),$);
    #11=IFCPROPERTYENUMERATEDVALUE('Grade',$,(IFCLABEL('a')),#10);
    #12=IFCPROPERTYSET(G,$,'Vendor_Wall',$,(#4,#11));
    #13=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1,#99),#12);
    #14=IFCPROPERTYSET(G,$,'Vendor_Type',$,(#11));
    #15=IFCMATERIALPROPERTIES('Vendor_Oak',$,(#11),#3);
    #16=IFCPROPERTYSET(G,$,'Vendor_Unheld',$,(#11));
    #17=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#99),#16);
    #18=IFCSIMPLEPROPERTYTEMPLATE(G,$,'Grade',$,$,$,$,#10,$,$,$,$);
    #19=IFCPROPERTYSETTEMPLATE(G,$,'Vendor_Wall',$,$,$,(#18));
    #20=IFCRELDEFINESBYTEMPLATE(G,$,$,$,(#12),#19);";

#[test]
fn sets_go_from_elements_types_and_materials_and_from_nowhere() {
    let model = model("IFC4", &(KEPT.replace("(#5)", "(#14,#5)") + VENDORS));
    let mut edit = model.edit();
    assert_eq!(edit.remove_sets_everywhere(|name| name.starts_with("Vendor_")), 5);
    assert_eq!(text(&edit), file("IFC4", KEPT));
    let removed =
        ["#1 removed Vendor_Wall", "#2 removed Vendor_Type", "#3 removed Vendor_Oak", "- removed Vendor_Unheld"];
    assert_eq!(changes(&edit), [&removed[..], &["- removed Vendor_Wall (template)"]].concat());
}

#[test]
fn a_sets_name_does_not_reach_an_element_that_it_is_not_for() {
    let model = holding("IFC4", "IFCSLAB", "BaseQuantities", "IFCQUANTITYLENGTH('Width',$,$,0.2,$)");
    let (mut edit, slab) = (model.edit(), element(&model, 1));
    assert!(!edit.remove_property(slab, "Qto_WallBaseQuantities", "Width").unwrap());
    assert!(!edit.remove_set_named(slab, "Qto_WallBaseQuantities").unwrap());
    assert!(edit.set_value(slab, "Qto_WallBaseQuantities", "Width", &Length::from_si(1.0).to_value()).is_err());
    assert!(edit.remove_property(slab, "Qto_SlabBaseQuantities", "Width").unwrap());
}
