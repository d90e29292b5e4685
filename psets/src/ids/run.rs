//! All specifications on one model: choosing each one's elements, and judging them on all cores.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashSet;
use psets_core::Release;
use psets_core::entity::{Entity, EntityType, IfcObjectDefinition};
use psets_formats::ids::{Cardinality, Condition, Specification};
use psets_ifc::{Element, Model, Property, schema};
use rayon::prelude::*;

use super::judge::{Judge, Outcome, Role, is_named};
use super::plan::{Plan, entity_filter};
use super::reason::{Cause, Reason};
use crate::Diagnostic;
use crate::text::counted;

/// Elements that one thread judges at a time. They share a memory of patterns, and equal reasons.
const BATCH: usize = 2048;

/// What one specification makes of a model.
#[derive(Default)]
pub(super) struct Tally<'m> {
    /// By id.
    pub(super) applicable: Vec<Element<'m>>,
    /// By the element's id, and then by requirement.
    pub(super) misses: Vec<Miss<'m>>,
    /// A prohibited property of each element that passes all the same, since it is in only some of the named sets.
    pub(super) partly_prohibited: Vec<Property<'m>>,
    /// It is required, and applies to nothing in the whole model.
    pub(super) is_unmet: bool,
    /// Why it applies to nothing.
    pub(super) note: Option<String>,
}

impl Tally<'_> {
    /// What the user would not expect of a pass.
    pub(super) fn warning(&self, plan: &Plan) -> Option<Diagnostic> {
        let (first, elements) = (self.partly_prohibited.first()?, counted(self.partly_prohibited.len(), "element"));
        let message = format!(
            "{}.{} or another property that matches is on {elements}, but a prohibition fails only if every set and property that it names \
             fits; name one set to prohibit it there",
            first.set(),
            first.name()
        );
        Some(plan.diagnostic(plan.specification().line(), &message))
    }
}

pub(super) struct Miss<'m> {
    pub(super) element: Element<'m>,
    /// The position among the requirements; `None` for the plan's scope.
    pub(super) requirement: Option<u32>,
    pub(super) reason: Arc<Reason>,
}

pub(super) fn run<'m>(model: &'m Model, plans: &[Arc<Plan>], selected: Option<&[Element<'_>]>) -> Vec<Tally<'m>> {
    let index = Index::new(model, plans);
    let selected: Option<HashSet<u64>> = selected.map(|elements| elements.iter().map(|it| it.id()).collect());
    plans.par_iter().map(|plan| tally(&index, plan, selected.as_ref())).collect()
}

fn tally<'m>(index: &Index<'m>, plan: &Plan, selected: Option<&HashSet<u64>>) -> Tally<'m> {
    let (model, specification) = (index.model, plan.specification());
    let facets = specification.applicability();
    if facets.is_empty() || facets.iter().any(|facet| matches!(facet.condition(), Condition::Unclear(_))) {
        return Tally::default();
    }
    let candidates = index.candidates(specification);
    let batches: Vec<_> = candidates.par_chunks(BATCH).map(|batch| judge_batch(model, plan, batch, selected)).collect();
    let mut tally = Tally::default();
    for batch in batches {
        tally.applicable.extend(batch.applicable);
        tally.misses.extend(batch.misses);
        tally.partly_prohibited.extend(batch.partly_prohibited);
    }
    if tally.applicable.is_empty() {
        let mut chooser = Judge::new(model, Role::Applicability);
        if selected.is_some() && candidates.iter().any(|element| applies(&mut chooser, plan, *element).is_ok()) {
            tally.note = Some("it applies to none of the selected elements".to_owned());
        } else {
            tally.is_unmet = specification.cardinality() == Cardinality::Required;
            tally.note = Some(format!("it applies to nothing{}", index.nearest(specification, candidates.len())));
        }
    }
    tally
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

fn judge_batch<'m>(model: &'m Model, plan: &Plan, batch: &[Element<'m>], selected: Option<&HashSet<u64>>) -> Tally<'m> {
    let (mut chooser, mut judge) = (Judge::new(model, Role::Applicability), Judge::new(model, Role::Requirement));
    let (mut tally, mut reasons) = (Tally::default(), HashSet::<Arc<Reason>>::default());
    for &element in batch.iter().filter(|element| selected.is_none_or(|ids| ids.contains(&element.id()))) {
        let mut miss = |requirement, reason: Reason| {
            let reason = reasons.get(&reason).cloned().unwrap_or_else(|| {
                let new = Arc::new(reason);
                reasons.insert(Arc::clone(&new));
                new
            });
            tally.misses.push(Miss { element, requirement, reason });
        };
        match applies(&mut chooser, plan, element) {
            Err(reason) if reason.cause == Cause::Unchecked => miss(None, reason),
            Err(_) => continue,
            Ok(()) if plan.specification().cardinality() == Cardinality::Prohibited => {
                miss(None, Reason::new(Cause::Prohibited, "the model has this one"));
            }
            Ok(()) => {
                for (position, facet) in (0..).zip(plan.facets()) {
                    judge.judge(facet, element).unwrap_or_else(|reason| miss(Some(position), reason));
                }
            }
        }
        tally.applicable.push(element);
    }
    Tally { partly_prohibited: judge.partly_prohibited, ..tally }
}

/// A model's records by entity, so that a specification looks only at those that it names.
struct Index<'m> {
    model: &'m Model,
    /// Each by id. In IFC2X3 an occurrence is also under the entity that its type object makes it.
    by_entity: Vec<Vec<Element<'m>>>,
}

impl<'m> Index<'m> {
    fn new(model: &'m Model, plans: &[Arc<Plan>]) -> Self {
        let mut by_entity = vec![Vec::new(); EntityType::all().len()];
        for element in model.all_elements() {
            for entity in element.entity().into_iter().chain(element.entity_by_type()) {
                by_entity[entity.index()].push(element);
            }
        }
        // Other records cost a pass over the file, so they are fetched only if they are named.
        let is_object = |entity: EntityType| Release::ALL.iter().any(|it| entity.is_a(IfcObjectDefinition::TYPE, *it));
        let named = plans.iter().filter_map(|plan| entity_filter(plan.specification())).flat_map(|it| it.entities());
        let others: HashSet<_> = named.filter(|it| by_entity[it.index()].is_empty() && !is_object(**it)).collect();
        if !others.is_empty() {
            for record in model.instances(|entity| others.contains(&entity)) {
                record.entity().into_iter().for_each(|entity| by_entity[entity.index()].push(record));
            }
        }
        Self { model, by_entity }
    }

    /// By id, every record to which the specification may apply.
    fn candidates(&self, specification: &Specification) -> Cow<'_, [Element<'m>]> {
        if let Some(filter) = entity_filter(specification) {
            let lists = filter.entities().iter().map(|entity| self.by_entity[entity.index()].as_slice());
            return match lists.filter(|list| !list.is_empty()).collect::<Vec<_>>().as_slice() {
                [only] => Cow::Borrowed(only),
                several => {
                    let mut merged = several.concat();
                    merged.sort_by_key(|element| element.id());
                    merged.dedup();
                    Cow::Owned(merged)
                }
            };
        }
        let names = specification.applicability().iter().map(|facet| match facet.condition() {
            Condition::Attribute { name, .. } if facet.cardinality() == Cardinality::Required => Some(name),
            _ => None,
        });
        // Any record has attributes, but only elements have what the other facets ask for.
        Cow::Owned(match names.collect::<Option<Vec<_>>>() {
            Some(names) => self.model.instances(|entity| {
                let attributes = schema::attributes(entity, self.model.release());
                names.iter().all(|name| attributes.iter().any(|attribute| is_named(attribute, name)))
            }),
            None => self.model.all_elements().collect(),
        })
    }

    /// What the model has that comes close to a specification that applies to nothing, as the end of a sentence.
    fn nearest(&self, specification: &Specification, candidates: usize) -> String {
        let Some(filter) = entity_filter(specification) else { return String::new() };
        if candidates > 0 {
            return format!(
                ": the model has {} of that entity, and none meets the rest",
                counted(candidates, "element")
            );
        }
        let is_below = |entity: &EntityType| filter.entities().iter().any(|it| entity.is_a(*it, self.model.release()));
        let count = |entity: &EntityType| self.by_entity[entity.index()].len();
        let commonest = EntityType::all().filter(|entity| count(entity) > 0 && is_below(entity)).max_by_key(count);
        let remark =
            |entity| format!(": the model has {} {entity}, but an IDS does not include subtypes", count(&entity));
        commonest.map(remark).unwrap_or_default()
    }
}
