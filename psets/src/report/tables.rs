//! A report as tables, and as a workbook of them.

use std::io::Write;

use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::{Part, Report, Section, timestamp};
use crate::Error;
use crate::office;
use crate::table::{Cell, Column, ColumnType, Table};

const ELEMENT_COLUMNS: [&str; 5] = ["guid", "id", "entity", "name", "storey"];

fn table<'a>(titles: impl IntoIterator<Item = &'a str>) -> Table {
    let column_type = |title| match title {
        "id" | "line" | "applicable" | "elements" | "filled" => ColumnType::Integer,
        "fixable" | "required" => ColumnType::Boolean,
        _ => ColumnType::Text,
    };
    Table::new(titles.into_iter().map(|title| Column::new(title, column_type(title))))
}

impl Report {
    /// A row for each finding, failure or changed field. It can be written as CSV, JSON or Parquet.
    ///
    /// A specification that fails for a reason of its own, such as having no element to apply to, has a row without one.
    pub fn table(&self) -> Table {
        let (sections, details) = (self.subject.section_columns, self.subject.detail_columns);
        let mut table = table(["file"].iter().chain(sections).chain(&ELEMENT_COLUMNS).chain(details).copied());
        for (part, section) in self.sections() {
            let leading = || {
                let all = [part.file.as_str(), section.status.into(), &section.name];
                all.into_iter().take(1 + sections.len()).map(Cell::from)
            };
            for fault in &section.faults {
                let cell = |title: &&str| Cell::from(Some(fault.as_str()).filter(|_| *title == "message"));
                table.push(leading().chain(ELEMENT_COLUMNS.iter().chain(details).map(cell)));
            }
            for item in section.groups.iter().flat_map(|group| &group.items) {
                let ids = <[u32; 5]>::from(part.element(item))
                    .into_iter()
                    .chain(item.details.into_iter().take(details.len()));
                table.push(leading().chain(ids.map(|id| part.cell(id).clone())));
            }
        }
        table
    }

    /// A row for each code, specification or entity, with how many elements it concerns.
    pub fn overview(&self) -> Table {
        let has_applicable = self.sections().any(|(_, section)| section.applicable.is_some());
        let (several, columns) = (self.parts.len() > 1, self.subject.section_columns);
        let titles = [
            several.then_some("model"),
            Some(columns[0]),
            Some(columns.get(1).copied().unwrap_or("entity")),
            has_applicable.then_some("applicable"),
            Some(if has_applicable { "failed" } else { "elements" }),
            Some("mostly"),
        ];
        let mut table = table(titles.into_iter().flatten());
        for (part, section) in self.sections() {
            let commonest = section.faults.first().or(section.groups.first().map(|group| &group.title));
            let cells: [Cell; 6] = [
                part.name.as_str().into(),
                <&str>::from(section.status).into(),
                section.name.as_str().into(),
                section.applicable.into(),
                section.affected.into(),
                commonest.cloned().into(),
            ];
            table.push(cells.into_iter().zip(titles).filter_map(|(cell, title)| title.and(Some(cell))));
        }
        table
    }

    /// Writes a workbook: a summary, the [overview](Self::overview), the whole [table](Self::table), and for a check how
    /// completely the sets are filled. `unix_seconds` is the time that it is dated.
    ///
    /// # Errors
    ///
    /// If there are more rows than a workbook holds, the time is no date, or the output cannot be written.
    pub fn write_xlsx(&self, unix_seconds: i64, mut out: impl Write) -> Result<(), Error> {
        let (mut workbook, time) = (office::workbook(), timestamp(unix_seconds)?);
        let summary = workbook.add_worksheet().set_name("Summary");
        summary.and_then(|tab| self.write_summary(tab, &time[..10])).map_err(office::failure)?;
        let items = format!("{}{}s", self.subject.item[..1].to_uppercase(), &self.subject.item[1..]);
        let completeness = Some(self.completeness()).filter(|table| !table.rows().is_empty());
        let tables =
            [("Overview", Some(self.overview())), (&items, Some(self.table())), ("Completeness", completeness)];
        for (name, table) in tables.iter().filter_map(|(name, table)| Some((name, table.as_ref()?))) {
            table.add_tab(&mut workbook, name)?;
        }
        office::save(workbook, &mut out)
    }

    pub(super) fn sections(&self) -> impl Iterator<Item = (&Part, &Section)> {
        self.parts.iter().flat_map(|part| part.sections.iter().map(move |section| (part, section)))
    }

    fn write_summary(&self, tab: &mut Worksheet, date: &str) -> Result<(), XlsxError> {
        let (bold, left) = (Format::new().set_bold(), Format::new().set_align(rust_xlsxwriter::FormatAlign::Left));
        tab.set_column_width(0, 24)?.set_column_width(1, 60)?.set_screen_gridlines(false);
        tab.write_string_with_format(0, 0, self.subject.title, &bold.clone().set_font_size(16))?;
        tab.write_string_with_format(1, 0, "Date", &bold)?.write_string(1, 1, date)?;
        let mut row = 2;
        for part in &self.parts {
            let against = part.against.iter().map(|name| ("Against", name));
            for (label, text) in [("Model", &part.name), ("Schema", &part.schema)].into_iter().chain(against) {
                row += 1;
                tab.write_string_with_format(row, 0, label, &bold)?.write_string(row, 1, office::fitted(text))?;
            }
            for figure in &part.figures {
                row += 1;
                tab.write_string_with_format(row, 0, figure.label, &bold)?;
                tab.write_number_with_format(row, 1, figure.count as f64, &left)?;
            }
            row += 1;
        }
        Ok(())
    }

    fn completeness(&self) -> Table {
        let mut table = table(["model", "entity", "set", "property", "label", "required", "elements", "filled"]);
        for (part, set) in self.parts.iter().flat_map(|part| part.completeness.iter().map(move |set| (part, set))) {
            for property in &set.properties {
                let names = [&part.name, set.entity, &set.set, &property.name].map(Cell::from);
                let facts = [
                    property.label.clone().into(),
                    property.required.into(),
                    set.elements.into(),
                    property.filled.into(),
                ];
                table.push(names.into_iter().chain(facts));
            }
        }
        table
    }
}
