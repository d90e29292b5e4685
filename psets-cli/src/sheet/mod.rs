//! The spreadsheet round: a row for each element and a column for each property. `docs/sheets.md` has the rules.
//!
//! `layout` plans the tabs, and `csv` and `xlsx` write them. `header`, `cell` and `baseline` are the stored format, which
//! `edit::from_sheet` reads back.

#![allow(dead_code, unused_imports)]

pub(crate) mod baseline;
pub(crate) mod cell;
mod flags;
pub(crate) mod header;
pub(crate) mod layout;

use std::path::Path;

use anyhow::{Context, Result};
use psets_formats::sheet::{Row, Tab};

pub(crate) use self::flags::{MergeFlags, SheetFormat, WriteFlags, apply_labels};
use crate::output;

/// Reads a sheet's tabs, and says what had to be assumed.
pub(crate) fn read(path: &Path, is_header: &dyn Fn(&Row) -> bool) -> Result<Vec<Tab>> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let sheet = psets_formats::sheet::Reader::new(is_header).read(&path.to_string_lossy(), &bytes)?;
    sheet.warnings().iter().for_each(output::warning);
    Ok(sheet.into_tabs())
}

/// A title without its letter case, spaces and underscores.
pub(crate) fn folded(title: &str) -> String {
    title.chars().filter(|c| c.is_alphanumeric() || *c == '.').flat_map(char::to_lowercase).collect()
}
