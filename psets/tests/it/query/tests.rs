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
        ("X = 200 mm", "B"),
        ("X==0.2 m", "B"),
        ("X != 200 mm", "A, C"),
        ("X < 20 cm", "A"),
        ("X <= 200 mm", "A, B"),
        ("X > 200 mm", "C"),
        ("X >= 200 mm", "B, C"),
        ("X > 0", "A, B, C"),
        ("X in 10; 30 cm", "A, C"),
        ("X", "A, B, C"),
        ("X is not missing", "A, B, C"),
        ("Acme.X IS MISSING", "D"),
    ];
    let model = model(&walls(&lengths));
    assert_passing(&model, &cases);
    assert_refused(&model, "X > 0.3", "0.3 has no unit; write 0.3 mm or 0.3 m");
    assert_refused(&model, "X ~ 30", "0.1 m is no text");
    let mixed = crate::common::model(&walls(&["IFCREAL(1.),$", lengths[0]]));
    assert_refused(&mixed, "X > 0.3", "has no unit");
}

#[track_caller]
fn assert_refused(model: &Model, test: &str, cause: &str) {
    let parsed = test.parse::<Test>().map_err(|error| error.to_string());
    let refusal = parsed.and_then(|_| try_passing(model, test).0).unwrap_err();
    assert!(refusal.contains(cause), "{test}: {refusal}");
}

#[test]
fn a_field_alone_means_that_it_is_true() {
    let values = ["IFCBOOLEAN(.T.),$", "IFCBOOLEAN(.F.),$", "IFCLOGICAL(.U.),$", "IFCLABEL('No'),$", "IFCLABEL('0'),$"];
    assert_passing(&model(&walls(&values)), &[("X", "A, E"), ("X is not missing", "A, B, C, D, E")]);
}

#[test]
fn times_compare_as_instants() {
    let times = ["IFCDATETIME('2026-12-31T23:00:00-05:00'),$", "IFCDATETIME('2027-01-01T00:30:00+02:00'),$"];
    let model = model(&walls(&times));
    assert_passing(&model, &[("X > 2027-01-01T00:00:00Z", "A"), ("X = 2027-01-01T04:00:00Z", "A")]);
    assert_refused(&model, "X > 2027-01-01T00:00:00", "cannot be decided");
    let periods = crate::common::model(&walls(&["IFCDURATION('P10Y'),$", "IFCDURATION('P24M'),$"]));
    assert_passing(&periods, &[("X > P5Y", "A"), ("X = 2 years", "B")]);
}

#[test]
fn another_tool_s_syntax_is_understood_or_refused() {
    let model = model(&walls(&["IFCLABEL('EI 30'),$", "IFCLABEL('Sand and gravel'),$", "IFCLABEL('A*'),$"]));
    let cases = [("X != 'EI 30'", "B, C"), ("X = sand and gravel", "B"), ("X != A*", "A, B"), ("X = \"a or b\"", "")];
    assert_passing(&model, &cases);
    for (test, cause) in [
        ("X != EI 30 and .Name = A", "give each on its own"),
        ("X != EI 30 or Y is missing", "give each on its own"),
        ("X is missing and .Name = A", "give each on its own"),
        ("X and Acme.X", "give each on its own"),
        (".Name and X", "give each on its own"),
        ("X != EI 30 and X", "give each test on its own"),
        ("X != EI 30 or EI 60", "FIELD in A; B"),
        ("X in EI 30, EI 60", "FIELD in A; B"),
        ("X != EI*", "FIELD ~ TEXT"),
        ("not X", "FIELD = false"),
    ] {
        assert_refused(&model, test, cause);
    }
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
    assert_passing(&model, &[("X = 12 EUR", "B"), ("X != 12 EUR", "A")]);
    assert_refused(&model, "X > 5 USD", "12 EUR and 5 USD have no order");
}

#[test]
fn fields_with_a_dot_are_tested_alike() {
    let cottage = cottage();
    let cases = [
        (".OverallWidth < 900 mm", "Kitchen door"),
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
fn a_test_that_is_both_true_and_false_is_refused() {
    let disputed = model(&(walls(&["IFCREAL(1.),$"]) + &holds(10, 20, "Other", &["'X',$,IFCREAL(2.),$"])));
    assert_refused(&disputed, "*.X = 2", "both true and false for 1 element");
    assert_passing(&disputed, &[("X > 0", "A"), ("X > 2", ""), ("X is missing", ""), ("Other.X = 2", "A")]);
    assert_refused(&model(&walls(&["IFCREAL(1.),#999", "IFCREAL(2.),$"])), "X > 1", "cannot be decided for 1 element");
}

#[test]
fn a_misspelt_field_is_refused() {
    let cottage = cottage();
    for (test, cause) in [
        ("Name = Gable", "did you mean .Name, with a dot?"),
        ("NetVolum > 1", "did you mean NetVolume?"),
        ("Qto_*.NetVolum is missing", "did you mean Qto_*.NetVolume?"),
        (".Classification[Uni]", "did you mean .Classification[Uniclass]?"),
        ("Pset_WallCommon.IsExternl", "did you mean IsExternal?"),
        ("Pset_WalCommon.IsExternl", "did you mean Pset_WallCommon.IsExternal?"),
        ("Pset_WallCommon.NetVolume", "NetVolume"),
        (".List.Price > 0", "is a column of a list"),
    ] {
        assert_refused(&cottage, test, cause);
    }
    assert_passing(&cottage, &[("Acme.Cost > 0", "")]);
    let named_project = model(&(walls(&["$,$"]) + &holds(3, 20, "Site", &["'Name',$,IFCLABEL('a'),$"])));
    assert_refused(&named_project, "Name = A", "did you mean .Name, with a dot?");
}

#[test]
fn a_label_that_is_a_number_may_have_a_decimal_comma() {
    let model = model(&walls(&["IFCLABEL('2,5'),$", "IFCLABEL('3'),$"]));
    assert_passing(&model, &[("X > 2", "A, B"), ("X > 2,7", "B")]);
}
