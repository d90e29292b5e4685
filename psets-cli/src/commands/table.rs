//! `psets table`.

use clap::Command;
use psets::output::Format;

use crate::flags::{format, many, models, one, selection, tuples, units};

const EXAMPLES: &str = "\
Examples:
  psets table model.ifc
  psets table model.ifc --entity IfcSpace --column .Name --column .LongName --column \"Qto_*.NetFloorArea\"
  psets table model.ifc --entity IfcWall --group-by .Storey --group-by .Material --sum \"Qto_*.NetVolume\"
  psets table models --entity IfcDoor --group-by .File --group-by .Type -o doors.xlsx
  psets table model.ifc --entity IfcDoor --column \"Width [mm] = {.OverallWidth}\" --sort \"Width desc\"
  psets table model.ifc --join factors.csv .Material --sum \"Carbon [t] = {NetVolume} * {.List.Factor}\"

A FIELD is SET.PROPERTY or PROPERTY, in which * stands for any text; an attribute such as .Name, .Tag or .OverallWidth;
.Id, .GlobalId, .Entity, .PredefinedType or .File; .Type, .Container, .Space, .Storey, .Building, .Facility, .Site,
.Whole, .Host, .Adjacent, .Connected or .Material, which another field may follow; .Layers, .Classification[SYSTEM],
.Classification[SYSTEM].Name, .Document, .Group, .System or .Zone; or .List.TITLE, a column of a joined list.

In place of a FIELD you can write TITLE [UNIT, DECIMALS] = FORMULA. A formula has fields and other titles in braces,
numbers with units, + - * / and brackets, and first(a, b) for the first that has a value.";

pub(super) fn command() -> Command {
    let about = "Make a schedule or totals of the elements of models; with no field, list their sets and properties";
    Command::new("table").about(about).after_help(EXAMPLES).args(models()).args(selection()).args([
        many("column", "FIELD", "A column of the table, which has a row for each element"),
        many("group-by", "FIELD", "Make a row for each value of this field"),
        many("sum", "FIELD", "Add up this field, counting nothing twice"),
        many("sort", "FIELD", "Sort the rows by this field, which `desc` may follow"),
        tuples("join", &["FILE", "FIELD"], "Take .List.TITLE from the row of this sheet whose first cell is the FIELD"),
        one("title", "TEXT", "The heading of a workbook or a page"),
        many("note", "TEXT", "A sentence to stand below the table of a workbook or a page"),
        format(&[
            (Format::Table, "For a terminal, with units and totals"),
            (Format::Csv, "Plain data, for pandas or Power BI"),
            (Format::Xlsx, "A workbook with units, totals and number formats"),
            (Format::Html, "A page with the same, and a bar chart of the groups"),
            (Format::Json, "One array, with an object for each row"),
            (Format::Jsonl, "A line of JSON for each row"),
            (Format::Parquet, "Typed columns, for DuckDB, Polars or Spark"),
        ]),
        units("The units of numbers [default: si]"),
    ])
}
