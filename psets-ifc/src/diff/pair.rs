//! Which element of an older model is which of a newer one.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};

use crate::{Element, Model, guid, parallel};

/// A group with more possible pairs than this is paired in the order of ids, and not by likeness.
const MOST_COMPARISONS: usize = 1 << 16;

/// The sign by which two elements were taken for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PairedBy {
    /// The caller's key.
    Key,
    /// The GlobalId.
    GlobalId,
    /// The entity and the name.
    Name,
    /// All that they hold.
    Content,
}

/// Which element of an older model is which of a newer one.
#[derive(Clone, Debug)]
pub struct Pairing<'m> {
    models: [&'m Model; 2],
    /// For the older model and the newer, each element's partner, by the element's index.
    partners: [Vec<Option<Element<'m>>>; 2],
    counts: [usize; 4],
    unclear: Vec<Element<'m>>,
}

impl Model {
    /// The [pairs](Pairing::pairs) of this model's elements and those of `newer`, [by GlobalId](Pairing::new).
    pub fn pair_with<'m>(&'m self, newer: &'m Model) -> Vec<(Option<Element<'m>>, Option<Element<'m>>)> {
        Pairing::new(self, newer).pairs()
    }
}

impl<'m> Pairing<'m> {
    fn empty(models: [&'m Model; 2]) -> Self {
        Self {
            models,
            partners: models.map(|it| vec![None; it.all_elements().len()]),
            counts: [0; _],
            unclear: Vec::new(),
        }
    }

    /// Pairs elements by GlobalId, and materials and profiles by entity and name. Where that does not tell them apart,
    /// or a GlobalId is malformed, they are paired by what they hold: their properties, attributes, type and place.
    pub fn new(older: &'m Model, newer: &'m Model) -> Self {
        let mut pairing = Self::empty([older, newer]);
        pairing.by_identity();
        pairing
    }

    /// Pairs elements by a key first, for models whose export has changed the GlobalIds.
    ///
    /// Elements that lack the key, or share it with another of their entity, are paired as in [`new`](Self::new), then by
    /// entity and name where that is clear, and then with an element that is alike in all that it holds.
    pub fn by_key(older: &'m Model, newer: &'m Model, key: impl Fn(Element<'m>) -> Option<String>) -> Self {
        let mut pairing = Self::empty([older, newer]);
        let keys = pairing.models.map(|model| model.all_elements().map(&key).collect::<Vec<_>>());
        let key = |side: usize, element: Element<'m>| keys[side][element.index as usize].as_deref();
        // An opening often has the tag of its door, so the entity counts first. Then the entity may have changed.
        pairing.by(PairedBy::Key, |side, it| Some((it.entity_name(), key(side, it)?)));
        pairing.by(PairedBy::Key, |side, it| Some((it.is_type(), key(side, it)?)));
        pairing.by_identity();
        let name = |side: usize, it: Element<'m>| Some((it.entity_name(), it.name(), key(side, it)));
        pairing.by(PairedBy::Name, name);
        // Elements that are alike can stand for each other. Without them, a name may be clear.
        pairing.by(PairedBy::Content, |side, it| Some((facts(it), key(side, it))));
        pairing.by(PairedBy::Name, name);
        let added: HashSet<_> = pairing.single(1).filter_map(|it| key(1, it)).collect();
        pairing.unclear = pairing.single(0).filter(|it| key(0, *it).is_some_and(|key| added.contains(key))).collect();
        pairing
    }

    /// Each element of the older model beside the one that it has become. One of the two is `None` for an element that
    /// was added or is gone. The order is that of the newer model, and then that of the elements that are gone.
    pub fn pairs(&self) -> Vec<(Option<Element<'m>>, Option<Element<'m>>)> {
        let present = self.partners[1].iter().copied().zip(self.models[1].all_elements().map(Some));
        present.chain(self.single(0).map(|old| (Some(old), None))).collect()
    }

    /// The element of the older model that one of the newer was.
    pub fn older_of(&self, newer: Element<'m>) -> Option<Element<'m>> {
        *self.partners[1].get(newer.index as usize).filter(|_| std::ptr::eq(newer.model, self.models[1]))?
    }

    /// How many pairs were made by this sign.
    pub fn count(&self, sign: PairedBy) -> usize {
        self.counts[sign as usize]
    }

    /// The older elements that count as gone although a newer one has their key, since that key is not unique.
    pub fn unclear(&self) -> &[Element<'m>] {
        &self.unclear
    }

    /// The elements of one model that have no partner yet.
    fn single(&self, side: usize) -> impl Iterator<Item = Element<'m>> {
        self.models[side].all_elements().filter(move |element| self.partners[side][element.index as usize].is_none())
    }

    fn join(&mut self, old: Element<'m>, new: Element<'m>, sign: PairedBy) {
        (self.partners[0][old.index as usize], self.partners[1][new.index as usize]) = (Some(new), Some(old));
        self.counts[sign as usize] += 1;
    }

    fn grouped<K: Hash + Eq>(&self, key: impl Fn(usize, Element<'m>) -> Option<K>) -> HashMap<K, [Holders<'m>; 2]> {
        let mut groups: HashMap<K, [Holders<'m>; 2]> = HashMap::default();
        groups.reserve(self.single(0).count());
        for side in 0..2 {
            for element in self.single(side) {
                key(side, element).into_iter().for_each(|key| groups.entry(key).or_default()[side].add(element));
            }
        }
        groups
    }

    /// Pairs the elements whose key comes once in each model. By content, it may come any number of times.
    fn by<K: Hash + Eq>(&mut self, sign: PairedBy, key: impl Fn(usize, Element<'m>) -> Option<K>) {
        for sides in self.grouped(key).into_values() {
            if sign == PairedBy::Content || matches!(sides, [Holders::One(_), Holders::One(_)]) {
                let [older, newer] = sides.map(Holders::into_vec);
                older.into_iter().zip(newer).for_each(|(old, new)| self.join(old, new, sign));
            }
        }
    }

    fn by_identity(&mut self) {
        let sign = |element: Element<'_>| if element.guid().is_empty() { PairedBy::Name } else { PairedBy::GlobalId };
        let (mut open, mut has_doubt) = ([Vec::new(), Vec::new()], false);
        let identities =
            self.models.map(|model| parallel::map(&Vec::from_iter(model.all_elements()), |it| identity(*it)));
        for (identity, sides) in self.grouped(|side, element| Some(&identities[side][element.index as usize])) {
            if let [Holders::One(old), Holders::One(new)] = sides {
                self.join(old, new, if let Identity::Name(_) = identity { PairedBy::Name } else { PairedBy::GlobalId });
                continue;
            }
            let is_repeated = sides.iter().any(|side| matches!(side, Holders::Several(_)));
            let is_doubtful = is_repeated || !matches!(identity, Identity::Sound(_));
            has_doubt |= is_doubtful;
            open.iter_mut()
                .zip(sides)
                .for_each(|(open, side)| open.extend(side.into_vec().into_iter().map(|it| (it, is_doubtful))));
        }
        if has_doubt && open.iter().all(|side| !side.is_empty()) {
            for (old, new) in by_content(open.map(|side| parallel::map(&side, |it| Candidate::new(*it)))) {
                self.join(old, new, if identity(old) == identity(new) { sign(new) } else { PairedBy::Content });
            }
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Identity<'m> {
    /// The bits of a GlobalId.
    Sound(u128),
    Malformed(Cow<'m, str>),
    /// The entity and the name of an element that has no GlobalId. An empty name is `None`, since comparing an
    /// empty text reads from no memory, which some processors are very slow at.
    Name(Box<(Cow<'m, str>, Option<Cow<'m, str>>)>),
}

fn identity(element: Element<'_>) -> Identity<'_> {
    match element.guid() {
        guid if guid.is_empty() => {
            Identity::Name(Box::new((element.entity_name(), element.name().filter(|name| !name.is_empty()))))
        }
        guid => guid::decode(&guid).map_or(Identity::Malformed(guid), Identity::Sound),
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
    facts: Vec<u64>,
}

fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// A hash for each of an element's properties and each other fact, sorted.
fn facts(element: Element<'_>) -> Vec<u64> {
    let value = |property: crate::Property<'_>| property.value().ok().map(|value| value.to_string());
    let mut facts: Vec<_> = element.properties().map(|it| hash((it.set(), it.name(), value(it)))).collect();
    for name in element.attributes().iter().filter(|it| it.is_simple() && it.name() != "GlobalId").map(|it| it.name()) {
        facts.extend(element.attribute_named(name).ok().flatten().map(|value| hash((name, value.to_string()))));
    }
    let related = [element.type_objects(), element.containers(), element.storeys(), element.wholes(), element.hosts()];
    for (relation, related) in related.into_iter().enumerate() {
        facts.extend(related.into_iter().map(|related| hash((relation, related.name()))));
    }
    facts.push(hash(element.entity_name()));
    facts.extend(element.groups().map(|group| hash(("group", group.name()))));
    facts.extend(element.materials().into_iter().flatten().map(|material| hash(("material", material.name()))));
    facts.extend(element.classifications().map(|code| hash((code.system(), code.code()))));
    facts.sort_unstable();
    facts
}

impl<'m> Candidate<'m> {
    fn new((element, is_doubtful): (Element<'m>, bool)) -> Self {
        Self { element, is_doubtful, identity: hash(identity(element)), facts: facts(element) }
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
