//! A field's value as a cell.

use psets_core::{Cell, Data, Scalar, Value};

use crate::query::FieldValue;

/// Whether a double holds the number exactly.
pub(crate) fn fits_double(number: i64) -> bool {
    number as f64 as i128 == i128::from(number)
}

impl From<&FieldValue<'_>> for Cell {
    fn from(found: &FieldValue<'_>) -> Self {
        let texts = |items: &[Scalar<'_>]| items.iter().map(|item| item.as_str().map(str::to_owned)).collect();
        let simple = match found.value() {
            _ if found.is_missing() => Some(Self::Null),
            Some(Value::Single(scalar) | Value::Quantity(scalar)) => match (scalar.data(), found.unit()) {
                (Data::Text(text), _) => Some(Self::Text(text.to_string())),
                (Data::Boolean(truth), _) => Some(Self::Boolean(*truth)),
                (Data::Unknown, _) => Some(Self::Text(scalar.data().to_string())),
                (Data::Integer(number), unit) if unit.is_none() || !fits_double(*number) => {
                    Some(Self::Integer(*number))
                }
                (data, unit) => data.as_f64().map(|number| Self::of_number(number, unit)),
            },
            Some(Value::Enumerated(Some(items)) | Value::List(Some(items))) => Option::map(texts(items), Self::Texts),
            _ => None,
        };
        simple.unwrap_or_else(|| match serde_json::to_string(found) {
            Ok(json) => Self::Compound { text: found.to_string().into(), json: json.into() },
            // JSON has no infinite numbers, and text has.
            Err(_) => Self::Text(found.to_string()),
        })
    }
}
