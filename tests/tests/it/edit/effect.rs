//! An edit's own account of what it changes agrees with a comparison of the file that it saves.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use psets_core::PropertyType;
use psets_core::measure::{DataType, Length};
use psets_ifc::{ChangeKind, ChangeValue, Edit, Model, Property, Subject};

use super::sharing::{orphans, tangle};
use super::{changes, label, scalar};
use crate::model::{element, file, holding, model, saved, text};

/// Values by element and field. A field is a set and a property, or a dotted name and a code or nothing.
type Fields = BTreeMap<(u64, String, String), String>;

fn shown(value: &ChangeValue<'_>) -> String {
    value.value().unwrap().to_string()
}

/// No element of a tangle has a type, so all its properties are its own.
fn fields(model: &Model) -> Fields {
    let mut fields = Fields::new();
    for element in model.all_elements() {
        let mut add =
            |set: &str, name: &str, value: String| fields.insert((element.id(), set.into(), name.into()), value);
        for property in element.properties() {
            add(property.set(), property.name(), property.value().unwrap().to_string());
        }
        element.name().into_iter().for_each(|name| _ = add(".Name", "", format!("{name:?}")));
        for found in element.classifications() {
            let code = format!("{:?}", found.code().unwrap());
            add(&format!(".Classification[{}]", found.system().unwrap()), &code.clone(), code);
        }
    }
    fields
}

fn key(id: u64, subject: &Subject<'_>, value: Option<&ChangeValue<'_>>) -> (u64, String, String) {
    match subject {
        Subject::Property { set, name } => (id, set.to_string(), name.to_string()),
        Subject::Classification { .. } => (id, subject.to_string(), value.map(shown).unwrap_or_default()),
        _ => (id, subject.to_string(), String::new()),
    }
}

/// The model's fields with the listed changes made. Each change must start from what the model has.
fn with_changes(before: &Fields, edit: &Edit<'_>) -> Fields {
    let (mut after, mut moved, mut written) = (before.clone(), BTreeMap::new(), Fields::new());
    let changes = edit.changes();
    for (change, id) in changes.iter().filter_map(|change| Some((change, change.element()?.id()))) {
        let former = change.former().unwrap_or(change.subject());
        if let (Subject::Set { name: old }, Subject::Set { name: new }) = (former, change.subject()) {
            if change.kind() != ChangeKind::Merged {
                for ((_, _, name), value) in before.iter().filter(|(key, _)| key.0 == id && key.1 == *old) {
                    after.remove(&(id, old.to_string(), name.clone()));
                    moved.extend(
                        (old != new).then(|| ((id, new.to_string(), name.clone()), (old.to_string(), value.clone()))),
                    );
                }
            }
            continue;
        }
        let old = key(id, former, change.before());
        assert_eq!(before.get(&old), change.before().map(shown).as_ref(), "{change:?}");
        assert!(change.former().is_some() || change.before().map(shown) != change.after().map(shown), "{change:?}");
        after.remove(&old);
        // What has moved on its own has not come along with its set.
        moved.retain(|key, (from, _)| key.0 != id || (&*from, &key.2) != (&old.1, &old.2));
        written.extend(change.after().map(|value| (key(id, change.subject(), Some(value)), shown(value))));
    }
    after.into_iter().chain(moved.into_iter().map(|(key, (_, value))| (key, value))).chain(written).collect()
}

#[derive(Clone, Debug)]
struct Step {
    action: u8,
    element: u64,
    sets: [String; 2],
    names: [String; 2],
    value: String,
}

fn step() -> impl Strategy<Value = Step> {
    (0..14u8, 1..7u64, ["S[0-3]", "S[0-4]"], ["P[0-2]", "P[0-3]"], "1[0-3]")
        .prop_map(|(action, element, sets, names, value)| Step { action, element, sets, names, value })
}

fn make<'m>(model: &'m Model, edit: &mut Edit<'m>, step: &Step) {
    let (holder, [set, to_set], [name, to_name]) = (element(model, step.element), &step.sets, &step.names);
    match (step.action, holder.property(set, name)) {
        (0, _) => _ = edit.remove_set_named(holder, set).unwrap(),
        (1, _) => _ = edit.remove_property(holder, set, name).unwrap(),
        (2, _) => _ = edit.remove_sets_everywhere(|found| found == to_set),
        (3, _) => _ = edit.remove_properties_everywhere(|its_set, its_name| its_set == set && its_name == name),
        (4, Some(source)) => edit.copy_property(holder, source, to_set, to_name, None).unwrap(),
        (5, Some(source)) => edit.move_property(holder, source, to_set, to_name, None).unwrap(),
        (6, Some(source)) => edit.move_property(holder, source, to_set, to_name, Some(&label(&step.value))).unwrap(),
        // It is refused where the two sets disagree.
        (7, _) => _ = edit.rename_set(holder, set, to_set),
        (8, _) => _ = edit.set_attribute_named(holder, "Name", &scalar(DataType::Label, &step.value)).unwrap(),
        (9, _) => _ = edit.set_classification(holder, set, name, None).unwrap(),
        (10, _) => _ = edit.remove_classification(holder, Some(set), None).unwrap(),
        (11, _) => model.check().unwrap().iter().for_each(|finding| _ = edit.fix(finding).unwrap()),
        _ => _ = edit.set_value(holder, to_set, to_name, &label(&step.value)).unwrap(),
    }
}

fn is_agreed(records: &str) -> bool {
    let model = model("IFC4", records);
    model
        .all_elements()
        .all(|it| it.properties().all(|found| !it.property(found.set(), found.name()).unwrap().is_disputed()))
}

const CLASSIFIED: &str = "
    #60=IFCCLASSIFICATION($,$,$,'S0',$,$,$);
    #61=IFCCLASSIFICATIONREFERENCE($,'P0',$,#60,$,$);
    #62=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#1,#2,#5),#61);";

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_changes_of_any_edit_are_the_differences_of_its_result(records in tangle().prop_filter("a name has two values", |it| is_agreed(it)), steps in vec(step(), 1..7)) {
        let records = records + CLASSIFIED;
        let model = model("IFC4", &records);
        let mut edit = model.edit();
        steps.iter().for_each(|step| make(&model, &mut edit, step));
        let (before, edited, written) = (fields(&model), saved(&edit), text(&edit));
        let told = with_changes(&before, &edit);
        prop_assert_eq!(&told, &fields(&edited), "{:#?}\n{}", changes(&edit), written);

        let keys: BTreeSet<_> = before.keys().chain(told.keys()).filter(|key| !key.1.starts_with('.')).collect();
        let by_changes: BTreeSet<_> = keys.into_iter().map(|key| (key.clone(), before.get(key).cloned(), told.get(key).cloned())).collect();
        let value = |property: Option<Property<'_>>| property.map(|property| property.value().unwrap().to_string());
        let by_diff = model.diff(&edited).into_iter().map(|found| {
            ((found.element().id(), found.set().to_owned(), found.property().to_owned()), value(found.before()), value(found.after()))
        });
        prop_assert_eq!(BTreeSet::from_iter(by_diff), by_changes.into_iter().filter(|(_, old, new)| old != new).collect());
        prop_assert!(orphans(&written).is_subset(&orphans(&file("IFC4", &records))) && !written.contains("()"), "{}", written);
    }
}

#[test]
fn values_are_shown_in_the_files_units_and_an_override_beside_the_types() {
    let model = model(
        "IFC4",
        "#1=IFCWALL(G,$,$,$,$,$,$,$,$);
         #2=IFCWALLTYPE(G,$,'Type',$,$,(#3),$,$,$,.STANDARD.);
         #3=IFCPROPERTYSET(G,$,'Notes',$,(#4));
         #4=IFCPROPERTYSINGLEVALUE('Gap',$,IFCLENGTHMEASURE(12.),$);
         #5=IFCRELDEFINESBYTYPE(G,$,$,$,(#1),#2);
         #6=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
         #7=IFCUNITASSIGNMENT((#6));
         #8=IFCPROJECT(G,$,'Project',$,$,$,$,$,#7);",
    );
    let mut edit = model.edit();
    edit.set_value(element(&model, 1), "notes", "GAP", &Length::from_si(0.24).to_value()).unwrap();
    assert_eq!(changes(&edit), ["#1 overridden Notes.Gap: 12 mm > 240 mm"]);
}

#[test]
fn what_comes_to_nothing_is_not_listed() {
    let model = holding("IFC4", "IFCSLAB", "BaseQuantities", "IFCQUANTITYLENGTH('Width',$,$,0.2,$)");
    let (mut edit, slab) = (model.edit(), element(&model, 1));
    edit.remove_property(slab, "BaseQuantities", "Width").unwrap();
    edit.set_value(slab, "Qto_SlabBaseQuantities", "Width", &Length::from_si(0.2).to_value()).unwrap();
    edit.set_attribute_named(slab, "Name", &scalar(DataType::Label, "Other")).unwrap();
    edit.set_attribute_named(slab, "Name", &scalar(DataType::Label, "One")).unwrap();
    edit.add_classification(slab, "Uniclass", "Ss_30", None).unwrap();
    edit.remove_classification(slab, Some("uniclass"), None).unwrap();
    assert_eq!((changes(&edit), text(&edit)), (vec![], text(&model.edit())));
}
