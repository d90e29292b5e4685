//! The traits that declared sets and enumerations implement, and the typed key.

use std::fmt;
use std::marker::PhantomData;

use crate::entity::applies::Among;
use crate::expansion::{self, AnyField, Arg, Declaration, EnumDeclaration, FieldValues, Fields, Shape};
use crate::measure::DataType;
use crate::{Data, Definition, Enumeration, Error, ErrorKind, Item, Kind, PropertyDefinition, Scalar, SetValue, Value};

/// A struct that [`#[pset]`](macro@crate::pset) declared. Do not implement it by hand.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a property set", note = "declare it with `#[pset(...)]`")]
pub trait PropertySet: Sized + 'static {
    #[doc(hidden)]
    type Entities;
    #[doc(hidden)]
    const DECLARATION: &'static Declaration;
    #[doc(hidden)]
    fn __fields(&self) -> Fields<'_>;
    #[doc(hidden)]
    fn __build(source: &FieldValues<'_>) -> Self;

    /// The set's definition.
    fn definition() -> &'static Definition {
        Self::DECLARATION.definition()
    }

    /// The dynamic form of the set. Fields that are `None` are left out.
    fn to_values(&self) -> SetValue<'_> {
        expansion::to_values(Self::definition(), self.__fields())
    }

    /// The set that dynamic values spell, read leniently.
    ///
    /// # Errors
    ///
    /// As [`Definition::conform`].
    fn from_values(values: &SetValue<'_>) -> Result<Self, Error> {
        Ok(expansion::build(&Self::definition().conform(values)?))
    }

    /// Everything that is wrong with the set: an error for each property outside its range or pattern, or that
    /// [no edit would write](Definition::violations), and then one for each broken rule. The fields' types cannot
    /// keep these, so a struct may be a draft that breaks them.
    fn violations(&self) -> Vec<Error> {
        Self::definition().violations(&self.to_values())
    }

    /// Checks what the fields' types cannot: the properties' own ranges and patterns, and the set's rules.
    ///
    /// # Errors
    ///
    /// With the first of the [`violations`](Self::violations).
    fn validate(&self) -> Result<(), Error> {
        Self::definition().validate(&self.to_values())
    }
}

/// An enum that [`#[pset_enum]`](macro@crate::pset_enum) declared. Do not implement it by hand.
#[diagnostic::on_unimplemented(message = "`{Self}` is not an enumeration", note = "declare it with `#[pset_enum]`")]
pub trait PropertyEnum: Copy + fmt::Debug + PartialEq + 'static {
    /// Every item, in order.
    const ALL: &'static [Self];
    #[doc(hidden)]
    const DECLARATION: &'static EnumDeclaration;
    #[doc(hidden)]
    fn __index(self) -> usize;

    /// The enumeration's definition.
    fn enumeration() -> &'static Enumeration {
        Self::DECLARATION.enumeration()
    }

    /// The item's definition, with its value in files and its labels.
    fn item(self) -> &'static Item {
        &Self::enumeration().items()[self.__index()]
    }

    /// The item that a file's text stands for, as [`Enumeration::find`] finds it.
    fn from_value(text: &str) -> Option<Self> {
        Self::enumeration().position(text).map(|index| Self::ALL[index])
    }
}

/// A type that a property can have. It gives the property's kind and measure.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the type of a property",
    label = "not a property type",
    note = "for text use `Label`, `Identifier` or `Text`; for a number use `Real`, `Integer`, `Count` or a measure such as `Length`, all in the module `measure`",
    note = "the others are `bool`, a `#[pset_enum]` enum, a `#[pset_value]` type of your own, `Enumerated`, `Bounded`, `List`, `Table`, `Table2`, `Reference` and a `#[pset(complex)]` struct"
)]
pub trait PropertyType: fmt::Debug + Sized + 'static {
    #[doc(hidden)]
    const SHAPE: Shape;

    /// The dynamic form of the value.
    fn to_value(&self) -> Value<'_>;

    /// Unwraps a value, not null, that was conformed to `SHAPE`.
    #[doc(hidden)]
    fn __extract(value: &Value<'_>) -> Self;
}

/// The type of a field of a [`#[pset]`](macro@crate::pset) struct: a [`PropertyType`] if the property is required, and
/// an `Option` of one if it is not. Do not implement it by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the type of a property",
    label = "not a property type",
    note = "for text use `Label`, `Identifier` or `Text`; for a number use `Real`, `Integer`, `Count` or a measure such as `Length`, all in the module `measure`",
    note = "the others are `bool`, a `#[pset_enum]` enum, a `#[pset_value]` type of your own, `Enumerated`, `Bounded`, `List`, `Table`, `Table2`, `Reference` and a `#[pset(complex)]` struct",
    note = "a field that holds a `#[pset(group)]` struct needs `#[pset(flatten)]`"
)]
pub trait PropertyField: fmt::Debug + Sized {
    /// The type of the property's values.
    type Value: PropertyType;
    #[doc(hidden)]
    const __ARG: Arg;
    #[doc(hidden)]
    fn __value(&self) -> Option<&Self::Value>;
    #[doc(hidden)]
    fn __take(source: &FieldValues<'_>) -> Self;

    #[doc(hidden)]
    fn __erased(&self) -> &dyn AnyField {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T: PropertyType> PropertyField for T {
    type Value = T;
    const __ARG: Arg = Arg::Property(T::SHAPE, true);

    fn __value(&self) -> Option<&T> {
        Some(self)
    }

    fn __take(source: &FieldValues<'_>) -> T {
        T::__extract(conformed(source.next()))
    }
}

#[diagnostic::do_not_recommend]
impl<T: PropertyType> PropertyField for Option<T> {
    type Value = T;
    const __ARG: Arg = Arg::Property(T::SHAPE, false);

    fn __value(&self) -> Option<&T> {
        self.as_ref()
    }

    fn __take(source: &FieldValues<'_>) -> Self {
        source.next().map(T::__extract)
    }
}

/// A value that can be given for a property of the type `T`. This is `Into<T>`, with a compile error that helps.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a value of the type `{T}`",
    label = "expected `{T}`",
    note = "if it is this measure with a wider range, check it first: `let value: {T} = value.try_into()?;`",
    note = "if it is a bare number, give it its unit with one of the constructors `{T}::from_…`"
)]
pub trait IntoValue<T> {
    /// Converts the value.
    fn into_value(self) -> T;
}

#[diagnostic::do_not_recommend]
impl<T, V: Into<T>> IntoValue<T> for V {
    fn into_value(self) -> T {
        self.into()
    }
}

impl PropertyDefinition {
    /// The property that a field of the type `T` would be.
    pub fn of<T: PropertyType>(name: &str) -> Self {
        T::SHAPE.property(name)
    }
}

impl Value<'_> {
    /// The typed value that this one spells, read [leniently](PropertyDefinition::conform); `None` if it is null. A
    /// quantity counts as a single value.
    ///
    /// # Errors
    ///
    /// If the value cannot be taken for a `T` without loss or doubt.
    pub fn to_typed<T: PropertyType>(&self) -> Result<Option<T>, Error> {
        let mut property = PropertyDefinition::of::<T>("");
        if (self.kind(), property.kind) == (Kind::Quantity, Kind::Single) {
            property.kind = Kind::Quantity;
        }
        let value = property.conform(self)?;
        Ok((!value.is_null()).then(|| T::__extract(&value)))
    }
}

/// Unwraps part of a conformed value.
#[track_caller]
pub(crate) fn conformed<T>(part: Option<T>) -> T {
    part.expect("`conform` lets through only what the typed value can hold")
}

pub(crate) fn item_scalar(item: &'static Item) -> Scalar<'static> {
    Scalar::new(DataType::Label, Data::Text(item.value().into()))
}

pub(crate) fn extract_item<E: PropertyEnum>(scalar: &Scalar<'_>) -> E {
    conformed(scalar.as_str().and_then(E::from_value))
}

#[diagnostic::do_not_recommend]
impl<E: PropertyEnum> PropertyType for E {
    const SHAPE: Shape = Shape::OneItem(E::DECLARATION);

    fn to_value(&self) -> Value<'_> {
        Value::Enumerated(Some(vec![item_scalar(self.item())]))
    }

    fn __extract(value: &Value<'_>) -> Self {
        extract_item(conformed(value.scalars().next()))
    }
}

/// The set `S` on those of its entities that are `E`. It is in the [`Key`] of a field that has its own `applies_to`, so
/// that the key does not compile on the set's other entities. Several entities are nested pairs.
pub struct Only<S, E>(S, PhantomData<fn() -> E>);

impl<S: PropertySet, E: 'static> PropertySet for Only<S, E> {
    type Entities = Among<E, S::Entities>;
    const DECLARATION: &'static Declaration = S::DECLARATION;

    fn __fields(&self) -> Fields<'_> {
        self.0.__fields()
    }

    fn __build(source: &FieldValues<'_>) -> Self {
        Self(S::__build(source), PhantomData)
    }
}

/// The set `S` itself, or [`Only`] some of its entities.
#[diagnostic::on_unimplemented(message = "this is a key of `{Self}`, and not of `{S}`")]
pub trait PartOf<S>: PropertySet {}

#[diagnostic::do_not_recommend]
impl<S: PropertySet> PartOf<S> for S {}

#[diagnostic::do_not_recommend]
impl<S: PropertySet, E: 'static> PartOf<S> for Only<S, E> {}

/// Names the property of the set `S` whose values are of the type `T`, such as `PlateCommon::IS_EXTERNAL`.
pub struct Key<S, T> {
    pub(crate) index: usize,
    marker: PhantomData<fn() -> (S, T)>,
}

impl<S, T> Key<S, T> {
    #[doc(hidden)]
    pub const fn __new(index: usize) -> Self {
        Self { index, marker: PhantomData }
    }
}

impl<S: PropertySet, T: PropertyType> Key<S, T> {
    /// The set's definition.
    pub fn set(self) -> &'static Definition {
        S::definition()
    }

    /// The property's definition.
    pub fn property(self) -> &'static PropertyDefinition {
        &self.set().properties()[self.index]
    }

    /// The typed value that a dynamic one spells, read leniently; `None` if it is null.
    ///
    /// # Errors
    ///
    /// As [`PropertyDefinition::conform`].
    pub fn decode(self, value: &Value<'_>) -> Result<Option<T>, Error> {
        let value = self.property().conform(value)?;
        Ok((!value.is_null()).then(|| T::__extract(&value)))
    }

    /// An error for a rule to return, which names this property as its [path](Error::path).
    pub fn error(self, message: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Rule, message).in_property(self.property())
    }

    /// The dynamic form of a value of this property. A measure becomes a quantity if the property is one.
    pub fn encode(self, value: &T) -> Value<'_> {
        expansion::as_declared(value.to_value(), self.property())
    }
}

impl<S, T> Clone for Key<S, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, T> Copy for Key<S, T> {}

impl<S: PropertySet, T: PropertyType> fmt::Debug for Key<S, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.set().name(), self.property().name())
    }
}
