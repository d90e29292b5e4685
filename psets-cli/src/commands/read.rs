//! `psets read`.

use clap::Command;
use psets::output::Format;

use crate::flags::{format, many, models, one, selection, switch, units};

const EXAMPLES: &str = "\
Examples:
  psets read model.ifc
  psets read model.ifc --entity IfcWall --set \"Pset_*Common\" --property ThermalTransmittance
  psets read model.ifc --entity IfcWall --where \"ThermalTransmittance > 0.3 W/m2K\"
  psets read model.ifc --lang de -o model.xlsx
  psets read *.ifc -o values.jsonl
  psets read models -o portfolio.parquet";

pub(super) fn command() -> Command {
    let command = Command::new("read").about("Print the properties of models, inherited ones included");
    command.after_help(EXAMPLES).args(models()).args(selection()).args([
        many("set", "NAME", "Only this set, under its name in any release or letter case; * stands for any text"),
        many("property", "FIELD", "Only properties of this name, or this field, such as \"Qto_*.Net*\" or .Tag"),
        format(&[
            (Format::Table, "For people: each element with its properties"),
            (Format::Json, "One array, with an object for each property"),
            (Format::Jsonl, "A line of JSON for each property"),
            (Format::Csv, "A row for each element and a column for each property, to put back with `edit --from`"),
            (Format::Xlsx, "The same as a workbook, with a tab for each entity"),
            (Format::Parquet, "A row for each property, in typed columns, for DuckDB, Polars or Spark"),
        ]),
        units("The units of numbers [default: si for json, jsonl and parquet, else file]"),
        many("column", "FIELD", "In a sheet, add a column for this field, such as .Description"),
        many("ids", "FILE", "Write the sheet of what fails this IDS, to fill in and put back with `edit --from`"),
        one("phase", "NAME", "Take only a workbook's requirements for this phase"),
        switch("each", "Write a file for each model, into the folder that --output names"),
    ])
}
