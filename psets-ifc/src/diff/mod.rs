//! What differs between the properties of two models.

mod pair;
mod record;

use foldhash::HashMap;
use psets_core::measure::{DataType, Representation};
use psets_core::{Scalar, Value};

pub use self::pair::{PairedBy, Pairing};
pub use self::record::RecordDifference;
use crate::load::{Node, Packed};
use crate::record::Record;
use crate::units::Sort;
use crate::{Element, Model, Property, Units, parallel};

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

    /// For a property that refers to a record, such as a price or a time series: how that record has changed.
    pub fn in_referred_record(self) -> Option<RecordDifference> {
        let (before, after) = (self.before?, self.after?);
        in_referred([before, after], [&before.value().ok()?, &after.value().ok()?])
    }
}

impl Model {
    /// The properties that `newer` has added, removed or changed, inherited ones included.
    ///
    /// Elements are [paired](Self::pair_with) by GlobalId, which also gives the order. Values are compared in SI, so
    /// changing only the unit is not a difference. Changing the kind, the data type or the currency is. Integers, counts
    /// and amounts of money are compared exactly. A reference is compared by [what it refers to](Element::difference_from).
    /// Where an element has several values under one pair of names, each counts, in any order.
    pub fn diff<'m>(&'m self, newer: &'m Model) -> Vec<Difference<'m>> {
        parallel::flat_map(&self.pair_with(newer), |(before, after)| compare(*before, *after))
    }
}

fn compare<'m>(older: Option<Element<'m>>, newer: Option<Element<'m>>) -> Vec<Difference<'m>> {
    let Some(element) = newer.or(older) else { return Vec::new() };
    let all = |element: Option<Element<'m>>| element.map(|it| it.properties().collect::<Vec<_>>()).unwrap_or_default();
    let names = |property: &Property<'m>| (property.set(), property.name());
    let (before, after) = (all(older), all(newer));
    // Most elements have the same properties in the same order, and need no map.
    let aligned = before.iter().zip(&after).take_while(|(a, b)| names(a) == names(b) && is_same(**a, **b)).count();
    let mut rest: HashMap<_, Vec<_>> = HashMap::default();
    before[aligned..].iter().rev().for_each(|old| rest.entry(names(old)).or_default().push(*old));

    let mut changed = after[aligned..].to_vec();
    changed.retain(|new| {
        let same = rest
            .get_mut(&names(new))
            .and_then(|all| Some(all.remove(all.iter().rposition(|old| is_same(*old, *new))?)));
        same.is_none()
    });
    let mut take = |known: &Property<'m>| rest.get_mut(&names(known)).and_then(Vec::pop);
    let mut differences: Vec<_> =
        changed.iter().map(|new| Difference { element, known: *new, before: take(new), after: Some(*new) }).collect();
    let removed = before[aligned..].iter().filter_map(take);
    differences.extend(removed.map(|old| Difference { element, known: old, before: Some(old), after: None }));
    differences
}

fn is_same(old: Property<'_>, new: Property<'_>) -> bool {
    is_same_text(old, new) || has_same_value(old, new)
}

/// Whether both are one text that is spelt alike, as half of all properties are, and so need not be decoded.
fn is_same_text<'m>(old: Property<'m>, new: Property<'m>) -> bool {
    let spelling = |it: Property<'m>| match it.model.graph.node(it.slot) {
        Node::Simple { packed: Packed::Text, quantity, data_type, bits, .. } if !it.is_disputed => {
            Some((quantity, data_type, &it.model.records.bytes[Packed::text(bits)]))
        }
        _ => None,
    };
    spelling(old).is_some_and(|old| Some(old) == spelling(new))
}

fn has_same_value(old: Property<'_>, new: Property<'_>) -> bool {
    match (old.value(), new.value()) {
        (Ok(before), Ok(after)) => {
            is_same_value(&before, &after)
                && (old.is_simple() && new.is_simple()
                    || has_same_units(old, new) && in_referred([old, new], [&before, &after]).is_none())
        }
        // What cannot be read is the same if it is spelt the same.
        (Err(_), Err(_)) => is_spelt_alike(old.record(), new.record()),
        _ => false,
    }
}

fn is_same_value(old: &Value<'_>, new: &Value<'_>) -> bool {
    old.is_close(new) && has_same_exact_numbers(old, new)
}

fn is_spelt_alike(old: Record<'_>, new: Record<'_>) -> bool {
    let [old, new] = [old, new].map(|it| it.text().iter().skip_while(|byte| **byte != b'('));
    old.eq(new)
}

/// A unit that has no relation to SI, such as "box", is converted by nothing and so tells by its name.
fn has_same_units(old: Property<'_>, new: Property<'_>) -> bool {
    let free = |property: Property<'_>| -> Vec<String> {
        let columns = if property.is_simple() { None } else { property.read(Units::File, None).ok() };
        let units = columns.into_iter().flat_map(|(_, reader)| reader.columns).filter_map(|column| column?.1);
        units.filter(|unit| unit.sort == Sort::ContextDependent).map(|unit| unit.symbol().to_owned()).collect()
    };
    let [mut before, mut after] = [old, new].map(|it| it.parts().collect::<Vec<_>>());
    [&mut before, &mut after].into_iter().for_each(|parts| parts.sort_by_key(|part| part.name()));
    before.into_iter().zip(after).all(|(old, new)| has_same_units(old, new))
        && (old.parts().len() > 0 || free(old) == free(new))
}

/// The first difference between the records that two values refer to.
fn in_referred<'m>(owners: [Property<'m>; 2], values: [&Value<'_>; 2]) -> Option<RecordDifference> {
    match values {
        [Value::Reference(Some(old)), Value::Reference(Some(new))] => {
            owners[1].model.instance(new.id())?.difference_from(owners[0].model.instance(old.id())?)
        }
        [Value::Complex(old), Value::Complex(new)] => {
            let refers = |part: &Value<'_>| matches!(part, Value::Reference(_) | Value::Complex(_));
            old.iter()
                .filter(|(_, part)| refers(part))
                .find_map(|(name, part)| in_referred(owners, [part, new.get(name)?]))
        }
        _ => None,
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
