//! How two records differ, with all that they refer to.

use foldhash::HashSet;
use psets_core::{Scalar, Value};

use crate::{AttributeValue, Element, Units, limits};

/// The first place in which two records differ: the result of [`Element::difference_from`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordDifference {
    path: String,
    values: [String; 2],
}

impl RecordDifference {
    /// The attributes that lead to the place, such as `MaterialConstituents[2].Fraction`. It is empty if the records
    /// themselves are of different entities.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What the older record and the newer have there, in their files' units.
    pub fn values(&self) -> &[String; 2] {
        &self.values
    }

    fn within(self, step: &str) -> Self {
        let dot = if self.path.is_empty() || self.path.starts_with('[') { "" } else { "." };
        Self { path: format!("{step}{dot}{}", self.path), ..self }
    }
}

impl<'m> Element<'m> {
    /// How this record differs from an older one, such as a price that a property refers to, or a set of profiles.
    ///
    /// Attributes are compared in SI, and references are followed. The ids do not count, and neither do geometry and
    /// owner histories. An object that is referred to counts by its GlobalId.
    pub fn difference_from(self, older: Element<'m>) -> Option<RecordDifference> {
        Walk::default().records([older, self], 0)
    }
}

#[derive(Default)]
struct Walk {
    /// The pairs of ids that are being compared, or have been found the same.
    seen: HashSet<[u64; 2]>,
}

fn differing(values: [String; 2]) -> Option<RecordDifference> {
    Some(RecordDifference { path: String::new(), values })
}

impl Walk {
    fn records(&mut self, both @ [old, new]: [Element<'_>; 2], depth: usize) -> Option<RecordDifference> {
        if depth == limits::LEVELS || !self.seen.insert(both.map(Element::id)) {
            return None;
        }
        if old.entity_name() != new.entity_name() {
            return differing(both.map(|it| it.entity_name().into_owned()));
        }
        if depth > 0 && !new.guid().is_empty() {
            return differing(both.map(|it| it.guid().into_owned())).filter(|_| old.guid() != new.guid());
        }
        let (mut before, mut after) = (old.attributes().iter().map(|it| it.name()), new.attributes().iter());
        // A later release appends attributes, and may rename one.
        std::iter::from_fn(|| Some([before.next()?, after.next()?.name()]))
            .filter(|[name, _]| *name != "OwnerHistory")
            .find_map(|names| {
                let read = |units| [0, 1].map(|side| both[side].attribute_content(names[side], units));
                let found = match (read(Units::Si), read(Units::File)) {
                    ([Ok(old), Ok(new)], [Ok(shown_old), Ok(shown_new)]) => {
                        self.values(both, [&old, &new], [&shown_old, &shown_new], depth)
                    }
                    _ if super::is_spelt_alike(old.record(), new.record()) => None,
                    _ => differing(both.map(|it| it.record().excerpt())),
                };
                found.map(|found| found.within(names[1]))
            })
    }

    fn values(
        &mut self,
        owners: [Element<'_>; 2],
        values: [&AttributeValue<'_>; 2],
        in_file: [&AttributeValue<'_>; 2],
        depth: usize,
    ) -> Option<RecordDifference> {
        use AttributeValue::{List, Reference, Simple};
        let is_same = match (values, in_file) {
            ([Reference(old), Reference(new)], _) => {
                let target = |side: usize, id: u64| {
                    Some(owners[side].model.element_at(owners[side].model.records.get(id)?.slot))
                };
                match [target(0, *old), target(1, *new)] {
                    [Some(old), Some(new)] => return self.records([old, new], depth + 1),
                    [old, new] => old.is_none() && new.is_none(),
                }
            }
            ([List(old), List(new)], [List(shown_old), List(shown_new)]) if old.len() == new.len() => {
                return (0..old.len()).find_map(|at| {
                    let found = self.values(owners, [&old[at], &new[at]], [&shown_old[at], &shown_new[at]], depth)?;
                    Some(found.within(&format!("[{}]", at + 1)))
                });
            }
            ([Simple(old), Simple(new)], _) => {
                let single = |scalar: &Scalar<'_>| Value::Single(scalar.clone().into_owned());
                old.data() == new.data() && old.currency() == new.currency()
                    || super::is_same_value(&single(old), &single(new))
            }
            ([old, new], _) => old == new,
        };
        if is_same { None } else { differing([0, 1].map(|side| shown(owners[side], in_file[side]))) }
    }
}

fn shown(owner: Element<'_>, value: &AttributeValue<'_>) -> String {
    match value {
        AttributeValue::Null => String::new(),
        AttributeValue::Simple(scalar) => {
            let data = scalar.as_str().map_or_else(|| scalar.data().to_string(), str::to_owned);
            let unit = scalar.data_type().filter(|_| scalar.as_f64().is_some()).and_then(|it| owner.unit(it).ok()?);
            unit.map_or_else(|| data.clone(), |unit| format!("{data} {}", unit.symbol()))
        }
        AttributeValue::Item(item) => item.to_string(),
        AttributeValue::Reference(id) => {
            owner.model.records.get(*id).map(|it| it.entity_name().into_owned()).unwrap_or_default()
        }
        AttributeValue::List(items) => format!("{} items", items.len()),
    }
}
