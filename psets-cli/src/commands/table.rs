//! `psets table`.

use clap::Command;
use psets::output::Format;

use crate::flags::{format, many, models, selection, units};

const EXAMPLES: &str = "\
Examples:
  psets table model.ifc
  psets table model.ifc --entity IfcSpace --column .Name --column .LongName --column \"Qto_*.NetFloorArea\"
  psets table model.ifc --entity IfcWall --group-by .Storey --group-by .Material --sum \"Qto_*.NetVolume\"
  psets table models --entity IfcDoor --group-by .File --group-by .Type -o doors.xlsx

A FIELD is SET.PROPERTY or PROPERTY, in which * stands for any text; an attribute such as .Name, .Tag or .OverallWidth;
.Id, .GlobalId, .Entity, .PredefinedType or .File; .Type, .Container, .Space, .Storey, .Building, .Whole or .Host, which
another field may follow; .Material, .Layers, .Classification, .Classification[SYSTEM], .Group, .System or .Zone.";

pub(super) fn command() -> Command {
    let about = "Make a schedule or totals of the elements of models; with no field, list their sets and properties";
    Command::new("table").about(about).after_help(EXAMPLES).args(models()).args(selection()).args([
        many("column", "FIELD", "A column of the table, which has a row for each element"),
        many("group-by", "FIELD", "Make a row for each value of this field"),
        many("sum", "FIELD", "Add up this field, counting nothing twice"),
        format(&[
            (Format::Table, "For a terminal, with units and totals"),
            (Format::Csv, "Plain data, for pandas or Power BI"),
            (Format::Xlsx, "A workbook with units, totals and number formats"),
            (Format::Json, "One array, with an object for each row"),
            (Format::Jsonl, "A line of JSON for each row"),
            (Format::Parquet, "Typed columns, for DuckDB, Polars or Spark"),
        ]),
        units("The units of numbers [default: si]"),
    ])
}
