//! `psets check`.

use clap::{Arg, Command};
use psets::output::Format;

use crate::flags::{format, many, models, one, selection, switch};

const EXAMPLES: &str = "\
Examples:
  psets check model.ifc
  psets check model.ifc --allow reserved-prefix --deny placeholder
  psets check *.ifc --definitions office.json -o report.html
  psets check model.ifc --ids handover.ids
  psets check week2 --ids eir.xlsx --phase Design --since week1.json -o delivery.html
  psets check week2 --ids eir.xlsx --each --format bcf -o packages
  psets check --ids handover.ids";

pub(super) fn command() -> Command {
    let [models, keep_going] = models();
    let command = Command::new("check").about("Find what is wrong in the properties of models").after_help(EXAMPLES);
    command
        .args([models.required(false).required_unless_present("ids"), keep_going])
        .args(selection())
        .args([
            many(
                "ids",
                "FILE",
                "Check against this IDS, workbook of requirements or definitions; without a model, audit it",
            ),
            one("phase", "NAME", "Take only a workbook's requirements for this phase"),
            switch("standard", "With --ids, check by the standard's sets and your own too"),
            one("since", "FILE", "Tell what is fixed, new and still open since this JSON of an earlier check"),
            switch("each", "Write a file for each model, into the folder that --output names"),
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
        .args(topics())
}

/// The flags for the topics of a BCF file.
pub(super) fn topics() -> [Arg; 3] {
    [
        one("author", "NAME", "Who raises the topics, usually as an e-mail address"),
        one("assignee", "NAME", "Who is to mend them"),
        one("due", "DATE", "By when, such as 2027-01-31"),
    ]
    .map(|flag| flag.help_heading("BCF topics"))
}
