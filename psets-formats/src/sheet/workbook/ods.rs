//! The merged cells of an ods file, and how its numbers are shown. Each cell has the text that it shows.

use std::error::Error;
use std::io::{BufReader, Cursor};

use calamine::Dimensions;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::{Appearance, Look};

/// How many cells may have a look of their own, since a few bytes can repeat one cell billions of times.
const MOST_LOOKS: usize = 20_000_000;

/// One for each tab, in the file's order.
pub(super) fn appearances(bytes: &[u8]) -> Result<Vec<Appearance>, Box<dyn Error>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(archive.by_name("content.xml")?));
    xml.config_mut().expand_empty_elements = true;
    let (mut scan, mut buffer) = (Scan::default(), Vec::new());
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer)? {
            Event::Start(element) => scan.start(&element)?,
            Event::Text(text) if scan.is_in_paragraph => scan.shown.push_str(&text),
            Event::GeneralRef(name) if scan.is_in_paragraph => scan.shown.extend(resolve_xml_entity(&name)),
            Event::End(element) => scan.end(element.name().as_ref())?,
            Event::Eof => return Ok(scan.tabs),
            _ => {}
        }
    }
}

/// Where the scan stands. An element stands for a run of equal rows or cells.
#[derive(Default)]
struct Scan {
    tabs: Vec<Appearance>,
    row: u32,
    rows_in_run: u32,
    column: u32,
    columns_in_run: u32,
    value_type: Option<String>,
    is_in_paragraph: bool,
    /// The cell's last paragraph. Those of a comment come before it.
    shown: String,
    looks: usize,
}

impl Scan {
    fn start(&mut self, element: &BytesStart<'_>) -> Result<(), Box<dyn Error>> {
        let count = |name| -> Result<u32, Box<dyn Error>> {
            Ok(element.try_get_attribute(name)?.map_or(Ok(1), |attribute| attribute.value.parse())?)
        };
        match element.name().as_ref() {
            "table:table" => {
                self.tabs.push(Appearance::default());
                self.row = 0;
            }
            "table:table-row" => (self.column, self.rows_in_run) = (0, count("table:number-rows-repeated")?),
            "table:table-cell" | "table:covered-table-cell" => {
                self.columns_in_run = count("table:number-columns-repeated")?;
                self.value_type = element.try_get_attribute("office:value-type")?.map(|it| it.value.into_owned());
                self.shown.clear();
                let (height, width) = (count("table:number-rows-spanned")?, count("table:number-columns-spanned")?);
                if let Some(tab) = self.tabs.last_mut().filter(|_| height > 1 || width > 1) {
                    let last = |first: u32, count: u32| first.saturating_add(count.saturating_sub(1));
                    let end = (last(self.row, height), last(self.column, width));
                    tab.merged.push(Dimensions::new((self.row, self.column), end));
                }
            }
            "text:p" => {
                self.is_in_paragraph = true;
                self.shown.clear();
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &str) -> Result<(), Box<dyn Error>> {
        match name {
            "table:table-row" => self.row = self.row.saturating_add(self.rows_in_run),
            "table:table-cell" | "table:covered-table-cell" => {
                let columns = self.column..self.column.saturating_add(self.columns_in_run);
                self.column = columns.end;
                let (Some(look), Some(tab)) = (self.look(), self.tabs.last_mut()) else { return Ok(()) };
                self.looks = self.looks.saturating_add(columns.len().saturating_mul(self.rows_in_run as usize));
                if self.looks > MOST_LOOKS {
                    return Err(format!("its repeated cells are past the limit of {MOST_LOOKS}").into());
                }
                for row in self.row..self.row.saturating_add(self.rows_in_run) {
                    tab.looks.extend(columns.clone().map(|column| ((row, column), look.clone())));
                }
            }
            "text:p" => self.is_in_paragraph = false,
            _ => {}
        }
        Ok(())
    }

    fn look(&self) -> Option<Look> {
        let is_number = !matches!(self.value_type.as_deref()?, "string" | "boolean");
        is_number.then(|| Look::Text(self.shown.as_str().into()))
    }
}
