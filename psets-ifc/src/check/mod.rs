//! Checks a model against the registry.
//!
//! `set` and `value` judge each set's record once, however many elements hold it, and `guid` compares the records'
//! GlobalIds. `element` adds what depends on the holder, and runs the users' own `rule`s. Both passes run on all cores.

pub(crate) mod completeness;
mod element;
mod finding;
mod guid;
mod merge;
mod rule;
mod set;
mod value;

use std::sync::Arc;

use foldhash::HashSet;
use psets_core::Release;
use psets_core::text::{equal_ignoring_case, has_quantity_prefix};

pub use self::completeness::Completeness;
use self::element::ElementJudge;
use self::finding::Flaw;
pub use self::finding::{Code, Finding, Severity};
pub(crate) use self::finding::{PropertyRepair, Repair};
use self::guid::Guids;
pub(crate) use self::guid::guid_bits;
pub(crate) use self::merge::MERGED_TEXTS;
#[doc(hidden)]
pub use self::rule::__rule;
pub(crate) use self::set::unattached;
use self::set::{SetJudge, SetNames};
pub use self::value::is_placeholder;
use crate::load::{Node, ObjectId};
use crate::lookup::BASE_QUANTITIES;
use crate::schema::Role;
use crate::step::index::Slot;
use crate::{Element, Error, ErrorKind, Model, parallel};

/// Records in one task.
const BATCH: usize = 1 << 12;

/// The attribute in which a quantity set says how it was measured.
pub(crate) const METHOD_OF_MEASUREMENT: &str = "MethodOfMeasurement";

/// The method of measurement that a new quantity set of this name is given.
pub(crate) fn method_of_measurement(set: &str) -> Option<&'static str> {
    let is_base = set.ends_with(BASE_QUANTITIES) || equal_ignoring_case(set, BASE_QUANTITIES);
    (has_quantity_prefix(set) || is_base).then_some(BASE_QUANTITIES)
}

/// The flaws that do not depend on an element.
struct RecordFlaws<'m> {
    /// For each batch of records, in the order of the sets.
    of_sets: Vec<Vec<Arc<Flaw<'m>>>>,
    /// Of their GlobalIds, and that they could not be read. In the order of the records.
    of_records: Vec<Arc<Flaw<'m>>>,
}

impl<'m> RecordFlaws<'m> {
    fn new(model: &'m Model, names: &SetNames<'m>) -> Self {
        let count = model.records.index.entries.len();
        let judge_batch = |judge: &mut SetJudge<'_, 'm>, batch: usize| {
            let mut guids = Guids::default();
            for record in (batch * BATCH..count.min((batch + 1) * BATCH)).map(|slot| model.records.at(slot as Slot)) {
                guids.see(record);
                if matches!(record.class().role, Role::Set { members: Some(_), .. }) {
                    judge.set(record);
                }
            }
            (std::mem::take(&mut judge.flaws), guids)
        };
        let batches = parallel::gather(count.div_ceil(BATCH), &|batches, judged| {
            let mut judge = SetJudge::new(model, names);
            judged.extend(batches.map(|batch| judge_batch(&mut judge, batch)));
        });
        let (of_sets, guids): (Vec<Vec<_>>, Vec<_>) = batches.into_iter().unzip();
        let (mut of_sets, mut of_records) = (of_sets, guid::flaws(model, guids.iter()));
        // The values that are judged have been reported, for each set that has them.
        let is_unreadable = |flaw: &&Arc<Flaw<'m>>| flaw.code == Code::Unreadable;
        let told: HashSet<Slot> = of_sets.iter().flatten().filter(is_unreadable).map(|flaw| flaw.at).collect();
        for (slot, cause) in model.unread_records().filter(|(slot, _)| slot.is_none_or(|slot| !told.contains(&slot))) {
            let record = model.records.at(slot.unwrap_or(0));
            match slot.map(|_| record.class().role) {
                Some(Role::Set { members: Some(_), .. }) => {
                    let flaw = Flaw::new(Code::Unreadable, unattached(model, record.slot), cause.cause());
                    of_sets[record.slot as usize / BATCH].push(Arc::new(flaw));
                }
                Some(_) => of_records.push(Arc::new(Flaw::of_record(Code::Unreadable, record, cause.cause()))),
                None if count > 0 => {
                    of_records.push(Arc::new(Flaw::of_record(Code::Unreadable, record, cause.to_string())))
                }
                None => {}
            }
        }
        of_sets.iter_mut().chain([&mut of_records]).for_each(|flaws| flaws.sort_by_key(|flaw| flaw.set));
        Self { of_sets, of_records }
    }

    fn of_set(&self, set: Slot) -> &[Arc<Flaw<'m>>] {
        of_record(&self.of_sets[set as usize / BATCH], set)
    }
}

fn of_record<'a, 'm>(sorted: &'a [Arc<Flaw<'m>>], slot: Slot) -> &'a [Arc<Flaw<'m>>] {
    let rest = &sorted[sorted.partition_point(|flaw| flaw.set < slot)..];
    &rest[..rest.iter().take_while(|flaw| flaw.set == slot).count()]
}

impl Model {
    /// What is wrong with the model's sets by the [registry](Self::with_registry), in the order of the elements' ids.
    ///
    /// This is buildingSMART's verdict on its rules PSE001, PSE002 and QTY001, and more: see [`Code`]. Duplicates,
    /// bounds and the shapes of tables are checked in every set, and the rest where the set is registered or has a
    /// reserved prefix. A finding in a type's set is reported for the type, and not for each occurrence. GlobalIds
    /// are checked too, whatever [was not read](Self::unread) is an error, and each [rule across sets](crate::element_rule) is run.
    ///
    /// # Errors
    ///
    /// If the registry has no standard set for the file's release, or defines one of the file's sets twice.
    pub fn check(&self) -> Result<Vec<Finding<'_>>, Error> {
        self.check_as(self.release())
    }

    /// Like [`check`](Self::check), by the sets of any release. Findings by another release than the file's are not
    /// fixable.
    ///
    /// # Errors
    ///
    /// As `check`, for that release.
    pub fn check_as(&self, release: Release) -> Result<Vec<Finding<'_>>, Error> {
        if !self.has_standard_sets(release) {
            let feature = release.name().to_lowercase();
            let message = format_args!(
                "no standard set of {release} is registered; depend on psets-catalog with the feature `{feature}`, \
                 and link it with `use psets_catalog as _;`"
            );
            return Err(Error::new(ErrorKind::Mismatch, message));
        }
        if let Some(conflict) = self.registry().conflicts().iter().find(|it| self.graph.name_id(it.name()).is_some()) {
            return Err(Error::new(ErrorKind::Mismatch, conflict));
        }
        let names = SetNames::new(self, release);
        let flaws = RecordFlaws::new(self, &names);
        let judge = ElementJudge::new(&names, &flaws);
        let mut findings = parallel::gather(self.graph.objects.len(), &|objects, findings| {
            for object in objects.start as ObjectId..objects.end as ObjectId {
                judge.check(Element::new(self, object), &mut |flaw| {
                    findings.push(Finding { model: self, object: Some(object), flaw })
                });
            }
        });

        let mut is_held = vec![false; self.records.index.entries.len()];
        self.all_elements().flat_map(Element::own_sets).for_each(|set| is_held[set.attachment.set as usize] = true);
        let of_unheld_sets = flaws.of_sets.iter().flatten().filter(|flaw| !is_held[flaw.set as usize]);
        let of_other_records =
            flaws.of_records.iter().filter(|flaw| !matches!(self.graph.node(flaw.at), Node::Object(_)));
        let without_element = of_unheld_sets.chain(of_other_records);
        findings.extend(without_element.map(|flaw| Finding { model: self, object: None, flaw: flaw.clone() }));
        if release != self.release() {
            findings.iter_mut().for_each(|finding| finding.flaw = finding.flaw.unrepaired());
        }
        Ok(findings)
    }
}
