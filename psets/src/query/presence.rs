//! Whether any model has what a field names, and what may have been meant if none has.

use psets_core::entity::IfcClassification;
use psets_core::suggest;
use psets_core::text::NamePattern;
use psets_ifc::{Element, Found, Model, PropertyLookup};

use super::field::{self, Field, Target};
use super::reader::{FieldReader, has_attribute};
use crate::{Error, ErrorKind};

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

    /// Refuses a field that fits nothing and nearly fits something.
    pub(crate) fn refuse_slip(&self, field: &Field) -> Result<(), Error> {
        match self.absence() {
            _ if matches!(field.target(), Target::List(_)) => Err(field.lacks_list()),
            Some(Absence::Unexplained) | None => Ok(()),
            Some(absence) => Err(Error::new(ErrorKind::Query, absence.message(field))),
        }
    }
}

impl<'m> FieldReader<'m> {
    /// Tells a slip from a value that is only missing. Ask it once for a field, when an element turns out to lack it.
    ///
    /// # Errors
    ///
    /// If the field's names fit nothing in the model or the registry, and nearly fit something. It has the suggestion.
    pub fn refuse_slip(&self, element: Element<'m>) -> Result<(), Error> {
        let mut presence = Presence::default();
        presence.survey(self, &[element]);
        presence.refuse_slip(&self.field)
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
        let lacks = |element: &Element<'m>| self.lookup.as_ref().is_some_and(|it| is_missing(it, *element));
        (elements.iter().any(|element| twin.is_for(*element)) && elements.iter().all(lacks)).then_some(word)
    }

    fn is_known(&self, elements: &[Element<'m>]) -> bool {
        match (self.field.target(), &self.lookup) {
            (_, Some(lookup)) => {
                // The set's name and the property's may each occur, and never together.
                let is_held = || elements.iter().any(|element| !is_missing(lookup, *element));
                let is_slip = || matches!(self.absence(), Absence::NotInSet(_) | Absence::Misspelt(_));
                let is_anywhere = || self.model.all_elements().any(|element| !is_missing(lookup, element));
                self.field.key.is_some()
                    || lookup.definition().is_some()
                    || lookup.occurs() && (is_held() || !is_slip() || is_anywhere())
            }
            (Target::Classification(Some(system)) | Target::ClassificationName(Some(system)), _) => {
                let wanted = NamePattern::new(system);
                systems(self.model).iter().any(|name| wanted.matches(name))
            }
            (Target::Attribute(name), _) if *name != "Name" => {
                let mut owners = elements.iter().flat_map(|element| self.owners(*element)).peekable();
                owners.peek().is_none() || owners.any(|owner| has_attribute(owner, name))
            }
            _ => true,
        }
    }

    fn absence(&self) -> Absence {
        match self.field.target() {
            Target::Property { set, property } => self.absence_of_property(set.as_deref(), property),
            Target::Attribute(name) => self.absence_of_attribute(name),
            Target::Classification(Some(system)) | Target::ClassificationName(Some(system)) => {
                let systems = systems(self.model);
                let names = || systems.iter().map(String::as_str);
                let by_start = NamePattern::new(&format!("{system}*"));
                let near = suggest(system, names()).or_else(|| names().find(|name| by_start.matches(name)));
                near.map_or(Absence::Unexplained, |near| {
                    Absence::Misspelt(self.ending_in(&format!("[{system}"), &format!("[{near}")))
                })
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

    fn absence_of_property(&self, set: Option<&str>, property: &str) -> Absence {
        let defined = set.and_then(|set| self.model.definition(set)).filter(|set| !set.is_partial());
        if let Some(Err(unknown)) = defined.map(|set| set.require_property(property))
            && !NamePattern::has_wildcard(property)
        {
            return Absence::NotInSet(unknown.to_string());
        }
        let dotted =
            || field::nearest_dotted_word(property).filter(|_| set.is_none() && !self.field.links().is_empty());
        let near = dotted().map(|word| self.ending_in(property, word)).or_else(|| {
            let (near_set, near) = self.lookup.as_ref()?.near()?;
            let near = if NamePattern::new(property).matches(near) { property } else { near };
            let text = self.ending_in(property, near);
            let misspelt_set = set.filter(|set| self.model.set_lookup(set).near().is_some());
            Some(misspelt_set.map_or_else(|| text.clone(), |set| text.replacen(set, near_set, 1)))
        });
        near.filter(|_| !self.is_registered(set.unwrap_or("*"), property))
            .map_or(Absence::Unexplained, Absence::Misspelt)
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

fn is_missing(lookup: &PropertyLookup<'_>, element: Element<'_>) -> bool {
    matches!(lookup.find(element), Found::Missing)
}

fn systems(model: &Model) -> Vec<String> {
    model.elements::<IfcClassification>().filter_map(|system| Some(system.name()?.into_owned())).collect()
}
