//! The grid that is open, and its verdicts, which follow each change.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use psets::check::Check;
use psets::ids::{Checker, Failure, Report, Verdict};
use psets::job::{Job, Task};
use psets::query::{Field, PropertyFilter};
use psets::sheet::{Entry, Grid, Writer};
use psets::{Diagnostics, Element, Model};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::host;
use crate::reply::{Result, refusal};

/// What a grid has beside the sheet of its `read` job.
#[derive(Deserialize)]
pub(crate) struct Scope {
    /// Whether it has only the elements that fail.
    failing: bool,
    /// The position of the one specification that counts.
    specification: Option<usize>,
    /// The one entity that it has, without its subtypes.
    entity: Option<String>,
}

/// Judges by the requirements, or without any by the registered sets.
struct Judge {
    checker: Option<Checker>,
    specification: Option<usize>,
}

enum Verdicts {
    OfRequirements(Report),
    OfSets(HashMap<u64, Vec<Problem>>),
}

/// One thing that is wrong with an element. `kind` is the key of its words in the message files.
#[derive(Clone, Serialize)]
struct Problem {
    fields: Vec<String>,
    heading: String,
    requirement: Option<String>,
    kind: String,
    message: String,
}

impl Judge {
    fn verdicts(&self, model: &Model) -> Result<Verdicts> {
        if let Some(checker) = &self.checker {
            let report = checker.check(model, &mut Diagnostics::new());
            return Ok(Verdicts::OfRequirements(self.specification.into_iter().fold(report, |all, at| all.only(at))));
        }
        let mut problems = HashMap::<_, Vec<_>>::new();
        for finding in Check::new().run(model)?.as_slice() {
            let Some(element) = finding.element() else { continue };
            problems.entry(element.id()).or_default().push(Problem {
                fields: Vec::from_iter(finding.property().map(|name| Field::property(finding.set(), name).to_string())),
                heading: finding.set().to_owned(),
                requirement: None,
                kind: format!("code-{}", finding.code().name()),
                message: finding.message().to_owned(),
            });
        }
        Ok(Verdicts::OfSets(problems))
    }
}

impl Verdicts {
    fn failing(&self) -> HashSet<u64> {
        match self {
            Self::OfRequirements(report) => {
                report.verdicts().iter().flat_map(Verdict::failures).map(Failure::id).collect()
            }
            Self::OfSets(problems) => problems.keys().copied().collect(),
        }
    }

    fn of(&self, element: Element<'_>) -> Vec<Problem> {
        let problem = |failure: Failure<'_>| Problem {
            fields: failure.fields(element).iter().map(Field::to_string).collect(),
            heading: failure.specification().name().to_owned(),
            requirement: Some(failure.requirement().text().to_owned()),
            kind: format!("cause-{}", failure.cause().name()),
            message: failure.message().to_owned(),
        };
        match self {
            Self::OfRequirements(report) => report.failures_of(element.id()).map(problem).collect(),
            Self::OfSets(problems) => problems.get(&element.id()).cloned().unwrap_or_default(),
        }
    }

    /// The findings in no set are of GlobalIds, which take the whole model to judge and which no cell changes.
    fn with_those_of_whole(mut self, whole: &Self, ids: &[u64]) -> Self {
        if let (Self::OfSets(own), Self::OfSets(all)) = (&mut self, whole) {
            for id in ids {
                let problems = own.entry(*id).or_default();
                problems.retain(|it| !it.heading.is_empty());
                problems.extend(all.get(id).into_iter().flatten().filter(|it| it.heading.is_empty()).cloned());
            }
            own.retain(|_, problems| !problems.is_empty());
        }
        self
    }
}

pub(crate) struct Mending {
    pub(crate) path: String,
    grid: Grid,
    judge: Judge,
    /// The model that `verdicts` are of.
    base: Arc<Model>,
    verdicts: Verdicts,
    /// The cells that `base` lacks.
    pending: Vec<Entry>,
    /// With those.
    failing: HashSet<u64>,
}

impl Mending {
    /// Gives what the page needs to lay the grid out, too.
    pub(crate) fn open(
        path: String,
        model: Arc<Model>,
        job: &Job,
        scope: &Scope,
        told: &mut Diagnostics,
    ) -> Result<(Self, serde_json::Value)> {
        let Task::Read(read) = &job.task else { return Err(refusal("a grid is the sheet of a read job").into()) };
        let checker =
            (!read.ids.is_empty()).then(|| host::runner().checker(&read.ids, read.phase.as_deref(), &job.settings));
        let judge = Judge { checker: checker.transpose()?, specification: scope.specification };
        let verdicts = judge.verdicts(&model)?;
        let failing = verdicts.failing();

        let mut elements = read.selection.elements(&model, told)?;
        if scope.failing && read.selection.is_everything() {
            // A requirement may be of any record, such as a classification.
            elements.extend(
                failing.iter().filter(|id| model.element_by_id(**id).is_none()).filter_map(|id| model.instance(*id)),
            );
        }
        elements.retain(|element| !scope.failing || failing.contains(&element.id()));
        let mut entities = BTreeMap::<_, usize>::new();
        elements.iter().for_each(|element| *entities.entry(element.entity_name()).or_default() += 1);
        elements.retain(|element| scope.entity.as_ref().is_none_or(|entity| element.entity_name() == *entity));

        let mut filter = read.set.iter().fold(PropertyFilter::new(), PropertyFilter::set);
        if let (Verdicts::OfSets(problems), true) = (&verdicts, scope.failing && read.set.is_empty()) {
            let found = elements.iter().flat_map(|element| &problems[&element.id()]);
            let sets: BTreeSet<_> = found.map(|it| &it.heading).filter(|set| !set.is_empty()).collect();
            filter = sets.into_iter().fold(filter, PropertyFilter::set);
        }
        let writer = Writer::new(&model).with_elements(elements).with_filter(filter).with_columns(read.column.clone());
        let writer = job.settings.lang.iter().fold(writer, Writer::with_language);
        let grid = match &verdicts {
            Verdicts::OfRequirements(report) if scope.failing => writer.with_failures(report, told).grid(told)?,
            _ => writer.grid(told)?,
        };
        // The first preview builds the indexes that the others share.
        grid.preview(&model, &[], &[], told)?;
        let layout = json!({"count": grid.ids().len(), "columns": grid.columns(), "entities": entities, "failing": failing.len()});
        Ok((Self { path, grid, judge, base: model, verdicts, pending: Vec::new(), failing }, layout))
    }

    /// Goes on with this model and these cells, and says how many elements fail now.
    pub(crate) fn follow(&mut self, base: Arc<Model>, pending: Vec<Entry>, told: &mut Diagnostics) -> Result<usize> {
        if !Arc::ptr_eq(&base, &self.base) {
            self.verdicts = self.judge.verdicts(&base)?;
            (self.failing, self.base, self.pending) = (self.verdicts.failing(), base, Vec::new());
        }
        let same = self.pending.iter().zip(&pending).take_while(|(old, new)| old == new).count();
        let changed = self.pending[same..].iter().chain(&pending[same..]);
        let ids: Vec<_> = changed.filter_map(|entry| entry.reach(&self.base)).flatten().collect();
        if !ids.is_empty() {
            let preview = self.grid.preview(&self.base, &ids, &pending, told)?;
            let failing = self.judge.verdicts(&preview)?.with_those_of_whole(&self.verdicts, &ids).failing();
            for id in ids {
                _ = if failing.contains(&id) { self.failing.insert(id) } else { self.failing.remove(&id) };
            }
        }
        self.pending = pending;
        Ok(self.failing.len())
    }

    /// The ids of the elements in those of these rows that there are.
    pub(crate) fn ids(&self, range: Range<usize>) -> &[u64] {
        let all = self.grid.ids();
        all.get(range.start..range.end.min(all.len())).unwrap_or_default()
    }

    /// Each row with its problems, and with what its cells held in the model as it was read.
    pub(crate) fn rows(&self, range: Range<usize>, original: &Model) -> Result {
        let ids = self.ids(range);
        let reached: HashSet<_> = self.pending.iter().filter_map(|entry| entry.reach(&self.base)).flatten().collect();
        let changed: Vec<_> = ids.iter().copied().filter(|id| reached.contains(id)).collect();
        let preview = match changed.is_empty() {
            true => None,
            false => {
                let model = self.grid.preview(&self.base, &changed, &self.pending, &mut Diagnostics::new())?;
                Some((self.judge.verdicts(&model)?.with_those_of_whole(&self.verdicts, &changed), model))
            }
        };
        let (mut rows, before) = (self.grid.rows(&self.base, ids)?, self.grid.rows(original, ids)?);
        if let Some((_, model)) = &preview {
            let places = rows.iter_mut().filter(|row| reached.contains(&row.element.id));
            places.zip(self.grid.rows(model, &changed)?).for_each(|(row, new)| *row = new);
        }
        let shown = rows.iter().zip(&before).map(|(row, before)| {
            let own = preview.as_ref().filter(|_| reached.contains(&row.element.id));
            let (verdicts, model) = own.map_or((&self.verdicts, &*self.base), |(verdicts, model)| (verdicts, model));
            let problems = model.instance(row.element.id).map(|element| verdicts.of(element));
            let differing = before.cells.iter().enumerate().filter(|(at, cell)| **cell != row.cells[*at]);
            let before: BTreeMap<_, _> =
                differing.map(|(at, cell)| (at, cell.as_ref().map_or("", |it| &*it.text))).collect();
            json!({"row": row, "before": before, "problems": problems})
        });
        Ok(shown.collect())
    }
}
