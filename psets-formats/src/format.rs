//! The formats that psets writes.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use psets_core::text::fold_letters;
use psets_core::{Error, ErrorKind};
use serde::{Deserialize, Serialize};

/// A format that psets writes. Each job has some of them, and an [`Exporter`](crate::Exporter) has those of
/// [definitions](Self::OF_DEFINITIONS).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&str")]
#[non_exhaustive]
pub enum Format {
    /// Text in columns, for a terminal.
    Table,
    /// JSON. Definitions are an array in their serde form.
    Json,
    /// A line of JSON for each row.
    Jsonl,
    /// CSV in UTF-8. Definitions have a row for each property.
    Csv,
    /// A workbook.
    Xlsx,
    /// One page that needs no other file. Definitions are a reference, with search and a language switch.
    Html,
    /// BCF 2.1 topics that select elements in a viewer.
    Bcf,
    /// Typed columns, for DuckDB, Polars or Spark.
    Parquet,
    /// An IFC file. Definitions are property set templates.
    Ifc,
    /// `#[pset]` source, to be a module's file or to `include!`.
    Rust,
    /// A Python module with a class of typed keys for each set.
    Python,
    /// TypeScript types for the serde form of the sets' values.
    TypeScript,
    /// buildingSMART's PSD or QTO XML, a file for each set.
    Psd,
    /// An Information Delivery Specification, version 1.0.
    Ids,
    /// The import JSON of the buildingSMART Data Dictionary.
    Bsdd,
    /// Revit's user-defined property set file.
    Revit,
    /// A JSON Schema, draft 2020-12, for the serde form of the sets' values.
    JsonSchema,
}

impl Format {
    /// The formats that definitions can be written in.
    pub const OF_DEFINITIONS: &'static [Self] = &[
        Self::Rust,
        Self::Python,
        Self::TypeScript,
        Self::Json,
        Self::Csv,
        Self::Psd,
        #[cfg(feature = "ifc")]
        Self::Ifc,
        Self::Ids,
        Self::Bsdd,
        Self::Revit,
        Self::JsonSchema,
        Self::Html,
    ];

    fn all() -> impl Iterator<Item = Self> {
        [Self::Table, Self::Jsonl, Self::Xlsx, Self::Bcf, Self::Parquet].iter().chain(Self::OF_DEFINITIONS).copied()
    }

    /// The name by which people choose it, such as `json-schema`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Json => "json",
            Self::Jsonl => "jsonl",
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Html => "html",
            Self::Bcf => "bcf",
            Self::Parquet => "parquet",
            Self::Ifc => "ifc",
            Self::Rust => "rust",
            Self::Python => "python",
            Self::TypeScript => "typescript",
            Self::Psd => "psd",
            Self::Ids => "ids",
            Self::Bsdd => "bsdd",
            Self::Revit => "revit",
            Self::JsonSchema => "json-schema",
        }
    }

    /// The format whose name is the file's extension.
    pub fn of_path(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }

    /// Whether its files are no text.
    pub const fn is_binary(self) -> bool {
        matches!(self, Self::Xlsx | Self::Bcf | Self::Parquet)
    }

    /// Itself, if it is one of these.
    ///
    /// # Errors
    ///
    /// If it is not. The message lists them.
    pub fn among(self, formats: &[Self]) -> Result<Self, Error> {
        if formats.contains(&self) { Ok(self) } else { Err(refusal(self.name(), formats.iter().copied())) }
    }

    /// Whether it can hold a set of one name for each of several releases.
    pub(crate) const fn tells_releases_apart(self) -> bool {
        matches!(self, Self::Rust | Self::Python | Self::TypeScript | Self::Json | Self::Psd | Self::Ids | Self::Html)
    }

    /// Whether it says that properties differ by entity by naming their set several times.
    pub(crate) const fn repeats_sets(self) -> bool {
        matches!(self, Self::Revit | Self::Ids)
    }
}

fn refusal(name: &str, formats: impl Iterator<Item = Format>) -> Error {
    let names: Vec<_> = formats.map(Format::name).collect();
    Error::new(ErrorKind::Query, format_args!("{name:?} is not one of the formats {}", names.join(", ")))
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Reads a [name](Self::name), in any letter case. The error for another text lists the names.
    fn from_str(name: &str) -> Result<Self, Error> {
        let key = fold_letters(name);
        Self::all().find(|format| fold_letters(format.name()) == key).ok_or_else(|| refusal(name, Self::all()))
    }
}

impl TryFrom<String> for Format {
    type Error = Error;

    fn try_from(name: String) -> Result<Self, Error> {
        name.parse()
    }
}

impl From<Format> for &str {
    fn from(format: Format) -> Self {
        format.name()
    }
}
