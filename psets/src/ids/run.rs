//! All specifications on one model: choosing each one's elements, and judging them on all cores.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use psets_formats::ids::{Cardinality, Condition};
use psets_ifc::{Element, Model, parallel};

use super::Offer;
use super::audit::Problem;
use super::choose::Index;
use super::judge::{Judge, Outcome, Role, WideElements};
use super::plan::Plan;
use super::reason::{Cause, Reason};
use super::repair::repairs;

/// Elements that one thread judges at a time. They share a memory of patterns, and equal reasons.
const BATCH: usize = 2048;

/// What one specification makes of a model.
#[derive(Default)]
pub(super) struct Tally<'m> {
    /// By id.
    pub(super) applicable: Vec<Element<'m>>,
    /// By the element's id, and then by requirement.
    pub(super) misses: Vec<Miss<'m>>,
    /// It is required, and applies to nothing in the whole model.
    pub(super) is_unmet: bool,
    /// The mistakes in it that leave it without a meaning, or that would make it pass unseen.
    pub(super) faults: Vec<String>,
    /// Why it applies to nothing.
    pub(super) note: Option<String>,
}

pub(super) struct Miss<'m> {
    pub(super) element: Element<'m>,
    /// The position among the requirements; `None` for the plan's scope.
    pub(super) requirement: Option<u32>,
    pub(super) reason: Arc<Reason>,
}

struct Run<'m> {
    index: Index<'m>,
    wide: WideElements<'m>,
    selected: Option<HashSet<u64>>,
}

pub(super) fn run<'m>(model: &'m Model, plans: &[Arc<Plan>], selected: Option<&[Element<'_>]>) -> Vec<Tally<'m>> {
    let selected = selected.map(|elements| elements.iter().map(|it| it.id()).collect());
    let run = Run { index: Index::new(model, plans), wide: WideElements::default(), selected };
    parallel::each(plans, |plan| run.tally(plan))
}

impl<'m> Run<'m> {
    fn judge(&self, role: Role) -> Judge<'m> {
        Judge::new(self.index.model, role).sharing(&self.wide)
    }

    fn tally(&self, plan: &Plan) -> Tally<'m> {
        let (specification, mut tally, mut chooses_nothing) = (plan.specification(), Tally::default(), false);
        let facets = specification.applicability();
        if !facets.is_empty() && !facets.iter().any(|facet| matches!(facet.condition(), Condition::Unclear(_))) {
            let candidates = self.index.candidates(specification);
            for batch in parallel::each(candidates.chunks(BATCH), |batch| self.batch(plan, batch)) {
                tally.applicable.extend(batch.applicable);
                tally.misses.extend(batch.misses);
            }
            if tally.applicable.is_empty() {
                let mut chooser = self.judge(Role::Applicability);
                chooses_nothing =
                    self.selected.is_none() || !candidates.iter().any(|it| applies(&mut chooser, plan, *it).is_ok());
                tally.is_unmet = chooses_nothing && specification.cardinality() == Cardinality::Required;
                tally.note = Some(match chooses_nothing {
                    true => format!("it applies to nothing{}", self.index.nearest(specification)),
                    false => "it applies to none of the selected elements".to_owned(),
                });
            }
        }
        let blinds = |problem: &Problem| match problem.slip() {
            None => false,
            Some((Role::Applicability, _)) => chooses_nothing && self.index.of_its_entities(specification) != Some(0),
            Some((Role::Requirement, position)) => self.finds_nothing(plan, position, &tally.applicable),
        };
        let faults = plan.problems.iter().filter(|problem| problem.is_fault() || blinds(problem));
        let faults = faults.map(|fault| format!("line {}: {}", fault.line, fault.message)).collect();
        Tally { faults, ..tally }
    }

    /// Whether a requirement that absence meets is met only because no element has a property of its names.
    fn finds_nothing(&self, plan: &Plan, position: usize, elements: &[Element<'m>]) -> bool {
        let (facet, mut judge) = (&plan.facets()[position], self.judge(Role::Applicability));
        let Condition::Property(filter) = facet.condition() else { return false };
        facet.cardinality() != Cardinality::Required
            && !elements.is_empty()
            && elements.iter().all(|element| judge.named_properties(filter, *element).is_empty())
    }

    fn batch(&self, plan: &Plan, batch: &[Element<'m>]) -> Tally<'m> {
        let (mut chooser, mut judge) = (self.judge(Role::Applicability), self.judge(Role::Requirement));
        let (mut tally, mut reasons) = (Tally::default(), HashMap::<(Option<u32>, Reason), Arc<Reason>>::default());
        for &element in batch.iter().filter(|it| self.selected.as_ref().is_none_or(|ids| ids.contains(&it.id()))) {
            let mut miss = |judge: &mut Judge<'m>, requirement: Option<u32>, reason: Reason| {
                let reason = reasons.entry((requirement, reason)).or_insert_with_key(|(_, reason)| {
                    let mut reason = reason.clone();
                    if let Some((near_miss, position)) = reason.near_miss.as_mut().zip(requirement)
                        && !repairs(judge, &plan.facets()[position as usize], element).is_empty()
                    {
                        **near_miss = near_miss.clone().offering(Some(Offer::Fix));
                    }
                    Arc::new(reason)
                });
                tally.misses.push(Miss { element, requirement, reason: Arc::clone(reason) });
            };
            match applies(&mut chooser, plan, element) {
                Err(reason) if reason.cause == Cause::Unchecked => miss(&mut judge, None, reason),
                Err(_) => continue,
                Ok(()) if plan.specification().cardinality() == Cardinality::Prohibited => {
                    miss(&mut judge, None, Reason::new(Cause::Prohibited, "the model has this one"));
                }
                Ok(()) => {
                    for (position, facet) in (0..).zip(plan.facets()) {
                        judge.judge(facet, element).unwrap_or_else(|reason| miss(&mut judge, Some(position), reason));
                    }
                }
            }
            tally.applicable.push(element);
        }
        tally
    }
}

/// A facet that is clearly not met settles it, even if another cannot be checked.
fn applies<'m>(chooser: &mut Judge<'m>, plan: &Plan, element: Element<'m>) -> Outcome {
    let mut outcome = Ok(());
    for facet in plan.specification().applicability() {
        match chooser.judge(facet, element) {
            Ok(()) => {}
            Err(reason) if reason.cause == Cause::Unchecked => outcome = Err(reason),
            refused => return refused,
        }
    }
    outcome
}
