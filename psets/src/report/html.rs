//! A report as one page. Its data is JSON that the page's script shows as text, so no name can become markup.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};

use super::matrix::Matrix;
use super::part::{Figure, Part};
use super::{Heading, Report, Standing, Subject, timestamp};
use crate::Error;
use crate::table::Cell;

#[derive(Serialize)]
struct Data<'r> {
    date: &'r str,
    texts: BTreeMap<&'r str, &'r str>,
    /// The titles of each subject's details.
    details: BTreeMap<&'r str, &'r [&'r str]>,
    facts: Vec<(&'r str, String)>,
    notes: &'r [String],
    figures: Vec<Figure>,
    models: &'r [Standing],
    total: Standing,
    matrix: Matrix,
    headings: &'r [Heading],
    parts: &'r [Part],
}

impl Report {
    /// Writes a page that needs no other file. It opens on a summary, with the matrix of a delivery. It groups like
    /// items, filters and prints. `unix_seconds` is the time that it is dated.
    ///
    /// # Errors
    ///
    /// If the time is no date, or the output cannot be written.
    pub fn write_html(&self, unix_seconds: i64, mut out: impl Write) -> Result<(), Error> {
        let data = Data {
            date: &timestamp(unix_seconds)?[..10],
            texts: self.words.all().iter().map(|(key, text)| (*key, *text)).collect(),
            details: Subject::ALL.map(|subject| (subject.name(), subject.detail_columns())).into(),
            facts: self.facts(),
            notes: &self.caveats.notes,
            figures: self.figures(),
            models: &self.models,
            total: self.models.total(),
            matrix: self.matrix(),
            headings: &self.headings,
            parts: &self.parts,
        };
        // In JSON a `<` can only be inside a string, and without one nothing can end the script.
        let data = serde_json::to_string(&data).map_err(io::Error::from)?.replace('<', "\\u003c");
        let script =
            concat!(include_str!("page/nodes.js"), include_str!("page/summary.js"), include_str!("page/details.js"));
        let (language, title, style) = (self.words.language, self.title(), include_str!("page/page.css"));
        Ok(write!(
            out,
            include_str!("page/page.html"),
            language = language,
            title = title,
            style = style,
            data = data,
            script = script
        )?)
    }
}

/// Each cell as text, since the page only shows and searches them.
pub(super) fn cells<S: Serializer>(cells: &[Cell], serializer: S) -> Result<S::Ok, S::Error> {
    let mut sequence = serializer.serialize_seq(Some(cells.len()))?;
    cells.iter().try_for_each(|cell| sequence.serialize_element(&format_args!("{cell}")))?;
    sequence.end()
}
