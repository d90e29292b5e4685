//! Whether any model has what a field names, and what may have been meant if none has.

use std::collections::BTreeSet;

use foldhash::HashSet;
use psets_core::entity::IfcClassification;
use psets_core::suggest;
use psets_core::text::NamePattern;
use psets_ifc::{Element, Model};
use rayon::prelude::*;

use super::field::{self, Field, Target};
use super::reader::FieldReader;

/// What the models that were seen so far say of one field's names.
#[derive(Default)]
pub(crate) enum Presence {
    #[default]
    NoModelYet,
    /// A model has the names, or a registered set defines them.
    Known,
    Unknown(Absence),
}

/// Why a field's names mean nothing.
pub(crate) enum Absence {
    /// The set is registered, and has no such property. The text says so, with a suggestion.
    NotInSet(String),
    /// The name is that of a field with a dot, which is given.
    LacksDot(String),
    /// A model has this field, whose names are nearly the same.
    Misspelt(String),
    Unexplained,
}

impl Presence {
    pub(crate) fn survey(&mut self, reader: &FieldReader<'_>) {
        match self {
            Self::Known => {}
            _ if reader.is_known() => *self = Self::Known,
            Self::NoModelYet | Self::Unknown(Absence::Unexplained) => *self = Self::Unknown(reader.absence()),
            Self::Unknown(_) => {}
        }
    }

    pub(crate) fn absence(&self) -> Option<&Absence> {
        if let Self::Unknown(absence) = self { Some(absence) } else { None }
    }
}

impl Absence {
    pub(crate) fn message(&self, field: &Field) -> String {
        format!("no element has {}{field}{}", if field.is_property() { "a property " } else { "" }, self.advice())
    }

    /// The end of a message, from its semicolon on.
    pub(super) fn advice(&self) -> String {
        match self {
            Self::NotInSet(cause) => format!("; {cause}"),
            Self::LacksDot(twin) => format!("; did you mean {twin}, with a dot?"),
            Self::Misspelt(near) => format!("; did you mean {near}?"),
            Self::Unexplained => String::new(),
        }
    }
}

impl FieldReader<'_> {
    fn is_known(&self) -> bool {
        match (self.field.target(), &self.lookup) {
            (_, Some(lookup)) => lookup.occurs() || lookup.definition().is_some(),
            (Target::Classification(Some(system)), _) => {
                let wanted = NamePattern::new(system);
                systems(self.model).iter().any(|name| wanted.matches(name))
            }
            _ => true,
        }
    }

    fn absence(&self) -> Absence {
        match self.field.target() {
            Target::Property { set: Some(set), property } => self.absence_in_set(set, property),
            Target::Property { set: None, property } => self.absence_of_name(property),
            Target::Classification(Some(system)) => {
                let systems = systems(self.model);
                let names = || systems.iter().map(String::as_str);
                let by_start = NamePattern::new(&format!("{system}*"));
                let near = suggest(system, names()).or_else(|| names().find(|name| by_start.matches(name)));
                near.map_or(Absence::Unexplained, |near| Absence::Misspelt(format!(".Classification[{near}]")))
            }
            _ => Absence::Unexplained,
        }
    }

    fn absence_in_set(&self, set: &str, property: &str) -> Absence {
        let defined = self.model.definition(set).filter(|_| !NamePattern::has_wildcard(property));
        if let Some(Err(unknown)) = defined.map(|set| set.require_property(property)) {
            return Absence::NotInSet(unknown.to_string());
        }
        let (names, pattern) = (names(self.model), NamePattern::new(set));
        let near_set = suggest(set, names.iter().map(|(set, _)| *set));
        let in_reach = names.iter().filter(|(name, _)| pattern.matches(name) || Some(*name) == near_set);
        let near = suggest(property, in_reach.clone().map(|(_, property)| *property));
        let found = in_reach.clone().find(|(_, property)| Some(*property) == near);
        let registered = || {
            let set = suggest(set, self.model.registry().iter().map(|set| set.name()))?;
            Some(Field::property(set, self.model.definition(set)?.find_property(property)?.0.name()))
        };
        let near = found.map(|(set, property)| Field::property(set, property)).or_else(registered);
        near.map_or(Absence::Unexplained, |near| Absence::Misspelt(near.to_string()))
    }

    fn absence_of_name(&self, property: &str) -> Absence {
        let is_linked = !self.field.links().is_empty();
        if let Some(twin) = field::dotted_word(property).filter(|_| !is_linked) {
            return Absence::LacksDot(format!(".{twin}"));
        }
        let text = self.field.to_string();
        let start = text.strip_suffix(property).unwrap_or_default();
        let near = field::nearest_dotted_word(property).filter(|_| is_linked);
        let near = near.or_else(|| suggest(property, names(self.model).iter().map(|(_, property)| *property)));
        near.map_or(Absence::Unexplained, |near| Absence::Misspelt(format!("{start}{near}")))
    }
}

/// Each pair of a set's and a property's name that an element of the model has.
pub(super) fn names(model: &Model) -> BTreeSet<(&str, &str)> {
    let elements: Vec<_> = model.all_elements().collect();
    let of_some = |elements: &[_]| -> HashSet<_> {
        elements.iter().copied().flat_map(Element::properties).map(|it| (it.set(), it.name())).collect()
    };
    elements.par_chunks(4096).flat_map_iter(of_some).collect()
}

fn systems(model: &Model) -> Vec<String> {
    model.elements::<IfcClassification>().filter_map(|system| Some(system.name()?.into_owned())).collect()
}
