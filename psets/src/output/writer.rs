//! Writes one result after another in one format, so that none need be kept.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;

use super::text::{self, Screen};
use super::{Checks, Context, Format, Found, Match, Part};
use crate::compare::json::DifferenceJson;
use crate::json::{Frame, JsonList, write_list};
use crate::table::Table;
use crate::{Diagnostics, Error, ErrorKind};

pub(crate) struct Writer<'o> {
    format: Format,
    out: &'o mut dyn Write,
    /// What is open, or is gathered until all results are there. A format uses at most one of these.
    list: Option<JsonList>,
    checks: Checks,
    #[cfg(feature = "parquet")]
    parquet: Option<crate::arrow::ParquetWriter>,
}

impl<'o> Writer<'o> {
    pub(crate) fn new(format: Format, out: &'o mut dyn Write) -> Self {
        Self {
            format,
            out,
            list: None,
            checks: Checks::default(),
            #[cfg(feature = "parquet")]
            parquet: None,
        }
    }

    pub(crate) fn add(&mut self, part: &Part, context: &Context, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        if !self.checks.add(part, self.format, context, self.out)? {
            part.with(|found| self.write(found, context, diagnostics))?;
        }
        // What is told next belongs after this result.
        Ok(self.out.flush()?)
    }

    fn write(&mut self, found: &Found<'_>, context: &Context, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let (format, out) = (self.format, &mut *self.out);
        let frame = |otherwise| if format == Format::Jsonl { Frame::Lines } else { otherwise };
        match (found, format) {
            (Found::Export(export), _) => {
                export.goes_into_folder(None)?;
                out.write_all(export.bytes().unwrap_or_default())?;
            }
            (_, Format::Table) => write_text(found, &mut Screen { out, context }, diagnostics)?,
            (Found::Table(table), _) => table.write(format, out)?,
            (Found::Edited(_), Format::Ifc) if context.is_of_several => {
                let refusal = Error::new(crate::ErrorKind::Query, "several models need a folder");
                return Err(refusal.advise("name one with {}", "output"));
            }
            (Found::Edited(edited), Format::Ifc) => edited.editor.write_to(out)?,
            (Found::Sheet(sheet), Format::Csv) => sheet.write_csv(out, diagnostics)?,
            (Found::Sheet(sheet), Format::Xlsx) => sheet.write_xlsx(out, diagnostics)?,
            (Found::Sets(sets), _) => write_pretty(sets, out)?,
            (Found::Set(set), _) => write_pretty(set, out)?,
            (Found::Audit(audit), _) => write_pretty(audit, out)?,
            (Found::Matches(matches), _) => {
                let row = |found @ Match { set, property }: &Match| {
                    let (property, label) = (property.as_ref().map(|it| it.name()), found.label(context.language()));
                    json!({"set": set.name(), "release": set.release(), "property": property, "label": label})
                };
                write_pretty(&matches.iter().map(row).collect::<Vec<_>>(), out)?;
            }
            (Found::Listing(listing), Format::Json | Format::Jsonl) => {
                let list = self.list.get_or_insert_with(|| JsonList::new(frame(Frame::Array)));
                listing.add_json(context.file_of(listing.model()).as_deref(), list, out, diagnostics)?;
            }
            #[cfg(feature = "parquet")]
            (Found::Listing(listing), Format::Parquet) => {
                let parquet = self.parquet.take().map_or_else(crate::arrow::ParquetWriter::new, Ok)?;
                self.parquet.insert(parquet).write(listing, out, diagnostics)?;
            }
            (Found::Differences(differences), Format::Csv) => differences.table().write_csv(out)?,
            (Found::Differences(differences), Format::Json | Format::Jsonl) => {
                write_list(frame(Frame::Member("differences")), differences.as_slice(), DifferenceJson::from, out)?;
            }
            _ => return Err(unwritable(format)),
        }
        Ok(())
    }

    /// Writes the end.
    pub(crate) fn finish(self, context: &Context) -> Result<(), Error> {
        #[cfg(feature = "parquet")]
        if let Some(parquet) = self.parquet {
            return parquet.finish(self.out);
        }
        match self.list {
            Some(list) => Ok(list.finish(self.out)?),
            None if self.checks.is_empty() => Ok(()),
            None => self.checks.finish(self.format, context, self.out),
        }
    }

    /// After a failure, closes a list that has items already. An empty one would pass for a result.
    pub(crate) fn abandon(self) {
        self.list
            .or(self.checks.into_list())
            .filter(JsonList::is_started)
            .into_iter()
            .for_each(|list| _ = list.finish(self.out));
    }
}

fn write_text(found: &Found<'_>, out: &mut Screen<'_>, diagnostics: &mut Diagnostics) -> Result<(), Error> {
    Ok(match found {
        Found::Sets(sets) => text::sets::write_list(sets, out),
        Found::Set(set) => text::sets::write_set(set, out),
        Found::Matches(matches) => text::sets::write_matches(matches, out),
        Found::Listing(listing) => text::listing::write(listing, out, diagnostics),
        Found::Table(table) => text::table::write(table, out),
        Found::Audit(audit) => text::verdicts::write_audit(audit, out),
        Found::Differences(differences) => text::changes::write_differences(differences, out),
        Found::Edited(edited) => text::edit::write(edited, out),
        _ => return Err(unwritable(Format::Table)),
    }?)
}

fn write_pretty(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

fn unwritable(format: Format) -> Error {
    Error::new(ErrorKind::Query, format_args!("this result cannot be written as {format}"))
}

impl Table {
    /// The formats that [`write`](Self::write) has.
    pub const FORMATS: &[Format] = &[
        Format::Csv,
        Format::Xlsx,
        Format::Html,
        Format::Json,
        Format::Jsonl,
        #[cfg(feature = "parquet")]
        Format::Parquet,
    ];

    /// Writes the table.
    ///
    /// # Errors
    ///
    /// If the format is not one of [`FORMATS`](Self::FORMATS) or cannot hold the table, or `out` fails.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        match format.among(Self::FORMATS)? {
            Format::Csv => self.write_csv(out),
            Format::Xlsx => self.write_xlsx(out),
            Format::Html => self.write_html(out),
            Format::Json => self.write_json(out),
            #[cfg(feature = "parquet")]
            Format::Parquet => self.write_parquet(out),
            _ => self.write_json_lines(out),
        }
    }
}
