//! A struct's fields on their way to dynamic values, and back.

use std::cell::Cell;
use std::fmt::Debug;

use crate::{Definition, PropertyField, PropertySet, PropertyType, SetValue, Value};

#[diagnostic::on_unimplemented(
    message = "a set with a required property has no default",
    label = "`{Self}` is not an `Option`"
)]
pub trait Optional {}
impl<T> Optional for Option<T> {}

/// A field of any type: a property, or a group of them.
pub trait AnyField: Debug {
    /// Appends the value of each property, in order.
    fn append_to<'a>(&'a self, values: &mut Values<'a>);
}

impl<F: PropertyField> AnyField for F {
    fn append_to<'a>(&'a self, values: &mut Values<'a>) {
        values.push(self.__value().map(PropertyType::to_value));
    }
}

pub type Fields<'a> = Vec<&'a dyn AnyField>;

pub type Values<'a> = Vec<Option<Value<'a>>>;

pub fn fields<'a>(fields: &[&'a dyn AnyField]) -> Fields<'a> {
    fields.to_vec()
}

/// The value of each property, those of groups included.
pub fn values(fields: Fields<'_>) -> Values<'_> {
    let mut values = Vec::with_capacity(fields.len());
    fields.into_iter().for_each(|field| field.append_to(&mut values));
    values
}

/// Hands the conformed value of each property to a struct's fields, in order.
pub struct FieldValues<'a>(Cell<&'a [Option<&'a Value<'a>>]>);

impl<'a> FieldValues<'a> {
    pub(crate) fn next(&self) -> Option<&'a Value<'a>> {
        let (first, rest) = self.0.get().split_first()?;
        self.0.set(rest);
        *first
    }
}

pub fn take<F: PropertyField>(source: &FieldValues<'_>) -> F {
    F::__take(source)
}

/// The struct of values that were conformed to its definition.
pub(crate) fn build<S: PropertySet>(conformed: &SetValue<'_>) -> S {
    S::__build(&FieldValues(Cell::new(&in_order(S::definition(), conformed))))
}

fn in_order<'a>(definition: &Definition, values: &'a SetValue<'a>) -> Vec<Option<&'a Value<'a>>> {
    definition.properties().iter().map(|property| values.get(property.name())).collect()
}

pub fn clone<S: PropertySet>(set: &S) -> S {
    let values = values(set.__fields());
    S::__build(&FieldValues(Cell::new(&values.iter().map(Option::as_ref).collect::<Vec<_>>())))
}

pub fn default<S: PropertySet>() -> S {
    S::__build(&FieldValues(Cell::new(&[])))
}
