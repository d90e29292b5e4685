//! A model with the steps of its edit. Undoing is taking fewer of them.

use std::collections::HashSet;
use std::sync::Arc;

use psets::core::text::{DecimalMark, narrow};
use psets::sheet::{Entry, Typed};
use psets::{Diagnostics, Editor, Model, Reach};
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::files::Files;
use crate::host;
use crate::reply::Result;

#[derive(Clone, PartialEq, Deserialize)]
#[serde(untagged)]
pub(crate) enum Step {
    /// `round` tells which opening of the grid they were typed in, since that settles what its columns are called.
    Cells { round: u32, cells: Vec<Entry> },
    /// The options of an edit job.
    Job { job: Map<String, Value> },
}

impl Step {
    pub(crate) fn cells(&self) -> &[Entry] {
        if let Self::Cells { cells, .. } = self { cells } else { &[] }
    }
}

pub(crate) struct Draft {
    pub(crate) original: Arc<Model>,
    pub(crate) steps: Vec<Step>,
    /// The last two models that were made, with their steps.
    made: Vec<(Vec<Step>, Arc<Model>)>,
}

impl Draft {
    pub(crate) fn new(original: Arc<Model>) -> Self {
        Self { original, steps: Vec::new(), made: Vec::new() }
    }

    /// Whether a preview of its own rows tells what the entry does.
    fn is_local(&self, entry: &Entry) -> bool {
        entry.reach(&self.original).is_some() && !leans_on_others(entry)
    }

    /// Steps that follow each other in a grid are one sheet, as long as that does what they would do one by one.
    fn batches<'s>(&self, steps: &'s [Step]) -> Vec<&'s [Step]> {
        let (mut batches, mut start, mut entered) = (Vec::new(), 0, HashSet::new());
        for (at, step) in steps.iter().enumerate() {
            entered.extend(step.cells().iter().map(|it| (it.id, &*it.title)));
            if !steps.get(at + 1).is_some_and(|next| self.goes_on(step, next, &entered)) {
                batches.push(&steps[start..=at]);
                start = at + 1;
                entered.clear();
            }
        }
        batches
    }

    /// Whether `next` may join the sheet that ends with `step`. `entered` has that sheet's cells, by element and title.
    fn goes_on(&self, step: &Step, next: &Step, entered: &HashSet<(u64, &str)>) -> bool {
        let (Step::Cells { round, cells }, Step::Cells { round: next, cells: later }) = (step, next) else {
            return false;
        };
        let is_alone = |it: &Entry| !leans_on_others(it) && it.reach(&self.original).is_some_and(|ids| ids.len() == 1);
        // What a blank does, and whether an occurrence follows its type, depends on what was entered before.
        let builds_on_earlier = |it: &Entry| {
            let is_blank = matches!(&it.value, Typed::Text(text) if text.trim().is_empty());
            let mut reached = it.reach(&self.original).into_iter().flatten();
            reached.any(|id| (is_blank || id != it.id) && entered.contains(&(id, &*it.title)))
        };
        round == next
            && cells.iter().all(is_alone)
            && later.iter().all(|it| self.is_local(it) && !builds_on_earlier(it))
    }

    fn apply(&self, steps: &[Step], editor: &mut Editor<'_>, files: &Files, told: &mut Diagnostics) -> Result<()> {
        for batch in self.batches(steps) {
            if let [Step::Job { job }] = batch {
                let mut runner = host::runner();
                runner.apply(&files.job(job)?, editor, Reach::Everywhere)?;
                told.extend(runner.diagnostics().iter().cloned());
            } else {
                Entry::apply(&entries(batch), editor, told)?;
            }
        }
        Ok(())
    }

    /// The whole edit, from the model as it was read.
    pub(crate) fn editor(&self, files: &Files, told: &mut Diagnostics) -> Result<Editor<'_>> {
        let mut editor = host::runner().editor(&self.original)?;
        self.apply(&self.steps, &mut editor, files, told).map(|()| editor)
    }

    fn known(&self, steps: &[Step]) -> Option<Arc<Model>> {
        let made = self.made.iter().find(|(own, _)| own == steps).map(|(_, model)| model);
        if steps.is_empty() { Some(&self.original) } else { made }.cloned()
    }

    fn model_after(&mut self, steps: &[Step], files: &Files) -> Result<Arc<Model>> {
        let ends = self.batches(steps).into_iter().scan(0, |end, batch| {
            *end += batch.len();
            Some(*end)
        });
        let known = ends.filter_map(|end| Some((end, self.known(&steps[..end])?))).last();
        let (done, base) = known.unwrap_or((0, Arc::clone(&self.original)));
        if done == steps.len() {
            return Ok(base);
        }
        self.made.retain(|(_, model)| Arc::ptr_eq(model, &base));
        let mut editor = host::runner().editor(&base)?;
        self.apply(&steps[done..], &mut editor, files, &mut Diagnostics::new())?;
        let model = Arc::new(editor.to_model()?);
        self.made.push((steps.to_vec(), Arc::clone(&model)));
        Ok(model)
    }

    /// The model with all steps. Making it takes as long as opening it.
    pub(crate) fn model(&mut self, files: &Files) -> Result<Arc<Model>> {
        self.model_after(&self.steps.clone(), files)
    }

    /// A model, and the last cells if it lacks them and a preview can stand in.
    pub(crate) fn quickly(&mut self, files: &Files) -> Result<(Arc<Model>, Vec<Entry>)> {
        let steps = self.steps.clone();
        let last = self.batches(&steps).pop().unwrap_or_default();
        let pending = entries(last);
        if pending.is_empty() || self.known(&steps).is_some() || !pending.iter().all(|it| self.is_local(it)) {
            return Ok((self.model(files)?, Vec::new()));
        }
        Ok((self.model_after(&steps[..steps.len() - last.len()], files)?, pending))
    }

    /// How many cells the last step's sheet has before that step's own.
    pub(crate) fn cells_before_last(&self) -> usize {
        let last = self.batches(&self.steps).pop().unwrap_or_default();
        last.iter().rev().skip(1).map(|step| step.cells().len()).sum()
    }
}

/// Whether a sheet may read it by its other cells, as it does `1.234` and `3/4/2024`. Such a step is a sheet of its own, so
/// that no later one changes what it means.
fn leans_on_others(entry: &Entry) -> bool {
    let Typed::Text(text) = &entry.value else { return false };
    let is_doubtful = |number: &str| {
        let readings = DecimalMark::read_with_point(number).zip(DecimalMark::read_with_comma(number));
        readings.is_some_and(|(point, comma)| point != comma)
    };
    let text = narrow(text);
    let mut numbers = text.split("..").flat_map(|it| it.split(|it: char| !it.is_ascii_digit() && !".,".contains(it)));
    numbers.any(|number| is_doubtful(number.trim_matches(['.', ',']))) || text.matches('/').count() == 2
}

fn entries(batch: &[Step]) -> Vec<Entry> {
    batch.iter().flat_map(Step::cells).cloned().collect()
}
