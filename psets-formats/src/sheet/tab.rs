//! A table and its rows.

use psets_core::text::{DecimalMark, Encoding};

use super::{Cell, MAX_TITLE_ROWS};

/// One table: a tab of a workbook, or a CSV file. Rows without any value are left out.
///
/// Below the header, each of a group of merged cells has the value that the group shows.
#[derive(Clone, Debug, Default)]
pub struct Tab {
    pub(crate) name: Option<String>,
    pub(crate) delimiter: Option<char>,
    pub(super) saved_as: SavedAs,
    /// The rows above the header; all of them if there is no header.
    pub(crate) above: Vec<Row>,
    pub(crate) header: Option<Row>,
    pub(crate) rows: Vec<Row>,
}

/// Which letters a file could keep.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum SavedAs {
    /// UTF-8, UTF-16 or a workbook.
    #[default]
    Unicode,
    /// Any code page could have given these bytes.
    Ascii,
    Named(Encoding),
}

impl SavedAs {
    pub(super) fn of(bytes: &[u8], named: Option<Encoding>) -> Self {
        match named.filter(|_| Encoding::of_mark(bytes).is_none()) {
            Some(encoding) if encoding != Encoding::UTF_8 => Self::Named(encoding),
            _ if bytes.is_ascii() => Self::Ascii,
            _ => Self::Unicode,
        }
    }
}

/// The cells of a row that are not blank.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    pub(crate) number: usize,
    /// By column, counted from 0.
    pub(super) cells: Vec<(usize, Cell)>,
}

impl Tab {
    pub(super) fn new(mut rows: Vec<Row>, is_header: &dyn Fn(&Row) -> bool) -> Self {
        let Some(index) = rows.iter().take(MAX_TITLE_ROWS + 1).position(is_header) else {
            return Self { above: rows, ..Self::default() };
        };
        let mut above: Vec<_> = rows.drain(..=index).collect();
        Self { header: above.pop(), above, rows, ..Self::default() }
    }

    /// A table that is in no file. The titles are its row 1, and `None` and NaN are blanks.
    pub fn from_rows(
        titles: impl IntoIterator<Item = impl AsRef<str>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Option<Cell>>>,
    ) -> Self {
        let header = Row::new(1, titles.into_iter().map(|title| Some(Cell::Text(title.as_ref().into()))));
        let rows = (2..).zip(rows).map(|(number, cells)| Row::new(number, cells));
        Self { header: Some(header), rows: rows.filter(|row| !row.is_blank()).collect(), ..Self::default() }
    }

    /// The tab's name in a workbook.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The delimiter of a CSV file.
    pub fn delimiter(&self) -> Option<char> {
        self.delimiter
    }

    /// The first row that the caller took for a header.
    pub fn header(&self) -> Option<&Row> {
        self.header.as_ref()
    }

    /// The rows below the header; none if there is no header.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Whether no cell has a value.
    pub fn is_empty(&self) -> bool {
        self.header.is_none() && self.above.is_empty()
    }

    /// A cell's address: `C7`, or in a workbook `Walls!C7`.
    pub fn address(&self, row: &Row, column: usize) -> String {
        let columns = std::iter::successors(Some(column), |column| (column / 26).checked_sub(1));
        let mut letters: Vec<_> = columns.map(|column| char::from(b'A' + (column % 26) as u8)).collect();
        letters.reverse();
        let tab = self.name.as_ref().map(|name| format!("{name}!")).unwrap_or_default();
        format!("{tab}{}{}", String::from_iter(letters), row.number)
    }

    /// A cell as a number: `1.5`, `1,5`, `1 234,5`, `1,234.5`. A percentage gives its fraction.
    ///
    /// # Errors
    ///
    /// With the cause, if it is no number or could be two: `1,234`, and `1.234` between semicolons.
    pub fn number(&self, cell: &Cell) -> Result<f64, String> {
        let mark = if self.delimiter == Some(';') { DecimalMark::Either } else { DecimalMark::LikelyPoint };
        match cell {
            Cell::Number(number) | Cell::Percentage(number) => Ok(*number),
            other => mark.parse(&other.text()).map_err(|cause| cause.to_string()),
        }
    }

    /// Whether saving may have put `found` in the place of `letter`, because the code page lacks that letter.
    ///
    /// Spreadsheets write `?`, or a letter that looks alike, such as `u` for `ü`.
    pub fn may_stand_for(&self, found: char, letter: char) -> bool {
        let looks_alike = || deunicode::deunicode_char(letter).is_some_and(|plain| plain.chars().eq([found]));
        !letter.is_ascii()
            && match self.saved_as {
                SavedAs::Ascii => found == '?',
                SavedAs::Named(encoding) if !encoding.has(letter) => found == '?' || looks_alike(),
                // The file may have been saved in the commonest code page first.
                _ => found == '?' && "windows-1252".parse().is_ok_and(|western: Encoding| !western.has(letter)),
            }
    }
}

impl Row {
    fn new(number: usize, cells: impl IntoIterator<Item = Option<Cell>>) -> Self {
        let mut row = Self { number, cells: Vec::new() };
        for (column, cell) in cells.into_iter().enumerate() {
            cell.into_iter().for_each(|cell| row.push(column, cell));
        }
        row
    }

    pub(super) fn push(&mut self, column: usize, cell: Cell) {
        match &cell {
            Cell::Text(text) if text.is_empty() => {}
            Cell::Number(number) if number.is_nan() => {}
            _ => self.cells.push((column, cell)),
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.cells.iter().all(|(_, cell)| cell.is_blank())
    }

    /// The number that a spreadsheet shows, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The cell in a column, counted from 0; `None` if it is blank.
    pub fn get(&self, column: usize) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |cell| cell.0).ok().map(|index| &self.cells[index].1)
    }

    /// The cells that are not blank, each with its column, from left to right.
    pub fn cells(&self) -> impl DoubleEndedIterator<Item = (usize, &Cell)> + Clone {
        self.cells.iter().map(|(column, cell)| (*column, cell))
    }
}
