//! One cell of a table, a report or a sheet.

use std::borrow::Cow;
use std::fmt;

use crate::Data;

/// One cell of a table, a report or a sheet. It displays as text for people, with its unit.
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
    /// A real number without a unit, as all of a workbook's numbers are.
    Number(f64),
    /// A workbook's number that is shown as a percentage: 0.35 is shown as 35%.
    Percentage(f64),
    /// A number in a unit or a currency.
    Measure {
        /// The number.
        number: f64,
        /// The symbol, such as `m³` or `EUR`.
        unit: Box<str>,
    },
    /// Text, not trimmed. A whole number that a workbook shows with leading zeros is the text that it shows.
    Text(String),
    /// Several texts, such as the names of an element's materials.
    Texts(Vec<String>),
    /// A workbook's date, time or duration, in ISO 8601: `2024-03-31`, `2024-03-31T14:30:00`, `14:30:00`, `PT90S`.
    /// Midnight is left out unless the cell shows it.
    Date(String),
    /// Any other value, such as a range or a wall's layers.
    Compound {
        /// The value for people.
        text: Box<str>,
        /// The value as JSON.
        json: Box<str>,
    },
    /// A formula that failed, such as `#REF!`, or that was saved without its value.
    Error(String),
}

impl Cell {
    /// A number in this unit, or without one.
    pub fn of_number(number: f64, unit: Option<&str>) -> Self {
        unit.map_or(Self::Number(number), |unit| Self::Measure { number, unit: unit.into() })
    }

    /// The number, whether it is whole, real or has a unit.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Number(number) | Self::Percentage(number) | Self::Measure { number, .. } => Some(number),
            _ => None,
        }
    }

    /// The text, if it is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The symbol of the number's unit.
    pub fn unit(&self) -> Option<&str> {
        if let Self::Measure { unit, .. } = self { Some(unit) } else { None }
    }

    /// What a spreadsheet shows for it.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) | Self::Date(text) | Self::Error(text) => Cow::Borrowed(text),
            Self::Number(number) => number.to_string().into(),
            Self::Boolean(truth) => if *truth { "TRUE" } else { "FALSE" }.into(),
            other => other.to_string().into(),
        }
    }

    /// The truth value that it spells in the language of any Excel or LibreOffice, or as yes and no, or 1 and 0.
    pub fn truth(&self) -> Option<bool> {
        crate::text::parse_truth(&self.text())
    }

    /// Whether it has no value, or only white space.
    pub fn is_blank(&self) -> bool {
        *self == Self::Null || self.as_str().is_some_and(|text| text.trim().is_empty())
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

impl From<Cow<'_, str>> for Cell {
    fn from(text: Cow<'_, str>) -> Self {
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
            // The decimal point is moved, since multiplying would turn 0.07 into 7.000000000000001.
            Self::Percentage(part) => write!(f, "{}%", format!("{part}e2").parse().unwrap_or(part * 100.0)),
            Self::Measure { number, unit } => write!(f, "{} {unit}", Data::Real(*number)),
            Self::Text(text) | Self::Date(text) | Self::Error(text) => f.write_str(text),
            Self::Texts(texts) => f.write_str(&texts.join("; ")),
            Self::Compound { text, .. } => f.write_str(text),
        }
    }
}
