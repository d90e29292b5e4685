//! Removing sets by a test on their names leaves nothing of them.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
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
fn what_geometry_uses_stays() {
    let kept = "
    #1=IFCLIGHTFIXTURE(G,$,'One',$,$,$,$,$,$);
    #2=IFCDOCUMENTREFERENCE('lamp.ldt',$,'Lamp',$,$);
    #3=IFCLIGHTSOURCEGONIOMETRIC($,$,$,$,$,$,3000.,1000.,.LIGHTEMITTINGDIODE.,#2);
    #4=IFCMATERIAL('Glass',$,$);
    #5=IFCMATERIALDEFINITIONREPRESENTATION($,$,(),#4);";
    let set = "
    #10=IFCPROPERTYREFERENCEVALUE('Curve',$,$,#2);
    #11=IFCPROPERTYREFERENCEVALUE('Shade',$,$,#4);
    #12=IFCPROPERTYSET(G,$,'Vendor',$,(#10,#11));
    #13=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#12);";
    let model = model("IFC4", &[kept, set].concat());
    let mut edit = model.edit();
    assert_eq!(edit.remove_sets_everywhere(|name| name == "Vendor"), 1);
    assert_eq!(text(&edit), file("IFC4", kept));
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

/// What a set may stand on or be linked to, with `@` for a number of its own. The set is `#@0`, its property `#@1`.
const SUPPORTS: [&str; 8] = [
    "#@1=IFCPROPERTYREFERENCEVALUE('Rate',$,$,#@2);\n#@2=IFCAPPLIEDVALUE('a',$,#@3,$,$,$,$,$,$,$);
     #@3=IFCMEASUREWITHUNIT(IFCMONETARYMEASURE(9.),#@4);\n#@4=IFCMONETARYUNIT('EUR');",
    "#@1=IFCPROPERTYREFERENCEVALUE('Maker',$,$,#@2);\n#@2=IFCORGANIZATION($,'a',$,$,(#@3));
     #@3=IFCTELECOMADDRESS($,$,$,('1'),$,$,$,$,$);",
    "#@1=IFCPROPERTYREFERENCEVALUE('Prices',$,$,#@2);\n#@2=IFCTABLE('a',(#@3),$);\n#@3=IFCTABLEROW((IFCLABEL('a')),.F.);",
    "#@1=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('a'),$);\n#@2=IFCRELASSOCIATESDOCUMENT(G,$,$,$,(#@0),#@3);
     #@3=IFCDOCUMENTREFERENCE($,'a',$,$,#@4);\n#@4=IFCDOCUMENTINFORMATION('a','a',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);",
    "#@1=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('a'),$);\n#@2=IFCRESOURCECONSTRAINTRELATIONSHIP($,$,#@3,(#@1));
     #@3=IFCMETRIC('a',$,.HARD.,$,$,$,$,.EQUALTO.,$,IFCLABEL('a'),$);
     #@4=IFCEXTERNALREFERENCERELATIONSHIP($,$,#@5,(#@3));\n#@5=IFCLIBRARYREFERENCE($,'a',$,$,$,$);",
    "#@1=IFCPROPERTYREFERENCEVALUE('Loop',$,$,#@2);\n#@2=IFCAPPLIEDVALUE('a',$,$,$,$,$,$,$,.ADD.,(#@3));
     #@3=IFCAPPLIEDVALUE('b',$,$,$,$,$,$,$,.ADD.,(#@2));",
    "#@1=IFCCOMPLEXPROPERTY('Whole',$,'a',(#@2,#4));\n#@2=IFCPROPERTYREFERENCEVALUE('Of',$,$,#@3);\n#@3=IFCMATERIAL('a',$,$);",
    "#@1=IFCPROPERTYREFERENCEVALUE('Shared',$,$,#6);\n#@2=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#@0),#7);",
];

/// The wall's description looks like a reference to each record that goes.
const COMMON: &str = "
    #1=IFCWALL(G,$,'One','see #101 #102 #103 #112 #113',$,$,$,$,$);
    #4=IFCPROPERTYREFERENCEVALUE('Kept',$,$,#6);
    #5=IFCPROPERTYSET(G,$,'Ours',$,(#4));
    #6=IFCPERSON('Shared',$,$,$,$,$,$,$);
    #7=IFCCLASSIFICATIONREFERENCE($,'Shared',$,$,$,$);
    #8=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#1),#7);";

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_stripped_file_is_one_that_never_had_the_sets(sets in vec((select(&SUPPORTS[..]), any::<[bool; 2]>()), 1..6)) {
        let records = |with_secrets: bool| {
            let of_set = |(number, (support, [is_secret, is_held])): (u32, &(&str, [bool; 2]))| {
                let name = if *is_secret { "Secret" } else { "Public" };
                let link = if *is_held { "\n#@9=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#@0);" } else { "" };
                let all = format!("\n#@0=IFCPROPERTYSET(G,$,'{name}',$,(#@1));\n{support}{link}");
                (with_secrets || !is_secret).then(|| all.replace('@', &number.to_string()))
            };
            COMMON.to_owned() + &(10..).zip(&sets).filter_map(of_set).collect::<String>()
        };
        let model = model("IFC4", &records(true));
        let mut edit = model.edit();
        edit.remove_sets_everywhere(|name| name == "Secret");
        prop_assert_eq!(text(&edit), file("IFC4", &records(false)));
    }
}

#[test]
fn a_property_in_no_set_goes_with_the_sets_that_have_no_name() {
    let model = model("IFC4", &format!("{KEPT}\n#9=IFCPROPERTYSINGLEVALUE('Price',$,IFCLABEL('9'),$);"));
    let mut edit = model.edit();
    assert_eq!(edit.remove_sets_everywhere(|name| name == "Costs"), 0);
    assert_eq!(edit.remove_sets_everywhere(|name| name != "Ours"), 1);
    assert_eq!((changes(&edit), text(&edit)), (vec!["- removed Price (in no set)".to_owned()], file("IFC4", KEPT)));
}

#[test]
fn what_cannot_be_read_is_stripped_whole_or_refused() {
    let damaged = "\n#8=IFCPROPERTYSET(G,$,'Costs',$,(#9 #4));\n#9=IFCPROPERTYSINGLEVALUE('Price',$,IFCLABEL('9'),$);";
    let model = model("IFC4", &format!("{KEPT}{damaged}"));
    let mut edit = model.edit();
    edit.remove_sets_everywhere(|name| name == "Costs");
    assert_eq!(text(&edit), file("IFC4", KEPT));

    let doubled = crate::model::model("IFC4", &format!("#4=IFCPROPERTYSINGLEVALUE('Price',$,IFCLABEL('9'),$);{KEPT}"));
    for model in [model, doubled] {
        let mut edit = model.edit();
        edit.remove_properties_everywhere(|_, name| name == "Price");
        assert!(edit.to_bytes().unwrap_err().to_string().contains("cannot be stripped"));
    }
}

#[test]
fn related_documents_go_together() {
    let documents = "
    #12=IFCPROPERTYSET(G,$,'Vendor',$,(#4));
    #22=IFCDOCUMENTINFORMATION('D1','Offer',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
    #24=IFCRELASSOCIATESDOCUMENT(G,$,$,$,(#12),#22);
    #25=IFCDOCUMENTINFORMATION('D2','Annex',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
    #26=IFCDOCUMENTINFORMATIONRELATIONSHIP($,$,#22,(#25),$);";
    let model = model("IFC4", &format!("{KEPT}{documents}"));
    let mut edit = model.edit();
    edit.remove_sets_everywhere(|name| name == "Vendor");
    assert_eq!(text(&edit), file("IFC4", KEPT));
}
