//! The documents that an element refers to, such as data sheets and manuals.

use std::borrow::Cow;

use super::Association;
use crate::element::by_name;
use crate::schema::Link;
use crate::{Element, Error};

/// An `IfcDocumentReference` or an `IfcDocumentInformation`. A reference has what it lacks from its information.
#[derive(Clone, Copy, Debug)]
pub struct Document<'m>(Element<'m>);

impl<'m> Document<'m> {
    /// The title.
    pub fn name(&self) -> Option<Cow<'m, str>> {
        self.text(&["Name"])
    }

    /// The document's number or code.
    pub fn identification(&self) -> Option<Cow<'m, str>> {
        self.text(&["Identification", "ItemReference", "DocumentId"])
    }

    /// The address or the path at which it is found.
    pub fn location(&self) -> Option<Cow<'m, str>> {
        self.text(&["Location"])
    }

    /// The record that the element is associated with.
    pub fn element(&self) -> Element<'m> {
        self.0
    }

    fn text(&self, attributes: &[&str]) -> Option<Cow<'m, str>> {
        let own = self.0.record();
        // IFC4's reference names its information, and IFC2X3's information lists its references.
        let links = ["ReferencedDocument", "DocumentReferences"].into_iter().filter_map(|name| own.named(name).ok());
        let linked = links.flat_map(super::edges::one_or_many).filter_map(|it| own.records.get(it.reference()?));
        let mut records = std::iter::once(own).chain(linked);
        records.find_map(|record| {
            attributes.iter().find_map(|name| record.named(name).ok()?.text().filter(|it| !it.is_empty()))
        })
    }
}

impl<'m, E> Element<'m, E> {
    /// The element's documents and its type's, by name.
    ///
    /// # Errors
    ///
    /// If a relationship that gives one is broken, or refers to a record that is missing.
    pub fn documents(self) -> Result<Vec<Document<'m>>, Error> {
        let mut found = Vec::new();
        for holder in self.ties(Link::Type).chain([self.into_any()]) {
            found.extend(
                holder.sound_associations(Association::Document)?.iter().map(|it| self.model.element_at(it.to)),
            );
        }
        Ok(by_name(found).into_iter().map(Document).collect())
    }
}
