//! The job that compares two models.

use serde::{Deserialize, Serialize};

use super::run::refuse_if;
use super::{Input, Run, Work, spelt};
use crate::compare::Comparison;
use crate::output::{Format, Found};
use crate::query::{Field, Selection};
use crate::{Diagnostic, Error, ErrorKind};

/// Gives the properties, or the elements, that were added, removed or changed between two models.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Diff {
    /// The older model and the newer.
    pub models: Vec<Input>,
    /// The elements, in either model.
    #[serde(flatten)]
    pub selection: Selection,
    /// Whether whole elements are compared: their attributes, type, place, materials and classifications too.
    pub elements: bool,
    /// Pairs elements by this field, where an export has changed the GlobalIds.
    #[serde(with = "spelt::option")]
    pub key: Option<Field>,
    /// Whether text lists every element, and not just the first.
    pub all: bool,
}

impl Work for Diff {
    fn formats(&self) -> &'static [Format] {
        &[Format::Table, Format::Json, Format::Jsonl, Format::Csv, Format::Html, Format::Xlsx, Format::Bcf]
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        self.models.iter_mut().collect()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        let is_report = matches!(run.format, Format::Html | Format::Xlsx | Format::Bcf);
        refuse_if(
            is_report && !self.elements,
            "this report compares whole elements",
            "ask for it with {}",
            "elements",
        )?;
        let [older, newer] = &run.files(&self.models)?[..] else {
            return Err(Error::new(ErrorKind::Query, "name two models, the older one first"));
        };
        let models = [run.open(older)?, run.open(newer)?];
        let comparison = Comparison::new().with_selection(self.selection.clone());
        let comparison = self.key.iter().cloned().fold(comparison, Comparison::with_key);
        run.search(&self.selection);
        run.context.lists_all = self.all;
        let mut counts = String::new();
        run.give(models, |run, models| {
            let (older, newer, diagnostics) = (&models[0], &models[1], &mut run.diagnostics);
            let found = match self.elements {
                true => Found::Revision(comparison.elements(older, newer, diagnostics)?),
                false => Found::Differences(comparison.properties(older, newer, diagnostics)?),
            };
            counts = match &found {
                Found::Revision(revision) => format!("{revision}; {} unchanged", revision.unchanged()),
                other => other.to_string(),
            };
            Ok(found)
        })?;
        run.diagnostics.push(Diagnostic::note(counts).routine_if(true));
        Ok(())
    }
}
