//! Whether any model has what a field names, and what may have been meant if none has.

use std::collections::BTreeSet;

use foldhash::HashSet;
use psets_core::entity::IfcClassification;
use psets_core::text::{NamePattern, equal_ignoring_case};
use psets_core::{Release, suggest};
use psets_ifc::{Element, Found, Model};
use rayon::prelude::*;

use super::field::{self, Field, Target};
use super::reader::{FieldReader, has_attribute};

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
    /// No selected element has a property of this name, and it means something after a dot.
    LacksDot(&'static str),
    /// The elements lack the attribute, and a model has a property of that name, whose field is given.
    MeansProperty(String),
    /// A model has this field, whose names are nearly the same.
    Misspelt(String),
    Unexplained,
}

impl Presence {
    /// Takes note of one more model, and of the elements that the field is read from.
    pub(crate) fn survey<'m>(&mut self, reader: &FieldReader<'m>, elements: &[Element<'m>]) {
        match self {
            Self::Known => {}
            _ if let Some(twin) = reader.dotted_twin(elements) => *self = Self::Unknown(Absence::LacksDot(twin)),
            _ if reader.is_known(elements) => *self = Self::Known,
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
        match field.target() {
            Target::Attribute(_) => format!("no selected element has an attribute {field}{}", self.advice()),
            _ if matches!(self, Self::LacksDot(_)) => {
                format!("no selected element has a property {field}{}", self.advice())
            }
            _ if field.is_property() => format!("no element has a property {field}{}", self.advice()),
            _ => format!("no element has {field}{}", self.advice()),
        }
    }

    /// The end of a message, from its semicolon on.
    pub(crate) fn advice(&self) -> String {
        match self {
            Self::NotInSet(cause) => format!("; {cause}"),
            Self::LacksDot(twin) => format!("; did you mean .{twin}, with a dot?"),
            Self::MeansProperty(twin) => format!("; did you mean the property {twin}?"),
            Self::Misspelt(near) => format!("; did you mean {near}?"),
            Self::Unexplained => String::new(),
        }
    }
}

impl<'m> FieldReader<'m> {
    /// The word of the field with a dot that a bare name may stand for, if it matches nothing on these elements.
    fn dotted_twin(&self, elements: &[Element<'m>]) -> Option<&'static str> {
        let (Target::Property { set: None, property }, []) = (self.field.target(), self.field.links()) else {
            return None;
        };
        let word = field::dotted_word(property)?;
        let twin: Field = format!(".{word}").parse().ok()?;
        let lacks = |element: &Element<'m>| matches!(self.find(*element), Some(Found::Missing));
        (elements.iter().any(|element| twin.is_for(*element)) && elements.iter().all(lacks)).then_some(word)
    }

    fn is_known(&self, elements: &[Element<'m>]) -> bool {
        match (self.field.target(), &self.lookup) {
            (_, Some(lookup)) => lookup.occurs() || lookup.definition().is_some(),
            (Target::Classification(Some(system)), _) => {
                let wanted = NamePattern::new(system);
                systems(self.model).iter().any(|name| wanted.matches(name))
            }
            (Target::Attribute(name), _) if *name != "Name" => {
                let mut owners = elements.iter().filter_map(|element| self.owner(*element)).peekable();
                owners.peek().is_none() || owners.any(|owner| has_attribute(owner, name))
            }
            _ => true,
        }
    }

    fn absence(&self) -> Absence {
        match self.field.target() {
            Target::Property { set: Some(set), property } => self.absence_in_set(set, property),
            Target::Property { set: None, property } => self.absence_of_name(property),
            Target::Attribute(name) => self.absence_of_attribute(name),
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

    fn absence_of_attribute(&self, name: &str) -> Absence {
        match field::synonym(name) {
            _ if self.model.lookup(None, name).occurs() && self.field.links().is_empty() => {
                Absence::MeansProperty(name.to_owned())
            }
            _ if self.model.lookup(None, name).occurs() => {
                Absence::MeansProperty(self.ending_in(name, &format!("*.{name}")))
            }
            Some(word) => Absence::Misspelt(self.ending_in(name, word)),
            None => Absence::Unexplained,
        }
    }

    fn absence_in_set(&self, set: &str, property: &str) -> Absence {
        let defined = self.model.definition(set).filter(|_| !NamePattern::has_wildcard(property));
        if let Some(Err(unknown)) = defined.map(|set| set.require_property(property)) {
            return Absence::NotInSet(unknown.to_string());
        }
        let names = names(self.model);
        let near = if self.model.set_lookup(set).occurs() {
            let near = suggest(property, names.iter().map(|(_, property)| *property));
            near.filter(|_| !self.is_registered(set, property)).map(|near| self.ending_in(property, near))
        } else {
            let with_property = names.iter().filter(|(_, name)| equal_ignoring_case(name, property));
            let registered = || {
                let near = suggest(set, registered_names(self.model))?;
                self.model.definition(near)?.find_property(property).and(Some(near))
            };
            let near = suggest(set, with_property.map(|(set, _)| *set)).or_else(registered);
            near.filter(|_| !self.is_registered(set, property)).map(|near| self.field.as_str().replacen(set, near, 1))
        };
        near.map_or(Absence::Unexplained, Absence::Misspelt)
    }

    fn absence_of_name(&self, property: &str) -> Absence {
        let is_linked = !self.field.links().is_empty();
        let near = field::nearest_dotted_word(property).filter(|_| is_linked);
        let near = near.or_else(|| suggest(property, names(self.model).iter().map(|(_, property)| *property)));
        let near = near.filter(|_| !self.is_registered("*", property));
        near.map_or(Absence::Unexplained, |near| Absence::Misspelt(self.ending_in(property, near)))
    }

    /// Whether a registered set that fits the pattern has the property. Then `Height` is no slip for `Weight`.
    fn is_registered(&self, set: &str, property: &str) -> bool {
        let pattern = NamePattern::new(set);
        self.model.registry().iter().any(|set| pattern.matches(set.name()) && set.find_property(property).is_some())
    }

    /// The field as it was typed, with another last name.
    fn ending_in(&self, last: &str, other: &str) -> String {
        let text = self.field.as_str();
        match text.to_ascii_lowercase().rfind(&last.to_ascii_lowercase()) {
            Some(start) => format!("{}{other}{}", &text[..start], &text[start + last.len()..]),
            None => other.to_owned(),
        }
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

/// The names of the registered sets of every release.
pub(super) fn registered_names(model: &Model) -> impl Iterator<Item = &str> {
    Release::ALL.iter().flat_map(|release| model.registry().names_in(*release))
}

fn systems(model: &Model) -> Vec<String> {
    model.elements::<IfcClassification>().filter_map(|system| Some(system.name()?.into_owned())).collect()
}
