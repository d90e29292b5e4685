//! `psets edit`.

use clap::Command;

use crate::flags::{many, one, positional, selection, switch, tuples};

const EXAMPLES: &str = "\
Examples:
  psets edit model.ifc --select IfcWall --where \"IsExternal = true\" --put FireRating \"REI 90\" -o out.ifc
  psets edit model.ifc --select IfcDoor --put \".Classification[Uniclass]\" Pr_30_59_24 -o out.ifc
  psets edit model.ifc --select IfcDoor --put .Name \"DW-{.Tag}\" -o out.ifc
  psets edit model.ifc --select 2XPyKWY018sA1ygZKgQPtU --remove Dimensions Width -o out.ifc
  psets edit model.ifc --all --keep \"Pset_*\" --keep \"Qto_*\" -o out.ifc
  psets edit model.ifc --from model.xlsx --dry-run
  psets edit model.ifc --from supplier.csv --key .Tag -o out.ifc
  psets edit model.ifc --map revit-to-standard.csv -o out.ifc
  psets edit model.ifc --fix --new-guids -o model.ifc
  psets edit models --anonymise -o to-send";

pub(super) fn command() -> Command {
    let about = "Change the properties, attributes and classifications of a model, and leave every other byte as it is";
    let names = |id, help| many(id, "", help).value_names(["SET|FIELD", "PROPERTY"]).num_args(1..=2);
    Command::new("edit").about(about).after_help(EXAMPLES).args(selection()).args([
        positional("models", "FILE", "The model, or several, or folders of them; `-` is standard input").num_args(1..),
        switch("all", "Edit the whole model: its types and materials too, and the sets that nothing holds"),
        tuples(
            "set",
            &["SET", "PROPERTY", "VALUE"],
            "Give each element this value, such as \"EI 60\", true or \"240 mm\"",
        ),
        tuples(
            "put",
            &["FIELD", "VALUE"],
            "The same for any field, such as .Name, .Material or .Storey; {FIELD} in the value is the element's own",
        ),
        one(
            "type",
            "TYPE",
            "The data type of the properties that are given a value and have no definition, such as IfcBoolean",
        ),
        names("clear", "Leave a property or a field without a value, which hides its type's"),
        names("remove", "Remove each element's own set, one property of it, or a field, by name or by a pattern"),
        many("keep", "PATTERN", "Remove every set but those with this name or pattern"),
        one("from", "SHEET", "Apply the changed cells of a sheet that `read` wrote, or with --key, of any list"),
        one("key", "FIELD", "With --from, find each row's elements by the column of this field, such as .Tag or .Type"),
        tuples("heading", &["HEADING", "FIELD"], "With --from, read a list's own heading as this field"),
        one("map", "FILE", "Copy, move or rename properties by the rows of this sheet"),
        switch("fix", "Repair what `check` finds and has exactly one lossless repair, and list the rest"),
        many("ids", "FILE", "With --fix, repair what fails this IDS instead"),
        one("phase", "NAME", "Take only a workbook's requirements for this phase"),
        tuples("rename-system", &["OLD", "NEW"], "Rename a classification system, and keep its codes"),
        switch("new-guids", "Replace the GlobalIds that are malformed or repeated"),
        switch("anonymise", "Remove people, organisations, addresses, paths and the site's position, and list them"),
        switch(
            "overwrite",
            "With --from, replace values that are newer than the sheet; with --map, the targets' values",
        ),
        switch("dry-run", "Show every change, and write nothing"),
    ])
}
