//! Typed keys for the attributes of entities, their predefined types, and the entities of their type objects.

use std::fmt;
use std::marker::PhantomData;

use super::applies::{IsYes, Meets};
use super::{AnyEntity, Entity, IsA};

/// Names an attribute of the entity `E` whose values are of the type `T`, such as `IfcDoor::OVERALL_WIDTH`.
///
/// Objects, type objects, materials and classifications have a key for each attribute with a simple value. An attribute
/// that nearly all of them share is named through the entity that declares it: `IfcRoot::NAME`,
/// `IfcObject::OBJECT_TYPE`, `IfcElement::TAG`. An item of an enumeration is a [`Label`](crate::measure::Label).
pub struct AttributeKey<E, T> {
    name: &'static str,
    marker: PhantomData<fn() -> (E, T)>,
}

const fn key<E, T>(name: &'static str) -> AttributeKey<E, T> {
    AttributeKey { name, marker: PhantomData }
}

impl<E, T> AttributeKey<E, T> {
    /// The attribute's name as the schema spells it, such as `OverallWidth`.
    pub const fn name(self) -> &'static str {
        self.name
    }
}

impl<E, T> Clone for AttributeKey<E, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E, T> Copy for AttributeKey<E, T> {}

impl<E: Entity, T> fmt::Debug for AttributeKey<E, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", E::TYPE, self.name)
    }
}

/// The entity `Self` has the attributes of `Owner`, because it is `Owner` or, in some release, one of its subtypes.
///
/// It also holds for [`AnyEntity`], where it is left to run time.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not have the attributes of `{Owner}`",
    label = "not an attribute of `{Self}`",
    note = "use a key of `{Self}` or of one of its supertypes; `cast` narrows an element to a subtype"
)]
pub trait HasAttributesOf<Owner>: Sealed<Owner> {}

#[diagnostic::do_not_recommend]
impl<E: IsA<Owner>, Owner> HasAttributesOf<Owner> for E {}

#[diagnostic::do_not_recommend]
impl<Owner> HasAttributesOf<Owner> for AnyEntity {}

pub trait Sealed<Owner> {}
impl<E, Owner> Sealed<Owner> for E {}

/// An item of the attribute `PredefinedType` of the entity `E` in some release, such as `IfcWall::PARAPET`.
pub struct PredefinedType<E>(&'static str, PhantomData<fn() -> E>);

const fn item<E>(name: &'static str) -> PredefinedType<E> {
    PredefinedType(name, PhantomData)
}

impl<E> PredefinedType<E> {
    /// The item as the schema spells it, such as `PARAPET`.
    pub const fn name(self) -> &'static str {
        self.0
    }
}

impl<E> Clone for PredefinedType<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for PredefinedType<E> {}

impl<E: Entity> fmt::Debug for PredefinedType<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", E::TYPE, self.0)
    }
}

/// The entity `Self` has the predefined types of `Owner`: it is `Owner`, a subtype, or the type object of either.
///
/// It also holds for [`AnyEntity`], where it is left to run time.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not have the predefined types of `{Owner}`",
    label = "not a predefined type of `{Self}`",
    note = "use a constant of `{Self}`; `cast` narrows an element to a subtype"
)]
pub trait HasPredefinedTypesOf<Owner>: Sealed<Owner> {}

#[diagnostic::do_not_recommend]
impl<E: Entity, Owner: Meets<E::Lineage, Answer: IsYes>> HasPredefinedTypesOf<Owner> for E {}

#[diagnostic::do_not_recommend]
impl<Owner> HasPredefinedTypesOf<Owner> for AnyEntity {}

/// An entity whose objects may have a type object.
#[diagnostic::on_unimplemented(message = "an `{Self}` has no type object", note = "only occurrences have one")]
pub trait Typed: Sealed<()> {
    /// The entity of that type object: `IfcWallType` for `IfcWall` and `IfcWallStandardCase`.
    type Type;
}

impl Typed for AnyEntity {
    type Type = Self;
}

macro_rules! predefined_types {
    ($($entity:ident: $($item:ident)*;)*) => {$(
        #[allow(missing_docs, reason = "each is an item of the schema under its own name")]
        impl $entity {
            $(pub const $item: super::PredefinedType<Self> = super::item(stringify!($item));)*
        }
    )*};
}

macro_rules! type_objects {
    ($($entity:ident: $type:ident;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl super::Typed for $entity {
            type Type = $type;
        }
    )*};
}

macro_rules! keys {
    ($($entity:ident: $($constant:ident $name:literal $value:ident),*;)*) => {
        use super::{AttributeKey, key};
        use crate::entity::generated::*;
        use crate::measure::*;

        $(impl $entity {
            $(#[doc = $name] pub const $constant: AttributeKey<$entity, $value> = key($name);)*
        })*
    };
}

mod generated;
