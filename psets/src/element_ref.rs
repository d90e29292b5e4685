//! An element's identity, as every result gives it.

use std::borrow::Cow;
use std::fmt;

use psets_ifc::Element;
use serde::Serialize;

/// What tells people and programs which element a row is about. It displays as messages name an element.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ElementRef<'m> {
    /// The GlobalId. Some records have none, such as a material.
    pub guid: Option<Cow<'m, str>>,
    /// The number of the record.
    pub id: u64,
    /// `None` for a record that is no element, such as a set that nothing holds.
    pub entity: Option<Cow<'m, str>>,
    /// The name.
    pub name: Option<Cow<'m, str>>,
}

impl ElementRef<'_> {
    /// A record that is no element.
    pub fn of_record(id: u64) -> Self {
        Self { guid: None, id, entity: None, name: None }
    }

    /// The same, to outlive the model.
    pub fn into_owned(self) -> ElementRef<'static> {
        let [guid, entity, name] = [self.guid, self.entity, self.name].map(|text| Some(text?.into_owned().into()));
        ElementRef { guid, id: self.id, entity, name }
    }
}

impl<'m> From<Element<'m>> for ElementRef<'m> {
    fn from(element: Element<'m>) -> Self {
        let guid = Some(element.guid()).filter(|guid| !guid.is_empty());
        Self { guid, id: element.id(), entity: Some(element.entity_name()), name: element.name() }
    }
}

impl fmt::Display for ElementRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = [&self.entity, &self.name, &self.guid].into_iter().flatten().filter(|part| !part.is_empty());
        parts.try_for_each(|part| write!(f, "{part}  "))?;
        write!(f, "#{}", self.id)
    }
}
