//! The serde form of one value outside a set, as a field of a user's own struct.
//!
//! A format is told which type to expect wherever the type says, since CSV would take `007` for a number, and postcard
//! does not know at all.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Shape;
use crate::error::{Error, Fault};
use crate::measure::{DataType, Representation};
use crate::value::tree::{Tagged, Tree, TreeVisitor};
use crate::{PropertyType, Value};

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Text,
    Real,
    Integer,
    Truth,
    /// One scalar that has several forms, such as money. A binary format gets it with tags.
    Varying,
    Nested,
}

fn form(shape: Shape) -> Form {
    let data_type = match shape {
        Shape::Single(atom) => atom.data_type,
        Shape::OneItem(_) => return Form::Text,
        _ => return Form::Nested,
    };
    match data_type.representation() {
        _ if data_type == DataType::Monetary => Form::Varying,
        _ if data_type.is_integer() => Form::Integer,
        _ if data_type.is_number() => Form::Real,
        Representation::Text | Representation::Binary => Form::Text,
        Representation::Boolean => Form::Truth,
        _ => Form::Varying,
    }
}

pub fn serialize_property<T: PropertyType, Z: Serializer>(value: &T, serializer: Z) -> Result<Z::Ok, Z::Error> {
    let tree = Tree::from_value(&value.to_value(), &T::SHAPE.property(""));
    match form(T::SHAPE) {
        Form::Varying if !serializer.is_human_readable() => Tagged::from(tree).serialize(serializer),
        _ => tree.serialize(serializer),
    }
}

pub fn deserialize_property<'de, T: PropertyType, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let value = conformed(tree(form(T::SHAPE), deserializer)?, T::SHAPE).map_err(serde::de::Error::custom)?;
    Ok(T::__extract(&value))
}

fn tree<'de, D: Deserializer<'de>>(form: Form, deserializer: D) -> Result<Tree, D::Error> {
    match form {
        Form::Text => deserializer.deserialize_string(TreeVisitor("a text")),
        Form::Real => deserializer.deserialize_f64(TreeVisitor("a number in SI")),
        Form::Integer => deserializer.deserialize_i64(TreeVisitor("a whole number")),
        Form::Truth => deserializer.deserialize_bool(TreeVisitor("true or false")),
        Form::Varying if !deserializer.is_human_readable() => Tagged::deserialize(deserializer).map(Tree::from),
        Form::Varying | Form::Nested => Tree::deserialize(deserializer),
    }
}

fn conformed(tree: Tree, shape: Shape) -> Result<Value<'static>, Error> {
    let property = shape.property("");
    let value = property.conform(&tree.into_value(&property)?)?;
    if value.is_null() { Err(Fault::MissingRequired.into()) } else { Ok(value) }
}
