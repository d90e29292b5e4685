//! Writing the reports of `check` and `diff` that are made to be sent.

use anyhow::{Result, bail};
use psets::file::now;
use psets::report::Report;

use crate::output::Output;

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Html,
    Csv,
    Xlsx,
    Bcf,
}

/// Joins the reports of several models.
#[derive(Default)]
pub(crate) struct Reports(Option<Report>);

impl Reports {
    pub(crate) fn add(&mut self, report: Report) -> Result<()> {
        match &mut self.0 {
            Some(earlier) => earlier.append(report)?,
            none => *none = Some(report),
        }
        Ok(())
    }

    pub(crate) fn write(&self, format: Format, out: &mut Output) -> Result<()> {
        self.0.iter().try_for_each(|report| write(report, format, out))
    }
}

pub(crate) fn write(report: &Report, format: Format, out: &mut Output) -> Result<()> {
    if matches!(format, Format::Xlsx | Format::Bcf) && out.is_terminal() {
        bail!("this format cannot be shown in a terminal; name a file with -o");
    }
    Ok(match format {
        Format::Html => report.write_html(now()?, out),
        Format::Csv => report.table().write_csv(out),
        Format::Xlsx => report.write_xlsx(now()?, out),
        Format::Bcf => report.write_bcf(now()?, out),
    }?)
}
