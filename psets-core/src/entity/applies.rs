//! Decides in the type system whether a set applies to an entity.
//!
//! A set lists entities and an entity has a lineage, each as a tree of pairs. The set applies if the two trees share
//! a leaf. Rust cannot ask whether two types differ, so leaves are compared by ids of three digits, and the digits by
//! a table of impls.

use std::marker::PhantomData;

use super::{AnyEntity, Entity, IfcTypeObject};
use crate::PropertySet;
use crate::expansion::EveryEntity;

/// The property set `Self` may be read from and written to elements of the entity `E`.
///
/// It holds when the set lists `E`, an ancestor of `E` in any release, or the counterpart of one of those (`IfcWall`
/// and `IfcWallType`). Predefined types depend on the file, so they are checked at run time.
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

/// The property set `Self` [applies to](AppliesTo) the entity `E`, and its template type lets it be written there.
///
/// An occurrence reads a set that is for types alone, since it inherits it. But it cannot be given one.
pub trait WritableOn<E>: AppliesTo<E> {}

impl<S: AppliesTo<E, Entities: Admits<S, E>>, E> WritableOn<E> for S {}

/// The entities of a set whose template type is for type objects alone.
pub struct TypesOnly<T>(PhantomData<T>);
/// The entities of a set whose template type is for occurrences alone.
pub struct OccurrencesOnly<T>(PhantomData<T>);
/// The entities `T` of one property, among the entities `All` of its set.
pub struct Among<T, All>(PhantomData<(T, All)>);

impl<L, T: Meets<L>> Meets<L> for TypesOnly<T> {
    type Answer = T::Answer;
}

impl<L, T: Meets<L>> Meets<L> for OccurrencesOnly<T> {
    type Answer = T::Answer;
}

impl<L, T: Meets<L>, All> Meets<L> for Among<T, All> {
    type Answer = T::Answer;
}

/// The template type of the set `S`, whose entities are `Self`, allows `E`.
#[diagnostic::on_unimplemented(
    message = "`{S}` is for types alone or for occurrences alone, and cannot be written to `{E}`",
    label = "the set's template type rules this element out",
    note = "`assign` puts a value where it belongs; `typed_by` and `occurrences` lead from the one to the other"
)]
pub trait Admits<S, E> {}
impl<S, E> Admits<S, E> for () {}
impl<S, E> Admits<S, E> for EveryEntity {}
impl<S, E, A, B> Admits<S, E> for (A, B) {}
impl<S, E, T: Entity> Admits<S, E> for T {}
impl<S, E: TypeObjectFor<S>, T> Admits<S, E> for TypesOnly<T> {}
impl<S, E: OccurrenceFor<S>, T> Admits<S, E> for OccurrencesOnly<T> {}
impl<S, E, T, All: Admits<S, E>> Admits<S, E> for Among<T, All> {}

#[diagnostic::on_unimplemented(
    message = "`{S}` belongs on type objects alone, and `{Self}` is an occurrence",
    label = "cannot be written to an occurrence",
    note = "write it to the element's type, which `typed_by` gives"
)]
pub trait TypeObjectFor<S> {}

#[diagnostic::do_not_recommend]
impl<S, E: IsA<IfcTypeObject>> TypeObjectFor<S> for E {}

#[diagnostic::on_unimplemented(
    message = "`{S}` belongs on occurrences alone, and `{Self}` is a type object",
    label = "cannot be written to a type object",
    note = "write it to each occurrence of the type"
)]
pub trait OccurrenceFor<S> {}

#[diagnostic::do_not_recommend]
impl<S, E: Entity<Lineage: Pair>> OccurrenceFor<S> for E where
    IfcTypeObject: Meets<<E::Lineage as Pair>::First, Answer = No>
{
}

/// The entity `Self` is `Super` or, in some release, one of its subtypes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a subtype of `{Super}`",
    label = "not a supertype of `{Self}`",
    note = "`cast` narrows an element to any entity, and gives `None` if it is not one"
)]
pub trait IsA<Super>: Entity {}

#[diagnostic::do_not_recommend]
impl<E: Entity<Lineage: Pair>, Super> IsA<Super> for E where Super: Meets<<E::Lineage as Pair>::First, Answer: IsYes> {}

/// A lineage is a pair, of which the first half has the entity's own ancestors.
pub trait Pair {
    type First;
}

impl<A, B> Pair for (A, B) {
    type First = A;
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
