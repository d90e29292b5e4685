//! The job that makes schedules and totals.

use serde::{Deserialize, Serialize};

use super::{Input, Models, Run, Work, spelt};
use crate::output::{Format, Found};
use crate::query::{Field, Selection};
use crate::table::{Layout, Tabulator};
use crate::{Error, Units};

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
    pub column: Vec<Field>,
    /// Makes a row for each value of these fields.
    #[serde(with = "spelt::list")]
    pub group_by: Vec<Field>,
    /// Adds up these fields, counting nothing twice.
    #[serde(with = "spelt::list")]
    pub sum: Vec<Field>,
    /// The units of numbers. By default they are SI.
    #[serde(with = "spelt::option")]
    pub units: Option<Units>,
}

impl Work for Table {
    fn formats(&self) -> &'static [Format] {
        &[Format::Table, Format::Csv, Format::Xlsx, Format::Json, Format::Jsonl, Format::Parquet]
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        self.models.models.iter_mut().collect()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        let layout = self.column.iter().cloned().fold(Layout::new(), Layout::column);
        let layout = self.group_by.iter().cloned().fold(layout, Layout::group_by);
        let layout = self.sum.iter().cloned().fold(layout, Layout::sum).with_units(self.units.unwrap_or_default());
        let mut tabulator = Tabulator::new(&layout, &self.selection)?;
        run.search(&self.selection);
        run.each_model(&self.models, |run, model, _| tabulator.add(&model, &mut run.diagnostics))?;
        run.give([], |run, _| tabulator.finish(&mut run.diagnostics).map(Found::Table))
    }
}
