//! The job that lists properties.

use serde::{Deserialize, Serialize};

use super::run::refuse_if;
use super::{Input, Models, Run, Work, spelt};
use crate::output::{Format, Found};
use crate::query::{Field, Lister, Listing, PropertyFilter, Selection};
use crate::sheet::Writer;
use crate::{Error, Units};

/// Lists the properties of models, inherited ones included. As CSV or a workbook, it is a sheet to fill in.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Read {
    /// The models.
    #[serde(flatten)]
    pub models: Models,
    /// Their elements.
    #[serde(flatten)]
    pub selection: Selection,
    /// Only these sets.
    pub set: Vec<String>,
    /// Only properties of these names, or these fields.
    pub property: Vec<String>,
    /// The units of numbers. By default they are SI in data, and the file's for people.
    #[serde(with = "spelt::option")]
    pub units: Option<Units>,
    /// Further columns of a sheet.
    #[serde(with = "spelt::list")]
    pub column: Vec<Field>,
    /// Makes it the sheet of what fails these.
    pub ids: Vec<Input>,
    /// Takes only those rows of a workbook of requirements that have this phase, or have none.
    pub phase: Option<String>,
    /// Whether [`Runner::deliver`](super::Runner::deliver) writes a file for each model, into a folder.
    pub each: bool,
}

impl Work for Read {
    fn formats(&self) -> &'static [Format] {
        &[Format::Table, Format::Json, Format::Jsonl, Format::Csv, Format::Xlsx, Format::Parquet]
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        self.models.models.iter_mut().chain(&mut self.ids).collect()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        let is_sheet = matches!(run.format, Format::Csv | Format::Xlsx);
        let advice = "choose xlsx or csv with {}";
        refuse_if(!is_sheet && !self.column.is_empty(), "further columns are for sheets and tables", advice, "format")?;
        refuse_if(!is_sheet && !self.ids.is_empty(), "what fails an IDS is read as a sheet", advice, "format")?;
        let is_data = matches!(run.format, Format::Json | Format::Jsonl | Format::Parquet);
        let units = self.units.unwrap_or(if is_data { Units::Si } else { Units::File });
        let filter = self.set.iter().fold(PropertyFilter::new(), PropertyFilter::set);
        let filter = self.property.iter().fold(filter, PropertyFilter::property);
        run.search(&self.selection);
        if is_sheet {
            return self.sheet(run, &filter, units);
        }
        let mut lister = Lister::new(&self.selection, &filter);
        run.each_model(&self.models, |run, model, _| {
            run.give([model], |run, models| {
                Ok(Found::Listing(lister.list(&models[0], &mut run.diagnostics)?.with_units(units)))
            })
        })?;
        lister.finish(&mut run.diagnostics)
    }
}

impl Read {
    fn sheet(&self, run: &mut Run<'_>, filter: &PropertyFilter, units: Units) -> Result<(), Error> {
        let are_several = !self.each && self.models.sources(&mut run.diagnostics)?.len() > 1;
        refuse_if(are_several, "a sheet holds one model", "write one for each with {}", "each")?;
        refuse_if(
            self.phase.is_some() && self.ids.is_empty(),
            "a phase is of requirements",
            "name them with {}",
            "ids",
        )?;
        let checker = (!self.ids.is_empty()).then(|| run.checker(&self.ids, self.phase.as_deref())).transpose()?;
        let models = Models { keep_going: self.models.keep_going || self.each, ..self.models.clone() };
        run.each_model(&models, |run, model, _| {
            run.give([model], |run, models| {
                let (model, diagnostics) = (&*models[0], &mut run.diagnostics);
                let listing = Listing::new(model, &self.selection, filter, diagnostics)?;
                let writer = Writer::new(model)
                    .with_elements(listing.elements().iter().copied())
                    .with_filter(filter.clone())
                    .with_columns(self.column.iter().cloned())
                    .with_units(units)
                    .with_byte_order_mark(!run.context.manner.is_terminal);
                let mut writer = run.settings.lang.iter().fold(writer, Writer::with_language);
                if let Some(checker) = &checker {
                    let report = checker.check_elements(model, listing.elements(), diagnostics);
                    writer = writer.with_failures(&report, diagnostics);
                }
                Ok(Found::Sheet(writer))
            })
        })
    }
}
