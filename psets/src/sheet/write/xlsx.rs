//! A sheet as a workbook, with a tab for each entity: all of it but the rows of elements, which `stream` adds.

use std::io::Write;

use psets_core::Data;
use rust_xlsxwriter::{DataValidation, Format, Formula, Note, Workbook, Worksheet, XlsxError, utility};

use super::layout::{self, LEADING, Tab};
use super::{Writer, stream};
use crate::office::{self, MOST_COLUMNS, MOST_ROWS, TabNames};
use crate::sheet::cell;
use crate::sheet::title::LISTS_TAB;
use crate::{Diagnostics, Error};

const LEGEND: &str = "Shaded italics are inherited from the type; changing one overrides it.\n\
    A blank is an absent property, (null) one without a value, (empty) empty text.\n\
    To put changes back, apply this sheet to the model with psets.";

pub(super) fn write(writer: &Writer<'_>, out: &mut dyn Write, diagnostics: &mut Diagnostics) -> Result<(), Error> {
    let mut frame = Frame { language: writer.language.as_deref(), lists: Vec::new() };
    let tabs = layout::tabs(writer, Some(MOST_ROWS - frame.first_row() as usize))?;
    for tab in &tabs {
        layout::require_room(&tab.name, tab.titles().len(), "columns", MOST_COLUMNS)?;
    }
    let mut bytes = Vec::new();
    office::save(frame.workbook(&tabs).map_err(office::failure)?, &mut bytes)?;
    stream::fill(&bytes, &tabs, frame.first_row() as usize, out, diagnostics)
}

struct Frame<'a> {
    language: Option<&'a str>,
    /// The items of each drop-down.
    lists: Vec<Vec<Data<'a>>>,
}

impl<'a> Frame<'a> {
    /// The first row below the titles, from 0.
    fn first_row(&self) -> u32 {
        1 + u32::from(self.language.is_some())
    }

    fn workbook(&mut self, tabs: &[Tab<'a>]) -> Result<Workbook, XlsxError> {
        let (mut workbook, mut names) = (office::workbook(), TabNames::default());
        let lists_name = names.take(LISTS_TAB);
        for tab in tabs {
            let sheet = workbook.add_worksheet().set_name(names.take(&tab.name))?;
            self.titles(sheet, tab)?;
            self.columns(sheet, tab)?;
            stream::reserve(sheet, tab, self.first_row())?;
        }
        if !self.lists.is_empty() {
            let sheet = workbook.add_worksheet().set_name(lists_name)?.set_hidden(true);
            for (row, items) in (0..).zip(&self.lists) {
                for (column, item) in (0..).zip(items) {
                    match item {
                        Data::Real(number) => sheet.write(row, column, *number)?,
                        _ => sheet.write(row, column, &*cell::value_text(Some(item), false))?,
                    };
                }
            }
        }
        Ok(workbook)
    }

    fn last_row(&self, tab: &Tab<'_>) -> u32 {
        self.first_row() + tab.elements.len().saturating_sub(1) as u32
    }

    fn titles(&self, sheet: &mut Worksheet, tab: &Tab<'_>) -> Result<(), XlsxError> {
        let (titles, top, format) = (tab.titles(), self.first_row() - 1, office::title_format());
        if let Some(language) = self.language {
            sheet.write_row_with_format(0, 0, tab.labels(language), &format)?.set_row_height(0, 32)?;
        }
        sheet.write_row_with_format(top, 0, &titles, &format)?.set_row_height(top, 48)?;
        sheet.insert_note(top, 0, &note(LEGEND))?;

        let last_column = titles.len() as u16 - 1;
        sheet.set_freeze_panes(top + 1, 3)?.autofilter(top, 0, self.last_row(tab), last_column)?;
        sheet.set_column_range_width(0, last_column, 22)?.set_column_width(0, 26)?.set_column_width(2, 30)?;
        sheet.set_column_range_hidden((LEADING + tab.columns.len()) as u16, last_column).map(drop)
    }

    fn columns(&mut self, sheet: &mut Worksheet, tab: &Tab<'a>) -> Result<(), XlsxError> {
        let text = Format::new().set_num_format("@");
        for (position, column) in (LEADING as u16..).zip(&tab.columns) {
            if column.is_text() {
                sheet.set_column_format(position, &text)?;
            }
            if !column.demands.is_empty() {
                let mut requirements: Vec<_> = column.demands.iter().map(|demand| &*demand.requirement).collect();
                requirements.sort_unstable();
                requirements.dedup();
                sheet.insert_note(self.first_row() - 1, position, &note(&requirements.join("\n\n")))?;
            }
            let items = tab.elements.first().map(|element| column.items(*element, tab.units));
            if let Some(items) = items.filter(|items| (1..MOST_COLUMNS).contains(&items.len())) {
                let list = self.drop_down(items);
                sheet.add_data_validation(self.first_row(), position, self.last_row(tab), position, &list)?;
            }
        }
        Ok(())
    }

    fn drop_down(&mut self, items: Vec<Data<'a>>) -> DataValidation {
        let last = utility::column_number_to_name(items.len() as u16 - 1);
        let row = 1 + self.lists.iter().position(|known| *known == items).unwrap_or_else(|| {
            self.lists.push(items);
            self.lists.len() - 1
        });
        // Other entries are let through, since a cell may hold several items. They are checked when they come back.
        let cells = Formula::new(format!("={LISTS_TAB}!$A${row}:${last}${row}"));
        DataValidation::new().allow_list_formula(cells).show_error_message(false)
    }
}

fn note(text: &str) -> Note {
    let start: String = text.chars().take(4000).collect();
    Note::new(start).add_author_prefix(false).set_author("psets").set_width(420).set_height(100)
}
