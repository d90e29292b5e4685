//! Gathers rows into specifications, by the rules of IDS4ALL.

use std::collections::BTreeMap;

use psets_core::Release;

use super::choice::Choice;
use super::column::{Column, Kind, Part};
use super::wish::Wish;
use crate::ids::Cardinality;

/// A specification, or what one row adds to it.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) line: usize,
    /// Rows of one number are one specification, and no other is merged with them.
    pub(super) number: Option<String>,
    /// Its name and its other texts.
    pub(super) texts: BTreeMap<Column, String>,
    pub(super) occurrence: Cardinality,
    pub(super) releases: Vec<Release>,
    pub(super) applicability: Vec<Wish>,
    pub(super) requirements: Vec<Wish>,
    /// Its phases, roles and use cases.
    pub(super) categories: [Vec<String>; 3],
    /// Those of them that are kept apart.
    pub(super) apart: Vec<String>,
    /// Whether it is one of several that a choice in the applicability gave.
    pub(super) is_split: bool,
}

impl Group {
    fn is_comparable(&self, other: &Self) -> bool {
        self.number.is_none()
            && other.number.is_none()
            && (self.occurrence, &self.apart) == (other.occurrence, &other.apart)
    }

    /// Whether the two are about the same elements, whatever their releases.
    fn is_like(&self, other: &Self) -> bool {
        let is_named_alike = self.is_split || other.is_split || self.name() == other.name();
        self.is_comparable(other) && self.applicability == other.applicability && is_named_alike
    }

    fn name(&self) -> Option<&String> {
        self.texts.get(&Column::Name)
    }

    fn take_in(&mut self, other: &Self) {
        for (column, text) in &other.texts {
            if *column == Column::Name && !other.is_split || !self.texts.contains_key(column) {
                self.texts.insert(*column, text.clone());
            }
        }
        self.categories.iter_mut().zip(&other.categories).for_each(|(own, more)| extend(own, more));
        let earlier = self.requirements.len();
        for wish in &other.requirements {
            let is_exact = self.number.is_some();
            match self.requirements[..earlier].iter_mut().find(|known| can_join(known, wish, is_exact)) {
                Some(known) => join(known, wish),
                None => self.requirements.push(wish.clone()),
            }
        }
    }
}

/// Adds a row's share to its specification. An error is the line of an earlier row of its number that disagrees.
pub(super) fn add(groups: &mut Vec<Group>, row: Group) -> Result<(), usize> {
    let is_its = |group: &&mut Group| match &row.number {
        Some(_) => group.number == row.number,
        None => group.is_like(&row) && (&group.releases, group.is_split) == (&row.releases, row.is_split),
    };
    let Some(group) = groups.iter_mut().rfind(is_its) else {
        groups.push(row);
        return Ok(());
    };
    if (&group.applicability, group.occurrence, &group.releases) != (&row.applicability, row.occurrence, &row.releases)
    {
        return Err(group.line);
    }
    group.take_in(&row);
    Ok(())
}

/// Settles what specifications owe each other, once all rows are in. Gives the line of each whose list was widened, with
/// that of the one which widened it.
pub(super) fn settle(groups: &mut Vec<Group>) -> Vec<[usize; 2]> {
    let mut widened = Vec::new();
    let count = groups.len();
    let pairs = || (0..count).flat_map(|one| (one + 1..count).flat_map(move |other| [[one, other], [other, one]]));
    let mut emptied = vec![false; count];
    // What a row says of several kinds of elements joins the rows for one of them, in the order of their first rows.
    for pair in pairs().filter(|[one, other]| one < other) {
        let Ok([first, later]) = groups.get_disjoint_mut(pair) else { continue };
        let is_open = !emptied[pair[0]] && !emptied[pair[1]] && first.is_split != later.is_split;
        if is_open && first.is_like(later) && first.releases == later.releases {
            first.take_in(later);
            later.releases.clear();
            (first.is_split, emptied[pair[1]]) = (false, true);
        }
    }
    // What is said of several releases moves into the specification that one of them has for itself.
    for pair in pairs() {
        let Ok([narrow, wide]) = groups.get_disjoint_mut(pair) else { continue };
        let is_narrower = !narrow.releases.is_empty() && narrow.releases.iter().all(|it| wide.releases.contains(it));
        if is_narrower && !emptied[pair[1]] && narrow.is_like(wide) {
            narrow.take_in(wide);
            wide.releases.retain(|release| !narrow.releases.contains(release));
            emptied[pair[1]] = wide.releases.is_empty();
        }
    }
    // A value that some elements are to have must not fail them by the list for all.
    for pair in pairs() {
        let Ok([general, special]) = groups.get_disjoint_mut(pair) else { continue };
        let holds_for_special = |wide: &Wish| special.applicability.iter().any(|narrow| is_within(wide, narrow, None));
        if pair.iter().all(|at| !emptied[*at])
            && general.releases == special.releases
            && general.is_comparable(special)
            && general.applicability.iter().all(holds_for_special)
        {
            for list in general.requirements.iter_mut().filter(|it| it.cardinality != Cardinality::Prohibited) {
                let more = special.requirements.iter().filter(|other| are_lists_of_one(list, other));
                let before = list.parts.clone();
                more.collect::<Vec<_>>().into_iter().for_each(|other| join(list, other));
                widened.extend((list.parts != before).then_some([general.line, special.line]));
            }
        }
    }
    let mut emptied = emptied.into_iter();
    groups.retain(|group| {
        let is_idle =
            group.requirements.is_empty() && group.occurrence == Cardinality::Optional && group.number.is_none();
        emptied.next() == Some(false) && !is_idle
    });
    widened
}

/// Whether `narrow` says all that `wide` does, but for one part.
fn is_within(wide: &Wish, narrow: &Wish, except: Option<Part>) -> bool {
    (wide.kind, wide.cardinality) == (narrow.kind, narrow.cardinality)
        && wide.parts.iter().all(|(part, choices)| Some(*part) == except || narrow.parts.get(part) == Some(choices))
}

fn is_list(wish: &Wish) -> bool {
    matches!(wish.kind, Kind::Property | Kind::Attribute)
        && wish.parts.get(&Part::Value).is_some_and(|choices| choices.iter().all(|it| matches!(it, Choice::Value(_))))
}

/// Whether they differ in their lists of values alone.
fn are_lists_of_one(one: &Wish, other: &Wish) -> bool {
    let except = Some(Part::Value);
    is_within(one, other, except) && is_within(other, one, except) && is_list(one) && is_list(other)
}

fn can_join(known: &Wish, new: &Wish, is_exact: bool) -> bool {
    if is_exact {
        return are_lists_of_one(known, new) && known != new;
    }
    let except = (is_list(known) && is_list(new)).then_some(Part::Value);
    let (is_wider, is_narrower) = (is_within(known, new, except), is_within(new, known, except));
    // The narrower of two bans does not stand for the wider.
    if known.cardinality == Cardinality::Prohibited { is_wider && is_narrower } else { is_wider || is_narrower }
}

fn join(known: &mut Wish, new: &Wish) {
    new.parts.iter().for_each(|(part, choices)| extend(known.parts.entry(*part).or_default(), choices));
    known.description = known.description.take().or_else(|| new.description.clone());
}

fn extend<T: PartialEq + Clone>(list: &mut Vec<T>, more: &[T]) {
    more.iter().for_each(|item| list.extend((!list.contains(item)).then(|| item.clone())));
}
