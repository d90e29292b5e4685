//! The job that checks models, by the registered sets or by an IDS.

use serde::{Deserialize, Serialize};

use super::run::refuse_if;
use super::{Input, Models, Run, Work, spelt};
use crate::output::{Format, Found};
use crate::query::Selection;
use crate::{Code, Error, check};

/// Finds what is wrong in the properties of models, or checks them against an IDS. Without a model, it audits the IDS.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Check {
    /// The models.
    #[serde(flatten)]
    pub models: Models,
    /// Their elements.
    #[serde(flatten)]
    pub selection: Selection,
    /// Checks against these alone. Each is an IDS, or definitions that are taken as one.
    pub ids: Vec<Input>,
    /// Leaves out the findings with these codes.
    #[serde(with = "spelt::list")]
    pub allow: Vec<Code>,
    /// Makes errors of the findings with these codes.
    #[serde(with = "spelt::list")]
    pub deny: Vec<Code>,
    /// Whether text lists every finding, where it would group like ones.
    pub all: bool,
}

impl Check {
    fn is_audit(&self) -> bool {
        self.models.models.is_empty() && !self.ids.is_empty()
    }
}

impl Work for Check {
    fn formats(&self) -> &'static [Format] {
        let all = &[Format::Table, Format::Json, Format::Html, Format::Csv, Format::Xlsx, Format::Bcf];
        if self.is_audit() { &all[..2] } else { all }
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        self.models.models.iter_mut().chain(&mut self.ids).collect()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        let has_codes = !self.allow.is_empty() || !self.deny.is_empty();
        refuse_if(has_codes && !self.ids.is_empty(), "an IDS has no codes to allow or deny", "leave out {}", "ids")?;
        let checker = (!self.ids.is_empty()).then(|| run.checker(&self.ids)).transpose()?;
        if let Some(checker) = checker.as_ref().filter(|_| self.is_audit()) {
            return run.give([], |_, _| Ok(Found::Audit(checker.audit())));
        }
        let check = run.settings.release.into_iter().fold(check::Check::new(), check::Check::with_release);
        let check = self.allow.iter().copied().fold(check, check::Check::allow);
        let check = self.deny.iter().copied().fold(check, check::Check::deny);
        let mut search = run.search(&self.selection);
        run.context.lists_all = self.all;
        run.each_model(&self.models, |run, model, source| {
            run.give([model], |run, models| {
                let (model, chosen) = (&*models[0], run.chosen(&mut search, &models[0])?);
                run.working("Checking", source.input.size(), |diagnostics| match (&checker, chosen) {
                    (Some(checker), None) => Ok(Found::Verdicts(checker.check(model, diagnostics))),
                    (Some(checker), Some(some)) => {
                        Ok(Found::Verdicts(checker.check_elements(model, &some, diagnostics)))
                    }
                    (None, None) => check.run(model).map(Found::Findings),
                    (None, Some(some)) => check.run_on(model, &some).map(Found::Findings),
                })
            })
        })?;
        search.finish(&mut run.diagnostics)
    }
}
