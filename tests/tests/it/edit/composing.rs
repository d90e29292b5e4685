//! A later call sees the earlier ones, a call that fails changes nothing, and an edit can be read back.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use psets_catalog::ifc4x3::WallCommon;
use psets_core::entity::{IfcElement, IfcWall, IfcWallType};
use psets_core::measure::DataType;
use psets_ifc::{Edit, Error, Model};
use serde_json::json;

use super::sharing::tangle;
use super::{label, scalar};
use crate::model::{element, holding, model, saved, text, values};

type Step = (u8, u64, [String; 2], String, String);

fn step() -> impl Strategy<Value = Step> {
    (0..13u8, 1..7u64, ["S[0-3]", "S[0-4]"], "P[0-3]", "1[0-3]")
}

fn make<'m>(model: &'m Model, edit: &mut Edit<'m>, (action, id, [set, to], name, value): &Step) -> Result<(), Error> {
    let holder = element(model, *id);
    match action {
        0 => edit.remove_set_named(holder, set).map(drop),
        1 => edit.remove_property(holder, set, name).map(drop),
        2 | 3 => edit.rename_set(holder, set, to).map(drop),
        4 => edit.set_attribute_named(holder, "Name", &scalar(DataType::Label, value)).map(drop),
        5 => edit.set_classification(holder, set, name, None).map(drop),
        6 => edit.remove_classification(holder, Some(set), None).map(drop),
        7 => edit.set_material(holder, value).map(drop),
        8 => edit.rename_classification_system(set, &format!("{to}{value}")).map(drop),
        9 => edit.set_value(holder, &to.to_lowercase(), &name.to_lowercase(), &label(value)).map(drop),
        _ => edit.set_value(holder, to, name, &label(value)).map(drop),
    }
}

/// All that the six elements have, in lower case.
fn facts(model: &Model) -> BTreeSet<String> {
    let of = |id| {
        let holder = element(model, id);
        let values = holder.properties().map(|it| format!("{}.{} = {}", it.set(), it.name(), it.value().unwrap()));
        let codes = holder.classifications().map(|it| format!("{:?} {:?}", it.system(), it.code()));
        let materials = holder.materials().unwrap().into_iter().map(|it| format!("of {:?}", it.name()));
        values
            .chain(codes)
            .chain(materials)
            .chain(holder.name().map(Into::into))
            .map(move |it| format!("#{id} {it}").to_lowercase())
    };
    (1..7).flat_map(of).collect()
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn calls_in_one_edit_do_what_they_do_one_after_another(records in tangle(), steps in vec(step(), 2..7)) {
        let (first, mut staged) = (model("IFC4", &records), model("IFC4", &records));
        let mut edit = first.edit();
        for step in &steps {
            let mut alone = staged.edit();
            prop_assert_eq!(make(&first, &mut edit, step).is_ok(), make(&staged, &mut alone, step).is_ok(), "{:?}", step);
            staged = alone.to_model().unwrap();
        }
        prop_assert_eq!(facts(&saved(&edit)), facts(&staged), "{}", text(&edit));
    }

    #[test]
    fn a_transaction_that_fails_leaves_no_trace(records in tangle(), steps in vec((step(), any::<bool>()), 2..7)) {
        let model = model("IFC4", &records);
        let [mut edit, mut without] = [(); 2].map(|()| model.edit().with_guids(u128::from));
        for (step, fails) in &steps {
            let outcome = edit.transaction(|edit| {
                _ = make(&model, edit, step);
                edit.remove_sets_everywhere(|_| *fails);
                if *fails { Err(()) } else { Ok(()) }
            });
            _ = outcome.map(|()| make(&model, &mut without, step));
        }
        prop_assert_eq!(text(&edit), text(&without));
    }
}

#[test]
fn an_edit_reads_back_its_own_values_and_its_types() {
    let model = model(
        "IFC4",
        "#1=IFCWALL(G,$,'One',$,$,$,$,'T1',$);
         #2=IFCWALLTYPE(G,$,'Type',$,$,$,$,$,$,.NOTDEFINED.);
         #3=IFCRELDEFINESBYTYPE(G,$,$,$,(#1),#2);",
    );
    let (wall, its_type) =
        (model.elements::<IfcWall>().next().unwrap(), model.elements::<IfcWallType>().next().unwrap());
    let mut edit = model.edit();
    assert_eq!(edit.read::<WallCommon, _>(wall).unwrap(), None);
    edit.set(its_type, WallCommon::FIRE_RATING, "EI 30").unwrap();
    edit.set(wall, WallCommon::IS_EXTERNAL, true).unwrap();
    assert_eq!(edit.get(wall, WallCommon::FIRE_RATING).unwrap().unwrap(), "EI 30");
    edit.clear(wall, WallCommon::FIRE_RATING).unwrap();
    assert_eq!(edit.read(wall).unwrap(), Some(WallCommon { is_external: Some(true), ..WallCommon::default() }));
    assert_eq!(edit.attribute(wall, IfcElement::TAG).unwrap().unwrap(), "T1");
    edit.set_attribute(wall, IfcElement::TAG, "T2").unwrap();
    assert_eq!(edit.attribute(wall, IfcElement::TAG).unwrap().unwrap(), "T2");
}

#[test]
fn a_repair_keeps_what_was_set_and_leaves_away_what_was_removed() {
    let members =
        "IFCPROPERTYSINGLEVALUE('firerating',$,IFCTEXT('old'),$)\nIFCPROPERTYSINGLEVALUE('Reference',$,IFCTEXT('r'),$)";
    let model = holding("IFC4", "IFCWALL", "Pset_WallCommon", members);
    let (mut edit, wall) = (model.edit(), element(&model, 1));
    edit.set_value(wall, "Pset_WallCommon", "firerating", &label("new")).unwrap();
    edit.remove_property(wall, "Pset_WallCommon", "Reference").unwrap();
    model.check().unwrap().iter().for_each(|finding| assert!(edit.fix(finding).unwrap()));
    assert_eq!(values(&saved(&edit), 1), json!({"Pset_WallCommon.FireRating": "new"}));
}

#[test]
fn a_rename_on_one_side_uncovers_the_types_value() {
    let model = model(
        "IFC4",
        "#1=IFCWALL(G,$,'One',$,$,$,$,$,$);
         #2=IFCWALLTYPE(G,$,'Type',$,$,(#4),$,$,$,.NOTDEFINED.);
         #3=IFCRELDEFINESBYTYPE(G,$,$,$,(#1),#2);
         #4=IFCPROPERTYSET(G,$,'Old',$,(#5));
         #5=IFCPROPERTYSINGLEVALUE('Fire',$,IFCLABEL('EI 90'),$);
         #6=IFCPROPERTYSET(G,$,'Old',$,(#7));
         #7=IFCPROPERTYSINGLEVALUE('Fire',$,IFCLABEL('EI 30'),$);
         #8=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#6);",
    );
    for (ids, uncovered) in [(&[1][..], 1), (&[2], 1), (&[1, 2], 0)] {
        let mut edit = model.edit();
        ids.iter().for_each(|id| _ = edit.rename_set(element(&model, *id), "Old", "New").unwrap());
        assert_eq!(edit.uncovered().len(), uncovered, "{ids:?}");
    }
}
