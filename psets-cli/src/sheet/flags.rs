//! The flags of sheets: those with which `read` writes one, and those with which `edit` takes one.

use std::path::Path;

use anyhow::{Result, bail};
use clap::Args;
use psets::Registry;
use psets::query::{Field, Listing, PropertyFilter};
use psets::sheet::{Encoding, Sheet, Writer};

use crate::files;
use crate::options::Options;
use crate::output::{self, Output};
use crate::progress::Progress;

#[derive(Clone, Copy)]
pub(crate) enum SheetFormat {
    Csv,
    Xlsx,
}

#[derive(Args)]
pub(crate) struct WriteFlags {
    /// In a sheet, add a column for this field, such as .Description or '.Classification[Uniclass]'; may be repeated
    #[arg(long = "column", value_name = "FIELD")]
    columns: Vec<Field>,
}

impl WriteFlags {
    pub(crate) fn check_format(&self, is_sheet: bool) -> Result<()> {
        if !is_sheet && !self.columns.is_empty() {
            bail!("--column is for sheets; add --format xlsx or csv, or use `psets table`");
        }
        Ok(())
    }

    pub(crate) fn write(
        &self,
        format: SheetFormat,
        listing: &Listing<'_>,
        filter: &PropertyFilter,
        options: &Options,
        out: &mut Output,
    ) -> Result<()> {
        let is_terminal = out.is_terminal();
        if is_terminal && matches!(format, SheetFormat::Xlsx) {
            bail!("a workbook cannot be shown in a terminal; name a file with -o");
        }
        let writer = Writer::new(listing.model())
            .with_elements(listing.elements().iter().copied())
            .with_filter(filter.clone())
            .with_columns(self.columns.iter().cloned())
            .with_units(listing.units())
            .with_byte_order_mark(!is_terminal);
        let writer = options.lang.iter().fold(writer, Writer::with_language);
        let size = listing.model().name().filter(|_| !is_terminal).map_or(0, crate::models::size);
        let _progress = Progress::spinner("Writing", size);
        output::with_diagnostics(|diagnostics| match format {
            SheetFormat::Csv => Ok(writer.write_csv(out, diagnostics)?),
            SheetFormat::Xlsx => Ok(writer.write_xlsx(out, diagnostics)?),
        })
    }
}

#[derive(Args)]
pub(crate) struct MergeFlags {
    /// With --from, find each row's elements by the column of this field, such as .Tag or .Type
    #[arg(long, value_name = "FIELD", requires = "from")]
    key: Option<Field>,
    /// The encoding of the CSV file of --from or --map, such as windows-1251 or shift_jis [default: recognised]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

impl MergeFlags {
    pub(crate) fn open(&self, path: &Path) -> Result<Sheet> {
        Ok(self.encoding.into_iter().fold(open(path)?, Sheet::with_encoding))
    }
}

fn open(path: &Path) -> Result<Sheet> {
    Ok(Sheet::new(files::name(path), files::read(path)?))
}

pub(crate) fn apply_labels(path: &Path, registry: &mut Registry) -> Result<()> {
    let sheet = open(path)?;
    Ok(output::with_diagnostics(|diagnostics| psets::sheet::apply_labels(&sheet, registry, diagnostics))?)
}
