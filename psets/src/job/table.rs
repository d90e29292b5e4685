//! The job that makes schedules and totals.

use psets_core::entity::IfcProject;
use serde::{Deserialize, Serialize};

use super::{Input, Models, Run, Work, spelt};
use crate::output::{Format, Found};
use crate::query::{Field, Selection};
use crate::table::{Caption, Formula, Layout, Order, Tabulator};
use crate::{Error, Level, Units};

/// The warnings that a workbook or a page has below its table. The rest are counted.
const MOST_WARNINGS: usize = 20;

/// Makes a schedule or totals of the elements of models. With no field, it lists their sets and properties.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Table {
    /// The models.
    #[serde(flatten)]
    pub models: Models,
    /// Their elements.
    #[serde(flatten)]
    pub selection: Selection,
    /// The columns of a table that has a row for each element.
    #[serde(with = "spelt::list")]
    pub column: Vec<Formula>,
    /// Makes a row for each value of these.
    #[serde(with = "spelt::list")]
    pub group_by: Vec<Formula>,
    /// Adds these up, counting nothing twice.
    #[serde(with = "spelt::list")]
    pub sum: Vec<Formula>,
    /// Sorts the rows by these. Groups are then sorted by their keys.
    #[serde(with = "spelt::list")]
    pub sort: Vec<Order>,
    /// Lists, each with the field whose value its first column has.
    pub join: Vec<(Input, String)>,
    /// The heading of a workbook or a page.
    pub title: Option<String>,
    /// Sentences that stand below the table of a workbook or a page.
    pub note: Vec<String>,
    /// The units of numbers. By default they are SI.
    #[serde(with = "spelt::option")]
    pub units: Option<Units>,
}

impl Work for Table {
    fn formats(&self) -> &'static [Format] {
        &[Format::Table, Format::Csv, Format::Xlsx, Format::Html, Format::Json, Format::Jsonl, Format::Parquet]
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        self.models.models.iter_mut().chain(self.join.iter_mut().map(|(list, _)| list)).collect()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        let layout = self.layout(run)?;
        let mut tabulator = Tabulator::new(&layout, &self.selection)?;
        let (mut projects, mut names) = (std::collections::BTreeSet::new(), Vec::new());
        run.search(&self.selection);
        run.each_model(&self.models, |run, model, source| {
            tabulator.add(&model, &mut run.diagnostics)?;
            projects.extend(model.elements::<IfcProject>().filter_map(|it| Some(it.name()?.trim().to_owned())));
            names.push(source.name.clone());
            Ok(())
        })?;
        projects.remove("");
        run.give([], |run, _| {
            let earlier = warnings(run);
            let mut table = tabulator.finish(&mut run.diagnostics)?;
            let unread = run.context.unread.iter().map(|unread| unread.name.as_str()).collect::<Vec<_>>();
            let date = jiff::Timestamp::from_second(run.context.time).ok().map(|it| it.strftime("%F").to_string());
            let facts = [
                ("Project", Vec::from_iter(projects).join(", ")),
                (if names.len() == 1 { "Model" } else { "Models" }, names.join(", ")),
                ("Left out, since they could not be read", unread.join(", ")),
                ("Date", date.unwrap_or_default()),
                ("Selection", run.context.selection.clone().unwrap_or_else(|| "all elements".to_owned())),
            ];
            table.caption = Caption {
                title: Some(self.title.clone().unwrap_or_else(|| self.kind().to_owned())),
                facts: facts.into_iter().filter(|(_, text)| !text.is_empty()).collect(),
                notes: [&self.note[..], &table.caption.notes, &earlier].concat(),
                ..table.caption
            };
            Ok(Found::Table(table))
        })
    }
}

impl Table {
    fn layout(&self, run: &mut Run<'_>) -> Result<Layout, Error> {
        let layout = self.column.iter().cloned().fold(Layout::new(), Layout::column);
        let layout = self.group_by.iter().cloned().fold(layout, Layout::group_by);
        let layout = self.sum.iter().cloned().fold(layout, Layout::sum).with_units(self.units.unwrap_or_default());
        let orders = self.sort.iter().cloned().chain(self.group_by.iter().cloned().map(Order::from));
        let layout = run.settings.lang.iter().fold(orders.fold(layout, Layout::sort), Layout::with_language);
        self.join.iter().try_fold(layout, |layout, (list, key)| {
            run.guard(list)?;
            let name = list.name().file_name().map_or_else(|| list.to_string(), |name| name.display().to_string());
            Ok(layout.join(name, &*list.read()?, run.settings.encoding, key.parse::<Field>()?))
        })
    }

    fn kind(&self) -> &'static str {
        match (self.column.is_empty(), self.group_by.is_empty(), self.sum.is_empty()) {
            (true, true, true) => "Sets and properties",
            (false, true, _) => "Schedule",
            _ => "Totals",
        }
    }
}

/// What the job has warned of so far, without the paths of files.
fn warnings(run: &Run<'_>) -> Vec<String> {
    let told = run.runner.diagnostics().iter().chain(&run.diagnostics).filter(|told| told.level() == Level::Warning);
    let mut warnings: Vec<_> = told.map(|told| told.cause()).collect();
    let more = warnings.len().saturating_sub(MOST_WARNINGS);
    warnings.truncate(MOST_WARNINGS);
    warnings.extend((more > 0).then(|| format!("there were {more} more warnings")));
    warnings
}
