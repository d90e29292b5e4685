//! A sheet of definitions, with a row for each property. `docs/formats.md` has its columns.

mod cells;
mod read;
mod spelling;
#[cfg(test)]
mod tests;
mod write;

use psets_core::text::{fold, fold_letters};

pub(crate) use self::read::read;
pub(crate) use self::write::write;
use crate::sheet::{Cell, Row};

/// The Type of a temperature that is a difference, for which IFC has no data type of its own.
const DIFFERENCE: &str = "TemperatureDifference";

/// In the order in which they are written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Set,
    Property,
    Type,
    Entities,
    OnlyFor,
    Kind,
    Values,
    Required,
    Deprecated,
    Min,
    Max,
    Unit,
    Pattern,
    Aliases,
    RevitParameter,
    Release,
    Template,
    /// With its language.
    Label(String),
    Description(String),
}

impl Column {
    fn title(&self) -> String {
        match self {
            Self::OnlyFor => "Only for".to_owned(),
            Self::RevitParameter => "Revit parameter".to_owned(),
            Self::Label(tag) => format!("Label {tag}"),
            Self::Description(tag) => format!("Description {tag}"),
            other => format!("{other:?}"),
        }
    }
}

fn column(cell: &Cell) -> Option<Column> {
    let title = fold(&cell.text());
    let language = |word: &str| {
        let tag = title.trim().strip_prefix(word)?;
        let is_apart = !tag.starts_with(char::is_alphanumeric);
        let tag = tag.trim_matches(|c: char| !c.is_alphanumeric());
        let is_tag = matches!(tag.find(['-', '_']).unwrap_or(tag.len()), 0 | 2 | 3) && !tag.contains(' ');
        (is_apart && is_tag).then(|| if tag.is_empty() { "en" } else { tag }.to_owned())
    };
    Some(match fold_letters(&title).as_str() {
        "set" | "setname" | "propertyset" | "pset" => Column::Set,
        "property" | "propertyname" => Column::Property,
        "type" | "datatype" | "measure" => Column::Type,
        "entities" | "entity" | "appliesto" => Column::Entities,
        "onlyfor" => Column::OnlyFor,
        "kind" => Column::Kind,
        "values" | "allowedvalues" | "items" => Column::Values,
        "required" | "mandatory" => Column::Required,
        "deprecated" => Column::Deprecated,
        "min" | "minimum" | "minvalue" => Column::Min,
        "max" | "maximum" | "maxvalue" => Column::Max,
        "unit" | "units" => Column::Unit,
        "pattern" => Column::Pattern,
        "alias" | "aliases" => Column::Aliases,
        "revit" | "revitparameter" | "revitparametername" | "parameter" => Column::RevitParameter,
        "release" => Column::Release,
        "template" => Column::Template,
        _ => return language("label").map(Column::Label).or_else(|| language("description").map(Column::Description)),
    })
}

pub(crate) fn is_header(row: &Row) -> bool {
    let columns: Vec<_> = row.cells().filter_map(|(_, cell)| column(cell)).collect();
    [Column::Set, Column::Property, Column::Type].iter().all(|needed| columns.contains(needed))
}

/// The titles that a misspelt one may stand for.
const TITLES: &str = "Set Property Type Entities Kind Values Required Deprecated Min Max Unit Pattern Aliases Release \
    Template Label Description";
