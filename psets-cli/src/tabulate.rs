//! `psets table`.

use anyhow::Result;
use clap::{Args, ValueEnum};
use psets::query::Field;
use psets::table::{Cell, Column, ColumnType, Layout, Table, Tabulator};

use crate::models::{self, Models};
use crate::options::Options;
use crate::output::{self, Output};
use crate::read::UnitChoice;
use crate::selection::SelectionArgs;
use crate::{Outcome, table};

const EXAMPLES: &str = "\
Examples:
  psets table house.ifc
  psets table house.ifc --entity IfcSpace --column .Name --column .LongName --column 'Qto_*.NetFloorArea'
  psets table house.ifc --entity IfcWall --group-by .Storey --group-by .Material --sum 'Qto_*.NetVolume'
  psets table models --entity IfcDoor --group-by .File --group-by .Type --format xlsx -o doors.xlsx

A FIELD is SET.PROPERTY or PROPERTY, in which * stands for any text; an attribute such as .Name, .Tag or .OverallWidth;
.Id, .GlobalId, .Entity, .PredefinedType or .File; .Type, .Container, .Space, .Storey, .Building, .Whole or .Host, which
another field may follow; .Material, .Layers, .Classification, .Classification[SYSTEM], .Group, .System or .Zone.";

/// Make a schedule or totals of the elements of models; with no field, list their sets and properties
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Tabulate {
    #[command(flatten)]
    models: Models,
    #[command(flatten)]
    selection: SelectionArgs,
    /// A column of the table, which has a row for each element; may be repeated
    #[arg(long = "column", value_name = "FIELD")]
    columns: Vec<Field>,
    /// Make a row for each value of this field; may be repeated
    #[arg(long, value_name = "FIELD")]
    group_by: Vec<Field>,
    /// Add up this field, counting nothing twice; may be repeated
    #[arg(long = "sum", value_name = "FIELD")]
    sums: Vec<Field>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// The units of numbers
    #[arg(long, value_enum, default_value = "si")]
    units: UnitChoice,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// For a terminal, with units and totals
    Table,
    /// Plain data, for pandas or Power BI
    Csv,
    /// A workbook with units, totals and number formats
    Xlsx,
    /// One array, with an object for each row
    Json,
    /// A line of JSON for each row
    Jsonl,
    /// Typed columns, for DuckDB, Polars or Spark
    Parquet,
}

impl Tabulate {
    pub(crate) fn run(&self, options: &Options) -> Result<Outcome> {
        if self.format == Format::Table {
            output::warn_of_plain_text::<Format>(options.output.as_deref());
        }
        let (registry, layout) = (options.registry()?, self.layout());
        let mut tabulator = Tabulator::new(&layout, self.selection.get())?;
        options.write(|out| {
            if matches!(self.format, Format::Xlsx | Format::Parquet) {
                crate::read::refuse_terminal(out)?;
            }
            let read = self.models.without_repeats()?.each(&registry, |model, _| {
                Ok(output::with_diagnostics(|diagnostics| tabulator.add(model, diagnostics))?)
            });
            if models::has_result(&read) {
                self.write(&output::with_diagnostics(|diagnostics| tabulator.finish(diagnostics))?, out)?;
            }
            read.map_err(models::without_result)
        })?;
        Ok(Outcome::Fine)
    }

    fn layout(&self) -> Layout {
        let layout = self.columns.iter().cloned().fold(Layout::new(), Layout::column);
        let layout = self.group_by.iter().cloned().fold(layout, Layout::group_by);
        self.sums.iter().cloned().fold(layout, Layout::sum).with_units(self.units.into())
    }

    fn write(&self, table: &Table, out: &mut Output) -> Result<()> {
        match self.format {
            Format::Table => print(table, out)?,
            Format::Csv => table.write_csv(out)?,
            Format::Xlsx => table.write_xlsx(out)?,
            Format::Json => table.write_json(out)?,
            Format::Jsonl => table.write_json_lines(out)?,
            Format::Parquet => table.write_parquet(out)?,
        }
        Ok(())
    }
}

fn print(data: &Table, out: &mut Output) -> std::io::Result<()> {
    let headings: Vec<_> = data.columns().iter().map(Column::heading).collect();
    let shown = |row: &[Cell]| data.columns().iter().zip(row).map(|(column, cell)| shown(column, cell)).collect();
    let mut rows: Vec<Vec<String>> = data.rows().iter().map(|row| shown(row)).collect();
    if let Some(totals) = data.totals() {
        let mut label = Some("Total".to_owned());
        let texts = std::iter::zip(totals, shown(totals));
        rows.push(
            texts
                .map(|(cell, text)| if *cell == Cell::Null { label.take().unwrap_or_default() } else { text })
                .collect(),
        );
    }
    for (index, _) in data
        .columns()
        .iter()
        .enumerate()
        .filter(|(_, column)| matches!(column.column_type(), ColumnType::Integer | ColumnType::Number))
    {
        let width = rows.iter().map(|row| row[index].len()).fold(headings[index].chars().count(), usize::max);
        rows.iter_mut().for_each(|row| row[index] = format!("{:>width$}", row[index]));
    }
    let mut lines = table::Table::new(&headings.iter().map(String::as_str).collect::<Vec<_>>());
    rows.into_iter().for_each(|row| lines.push(row));
    lines.write(out)
}

fn shown(column: &Column, cell: &Cell) -> String {
    let decimals = column.decimals();
    match cell {
        Cell::Null => "-".to_owned(),
        Cell::Measure { number, unit } if column.unit().is_none() => format!("{number:.decimals$} {unit}"),
        Cell::Number(number) | Cell::Measure { number, .. } => format!("{number:.decimals$}"),
        cell => cell.to_string(),
    }
}
