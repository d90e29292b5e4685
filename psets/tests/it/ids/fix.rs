use psets::ids::Checker;
use psets::{Diagnostics, Editor, Model};

use super::{checker, entity, facet, messages, of_walls, property, specification, wall};
use crate::common::{model, set};

/// How many repairs were made, and the failures that are left.
fn fixed(checker: &Checker, model: &Model) -> (usize, Vec<String>) {
    let (mut editor, mut diagnostics) = (Editor::new(model), Diagnostics::new());
    let count = checker.fix(&mut editor, None, &mut diagnostics).unwrap();
    let after = Model::from_bytes(editor.to_bytes().unwrap()).unwrap();
    (count, messages(&checker.check(&after, &mut diagnostics)))
}

#[test]
fn only_what_is_lossless_is_repaired() {
    let walls = [
        wall(10, "FIRE", &[("rating", "IFCTEXT('ei 30 ')"), ("Note", "IFCTEXT('kept')")]),
        wall(20, "Fire", &[("Rating", "IFCLABEL('EI 60')")]),
        wall(30, "Other", &[("Rating", "IFCLABEL('EI 30')")]),
        wall(40, "Fire", &[("Rating", "IFCREAL(30.)")]),
        "#50=IFCWALL(GUID,$,$,$,$,$,$,$,$); #51=IFCWALLTYPE(GUID,$,$,$,$,(#53),$,$,$,.SHEAR.);
         #52=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#50),#51); #53=IFCPROPERTYSET(GUID,$,'Fire',$,(#54));
         #54=IFCPROPERTYSINGLEVALUE('Rating',$,IFCIDENTIFIER('EI 30'),$);"
            .to_owned(),
    ];
    let checker = checker(&[of_walls(&property("dataType='IFCLABEL'", "Fire", "Rating", "EI 30"))]);
    let (count, left) = fixed(&checker, &model(&walls.concat()));
    assert_eq!((count, left.iter().map(|message| &message[..3]).collect::<Vec<_>>()), (2, vec!["#20", "#30", "#40"]));
}

#[test]
fn a_set_and_its_properties_are_renamed_without_leftovers() {
    let model =
        model(&wall(10, "FIRE", &[("a", "IFCLABEL('x')"), ("b", "IFCLABEL('y')"), ("Note", "IFCTEXT('kept')")]));
    let checker = checker(&[of_walls(&(property("", "Fire", "A", "") + &property("", "Fire", "B", "")))]);
    let mut editor = Editor::new(&model);
    checker.fix(&mut editor, None, &mut Diagnostics::new()).unwrap();
    let after = Model::from_bytes(editor.to_bytes().unwrap()).unwrap();
    let mut names: Vec<_> = after.instance(10).unwrap().properties().map(|it| (it.set(), it.name())).collect();
    names.sort_unstable();
    assert_eq!(names, [("Fire", "A"), ("Fire", "B"), ("Fire", "Note")]);
}

#[test]
fn a_pass_never_becomes_a_failure() {
    let model = model(&wall(10, "A", &[("P", "IFCTEXT('x')"), ("Q", "IFCLABEL('yes')"), ("R", "IFCTEXT('z')")]));
    let label = |name, value| property("dataType='IFCLABEL'", "A", name, value);
    let checker = checker(&[
        of_walls(&[label("P", ""), label("Q", "YES"), label("R", "")].concat()),
        of_walls(&property("dataType='IFCTEXT'", "A", "P", "")),
        specification(&(entity("IFCWALL") + &label("Q", "YES")), &label("Absent", "")),
    ]);
    let (count, left) = fixed(&checker, &model);
    assert_eq!((count, left.iter().map(|message| &message[..7]).collect::<Vec<_>>()), (1, vec!["#10 A.P", "#10 A.Q"]));
}

#[test]
fn a_value_is_not_bent_into_a_type_that_cannot_hold_it() {
    let walls = [
        wall(10, "A", &[("P", "IFCLENGTHMEASURE(240.)")]),
        wall(20, "A", &[("P", "IFCLENGTHMEASURE(0.)")]),
        wall(30, "A", &[("P", "IFCREAL(240.)")]),
    ];
    let checker = checker(&[of_walls(&property("dataType='IFCPOSITIVELENGTHMEASURE'", "A", "P", "maxInclusive=0.24"))]);
    let (count, left) = fixed(&checker, &model(&walls.concat()));
    assert_eq!((count, left.len()), (1, 2));
}

#[test]
fn the_letter_case_of_a_unit_is_its_value() {
    for (found, wanted, count) in
        [("5 mW", "5 MW", 0), ("5 mw", "5 MW", 0), ("rei 90 min", "REI 90 min", 1), ("ei 30", "EI 30", 1)]
    {
        let model = model(&wall(10, "A", &[("P", &format!("IFCLABEL('{found}')"))]));
        assert_eq!(fixed(&checker(&[of_walls(&property("", "A", "P", wanted))]), &model).0, count, "{found}");
    }
}

#[test]
fn a_name_changes_in_a_type_and_its_occurrences_at_once() {
    let typed = "#50=IFCWALLTYPE(GUID,$,$,$,$,(#60),$,$,$,.SHEAR.); #51=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#10),#50);";
    let inherited = set(60, "", "ACME", &[("fire", "IFCLABEL('EI 90')"), ("Maker", "IFCLABEL('x')")]);
    let model = model(&(wall(10, "ACME", &[("fire", "IFCLABEL('EI 30')")]) + typed + &inherited));
    for asked in ["Maker", "Fire"] {
        let mut editor = Editor::new(&model);
        checker(&[of_walls(&property("", "Acme", asked, ""))]).fix(&mut editor, None, &mut Diagnostics::new()).unwrap();
        let after = Model::from_bytes(editor.to_bytes().unwrap()).unwrap();
        let mut all: Vec<_> = after
            .instance(10)
            .unwrap()
            .properties()
            .map(|it| format!("{} {}", it.set(), it.value().unwrap()))
            .collect();
        all.sort();
        assert_eq!(all, [r#"Acme "EI 30""#, r#"Acme "x""#], "{asked}");
    }
}

#[test]
fn one_repair_makes_way_for_the_next_and_a_system_is_renamed() {
    let coded = "#40=IFCCLASSIFICATION($,$,$,'NL/SfB',$,$,$); #41=IFCCLASSIFICATIONREFERENCE($,'21',$,#40,$,$);
        #42=IFCRELASSOCIATESCLASSIFICATION(GUID,$,$,$,(#10),#41);";
    let model = model(&(wall(10, "A", &[("class", "IFCLABEL('strong')")]) + coded));
    let demands = [
        property("", "A", "Class", ""),
        property("", "A", "Class", "STRONG"),
        facet("classification", &[("system", "NL-SfB")]),
    ];
    assert_eq!(fixed(&checker(&demands.map(|it| of_walls(&it))), &model), (3, vec![]));
}
