//! The result of checking one model. It holds what it needs of the model, and so outlives it.
#![cfg_attr(not(feature = "jobs"), allow(dead_code, reason = "some of it is only for reports and JSON"))]

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;
use psets_ifc::{Element, Model, parallel};

use super::plan::Plan;
use super::reason::{Reason, without_file};
use super::run::{Miss, Tally};
use super::since::{Progress, Resolved};
use super::{Cardinality, Cause, Document, NearMiss, NearMissKind, Requirement, Specification, Words};
use crate::ElementRef;
use crate::text::counted;

/// Unread records that a report tells of.
const UNREAD_TOLD: usize = 5;

/// What a [`Checker`](super::Checker) makes of one model.
#[derive(Clone, Debug)]
pub struct Report {
    model: Option<String>,
    pub(super) verdicts: Vec<Verdict>,
    unread: Vec<String>,
    /// Whether it was held against an earlier result that lacks the model.
    pub(crate) is_first: bool,
}

/// Whether a model meets a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// All of it was checked, and is met.
    Pass,
    /// Some of it is not met, or could not be checked.
    Fail,
}

impl Status {
    /// `pass` or `fail`.
    pub fn name(self) -> &'static str {
        if self == Self::Pass { "pass" } else { "fail" }
    }
}

/// What one specification makes of one model.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub(super) plan: Arc<Plan>,
    applicable: usize,
    faults: Vec<String>,
    note: Option<String>,
    /// Whether its last fault is that it is required, and applies to nothing.
    pub(crate) is_unmet: bool,
    pub(super) entries: Vec<Entry>,
    pub(super) progress: Option<Progress>,
    /// The earlier result's failures that are no more.
    pub(crate) resolved: Vec<Resolved>,
    /// The failing elements of the whole report.
    subjects: Arc<[Subject]>,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// The position among the subjects.
    subject: u32,
    requirement: Option<u32>,
    reason: Arc<Reason>,
    pub(super) is_new: Option<bool>,
}

#[derive(Debug)]
struct Subject {
    element: ElementRef<'static>,
    storey: Option<Box<str>>,
}

impl Subject {
    fn new(element: Element<'_>) -> Self {
        Self { element: ElementRef::from(element).into_owned(), storey: storey_name(element).map(Into::into) }
    }
}

/// The names of all, if the model has it on several.
pub(crate) fn storey_name(element: Element<'_>) -> Option<String> {
    let names: Vec<_> = element.storeys().into_iter().filter_map(Element::name).collect();
    (!names.is_empty()).then(|| names.join("; "))
}

impl Report {
    pub(super) fn new(model: &Model, plans: &[Arc<Plan>], tallies: Vec<Tally<'_>>) -> Self {
        let (mut failing, mut positions) = (Vec::new(), HashMap::default());
        for miss in tallies.iter().flat_map(|tally| &tally.misses) {
            positions.entry(miss.element.id()).or_insert_with(|| {
                failing.push(miss.element);
                failing.len() as u32 - 1
            });
        }
        let subjects: Arc<[_]> = parallel::map(&failing, |element| Subject::new(*element)).into();
        let entry = |Miss { element, requirement, reason }: Miss<'_>| Entry {
            subject: positions[&element.id()],
            requirement,
            reason,
            is_new: None,
        };
        let verdict = |(plan, tally): (&Arc<Plan>, Tally<'_>)| {
            let mut faults = tally.faults;
            faults.extend(tally.is_unmet.then(|| format!("the model must have at least one {}", plan.applicability)));
            Verdict {
                plan: Arc::clone(plan),
                applicable: tally.applicable.len(),
                faults,
                note: tally.note,
                is_unmet: tally.is_unmet,
                progress: None,
                resolved: Vec::new(),
                entries: tally.misses.into_iter().map(entry).collect(),
                subjects: Arc::clone(&subjects),
            }
        };
        let verdicts = parallel::each(plans.iter().zip(tallies), verdict);
        let mut lost = model.unread();
        let mut unread: Vec<_> = lost.by_ref().take(UNREAD_TOLD).map(|error| without_file(&error)).collect();
        unread.extend(Some(lost.count()).filter(|rest| *rest > 0).map(|rest| format!("and {rest} more")));
        Self { model: model.name().map(|path| path.display().to_string()), verdicts, unread, is_first: false }
    }

    /// The name of the model's file.
    pub fn model(&self) -> Option<&str> {
        self.model.as_deref()
    }

    /// Whether the model meets every specification, and all of it could be read.
    pub fn passed(&self) -> bool {
        self.unread.is_empty() && self.verdicts.iter().all(|verdict| verdict.status() == Status::Pass)
    }

    /// How many of the specifications the model meets. One that is [idle](Verdict::is_idle) does not count.
    pub fn passed_count(&self) -> usize {
        self.verdicts.iter().filter(|verdict| verdict.status() == Status::Pass && !verdict.is_idle()).count()
    }

    /// The first of the model's records that could not be read, and that may hide what would fail.
    pub fn unread(&self) -> &[String] {
        &self.unread
    }

    /// The sum of each verdict's [progress](Verdict::progress).
    pub fn progress(&self) -> Option<Progress> {
        self.verdicts.iter().filter_map(Verdict::progress).reduce(std::ops::Add::add)
    }

    /// One for each specification, in the order of the files.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    /// The report of only the specification at this position.
    #[must_use]
    pub fn only(&self, position: usize) -> Self {
        Self { verdicts: self.verdicts.get(position).cloned().into_iter().collect(), ..self.clone() }
    }

    /// The failures of the element with this id, in the order of the specifications.
    pub fn failures_of(&self, id: u64) -> impl Iterator<Item = Failure<'_>> {
        self.verdicts.iter().flat_map(move |verdict| {
            let start = verdict.entries.partition_point(|entry| Failure { verdict, entry }.id() < id);
            verdict.entries[start..]
                .iter()
                .map(move |entry| Failure { verdict, entry })
                .take_while(move |it| it.id() == id)
        })
    }
}

/// Such as `meets 3 of 5 specifications; 2 more apply to nothing`.
impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let idle = self.verdicts.iter().filter(|verdict| verdict.is_idle()).count();
        write!(f, "meets {} of {}", self.passed_count(), counted(self.verdicts.len() - idle, "specification"))?;
        match idle {
            0 => Ok(()),
            1 => f.write_str("; 1 more applies to nothing"),
            _ => write!(f, "; {idle} more apply to nothing"),
        }?;
        f.write_str(if self.unread.is_empty() { "" } else { "; some of it could not be read" })
    }
}

impl Verdict {
    /// Whether it passes only because it applies to nothing. One that prohibits its elements is met by that.
    pub fn is_idle(&self) -> bool {
        self.applicable == 0 && self.faults.is_empty() && self.specification().cardinality() != Cardinality::Prohibited
    }

    /// For each [requirement](Self::requirements), how many of the elements are known to meet it.
    pub fn met(&self) -> Vec<usize> {
        let judged = self.applicable - self.entries.iter().filter(|entry| entry.requirement.is_none()).count();
        let mut met = vec![judged; self.plan.requirements.len()];
        self.entries.iter().filter_map(|entry| entry.requirement).for_each(|position| met[position as usize] -= 1);
        met
    }

    /// What has become of its elements since an earlier result, if it was held against one.
    pub fn progress(&self) -> Option<Progress> {
        self.progress
    }

    /// The specification, with its name, description and instructions.
    pub fn specification(&self) -> &Specification {
        self.plan.specification()
    }

    /// The IDS that it is from.
    pub fn document(&self) -> &Document {
        &self.plan.document
    }

    /// It fails if there is a [failure](Self::failures) or a [fault](Self::faults).
    pub fn status(&self) -> Status {
        if self.entries.is_empty() && self.faults.is_empty() { Status::Pass } else { Status::Fail }
    }

    /// How many elements the specification applies to.
    pub fn applicable(&self) -> usize {
        self.applicable
    }

    /// How many of those have a failure.
    pub fn failed(&self) -> usize {
        self.entries.chunk_by(|a, b| a.subject == b.subject).count()
    }

    /// Which elements it applies to, in words: `IfcWall where Pset_WallCommon.IsExternal is true (IfcBoolean)`.
    pub fn applicability(&self) -> &str {
        &self.plan.applicability
    }

    /// What is required of them.
    pub fn requirements(&self) -> &[Requirement] {
        &self.plan.requirements
    }

    /// Why it fails whatever its elements are like: a part of it has no clear meaning, or it is required and applies
    /// to nothing.
    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    /// If it applies to nothing: a sentence that says so, with what the model has that comes close.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// Each requirement that an element does not meet, by the element's id.
    pub fn failures(&self) -> impl ExactSizeIterator<Item = Failure<'_>> + DoubleEndedIterator + Clone {
        self.entries.iter().map(|entry| Failure { verdict: self, entry })
    }

    /// The failures by their requirement, cause and kind of near miss, the largest group first.
    pub fn groups(&self) -> Vec<Group<'_>> {
        let mut by_key = BTreeMap::<_, Vec<_>>::new();
        self.failures().for_each(|failure| by_key.entry(failure.key()).or_default().push(failure));
        let mut groups: Vec<_> = by_key.into_values().map(|failures| Group { failures }).collect();
        groups.sort_by_key(|group| Reverse(group.failures.len()));
        groups
    }
}

/// One requirement that one element does not meet.
#[derive(Clone, Copy)]
pub struct Failure<'r> {
    verdict: &'r Verdict,
    entry: &'r Entry,
}

/// What like failures of one specification share: the requirement, the cause and the kind of near miss.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct GroupKey {
    requirement: Option<u32>,
    cause: Cause,
    near_miss: Option<NearMissKind>,
}

impl<'r> Failure<'r> {
    fn subject(self) -> &'r Subject {
        &self.verdict.subjects[self.entry.subject as usize]
    }

    /// The element.
    pub fn element(self) -> &'r ElementRef<'static> {
        &self.subject().element
    }

    /// Its STEP id.
    pub fn id(self) -> u64 {
        self.element().id
    }

    /// Its GlobalId; `None` for a record that has none, such as a material.
    pub fn guid(self) -> Option<&'r str> {
        self.element().guid.as_deref()
    }

    /// Its entity, such as `IfcDoor`.
    pub fn entity(self) -> &'r str {
        self.element().entity.as_deref().unwrap_or_default()
    }

    /// Its name.
    pub fn name(self) -> Option<&'r str> {
        self.element().name.as_deref()
    }

    /// The name of its storey.
    pub fn storey(self) -> Option<&'r str> {
        self.subject().storey.as_deref()
    }

    /// What was required.
    pub fn requirement(self) -> &'r Requirement {
        let plan = &*self.verdict.plan;
        self.entry.requirement.map_or(&plan.scope, |position| &plan.requirements[position as usize])
    }

    /// The class of the failure.
    pub fn cause(self) -> Cause {
        self.entry.reason.cause
    }

    /// What the element has instead, in SI; `None` if it has nothing.
    pub fn found(self) -> Option<&'r str> {
        self.entry.reason.found.as_deref()
    }

    /// How it comes close, if it does.
    pub fn near_miss(self) -> Option<&'r NearMiss> {
        self.entry.reason.near_miss.as_deref()
    }

    /// What was found and the near miss, as one sentence.
    pub fn message(self) -> &'r str {
        &self.entry.reason.message
    }

    /// Whether the earlier result lacks this failure, if there is such a result.
    pub fn is_new(self) -> Option<bool> {
        self.entry.is_new
    }

    /// The specification that it fails.
    pub fn specification(self) -> &'r Specification {
        self.verdict.specification()
    }

    /// The fields by which a sheet can mend it. `element` is its own.
    #[cfg(feature = "sheets")]
    pub fn fields(self, element: Element<'_>) -> Vec<crate::query::Field> {
        let facet = self.entry.requirement.map(|position| &self.verdict.plan.facets()[position as usize]);
        facet.map(|facet| super::request::fields(facet, element)).unwrap_or_default()
    }

    fn key(self) -> GroupKey {
        let near_miss = self.near_miss().map(NearMiss::kind);
        GroupKey { requirement: self.entry.requirement, cause: self.cause(), near_miss }
    }
}

impl std::fmt::Debug for Failure<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{} {}: {}", self.id(), self.entity(), self.message())
    }
}

/// The failures of one specification that have the same requirement, cause and kind of near miss.
#[derive(Clone, Debug)]
pub struct Group<'r> {
    /// Never empty.
    failures: Vec<Failure<'r>>,
}

impl<'r> Group<'r> {
    /// The requirement that they do not meet.
    pub fn requirement(&self) -> &'r Requirement {
        self.failures[0].requirement()
    }

    /// Their message if they all have the same, and else what their messages have in common.
    pub fn summary(&self) -> String {
        let first = self.failures[0];
        if self.failures.iter().all(|failure| failure.message() == first.message()) {
            return first.message().to_owned();
        }
        Words::english().failure(first.cause().name(), first.near_miss().map(|near_miss| near_miss.kind().name()))
    }

    /// The failures, by the element's id. There is at least one.
    pub fn failures(&self) -> &[Failure<'r>] {
        &self.failures
    }
}
