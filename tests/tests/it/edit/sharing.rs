//! Any edits of any tangle of shared sets change just what they name, and leave a sound file.

use std::collections::BTreeSet;

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use psets_core::PropertyType;
use psets_core::measure::Label;
use psets_ifc::{Model, Source};

use crate::model::{element, model, saved, text};

/// Walls are `#1` to `#4`, wall types `#5` and `#6`, properties from `#10`, sets from `#30` and relationships from `#50`.
pub(super) fn tangle() -> impl Strategy<Value = String> {
    let list =
        |ids: &BTreeSet<u64>| format!("({})", ids.iter().map(|id| format!("#{id}")).collect::<Vec<_>>().join(","));
    let sets = vec((0..3, btree_set(10..16u64, 1..4)), 5);
    let relationships = vec((btree_set(1..6u64, 1..4), btree_set(30..35u64, 1..3)), 1..5);
    (sets, relationships, vec(btree_set(30..35u64, 1..3), 2)).prop_map(move |(sets, relationships, types)| {
        let mut lines: Vec<_> = (1..5).map(|id| format!("#{id}=IFCWALL(G,$,$,$,$,$,$,$,$);")).collect();
        lines.extend(
            (5..).zip(&types).map(|(id, sets)| format!("#{id}=IFCWALLTYPE(G,$,$,$,$,{},$,$,$,$);", list(sets))),
        );
        lines.extend((10..16).map(|id| format!("#{id}=IFCPROPERTYSINGLEVALUE('P{}',$,IFCLABEL('{id}'),$);", id % 3)));
        lines.extend(
            (30..).zip(&sets).map(|(id, (name, it))| format!("#{id}=IFCPROPERTYSET(G,$,'S{name}',$,{});", list(it))),
        );
        lines.extend((50..).zip(&relationships).map(|(id, (holders, sets))| {
            let sets = if sets.len() > 1 {
                format!("IFCPROPERTYSETDEFINITIONSET({})", list(sets))
            } else {
                list(sets).replace(['(', ')'], "")
            };
            format!("#{id}=IFCRELDEFINESBYPROPERTIES(G,$,$,$,{},{sets});", list(holders))
        }));
        lines.join("\n")
    })
}

fn own_values(model: &Model) -> BTreeSet<(u64, String, String, String)> {
    let own = model.all_elements().flat_map(|it| it.properties().map(move |property| (it.id(), property)));
    let own = own.filter(|(_, it)| it.source() == Source::Own);
    own.map(|(id, it)| (id, it.set().into(), it.name().into(), it.value().unwrap().to_string())).collect()
}

/// The sets and properties that no record refers to.
pub(super) fn orphans(text: &str) -> BTreeSet<&str> {
    let ids = text.lines().filter(|line| line.contains("=IFCPROPERTY")).map(|line| line.split('=').next().unwrap());
    ids.filter(|id| !text.contains(&format!("{id},")) && !text.contains(&format!("{id})"))).collect()
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn edits_change_only_what_they_name(records in tangle(), steps in vec((1..7u64, 0..4, 0..4, 0..6), 1..9)) {
        let model = model("IFC4", &records);
        let (mut edit, mut expected) = (model.edit(), own_values(&model));
        for (id, set, name, action) in steps {
            let (holder, set, name) = (element(&model, id), format!("S{set}"), format!("P{name}"));
            match action {
                0 => {
                    edit.remove_set_named(holder, &set).unwrap();
                    expected.retain(|key| (key.0, &key.1) != (id, &set));
                }
                1 | 2 => {
                    edit.remove_property(holder, &set, &name).unwrap();
                    expected.retain(|key| (key.0, &key.1, &key.2) != (id, &set, &name));
                }
                _ => {
                    let value = Label::from(format!("1{action}").as_str());
                    edit.set_value(holder, &set, &name, &value.to_value()).unwrap();
                    expected.retain(|key| (key.0, &key.1, &key.2) != (id, &set, &name));
                    expected.insert((id, set, name, value.to_value().to_string()));
                }
            }
        }
        let (before, after) = (crate::model::file("IFC4", &records), text(&edit));
        prop_assert_eq!(own_values(&saved(&edit)), expected, "{}", after);
        prop_assert!(orphans(&after).is_subset(&orphans(&before)) && !after.contains("()"), "{}", after);
        let guids: Vec<_> = after.split('\'').filter(|part| part.len() == 22 && part.starts_with(['0', '1', '2', '3'])).collect();
        let rooted = after.lines().filter(|line| line.starts_with('#') && !line.contains("VALUE(")).count();
        prop_assert_eq!(BTreeSet::from_iter(guids).len(), rooted, "{}", after);
    }
}
