//! Fields that several sets share, and the keys of their properties.

use std::fmt;
use std::marker::PhantomData;

use crate::expansion::{AnyField, FieldValues, Group};
use crate::{Key, PropertySet};

/// A struct that [`#[pset(group)]`](macro@crate::pset) declared. Do not implement it by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a group",
    label = "cannot be flattened",
    note = "`flatten` takes a struct that is declared with `#[pset(group)]`, and no `Option` of one"
)]
pub trait PropertyGroup: PropertySet {
    #[doc(hidden)]
    const __GROUP: Group;
    #[doc(hidden)]
    fn __erased(&self) -> &dyn AnyField;

    #[doc(hidden)]
    fn __take(source: &FieldValues<'_>) -> Self {
        Self::__build(source)
    }
}

/// Names the field of the set `S` that holds the group `G`, and gives the keys of the group's properties in that set.
///
/// ```
/// use psets_core::entity::IfcWall;
/// use psets_core::measure::Label;
/// use psets_core::{Key, pset};
///
/// #[pset(group)]
/// pub struct Audit {
///     pub checked_by: Option<Label>,
/// }
///
/// #[pset(name = "Acme_Fire", applies_to(IfcWall))]
/// pub struct Fire {
///     #[pset(flatten)]
///     pub audit: Audit,
/// }
///
/// const CHECKED_BY: Key<Fire, Label> = Fire::AUDIT.key(Audit::CHECKED_BY);
/// assert_eq!(format!("{CHECKED_BY:?}"), "Acme_Fire.CheckedBy");
/// ```
pub struct GroupKey<S, G> {
    /// The index of the group's first property among the set's.
    offset: usize,
    marker: PhantomData<fn() -> (S, G)>,
}

impl<S, G> GroupKey<S, G> {
    #[doc(hidden)]
    pub const fn __new(offset: usize) -> Self {
        Self { offset, marker: PhantomData }
    }

    /// The key that one of the group's properties has in the set.
    pub const fn key<T>(self, key: Key<G, T>) -> Key<S, T> {
        Key::__new(self.offset + key.index)
    }

    /// The key that a group within the group has in the set.
    pub const fn group<H>(self, inner: GroupKey<G, H>) -> GroupKey<S, H> {
        GroupKey::__new(self.offset + inner.offset)
    }
}

impl<S, G> Clone for GroupKey<S, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, G> Copy for GroupKey<S, G> {}

impl<S: PropertySet, G: PropertySet> fmt::Debug for GroupKey<S, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in {}", G::definition().name(), S::definition().name())
    }
}
