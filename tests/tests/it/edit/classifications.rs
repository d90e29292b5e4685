//! Adding, changing and removing classification references.

use psets_ifc::Model;

use super::changes;
use crate::model::{element, file, model, saved, text};

const ELEMENTS: &str = "
    #1=IFCWALL(G,$,'One',$,$,$,$,$);
    #2=IFCWALL(G,$,'Two',$,$,$,$,$);
    #3=IFCMATERIAL('Oak');";

fn codes(model: &Model, id: u64) -> Vec<String> {
    let all = element(model, id).try_classifications().unwrap();
    all.iter().map(|found| format!("{} {}", found.system().unwrap(), found.code().unwrap())).collect()
}

#[test]
fn a_code_is_added_changed_and_removed_in_each_release() {
    for schema in ["IFC2X3", "IFC4", "IFC4X3"] {
        let first = model(schema, ELEMENTS);
        let mut edit = first.edit();
        first
            .all_elements()
            .for_each(|each| assert!(edit.set_classification(each, "Uniclass", "A", Some("Ay")).unwrap()));
        let second = saved(&edit);
        assert_eq!(
            ["=IFCCLASSIFICATION(", "=IFCCLASSIFICATIONREFERENCE("].map(|entity| text(&edit).matches(entity).count()),
            [1, 1]
        );

        let mut edit = second.edit();
        assert!(!edit.set_classification(element(&second, 2), "Uniclass", "A", None).unwrap());
        edit.set_classification(element(&second, 1), "UNICLASS", "B", None).unwrap();
        edit.add_classification(element(&second, 3), "Uniclass", "B", None).unwrap();
        let expected =
            [r#"#1 changed .Classification[Uniclass]: "A" > "B""#, r#"#3 added .Classification[Uniclass]: - > "B""#];
        assert_eq!(changes(&edit), expected);
        let third = saved(&edit);
        assert_eq!(
            [1, 2, 3].map(|id| codes(&third, id)),
            [vec!["Uniclass B"], vec!["Uniclass A"], vec!["Uniclass A", "Uniclass B"]]
        );
        assert_eq!(text(&edit).matches("MATERIALCLASSIFICATION").count(), usize::from(schema == "IFC2X3"));

        let mut edit = third.edit();
        third.all_elements().for_each(|each| assert!(edit.remove_classification(each, None, None).unwrap()));
        assert!(!text(&edit).contains("CLASSIFICATION") && !text(&edit).contains("REFERENCE"), "{}", text(&edit));
    }
}

#[test]
fn a_system_that_the_project_names_stays() {
    let kept = "#1=IFCWALL(G,$,'One',$,$,$,$,$,$);
        #2=IFCPROJECT(G,$,'Project',$,$,$,$,$,$);
        #3=IFCCLASSIFICATION('NBS','2015',$,'Uniclass',$,$,$);
        #4=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#2),#3);";
    let used = "
        #5=IFCCLASSIFICATIONREFERENCE($,'Ss',$,#3,$,$);
        #6=IFCCLASSIFICATIONREFERENCE($,'Ss_25',$,#5,$,$);
        #7=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#1),#6);
        #8=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#1),#6);";
    let model = model("IFC4", &format!("{kept}{used}"));
    let mut edit = model.edit();
    model.all_elements().for_each(|each| _ = edit.remove_classification(each, Some("Uniclass"), None).unwrap());
    assert_eq!(text(&edit), file("IFC4", kept));
}
