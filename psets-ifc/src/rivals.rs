//! Properties that compete for one name: which of them say something of their own, and whether they agree.

use psets_core::{Scalar, Value};

use crate::Property;

/// Those that have different values, each where it stands last. One without a value counts only if none has one.
pub(crate) fn distinct(mut rivals: Vec<Property<'_>>) -> Vec<Property<'_>> {
    if rivals.len() > 1 {
        drop_nulls(&mut rivals);
        let mut seen = foldhash::HashSet::default();
        rivals.reverse();
        // A value has floats and cannot be hashed, but its debug form has all of it.
        rivals.retain(|it| seen.insert(it.value().map(|value| format!("{value:?}")).map_err(|_| it.slot)));
        rivals.reverse();
    }
    rivals
}

/// The last of them, which is disputed unless they agree.
pub(crate) fn as_one(rivals: Vec<Property<'_>>) -> Option<Property<'_>> {
    let rivals = distinct(rivals);
    rivals.last().map(|last| Property { is_disputed: !agree(&rivals), ..*last })
}

pub(crate) fn drop_nulls(rivals: &mut Vec<Property<'_>>) {
    let says_something = |it: &Property<'_>| !it.value().is_ok_and(|value| value.is_null());
    if rivals.iter().any(says_something) {
        rivals.retain(says_something);
    } else {
        rivals.drain(..rivals.len().saturating_sub(1));
    }
}

/// Whether it makes no difference which of them is taken.
pub(crate) fn agree(rivals: &[Property<'_>]) -> bool {
    let [first, others @ ..] = rivals else { return true };
    others.iter().all(|other| {
        (first.slot, first.attribute, first.set) == (other.slot, other.attribute, other.set)
            || matches!((first.value(), other.value()), (Ok(a), Ok(b)) if are_alike(&a, &b))
    })
}

/// Whether two values say the same, be one a quantity and the other a property, or one a label and the other a text.
fn are_alike(one: &Value<'_>, other: &Value<'_>) -> bool {
    let retyped = |(one, other): (&Scalar<'_>, &Scalar<'_>)| {
        let same_sort = one.data_type().map(|it| it.base()) == other.data_type().map(|it| it.base());
        same_sort
            && one.is_close(&one.clone().with_data(other.data().clone()))
            && (one.currency(), one.dimension()) == (other.currency(), other.dimension())
    };
    one.is_close(other) || one.as_scalar().zip(other.as_scalar()).is_some_and(retyped)
}
