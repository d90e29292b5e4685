//! A set's definition in one language, for a screen.

use std::collections::BTreeSet;

use psets_core::{Definition, LabelOrigin, Release, Translations};
use serde::Serialize;

use super::text::sets::{data_type, flatten, notes, unit};

/// What `psets show` says of a set.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Card {
    /// The set's name.
    pub name: String,
    /// Its label.
    pub label: Option<Label>,
    /// Its description.
    pub description: Option<String>,
    /// `None` for a set of all releases.
    pub release: Option<&'static str>,
    /// The entities that it is for.
    pub applies_to: Vec<String>,
    /// The languages in which it or one of its properties has a label.
    pub languages: BTreeSet<String>,
    /// Its properties, each followed by its parts.
    pub properties: Vec<CardProperty>,
}

/// One property on a [`Card`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CardProperty {
    /// Its name. That of a part is indented.
    pub name: String,
    /// Its label.
    pub label: Option<Label>,
    /// Its description.
    pub description: Option<String>,
    /// Such as `single` or `enumerated`.
    pub kind: &'static str,
    /// Its measures, or else its enumeration, target or parts.
    pub data_type: String,
    /// The unit of its measure in SI.
    pub unit: String,
    /// Whether it is required, its limits and its other names.
    pub notes: String,
    /// The items of its enumeration, with their labels.
    pub items: Vec<(String, Option<Label>)>,
}

/// A label on a [`Card`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Label {
    /// The label.
    pub text: String,
    /// Whether a language model wrote it.
    pub is_model_labelled: bool,
}

impl Card {
    /// The card of a set in this language.
    pub fn new(set: &Definition, language: &str) -> Self {
        let label = |labels: &Translations| {
            let is_model_labelled = labels.origin(language) == Some(LabelOrigin::Model);
            labels.get(language).map(|text| Label { text: text.to_owned(), is_model_labelled })
        };
        let mut properties = Vec::new();
        flatten(set, "", &mut properties);
        let all_labels = properties.iter().map(|(_, property)| property.labels()).chain([set.labels()]);
        let languages = all_labels.flat_map(Translations::iter).map(|(tag, _)| tag.to_owned()).collect();
        let properties = properties.into_iter().map(|(name, property)| {
            let items = property.enumeration().into_iter().flat_map(|it| it.items());
            CardProperty {
                name,
                label: label(property.labels()),
                description: property.descriptions().get(language).map(str::to_owned),
                kind: property.kind().name(),
                data_type: data_type(property),
                unit: unit(property),
                notes: notes(property),
                items: items.map(|item| (item.value().to_owned(), label(item.labels()))).collect(),
            }
        });
        Self {
            name: set.name().to_owned(),
            label: label(set.labels()),
            description: set.descriptions().get(language).map(str::to_owned),
            release: set.release().map(Release::name),
            applies_to: set.applies_to().iter().map(ToString::to_string).collect(),
            languages,
            properties: properties.collect(),
        }
    }
}
