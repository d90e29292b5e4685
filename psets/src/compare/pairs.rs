//! Which element of the older model is which of the newer.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};
use psets_core::entity::{Entity, IfcMaterial};
use psets_ifc::{Element, Model};

use super::Comparison;
use super::fields::Fields;
use crate::query::{Field, Presence};
use crate::text::{counted, describe};
use crate::{Diagnostics, Error, ErrorKind};

#[derive(Clone, Copy, Debug)]
pub(super) enum Pair<'m> {
    Added(Element<'m>),
    Removed(Element<'m>),
    /// The older and the newer.
    Both([Element<'m>; 2]),
}

impl<'m> Pair<'m> {
    fn new(older: Option<Element<'m>>, newer: Option<Element<'m>>) -> Option<Self> {
        Some(match (older, newer) {
            (Some(older), Some(newer)) => Self::Both([older, newer]),
            (Some(older), None) => Self::Removed(older),
            (None, newer) => Self::Added(newer?),
        })
    }

    pub(super) fn both(self) -> Option<[Element<'m>; 2]> {
        if let Self::Both(both) = self { Some(both) } else { None }
    }

    pub(super) fn older(self) -> Option<Element<'m>> {
        if let Self::Removed(older) | Self::Both([older, _]) = self { Some(older) } else { None }
    }

    pub(super) fn newer(self) -> Option<Element<'m>> {
        if let Self::Added(newer) | Self::Both([_, newer]) = self { Some(newer) } else { None }
    }
}

impl Comparison {
    pub(super) fn pairs<'m>(
        &self,
        older: &'m Model,
        newer: &'m Model,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Pair<'m>>, Error> {
        let mut pairs: Vec<_> =
            older.pair_with(newer).into_iter().filter_map(|(old, new)| Pair::new(old, new)).collect();
        if let Some(key) = &self.key {
            pairs = by_key([older, newer], key, &pairs, diagnostics)?;
        } else if has_new_guids(&pairs) {
            let advice = "if an export has changed them, pair by a field such as .Tag with {}";
            diagnostics.push(crate::Diagnostic::note("most GlobalIds differ").advise(advice, "key"));
        }
        pairs.retain(|pair| [pair.older(), pair.newer()].into_iter().flatten().any(stands_alone));
        if self.selection.is_everything() {
            return Ok(pairs);
        }
        let mut search = self.selection.search();
        let mut ids = |model| search.elements(model, diagnostics).map(|all| all.iter().map(|it| it.id()).collect());
        let [old_ids, new_ids]: [HashSet<u64>; 2] = [ids(older)?, ids(newer)?];
        search.finish(diagnostics)?;
        let is_in = |element: Option<Element<'m>>, ids: &HashSet<u64>| element.is_some_and(|it| ids.contains(&it.id()));
        pairs.retain(|pair| is_in(pair.older(), &old_ids) || is_in(pair.newer(), &new_ids));
        Ok(pairs)
    }
}

/// Whether more GlobalIds were replaced than kept.
fn has_new_guids(pairs: &[Pair<'_>]) -> bool {
    let (mut added, mut removed, mut kept) = (0_usize, 0_usize, 0_usize);
    for pair in pairs {
        let (count, element) = match pair {
            Pair::Added(element) => (&mut added, element),
            Pair::Removed(element) => (&mut removed, element),
            Pair::Both([element, _]) => (&mut kept, element),
        };
        *count += usize::from(!element.guid().is_empty());
    }
    added.min(removed) > kept
}

/// Whether it is worth listing by itself. A layer or a profile is not, unless it has properties: it is part of the
/// elements that use it.
fn stands_alone(element: Element<'_>) -> bool {
    !element.guid().is_empty() || element.is_a(IfcMaterial::TYPE) || element.properties().next().is_some()
}

/// An element that has no partner yet, with its value of the key.
type Single<'m> = (Element<'m>, Option<String>);

struct Matching<'m> {
    /// Of the older model and of the newer.
    singles: [Vec<Single<'m>>; 2],
    /// The older element of each pair, by the id of the newer.
    partners: HashMap<u64, Element<'m>>,
}

impl<'m> Matching<'m> {
    /// Pairs the singles whose identity comes once in each model, and says how many pairs that made.
    fn pair<K: Hash + Eq>(&mut self, identity: impl Fn(usize, &Single<'m>) -> Option<K>) -> usize {
        self.pair_groups(identity, |[older, newer]| older.len() == 1 && newer.len() == 1)
    }

    /// Pairs the singles of one identity in the order of their ids, if `is_clear` says so of those in each model.
    fn pair_groups<K: Hash + Eq>(
        &mut self,
        identity: impl Fn(usize, &Single<'m>) -> Option<K>,
        is_clear: impl Fn(&[Vec<Element<'m>>; 2]) -> bool,
    ) -> usize {
        let mut found: HashMap<K, [Vec<Element<'m>>; 2]> = HashMap::default();
        for (side, singles) in self.singles.iter().enumerate() {
            for (key, single) in singles.iter().filter_map(|single| Some((identity(side, single)?, single))) {
                found.entry(key).or_default()[side].push(single.0);
            }
        }
        let mut taken = [HashSet::default(), HashSet::default()];
        for [older, newer] in found.into_values().filter(is_clear) {
            for (older, newer) in older.into_iter().zip(newer) {
                self.partners.insert(newer.id(), older);
                taken[0].insert(older.id());
                taken[1].insert(newer.id());
            }
        }
        for (singles, taken) in self.singles.iter_mut().zip(&taken) {
            singles.retain(|(element, _)| !taken.contains(&element.id()));
        }
        taken[0].len()
    }
}

fn by_key<'m>(
    models: [&'m Model; 2],
    key: &Field,
    by_guid: &[Pair<'m>],
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Pair<'m>>, Error> {
    let singles = models.map(|model| {
        let reader = key.reader(model);
        let value = |element| reader.read(element).ok().map(|it| it.to_string().trim().to_owned());
        model.all_elements().map(|element| (element, value(element).filter(|it| !it.is_empty()))).collect::<Vec<_>>()
    });
    if let Some(side) = singles.iter().position(|singles| singles.iter().all(|(_, value)| value.is_none())) {
        let (model, mut presence) = (["older", "newer"][side], Presence::default());
        presence.survey(&key.reader(models[side]), &models[side].all_elements().collect::<Vec<_>>());
        let advice = presence.absence().map(|absence| absence.advice()).unwrap_or_default();
        let message = format_args!("no element of the {model} model has the key {key}{advice}");
        return Err(Error::new(ErrorKind::Query, message));
    }
    let mut matching = Matching { singles, partners: HashMap::default() };
    // An opening often has the tag of its door, so the entity counts first. Then the entity may have changed.
    let keyed = matching.pair(|_, (element, value)| Some((element.entity_name(), value.clone()?)))
        + matching.pair(|_, (element, value)| Some((element.is_type(), value.clone()?)));

    let newer_ids: HashMap<_, _> = by_guid.iter().filter_map(|it| it.both()).map(|[a, b]| (a.id(), b.id())).collect();
    let as_without_key = |side: usize, element: Element<'m>| {
        if side == 0 { newer_ids.get(&element.id()).copied() } else { Some(element.id()) }
    };
    let same_guid =
        matching.pair(|side, (element, _)| as_without_key(side, *element).filter(|_| !element.guid().is_empty()));
    let by_name =
        |_: usize, (element, value): &Single<'m>| Some((element.entity_name(), element.name(), value.clone()));
    let mut named = matching.pair(|side, (element, _)| as_without_key(side, *element)) + matching.pair(by_name);
    // Elements that are alike in all that is compared can stand for each other. Without them, a name may be clear.
    let fields = Fields::new(models[0], models[1]);
    let alike = matching.pair_groups(|side, (element, _)| Some(fields.content(side, *element)), |_| true);
    named += matching.pair(by_name);
    diagnostics.note(format_args!(
        "{} paired by {key}, {same_guid} more by GlobalId, {named} by entity and name, and {alike} by what they hold",
        counted(keyed, "element")
    ));

    let Matching { singles: [gone, new], partners } = matching;
    let new_values: HashSet<_> = new.iter().filter_map(|(_, value)| value.as_ref()).collect();
    let unclear: Vec<_> =
        gone.iter().filter(|(_, value)| value.as_ref().is_some_and(|it| new_values.contains(it))).collect();
    if let Some((first, _)) = unclear.first() {
        let (count, first) = (counted(unclear.len(), "element"), describe(*first));
        diagnostics
            .warn(format_args!("{key} is not unique for {count}, first {first}; they count as removed and added"));
    }
    let present = models[1].all_elements().filter_map(|it| Pair::new(partners.get(&it.id()).copied(), Some(it)));
    Ok(present.chain(gone.iter().map(|(element, _)| Pair::Removed(*element))).collect())
}
