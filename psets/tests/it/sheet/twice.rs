//! Applying a sheet twice equals applying it once.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use psets::Model;
use psets::sheet::{Merge, Sheet, Writer};

use super::{Grid, apply, holds, property_set, refusal, wall};
use crate::common::{model, shown};

/// The wall `#10` and its type `#11`, each with this value of `Acme.Gap`.
fn typed_wall(own: Option<&str>, of_type: Option<&str>) -> Model {
    let gap = |value: &str| format!("'Gap',{value}");
    let own = own.map(|value| holds(10, 20, "Acme", &[&gap(value)])).unwrap_or_default();
    let set = property_set(30, if of_type.is_some() { "Acme" } else { "Other" }, &[&gap(of_type.unwrap_or("$"))]);
    let typed =
        "#11=IFCWALLTYPE(GUID,$,'Type',$,$,(#30),$,$,$,.STANDARD.);\n#12=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#10),#11);\n";
    model(&[&wall(10, ""), &own, &set, typed].concat())
}

#[test]
fn a_blank_removes_an_own_value_and_hides_an_inherited_one() {
    let value = Some("IFCLENGTHMEASURE(5.)");
    for (own, change) in [(value, "#10 Acme.Gap = gone"), (None, "#10 Acme.Gap = null")] {
        let model = typed_wall(own, value);
        let sheet = Grid::of(Writer::new(&model)).with(10, "Acme.Gap", "").sheet();
        let once = apply(&model, &sheet);
        assert_eq!(once.changes, [change]);
        assert_eq!(apply(&once.model, &sheet).changes, [""; 0]);
    }
}

#[test]
fn two_rows_about_one_element_must_agree() {
    let model = typed_wall(Some("IFCLENGTHMEASURE(5.)"), None);
    let guid = model.element_by_id(10).unwrap().guid();
    let sheet =
        |first, second| Sheet::new("s.csv", format!("GlobalId,Acme.Gap [mm]\n{guid},{first}\n{guid},{second}\n"));
    assert_eq!(apply(&model, &sheet("10", "1 cm")).changes, ["#10 Acme.Gap = 10 mm"]);
    assert!(
        refusal(&model, Merge::new(&sheet("5", "6")))
            .starts_with("s.csv: B3: B2 gives this element's property another")
    );
}

#[test]
fn without_baselines_an_occurrence_keeps_what_its_row_shows_when_its_type_changes() {
    let model = typed_wall(None, Some("IFCLENGTHMEASURE(5.)"));
    let [wall, its_type] = [10, 11].map(|id| model.element_by_id(id).unwrap().guid());
    let sheet = |own, code| {
        let rows = format!("{wall},{own},{}\n{its_type},7,{code}\n", if str::is_empty(own) { "" } else { "A" });
        Sheet::new("s.csv", format!("GlobalId,Acme.Gap [mm],.Classification[X]\n{rows}"))
    };
    let once = apply(&model, &sheet("0.5 cm", "A"));
    assert!(once.changes.contains(&"#10 Acme.Gap = 5 mm".to_owned()), "{:?}", once.changes);
    assert!(once.messages.contains("1 cell, first B2: the type's row changes this value"), "{}", once.messages);

    let coded = apply(&model, &sheet("", "A"));
    assert!(coded.changes.iter().all(|change| change.starts_with("#11")), "{:?}", coded.changes);
    let recoded = apply(&coded.model, &sheet("7", "B"));
    assert_eq!([10, 11].map(|id| shown(&recoded.model, id, ".Classification[X]")), ["A", "B"]);
    assert_eq!(apply(&recoded.model, &sheet("7", "B")).changes, [""; 0]);
}

#[test]
fn a_first_baseline_that_blanked_an_own_value_is_no_conflict_the_second_time() {
    let model = typed_wall(Some("IFCLENGTHMEASURE(5.)"), Some("IFCLENGTHMEASURE(7.)"));
    let text = Grid::of(Writer::new(&model)).with(10, "Acme.Gap", "").text();
    let sheet = Sheet::new("s.csv", text.replace("__________", ""));
    assert_ne!(text.matches("__________").count(), 0);
    let once = apply(&model, &sheet);
    assert_eq!((once.changes, apply(&once.model, &sheet).changes), (vec!["#10 Acme.Gap = gone".to_owned()], vec![]));
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_second_application_changes_nothing(
        held in prop::array::uniform2(prop::option::of(prop::sample::select(&["$", "IFCLENGTHMEASURE(5.)", "IFCLENGTHMEASURE(7.)"][..]))),
        typed in prop::array::uniform2(prop::option::of(prop::sample::select(&["", "(null)", "5", "7", "0.9 cm", "5,00"][..]))),
        has_baselines: bool,
    ) {
        let model = typed_wall(held[0], held[1]);
        let mut grid = Grid::of(Writer::new(&model));
        for (id, text) in [10, 11].into_iter().zip(typed) {
            text.into_iter().for_each(|text| *grid.cell(id, "Acme.Gap") = text.to_owned());
        }
        grid.0[0].iter_mut().filter(|title| *title == "Acme.Gap").for_each(|title| title.push_str(" [mm]"));
        if !has_baselines {
            [10, 11].into_iter().for_each(|id| grid.cell(id, "Baseline").clear());
        }
        let once = apply(&model, &grid.sheet());
        prop_assert_eq!(apply(&once.model, &grid.sheet()).changes, [""; 0], "after {:?}", once.changes);
    }
}
