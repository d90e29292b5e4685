//! What the macros' output names. None of it is public API, and it changes with the exact version of `psets-derive`.
//!
//! The output is constant tables and one-line calls, because the catalog multiplies it by 1,590. The logic is here, and
//! as little of it as possible is generic.
#![allow(missing_docs)]

mod arg;
mod bound;
mod declaration;
mod field;
mod group;
mod integrations;
mod labels;
mod lone;
mod packed;
mod shape;
mod submit;

use std::any::Any;
use std::fmt;

pub use inventory;
pub use serde;
use serde::{Deserializer, Serialize, Serializer};

pub use self::arg::Arg;
pub use self::bound::{Given, Limit, RangeBound};
pub use self::declaration::{Declaration, EnumDeclaration, Sets};
pub(crate) use self::field::build;
pub use self::field::{AnyField, FieldValues, Fields, Optional, Values, clone, default, fields, take, values};
pub use self::group::{Group, GroupWithDefault, Members};
#[cfg(any(feature = "proptest", feature = "schemars"))]
pub use self::integrations::*;
pub use self::labels::LabelTable;
pub use self::lone::{deserialize_property, serialize_property};
pub use self::shape::{Atom, Codec, ReadFrom, Shape, WrittenAs};
use crate::definition::Demand;
pub use crate::definition::Outlines;
pub use crate::entity::Entity;
pub use crate::entity::applies::{OccurrencesOnly, TypesOnly};
use crate::error::{Error, ErrorKind};
use crate::measure::DataType;
use crate::typed::conformed;
use crate::value::tree::Tree;
pub use crate::{__arbitrary as arbitrary, __json_schema as json_schema, __register as register, __submit as submit};
use crate::{Definition, Kind, PropertyDefinition, RealMeasure, SetValue};
// So that the output needs one import.
pub use crate::{
    GroupKey, Key, ListItem, Measure, Only, PropertyEnum, PropertyField, PropertyGroup, PropertySet, PropertyType,
    Release, Value,
};

/// The macros as the crate `psets` exports them. Their output names that crate, and not this one.
pub mod through_psets {
    pub use psets_derive::{
        Row, pset_enum_through_psets as pset_enum, pset_through_psets as pset, pset_value_through_psets as pset_value,
    };
}

/// The entities of a family that lists none.
pub enum EveryEntity {}

pub(crate) fn as_declared<'a>(value: Value<'a>, property: &PropertyDefinition) -> Value<'a> {
    match value {
        Value::Single(scalar) if property.kind() == Kind::Quantity => Value::Quantity(scalar),
        Value::Table(ref table) if table.is_attached() => property.conform_to(&value, Demand::Types).unwrap_or(value),
        _ => value,
    }
}

pub(crate) fn to_values<'a>(definition: &'static Definition, fields: Fields<'a>) -> SetValue<'a> {
    let mut set = SetValue::new(definition.name());
    for (property, value) in definition.properties().iter().zip(values(fields)) {
        if let Some(value) = value {
            set.push(property.name(), as_declared(value, property));
        }
    }
    set
}

pub fn debug<S: PropertySet>(set: &S, names: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    debug_fields(set.__fields(), names, f)
}

/// `names` is the struct's and then its fields', separated by spaces.
fn debug_fields(fields: Fields<'_>, names: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut names = names.split(' ');
    let mut out = f.debug_struct(names.next().unwrap_or_default());
    for (name, field) in names.zip(fields) {
        out.field(name, &field);
    }
    out.finish()
}

pub fn eq<S: PropertySet>(a: &S, b: &S) -> bool {
    values(a.__fields()) == values(b.__fields())
}

pub fn serialize<S: PropertySet, Z: Serializer>(set: &S, serializer: Z) -> Result<Z::Ok, Z::Error> {
    Tree::from_set(&set.to_values(), S::definition()).serialize(serializer)
}

pub fn deserialize<'de, S: PropertySet, D: Deserializer<'de>>(deserializer: D) -> Result<S, D::Error> {
    Ok(build(&S::definition().values_from(deserializer)?))
}

pub fn complex_value<S: PropertySet>(parts: &S) -> Value<'_> {
    Value::Complex(Box::new(parts.to_values()))
}

pub fn extract_complex<S: PropertySet>(value: &Value<'_>) -> S {
    build(conformed(if let Value::Complex(parts) = value { Some(parts) } else { None }))
}

pub fn single_value<T: ListItem>(value: &T) -> Value<'_> {
    Value::Single((T::__CODEC.to_scalar)(value))
}

pub fn extract_single<T: ListItem>(value: &Value<'_>) -> T {
    (T::__CODEC.from_scalar)(conformed(value.as_scalar()))
}

pub fn run_rule<S: PropertySet, E: fmt::Display + 'static>(
    values: &SetValue<'_>,
    rule: fn(&S) -> Result<(), E>,
) -> Result<(), Error> {
    let Some(own) = own_values(S::definition(), values) else { return Ok(()) };
    rule(&build(&own)).map_err(|error| match (&error as &dyn Any).downcast_ref::<Error>() {
        Some(ours) => ours.clone().with_kind(ErrorKind::Rule),
        None => Error::new(ErrorKind::Rule, error),
    })
}

/// Those of a set's values that a struct, which may be one of its groups, has; `None` if they do not make that struct.
fn own_values<'a>(definition: &Definition, values: &'a SetValue<'a>) -> Option<SetValue<'a>> {
    let mut own = SetValue::default();
    for (name, value) in values.iter().filter(|(name, _)| definition.property(name).is_some()) {
        own.push(name, value.clone());
    }
    definition.conform_all(&own, Demand::Types).ok()
}

pub fn display_item<E: PropertyEnum>(item: E, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.pad(item.item().value())
}

/// `names` is the variants', separated by spaces.
pub fn debug_item(names: &str, index: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_str(names.split(' ').nth(index).unwrap_or_default())
}

pub const fn real_type<M: RealMeasure>() -> DataType {
    M::DATA_TYPE
}
