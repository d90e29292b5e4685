//! Typed keys for the attributes of entities.

use std::fmt;
use std::marker::PhantomData;

use super::applies::{IsYes, Meets};
use super::{AnyEntity, Entity};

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
impl<E: Entity<Lineage: Pair>, Owner> HasAttributesOf<Owner> for E where
    Owner: Meets<<E::Lineage as Pair>::First, Answer: IsYes>
{
}

#[diagnostic::do_not_recommend]
impl<Owner> HasAttributesOf<Owner> for AnyEntity {}

pub trait Sealed<Owner> {}
impl<E, Owner> Sealed<Owner> for E {}

/// A lineage is a pair, of which the first half has the entity's own ancestors.
pub trait Pair {
    type First;
}

impl<A, B> Pair for (A, B) {
    type First = A;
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
