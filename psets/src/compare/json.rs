//! Comparisons as JSON, with values in SI.

use std::io::Write;

use psets_core::Scalar;
use psets_ifc::{Difference, Element, Property, Units};
use serde_json::{Value as Json, json};

use super::{Differences, ElementChange, FieldChange, Revision, Status};
use crate::query::json_list::{Batch, Frame, JsonList};
use crate::{Diagnostics, Error};

/// One thread renders this many items at a time.
const BATCH: usize = 512;

impl Differences<'_> {
    /// Writes `{"differences": […]}`.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_json(&self, out: impl Write) -> Result<(), Error> {
        write(Frame::Member("differences"), &self.list, difference, out)
    }

    /// Writes a line of JSON for each difference.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_json_lines(&self, out: impl Write) -> Result<(), Error> {
        write(Frame::Lines, &self.list, difference, out)
    }
}

impl Revision<'_> {
    /// Writes `{"elements": […]}`.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_json(&self, out: impl Write) -> Result<(), Error> {
        write(Frame::Member("elements"), &self.changes, element_change, out)
    }

    /// Writes a line of JSON for each element.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_json_lines(&self, out: impl Write) -> Result<(), Error> {
        write(Frame::Lines, &self.changes, element_change, out)
    }
}

fn write<T: Sync>(frame: Frame, items: &[T], object: fn(&T) -> Json, mut out: impl Write) -> Result<(), Error> {
    let mut list = JsonList::new(frame);
    list.extend(items, BATCH, |item, batch: &mut Batch| batch.push(&object(item)), &mut out, &mut Diagnostics::new())?;
    Ok(list.finish(&mut out)?)
}

fn identity(status: Status, element: Element<'_>) -> Json {
    json!({
        "change": status.name(), "guid": Some(element.guid()).filter(|guid| !guid.is_empty()), "id": element.id(),
        "entity": element.entity_name(), "name": element.name(),
    })
}

fn difference(difference: &Difference<'_>) -> Json {
    let side = |property: Property<'_>| match property.value() {
        Ok(value) => json!({
            "kind": value.kind(), "measure": value.scalars().find_map(Scalar::type_name), "value": value.plain(),
            "unit": property.unit(Units::Si), "source": property.source().name(),
        }),
        Err(error) => json!({ "kind": property.kind(), "error": error.to_string() }),
    };
    let mut object = identity(Status::of(*difference), difference.element());
    object["set"] = difference.set().into();
    object["property"] = difference.property().into();
    object["before"] = difference.before().map(side).into();
    object["after"] = difference.after().map(side).into();
    object
}

fn element_change(change: &ElementChange<'_>) -> Json {
    let field = |change: &FieldChange<'_>| {
        let mut object = json!({ "field": change.field(), "before": change.before(), "after": change.after() });
        change.error().into_iter().for_each(|cause| object["error"] = cause.into());
        object
    };
    let mut object = identity(change.status(), change.element());
    object["fields"] = change.fields().iter().map(field).collect();
    object
}
