//! Making the repairs that do no harm.
//!
//! Specifications can contradict each other, and a repair can make an element subject to another one. So repairs are
//! tried on a copy of the model, which is checked again. One repair can make way for the next, so they come in rounds.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};
use psets_ifc::{Edit, Element, Model};

use super::Checker;
use super::judge::{Judge, Role};
use super::repair::{Repair, apply, family, repairs};
use super::run::{Tally, run};
use crate::change::Step;
use crate::text::{counted, describe};
use crate::{Diagnostics, Editor, Error, Reach};

/// What one round came to.
struct Round {
    made: usize,
    harmful: usize,
    failures: usize,
}

impl Checker {
    /// Repairs what fails and can be put right without loss, and says how many repairs it made.
    ///
    /// That is the letter case of a set's or a property's name, the letter case of a listed value, spaces around those,
    /// the spelling of a classification system, and a data type that holds the same value, such as `IfcText` for
    /// `IfcLabel`. No value is invented or taken from another set. A repair is not made if any element would then fail a
    /// requirement that it did not fail before, or have more or fewer values. Doing it again changes nothing.
    ///
    /// An inherited value is repaired on the type object, and a name is changed in the type and all its occurrences. With
    /// `selected`, only those elements are changed.
    ///
    /// # Errors
    ///
    /// If the model cannot be written.
    pub fn fix<'m>(
        &self,
        editor: &mut Editor<'m>,
        selected: Option<&[Element<'m>]>,
        diagnostics: &mut Diagnostics,
    ) -> Result<usize, Error> {
        let (reach, mut made) = (selected.map_or(Reach::Everywhere, Reach::Elements), 0);
        let last = loop {
            let round =
                editor.step(Step::Reshapes, reach, |stage, reach| self.round(stage, reach.elements(), diagnostics))?;
            made += round.made;
            if round.made == 0 || round.failures == 0 {
                break round;
            }
        };
        if last.harmful > 0 {
            let left = counted(last.harmful, "repair");
            diagnostics
                .note(format_args!("left out, since another requirement would then fail or a value change: {left}"));
        }
        if last.failures > 0 {
            let left = counted(last.failures, "failure");
            diagnostics.note(format_args!("not repaired: {left}; write a sheet of what fails, and fill it in"));
        }
        Ok(made)
    }

    /// Changes nothing unless that leaves fewer failures, so the rounds come to an end.
    fn round<'m>(
        &self,
        edit: &mut Edit<'m>,
        selected: Option<&[Element<'m>]>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Round, Error> {
        let (model, selected) = (edit.model(), selected.map(|all| all.iter().copied().collect::<HashSet<_>>()));
        super::audit::warn(self, model.release(), diagnostics);
        let may_change = |element| selected.as_ref().is_none_or(|selected| selected.contains(&element));
        let before = run(model, &self.plans, None);
        let mut candidates = self.candidates(model, &before);
        candidates.retain(|it| if it.is_of_whole_model() { selected.is_none() } else { may_change(it.holder) });
        let candidates = possible(candidates, model, &may_change, diagnostics);

        let (count, failures) = (candidates.len(), failure_count(&before));
        let mut trial = Trial { checker: self, model, may_change: &may_change, failures, before, accepted: Vec::new() };
        let harmful = trial.admit(candidates)?;
        // One harmful repair does not condemn its holder's others, so those are tried one at a time.
        let mut queues = BTreeMap::<_, Vec<_>>::new();
        harmful.into_iter().rev().for_each(|repair| queues.entry(repair.holder.id()).or_default().push(repair));
        while queues.values().any(|queue| !queue.is_empty()) {
            trial.admit(queues.values_mut().filter_map(Vec::pop).collect())?;
        }
        let harmful = count - trial.accepted.len();
        if trial.failures >= failures {
            return Ok(Round { made: 0, harmful, failures });
        }
        apply(trial.accepted.iter(), edit, &may_change)?;
        Ok(Round { made: trial.accepted.len(), harmful, failures: trial.failures })
    }

    /// One repair for each property or attribute, and one name for each set. Others wait for the next round.
    fn candidates<'m>(&self, model: &'m Model, tallies: &[Tally<'m>]) -> Vec<Repair<'m>> {
        let (mut judge, mut candidates) = (Judge::new(model, Role::Requirement), Vec::new());
        let (mut targets, mut names) = (HashSet::default(), HashMap::default());
        for (plan, tally) in self.plans.iter().zip(tallies) {
            for (element, position) in tally.misses.iter().filter_map(|miss| Some((miss.element, miss.requirement?))) {
                for repair in repairs(&mut judge, &plan.facets()[position as usize], element) {
                    let agrees = |(from, to): (_, &str)| {
                        names.entry((family(repair.holder), from)).or_insert_with(|| to.to_owned()) == to
                    };
                    if repair.set().is_none_or(agrees) && targets.insert(repair.target()) {
                        candidates.push(repair);
                    }
                }
            }
        }
        candidates
    }
}

/// The repairs that the model can hold.
fn possible<'m>(
    candidates: Vec<Repair<'m>>,
    model: &'m Model,
    may_change: &dyn Fn(Element<'m>) -> bool,
    diagnostics: &mut Diagnostics,
) -> Vec<Repair<'m>> {
    let (mut families, mut trial) = (BTreeMap::<_, Vec<_>>::new(), model.edit());
    candidates.into_iter().for_each(|repair| families.entry(family(repair.holder).id()).or_default().push(repair));
    for repairs in families.values_mut() {
        if trial.transaction(|edit| apply(repairs.iter(), edit, may_change)).is_err() {
            repairs.retain(|repair| {
                let tried = trial.transaction(|edit| apply([repair].into_iter(), edit, may_change));
                let tell = |error: &Error| {
                    diagnostics.warn(format_args!("{}: not repaired: {error}", describe(repair.holder)))
                };
                tried.inspect_err(tell).is_ok()
            });
        }
    }
    families.into_values().flatten().collect()
}

/// The repairs that have proved harmless so far.
struct Trial<'a, 'm> {
    checker: &'a Checker,
    model: &'m Model,
    may_change: &'a dyn Fn(Element<'m>) -> bool,
    before: Vec<Tally<'m>>,
    accepted: Vec<Repair<'m>>,
    /// How many the model has with the accepted repairs.
    failures: usize,
}

impl<'m> Trial<'_, 'm> {
    /// Accepts the candidates that do no harm, and returns the others.
    fn admit(&mut self, mut candidates: Vec<Repair<'m>>) -> Result<Vec<Repair<'m>>, Error> {
        let (model, mut harmful) = (self.model, Vec::new());
        while !candidates.is_empty() {
            let mut edit = model.edit();
            apply(self.accepted.iter().chain(&candidates), &mut edit, self.may_change)?;
            let repaired = edit.to_model()?;
            let after = run(&repaired, &self.checker.plans, None);
            let mut harmed: BTreeSet<_> =
                self.before.iter().zip(&after).flat_map(|(old, new)| harmed(old, new)).collect();
            // With fewer values one was lost, and with more one that was hidden has come up.
            let recounted = |old: &Element<'_>| repaired.element_by_id(old.id()).map(values) != Some(values(*old));
            harmed.extend(model.all_elements().filter(recounted).map(Element::id));
            if harmed.is_empty() {
                self.accepted.append(&mut candidates);
                self.failures = failure_count(&after);
                break;
            }
            let families: BTreeSet<_> =
                harmed.iter().filter_map(|id| Some(family(model.instance(*id)?).id())).collect();
            let is_near =
                |repair: &Repair<'_>| harmed.contains(&repair.holder.id()) || families.contains(&repair.holder.id());
            let is_akin = |repair: &Repair<'_>| repair.renames() && families.contains(&family(repair.holder).id());
            // Harm that reaches an element by none of these ways could be any repair's.
            let ways: [&dyn Fn(&Repair<'m>) -> bool; 3] = [&is_near, &is_akin, &Repair::is_of_whole_model];
            let way = ways.into_iter().find(|way| candidates.iter().any(way));
            harmful.extend(candidates.extract_if(.., |repair| way.is_none_or(|way| way(repair))));
        }
        Ok(harmful)
    }
}

fn values(element: Element<'_>) -> usize {
    element.properties().filter(|property| !property.value().is_ok_and(|value| value.is_null())).count()
}

/// The ids of the elements that have a new failure, or that the specification no longer looks at.
fn harmed(before: &Tally<'_>, after: &Tally<'_>) -> Vec<u64> {
    let failures = |tally: &Tally<'_>| -> HashSet<_> {
        tally.misses.iter().map(|miss| (miss.element.id(), miss.requirement)).collect()
    };
    let applicable =
        |tally: &Tally<'_>| -> HashSet<_> { tally.applicable.iter().map(|element| element.id()).collect() };
    let mut harmed: Vec<_> = failures(after).difference(&failures(before)).map(|(id, _)| *id).collect();
    harmed.extend(applicable(before).difference(&applicable(after)));
    harmed
}

fn failure_count(tallies: &[Tally<'_>]) -> usize {
    tallies.iter().map(|tally| tally.misses.len()).sum()
}
