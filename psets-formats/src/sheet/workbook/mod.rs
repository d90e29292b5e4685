//! Workbooks: xlsx, and also xls, xlsb and ods.
//!
//! `calamine` reads the values. It does not tell how a cell of an xls or ods file is shown, so [`xls`] and [`ods`] do.

mod look;
mod merged;
mod ods;
mod xls;
mod xlsx;

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Data, Dimensions, Reader, SheetType, Sheets};
use zip::ZipArchive;

use self::look::Look;
use super::{Row, Tab};

/// Bytes that are unzipped whatever their ratio, and above that, how many times the archive's size they may be.
const UNZIPPED_FREELY: u128 = 64 << 20;
const UNZIPPED_RATIO: u128 = 200;

/// A row and a column, both counted from 0.
type Position = (u32, u32);

/// How a tab shows its values.
#[derive(Default)]
struct Appearance {
    looks: HashMap<Position, Look>,
    merged: Vec<Dimensions>,
}

pub(super) fn read(bytes: &[u8], is_header: &dyn Fn(&Row) -> bool) -> Result<Vec<Tab>, String> {
    check_size(bytes)?;
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|_| "this is not a workbook, or is damaged or protected by a password")?;
    let mut appearances = match book {
        Sheets::Xls(_) => xls::appearances(bytes),
        Sheets::Ods(_) => ods::appearances(bytes),
        _ => Ok(Vec::new()),
    }
    .map_err(|cause| format!("the workbook is damaged: {cause}"))?
    .into_iter();
    let has_merged_cells = matches!(book, Sheets::Xlsx(_)) && xlsx::may_have_merged_cells(bytes);

    let mut tabs = Vec::new();
    for listed in book.sheets_metadata().to_vec() {
        let (name, mut appearance) = (listed.name, appearances.next().unwrap_or_default());
        if listed.typ != SheetType::WorkSheet {
            continue;
        }
        let unreadable = |cause: String| format!("the tab {name} cannot be read: {cause}");
        let rows = match &mut book {
            Sheets::Xlsx(book) => xlsx::rows(book, &name, has_merged_cells, &mut appearance).map_err(Into::into),
            other => whole_tab(other, &name, &mut appearance),
        };
        for mut tab in Tab::tables(rows.map_err(|cause| unreadable(cause.to_string()))?, is_header) {
            merged::fill(&mut tab, &appearance.merged).map_err(unreadable)?;
            tabs.push(Tab { name: Some(name.clone()), ..tab });
        }
    }
    Ok(tabs)
}

fn check_size(bytes: &[u8]) -> Result<(), String> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    let size: u128 = (0..archive.len()).filter_map(|at| Some(u128::from(archive.by_index_raw(at).ok()?.size()))).sum();
    if size > UNZIPPED_FREELY.max(bytes.len() as u128 * UNZIPPED_RATIO) {
        return Err(format!("the workbook unzips to {size} bytes, past the limit of {UNZIPPED_RATIO} times its size"));
    }
    Ok(())
}

fn whole_tab(
    book: &mut Sheets<Cursor<&[u8]>>,
    name: &str,
    appearance: &mut Appearance,
) -> Result<Vec<Row>, calamine::Error> {
    match book {
        Sheets::Xls(book) => appearance.merged = book.merge_cells_by_sheet_name(name)?,
        Sheets::Xlsb(book) => appearance.merged = book.merge_cells_by_sheet_name(name)?,
        _ => {}
    }
    let range = book.worksheet_range(name)?;
    let (top, left) = range.start().unwrap_or_default();
    let mut rows = Rows::new(appearance);
    for (row, column, data) in range.used_cells() {
        rows.add((top + row as u32, left + column as u32), data.clone());
    }
    Ok(rows.finish())
}

/// Gathers cells, which may come in any order, into rows.
struct Rows<'a> {
    appearance: &'a Appearance,
    /// Each with the text that it shows, if that is another than its own.
    cells: Vec<(Position, (super::Cell, Option<String>))>,
}

impl<'a> Rows<'a> {
    fn new(appearance: &'a Appearance) -> Self {
        Self { appearance, cells: Vec::new() }
    }

    fn add(&mut self, position: Position, data: Data) {
        let look = self.appearance.looks.get(&position);
        self.cells.extend(look::cell(data, look).map(|cell| (position, cell)));
    }

    fn finish(mut self) -> Vec<Row> {
        self.cells.sort_by_key(|(position, _)| *position);
        let mut rows = Vec::<Row>::new();
        for ((index, column), (cell, shown)) in self.cells {
            let number = index as usize + 1;
            let row = match rows.last_mut() {
                Some(row) if row.number == number => row,
                _ => rows.push_mut(Row { number, ..Row::default() }),
            };
            row.push(column as usize, cell);
            row.shown.extend(shown.map(|shown| (column as usize, shown)));
        }
        rows.retain(|row| !row.is_blank());
        rows
    }
}
