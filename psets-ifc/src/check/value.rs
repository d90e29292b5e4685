//! What is wrong with one property's value.

use foldhash::HashSet;
use psets_core::measure::DataType;
use psets_core::{ErrorKind, Kind, PropertyDefinition, Release, Scalar, Value};

use super::Code;
use crate::set::Set;
use crate::{Property, Units};

type Fault = (Code, String);

/// With `thorough` unset, only bounds, the shapes of tables and repeated parts are checked.
pub(super) fn faults(property: Property<'_>, definition: Option<&PropertyDefinition>, thorough: bool) -> Vec<Fault> {
    let mut faults = Vec::new();
    let read = property.simple(Units::Si).map_or_else(
        || property.read(Units::Si, definition).map(|(value, reader)| (value, reader.foreign_unit)),
        |value| Ok((value, None)),
    );
    match read {
        Ok((value, Some(unit))) if thorough => {
            faults.push((Code::WrongMeasure, format!("{:?} is not a unit of the measure of {value}", unit.symbol())));
        }
        Ok((value, _)) => judge(property.name(), &value, definition, thorough, &mut faults),
        Err(error) => faults.push((Code::Unreadable, error.message().to_owned())),
    }
    faults
}

fn judge(name: &str, value: &Value<'_>, definition: Option<&PropertyDefinition>, thorough: bool, out: &mut Vec<Fault>) {
    let shape = match value {
        Value::Bounded(bounds) => bounds.check_order(),
        Value::Table(table) => table.check_shape(),
        _ => Ok(()),
    };
    out.extend(shape.as_ref().err().map(fault));
    let misfit = definition.and_then(|definition| misfit(value, definition));
    if let (Value::Complex(parts), None) = (value, &misfit) {
        let (defined, mut seen) = (definition.and_then(PropertyDefinition::parts), HashSet::default());
        for (name, part) in parts.iter() {
            let (first, definition) = (out.len(), defined.and_then(|it| it.property(name)));
            if !seen.insert(name) {
                out.push((Code::DuplicateProperty, "the part is there twice".to_owned()));
            }
            if let Some(defined) = defined.filter(|_| definition.is_none()) {
                out.push((Code::UnknownProperty, format!("{} has no such part", defined.name())));
            }
            judge(name, part, definition, thorough, out);
            out[first..].iter_mut().for_each(|(_, message)| *message = format!("{name}: {message}"));
        }
        let required = defined.iter().flat_map(|it| it.properties()).filter(|it| it.is_required());
        let missing = required.filter(|it| parts.get(it.name()).is_none_or(Value::is_null));
        out.extend(missing.map(|it| (Code::MissingRequired, format!("{}: a value is required", it.name()))));
    } else if thorough {
        let own = || value.scalars().find_map(|it| it.data_type()?.validate(it.data()).err());
        // Conforming stops at a fault of shape, which has been reported.
        let defined = || {
            definition?
                .conform(value)
                .err()
                .filter(|it| shape.as_ref().err().is_none_or(|shape| shape.kind() != it.kind()))
        };
        out.extend(misfit.or_else(|| own().or_else(defined).as_ref().map(fault)));
        out.extend(placeholder(name, value).map(|message| (Code::Placeholder, message.to_owned())));
    }
}

fn fault(error: &psets_core::Error) -> Fault {
    let code = match error.kind() {
        ErrorKind::WrongKind => Code::WrongKind,
        ErrorKind::InvalidItem => Code::InvalidEnumValue,
        ErrorKind::OutOfRange => Code::OutOfRange,
        ErrorKind::BoundsOrder => Code::BoundsOrder,
        ErrorKind::TableShape => Code::TableShape,
        _ => Code::WrongMeasure,
    };
    (code, error.to_string())
}

/// What buildingSMART's rules refuse, though lenient reading may take it.
fn misfit(value: &Value<'_>, definition: &PropertyDefinition) -> Option<Fault> {
    let (expected, found) = (definition.kind(), value.kind());
    if expected != found {
        return Some((
            Code::WrongKind,
            format!("expected a property of kind {expected}, found one of kind {found}: {value}"),
        ));
    }
    if let Some(enumeration) = definition.enumeration() {
        let items = value.scalars().filter_map(Scalar::as_str);
        let mut misspelt = items.filter_map(|text| Some((text, enumeration.find(text)?.value())));
        let (found, item) = misspelt.find(|(found, item)| found != item)?;
        let message = format!("{found:?} is not an item of {}; did you mean {item}?", enumeration.name());
        return Some((Code::InvalidEnumValue, message));
    }
    let wrong = |scalar: &Scalar<'_>, expected: DataType| {
        let found = scalar.type_name().unwrap_or("untyped");
        (!scalar.is_null() && !scalar.data_type().is_some_and(|found| is_subtype(found, expected)))
            .then(|| (Code::WrongMeasure, format!("expected {expected}, found {found} {scalar}")))
    };
    match value {
        Value::Table(table) if table.is_attached() => None,
        Value::Table(table) => {
            let mut columns = table.columns().iter().zip(definition.measures());
            columns.find_map(|(column, expected)| column.values().iter().find_map(|cell| wrong(cell, *expected)))
        }
        _ => value.scalars().find_map(|scalar| wrong(scalar, *definition.measures().first()?)),
    }
}

/// Whether it is the type, or one that the schema defines as a restriction of it.
fn is_subtype(found: DataType, expected: DataType) -> bool {
    found == expected || expected == DataType::AnyValue || found.range().is_some() && found.base() == expected
}

/// Whether a property's value only stands in for a real one, as [`Code::Placeholder`] says.
pub fn is_placeholder(name: &str, value: &Value<'_>) -> bool {
    placeholder(name, value).is_some()
}

pub(crate) fn placeholder(name: &str, value: &Value<'_>) -> Option<&'static str> {
    let scalar = value.as_scalar()?;
    let is_u_value = || scalar.data_type() == Some(DataType::ThermalTransmittance) || name == "ThermalTransmittance";
    match scalar.as_str().map(str::trim) {
        Some("") => Some("the text is empty"),
        Some(text) if text == name.trim() => Some("the value repeats its property's name"),
        _ => (scalar.as_f64() == Some(0.0) && is_u_value()).then_some("the U-value is 0"),
    }
}

/// Whether writing the value as its definition says would end such a finding.
pub(super) fn is_of_type(code: Code) -> bool {
    matches!(code, Code::WrongKind | Code::WrongMeasure | Code::InvalidEnumValue)
}

/// Whether the value can be written as its definition says, in its set, with nothing lost.
pub(super) fn can_retype(property: Property<'_>, definition: &PropertyDefinition, set: Set<'_>) -> bool {
    let Ok(value) = property.value_for(definition) else { return false };
    let Ok(conformed) = definition.conform(&value) else { return false };
    let is_old = property.model.release() == Release::Ifc2x3;
    let has_types = || definition.measures().iter().all(|it| it.exists_in(property.model.release()));
    let is_writable = match &conformed {
        Value::Complex(_) => leaves(&conformed) == leaves(&value) && !conformed.is_null(),
        Value::Quantity(scalar) => scalar.as_f64().is_some_and(|number| number >= 0.0),
        _ if conformed.is_null() => conformed.kind() == Kind::Single || !is_old,
        _ => has_types(),
    };
    let is_quantity = definition.parts().map_or(conformed.kind() == Kind::Quantity, |it| it.is_quantity_set());
    is_writable && set.holds_quantities() == Some(is_quantity)
}

fn leaves(value: &Value<'_>) -> usize {
    if let Value::Complex(parts) = value { parts.iter().map(|(_, part)| leaves(part)).sum() } else { 1 }
}
