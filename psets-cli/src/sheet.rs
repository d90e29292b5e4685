//! The flags of sheets: those with which `read` writes one, and those with which `edit` takes one.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use psets::query::{Field, Listing, PropertyFilter};
use psets::sheet::{Encoding, Merge, Sheet, Writer};
use psets::{Diagnostics, Editor, Element, Registry};

use crate::options::Options;
use crate::output::{self, Output};
use crate::progress::Progress;
use crate::{check, files, models};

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
    /// Write the sheet of what fails this IDS, to fill in and put back with `edit --from`; may be repeated
    #[arg(long, value_name = "FILE")]
    ids: Vec<PathBuf>,
}

impl WriteFlags {
    pub(crate) fn check_format(&self, is_sheet: bool) -> Result<()> {
        if !is_sheet && !self.columns.is_empty() {
            bail!("--column is for sheets; add --format xlsx or csv, or use `psets table`");
        }
        if !is_sheet && !self.ids.is_empty() {
            bail!("`read --ids` writes a sheet; add --format xlsx or csv, or use `psets check --ids` for a report");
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
        let mut writer = options.lang.iter().fold(writer, Writer::with_language);
        if !self.ids.is_empty() {
            let checker = check::ids::checker(&self.ids)?;
            writer = output::with_diagnostics(|diagnostics| {
                let report = checker.check_elements(listing.model(), listing.elements(), diagnostics);
                writer.with_failures(&report, diagnostics)
            });
        }
        let size = listing.model().name().filter(|_| !is_terminal).map_or(0, models::size);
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

    /// `elements` is `None` for the whole model.
    pub(crate) fn apply<'m>(
        &self,
        path: &Path,
        editor: &mut Editor<'m>,
        elements: Option<&[Element<'m>]>,
        overwrite: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        let sheet = self.open(path)?;
        let merge = self.key.iter().cloned().fold(Merge::new(&sheet).with_overwrite(overwrite), Merge::with_key);
        let merge = elements.into_iter().fold(merge, |merge, elements| merge.with_elements(elements.iter().copied()));
        Ok(merge.apply(editor, diagnostics)?)
    }
}

pub(crate) fn open(path: &Path) -> Result<Sheet> {
    Ok(Sheet::new(files::name(path), files::read(path)?))
}

pub(crate) fn apply_labels(path: &Path, registry: &mut Registry) -> Result<()> {
    let sheet = open(path)?;
    Ok(output::with_diagnostics(|diagnostics| psets::sheet::apply_labels(&sheet, registry, diagnostics))?)
}
