//! `psets diff`.

use clap::Command;
use psets::output::Format;

use crate::flags::{format, one, positional, selection, switch};

const EXAMPLES: &str = "\
Examples:
  psets diff model.ifc edited.ifc
  psets diff model.ifc edited.ifc --format json
  psets diff march.ifc april.ifc --elements -o changes.html
  psets diff march.ifc april.ifc --elements --key .Tag --entity IfcDoor
  psets diff week1 week2 -o changes.xlsx";

pub(super) fn command() -> Command {
    let about = "Show the properties, or the elements, that were added, removed or changed between two models";
    Command::new("diff")
        .about(about)
        .after_help(EXAMPLES)
        .args(selection())
        .args([
            positional("models", "FILE", "The older model or folder, and then the newer").num_args(1..),
            switch(
                "elements",
                "Compare whole elements: their attributes, type, place, materials and classifications too",
            ),
            one("key", "FIELD", "Pair elements by this field, such as .Tag, where an export has changed the GlobalIds"),
            format(&[
                (Format::Table, "For people: each element with its changes, in the files' units"),
                (Format::Json, "One object with all differences, in SI"),
                (Format::Jsonl, "A line of JSON for each difference"),
                (Format::Csv, "A row for each change"),
                (Format::Html, "With --elements: a page that opens on a summary, and can be filtered and printed"),
                (Format::Xlsx, "With --elements: a workbook with a summary and every change"),
                (Format::Bcf, "With --elements: BCF 2.1 topics that select the elements in a viewer"),
            ]),
            switch("all", "List every element in the table of --elements, and not just the first"),
        ])
        .args(super::check::topics())
}
