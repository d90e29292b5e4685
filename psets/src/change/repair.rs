//! Repairing what `check` finds.

use foldhash::HashSet;

use super::{Editor, Reach};
use crate::check::{Check, Findings};
use crate::{Diagnostics, Error};

impl<'m> Editor<'m> {
    /// Checks the model, [repairs](psets_ifc::Edit::fix) each finding that has one lossless repair, and returns the
    /// findings that are left. A repair that the model refuses is a warning.
    ///
    /// # Errors
    ///
    /// If the model [cannot be checked](Check::run).
    pub fn repair(&mut self, reach: Reach<'_, 'm>, diagnostics: &mut Diagnostics) -> Result<Findings<'m>, Error> {
        let mut findings = Check::new().run(self.model)?;
        // A type is repaired only if it is among the elements, since that changes all of its occurrences.
        if let Reach::Elements(elements) = reach {
            let ids: HashSet<_> = elements.iter().map(|element| element.id()).collect();
            findings.retain(|finding| finding.element().is_some_and(|element| ids.contains(&element.id())));
        }
        findings
            .retain(|finding| !self.edit.fix(finding).map_err(|refusal| diagnostics.push(refusal)).unwrap_or(false));
        Ok(findings)
    }
}
