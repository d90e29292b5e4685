//! Names, entities and groups of tests together.

use psets::Diagnostics;
use psets::query::{Selection, Test};

use super::{cottage, holds, messages, names, select, walls};
use crate::common::model;

fn test(text: &str) -> Test {
    text.parse().unwrap()
}

#[test]
fn all_tests_of_one_group_must_pass() {
    let selection = Selection::new().entity("IfcWall").entity("ifcdoor").and(test("IsExternal = true"));
    let selection = selection.and(test(".Storey = Attic")).or(test(".Name ~ kitchen")).and(test(".Tag ~ D"));
    let (selected, messages) = select(&cottage(), &selection);
    assert_eq!(selected.unwrap(), "Gable, Kitchen door");
    assert!(messages.starts_with("the test \"IsExternal = true\": 4 of 6 elements match; 0 lack the property\n"));
}

#[test]
fn selectors_add_up_and_entities_narrow_them() {
    let cottage = cottage();
    let selection = Selection::new().select("IfcSlab").select("#8").select(cottage.element_by_id(7).unwrap().guid());
    assert_eq!(select(&cottage, &selection).0.unwrap(), "Ground floor, Attic, Floor slab");
    assert_eq!(select(&cottage, &selection.entity("IfcElement")).0.unwrap(), "Floor slab");
    assert_eq!(select(&cottage, &Selection::new().entity("IfcClassificationReference")).0.unwrap(), "Walls");
}

#[test]
fn a_name_that_stands_for_nothing_is_an_error() {
    let refusal = |selection| select(&cottage(), &selection).0.unwrap_err();
    assert_eq!(refusal(Selection::new().select("#999")), "the model has no element #999");
    assert!(refusal(Selection::new().select("2O2Fr$t4X7Zf8NOew3FLOH")).contains("no element with the GlobalId"));
    assert!(refusal(Selection::new().select("IfcWal")).contains("did you mean IfcWall?"));
    assert!(refusal(Selection::new().entity("IfcWal")).contains("did you mean IfcWall?"));
}

#[test]
fn only_one_of_several_models_need_have_a_name() {
    let (selection, mut diagnostics) = (Selection::new().select("#11"), Diagnostics::new());
    let mut search = selection.search();
    let counts = [walls(&["$,$"]), walls(&["$,$", "$,$"])]
        .map(|records| search.elements(&model(&records), &mut diagnostics).unwrap().len());
    assert_eq!(counts, [0, 1]);
    search.finish(&mut diagnostics).unwrap();
}

#[test]
fn an_edit_reaches_a_type_only_if_all_its_occurrences_pass_or_it_is_named() {
    let typed = "#30=IFCPROPERTYSINGLEVALUE('Outer',$,IFCBOOLEAN(.T.),$);\n#31=IFCPROPERTYSET(GUID,$,'Site',$,(#30));\n\
        #32=IFCWALLTYPE(GUID,$,'T',$,$,(#31),$,$,$,.STANDARD.);\n#33=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#10,#11),#32);\n";
    let agreeing = walls(&["$,$", "$,$"]) + typed;
    let overridden = agreeing.clone() + &holds(11, 40, "Site", &["'Outer',$,IFCBOOLEAN(.F.),$"]);
    let to_edit = |records: &str, selection: Selection| {
        let mut diagnostics = Diagnostics::new();
        let selection = selection.and(test("Outer = true"));
        (names(&selection.elements_to_edit(&model(records), &mut diagnostics).unwrap()), messages(&diagnostics))
    };
    assert_eq!(to_edit(&agreeing, Selection::new()).0, "A, B, T");
    let (selected, messages) = to_edit(&overridden, Selection::new());
    assert_eq!(selected, "A");
    assert!(messages.contains("1 type passes the tests and is left alone"), "{messages}");
    assert_eq!(to_edit(&overridden, Selection::new().select("IfcRoot")).0, "A");
    assert_eq!(to_edit(&overridden, Selection::new().select("#32")).0, "T");
    assert_eq!(to_edit(&overridden, Selection::new().select("IfcWallType")).0, "T");
    assert!(to_edit(&overridden, Selection::new().select("#11")).1.contains("matches no element"));
}
