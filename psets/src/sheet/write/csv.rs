//! A sheet as CSV.

use std::io::Write;

use psets_formats::sheet::{BYTE_ORDER_MARK, CsvRow};

use super::layout::{self, LEADING};
use super::{Writer, row};
use crate::sheet::cell;
use crate::{Diagnostics, Error};

pub(super) fn write(writer: &Writer<'_>, out: &mut dyn Write, diagnostics: &mut Diagnostics) -> Result<(), Error> {
    if writer.has_byte_order_mark {
        out.write_all(BYTE_ORDER_MARK.as_bytes())?;
    }
    for tab in layout::tabs(writer, None)? {
        let (mut head, titles) = (Vec::new(), tab.titles());
        if let Some(language) = &writer.language {
            start(&mut head, &tab.labels(language)).skip_to(titles.len()).end();
        }
        titles.iter().fold(&mut CsvRow::new(&mut head), |line, title| line.exact(title)).end();
        out.write_all(&head)?;

        let spell = |row: &row::Row<'_>, text: &mut Vec<u8>| {
            let mut line = start(text, &row.leading);
            for filled in &row.values {
                line.skip_to(LEADING + filled.column).exact(&cell::value_text(filled.value.as_ref(), true));
            }
            line.skip_to(LEADING + tab.columns.len());
            row.trailing.iter().fold(&mut line, |line, text| line.exact(text)).skip_to(titles.len()).end();
        };
        row::write_all(&tab, spell, out, diagnostics)?;
    }
    Ok(())
}

/// A row that starts with texts which a spreadsheet must not alter. An empty one is a blank.
fn start<'a>(out: &'a mut Vec<u8>, texts: &[impl AsRef<str>]) -> CsvRow<'a> {
    let mut line = CsvRow::new(out);
    for (column, text) in texts.iter().map(AsRef::as_ref).enumerate().filter(|(_, text)| !text.is_empty()) {
        line.skip_to(column).exact(&cell::text(text, true));
    }
    line
}
