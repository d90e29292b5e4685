//! What a value needs beyond its type and limits before an edit takes it. Files hold values that lack this.

use crate::error::{Error, Fault};
use crate::measure::{DataType, unit};
use crate::{Release, Scalar, Value};

/// The characters of an `IfcLabel` or an `IfcIdentifier`, from IFC4 on.
const LONGEST_NAME: usize = 255;

/// `release` is the set's. The parts of a complex value are checked as properties of their own.
pub(super) fn check(value: &Value<'_>, release: Option<Release>) -> Result<(), Error> {
    match value {
        Value::List(Some(items)) if items.is_empty() => Err(Fault::Empty.into()),
        Value::Complex(parts) if parts.is_empty() => Err(Fault::Empty.into()),
        Value::Table(table) => table.columns().iter().try_for_each(|it| column(&mut it.values().iter(), release)),
        _ => column(&mut value.scalars(), release),
    }
}

/// Scalars that a file gives one unit.
fn column(scalars: &mut dyn Iterator<Item = &Scalar<'_>>, release: Option<Release>) -> Result<(), Error> {
    let mut first = None;
    for scalar in scalars.filter(|scalar| !scalar.is_null()) {
        let first = *first.get_or_insert(scalar);
        let is_name = matches!(scalar.data_type(), Some(DataType::Label | DataType::Identifier));
        let length = scalar.as_str().map_or(0, |text| text.chars().count());
        if let Some(currency) = scalar.currency().filter(|code| !unit::is_currency(code)) {
            return Err(Fault::Currency(currency.to_owned()).into());
        } else if (first.data_type(), first.currency()) != (scalar.data_type(), scalar.currency()) {
            return Err(Fault::Mixed { first: first.to_string(), other: scalar.to_string() }.into());
        } else if is_name && length > LONGEST_NAME && release != Some(Release::Ifc2x3) {
            return Err(Fault::TooLong { length, most: LONGEST_NAME }.into());
        }
    }
    Ok(())
}
