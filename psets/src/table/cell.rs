//! One value of a table.

use std::fmt;

use psets_core::{Data, Scalar, Value};

use crate::query::FieldValue;

/// One value of a [`Table`](super::Table). It displays as text for people, with its unit.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// No value.
    #[default]
    Null,
    /// True or false.
    Boolean(bool),
    /// A whole number without a unit.
    Integer(i64),
    /// A real number without a unit.
    Number(f64),
    /// A number in a unit or a currency.
    Measure {
        /// The number.
        number: f64,
        /// The symbol, such as `m³` or `EUR`.
        unit: Box<str>,
    },
    /// Text.
    Text(String),
    /// Several texts, such as the names of an element's materials.
    Texts(Vec<String>),
    /// Any other value, such as a range or a wall's layers.
    Compound {
        /// The value for people.
        text: Box<str>,
        /// The value as JSON.
        json: Box<str>,
    },
}

impl Cell {
    pub(crate) fn of_number(number: f64, unit: Option<&str>) -> Self {
        unit.map_or(Self::Number(number), |unit| Self::Measure { number, unit: unit.into() })
    }

    /// The number, whether it is whole, real or has a unit.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Number(number) | Self::Measure { number, .. } => Some(number),
            _ => None,
        }
    }

    /// The text.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The symbol of the number's unit.
    pub fn unit(&self) -> Option<&str> {
        if let Self::Measure { unit, .. } = self { Some(unit) } else { None }
    }
}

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

impl From<bool> for Cell {
    fn from(truth: bool) -> Self {
        Self::Boolean(truth)
    }
}

impl From<i64> for Cell {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

/// For ids. One that is too large for an integer cell becomes text.
impl From<u64> for Cell {
    fn from(number: u64) -> Self {
        i64::try_from(number).map_or_else(|_| Self::Text(number.to_string()), Self::Integer)
    }
}

/// For counts.
impl From<usize> for Cell {
    fn from(number: usize) -> Self {
        Self::from(number as u64)
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<std::borrow::Cow<'_, str>> for Cell {
    fn from(text: std::borrow::Cow<'_, str>) -> Self {
        Self::Text(text.into_owned())
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Boolean(truth) => truth.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Number(number) => Data::Real(*number).fmt(f),
            Self::Measure { number, unit } => write!(f, "{} {unit}", Data::Real(*number)),
            Self::Text(text) => f.write_str(text),
            Self::Texts(texts) => f.write_str(&texts.join("; ")),
            Self::Compound { text, .. } => f.write_str(text),
        }
    }
}
