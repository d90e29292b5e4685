//! A JSON object for each property.

use std::io::Write;
use std::ops::Range;

use psets_core::{Kind, Scalar, Value};
use psets_ifc::{Element, Property, Units};
use serde_json::Value as Json;

use super::json_list::{Batch, Frame, JsonList, field, word};
use super::listing::{Listing, Row};
use crate::{Diagnostics, Error};

const ELEMENTS_IN_BATCH: usize = 16;

/// Writes the rows of [`Listing`]s as JSON, as `psets read` does.
///
/// Each row is an object with the keys `guid`, `id`, `entity`, `name`, `set`, `property`, `kind`, `measure`, `value`,
/// `unit` and `source`.
pub struct JsonWriter<W> {
    out: W,
    list: JsonList,
    names_files: bool,
}

impl<W: Write> JsonWriter<W> {
    /// Writes one array.
    pub fn array(out: W) -> Self {
        Self { out, list: JsonList::new(Frame::Array), names_files: false }
    }

    /// Writes a line for each row.
    pub fn lines(out: W) -> Self {
        Self { out, list: JsonList::new(Frame::Lines), names_files: false }
    }

    /// Whether each row also has the key `file`, to tell several models apart.
    pub fn with_files(self, names_files: bool) -> Self {
        Self { names_files, ..self }
    }

    /// Writes the rows of one model. A value that cannot be read has a warning in place of a row.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write(&mut self, listing: &Listing<'_>, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let file = self.names_files.then(|| listing.model().name().map(|path| path.to_string_lossy()));
        let file = file.map(|name| format!(",\"file\":{}", Json::from(name))).unwrap_or_default();
        let render = |element: &_, batch: &mut Batch| write_element(listing, *element, &file, batch);
        Ok(self.list.extend(listing.elements(), ELEMENTS_IN_BATCH, render, &mut self.out, diagnostics)?)
    }

    /// Whether a row has been written.
    pub fn has_rows(&self) -> bool {
        self.list.is_started()
    }

    /// Closes the array.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn finish(mut self) -> Result<(), Error> {
        Ok(self.list.finish(&mut self.out)?)
    }
}

/// What the rows of an element have in common is rendered once, and then copied.
fn write_element<'m>(
    listing: &Listing<'m>,
    element: Element<'m>,
    file: &str,
    batch: &mut Batch,
) -> serde_json::Result<()> {
    let (open, close) = batch.braces();
    let text = &mut batch.text;
    let (mut identity, mut last_set) = (0..0, None::<(&str, Range<usize>)>);
    let mut write_row = |row: Row<'_, 'm>| {
        let start = text.len();
        if identity.is_empty() {
            text.extend_from_slice(open);
            identify(text, element)?;
            text.extend_from_slice(file.as_bytes());
            identity = start..text.len();
        } else {
            text.extend_from_within(identity.clone());
        }
        match (&last_set, row.set()) {
            (Some((last, written)), Some(set)) if std::ptr::eq(*last, set) => text.extend_from_within(written.clone()),
            (_, set) => {
                let start = text.len();
                field(text, ",\"set\":", set)?;
                last_set = set.map(|set| (set, start..text.len()));
            }
        }
        describe(text, &row, listing.units())?;
        text.extend_from_slice(close);
        Ok(())
    };
    let mut outcome = Ok(());
    listing.for_each_row(element, &mut batch.warnings, |row| {
        if let Err(error) = write_row(row) {
            outcome = Err(error);
        }
    });
    outcome
}

fn identify(text: &mut Vec<u8>, element: Element<'_>) -> serde_json::Result<()> {
    field(text, "\"guid\":", Some(element.guid()).filter(|guid| !guid.is_empty()))?;
    field(text, ",\"id\":", element.id())?;
    field(text, ",\"entity\":", element.entity_name())?;
    field(text, ",\"name\":", element.name())
}

#[inline]
fn describe(text: &mut Vec<u8>, row: &Row<'_, '_>, units: Units) -> serde_json::Result<()> {
    let (value, typed) = (row.value(), row.typed_scalar());
    field(text, ",\"property\":", row.name())?;
    word(text, ",\"kind\":", row.kind().name());
    match typed.and_then(Scalar::data_type) {
        Some(data_type) => word(text, ",\"measure\":", data_type.name()),
        None => field(text, ",\"measure\":", typed.and_then(Scalar::type_name))?,
    }
    field(text, ",\"value\":", value)?;
    field(text, ",\"unit\":", value.unit())?;
    if let Some(Value::Table(table)) = value.value() {
        let measures = table.columns().iter().map(|column| column.values().iter().find_map(Scalar::type_name));
        field(text, ",\"measures\":", measures.collect::<Vec<_>>())?;
    }
    if matches!(row.kind(), Kind::Table | Kind::Complex) {
        field(text, ",\"units\":", value.property().map(|property| all_units(property, units)))?;
    }
    match row.source() {
        Some(source) => word(text, ",\"source\":", source.name()),
        None => field(text, ",\"source\":", ())?,
    }
    Ok(())
}

/// The units of a property whose value could be read, in that value's shape.
fn all_units(property: Property<'_>, units: Units) -> Json {
    match property.kind() {
        Kind::Table => property.column_units(units).into(),
        Kind::Complex => property.parts().map(|part| (part.name(), all_units(part, units))).collect(),
        _ => property.unit(units).into(),
    }
}
