//! A value without data types to one with them, by the type that the value is to have.

use psets_core::measure::{DataType, Representation};
use psets_core::{BoundedValue, Data, Kind, Scalar, Value};
use psets_ifc::Element;

use super::number::with_unit_of_file;
use super::{NumberStyle, ValueType, data_type};

impl<'m> ValueType<'m> {
    /// The type that a value suggests, for a property that has none yet. `declared` goes before what the data suggests.
    pub(crate) fn suggested_by(element: Element<'m>, value: &Value<'_>, declared: Option<DataType>) -> Self {
        let column = |scalars: Vec<&Scalar<'_>>| {
            let suggested: Vec<_> = scalars.into_iter().filter_map(data_type).collect();
            let widest = suggested.iter().find(|measure| **measure != DataType::Integer).or(suggested.first());
            (widest.copied().unwrap_or(DataType::Label), None)
        };
        let columns = match value {
            Value::Table(table) => table.columns().iter().map(|own| column(own.values().iter().collect())).collect(),
            _ => vec![column(value.scalars().collect())],
        };
        declared.into_iter().fold(Self { columns, ..Self::untyped(element, value.kind()) }, Self::retyped)
    }

    /// The value with this kind and these data types. Its numbers are in SI, and its texts are [parsed](Self::parse).
    pub(crate) fn adopt(&self, value: &Value<'_>) -> Result<Value<'static>, String> {
        let items = || value.scalars().map(|item| self.adopt_scalar(item, 0)).collect::<Result<Vec<_>, _>>();
        Ok(match (self.kind, value) {
            (Kind::Single, Value::Single(scalar)) => Value::Single(self.adopt_scalar(scalar, 0)?),
            (Kind::Single, Value::List(_)) => Value::Single(self.adopt_numbers(value)?),
            (Kind::Quantity, Value::Single(scalar)) => Value::Quantity(self.adopt_scalar(scalar, 0)?),
            (Kind::Enumerated, Value::Single(_) | Value::List(_)) => Value::Enumerated(Some(items()?)),
            (Kind::List, Value::Single(_) | Value::List(_)) => Value::List(Some(items()?)),
            (Kind::Bounded, Value::Bounded(bounds)) => {
                let [lower, upper, set_point] =
                    [bounds.lower(), bounds.upper(), bounds.set_point()].map(|bound| self.adopt_scalar(bound, 0));
                Value::Bounded(Box::new(BoundedValue::new(lower?, upper?, set_point?)))
            }
            (Kind::Table, Value::Table(table)) => {
                if table.columns().len() != self.columns.len() {
                    return Err(format!("a row has {} values, not {}", self.columns.len(), table.columns().len()));
                }
                let cells = |index: usize| {
                    table.columns()[index].values().iter().map(|cell| self.adopt_scalar(cell, index)).collect()
                };
                self.table_of(cells, table.interpolation())?
            }
            // IFC2X3 refers to a record where later releases have a date, and the edit makes that record.
            (Kind::Reference, Value::Single(date)) if date.data_type().is_some() => value.clone().into_owned(),
            (Kind::Reference, Value::Reference(_)) => value.clone().into_owned(),
            (kind, _) => return Err(format!("the property is of kind {kind}, and the value of kind {}", value.kind())),
        })
    }

    /// A complex number or a compound angle, which is one value of several numbers.
    fn adopt_numbers(&self, list: &Value<'_>) -> Result<Scalar<'static>, String> {
        let has_parts =
            |measure: &DataType| matches!(measure.representation(), Representation::Reals | Representation::Integers);
        match (self.measure().filter(has_parts), list.scalars().map(Scalar::as_f64).collect()) {
            (Some(measure), Some(numbers)) => Ok(Scalar::new(measure, Data::Numbers(numbers))),
            _ => Err("the property holds one value, not a list".to_owned()),
        }
    }

    fn adopt_scalar(&self, given: &Scalar<'_>, column: usize) -> Result<Scalar<'static>, String> {
        let measure = self.columns.get(column).ok_or("the property has no data type")?.0;
        let data = match (given.data(), measure.representation()) {
            (Data::Null, _) => return Ok(Scalar::NULL),
            (Data::Text(text), _) => return self.scalar(text, column, NumberStyle::default()),
            (Data::Boolean(truth), Representation::Boolean | Representation::Logical) => {
                return Ok(Scalar::new(measure, Data::Boolean(*truth)));
            }
            (Data::Integer(whole), Representation::Real) => Data::Real(*whole as f64),
            (number @ (Data::Integer(_) | Data::Real(_)), _) if measure.is_number() => number.clone().into_owned(),
            (data, _) => return Err(format!("{data} is no value of an {measure}")),
        };
        let scalar = Scalar::new(measure, data);
        let file = self.element.unit_for(self.replaced, column, &scalar).map_err(|error| error.cause())?;
        Ok(with_unit_of_file(scalar, measure, file))
    }
}
