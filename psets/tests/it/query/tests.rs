//! The operators, and how values compare.

use psets::Model;
use psets::query::{Selection, Test};

use super::{cottage, holds, select, walls};
use crate::common::model;

fn try_passing(model: &Model, test: &str) -> (Result<String, String>, String) {
    select(model, &Selection::new().entity("IfcElement").and(test.parse().unwrap()))
}

#[track_caller]
fn assert_passing(model: &Model, cases: &[(&str, &str)]) {
    for (test, expected) in cases {
        assert_eq!(try_passing(model, test).0.as_deref(), Ok(*expected), "{test}");
    }
}

#[test]
fn every_operator_on_numbers() {
    let lengths = ["IFCLENGTHMEASURE(100.),$", "IFCLENGTHMEASURE(200.),$", "IFCLENGTHMEASURE(300.),$", "$,$"];
    let cases = [
        ("X = 200", "B"),
        ("X==0.2 m", "B"),
        ("X != 200", "A, C"),
        ("X < 20 cm", "A"),
        ("X <= 200", "A, B"),
        ("X > 200", "C"),
        ("X >= 200", "B, C"),
        ("X ~ 30", "C"),
        ("X in 10; 30 cm", "A, C"),
        ("X", "A, B, C"),
        ("X is not missing", "A, B, C"),
        ("Acme.X IS MISSING", "D"),
    ];
    assert_passing(&model(&walls(&lengths)), &cases);
}

#[test]
fn every_operator_on_text() {
    let texts = [r"IFCLABEL('H\X2\00F6\X0\he'),$", "IFCLABEL('a; b'),$", "IFCLABEL(''),$", "IFCLABEL('<x>'),$"];
    let cases = [
        ("X = HÖHE", "A"),
        ("X != höhe", "B, C, D"),
        ("X ~ ÖH", "A"),
        ("X = a; b", "B"),
        ("X = \"\"", "C"),
        ("X = <x>", "D"),
        ("X in \"a; b\"; höhe;", "A, B"),
        ("X in <x>; a", "D"),
        ("X is missing", ""),
    ];
    assert_passing(&model(&walls(&texts)), &cases);
    assert!(try_passing(&model(&walls(&texts)), "X < b").0.unwrap_err().contains("have no order"));
    assert_passing(&model(&walls(&["IFCLABEL('9'),$", "IFCLABEL('10'),$"])), &[("X > 9.5", "B")]);
    assert_passing(&model(&walls(&["IFCDATE('2024-12-31'),$", "IFCDATE('2025-01-01'),$"])), &[("X < 2025-01-01", "A")]);
}

#[test]
fn whole_numbers_compare_exactly() {
    let codes = ["IFCINTEGER(9007199254740993),$", "IFCINTEGER(9007199254740992),$", "IFCREAL(4006381333931.),$"];
    let cases = [("X = 9007199254740993", "A"), ("X > 9007199254740992", "A"), ("X = 4006381333933", "")];
    assert_passing(&model(&walls(&codes)), &cases);
}

#[test]
fn money_compares_with_its_currency() {
    let currencies = "#5=IFCMONETARYUNIT('USD');\n#6=IFCMONETARYUNIT('EUR');\n".to_owned();
    let model = model(&(currencies + &walls(&["IFCMONETARYMEASURE(12.),#5", "IFCMONETARYMEASURE(12.),#6"])));
    assert_passing(&model, &[("X = 12 EUR", "B"), ("X != 12 EUR", "A"), ("X > 5 USD", "A")]);
    assert!(try_passing(&model, "X > 5 USD").1.contains("1 value cannot be compared: 12 EUR and 5 USD have no order"));
}

#[test]
fn fields_with_a_dot_are_tested_alike() {
    let cottage = cottage();
    let cases = [
        (".OverallWidth < 900", "Kitchen door"),
        (".Storey.Elevation >= 2.8 m", "Gable"),
        (".Material = timber", "Kitchen wall"),
        (".Material != Concrete", "Kitchen wall"),
        (".Layers ~ Timber", "Kitchen wall"),
        (".Tag in W1; D1", "North wall, Front door"),
        (".Space is not missing", "Kitchen door"),
    ];
    assert_passing(&cottage, &cases);
    let gable = cottage.all_elements().find(|element| element.name().as_deref() == Some("Gable")).unwrap();
    let (by_id, by_guid) = (format!(".Id = #{}", gable.id()), format!(".GlobalId = {}", gable.guid()));
    assert_passing(&cottage, &[(&by_id, "Gable"), (&by_guid, "Gable"), (&by_guid.to_lowercase(), "")]);
}

#[test]
fn an_unknown_operator_is_an_error() {
    for text in ["X =~ a", "X <> 1", "X => 1", "X !~ a", "X ! a", "X === 1", "X =", ".Name like a", ".Name in ;"] {
        assert!(text.parse::<Test>().is_err(), "{text}");
    }
    let model = model(&walls(&["IFCLABEL('a'),$"]));
    for text in ["X like a", "X is null", "X not in a; b"] {
        assert!(try_passing(&model, text).0.unwrap_err().contains("does not start with an operator"), "{text}");
    }
}

#[test]
fn a_name_may_hold_the_words_of_an_operator() {
    let model = model(&(walls(&["$,$", "$,$"]) + &holds(10, 20, "Site", &["'Cast in Place',$,IFCBOOLEAN(.T.),$"])));
    let cases = [
        ("Cast in Place", "A"),
        ("Cast in Place = yes", "A"),
        ("Cast in Place in true; false", "A"),
        ("Site.Cast in Place is missing", "B"),
    ];
    assert_passing(&model, &cases);
}

#[test]
fn matches_that_disagree_are_reported() {
    let model = model(&(walls(&["IFCREAL(1.),$"]) + &holds(10, 20, "Other", &["'X',$,IFCREAL(2.),$"])));
    let (passing, messages) = try_passing(&model, "*.X = 2");
    assert_eq!(passing.unwrap(), "A");
    assert!(messages.contains("on 1 element the matches disagree"), "{messages}");
}

#[test]
fn a_name_that_nothing_has_is_explained() {
    let cottage = cottage();
    assert!(try_passing(&cottage, "Name = Gable").1.contains("did you mean .Name, with a dot?"));
    let named_project = model(&(walls(&["$,$"]) + &holds(3, 20, "Site", &["'Name',$,IFCLABEL('a'),$"])));
    assert!(try_passing(&named_project, "Name = A").1.contains("did you mean .Name, with a dot?"));
    assert!(try_passing(&cottage, "NetVolum > 1").1.contains("did you mean NetVolume?"));
    assert!(try_passing(&cottage, ".Classification[Uni]").1.contains("did you mean .Classification[Uniclass]?"));
    assert!(try_passing(&cottage, "Pset_WallCommon.IsExternl").0.unwrap_err().contains("did you mean IsExternal?"));
}

#[test]
fn a_label_that_is_a_number_may_have_a_decimal_comma() {
    let model = model(&walls(&["IFCLABEL('2,5'),$", "IFCLABEL('3'),$"]));
    assert_passing(&model, &[("X > 2", "A, B"), ("X > 2,7", "B")]);
}
