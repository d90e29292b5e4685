//! The formats that definitions can be written in.

use std::fmt;
use std::str::FromStr;

use psets_core::text::fold_letters;

use crate::Error;

/// A format that definitions can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `#[pset]` source, to be a module's file or to `include!`. It needs `psets-core` alone.
    Rust,
    /// An array of definitions in their serde form.
    Json,
    /// buildingSMART's PSD or QTO XML, a file for each set.
    Psd,
    /// An IFC file of property set templates.
    #[cfg(feature = "ifc")]
    Ifc,
    /// An Information Delivery Specification, version 1.0.
    Ids,
    /// The import JSON of the buildingSMART Data Dictionary.
    Bsdd,
    /// Revit's user-defined property set file.
    Revit,
    /// A JSON Schema, draft 2020-12, for the serde form of the sets' values.
    JsonSchema,
    /// A reference on one page, with search and a language switch.
    Html,
    /// A Python module with a class of typed keys for each set.
    Python,
    /// A sheet with a row for each property, as CSV in UTF-8.
    Csv,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[
        Self::Rust,
        Self::Python,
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

    /// The name by which people choose it, such as `json-schema`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Rust => "rust",
            Self::Python => "python",
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Psd => "psd",
            #[cfg(feature = "ifc")]
            Self::Ifc => "ifc",
            Self::Ids => "ids",
            Self::Bsdd => "bsdd",
            Self::Revit => "revit",
            Self::JsonSchema => "json-schema",
            Self::Html => "html",
        }
    }

    /// Whether it can hold a set of one name for each of several releases.
    pub(crate) const fn tells_releases_apart(self) -> bool {
        matches!(self, Self::Rust | Self::Python | Self::Json | Self::Psd | Self::Ids | Self::Html)
    }

    /// Whether it says that properties differ by entity by naming their set several times.
    pub(crate) const fn repeats_sets(self) -> bool {
        matches!(self, Self::Revit | Self::Ids)
    }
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
        Self::ALL.iter().copied().find(|format| fold_letters(format.name()) == key).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            Error::new(
                psets_core::ErrorKind::InvalidDefinition,
                format_args!("unknown format {name:?}; write one of {}", known.join(", ")),
            )
        })
    }
}
