//! A report as one page. Its data is JSON that the page's script shows as text, so no name can become markup.

use std::io::{self, Write};

use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};

use super::{Part, Report, Subject, timestamp};
use crate::Error;
use crate::table::Cell;

#[derive(Serialize)]
struct Data<'r> {
    subject: &'r Subject,
    date: &'r str,
    parts: &'r [Part],
}

impl Report {
    /// Writes a page that needs no other file. It opens on a summary, groups like items, filters and prints.
    /// `unix_seconds` is the time that it is dated.
    ///
    /// # Errors
    ///
    /// If the time is no date, or the output cannot be written.
    pub fn write_html(&self, unix_seconds: i64, mut out: impl Write) -> Result<(), Error> {
        let time = timestamp(unix_seconds)?;
        let data = Data { subject: self.subject, date: &time[..10], parts: &self.parts };
        // In JSON a `<` can only be inside a string, and without one nothing can end the script.
        let data = serde_json::to_string(&data).map_err(io::Error::from)?.replace('<', "\\u003c");
        let (title, style, script) = (self.subject.title, include_str!("page.css"), include_str!("page.js"));
        Ok(write!(out, include_str!("page.html"), title = title, style = style, data = data, script = script)?)
    }
}

/// Each cell as text, since the page only shows and searches them.
pub(super) fn cells<S: Serializer>(cells: &[Cell], serializer: S) -> Result<S::Ok, S::Error> {
    let mut sequence = serializer.serialize_seq(Some(cells.len()))?;
    cells.iter().try_for_each(|cell| sequence.serialize_element(&format_args!("{cell}")))?;
    sequence.end()
}
