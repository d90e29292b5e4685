//! Checks a model against the registry.
//!
//! `set` and `value` judge each set's record once, however many elements hold it. `element` adds what depends on the
//! holder. Both passes run on all cores.

pub(crate) mod completeness;
mod element;
mod finding;
mod set;
mod value;

use psets_core::Release;
use rayon::prelude::*;

pub use self::completeness::Completeness;
pub(crate) use self::finding::Repair;
pub use self::finding::{Code, Finding, Severity};
use self::set::{Judge, Names};
pub use self::value::is_placeholder;
pub(crate) use self::value::placeholder;
use crate::schema::Role;
use crate::step::index::Slot;
use crate::{Element, Error, ErrorKind, Model};

/// Records, or elements, in one task.
const BATCH: usize = 1 << 12;

/// Whether a set's name is one that only the standard may give.
pub(crate) fn is_reserved(set: &str) -> bool {
    set.starts_with("Pset_") || set.starts_with("Qto_")
}

impl Model {
    /// What is wrong with the model's sets by the [registry](Self::with_registry), in the order of the elements' ids.
    ///
    /// This is buildingSMART's verdict on its rules PSE001, PSE002 and QTY001, and more: see [`Code`]. Duplicates,
    /// bounds and the shapes of tables are checked in every set, and the rest where the set is registered or has a
    /// reserved prefix. A finding in a type's set is reported for the type, and not for each occurrence.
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
        let (names, count) = (Names::new(self, release), self.records.index.entries.len());
        let batches = (0..count.div_ceil(BATCH)).into_par_iter().map_init(
            || Judge::new(self, &names),
            |judge, batch| {
                let records = (batch * BATCH..count.min((batch + 1) * BATCH)).map(|slot| self.records.at(slot as Slot));
                let sets = records.filter(|it| matches!(it.class().role, Role::Set { members: Some(_), .. }));
                sets.for_each(|set| judge.set(set));
                std::mem::take(&mut judge.flaws)
            },
        );
        let batches: Vec<_> = batches.collect();
        let flaws_of = |set: Slot| {
            let flaws = &batches[set as usize / BATCH];
            let start = flaws.partition_point(|flaw| flaw.set < set);
            &flaws[start..start + flaws[start..].iter().take_while(|flaw| flaw.set == set).count()]
        };
        let objects = (0..self.graph.objects.len() as u32).into_par_iter().with_min_len(64);
        let found = objects.fold(Vec::new, |mut findings, object| {
            let report = &mut |flaw| findings.push(Finding { model: self, object: Some(object), flaw });
            element::check(Element::new(self, object), &names, &flaws_of, report);
            findings
        });
        let found: Vec<_> = found.collect();
        let mut findings = Vec::with_capacity(found.iter().map(Vec::len).sum());
        found.into_iter().for_each(|part| findings.extend(part));

        let mut is_held = vec![false; count];
        self.all_elements().flat_map(Element::own_sets).for_each(|set| is_held[set.attachment.set as usize] = true);
        let orphans = batches.iter().flatten().filter(|flaw| !is_held[flaw.set as usize]);
        findings.extend(orphans.map(|flaw| Finding { model: self, object: None, flaw: flaw.clone() }));
        findings
            .iter_mut()
            .filter(|_| release != self.release())
            .for_each(|finding| finding.flaw = finding.flaw.unrepaired());
        Ok(findings)
    }
}
