//! A property's value as one cell of a sheet, in the form that [`ValueType::parse`](super::ValueType::parse) reads.

use std::borrow::Cow;
use std::fmt;

use psets_core::{Data, Scalar, Value};
use psets_ifc::{Error, Property, Units};

use super::write::{UnitsOf, compound, truth_word};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CellValue<'m> {
    Null,
    Number(f64),
    Truth(bool),
    Text(Cow<'m, str>),
}

/// The integer as a spreadsheet's number, unless it has more than the 15 digits that those keep.
pub(crate) fn exact_number(integer: i64) -> Option<f64> {
    (integer.unsigned_abs() < 10_u64.pow(15)).then_some(integer as f64)
}

/// The value, with each number's unit unless that is `implied`.
pub(crate) fn to_cell<'m>(property: Property<'m>, units: Units, implied: Option<&str>) -> Result<CellValue<'m>, Error> {
    Ok(CellValue::of_property(property, &property.value_in(units)?, units, implied))
}

impl<'m> CellValue<'m> {
    /// Like [`to_cell`], for a value that has been read in `units` already.
    pub(crate) fn of_property(property: Property<'m>, value: &Value<'m>, units: Units, implied: Option<&str>) -> Self {
        let unit = property.unit(units).filter(|unit| Some(*unit) != implied);
        Self::of_simple(value, unit.is_none()).unwrap_or_else(|| {
            Self::Text(compound(Some(property), value, &UnitsOf::property(property, units, unit)).into())
        })
    }

    /// `None` for a value with several parts, and for a number that needs its unit or has too many digits.
    pub(crate) fn of_simple(value: &Value<'m>, is_bare: bool) -> Option<Self> {
        Some(match value.as_scalar().map(Scalar::data) {
            _ if value.is_null() => Self::Null,
            Some(Data::Text(text)) => Self::Text(text.clone()),
            Some(Data::Boolean(truth)) => Self::Truth(*truth),
            Some(Data::Real(number)) if is_bare => Self::Number(*number),
            Some(Data::Integer(number)) if is_bare => Self::Number(exact_number(*number)?),
            _ => return None,
        })
    }
}

impl fmt::Display for CellValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Number(number) => Data::Real(*number).fmt(f),
            Self::Truth(truth) => f.write_str(truth_word(*truth)),
            Self::Text(text) => f.write_str(text),
        }
    }
}
