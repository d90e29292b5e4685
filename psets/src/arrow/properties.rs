//! A row for each property of each element, in typed columns.

use std::sync::Arc;

use arrow_array::builder::{ArrayBuilder, BooleanBuilder, Float64Builder, Int64Builder, StringViewBuilder};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use psets_core::{Data, Scalar, Value};
use psets_ifc::{Element, Source, parallel};

use super::failure;
use super::texts::{TextLayout, Texts};
use crate::query::{Listing, Row};
use crate::table::{Cell, fits_double};
use crate::{Diagnostic, Diagnostics, Error};

/// A batch of this many elements has some tens of thousands of rows.
pub(super) const ELEMENTS_IN_BATCH: usize = 1024;

/// The columns of [`property_batches`].
///
/// | columns | hold |
/// |---|---|
/// | `file`, `guid`, `id`, `entity`, `name` | the model and the element |
/// | `type`, `storey` | the names of the element's type and storey |
/// | `set`, `property`, `kind`, `measure`, `unit`, `source` | the property |
/// | `number`, `text`, `boolean` | its value; one of another kind is in `text` as people read it |
/// | `json` | the whole value, if it is of another kind or is an integer that a double cannot hold |
pub fn property_schema() -> SchemaRef {
    schema(TextLayout::Views)
}

pub(super) fn schema(layout: TextLayout) -> SchemaRef {
    let repeated = |name| Field::new(name, layout.data_type(), true);
    Arc::new(Schema::new(vec![
        repeated("file"),
        repeated("guid"),
        Field::new("id", DataType::Int64, false),
        repeated("entity").with_nullable(false),
        repeated("name"),
        repeated("type"),
        repeated("storey"),
        repeated("set"),
        repeated("property").with_nullable(false),
        repeated("kind").with_nullable(false),
        repeated("measure"),
        repeated("unit"),
        repeated("source"),
        Field::new("number", DataType::Float64, true),
        Field::new("text", DataType::Utf8View, true),
        Field::new("boolean", DataType::Boolean, true),
        repeated("json"),
    ]))
}

/// The rows of a listing, in order, made on all cores. The batches own their data, and may outlive the model.
///
/// A value that cannot be read has a warning in place of a row.
///
/// # Errors
///
/// If the values are past one of Arrow's limits.
pub fn property_batches(listing: &Listing<'_>, diagnostics: &mut Diagnostics) -> Result<Vec<RecordBatch>, Error> {
    batches(listing, listing.elements(), TextLayout::Views, diagnostics)
}

pub(super) fn batches<'m>(
    listing: &Listing<'m>,
    elements: &[Element<'m>],
    layout: TextLayout,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<RecordBatch>, Error> {
    if let Some(element) = elements.iter().find(|element| i64::try_from(element.id()).is_err()) {
        return Err(failure(format_args!("the id #{} is too large", element.id())));
    }
    let schema = schema(layout);
    let batch = |elements: &[Element<'m>]| {
        let (mut columns, mut warnings) = (Columns::default(), Vec::<Diagnostic>::new());
        for element in elements {
            listing.for_each_row(*element, &mut warnings, |row| columns.push_property(&row));
            columns.push_element(*element);
        }
        columns.file.push_run(listing.model().name().map(|path| path.to_string_lossy()).as_deref(), columns.id.len());
        (columns.finish(layout).and_then(|arrays| RecordBatch::try_new(schema.clone(), arrays)), warnings)
    };
    let mut batches = Vec::new();
    for (batch, warnings) in parallel::each(elements.chunks(ELEMENTS_IN_BATCH), batch) {
        diagnostics.extend(warnings);
        batches.extend(Some(batch.map_err(failure)?).filter(|batch| batch.num_rows() > 0));
    }
    Ok(batches)
}

#[derive(Default)]
struct Columns<'a> {
    file: Texts<'a>,
    guid: Texts<'a>,
    id: Int64Builder,
    entity: Texts<'a>,
    name: Texts<'a>,
    type_name: Texts<'a>,
    storey: Texts<'a>,
    set: Texts<'a>,
    property: Texts<'a>,
    kind: Texts<'a>,
    measure: Texts<'a>,
    unit: Texts<'a>,
    source: Texts<'a>,
    number: Float64Builder,
    text: StringViewBuilder,
    boolean: BooleanBuilder,
    json: Texts<'a>,
}

impl<'a> Columns<'a> {
    #[inline]
    fn push_property(&mut self, row: &Row<'a, 'a>) {
        self.set.push_name(row.set());
        self.property.push_name(Some(row.name()));
        self.kind.push_name(Some(row.kind().name()));
        match row.typed_scalar().and_then(Scalar::data_type) {
            Some(data_type) => self.measure.push_name(Some(data_type.name())),
            None => self.measure.push_run(row.typed_scalar().and_then(Scalar::type_name), 1),
        }
        self.unit.push_name(row.value().unit());
        self.source.push_name(row.source().map(Source::name));
        match row.value().value().and_then(Value::as_scalar).map(Scalar::data) {
            Some(Data::Text(text)) => self.push_value(None, Some(text), None, None),
            Some(Data::Real(number)) => self.push_value(Some(*number), None, None, None),
            Some(Data::Boolean(truth)) => self.push_value(None, None, Some(*truth), None),
            _ => self.push_other(&Cell::from(row.value())),
        }
    }

    fn push_other(&mut self, cell: &Cell) {
        let json = match cell {
            Cell::Integer(number) if !fits_double(*number) => Some(number.to_string()),
            Cell::Texts(texts) => Some(serde_json::Value::from(&texts[..]).to_string()),
            Cell::Compound { json, .. } => Some(json.to_string()),
            _ => None,
        };
        let text = (*cell != Cell::Null && cell.as_f64().is_none()).then(|| cell.to_string());
        self.push_value(cell.as_f64(), text.as_deref(), None, json.as_deref());
    }

    #[inline]
    fn push_value(&mut self, number: Option<f64>, text: Option<&str>, boolean: Option<bool>, json: Option<&str>) {
        self.number.append_option(number);
        self.text.append_option(text);
        self.boolean.append_option(boolean);
        self.json.push_run(json, 1);
    }

    /// Names the element in the rows that have been pushed since the last one.
    fn push_element(&mut self, element: Element<'_>) {
        let rows = self.number.len() - self.id.len();
        if rows == 0 {
            return;
        }
        self.id.append_value_n(element.id().cast_signed(), rows);
        self.guid.push_run(crate::ElementRef::from(element).guid.as_deref(), rows);
        self.entity.push_run(Some(&element.entity_name()), rows);
        self.name.push_run(element.name().as_deref(), rows);
        self.type_name.push_run(names(element.type_objects()).as_deref(), rows);
        self.storey.push_run(names(element.storeys()).as_deref(), rows);
    }

    /// In the order of the schema.
    fn finish(mut self, layout: TextLayout) -> Result<Vec<ArrayRef>, ArrowError> {
        Ok(vec![
            self.file.finish(layout)?,
            self.guid.finish(layout)?,
            Arc::new(self.id.finish()),
            self.entity.finish(layout)?,
            self.name.finish(layout)?,
            self.type_name.finish(layout)?,
            self.storey.finish(layout)?,
            self.set.finish(layout)?,
            self.property.finish(layout)?,
            self.kind.finish(layout)?,
            self.measure.finish(layout)?,
            self.unit.finish(layout)?,
            self.source.finish(layout)?,
            Arc::new(self.number.finish()),
            Arc::new(self.text.finish()),
            Arc::new(self.boolean.finish()),
            self.json.finish(layout)?,
        ])
    }
}

/// Several are joined with `; `.
fn names(elements: Vec<Element<'_>>) -> Option<std::borrow::Cow<'_, str>> {
    elements.into_iter().filter_map(Element::name).reduce(|all, name| format!("{all}; {name}").into())
}
