//! A report as a workbook.

use std::io::Write;

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::matrix::Tile;
use super::{Report, Score, Standing, Status, Subject, timestamp};
use crate::Error;
use crate::office::{self, fitted};

/// Columns of the matrix on one printed page.
const PRINTED_COLUMNS: usize = 40;
/// Letters of a specification's name that stand upright over its column.
const UPRIGHT: usize = 42;

impl Report {
    /// Writes a workbook. It opens on the matrix of a delivery, on what a comparison does to the quantities, or else on a
    /// summary. The [overview](Self::overview), the pass rates, the whole [table](Self::table) and how completely the
    /// sets are filled follow. `unix_seconds` is the time that it is dated.
    ///
    /// # Errors
    ///
    /// If there are more rows than a workbook holds, the time is no date, or the output cannot be written.
    pub fn write_xlsx(&self, unix_seconds: i64, mut out: impl Write) -> Result<(), Error> {
        let (mut workbook, time, words) = (office::workbook(), timestamp(unix_seconds)?, self.words);
        self.write_front(&mut workbook, &time[..10]).map_err(office::failure)?;
        let mut tables = vec![
            ("totals", self.totals()),
            ("overview", self.overview_in(words)),
            ("requirements", self.requirements()),
        ];
        tables.retain(|(key, table)| *key == "overview" || !table.rows().is_empty());
        tables.extend(self.subjects().into_iter().map(|subject| (subject.name(), self.items(&[subject], words))));
        tables.extend(Some(("completeness", self.completeness())).filter(|(_, table)| !table.rows().is_empty()));
        tables.iter().try_for_each(|(key, table)| table.add_tab(&mut workbook, words.of("tab", key)))?;
        office::save(workbook, &mut out)
    }

    fn write_front(&self, workbook: &mut Workbook, date: &str) -> Result<(), XlsxError> {
        let keys: &[_] = match (self.models.len() > 1, self.has(Subject::Changes)) {
            (false, _) => &["summary"],
            (true, false) => &["matrix", "summary"],
            (true, true) => &["summary", "models"],
        };
        for key in keys {
            let tab = workbook
                .add_worksheet()
                .set_name(self.words.of("tab", key))?
                .set_screen_gridlines(false)
                .set_paper_size(9)
                .set_landscape();
            tab.write_string_with_format(0, 0, self.title(), &Format::new().set_bold().set_font_size(16))?;
            if *key == "summary" { self.write_summary(tab, date) } else { self.write_matrix(tab, date) }?;
        }
        Ok(())
    }

    fn write_summary(&self, tab: &mut Worksheet, date: &str) -> Result<(), XlsxError> {
        let (words, top) = (self.words, Format::new().set_align(FormatAlign::Top).set_align(FormatAlign::Left));
        let (bold, wrapped, mut row) = (top.clone().set_bold(), top.clone().set_text_wrap(), 0);
        tab.set_column_width(0, 34)?.set_column_width(1, 100)?.set_print_fit_to_pages(1, 0);
        let mut line = |tab: &mut Worksheet, gap: u32, label: &str, text: &str| {
            row += 1 + gap;
            tab.write_string_with_format(row, 0, fitted(label), &bold)?.write_string_with_format(
                row,
                1,
                fitted(text),
                &wrapped,
            )?;
            Ok::<_, XlsxError>(row)
        };
        line(tab, 0, words.get("date"), date)?;
        self.facts().iter().try_for_each(|(label, text)| line(tab, 0, label, text).map(drop))?;
        for (index, figure) in self.figures().iter().enumerate() {
            let (row, (scale, format)) = (
                line(tab, u32::from(index == 0), figure.label, "")?,
                if figure.is_percent { (0.01, "0%") } else { (1.0, "#,##0") },
            );
            tab.write_number_with_format(row, 1, figure.count as f64 * scale, &top.clone().set_num_format(format))?;
        }
        for (index, ((storey, entity), change)) in self.change_by_storey().into_iter().enumerate() {
            line(
                tab,
                u32::from(index == 0),
                &storey.map_or(entity.to_owned(), |storey| format!("{storey}: {entity}")),
                &change,
            )?;
        }
        for (index, model) in self.models.iter().filter(|model| model.status <= Status::Missing).enumerate() {
            line(
                tab,
                u32::from(index == 0),
                &model.name,
                &format!("{}: {}", words.of("status", model.status.name()), self.absence(model)),
            )?;
        }
        for (index, note) in self.caveats.notes.iter().enumerate() {
            line(tab, u32::from(index == 0), if index == 0 { words.get("notes") } else { "" }, note)?;
        }
        Ok(())
    }

    /// Each changed total in a line, such as `+2 elements, +12.5 m² (NetSideArea)`.
    fn change_by_storey(&self) -> Vec<((Option<&str>, &str), String)> {
        let (words, totals) = (self.words, self.parts.iter().flat_map(|part| &part.totals));
        let line = |total: &crate::compare::Total| {
            let count = format!("{:+}", total.count[1] as i64 - total.count[0] as i64);
            let mut parts =
                vec![words.format(if count[1..] == *"1" { "elements-one" } else { "elements" }, &[("count", &count)])];
            for (it, unit) in [(&total.area, "m²"), (&total.volume, "m³")]
                .into_iter()
                .filter_map(|(it, unit)| Some((it.as_ref()?, unit)))
            {
                let lack = words.format("lacking-value", &[("before", &it.lacking[0]), ("after", &it.lacking[1])]);
                let lack = if it.lacking == [0, 0] { String::new() } else { format!(" ({lack})") };
                parts.push(format!("{:+.2} {unit}{lack}", it.sum[1] - it.sum[0]));
            }
            total.type_name.iter().map(|name| format!("{name}: ")).collect::<String>() + &parts.join(", ")
        };
        totals.map(|total| ((total.storey.as_deref(), &*total.entity), line(total))).collect()
    }

    fn write_matrix(&self, tab: &mut Worksheet, date: &str) -> Result<(), XlsxError> {
        let (words, matrix, whole) = (self.words, self.matrix(), self.models.total());
        let mut lines = vec![format!("{}: {date}", words.get("date"))];
        lines.extend(self.facts().iter().map(|(label, text)| format!("{label}: {text}")));
        lines.extend((!matrix.columns.is_empty()).then(|| words.get("about-matrix").to_owned()));
        lines.extend((matrix.idle > 0).then(|| words.format("idle-columns", &[("count", &matrix.idle)])));
        let notes = self.caveats.notes.len();
        lines.extend((notes > 0).then(|| format!("{}: {notes} ({})", words.get("notes"), words.get("tab-summary"))));
        (1..).zip(&lines).try_for_each(|(row, line)| tab.write_string(row, 0, fitted(line)).map(drop))?;

        let mut titles = vec![words.of("column", "model"), words.of("column", "status")];
        titles.extend(whole.score.map(|_| words.of("column", "share")));
        titles.extend(whole.counts().into_iter().map(|(key, _)| words.of("figure", key)));
        let (head, first) = (lines.len() as u32 + 2, titles.len() as u16);
        let flat = Format::new()
            .set_bold()
            .set_text_wrap()
            .set_background_color(0xD9E1EC)
            .set_border(FormatBorder::Thin)
            .set_border_color(0xFFFFFF);
        let upright = flat.clone().unset_bold().unset_text_wrap().set_rotation(90).set_align(FormatAlign::Center);
        for (column, title) in (0..).zip(titles) {
            tab.write_string_with_format(head, column, title, if column < 2 { &flat } else { &upright })?;
            tab.set_column_width(column, if column == 1 { 14 } else { 7 })?;
        }
        for (column, name) in (first..).zip(matrix.columns.iter().map(|column| &self.headings[column.heading].name)) {
            let shown = name.char_indices().nth(UPRIGHT).map_or(name.clone(), |(end, _)| format!("{}…", &name[..end]));
            tab.write_string_with_format(head, column, shown, &upright)?.set_column_width(column, 5.5)?;
        }
        let totals = matrix.columns.iter().map(|column| Some(column.total)).collect();
        let all = Standing { name: words.get("all-models").to_owned(), ..whole.clone() };
        let rows = matrix.rows.iter().map(|row| (&self.models[row.model], &row.tiles));
        for (row, (model, tiles)) in (head + 1..).zip([(&all, &totals)].into_iter().chain(rows)) {
            self.write_row(tab, row, model, row == head + 1)?;
            for (column, tile) in (first..).zip(tiles).filter_map(|(column, tile)| Some((column, (*tile)?))) {
                write_tile(tab, (row, column), tile)?;
            }
        }
        let longest = self.models.iter().map(|model| model.name.chars().count()).max().unwrap_or(0);
        let pages = matrix.columns.len().div_ceil(PRINTED_COLUMNS).max(1) as u16;
        tab.set_column_width(0, (longest + 2).clamp(16, 60) as f64)?
            .set_row_height(head, if matrix.columns.is_empty() { 70 } else { 220 })?;
        tab.set_freeze_panes(0, 1)?
            .set_repeat_rows(head, head)?
            .set_repeat_columns(0, 0)?
            .set_print_fit_to_pages(pages, 0);
        Ok(())
    }

    fn write_row(&self, tab: &mut Worksheet, row: u32, model: &Standing, is_total: bool) -> Result<(), XlsxError> {
        let plain = if is_total { Format::new().set_bold() } else { Format::new() };
        let status = self.words.of("status", model.status.name());
        let status =
            if model.first { format!("{status}, {}", self.words.of("status", "new")) } else { status.to_owned() };
        if model.status <= Status::Missing && !is_total {
            let loud = Format::new().set_bold().set_font_color(0xFFFFFF).set_background_color(0xB3261E);
            tab.write_string_with_format(row, 0, fitted(&model.name), &loud)?
                .write_string_with_format(row, 1, status, &loud)?;
            return tab
                .write_string_with_format(row, 2, fitted(self.absence(model)), &Format::new().set_font_color(0xB3261E))
                .map(drop);
        }
        tab.write_string_with_format(row, 0, fitted(&model.name), &plain)?.write_string(
            row,
            1,
            if is_total { "" } else { &status },
        )?;
        if let Some(score) = model.score.filter(|score| score.checked > 0) {
            let status = if score.passed == score.checked { Status::Pass } else { Status::Fail };
            write_tile(
                tab,
                (row, 2),
                Tile { status, applicable: Some(score.checked), affected: score.checked - score.passed },
            )?;
        }
        let mut counts = (2 + u16::from(model.score.is_some())..).zip(model.counts());
        counts.try_for_each(|(column, (_, count))| {
            tab.write_number_with_format(row, column, count as f64, &plain).map(drop)
        })
    }
}

fn write_tile(tab: &mut Worksheet, (row, column): (u32, u16), tile: Tile) -> Result<(), XlsxError> {
    let percent = tile.score().and_then(Score::percent);
    let colour = match (tile.status, percent) {
        (Status::Pass, _) => 0xCDEBD6,
        (Status::Warning, _) | (_, Some(80..100)) => 0xFCE8B2,
        _ => 0xF6C7C3,
    };
    let format = Format::new().set_align(FormatAlign::Center).set_background_color(colour);
    let format = format.set_border(FormatBorder::Thin).set_border_color(0xFFFFFF);
    match (percent, tile.affected) {
        (_, 0) if tile.status != Status::Pass => tab.write_string_with_format(row, column, "✗", &format),
        (Some(percent), _) => {
            tab.write_number_with_format(row, column, percent as f64 / 100.0, &format.set_num_format("0%"))
        }
        (None, 0) => tab.write_string_with_format(row, column, "✓", &format),
        (None, count) => tab.write_number_with_format(row, column, count as f64, &format),
    }
    .map(drop)
}
