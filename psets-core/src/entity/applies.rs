//! Decides in the type system whether a set applies to an entity.
//!
//! A set lists entities and an entity has a lineage, each as a tree of pairs. The set applies if the two trees share
//! a leaf. Rust cannot ask whether two types differ, so leaves are compared by ids of three digits, and the digits by
//! a table of impls.

use super::{AnyEntity, Entity};
use crate::PropertySet;
use crate::expansion::EveryEntity;

/// The property set `Self` may be read from and written to elements of the entity `E`.
///
/// It holds when the set lists `E`, an ancestor of `E` in any release, or the counterpart of one of those (`IfcWall`
/// and `IfcWallType`). Predefined types and template types depend on the file, so they are checked at run time.
/// A family that lists no entity applies to every element.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not apply to `{E}`",
    label = "not a set of `{E}`",
    note = "the set's `applies_to` lists its entities; `cast` narrows an element to one of them",
    note = "a group's key names a property only through a set: write `Set::FIELD.key(Group::KEY)`"
)]
pub trait AppliesTo<E>: PropertySet + Sealed<E> {}

#[diagnostic::do_not_recommend]
impl<S: PropertySet, E: Entity> AppliesTo<E> for S where S::Entities: Meets<E::Lineage, Answer: IsYes> {}

#[diagnostic::do_not_recommend]
impl<S: PropertySet<Entities = EveryEntity>> AppliesTo<AnyEntity> for S {}

impl<L> Meets<L> for EveryEntity {
    type Answer = Yes;
}

pub trait Sealed<E> {}
impl<S, E> Sealed<E> for S {}

pub struct Yes;
pub struct No;

pub trait IsYes {}
impl IsYes for Yes {}

pub trait Bool {
    type And<B: Bool>: Bool;
    type Or<B: Bool>: Bool;
}

impl Bool for Yes {
    type And<B: Bool> = B;
    type Or<B: Bool> = Yes;
}

impl Bool for No {
    type And<B: Bool> = No;
    type Or<B: Bool> = B;
}

/// Whether a leaf of the tree `Self` is in the tree `Lineage`.
pub trait Meets<Lineage> {
    type Answer: Bool;
}

impl<L> Meets<L> for () {
    type Answer = No;
}

impl<L, A: Meets<L>, B: Meets<L>> Meets<L> for (A, B) {
    type Answer = <A::Answer as Bool>::Or<B::Answer>;
}

impl<E: Entity, L: Contains<E::Id>> Meets<L> for E {
    type Answer = L::Answer;
}

/// Whether the tree `Self` has a leaf with this id.
pub trait Contains<Id> {
    type Answer: Bool;
}

impl<I, A: Contains<I>, B: Contains<I>> Contains<I> for (A, B) {
    type Answer = <A::Answer as Bool>::Or<B::Answer>;
}

impl<I, E: Entity<Id: Same<I>>> Contains<I> for E {
    type Answer = <E::Id as Same<I>>::Answer;
}

pub struct Digit<const N: u8>;
pub struct Id<const A: u8, const B: u8, const C: u8>;

pub trait Same<Other> {
    type Answer: Bool;
}

type SameDigit<const A: u8, const B: u8> = <Digit<A> as Same<Digit<B>>>::Answer;

impl<const A: u8, const B: u8, const C: u8, const X: u8, const Y: u8, const Z: u8> Same<Id<X, Y, Z>> for Id<A, B, C>
where
    Digit<A>: Same<Digit<X>>,
    Digit<B>: Same<Digit<Y>>,
    Digit<C>: Same<Digit<Z>>,
{
    type Answer = <<SameDigit<A, X> as Bool>::And<SameDigit<B, Y>> as Bool>::And<SameDigit<C, Z>>;
}

macro_rules! compare_digits {
    () => {};
    ($first:literal $($rest:literal)*) => {
        impl Same<Digit<$first>> for Digit<$first> { type Answer = Yes; }
        $(
            impl Same<Digit<$rest>> for Digit<$first> { type Answer = No; }
            impl Same<Digit<$first>> for Digit<$rest> { type Answer = No; }
        )*
        compare_digits!($($rest)*);
    };
}

compare_digits!(0 1 2 3 4 5 6 7 8 9 10);
