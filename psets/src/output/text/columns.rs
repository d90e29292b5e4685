//! Text in columns that line up in a terminal, in any script.

use std::borrow::Cow;
use std::io::{self, Write};

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::Screen;

/// A wider cell pushes the rest of its own row aside, and not every row's.
const WIDEST_COLUMN: usize = 64;

pub(super) struct Columns {
    /// The header first.
    rows: Vec<Vec<String>>,
}

/// Text from a file with its control characters spelt out, so that it cannot break a line or steer the terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    // The marks of direction would reverse the rest of the line.
    let steers =
        |letter: char| letter.is_control() || matches!(letter, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return text.into();
    }
    text.chars().map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// [Printable](printable) text of at most this many letters and an ellipsis.
pub(super) fn cut(text: &str, width: usize) -> String {
    let text = printable(text);
    text.char_indices().nth(width).map_or_else(|| text.to_string(), |(end, _)| format!("{}…", &text[..end]))
}

impl Columns {
    pub(super) fn new(header: &[&str]) -> Self {
        Self { rows: vec![header.iter().map(|&title| title.to_owned()).collect()] }
    }

    pub(super) fn push(&mut self, row: impl IntoIterator<Item: AsRef<str>>) {
        self.rows.push(row.into_iter().map(|cell| printable(cell.as_ref()).into_owned()).collect());
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.len() < 2
    }

    /// Prints nothing for a table without rows, and leaves out the columns that are empty in every row.
    pub(super) fn write(&self, out: &mut Screen<'_>) -> io::Result<()> {
        let [header, body @ ..] = &self.rows[..] else { return Ok(()) };
        let mut columns = Vec::new();
        for (index, title) in header.iter().enumerate() {
            let widths =
                body.iter().filter_map(|row| row.get(index)).map(|cell| cell.width()).filter(|&width| width > 0);
            if let Some(widest) = widths.map(|width| if width > WIDEST_COLUMN { 0 } else { width }).max() {
                columns.push((index, widest.max(title.width())));
            }
        }
        let mut style = out.style(Style::new().bold());
        for row in self.rows.iter().filter(|_| !columns.is_empty()) {
            let mut line = String::new();
            for &(index, width) in &columns {
                let cell = row.get(index).map_or("", String::as_str);
                line.extend([cell, &" ".repeat(width.saturating_sub(cell.width()) + 2)]);
            }
            writeln!(out, "{style}{}{style:#}", line.trim_end())?;
            style = Style::new();
        }
        Ok(())
    }
}
