//! A table and its rows.

use std::borrow::Cow;

use psets_core::text::{DecimalMark, Encoding, equal_ignoring_case, split_number};

use super::{Cell, MAX_TITLE_ROWS};

/// One table of a workbook's tab or of a CSV file: a header and the rows down to the next one. Rows without any value are left out.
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
    /// By column, what those cells show whose number format makes another text of them.
    pub(super) shown: Vec<(usize, String)>,
}

impl Tab {
    /// The tables that stand one below the other. Titles that only repeat, as on each page of a list, are left out.
    pub(super) fn tables(rows: Vec<Row>, is_header: &dyn Fn(&Row) -> bool) -> Vec<Self> {
        let Some(index) = rows.iter().take(MAX_TITLE_ROWS + 1).position(is_header) else {
            return vec![Self { above: rows, ..Self::default() }];
        };
        let mut rows = rows.into_iter();
        let mut table = Self { above: rows.by_ref().take(index).collect(), header: rows.next(), ..Self::default() };
        let mut tables = Vec::new();
        for row in rows {
            let header = table.header.as_ref().expect("each table starts with one");
            let is_apart = table.rows.last().unwrap_or(header).number + 1 < row.number;
            let follows_heading = table.rows.last().is_some_and(|above| above.cells.len() == 1);
            if !((is_apart || follows_heading || row.shares_title_with(header)) && is_header(&row)) {
                table.rows.push(row);
            } else if row.cells == header.cells {
                table.take_headings();
            } else {
                let next = Self { above: table.take_headings(), header: Some(row), ..Self::default() };
                tables.push(std::mem::replace(&mut table, next));
            }
        }
        tables.push(table);
        tables
    }

    /// Takes the last rows, if they have one cell each and an empty row before them.
    fn take_headings(&mut self) -> Vec<Row> {
        let lone = self.rows.iter().rposition(|row| row.cells.len() > 1).map_or(0, |last| last + 1).max(1);
        let first = (lone..self.rows.len()).rfind(|at| self.rows[at - 1].number + 1 < self.rows[*at].number);
        self.rows.split_off(first.unwrap_or(self.rows.len()))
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

    /// The decimal mark of the numbers that are written as text, as all of a CSV file are.
    ///
    /// `is_number` says which cells, by row and column, are known to hold numbers. Only those count, so a room `1.10`
    /// or a list `1,2` in a column of text decides nothing.
    pub fn decimal_mark(&self, is_number: impl Fn(&Row, usize) -> bool) -> DecimalMark {
        let (mut has_point, mut has_comma) = (false, false);
        for row in &self.rows {
            for (column, text) in row.cells().filter_map(|(column, cell)| Some((column, cell.as_str()?))) {
                let is_news = text.len() < 40 && (!has_point && text.contains('.') || !has_comma && text.contains(','));
                if is_news && is_number(row, column) {
                    let digits = split_number(text.trim_start_matches(['\'', '\\', '<', '>', '='])).0;
                    let (point, comma) = (DecimalMark::read_with_point(digits), DecimalMark::read_with_comma(digits));
                    has_point |= point.is_some() && comma.is_none();
                    has_comma |= comma.is_some() && point.is_none();
                }
            }
        }
        match (has_point, has_comma) {
            (false, false) if self.delimiter == Some(';') => DecimalMark::Either,
            (_, false) => DecimalMark::LikelyPoint,
            (false, true) => DecimalMark::Comma,
            (true, true) => DecimalMark::Either,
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
        let mut row = Self { number, ..Self::default() };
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

    /// A quick test before the caller's own: a further header has the first one's key, or some other title of it.
    fn shares_title_with(&self, header: &Self) -> bool {
        let has =
            |row: &Self, other: &Self| {
                let mut texts = row.cells.iter().filter_map(|(_, cell)| cell.as_str());
                other.cells.first().and_then(|(_, first)| first.as_str()).is_some_and(|first| {
                    texts.any(|text| text.len() == first.len() && equal_ignoring_case(text, first))
                })
            };
        has(self, header) || has(header, self)
    }

    /// The text that a person sees in a column, which is what a text property gets: `1.10` for 1.1 in the format
    /// `0.00`. A date whose format depends on the reader's locale is in ISO 8601. `None` if the cell is blank.
    pub fn shown(&self, column: usize) -> Option<Cow<'_, str>> {
        let formatted = self.shown.iter().find(|(own, _)| *own == column);
        formatted.map(|(_, text)| text.into()).or_else(|| self.get(column).map(Cell::text))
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
