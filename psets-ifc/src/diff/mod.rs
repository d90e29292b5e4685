//! What differs between the properties of two models.

mod pair;

use foldhash::HashMap;
use psets_core::measure::{DataType, Representation};
use psets_core::{Scalar, Value};
use rayon::prelude::*;

use crate::{Element, Model, Property};

/// A property that was added, removed or changed: one of [`Model::diff`]'s results.
#[derive(Clone, Copy, Debug)]
pub struct Difference<'m> {
    element: Element<'m>,
    /// The old property, the new one, or both.
    known: Property<'m>,
    before: Option<Property<'m>>,
    after: Option<Property<'m>>,
}

impl<'m> Difference<'m> {
    /// What [`Model::diff`] finds for one pair of elements, however they were paired. `None` has no properties.
    pub fn between(older: Option<Element<'m>>, newer: Option<Element<'m>>) -> Vec<Self> {
        compare(older, newer)
    }

    /// The element in the newer model, or in the older one if it is gone.
    pub fn element(self) -> Element<'m> {
        self.element
    }

    /// The set's name.
    pub fn set(self) -> &'m str {
        self.known.set()
    }

    /// The property's name.
    pub fn property(self) -> &'m str {
        self.known.name()
    }

    /// The property in the older model; `None` if it was added.
    pub fn before(self) -> Option<Property<'m>> {
        self.before
    }

    /// The property in the newer model; `None` if it was removed.
    pub fn after(self) -> Option<Property<'m>> {
        self.after
    }
}

impl Model {
    /// The properties that `newer` has added, removed or changed, inherited ones included.
    ///
    /// Elements are [paired](Self::pair_with) by GlobalId, which also gives the order. Values are compared in SI, so
    /// changing only the unit is not a difference. Changing the kind, the data type or the currency is. Integers, counts
    /// and amounts of money are compared exactly.
    pub fn diff<'m>(&'m self, newer: &'m Model) -> Vec<Difference<'m>> {
        self.pair_with(newer).into_par_iter().flat_map_iter(|(before, after)| compare(before, after)).collect()
    }
}

fn compare<'m>(older: Option<Element<'m>>, newer: Option<Element<'m>>) -> Vec<Difference<'m>> {
    let Some(element) = newer.or(older) else { return Vec::new() };
    let all = |element: Option<Element<'m>>| element.map(|it| it.properties().collect::<Vec<_>>()).unwrap_or_default();
    let names = |property: &Property<'m>| (property.set(), property.name());
    let (before, after) = (all(older), all(newer));
    // Most elements have the same properties in the same order, and need no map.
    let aligned = before.iter().zip(&after).take_while(|(a, b)| names(a) == names(b)).count();
    let mut rest: HashMap<_, _> = before[aligned..].iter().map(|it| (names(it), *it)).collect();

    let mut differences = Vec::new();
    for (index, new) in after.into_iter().enumerate() {
        let old = if index < aligned { Some(before[index]) } else { rest.remove(&names(&new)) };
        if !old.is_some_and(|old| is_same(old, new)) {
            differences.push(Difference { element, known: new, before: old, after: Some(new) });
        }
    }
    let removed = before[aligned..].iter().filter(|it| rest.contains_key(&names(it)));
    differences.extend(removed.map(|old| Difference { element, known: *old, before: Some(*old), after: None }));
    differences
}

fn is_same(old: Property<'_>, new: Property<'_>) -> bool {
    match (old.value(), new.value()) {
        // Records of dates have no names to tell them apart.
        (Ok(before @ Value::Reference(_)), Ok(after)) => before.is_close(&after) && old.date() == new.date(),
        (Ok(before), Ok(after)) => before.is_close(&after) && has_same_exact_numbers(&before, &after),
        // What cannot be read is the same if it is spelt the same.
        (Err(_), Err(_)) => {
            let [old, new] = [old, new].map(|it| it.record()).map(|it| &it.records.bytes[it.span()]);
            old.iter().skip_while(|byte| **byte != b'(').eq(new.iter().skip_while(|byte| **byte != b'('))
        }
        _ => false,
    }
}

/// Closeness allows for what a change of unit rounds, which cannot excuse a number that is never converted.
fn has_same_exact_numbers(old: &Value<'_>, new: &Value<'_>) -> bool {
    let is_exact = |data_type: DataType| {
        data_type == DataType::Monetary
            || matches!(data_type.representation(), Representation::Integer | Representation::Count)
    };
    let is_same = |(old, new): (&Scalar<'_>, &Scalar<'_>)| {
        !old.data_type().is_some_and(is_exact)
            || old.data().as_i64() == new.data().as_i64() && old.as_f64() == new.as_f64()
    };
    match (old, new) {
        (Value::Complex(old), Value::Complex(new)) => {
            let [mut old, mut new] = [old.iter().collect::<Vec<_>>(), new.iter().collect()];
            [&mut old, &mut new].into_iter().for_each(|parts| parts.sort_by_key(|(name, _)| *name));
            old.iter().zip(new).all(|((_, old), (_, new))| has_same_exact_numbers(old, new))
        }
        _ => old.scalars().zip(new.scalars()).all(is_same),
    }
}
