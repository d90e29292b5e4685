//! A property's value as one cell of a sheet, in the form that [`ValueType::parse`](super::ValueType::parse) reads.

use std::borrow::Cow;

use psets_core::{Data, Scalar, Value};
use psets_ifc::{Error, Property, Units};

use super::write::{UnitsOf, compound, spell};

/// The integer as a spreadsheet's number, unless it has more than the 15 digits that those keep.
pub(crate) fn exact_number(integer: i64) -> Option<f64> {
    (integer.unsigned_abs() < 10_u64.pow(15)).then_some(integer as f64)
}

/// The text of the property's cell, with each number's unit unless that is `implied`.
pub(crate) fn to_cell<'m>(property: Property<'m>, units: Units, implied: Option<&str>) -> Result<Cow<'m, str>, Error> {
    Ok(match cell_data(property, &property.value_in(units)?, units, implied) {
        Data::Text(text) => text,
        other => spell(&other).into_owned().into(),
    })
}

/// What the cell holds for a value that has been read in `units`: null, a real number, a truth value or text.
pub(crate) fn cell_data<'m>(
    property: Property<'m>,
    value: &Value<'m>,
    units: Units,
    implied: Option<&str>,
) -> Data<'m> {
    let unit = property.unit(units).filter(|unit| Some(*unit) != implied);
    simple_data(value, unit.is_none()).unwrap_or_else(|| {
        Data::Text(compound(Some(property), value, &UnitsOf::property(property, units, unit)).into())
    })
}

/// `None` for a value with several parts, and for a number that needs its unit or has too many digits.
pub(crate) fn simple_data<'m>(value: &Value<'m>, is_bare: bool) -> Option<Data<'m>> {
    Some(match value.as_scalar().map(Scalar::data) {
        _ if value.is_null() => Data::Null,
        Some(data @ (Data::Text(_) | Data::Boolean(_))) => data.clone(),
        Some(Data::Real(number)) if is_bare => Data::Real(*number),
        Some(Data::Integer(number)) if is_bare => Data::Real(exact_number(*number)?),
        _ => return None,
    })
}
