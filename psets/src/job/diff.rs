//! The job that compares two models, or two folders of them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::models::{Source, distinct_names};
use super::run::refuse_if;
use super::{Input, Models, Run, Work, spelt};
use crate::compare::{Comparison, Status};
use crate::output::{Format, Found, Unread};
use crate::query::{Field, Selection};
use crate::report::Topics;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind};

/// Gives the properties, or the elements, that were added, removed or changed between two models.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Diff {
    /// The older model and the newer, or two folders. Those are always compared by their elements.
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
    /// What the topics of a BCF file are given.
    #[serde(flatten)]
    pub topics: Topics,
}

impl Work for Diff {
    fn formats(&self) -> &'static [Format] {
        &[Format::Table, Format::Json, Format::Jsonl, Format::Csv, Format::Html, Format::Xlsx, Format::Bcf]
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        self.models.iter_mut().collect()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        self.topics.due_time()?;
        let inputs: Vec<_> = self.models.iter().flat_map(Input::expanded).collect();
        let [older, newer] = &inputs[..] else {
            return Err(Error::new(ErrorKind::Query, "name two models or two folders, the older one first"));
        };
        let comparison = Comparison::new().with_selection(self.selection.clone());
        let comparison = self.key.iter().cloned().fold(comparison, Comparison::with_key);
        run.search(&self.selection);
        (run.context.lists_all, run.context.topics) = (self.all, self.topics.clone());
        let names = distinct_names(vec![(older.name(), 1), (newer.name(), 1)]);
        match [older, newer].map(Input::is_folder) {
            [false, false] => {
                run.context.names.extend([older, newer].map(|input| input.name().to_owned()).into_iter().zip(names));
                self.of_models(run, &comparison, [older, newer])
            }
            [true, true] => {
                run.context.older = Some(names.join(" → "));
                of_folders(run, &comparison, [older, newer])
            }
            _ => Err(Error::new(
                ErrorKind::Query,
                "one is a folder and the other is not; name two models or two folders",
            )),
        }
    }
}

impl Diff {
    fn of_models(&self, run: &mut Run<'_>, comparison: &Comparison, inputs: [&Input; 2]) -> Result<(), Error> {
        let is_report = matches!(run.format, Format::Html | Format::Xlsx | Format::Bcf);
        refuse_if(
            is_report && !self.elements,
            "this report compares whole elements",
            "ask for it with {}",
            "elements",
        )?;
        inputs.iter().try_for_each(|input| run.guard(input))?;
        let models = [run.open(inputs[0])?, run.open(inputs[1])?];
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

/// Compares the elements of the models that have one name within the two folders. One pair is in memory at a time.
fn of_folders(run: &mut Run<'_>, comparison: &Comparison, folders: [&Input; 2]) -> Result<(), Error> {
    let mut pairs = BTreeMap::<_, [Option<Input>; 2]>::new();
    for (side, folder) in folders.into_iter().enumerate() {
        for Source { input, name } in Models::from_iter([folder.clone()]).sources(&mut run.diagnostics)? {
            run.guard(&input)?;
            run.context.names.insert(input.name().to_owned(), name.clone());
            pairs.entry(name).or_default()[side] = Some(input);
        }
    }
    run.context.is_of_several = true;
    run.registry()?;
    let (total, mut search) = (pairs.len(), comparison.selection.search());
    for (name, pair) in pairs {
        let models = match pair.iter().flatten().map(|input| run.open(input)).collect::<Result<Vec<_>, _>>() {
            Ok(models) => models,
            Err(error) => {
                run.diagnostics.extend(error.faults().iter().cloned());
                run.context.unread.push(Unread { name, error });
                continue;
            }
        };
        let status = if pair[0].is_some() { Status::Removed } else { Status::Added };
        run.give(models, |run, models| {
            let mut said = Diagnostics::new();
            said.enter_file(&name);
            let revision = comparison.in_delivery(models, status, &mut search, &mut said);
            run.diagnostics.extend(said.take());
            revision.map(Found::Revision).map_err(|error| error.in_file(&name))
        })?;
    }
    if run.context.unread.len() == total {
        return Err(Error::new(ErrorKind::Input, "no model could be read, so there is no result"));
    }
    search.finish(&mut run.diagnostics)
}
