//! Making the repairs that do no harm.
//!
//! Specifications can contradict each other, and a repair can make an element subject to another one. So repairs are
//! tried on a copy of the model, which is checked again.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;
use psets_ifc::{Element, Model};

use super::Checker;
use super::repair::{Repair, apply, repairs};
use super::run::{Tally, run};
use crate::change::Step;
use crate::text::{counted, describe};
use crate::{Diagnostics, Editor, Error, Reach};

impl Checker {
    /// Repairs what fails and can be put right without loss, and says how many repairs it made.
    ///
    /// That is the letter case of a set's or a property's name, the letter case of a listed value, spaces around those,
    /// and a data type that holds the same value, such as `IfcText` for `IfcLabel`. No value is invented or taken from
    /// another set. A repair is not made if any element would then fail a requirement that it did not fail before.
    ///
    /// An inherited value is repaired on the type object. With `selected`, only those elements are changed.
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
        let reach = selected.map_or(Reach::Everywhere, Reach::Elements);
        editor.step(Step::Reshapes, reach, |stage, reach| self.fix_in(stage, reach.elements(), diagnostics))
    }

    fn fix_in<'m>(
        &self,
        editor: &mut psets_ifc::Edit<'m>,
        selected: Option<&[Element<'m>]>,
        diagnostics: &mut Diagnostics,
    ) -> Result<usize, Error> {
        let model = editor.model();
        super::audit::warn(self, model.release(), diagnostics);
        let before = run(model, &self.plans, None);
        let mut candidates = self.candidates(model, &before, diagnostics);
        if let Some(selected) = selected.map(|elements| elements.iter().collect::<HashSet<_>>()) {
            candidates.retain(|repair| selected.contains(&repair.holder));
        }
        let count = candidates.len();
        let mut trial = Trial { checker: self, model, failures: failure_count(&before), before, accepted: Vec::new() };
        let harmful = trial.admit(candidates)?;
        // One harmful repair does not condemn its holder's others, so those are tried one at a time.
        let mut queues = BTreeMap::<_, Vec<_>>::new();
        harmful.into_iter().rev().for_each(|repair| queues.entry(repair.holder.id()).or_default().push(repair));
        queues.retain(|_, queue| queue.len() > 1);
        while queues.values().any(|queue| !queue.is_empty()) {
            trial.admit(queues.values_mut().filter_map(Vec::pop).collect())?;
        }
        let Trial { accepted, failures, .. } = trial;
        if accepted.len() < count {
            let left = counted(count - accepted.len(), "repair");
            diagnostics.note(format_args!("left out, since another requirement would then fail: {left}"));
        }
        if failures > 0 {
            let left = counted(failures, "failure");
            diagnostics.note(format_args!("not repaired: {left}; write a sheet of what fails, and fill it in"));
        }
        apply(accepted.iter(), editor)?;
        Ok(accepted.len())
    }

    /// The repairs that the model can hold, one for each property or attribute.
    fn candidates<'m>(
        &self,
        model: &'m Model,
        tallies: &[Tally<'m>],
        diagnostics: &mut Diagnostics,
    ) -> Vec<Repair<'m>> {
        let (mut targets, mut trial, mut candidates) = (HashSet::default(), model.edit(), Vec::new());
        for (plan, tally) in self.plans.iter().zip(tallies) {
            for miss in &tally.misses {
                let Some(position) = miss.requirement else { continue };
                let found = repairs(model, &plan.facets()[position as usize], miss.element);
                for repair in found.into_iter().filter(|repair| targets.insert(repair.target())) {
                    match apply([&repair].into_iter(), &mut trial) {
                        Ok(()) => candidates.push(repair),
                        Err(error) => {
                            diagnostics.warn(format_args!("{}: not repaired: {error}", describe(repair.holder)))
                        }
                    }
                }
            }
        }
        candidates
    }
}

/// The repairs that have proved harmless so far.
struct Trial<'a, 'm> {
    checker: &'a Checker,
    model: &'m Model,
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
            apply(self.accepted.iter().chain(&candidates), &mut edit)?;
            let repaired = Model::from_bytes(edit.to_bytes()?)?.with_registry(model.registry());
            let after = run(&repaired, &self.checker.plans, None);
            let harmed: BTreeSet<_> = self.before.iter().zip(&after).flat_map(|(old, new)| harmed(old, new)).collect();
            if harmed.is_empty() {
                self.accepted.append(&mut candidates);
                self.failures = failure_count(&after);
                break;
            }
            let types = harmed.iter().filter_map(|id| Some(model.instance(*id)?.type_object()?.id()));
            let suspects: BTreeSet<_> = harmed.iter().copied().chain(types).collect();
            let is_suspect = |repair: &Repair<'_>| suspects.contains(&repair.holder.id());
            // Harm that reaches an element by another way than its own or its type's values could be any repair's.
            let is_traced = candidates.iter().any(is_suspect);
            harmful.extend(candidates.extract_if(.., |repair| !is_traced || is_suspect(repair)));
        }
        Ok(harmful)
    }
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
