//! `psets read`.

mod terminal;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use psets::arrow::ParquetWriter;
use psets::query::{JsonWriter, Lister, Listing, PropertyFilter};
use psets::{Diagnostics, Registry, Units};

use crate::Outcome;
use crate::models::{self, Models};
use crate::options::Options;
use crate::output::{self, Output};
use crate::selection::SelectionArgs;
use crate::sheet::{SheetFormat, WriteFlags};

const EXAMPLES: &str = "\
Examples:
  psets read house.ifc
  psets read house.ifc --entity IfcWall --set 'Pset_*Common' --property ThermalTransmittance
  psets read house.ifc --entity IfcWall --where 'ThermalTransmittance > 0.3'
  psets read house.ifc --format xlsx --lang de -o house.xlsx
  psets read *.ifc --format jsonl -o values.jsonl
  psets read models --format parquet -o portfolio.parquet";

/// Print the properties of models, inherited ones included
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Read {
    #[command(flatten)]
    models: Models,
    #[command(flatten)]
    selection: SelectionArgs,
    /// Only this set, under its name in any release or letter case; * stands for any text; may be repeated
    #[arg(long = "set", value_name = "NAME")]
    sets: Vec<String>,
    /// Only properties of this name, in any letter case, or this field, such as 'Qto_*.Net*' or .Tag; may be repeated
    #[arg(long = "property", value_name = "FIELD")]
    properties: Vec<String>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// The units of numbers [default: si for json, jsonl and parquet, else file]
    #[arg(long, value_enum)]
    units: Option<UnitChoice>,
    #[command(flatten)]
    sheet: WriteFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// For people: each element with its properties
    Table,
    /// One array, with an object for each property
    Json,
    /// A line of JSON for each property
    Jsonl,
    /// A row for each element and a column for each property, to edit and put back with `edit --from`
    Csv,
    /// The same as a workbook, with a tab for each entity
    Xlsx,
    /// A row for each property, in typed columns, for DuckDB, Polars or Spark
    Parquet,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum UnitChoice {
    Si,
    File,
}

impl From<UnitChoice> for Units {
    fn from(choice: UnitChoice) -> Self {
        match choice {
            UnitChoice::Si => Self::Si,
            UnitChoice::File => Self::File,
        }
    }
}

pub(crate) fn refuse_terminal(out: &Output) -> Result<()> {
    if out.is_terminal() {
        bail!("this format cannot be shown in a terminal; name a file with -o");
    }
    Ok(())
}

impl Read {
    pub(crate) fn run(&self, options: &Options) -> Result<Outcome> {
        if self.format == Format::Table {
            output::warn_of_plain_text::<Format>(options.output.as_deref());
        }
        self.sheet.check_format(matches!(self.format, Format::Csv | Format::Xlsx))?;
        let registry = options.registry()?;
        options.write(|out| match self.format {
            Format::Table => self.each_listing(&registry, |listing, diagnostics| {
                Ok(terminal::write(listing, self.models.is_several(), options, out, diagnostics)?)
            }),
            Format::Json => self.write_json(JsonWriter::array(out), &registry),
            Format::Jsonl => self.write_json(JsonWriter::lines(out), &registry),
            Format::Parquet => self.write_parquet(out, &registry),
            Format::Csv => self.write_sheet(SheetFormat::Csv, options, out, &registry),
            Format::Xlsx => self.write_sheet(SheetFormat::Xlsx, options, out, &registry),
        })?;
        Ok(Outcome::Fine)
    }

    fn write_json(&self, writer: JsonWriter<&mut Output>, registry: &Registry) -> Result<()> {
        let mut writer = writer.with_files(self.models.is_several());
        let read = self.each_listing(registry, |listing, diagnostics| Ok(writer.write(listing, diagnostics)?));
        // After a failure an empty array is not printed, since it would pass for a result.
        if models::has_result(&read) || writer.has_rows() {
            writer.finish()?;
        }
        read
    }

    fn write_parquet(&self, out: &mut Output, registry: &Registry) -> Result<()> {
        refuse_terminal(out)?;
        let mut writer = ParquetWriter::new(out)?;
        let read = self.each_listing(registry, |listing, diagnostics| Ok(writer.write(listing, diagnostics)?));
        if models::has_result(&read) {
            writer.finish()?;
        }
        read
    }

    fn write_sheet(&self, format: SheetFormat, options: &Options, out: &mut Output, registry: &Registry) -> Result<()> {
        let [path] = &self.models.paths()?[..] else { bail!("a sheet holds one model; write one for each") };
        let (model, filter) = (models::open(path, registry)?, self.filter());
        let listing =
            output::with_diagnostics(|diagnostics| Listing::new(&model, self.selection.get(), &filter, diagnostics))?;
        self.sheet.write(format, &listing.with_units(self.units()), &filter, options, out)
    }

    /// Has `write` print each model in turn.
    fn each_listing(
        &self,
        registry: &Registry,
        mut write: impl FnMut(&Listing<'_>, &mut Diagnostics) -> Result<()>,
    ) -> Result<()> {
        let filter = self.filter();
        let mut lister = Lister::new(self.selection.get(), &filter);
        let read = self.models.each(registry, |model, _| {
            let listing = output::with_diagnostics(|diagnostics| lister.list(model, diagnostics))?;
            output::with_diagnostics(|diagnostics| write(&listing.with_units(self.units()), diagnostics))
        });
        if models::has_result(&read) {
            output::with_diagnostics(|diagnostics| lister.finish(diagnostics))?;
        }
        read
    }

    fn filter(&self) -> PropertyFilter {
        let filter = self.sets.iter().fold(PropertyFilter::new(), PropertyFilter::set);
        self.properties.iter().fold(filter, PropertyFilter::property)
    }

    fn units(&self) -> Units {
        let is_data = matches!(self.format, Format::Json | Format::Jsonl | Format::Parquet);
        self.units.map_or(if is_data { Units::Si } else { Units::File }, Units::from)
    }
}
