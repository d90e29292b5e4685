//! Mending a model: what `check` finds, GlobalIds, and what tells of people and places.

use foldhash::HashSet;
use psets_ifc::{Code, Finding};

use super::{Editor, Reach, Stage, Step, SummaryRow, on_stage};
use crate::check::{Check, Findings};
use crate::{Diagnostics, Element, Error};

impl<'m> Editor<'m> {
    /// Checks the model, and [repairs](psets_ifc::Edit::fix) each finding that has one lossless repair. A repair that the
    /// model refuses is a warning. [`unrepaired`](Self::unrepaired) has the findings that are left.
    ///
    /// # Errors
    ///
    /// If the model [cannot be checked](Check::run).
    pub fn repair(&mut self, reach: Reach<'_, 'm>, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        // Sets that were merged or renamed may have findings that neither had before.
        for _ in 0..3 {
            if !self.step(Step::Reshapes, reach, |stage, reach| stage.repair(reach, diagnostics))? {
                break;
            }
        }
        Ok(())
    }

    /// Shows `read` the findings that are left, if the last call was a [repair](Self::repair).
    pub fn unrepaired<T>(&self, read: impl FnOnce(&Findings<'_>) -> T) -> Option<T> {
        on_stage!(self, |stage| stage.unrepaired.as_ref().map(read))
    }

    /// Gives a new GlobalId to whatever has a malformed one, or repeats another's. See
    /// [`Edit::mend_guids`](psets_ifc::Edit::mend_guids).
    ///
    /// # Errors
    ///
    /// If the earlier calls have left a set breaking its rule.
    pub fn mend_guids(&mut self, reach: Reach<'_, 'm>) -> Result<(), Error> {
        self.step(Step::Reshapes, reach, |stage, reach| {
            stage.edit.mend_guids(within(reach));
            Ok(())
        })
    }

    /// Removes what tells of people and places, as [`Model::anonymised`](psets_ifc::Model::anonymised) does. The summary
    /// lists it, and a note says what remains. Call it last, since a later change is dated and signed.
    ///
    /// # Errors
    ///
    /// As `Model::anonymised`.
    pub fn anonymise(&mut self, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let (model, done) = self.step(Step::Reshapes, Reach::Everywhere, |stage, _| stage.model().anonymised())?;
        self.go_on_with(model);
        self.earlier
            .extend(done.removed().map(|(kind, values)| SummaryRow::removed_from_file(kind, values.join("; "))));
        let remaining: Vec<_> = done.remaining().iter().map(|(kind, count)| format!("{kind} ({count})")).collect();
        if !remaining.is_empty() {
            diagnostics.note(format_args!("these remain, and may tell of the project: {}", remaining.join(", ")));
        }
        Ok(())
    }
}

impl<'m> Stage<'m> {
    /// Returns whether the result needs another look.
    fn repair(&mut self, reach: Reach<'_, 'm>, diagnostics: &mut Diagnostics) -> Result<bool, Error> {
        let (mut findings, start) = (Check::new().run(self.model())?, self.checkpoint());
        // A type is repaired only if it is among the elements, since that changes all of its occurrences.
        if let Reach::Elements(_) = reach {
            let is_wanted = within(reach);
            findings.retain(|finding| finding.element().is_some_and(&is_wanted));
        }
        // A name that an occurrence shares with its type changes on both or on neither, or else an override is lost.
        let mut withheld = HashSet::<(u64, &str, Option<&str>)>::default();
        let (fixed, refusals) = loop {
            let is_withheld = |it: &Finding<'m>| {
                it.element().is_some_and(|element| withheld.contains(&(element.id(), it.set(), it.property())))
            };
            let (mut fixed, mut refusals) = (Vec::new(), Vec::new());
            for finding in findings.as_slice() {
                fixed.push(!is_withheld(finding) && self.edit.fix(finding).map_err(|it| refusals.push(it)) == Ok(true));
            }
            let known = withheld.len();
            for (occurrence, own) in self.edit.uncovered() {
                for holder in occurrence.type_objects().into_iter().chain([occurrence]) {
                    withheld.extend([None, Some(own.name())].map(|name| (holder.id(), own.set(), name)));
                }
            }
            if withheld.len() == known {
                break (fixed, refusals);
            }
            self.edit.roll_back(start);
        };
        refusals.into_iter().for_each(|refusal| diagnostics.push(refusal));
        let all = || findings.as_slice().iter().zip(&fixed);
        let ids = |it: (&Finding<'m>, _)| it.0.element().map(Element::id);
        let doubled: HashSet<_> = all().filter(|it| it.0.code() == Code::DuplicateSet).filter_map(ids).collect();
        let is_open = all().filter(|it| *it.1).filter_map(ids).any(|id| doubled.contains(&id));
        let mut fixed = fixed.iter();
        findings.retain(|_| fixed.next() != Some(&true));
        self.unrepaired = Some(findings);
        Ok(is_open)
    }
}

fn within<'m>(reach: Reach<'_, 'm>) -> impl Fn(Element<'m>) -> bool + use<'m> {
    let ids: Option<HashSet<_>> = reach.elements().map(|elements| elements.iter().map(|it| it.id()).collect());
    move |element| ids.as_ref().is_none_or(|ids| ids.contains(&element.id()))
}
