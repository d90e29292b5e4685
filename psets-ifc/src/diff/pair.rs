//! Which element of an older model is which of a newer one.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::fast::FixedState;
use rayon::prelude::*;

use crate::{Element, Model, guid};

/// A group with more possible pairs than this is paired in the order of ids, and not by likeness.
const MOST_COMPARISONS: usize = 1 << 16;

impl Model {
    /// Each element of this model beside the one that it has become in `newer`. One of the two is `None` for an element
    /// that was added or is gone. The order is that of `newer`'s elements, and then that of the elements that are gone.
    ///
    /// Elements are paired by GlobalId, and materials and profiles by entity and name. Where that does not tell them
    /// apart, or a GlobalId is malformed, they are paired by what they hold: their properties, name, tag, type and place.
    pub fn pair_with<'m>(&'m self, newer: &'m Model) -> Vec<(Option<Element<'m>>, Option<Element<'m>>)> {
        let mut groups: HashMap<_, [Holders<'m>; 2]> = HashMap::default();
        for (side, model) in [self, newer].into_iter().enumerate() {
            model.all_elements().for_each(|element| groups.entry(identity(element)).or_default()[side].add(element));
        }
        let mut older_of = vec![None; newer.all_elements().len()];
        let (mut open, mut has_doubt) = ([Vec::new(), Vec::new()], false);
        for ((guid, name), sides) in groups {
            if let [Holders::One(old), Holders::One(new)] = sides {
                older_of[new.index as usize] = Some(old);
                continue;
            }
            let is_repeated = sides.iter().any(|side| matches!(side, Holders::Several(_)));
            let is_doubtful = is_repeated || name.is_some() || !guid::is_valid(&guid);
            has_doubt |= is_doubtful;
            open.iter_mut()
                .zip(sides)
                .for_each(|(open, side)| open.extend(side.into_vec().into_iter().map(|it| (it, is_doubtful))));
        }
        if has_doubt && open.iter().all(|side| !side.is_empty()) {
            for (old, new) in by_content(open.map(|side| side.into_par_iter().map(Candidate::new).collect())) {
                older_of[new.index as usize] = Some(old);
            }
        }

        let mut is_paired = vec![false; self.all_elements().len()];
        older_of.iter().flatten().for_each(|old| is_paired[old.index as usize] = true);
        let gone = self.all_elements().filter(|old| !is_paired[old.index as usize]).map(|old| (Some(old), None));
        older_of.into_iter().zip(newer.all_elements().map(Some)).chain(gone).collect()
    }
}

fn identity(element: Element<'_>) -> (Cow<'_, str>, Option<Cow<'_, str>>) {
    match element.guid() {
        guid if guid.is_empty() => (element.entity_name(), Some(element.name().unwrap_or_default())),
        guid => (guid, None),
    }
}

/// The elements of one model that have one identity.
#[derive(Default)]
enum Holders<'m> {
    #[default]
    None,
    One(Element<'m>),
    Several(Vec<Element<'m>>),
}

impl<'m> Holders<'m> {
    fn add(&mut self, element: Element<'m>) {
        match self {
            Self::None => *self = Self::One(element),
            Self::One(first) => *self = Self::Several(vec![*first, element]),
            Self::Several(all) => all.push(element),
        }
    }

    fn into_vec(self) -> Vec<Element<'m>> {
        match self {
            Self::None => Vec::new(),
            Self::One(element) => vec![element],
            Self::Several(all) => all,
        }
    }
}

/// An element that its identity has not paired, with hashes of what it holds.
struct Candidate<'m> {
    element: Element<'m>,
    /// Whether its GlobalId repeats or is malformed. Two elements with sound GlobalIds that differ are never a pair.
    is_doubtful: bool,
    identity: u64,
    /// One for each property and each other fact, sorted.
    facts: Vec<u64>,
}

fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

impl<'m> Candidate<'m> {
    fn new((element, is_doubtful): (Element<'m>, bool)) -> Self {
        let value = |property: crate::Property<'_>| property.value().ok().map(|value| value.to_string());
        let mut facts: Vec<_> = element.properties().map(|it| hash((it.set(), it.name(), value(it)))).collect();
        let tag = element.attribute_named("Tag").ok().flatten().map(|tag| tag.to_string().into());
        let related = [element.type_object(), element.container()].map(|related| related?.name());
        let others = [Some(element.entity_name()), element.name(), tag].into_iter().chain(related);
        facts.extend(others.enumerate().map(hash));
        facts.sort_unstable();
        Self { element, is_doubtful, identity: hash(identity(element)), facts }
    }

    fn likeness(&self, other: &Self) -> usize {
        self.facts.iter().filter(|fact| other.facts.binary_search(fact).is_ok()).count()
    }

    /// A material's name is its identity, so one of another name is another material.
    fn is_rooted(&self) -> bool {
        self.element.record().class().global_id.is_some()
    }
}

/// What two candidates must have in common to be paired, from the surest sign to the weakest.
const KEYS: [fn(&Candidate<'_>) -> Option<u64>; 5] = [
    |it| Some(hash((it.identity, &it.facts))),
    |it| Some(hash((it.identity, it.element.name()))),
    |it| Some(it.identity),
    |it| it.is_rooted().then(|| hash(&it.facts)),
    |it| it.element.name().filter(|_| it.is_rooted()).map(|name| hash((it.element.entity_name(), name))),
];

fn by_content<'m>(mut sides: [Vec<Candidate<'m>>; 2]) -> Vec<(Element<'m>, Element<'m>)> {
    sides.iter_mut().for_each(|side| side.sort_unstable_by_key(|candidate| candidate.element.index));
    let mut is_paired = sides.each_ref().map(|side| vec![false; side.len()]);
    let mut pairs = Vec::new();
    for key in KEYS {
        let mut groups: BTreeMap<u64, [Vec<usize>; 2]> = BTreeMap::new();
        for side in 0..2 {
            for (index, candidate) in sides[side].iter().enumerate().filter(|(index, _)| !is_paired[side][*index]) {
                key(candidate).into_iter().for_each(|key| groups.entry(key).or_default()[side].push(index));
            }
        }
        for (old, new) in groups.values().flat_map(|group| likeliest_first(&sides, group)) {
            let is_allowed = sides[0][old].is_doubtful || sides[1][new].is_doubtful;
            if is_allowed && !is_paired[0][old] && !is_paired[1][new] {
                (is_paired[0][old], is_paired[1][new]) = (true, true);
                pairs.push((sides[0][old].element, sides[1][new].element));
            }
        }
    }
    pairs
}

/// The possible pairs within a group, as positions in `sides`.
fn likeliest_first(sides: &[Vec<Candidate<'_>>; 2], [older, newer]: &[Vec<usize>; 2]) -> Vec<(usize, usize)> {
    if older.len().saturating_mul(newer.len()) > MOST_COMPARISONS {
        return older.iter().copied().zip(newer.iter().copied()).collect();
    }
    let mut pairs: Vec<_> = older.iter().flat_map(|old| newer.iter().map(move |new| (*old, *new))).collect();
    pairs.sort_by_cached_key(|&(old, new)| Reverse(sides[0][old].likeness(&sides[1][new])));
    pairs
}
