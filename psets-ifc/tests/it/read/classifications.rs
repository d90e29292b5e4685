//! Codes, their systems and their parents.

use psets_ifc::{Classification, Model, Source};

use crate::common::model;

const RECORDS: &str = "#10=IFCWALL('',$,'Wall',$,$,$,$,$,$);
    #11=IFCWALLTYPE('',$,$,$,$,$,$,$,$,.SOLIDWALL.);#12=IFCRELDEFINESBYTYPE('',$,$,$,(#10),#11);
    #20=IFCCLASSIFICATION($,$,$,'Uniclass',$,$,$);#21=IFCCLASSIFICATION($,$,$,'DIN 276',$,$,$);
    #22=IFCCLASSIFICATIONREFERENCE($,'Ss',$,#20,$,$);
    #23=IFCCLASSIFICATIONREFERENCE('https://example.org/25','Ss_25','Walls',#22,$,$);
    #24=IFCCLASSIFICATIONREFERENCE($,'Ss_30',$,#22,$,$);#25=IFCCLASSIFICATIONREFERENCE($,'330',$,#21,$,$);
    #30=IFCRELASSOCIATESCLASSIFICATION('',$,$,$,(#10,#10),#23);
    #31=IFCRELASSOCIATESCLASSIFICATION('',$,$,$,(#11),#24);#32=IFCRELASSOCIATESCLASSIFICATION('',$,$,$,(#11),#25);";

fn spelt(code: Classification<'_>) -> String {
    format!("{}:{}", code.system().unwrap_or_default(), code.code().unwrap_or_default())
}

fn codes(model: &Model, id: u64) -> Vec<String> {
    model.element_by_id(id).unwrap().classifications().map(spelt).collect()
}

#[test]
fn the_types_codes_count_in_the_systems_in_which_an_element_has_none() {
    let model = model("IFC4", RECORDS);
    assert_eq!(codes(&model, 10), ["Uniclass:Ss_25", "DIN 276:330"]);
    let [own, inherited] = model.element_by_id(10).unwrap().try_classifications().unwrap()[..] else { panic!() };
    assert_eq!((own.source(), inherited.source()), (Source::Own, Source::Type));
    assert_eq!((own.name().unwrap(), own.location().unwrap()), ("Walls".into(), "https://example.org/25".into()));
    assert_eq!(own.parents().into_iter().map(spelt).collect::<Vec<_>>(), ["Uniclass:Ss"]);
    assert!(model.relation_warnings().is_empty());
}

#[test]
fn a_material_has_codes_in_each_release() {
    let older = "#10=IFCMATERIAL('Oak');#20=IFCCLASSIFICATION('','',$,'Woods');
                 #21=IFCCLASSIFICATIONREFERENCE($,'Q',$,#20);#22=IFCMATERIALCLASSIFICATIONRELATIONSHIP((#21),#10);";
    let newer = "#10=IFCMATERIAL('Oak',$,$);#20=IFCCLASSIFICATION($,$,$,'Woods',$,$,$);
                 #21=IFCCLASSIFICATIONREFERENCE($,'Q',$,#20,$,$);#22=IFCEXTERNALREFERENCERELATIONSHIP($,$,#21,(#10));
                 #23=IFCDOCUMENTREFERENCE($,'Data sheet',$,$,$);#24=IFCEXTERNALREFERENCERELATIONSHIP($,$,#23,(#10));";
    for (release, records) in [("IFC2X3", older), ("IFC4X3", newer)] {
        let model = model(release, records);
        assert_eq!(codes(&model, 10), ["Woods:Q"]);
        assert!(model.relation_warnings().is_empty());
    }
}

#[test]
fn a_broken_code_costs_only_the_classification() {
    for (sound, broken, cause) in [
        ("'Walls',#22", "'Walls',#23", "the parents of #23 (IfcClassificationReference) are cyclic"),
        ("'Walls',#22", "'Walls',#99", "refers to #99 for a classification, and the file has no such record"),
        ("'Walls',#22", "'Walls',?", "expected a value"),
        ("(#10,#10),#23", "(#10),#99", "refers to #99"),
        ("(#10,#10),#23", "(#10),#11", "stands where a classification is needed"),
        ("(#10,#10),#23", "(#10),#23 ?", "expected `,` or `)`"),
    ] {
        let model = model("IFC4", &RECORDS.replace(sound, broken));
        let wall = model.element_by_id(10).unwrap();
        let error = wall.try_classifications().unwrap_err();
        assert!(error.message().contains(cause), "{error}");
        assert_eq!(model.relation_warnings().iter().map(ToString::to_string).collect::<Vec<_>>(), [error.to_string()]);
        assert!(codes(&model, 10).contains(&"DIN 276:330".to_owned()));
    }
}
