//! What holds for any edit of any model: one with types and overrides, repeated sets, misspelt names and any unit.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use psets::measure::DataType;
use psets::sheet::Sheet;
use psets::{Diagnostics, Editor, Error, Model, Reach};

use crate::common::model;

const SETS: &[&str] = &["Acme", "Office", "Pset_WallCommon", "pset_wallcommon"];
const NAMES: &[&str] = &["FireRating", "firerating", "Reference"];
const RECORDS: &str =
    "#1=IFCWALL(GUID,$,'a',$,$,$,$,$,$);#2=IFCWALL(GUID,$,'b',$,$,$,$,$,$);#3=IFCWALL(GUID,$,'c',$,$,$,$,$,$);
    #5=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#1,#2),#4);#7=IFCUNITASSIGNMENT((#6));#8=IFCPROJECT(GUID,$,'p',$,$,$,$,$,#7);";

/// A set's holder, its name, and its properties' names and values. Holder 4 is the type of 1 and 2.
type Held = (u64, &'static str, Vec<(&'static str, u8)>);

fn sets() -> impl Strategy<Value = Vec<Held>> {
    vec((1..5u64, select(SETS), vec((select(NAMES), 0..4u8), 1..3)), 1..6)
}

/// The same building, in millimetres or in metres, and with its sets in either order.
fn build(sets: &[Held], is_other: bool) -> Model {
    let (prefix, length) = if is_other { (".MILLI.", "240.") } else { ("$", "0.24") };
    let (mut records, mut of_type) = (format!("{RECORDS}#6=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);"), Vec::new());
    for (at, (holder, set, properties)) in sets.iter().enumerate() {
        let id = 10 * if is_other { 9 - at } else { at + 1 };
        let mut members = Vec::new();
        for (member, (name, value)) in (id + 2..).zip(properties) {
            let value = ["IFCLABEL('x')", "IFCLABEL('y')", "$", &format!("IFCLENGTHMEASURE({length})")]
                [*value as usize]
                .to_owned();
            records += &format!("#{member}=IFCPROPERTYSINGLEVALUE('{name}',$,{value},$);");
            members.push(format!("#{member}"));
        }
        records += &format!("#{id}=IFCPROPERTYSET(GUID,$,'{set}',$,({}));", members.join(","));
        match holder {
            4 => of_type.push(format!("#{id}")),
            _ => records += &format!("#{}=IFCRELDEFINESBYPROPERTIES(GUID,$,$,$,(#{holder}),#{id});", id + 1),
        }
    }
    let of_type = if of_type.is_empty() { "$".to_owned() } else { format!("({})", of_type.join(",")) };
    model(&format!("{records}#4=IFCWALLTYPE(GUID,$,'t',$,$,{of_type},$,$,$,.STANDARD.);"))
}

fn first(all: &[&'static str], name: &str) -> &'static str {
    all.iter().find(|it| it.eq_ignore_ascii_case(name)).unwrap()
}

fn in_one_spelling(sets: Vec<Held>) -> Vec<Held> {
    let spelt =
        |(id, set, all): Held| (id, first(SETS, set), all.iter().map(|it| (first(NAMES, it.0), it.1)).collect());
    sets.into_iter().map(spelt).collect()
}

#[derive(Clone, Debug)]
struct Step {
    verb: u8,
    /// None is the whole model.
    ids: Vec<u64>,
    sets: [&'static str; 2],
    names: [&'static str; 2],
}

fn step() -> impl Strategy<Value = Step> {
    (0..12u8, vec(1..5u64, 0..4), [select(SETS), select(SETS)], [select(NAMES), select(NAMES)])
        .prop_map(|(verb, ids, sets, names)| Step { verb, ids: Vec::from_iter(BTreeSet::from_iter(ids)), sets, names })
}

impl Step {
    fn apply(&self, editor: &mut Editor<'_>) -> Result<(), Error> {
        let ([set, to_set], [name, to_name], said) = (self.sets, self.names, &mut Diagnostics::new());
        let ids = if self.ids.is_empty() { &[1, 2, 3, 4] } else { &self.ids[..] };
        let elements = &ids.iter().map(|id| editor.model().element_by_id(*id).unwrap()).collect::<Vec<_>>()[..];
        let reach = if self.ids.is_empty() { Reach::Everywhere } else { Reach::Elements(elements) };
        let field = &format!("{set}.{name}").parse()?;
        let map =
            |rule: String| Sheet::new("r.csv", format!("Action,From set,From property,To set,To property\n{rule}"));
        match self.verb {
            0 => editor.put(elements, field, "300 mm", None, said),
            1 => editor.put(elements, field, "z", Some(DataType::Text), said),
            2 => editor.put(elements, &format!("*.{name}").parse()?, "z", None, said),
            3 => editor.clear(elements, field, said),
            4 => editor.remove(reach, field, said),
            5 => editor.remove_sets(reach, set, said),
            6 => editor.keep_sets(reach, &[set], said),
            7 => editor.repair(reach, said),
            8 => editor.apply_map(&map(format!("move,{set},{name},{to_set},{to_name}")), elements, false, said),
            9 => editor.apply_map(&map(format!("rename,{set},*,{to_set},")), elements, false, said),
            10 => editor.apply_map(&map(format!("copy,{set},{name},{to_set},{to_name}")), elements, false, said),
            _ => editor.fill(elements, &".Description".parse()?, &format!("is {{{set}.{name}}}"), None, said),
        }
    }

    fn result(&self, model: &Model) -> Result<Model, Error> {
        let mut editor = Editor::new(model);
        self.apply(&mut editor)?;
        Model::from_bytes(editor.to_bytes()?)
    }
}

/// What each element shows: the set, the name, the value in SI with its data type, and whose it is.
fn facts(model: &Model) -> BTreeSet<(u64, [String; 4])> {
    let properties = (1..5).flat_map(|id| model.element_by_id(id).unwrap().properties().map(move |it| (id, it)));
    let shown = |it: psets::Property<'_>| {
        let value = it.value().unwrap();
        let value = format!("{value} {:?}", value.scalars().find(|it| !it.is_null()).and_then(|it| it.data_type()));
        [it.set().to_owned(), it.name().to_owned(), value, it.source().name().to_owned()]
    };
    properties.map(|(id, it)| (id, shown(it))).collect()
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 400, ..Config::default() })]

    #[test]
    fn steps_in_one_edit_are_as_one_edit_after_another(sets in sets(), steps in vec(step(), 2..5)) {
        // Within one edit, two spellings that the model has are two names.
        let sets = if steps.iter().filter(|step| step.verb < 4).count() > 1 { in_one_spelling(sets) } else { sets };
        let (original, mut stepwise) = (build(&sets, false), build(&sets, false));
        let mut editor = Editor::new(&original);
        for step in &steps {
            let (within, alone) = (step.apply(&mut editor), step.result(&stepwise));
            // A name to keep is no slip just because an earlier step has removed its sets.
            prop_assume!(step.verb != 6 || within.is_ok() == alone.is_ok() || within.is_err());
            prop_assert_eq!(within.is_ok(), alone.is_ok(), "{:?} and {:?}", within.as_ref().err(), alone.as_ref().err());
            stepwise = alone.unwrap_or(stepwise);
            prop_assert_eq!(facts(&Model::from_bytes(editor.to_bytes()?)?), facts(&stepwise));
        }
    }

    #[test]
    fn neither_the_order_of_records_nor_the_unit_matters(sets in sets(), step in step()) {
        // A length that is made text names the file's unit.
        prop_assume!(step.verb < 7 || sets.iter().all(|set| set.2.iter().all(|it| it.1 < 3)));
        let [one, other] = [false, true].map(|is_other| step.result(&build(&sets, is_other)).ok().map(|it| facts(&it)));
        prop_assert_eq!(one, other);
    }

    #[test]
    fn twice_is_as_once(sets in sets(), step in step()) {
        // A name means another spelling only where there is not the very one, so a second run may take that.
        let sets = if step.verb == 7 { sets } else { in_one_spelling(sets) };
        let step = Step { sets: step.sets.map(|it| first(SETS, it)), names: step.names.map(|it| first(NAMES, it)), ..step };
        let Ok(once) = step.result(&build(&sets, false)) else { return Ok(()) };
        let Ok(twice) = step.result(&once) else { return Ok(()) };
        let shown = |model| BTreeSet::from_iter(facts(model).into_iter().map(|(id, fact)| (id, fact[..3].to_vec())));
        prop_assert_eq!(shown(&twice), shown(&once));
    }

    #[test]
    fn repairs_and_maps_lose_no_value_and_uncover_none(sets in sets(), step in step(), verb in 7..11u8) {
        let labels: Vec<_> = sets.into_iter().map(|(id, set, all)| (id, set, all.into_iter().map(|it| (it.0, it.1 % 3)).collect())).collect();
        let before = build(&if verb == 7 { labels } else { in_one_spelling(labels) }, false);
        let Ok(after) = (Step { verb, ..step }).result(&before) else { return Ok(()) };
        let values = |model: &Model| -> BTreeSet<_> {
            let (all, key) = (facts(model), |(id, fact): &(u64, [String; 4])| (*id, fact[..2].join(".").to_lowercase()));
            let own: BTreeSet<_> = all.iter().filter(|it| it.1[3] == "own").map(key).collect();
            let shown = all.iter().filter(|it| it.1[3] == "own" || !own.contains(&key(it))).cloned();
            let texts = shown.filter(|(id, fact)| *id < 4 && fact[2].starts_with('"'));
            texts.map(|(id, fact)| (id, fact[2][..3].to_owned())).collect()
        };
        prop_assert_eq!(values(&after), values(&before));
    }
}
