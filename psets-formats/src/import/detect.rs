//! Tells a file's format by its extension, or without a known one by how it starts.

use std::borrow::Cow;
use std::path::Path;

use psets_core::text::{self, Encoding};
use psets_core::{Diagnostics, Error};

use crate::{revit, sheet};

/// The syntax of a file. In XML and JSON, the root then tells the format.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Xml,
    Json,
    Revit,
    Sheet,
    Model,
}

impl Syntax {
    pub(crate) fn of(name: &str, bytes: &[u8]) -> Self {
        Self::of_extension(name).filter(|syntax| !matches!(syntax, Self::Xml | Self::Revit)).unwrap_or_else(|| {
            // An `.xml` file may be a model, and Excel saves a sheet as `.txt` too.
            if is_model(name, bytes) {
                return Self::Model;
            }
            let text = if sheet::is_workbook(bytes) { "".into() } else { preview(bytes) };
            match text.trim_start().chars().next() {
                _ if Self::of_extension(name) == Some(Self::Xml) => Self::Xml,
                Some('<') => Self::Xml,
                _ if revit::has_set(&text) || revit::is_template(&text) => Self::Revit,
                // A sheet's title may start with a bracket too.
                Some('[') if !text.trim_start()[1..].trim_start().starts_with(['{', '[', ']', '/']) => Self::Sheet,
                Some('{' | '[' | '/') => Self::Json,
                _ => Self::Sheet,
            }
        })
    }

    pub(super) fn of_extension(name: impl AsRef<Path>) -> Option<Self> {
        Some(match name.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "xml" | "ids" => Self::Xml,
            "json" | "jsonc" => Self::Json,
            "txt" => Self::Revit,
            "csv" | "tsv" | "xlsx" | "xlsm" | "xlsb" | "xls" | "ods" => Self::Sheet,
            "ifc" | "ifcxml" | "ifczip" => Self::Model,
            _ => return None,
        })
    }
}

/// The text of a file, or `None` with a fault in the report.
pub(crate) fn decode<'a>(bytes: &'a [u8], named: Option<Encoding>, report: &mut Diagnostics) -> Option<Cow<'a, str>> {
    text::decode(bytes, named).map_err(|error| tell(&error, report)).ok()
}

/// Records each of an error's faults.
pub(crate) fn tell(error: &Error, report: &mut Diagnostics) {
    report.extend(error.faults().iter().cloned());
}

/// A file's text as far as it is ASCII, which is enough to see keywords in.
pub(crate) fn preview(bytes: &[u8]) -> Cow<'_, str> {
    text::decode(bytes, None).unwrap_or_else(|_| String::from_utf8_lossy(bytes))
}

#[cfg(feature = "ifc")]
fn is_model(name: &str, bytes: &[u8]) -> bool {
    psets_ifc::is_model(name, std::io::Cursor::new(bytes))
}

#[cfg(not(feature = "ifc"))]
fn is_model(_: &str, _: &[u8]) -> bool {
    false
}
