//! `psets check`.

mod html;
pub(crate) mod ids;
mod json;
mod terminal;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use psets_ifc::{Code, Severity};

pub(crate) use self::terminal::write_groups;
use crate::json_list::JsonList;
use crate::models::Models;
use crate::options::Options;
use crate::progress::Progress;
use crate::{Outcome, models};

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
    /// One page that can be filtered, and shows how completely each set is filled
    Html,
}

impl Check {
    pub(crate) fn run(&self, options: &Options) -> Result<Outcome> {
        if !self.ids.is_empty() {
            return ids::run(self, &psets::query::Selection::new(), options);
        }
        if let Some(code) = self.allow.iter().find(|code| self.deny.contains(code)) {
            bail!("{code} is both allowed and denied");
        }
        let (registry, mut outcome) = (options.registry()?, Outcome::Fine);
        options.write(|out| {
            let (mut list, mut page) = (JsonList::new("findings"), html::Page::default());
            let checked = self.models.each(&registry, |model, path| {
                let mut findings = {
                    let _progress = Progress::spinner("Checking", models::size(path));
                    model.check_as(options.release.unwrap_or(model.release()))?
                };
                findings.retain(|finding| !self.allow.contains(&finding.code()));
                if findings.iter().any(|finding| self.severity(finding.code()) == Severity::Error) {
                    outcome = Outcome::Found;
                }
                match self.format {
                    Format::Table => terminal::write(self, path, &findings, out),
                    Format::Json => list.extend(&findings, out, |batch, text| json::write(self, path, batch, text)),
                    Format::Html => {
                        page.add(self, model, path, &findings, options.language());
                        Ok(())
                    }
                }
            });
            match self.format {
                // After a failure an empty list is not printed, since it would pass for a result.
                Format::Json if models::has_result(&checked) || list.is_started() => list.finish(out)?,
                Format::Html if models::has_result(&checked) => out.write_all(page.render()?.as_bytes())?,
                _ => {}
            }
            checked
        })?;
        Ok(outcome)
    }

    fn severity(&self, code: Code) -> Severity {
        if self.deny.contains(&code) { Severity::Error } else { code.severity() }
    }
}
