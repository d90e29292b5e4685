//! What is wrong with one property's value.

use foldhash::HashSet;
use psets_core::measure::DataType;
use psets_core::text::equal_ignoring_case;
use psets_core::{ErrorKind, Kind, PropertyDefinition, Release, Scalar, Value};

use super::Code;
use crate::set::Set;
use crate::{Property, Units, schema};

pub(super) struct Fault {
    pub(super) code: Code,
    pub(super) message: String,
}

impl Fault {
    pub(super) fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}

/// How closely a value is looked at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scrutiny {
    /// Only bounds, the shapes of tables and repeated parts are checked.
    Shape,
    /// All is checked, but the one item of an enumeration may be a single value. Revit and bSDD have it so.
    UsersSet,
    /// All is checked, as buildingSMART's rules have it.
    StandardSet,
}

/// Whether the property's data type depends on the entity, so that its values are judged with each element.
pub(super) fn has_type_by_entity(property: &PropertyDefinition) -> bool {
    property.applies_to().iter().any(|on| on.measure().is_some())
}

pub(super) fn faults(
    property: Property<'_>,
    definition: Option<&PropertyDefinition>,
    scrutiny: Scrutiny,
) -> Vec<Fault> {
    let (mut faults, thorough) = (Vec::new(), scrutiny != Scrutiny::Shape);
    let takes_one_item =
        |definition: &PropertyDefinition| definition.enumeration().is_some() && !definition.allows_several_items();
    // IFC2X3 can hold a date only by reference.
    let date = || definition.filter(|definition| definition.kind() == Kind::Single).and_then(|_| property.date());
    let read = property.simple(Units::Si).or_else(|| date().map(Value::Single)).map_or_else(
        || property.read(Units::Si, definition).map(|(value, reader)| (value, reader.foreign_unit)),
        |value| Ok((value, None)),
    );
    match read {
        Ok((value, Some(unit))) if thorough => {
            faults.push(Fault::new(
                Code::WrongMeasure,
                format!("{:?} is not a unit of the measure of {value}", unit.symbol()),
            ));
        }
        Ok((Value::Single(item), _)) if scrutiny == Scrutiny::UsersSet && definition.is_some_and(takes_one_item) => {
            let items = Value::Enumerated((!item.is_null()).then(|| vec![item]));
            judge(property.name(), &items, definition, thorough, &mut faults);
        }
        Ok((value, _)) => judge(property.name(), &value, definition, thorough, &mut faults),
        Err(error) => faults.push(Fault::new(Code::Unreadable, error.cause())),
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
                out.push(Fault::new(Code::DuplicateProperty, "the part is there twice".to_owned()));
            }
            if let Some(defined) = defined.filter(|_| definition.is_none()) {
                out.push(Fault::new(Code::UnknownProperty, format!("{} has no such part", defined.name())));
            }
            judge(name, part, definition, thorough, out);
            out[first..].iter_mut().for_each(|fault| fault.message = format!("{name}: {}", fault.message));
        }
        let required = defined.iter().flat_map(|it| it.properties()).filter(|it| it.is_required());
        let missing = required.filter(|it| parts.get(it.name()).is_none_or(Value::is_null));
        out.extend(missing.map(|it| Fault::new(Code::MissingRequired, format!("{}: a value is required", it.name()))));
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
        out.extend(placeholder(name, value).map(|message| Fault::new(Code::Placeholder, message.to_owned())));
    }
}

fn fault(error: &psets_core::Error) -> Fault {
    let code = match error.kind() {
        ErrorKind::WrongKind => Code::WrongKind,
        ErrorKind::InvalidItem => Code::InvalidEnumValue,
        ErrorKind::OutOfRange => Code::OutOfRange,
        ErrorKind::BoundsOrder => Code::BoundsOrder,
        ErrorKind::TableShape => Code::TableShape,
        ErrorKind::PatternMismatch | ErrorKind::InvalidValue => Code::InvalidValue,
        _ => Code::WrongMeasure,
    };
    Fault::new(code, error.to_string())
}

/// What buildingSMART's rules refuse, though lenient reading may take it.
fn misfit(value: &Value<'_>, definition: &PropertyDefinition) -> Option<Fault> {
    let (expected, found) = (definition.kind(), value.kind());
    if expected != found && !definition.takes_any_kind() {
        return Some(Fault::new(
            Code::WrongKind,
            format!("expected a property of kind {expected}, found one of kind {found}: {value}"),
        ));
    }
    if let Some(enumeration) = definition.enumeration().filter(|_| !definition.takes_any_kind()) {
        let items = value.scalars().filter_map(Scalar::as_str);
        let mut misspelt = items.filter_map(|text| Some((text, enumeration.find(text)?.value())));
        let (found, item) = misspelt.find(|(found, item)| found != item)?;
        let message = format!("{found:?} is not an item of {}; did you mean {item}?", enumeration.name());
        return Some(Fault::new(Code::InvalidEnumValue, message));
    }
    let wrong = |scalar: &Scalar<'_>, expected: DataType| {
        let found = scalar.type_name().unwrap_or("untyped");
        (!scalar.is_null() && !scalar.data_type().is_some_and(|found| is_subtype(found, expected)))
            .then(|| Fault::new(Code::WrongMeasure, format!("expected {expected}, found {found} {scalar}")))
    };
    match value {
        // One value of the measure is enough there.
        _ if definition.takes_any_kind() => {
            let expected = *definition.measures().last().filter(|measure| **measure != DataType::AnyValue)?;
            let faults = value.scalars().filter(|scalar| !scalar.is_null()).map(|scalar| wrong(scalar, expected));
            faults.collect::<Option<Vec<_>>>()?.into_iter().next()
        }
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

fn placeholder(name: &str, value: &Value<'_>) -> Option<&'static str> {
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
    let release = property.model.release();
    let is_writable = match &conformed {
        Value::Quantity(scalar) => scalar.as_f64().is_some_and(|number| number >= 0.0),
        _ if conformed.is_null() => {
            conformed.kind() == Kind::Single || conformed.kind() != Kind::Complex && release != Release::Ifc2x3
        }
        _ => definition.measures().iter().all(|measure| measure.exists_in(release)),
    };
    let is_quantity = definition.parts().map_or(conformed.kind() == Kind::Quantity, |parts| parts.is_quantity_set());
    let is_lossless = !definition.takes_any_kind() && says_the_same(&value, &conformed, release);
    is_writable && is_lossless && set.holds_quantities() == Some(is_quantity)
}

/// Whether a conformed value has all that the file's has, and each of its texts fits its new type.
fn says_the_same(found: &Value<'_>, conformed: &Value<'_>, release: Release) -> bool {
    let is_kept = |(found, conformed): (&Scalar<'_>, &Scalar<'_>)| {
        let width = conformed.data_type().and_then(|data_type| schema::width(data_type, release));
        let fits = conformed.as_str().zip(width).is_none_or(|(text, width)| text.chars().count() <= width);
        // A real number cannot hold every integer.
        fits && found.data().as_i64() == conformed.data().as_i64() && found.currency() == conformed.currency()
    };
    match (found, conformed) {
        (Value::Complex(found), Value::Complex(conformed)) => {
            let has_part = |(name, part): (&str, &Value<'_>)| {
                conformed.get(name).is_some_and(|new| says_the_same(part, new, release))
            };
            equal_ignoring_case(found.name(), conformed.name())
                && found.len() == conformed.len()
                && found.iter().all(has_part)
        }
        _ => found.scalars().zip(conformed.scalars()).all(is_kept),
    }
}
