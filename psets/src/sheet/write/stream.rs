//! Puts the rows of elements into a workbook as it is written out.
//!
//! `rust_xlsxwriter` keeps rows either in memory, at several times the model's size, or in temporary files, which panic
//! on a full disk. So it writes the workbook with one placeholder row in each tab, and the real rows replace that here.

use std::io::{self, Cursor, Read, Write};

use psets_core::Data;
use psets_formats::is_forbidden_in_xml;
use psets_ifc::Source;
use rust_xlsxwriter::{Format, Worksheet, XlsxError, utility};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::layout::{LEADING, Tab};
use super::row::{self, Row};
use crate::sheet::cell;
use crate::{Diagnostics, Error};

/// Writes the placeholder: a cell in each of the [`Styles`]. It is the tab's last row, so the tab has its true extent.
pub(super) fn reserve(sheet: &mut Worksheet, tab: &Tab<'_>, first_row: u32) -> Result<(), XlsxError> {
    let Some(last) = tab.elements.len().checked_sub(1) else { return Ok(()) };
    let text = Format::new().set_num_format("@");
    let inherited = |own: &Format| own.clone().set_italic().set_background_color(0xEEF2F7);
    for (column, format) in (0..).zip([&text, &inherited(&text), &inherited(&Format::new())]) {
        sheet.write_blank(first_row + last as u32, column, format)?;
    }
    Ok(())
}

/// The numbers that the workbook has given to our formats.
struct Styles<'a> {
    text: &'a str,
    inherited_text: &'a str,
    inherited: &'a str,
}

/// A tab's XML around its placeholder.
struct Template<'a> {
    before: &'a str,
    styles: Styles<'a>,
    after: &'a str,
}

impl<'a> Template<'a> {
    fn of(xml: &'a str) -> Option<Self> {
        let (rows, after) = xml.split_at(xml.find("</sheetData>")?);
        let (before, placeholder) = rows.split_at(rows.rfind("<row ")?);
        let mut numbers = placeholder.split(" s=\"").skip(1).filter_map(|rest| rest.split('"').next());
        let styles = Styles { text: numbers.next()?, inherited_text: numbers.next()?, inherited: numbers.next()? };
        Some(Self { before, styles, after })
    }
}

/// Copies `workbook` to `out` with the rows of its first tabs, which start at `first_row`, counted from 0.
pub(super) fn fill(
    workbook: &[u8],
    tabs: &[Tab<'_>],
    first_row: usize,
    out: &mut dyn Write,
    diagnostics: &mut Diagnostics,
) -> Result<(), Error> {
    let mut parts = ZipArchive::new(Cursor::new(workbook)).map_err(io::Error::from)?;
    let mut zip = ZipWriter::new_stream(QuietAfterFailure { out, has_failed: false });
    // The clock is left out, so that equal sheets are equal files.
    let options = SimpleFileOptions::DEFAULT.compression_level(Some(3));
    for index in 0..parts.len() {
        let (mut part, mut xml) = (parts.by_index(index).map_err(io::Error::from)?, String::new());
        part.read_to_string(&mut xml)?;
        let name = part.name().map_err(io::Error::from)?;
        zip.start_file(&name, options).map_err(io::Error::from)?;

        let number = name.strip_prefix("xl/worksheets/sheet").and_then(|rest| rest.strip_suffix(".xml")?.parse().ok());
        let Some(tab) = number.and_then(|it: usize| tabs.get(it - 1)).filter(|tab| !tab.elements.is_empty()) else {
            zip.write_all(xml.as_bytes())?;
            continue;
        };
        let template = Template::of(&xml).ok_or_else(|| io::Error::other("a tab has lost its placeholder"))?;
        let width = LEADING + tab.columns.len() + 1 + tab.baselines;
        let letters: Vec<_> = (0..width as u16).map(utility::column_number_to_name).collect();
        let spell = |row: &Row<'_>, out: &mut Vec<u8>| {
            let number = (first_row + row.index + 1).to_string();
            RowXml { out, number, letters: &letters }.write(row, tab, &template.styles);
        };
        zip.write_all(template.before.as_bytes())?;
        row::write_all(tab, spell, &mut zip, diagnostics)?;
        zip.write_all(template.after.as_bytes())?;
    }
    Ok(zip.finish().map(drop).map_err(io::Error::from)?)
}

/// A `ZipWriter` that is dropped tries to finish its file, and prints to standard error if that fails too.
struct QuietAfterFailure<'a> {
    out: &'a mut dyn Write,
    has_failed: bool,
}

impl Write for QuietAfterFailure<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.has_failed {
            self.out.write_all(bytes).inspect_err(|_| self.has_failed = true)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct RowXml<'a> {
    out: &'a mut Vec<u8>,
    number: String,
    /// Of each column.
    letters: &'a [String],
}

impl RowXml<'_> {
    fn write(mut self, row: &Row<'_>, tab: &Tab<'_>, styles: &Styles<'_>) {
        _ = write!(self.out, "<row r=\"{}\">", self.number);
        for (column, text) in row.leading.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
            self.text(column, styles.text, &cell::text(text, false));
        }
        for filled in &row.values {
            let (column, is_inherited) = (LEADING + filled.column, filled.source == Source::Type);
            let (plain, text) =
                if is_inherited { (styles.inherited, styles.inherited_text) } else { ("0", styles.text) };
            match &filled.value {
                Some(number @ Data::Real(_)) => {
                    self.start(column, plain);
                    _ = write!(self.out, "><v>{number}</v></c>");
                }
                Some(Data::Boolean(truth)) => {
                    self.start(column, plain);
                    _ = write!(self.out, " t=\"b\"><v>{}</v></c>", u8::from(*truth));
                }
                other => self.text(column, text, &cell::value_text(other.as_ref(), false)),
            }
        }
        (LEADING + tab.columns.len()..).zip(&row.trailing).for_each(|(column, text)| self.text(column, "0", text));
        self.out.extend(b"</row>");
    }

    fn start(&mut self, column: usize, style: &str) {
        for part in ["<c r=\"", &self.letters[column], &self.number, "\" s=\"", style, "\""] {
            self.out.extend(part.as_bytes());
        }
    }

    fn text(&mut self, column: usize, style: &str, text: &str) {
        self.start(column, style);
        self.out.extend(b" t=\"inlineStr\"><is><t");
        if text.trim().len() < text.len() || text.contains('\n') {
            self.out.extend(b" xml:space=\"preserve\"");
        }
        self.out.push(b'>');
        escape(text, self.out);
        self.out.extend(b"</t></is></c>");
    }
}

/// Besides XML's own escapes, a workbook has `_x000D_` for a letter that XML cannot keep.
fn escape(text: &str, out: &mut Vec<u8>) {
    let mut start = 0;
    for (at, letter) in text.char_indices() {
        let looks_escaped = || matches!(&text.as_bytes()[at..], [_, b'x', _, _, _, _, b'_', ..]);
        // XML's readers turn a carriage return into a line feed.
        let is_unkept = is_forbidden_in_xml(letter) || letter == '\r';
        if is_unkept || matches!(letter, '&' | '<' | '>') || letter == '_' && looks_escaped() {
            out.extend(&text.as_bytes()[start..at]);
            start = at + letter.len_utf8();
            _ = match letter {
                '&' => write!(out, "&amp;"),
                '<' => write!(out, "&lt;"),
                '>' => write!(out, "&gt;"),
                _ => write!(out, "_x{:04X}_", u32::from(letter)),
            };
        }
    }
    out.extend(&text.as_bytes()[start..]);
}
