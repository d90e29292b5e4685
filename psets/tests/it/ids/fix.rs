use psets::ids::Checker;
use psets::{Diagnostics, Editor, Model};

use super::{checker, entity, messages, of_walls, property, specification, wall};
use crate::common::model;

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
