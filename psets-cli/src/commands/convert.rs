//! `psets convert`.

use clap::Command;
use psets::output::Format;

use crate::flags::{choice, many, one, positional, switch};

const EXAMPLES: &str = "\
Examples:
  psets convert office.txt --to rust -o src/sets.rs
  psets convert office.txt --to csv -o office.csv
  psets convert office.xlsx --to ids --release ifc4 -o office.ids
  psets convert client.ids --to xlsx -o client.xlsx
  psets convert --to xlsx -o empty.xlsx
  psets convert model.ifc --to html -o sets.html
  psets convert Pset_WallCommon \"Pset_Door*\" --to psd -o psd/";

pub(super) fn command() -> Command {
    let inputs =
        "A file of definitions or requirements, a model, a folder, or a set's name, in which * stands for any text";
    let formats: Vec<_> =
        Format::OF_DEFINITIONS.iter().chain(&[Format::Xlsx]).map(|format| (format.name(), help(*format))).collect();
    Command::new("convert")
        .about("Convert definitions or requirements from one format to another")
        .after_help(EXAMPLES)
        .args([
            positional("inputs", "INPUT", inputs).num_args(1..).required(false),
            choice("to", "The format to write", &formats).value_name("FORMAT").required(true),
            many("skip", "NAME", "Leave out this set"),
            switch("required", "Make every property required, as for an IDS that demands all that a Revit file lists"),
            one("title", "TEXT", "The title of an IDS, a dictionary, a library of templates or a reference"),
            one("organization", "CODE", "Your organization's code in bSDD"),
            one("phase", "NAME", "Take only the rows of this phase from a sheet of requirements"),
            many(
                "rename",
                "PATH=NAME",
                "The identifier that source has for a Set, a Set.Property or a Set.Property.Item",
            ),
            one("crate", "NAME", "The crate that Rust source imports from, if it is not psets"),
        ])
}

fn help(format: Format) -> &'static str {
    match format {
        Format::Rust => "Source with a #[pset] struct for each set",
        Format::Python => "A module with a class of typed keys for each set",
        Format::TypeScript => "An interface for the JSON of each set",
        Format::Xlsx => "A workbook of requirements; without an input, an empty one with examples",
        Format::Json => "The definitions as `psets list` prints them",
        Format::Csv => "A sheet with a row for each property or requirement",
        Format::Psd => "PSD and QTO XML, a file for each set",
        Format::Ifc => "IFC property set templates",
        Format::Ids => "An Information Delivery Specification 1.0",
        Format::Bsdd => "bSDD's import JSON; with --lang, its translation",
        Format::Revit => "Revit's user-defined property set file",
        Format::JsonSchema => "A JSON Schema for the sets' values",
        Format::Html => "A reference on one page",
        _ => "",
    }
}
