//! A JSON object for each property.

use std::io::{self, Write};

use psets_core::{Kind, Scalar, Value};
use psets_ifc::{Element, Property, Source, Units};
use serde::Serialize;
use serde_json::Value as Json;

use super::FieldValue;
use super::listing::{Listing, Row};
use crate::json::{Batch, Frame, JsonList, Likeness, address};
use crate::{Diagnostics, ElementRef, Error};

const ELEMENTS_IN_BATCH: usize = 16;

/// What the rows of one element have in common.
#[derive(Serialize)]
struct Holder<'a> {
    #[serde(flatten)]
    element: ElementRef<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

#[derive(Serialize)]
struct BeforeValue<'a> {
    set: Option<&'a str>,
    property: &'a str,
    kind: &'static str,
    measure: Option<&'a str>,
}

#[derive(Serialize)]
struct OfValue<'a> {
    value: &'a FieldValue<'a>,
}

#[derive(Serialize)]
struct AfterValue<'a> {
    unit: Option<&'a str>,
    /// Of a table's columns.
    #[serde(skip_serializing_if = "Option::is_none")]
    measures: Option<Vec<Option<&'a str>>>,
    /// Of a table's columns, or of a complex property's parts.
    #[serde(skip_serializing_if = "Option::is_none")]
    units: Option<Json>,
    source: Option<&'static str>,
}

impl<'m> Listing<'m> {
    /// Writes one JSON array, with an object for each row. A value that cannot be read has a warning in place of a row.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_json(&self, mut out: impl Write, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let mut list = JsonList::new(Frame::Array);
        self.add_json(None, &mut list, &mut out, diagnostics)?;
        Ok(list.finish(&mut out)?)
    }

    /// Adds an object for each row to the list.
    pub(crate) fn add_json(
        &self,
        file: Option<&str>,
        list: &mut JsonList,
        out: &mut dyn Write,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<()> {
        let render = |element: &Element<'m>, batch: &mut Batch| {
            let (mut warnings, mut outcome) = (Vec::new(), batch.share(&Holder { element: (*element).into(), file }));
            self.for_each_row(*element, &mut warnings, |row| {
                let around = || (before_value(&row), after_value(&row, self.units()));
                if let Err(error) = batch.push_between(likeness(&row), around, &OfValue { value: row.value() }) {
                    outcome = Err(error);
                }
            });
            batch.warnings.extend(warnings);
            outcome
        };
        list.extend(self.elements(), ELEMENTS_IN_BATCH, render, out, diagnostics)
    }
}

/// Only a single scalar of a known type has one.
#[inline]
fn likeness(row: &Row<'_, '_>) -> Option<Likeness> {
    let measure = row.value().scalar()?.data_type()?;
    let facts = (measure as usize, (row.kind() as usize) << 8 | row.source().map_or(0, |source| source as usize + 1));
    Some([address(row.set()), address(Some(row.name())), address(row.value().unit()), facts])
}

fn before_value<'a>(row: &'a Row<'_, '_>) -> BeforeValue<'a> {
    let measure = row.typed_scalar().and_then(Scalar::type_name);
    BeforeValue { set: row.set(), property: row.name(), kind: row.kind().name(), measure }
}

fn after_value<'a>(row: &'a Row<'_, '_>, units: Units) -> AfterValue<'a> {
    let (value, kind) = (row.value(), row.kind());
    let table = if let Some(Value::Table(table)) = value.value() { Some(table) } else { None };
    let has_parts = matches!(kind, Kind::Table | Kind::Complex);
    AfterValue {
        unit: value.unit(),
        measures: table
            .map(|it| it.columns().iter().map(|it| it.values().iter().find_map(Scalar::type_name)).collect()),
        units: value.property().filter(|_| has_parts).map(|property| all_units(property, units)),
        source: row.source().map(Source::name),
    }
}

/// The units of a property whose value could be read, in that value's shape.
fn all_units(property: Property<'_>, units: Units) -> Json {
    match property.kind() {
        Kind::Table => property.column_units(units).into(),
        Kind::Complex => property.parts().map(|part| (part.name(), all_units(part, units))).collect(),
        _ => property.unit(units).into(),
    }
}
