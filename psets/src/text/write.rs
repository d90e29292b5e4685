//! A property's value as one line, in the form that [`ValueType::parse`](super::ValueType::parse) reads.

use std::borrow::Cow;

use psets_core::{Data, Kind, Scalar, Value};
use psets_ifc::{ChangeValue, Property, Units};

use super::syntax::quote;

/// The value for a message, with its unit.
pub fn display(property: Property<'_>, units: Units) -> String {
    let Ok(value) = property.value_in(units) else { return UNREADABLE.to_owned() };
    for_message(Some(property), &value, &UnitsOf::property(property, units, property.unit(units)))
}

/// The same for one side of a change, in the file's units.
pub(crate) fn display_change(side: &ChangeValue<'_>) -> String {
    let units = Units::File;
    let Ok(value) = side.value_in(units) else { return UNREADABLE.to_owned() };
    for_message(side.property(), &value, &UnitsOf { units, unit: side.unit(units), columns: side.column_units(units) })
}

/// The kind and the data type, such as `single IfcLabel`.
pub(crate) fn type_of(value: &Value<'_>) -> String {
    format!("{} {}", value.kind(), value.scalars().find_map(Scalar::type_name).unwrap_or("value"))
}

const UNREADABLE: &str = "(unreadable)";

/// The symbols to write after a value's numbers.
pub(super) struct UnitsOf<'a> {
    units: Units,
    unit: Option<&'a str>,
    /// Of a table.
    columns: Vec<Option<&'a str>>,
}

impl<'a> UnitsOf<'a> {
    pub(super) fn property(property: Property<'a>, units: Units, unit: Option<&'a str>) -> Self {
        Self {
            units,
            unit,
            columns: if property.kind() == Kind::Table { property.column_units(units) } else { Vec::new() },
        }
    }
}

fn for_message(property: Option<Property<'_>>, value: &Value<'_>, symbols: &UnitsOf<'_>) -> String {
    match value {
        _ if value.is_null() => "(no value)".to_owned(),
        Value::Single(text) if text.as_str().is_some_and(|it| !it.is_empty() && it.trim() == it) => {
            text.as_str().unwrap_or_default().to_owned()
        }
        _ => compound(property, value, symbols),
    }
}

/// `property` is the one that holds the value, whose parts have units of their own.
pub(super) fn compound(property: Option<Property<'_>>, value: &Value<'_>, symbols: &UnitsOf<'_>) -> String {
    let UnitsOf { units, unit, .. } = *symbols;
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
            let mut rows = table
                .rows()
                .map(|row| join(&mut row.zip(&symbols.columns).map(|(cell, unit)| part(cell, *unit)), ": "));
            join(&mut rows, "; ")
        }
        Value::Reference(Some(target)) => {
            format!("#{} {}", target.id(), target.name().unwrap_or_default()).trim_end().into()
        }
        Value::Complex(parts) if let Some(property) = property.filter(|it| it.parts().len() > 0) => {
            let part_text = |(part, (name, value)): (Property<'_>, (&str, &Value<'_>))| {
                format!("{name}: {}", compound(Some(part), value, &UnitsOf::property(part, units, part.unit(units))))
            };
            format!("{{{}}}", join(&mut property.parts().zip(parts.iter()).map(part_text), "; "))
        }
        Value::Complex(_) => value.to_string(),
        _ => join(&mut value.scalars().map(|item| part(item, unit)), "; "),
    }
}

fn part(scalar: &Scalar<'_>, unit: Option<&str>) -> String {
    match scalar.data() {
        Data::Text(text) => quote(text, &[";", ":", "..", "@"]).into_owned(),
        data => with_unit(data, unit).into_owned(),
    }
}

/// The items of a value that is no property's, such as the names of materials. They are not quoted.
#[allow(dead_code)]
pub(crate) fn items(value: &Value<'_>, unit: Option<&str>) -> String {
    value.scalars().map(|item| with_unit(item.data(), unit)).collect::<Vec<_>>().join("; ")
}

fn with_unit<'a>(data: &'a Data<'_>, unit: Option<&str>) -> Cow<'a, str> {
    match (data, unit) {
        (Data::Real(_) | Data::Integer(_), Some(unit)) => format!("{data} {unit}").into(),
        _ => spell(data),
    }
}

/// One value without quotation marks or a unit. Null is empty.
pub(crate) fn spell<'a>(data: &'a Data<'_>) -> Cow<'a, str> {
    match data {
        Data::Null => "".into(),
        Data::Text(text) => Cow::Borrowed(text),
        Data::Boolean(truth) => truth_word(*truth).into(),
        other => other.to_string().into(),
    }
}

pub(crate) fn truth_word(truth: bool) -> &'static str {
    if truth { "TRUE" } else { "FALSE" }
}
