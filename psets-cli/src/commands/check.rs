//! `psets check`.

use clap::Command;
use psets::output::Format;

use crate::flags::{format, many, models, selection, switch};

const EXAMPLES: &str = "\
Examples:
  psets check model.ifc
  psets check model.ifc --allow reserved-prefix --deny placeholder
  psets check *.ifc --definitions office.json -o report.html
  psets check model.ifc --ids handover.ids
  psets check --ids handover.ids";

pub(super) fn command() -> Command {
    let [models, keep_going] = models();
    let command = Command::new("check").about("Find what is wrong in the properties of models").after_help(EXAMPLES);
    command.args([models.required(false).required_unless_present("ids"), keep_going]).args(selection()).args([
        many("ids", "FILE", "Check against this IDS alone, or against definitions as one; without a model, audit it"),
        format(&[
            (Format::Table, "For a terminal, with like findings grouped"),
            (Format::Json, "One object with all findings"),
            (Format::Html, "One page that opens on a summary, and can be filtered and printed"),
            (Format::Csv, "A row for each finding"),
            (Format::Xlsx, "A workbook with a summary and every finding"),
            (Format::Bcf, "BCF 2.1 topics that select the elements in a viewer"),
        ]),
        switch("all", "List every finding, where the table would group like ones"),
        many("allow", "CODE", "Leave out the findings with these codes, such as placeholder,deprecated")
            .value_delimiter(','),
        many("deny", "CODE", "Make errors of the findings with these codes").value_delimiter(','),
    ])
}
