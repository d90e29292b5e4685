//! The list value.

use std::fmt::Debug;
use std::ops::{Deref, DerefMut};

use crate::expansion::{Codec, Shape};
use crate::{Measure, PropertyType, Value};

/// A type that a [`List`] can hold: a measure, or a [`#[pset_value]`](macro@crate::pset_value) type of your own. Do not
/// implement it by hand.
#[diagnostic::on_unimplemented(
    message = "a `List` cannot hold `{Self}`",
    note = "use a measure such as `Label` or `Length`, or a `#[pset_value]` type of your own"
)]
pub trait ListItem: Debug + Sized + 'static {
    #[doc(hidden)]
    const __CODEC: Codec<Self>;
}

#[diagnostic::do_not_recommend]
impl<M: Measure> ListItem for M {
    const __CODEC: Codec<M> = Codec::OF_MEASURE;
}

/// Values of one measure, or of one type of your own, in order. It dereferences to a `Vec`.
#[derive(Clone, Debug, PartialEq)]
pub struct List<M>(Vec<M>);

impl<M> Deref for List<M> {
    type Target = Vec<M>;

    fn deref(&self) -> &Vec<M> {
        &self.0
    }
}

impl<M> DerefMut for List<M> {
    fn deref_mut(&mut self) -> &mut Vec<M> {
        &mut self.0
    }
}

impl<M> From<Vec<M>> for List<M> {
    fn from(values: Vec<M>) -> Self {
        Self(values)
    }
}

impl<M, T: Into<M>, const N: usize> From<[T; N]> for List<M> {
    fn from(values: [T; N]) -> Self {
        values.into_iter().map(Into::into).collect()
    }
}

impl<M> FromIterator<M> for List<M> {
    fn from_iter<I: IntoIterator<Item = M>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl<M> IntoIterator for List<M> {
    type Item = M;
    type IntoIter = std::vec::IntoIter<M>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, M> IntoIterator for &'a List<M> {
    type Item = &'a M;
    type IntoIter = std::slice::Iter<'a, M>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

#[diagnostic::do_not_recommend]
impl<M: ListItem> PropertyType for List<M> {
    const SHAPE: Shape = Shape::List(M::__CODEC.atom);

    fn to_value(&self) -> Value<'_> {
        Value::List(Some(self.0.iter().map(M::__CODEC.to_scalar).collect()))
    }

    fn __extract(value: &Value<'_>) -> Self {
        value.scalars().map(M::__CODEC.from_scalar).collect()
    }
}

property_serde!(List<M>);
