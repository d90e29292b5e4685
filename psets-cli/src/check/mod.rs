//! `psets check`.

pub(crate) mod ids;
mod terminal;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use psets::Code;
use psets::check::JsonWriter;
use psets::report::Report;

pub(crate) use self::terminal::write_groups;
use crate::models::Models;
use crate::options::Options;
use crate::progress::Progress;
use crate::report::{self, Reports};
use crate::selection::SelectionArgs;
use crate::{Outcome, files, models, output};

const EXAMPLES: &str = "\
Examples:
  psets check house.ifc
  psets check house.ifc --allow reserved-prefix --deny placeholder
  psets check *.ifc --definitions office.json --format html -o report.html
  psets check house.ifc --ids handover.ids
  psets check --ids handover.ids";

/// Find what is wrong in the properties of models
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("files", |files| files.required(false).required_unless_present("ids")))]
pub(crate) struct Check {
    #[command(flatten)]
    models: Models,
    /// Check against this IDS alone, or against definitions as an IDS; without a model, audit the IDS; repeatable
    #[arg(long, value_name = "FILE", conflicts_with_all = ["allow", "deny"])]
    ids: Vec<PathBuf>,
    #[command(flatten)]
    selection: SelectionArgs,
    /// The form of the report
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// List every finding, where the table would group like ones
    #[arg(long)]
    all: bool,
    /// Leave out the findings with these codes, such as placeholder,deprecated
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    allow: Vec<Code>,
    /// Make errors of the findings with these codes
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    deny: Vec<Code>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// For a terminal, with like findings grouped
    Table,
    /// One object with all findings
    Json,
    /// One page that opens on a summary, and can be filtered and printed
    Html,
    /// A row for each finding
    Csv,
    /// A workbook with a summary and every finding
    Xlsx,
    /// BCF 2.1 topics that select the elements in a viewer
    Bcf,
}

impl Format {
    /// `None` for those that are written as each model is checked.
    fn of_report(self) -> Option<report::Format> {
        match self {
            Self::Table | Self::Json => None,
            Self::Html => Some(report::Format::Html),
            Self::Csv => Some(report::Format::Csv),
            Self::Xlsx => Some(report::Format::Xlsx),
            Self::Bcf => Some(report::Format::Bcf),
        }
    }
}

impl Check {
    pub(crate) fn run(&self, options: &Options) -> Result<Outcome> {
        if self.format == Format::Table {
            output::warn_of_plain_text::<Format>(options.output.as_deref());
        }
        let selection = self.selection.get();
        if !self.ids.is_empty() {
            return ids::run(self, selection, options);
        }
        let (registry, check, mut outcome) = (options.registry()?, self.choices(options), Outcome::Fine);
        options.write(|out| {
            let (mut json, mut reports) = (JsonWriter::new(self.models.is_several()), Reports::default());
            let mut search = selection.search();
            let checked = self.models.each(&registry, |model, path| {
                let findings = {
                    let _progress = Progress::spinner("Checking", models::size(path));
                    match selection.is_everything() {
                        true => check.run(model)?,
                        false => {
                            check.run_on(model, &output::with_diagnostics(|said| search.elements(model, said))?)?
                        }
                    }
                };
                if !findings.passed() {
                    outcome = Outcome::Found;
                }
                match self.format {
                    Format::Table => terminal::write(&files::name(path), &findings, self.all, out),
                    Format::Json => Ok(json.write(&findings, &mut *out)?),
                    _ => reports.add(Report::of_findings(&findings, options.language())),
                }
            });
            let checked = checked.and_then(|()| Ok(output::with_diagnostics(|said| search.finish(said))?));
            match self.format.of_report() {
                Some(format) if models::has_result(&checked) => reports.write(format, out)?,
                // After a failure an empty list is not printed, since it would pass for a result.
                None if self.format == Format::Json && (models::has_result(&checked) || json.is_started()) => {
                    json.finish(out)?
                }
                _ => {}
            }
            checked
        })?;
        Ok(outcome)
    }

    fn choices(&self, options: &Options) -> psets::check::Check {
        use psets::check::Check;
        let check = options.release.into_iter().fold(Check::new(), Check::with_release);
        let check = self.allow.iter().copied().fold(check, Check::allow);
        self.deny.iter().copied().fold(check, Check::deny)
    }
}
