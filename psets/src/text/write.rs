//! A property's value as one cell or one line, in the form that [`ValueType::parse`](super::ValueType::parse) reads.

use std::borrow::Cow;
use std::fmt;

use psets_core::{Data, Scalar, Value};
use psets_ifc::{Error, Property, Units};

use super::syntax::quote;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CellValue<'m> {
    Null,
    Number(f64),
    Truth(bool),
    Text(Cow<'m, str>),
}

/// Spreadsheets keep 15 digits.
const EXACT: u64 = 1_000_000_000_000_000;

/// The value, with each number's unit unless that is `implied`.
pub(crate) fn to_cell<'m>(property: Property<'m>, units: Units, implied: Option<&str>) -> Result<CellValue<'m>, Error> {
    let value = property.value_in(units)?;
    let unit = property.unit(units).filter(|unit| Some(*unit) != implied);
    Ok(match value.as_scalar().map(Scalar::data) {
        _ if value.is_null() => CellValue::Null,
        Some(Data::Text(text)) => CellValue::Text(text.clone()),
        Some(Data::Boolean(truth)) => CellValue::Truth(*truth),
        Some(Data::Real(number)) if unit.is_none() => CellValue::Number(*number),
        Some(Data::Integer(number)) if unit.is_none() && number.unsigned_abs() < EXACT => {
            CellValue::Number(*number as f64)
        }
        _ => CellValue::Text(compound(property, &value, units, unit).into()),
    })
}

/// The value for a message, with its unit.
pub fn display(property: Property<'_>, units: Units) -> String {
    match property.value_in(units) {
        Ok(value) if value.is_null() => "(no value)".to_owned(),
        Ok(Value::Single(text)) if text.as_str().is_some_and(|it| !it.is_empty() && it.trim() == it) => {
            text.as_str().unwrap_or_default().to_owned()
        }
        Ok(value) => compound(property, &value, units, property.unit(units)),
        Err(_) => "(unreadable)".to_owned(),
    }
}

fn compound(property: Property<'_>, value: &Value<'_>, units: Units, unit: Option<&str>) -> String {
    let join = |parts: &mut dyn Iterator<Item = String>, mark| parts.collect::<Vec<_>>().join(mark);
    match value {
        Value::Bounded(bounds) => {
            let [lower, upper, set_point] =
                [bounds.lower(), bounds.upper(), bounds.set_point()].map(|it| part(it, unit));
            let range =
                if lower.is_empty() && upper.is_empty() { String::new() } else { format!("{lower} .. {upper}") };
            let mark = if set_point.is_empty() { "" } else { " @ " };
            format!("{}{mark}{set_point}", range.trim()).trim().to_owned()
        }
        Value::Table(table) => {
            let units = property.column_units(units);
            let mut rows =
                table.rows().map(|row| join(&mut row.zip(&units).map(|(cell, unit)| part(cell, *unit)), ": "));
            join(&mut rows, "; ")
        }
        Value::Reference(Some(target)) => {
            format!("#{} {}", target.id(), target.name().unwrap_or_default()).trim_end().into()
        }
        Value::Complex(parts) if property.parts().len() > 0 => {
            let spelt = |(part, (name, value)): (Property<'_>, (&str, &Value<'_>))| {
                format!("{name}: {}", compound(part, value, units, part.unit(units)))
            };
            format!("{{{}}}", join(&mut property.parts().zip(parts.iter()).map(spelt), "; "))
        }
        Value::Complex(_) => value.to_string(),
        _ => join(&mut value.scalars().map(|item| part(item, unit)), "; "),
    }
}

fn part(scalar: &Scalar<'_>, unit: Option<&str>) -> String {
    match (scalar.data(), unit) {
        (Data::Null, _) => String::new(),
        (Data::Text(text), _) => quote(text, &[";", ":", "..", "@"]).into_owned(),
        (Data::Boolean(truth), _) => CellValue::Truth(*truth).to_string(),
        (number @ (Data::Real(_) | Data::Integer(_)), Some(unit)) => format!("{number} {unit}"),
        (data, _) => data.to_string(),
    }
}

impl fmt::Display for CellValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Number(number) => Data::Real(*number).fmt(f),
            Self::Truth(truth) => f.write_str(if *truth { "TRUE" } else { "FALSE" }),
            Self::Text(text) => f.write_str(text),
        }
    }
}
