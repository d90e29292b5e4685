//! `psets list`, `psets show` and `psets search`.

use clap::Command;
use psets::output::Format;

use crate::flags::{format, one, positional};

pub(super) fn commands() -> [Command; 3] {
    let list = Command::new("list")
        .about("List the sets of a release")
        .after_help("Examples:\n  psets list --entity IfcValve/FAUCET\n  psets list --release ifc4 --format json")
        .args([
            one("entity", "ENTITY", "Only the sets that are valid on this entity, such as IfcWall or IfcValve/FAUCET"),
            one("property", "NAME", "Only the sets that have a property of this name"),
            one("measure", "TYPE", "Only the sets that have a property of this data type, such as IfcPowerMeasure"),
        ]);
    let show = Command::new("show")
        .about("Show a set's definition")
        .after_help("Examples:\n  psets show Pset_PlateCommon --lang ja\n  psets show Pset_WallCommon --release ifc2x3")
        .arg(positional("name", "NAME", "The set's name"));
    let search = Command::new("search")
        .about("Find sets and properties by name, label or description, in any language")
        .after_help("Examples:\n  psets search fire rating\n  psets search U-Wert --lang de\n  psets search 熱貫流率")
        .arg(positional("words", "WORDS", "Words that must all occur").num_args(1..));
    [list, show, search].map(|it| it.arg(format(&[(Format::Table, "For people"), (Format::Json, "For programs")])))
}
