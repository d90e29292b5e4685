//! Which names of which elements a stage has changed, so that a call knows whether the model still tells the truth.
//!
//! It errs towards yes, which only costs time.

use foldhash::{HashMap, HashSet};
use psets_core::text::fold;
use psets_ifc::{Element, Model};

use crate::query::{Field, Target};

/// The folded names of a set and a property, each whole or up to its first `*`. A dotted field has the set `.`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Names([String; 2]);

impl Names {
    pub(super) fn new(model: &Model, set: Option<&str>, property: &str) -> Self {
        let definition = set.and_then(|set| model.definition(set));
        let property = definition.and_then(|it| it.find_property(property)).map_or(property, |it| it.0.name());
        let set = definition.map(|it| it.name()).or(set).unwrap_or("*");
        // Sets of quantities go by several names.
        let set = if fold(set).contains("quantities") { "Qto_*" } else { set };
        Self([set, property].map(|name| fold(name.split_inclusive('*').next().unwrap_or_default())))
    }

    pub(super) fn of(model: &Model, field: &Field) -> Self {
        match field.target() {
            Target::Property { set, property } if field.links().is_empty() => {
                Self::new(model, set.as_deref(), property)
            }
            Target::Attribute(name) if field.links().is_empty() => Self([".".into(), (*name).into()]),
            Target::Classification(_) => Self([".".into(), "Classification".into()]),
            _ => Self([".".into(), "*".into()]),
        }
    }

    fn overlap(&self, other: &Self) -> bool {
        let covers = |one: &str, other: &str| one.strip_suffix('*').map_or(one == other, |it| other.starts_with(it));
        self.0.iter().zip(&other.0).all(|(one, other)| covers(one, other) || covers(other, one))
    }
}

/// How a property was changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Touch {
    Written,
    /// It is gone or has another data type, so the model's says nothing of the next value's.
    Discarded,
}

#[derive(Default)]
pub(super) struct Touched {
    /// By [`Touch`], the ids of the elements.
    elements: [HashMap<Names, HashSet<u64>>; 2],
    /// What each call has added to those.
    added: Vec<(Touch, Names, Vec<u64>)>,
}

impl Touched {
    pub(super) fn note(&mut self, touch: Touch, names: Names, elements: &[Element<'_>]) {
        let known = self.elements[touch as usize].entry(names.clone()).or_default();
        let added = elements.iter().map(|element| element.id()).filter(|id| known.insert(*id)).collect();
        self.added.push((touch, names, added));
    }

    /// Whether any of the elements may have other values of these names than the model says.
    pub(super) fn concerns(&self, names: &Names, elements: &[Element<'_>]) -> bool {
        let is_among = |ids: &HashSet<u64>| {
            elements
                .iter()
                .any(|it| ids.contains(&it.id()) || it.type_objects().iter().any(|it| ids.contains(&it.id())))
        };
        self.elements.iter().flatten().any(|(known, ids)| known.overlap(names) && is_among(ids))
    }

    /// Tells the holders whose own property of these names may be discarded; `None` if there are none.
    pub(super) fn discarded(&self, model: &Model, set: &str, property: &str) -> Option<impl Fn(Element<'_>) -> bool> {
        let all = Some(&self.elements[Touch::Discarded as usize]).filter(|all| !all.is_empty())?;
        let names = Names::new(model, Some(set), property);
        let ids: Vec<_> = all.iter().filter(|(known, _)| known.overlap(&names)).map(|(_, ids)| ids).collect();
        (!ids.is_empty()).then_some(move |holder: Element<'_>| ids.iter().any(|ids| ids.contains(&holder.id())))
    }

    pub(super) fn len(&self) -> usize {
        self.added.len()
    }

    pub(super) fn truncate(&mut self, length: usize) {
        for (touch, names, ids) in self.added.drain(length..) {
            let known = self.elements[touch as usize].entry(names).or_default();
            ids.iter().for_each(|id| _ = known.remove(id));
        }
    }
}
