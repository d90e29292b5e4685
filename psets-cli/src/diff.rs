//! `psets diff`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::builder::styling::AnsiColor;
use clap::{Args, ValueEnum};
use psets::compare::{Comparison, Differences, FieldChange, Revision, Status};
use psets::query::Field;
use psets::report::Report;
use psets::text::describe;

use crate::options::Options;
use crate::output::{self, Output};
use crate::selection::SelectionArgs;
use crate::table::{Table, printable};
use crate::{Outcome, models, report};

const EXAMPLES: &str = "\
Examples:
  psets diff house.ifc edited.ifc
  psets diff house.ifc edited.ifc --format json
  psets diff march.ifc april.ifc --elements --format html -o changes.html
  psets diff march.ifc april.ifc --elements --key .Tag --entity IfcDoor";

/// Elements that the table of `--elements` lists, unless all are asked for.
const LISTED: usize = 40;

/// Show the properties, or the elements, that were added, removed or changed between two models
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Diff {
    /// The older model
    #[arg(value_name = "A")]
    older: PathBuf,
    /// The newer model
    #[arg(value_name = "B")]
    newer: PathBuf,
    /// Compare whole elements: their attributes, type, place, materials and classifications too
    #[arg(long, required_if_eq_any = [("format", "html"), ("format", "csv"), ("format", "xlsx"), ("format", "bcf")])]
    elements: bool,
    /// Pair elements by this field, such as .Tag, where an export has changed the GlobalIds
    #[arg(long, value_name = "FIELD")]
    key: Option<Field>,
    #[command(flatten)]
    selection: SelectionArgs,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// List every element in the table of --elements, and not just the first
    #[arg(long, requires = "elements")]
    all: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// For people: each element with its changes, in the files' units
    Table,
    /// One object with all differences, in SI
    Json,
    /// A line of JSON for each difference
    Jsonl,
    /// With --elements: a page that opens on a summary, and can be filtered and printed
    Html,
    /// With --elements: a row for each change
    Csv,
    /// With --elements: a workbook with a summary and every change
    Xlsx,
    /// With --elements: BCF 2.1 topics that select the elements in a viewer
    Bcf,
}

impl Diff {
    pub(crate) fn run(&self, options: &Options) -> Result<Outcome> {
        if self.format == Format::Table {
            output::warn_of_plain_text::<Format>(options.output.as_deref());
        }
        let registry = options.registry()?;
        let (older, newer) = (models::open(&self.older, &registry)?, models::open(&self.newer, &registry)?);
        let comparison = Comparison::new().with_selection(self.selection.get().clone());
        let comparison = self.key.iter().cloned().fold(comparison, Comparison::with_key);
        let is_same = if self.elements {
            let revision = output::with_diagnostics(|diagnostics| comparison.elements(&older, &newer, diagnostics))?;
            options.write(|out| self.write_elements(&revision, out))?;
            output::note(format_args!("{revision}; {} unchanged", revision.unchanged()));
            revision.changes().is_empty()
        } else {
            output::with_diagnostics(|diagnostics| {
                let differences = comparison.properties(&older, &newer, diagnostics)?;
                options.write(|out| self.write_properties(&differences, out))?;
                output::note(&differences);
                anyhow::Ok(differences.as_slice().is_empty())
            })?
        };
        Ok(if is_same { Outcome::Fine } else { Outcome::Found })
    }

    fn write_properties(&self, differences: &Differences<'_>, out: &mut Output) -> Result<()> {
        match self.format {
            Format::Json => return Ok(differences.write_json(out)?),
            Format::Jsonl => return Ok(differences.write_json_lines(out)?),
            _ => {}
        }
        for own in differences.as_slice().chunk_by(|a, b| a.element() == b.element()) {
            let mut table = Table::new(&["Change", "Set", "Property", "Before", "After"]);
            for &difference in own {
                let [before, after] = FieldChange::from(difference).texts();
                table.push([Status::of(difference).name(), difference.set(), difference.property(), &before, &after]);
            }
            write_heading(&describe(own[0].element()), out)?;
            table.write(out)?;
            writeln!(out)?;
        }
        Ok(())
    }

    fn write_elements(&self, revision: &Revision<'_>, out: &mut Output) -> Result<()> {
        let format = match self.format {
            Format::Table => return self.list_elements(revision, out),
            Format::Json => return Ok(revision.write_json(out)?),
            Format::Jsonl => return Ok(revision.write_json_lines(out)?),
            Format::Html => report::Format::Html,
            Format::Csv => report::Format::Csv,
            Format::Xlsx => report::Format::Xlsx,
            Format::Bcf => report::Format::Bcf,
        };
        report::write(&Report::of_revision(revision), format, out)
    }

    fn list_elements(&self, revision: &Revision<'_>, out: &mut Output) -> Result<()> {
        let (changes, listed) = (revision.changes(), if self.all { usize::MAX } else { LISTED });
        for change in changes.iter().take(listed) {
            write_heading(&format!("{:8} {}", change.status().name(), describe(change.element())), out)?;
            for field in change.fields() {
                let [before, after] =
                    field.texts().map(|text| if text.is_empty() { "(none)".to_owned() } else { text });
                writeln!(out, "         {}", printable(&format!("{}: {before} → {after}", field.field())))?;
            }
        }
        if changes.len() > listed {
            writeln!(out, "and {} more; --all lists them", changes.len() - listed)?;
        }
        if changes.len() > 1 {
            let mut table = Table::new(&["Change", "Entity", "Elements", "Mostly"]);
            let overview = Report::of_revision(revision).overview();
            overview.rows().iter().for_each(|row| table.push(row.iter().map(ToString::to_string)));
            writeln!(out)?;
            table.write(out)?;
        }
        Ok(())
    }
}

fn write_heading(text: &str, out: &mut Output) -> Result<()> {
    let style = out.style(AnsiColor::Cyan.on_default().bold());
    Ok(writeln!(out, "{style}{}{style:#}", printable(text))?)
}
