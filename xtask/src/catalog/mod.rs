//! Generates `psets-catalog` from the standard's PSD files and the tables in `xtask/data`.
//!
//! `source` reads the files, `errata` corrects them, `lineage` joins the releases, `labels` and `overlay` add to them,
//! `define` makes definitions of them, `families` finds what they share, and `files` writes those as Rust.

mod define;
mod errata;
mod families;
mod files;
mod labels;
mod lineage;
mod outlines;
mod overlay;
mod rustdoc;
mod source;
mod table;

use std::path::Path;

use anyhow::Result;

pub(crate) use self::define::Catalog;
use crate::output::Output;

pub(crate) fn generate(standard: &Path, output: &mut Output) -> Result<Catalog> {
    let (catalog, overlay) = define::catalog(source::Standard::load(standard)?)?;
    labels::add_tables(standard, &catalog, output)?;
    outlines::write(&catalog, output)?;
    files::write(&catalog, &overlay, output)?;
    Ok(catalog)
}
