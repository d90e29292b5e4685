//! A set of which some properties could not be read.

use std::fmt;
use std::marker::PhantomData;

use serde::{Deserialize, Deserializer};

use crate::definition::Demand;
use crate::value::tree::Tree;
use crate::{Definition, Error, ErrorKind, Key, PartOf, PropertySet, PropertyType, SetValue};

/// What could be read of the set `S`, beside an error for each property that could not. The set's rules are not run.
///
/// It deserializes from the same JSON as `S`, and fails only if that is no object.
///
/// ```
/// use psets_core::entity::IfcWall;
/// use psets_core::measure::{Label, PositiveLength};
/// use psets_core::{Partial, pset};
///
/// #[pset(name = "Acme_Lining", applies_to(IfcWall))]
/// pub struct Lining {
///     pub product: Option<Label>,
///     pub thickness: Option<PositiveLength>,
/// }
///
/// let read: Partial<Lining> = serde_json::from_str(r#"{"Product": "Board", "Thickness": -1}"#)?;
/// assert_eq!(read.get(Lining::PRODUCT).unwrap(), "Board");
/// assert_eq!(read.errors()[0].path(), "Thickness");
/// assert_eq!(read.to_set().unwrap().thickness, None);
/// # Ok::<(), serde_json::Error>(())
/// ```
pub struct Partial<S> {
    values: SetValue<'static>,
    errors: Vec<Error>,
    marker: PhantomData<fn() -> S>,
}

impl<S: PropertySet> Partial<S> {
    /// Conforms each of the values. `unreadable` has [an error](Error::unreadable) for each property that gave no value
    /// to conform.
    pub fn new(values: &SetValue<'_>, unreadable: Vec<Error>) -> Self {
        Self::of(gather(S::definition(), values, unreadable, Demand::Limits))
    }

    /// A property's value; `None` if it has none, or has an error.
    pub fn get<T: PropertyType>(&self, key: Key<impl PartOf<S>, T>) -> Option<T> {
        self.values.get(key.property().name()).map(T::__extract)
    }

    /// The struct, with `None` in each field that has an error; `None` if a required field is among them.
    pub fn to_set(&self) -> Option<S> {
        S::from_values(&self.values).ok()
    }
}

impl<S> Partial<S> {
    fn of((values, errors): Gathered) -> Self {
        Self { values, errors, marker: PhantomData }
    }

    /// The values that could be read.
    pub fn values(&self) -> &SetValue<'static> {
        &self.values
    }

    /// What could not be read: unknown properties first, and then the set's own in their order.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }
}

impl Definition {
    /// Like deserializing a [`Partial`] of a struct, for a set that is chosen at run time.
    ///
    /// # Errors
    ///
    /// If the deserializer fails, or gives no object.
    pub fn partial_from<'de, D: Deserializer<'de>>(&self, deserializer: D) -> Result<Partial<Self>, D::Error> {
        deserialized(self, deserializer).map(Partial::of)
    }
}

type Gathered = (SetValue<'static>, Vec<Error>);

fn deserialized<'de, D: Deserializer<'de>>(set: &Definition, deserializer: D) -> Result<Gathered, D::Error> {
    let (values, errors) = Tree::deserialize(deserializer)?.into_partial_set(set).map_err(serde::de::Error::custom)?;
    Ok(gather(set, &values, errors, Demand::Writing))
}

fn gather(set: &Definition, values: &SetValue<'_>, unreadable: Vec<Error>, demand: Demand) -> Gathered {
    let position = |error: &Error| set.find_index(error.property()?).map(|(_, index)| index);
    let (values, mut errors) = set.conform_partial_to(values, demand);
    // A value that could not be read is there, and so is not also missing.
    let is_unreadable = |error: &Error| unreadable.iter().any(|other| position(other) == position(error));
    errors.retain(|error| error.kind() != ErrorKind::MissingRequired || !is_unreadable(error));
    errors.extend(unreadable.into_iter().map(|error| error.in_set(set.name())));
    errors.sort_by_key(position);
    (values.into_owned(), errors)
}

impl<'de, S: PropertySet> Deserialize<'de> for Partial<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialized(S::definition(), deserializer).map(Self::of)
    }
}

impl<S> Clone for Partial<S> {
    fn clone(&self) -> Self {
        Self { values: self.values.clone(), errors: self.errors.clone(), marker: PhantomData }
    }
}

impl<S> fmt::Debug for Partial<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Partial").field("values", &self.values).field("errors", &self.errors).finish()
    }
}
