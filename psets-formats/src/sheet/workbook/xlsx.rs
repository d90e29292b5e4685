//! The cells of an xlsx file. They are read one by one, since one stray value in a far corner would make a full grid
//! of billions.

use std::io::{self, Cursor, Read};

use calamine::{Data, Xlsx, XlsxError};
use zip::ZipArchive;

use super::{Appearance, Look, Rows};
use crate::sheet::{Cell, Row};

pub(super) fn rows(
    book: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    has_merged_cells: bool,
    appearance: &mut Appearance,
) -> Result<Vec<Row>, XlsxError> {
    if has_merged_cells {
        appearance.merged = book.merge_cells_by_sheet_name(name)?;
    }
    add_looks(book, name, appearance)?;
    let (mut reader, mut rows) = (book.worksheet_cells_reader(name)?, Rows::new(appearance));
    while let Some(next) = reader.next_cell_with_formula()? {
        match (next.value.into(), next.formula) {
            (Data::Empty, Some(formula)) => {
                rows.cells.push((next.pos, (Cell::Error(format!("={formula} (saved without its value)")), None)));
            }
            (data, _) => rows.add(next.pos, data),
        }
    }
    Ok(rows.finish())
}

fn add_looks(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, appearance: &mut Appearance) -> Result<(), XlsxError> {
    let mut reader = book.worksheet_cells_reader(name)?;
    let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
    let by_style: Vec<_> = formats.map(|format| Look::of_code(&format?.format_code)).collect();
    if by_style.iter().any(Option::is_some) {
        while let Some((row, column, style)) = reader.next_style_id()? {
            appearance.looks.extend(by_style.get(style).cloned().flatten().map(|look| ((row, column), look)));
        }
    }
    Ok(())
}

/// Looks for the element's name in all parts, which is much quicker than parsing each tab once more.
pub(super) fn may_have_merged_cells(bytes: &[u8]) -> bool {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return true };
    (0..archive.len()).any(|index| archive.by_index(index).map_or(true, |part| has(part, b"mergeCell").unwrap_or(true)))
}

fn has(mut part: impl Read, word: &[u8]) -> io::Result<bool> {
    let mut window = Vec::new();
    while part.by_ref().take(1 << 16).read_to_end(&mut window)? > 0 {
        if memchr::memmem::find(&window, word).is_some() {
            return Ok(true);
        }
        window.drain(..window.len().saturating_sub(word.len()));
    }
    Ok(false)
}
