//! Records as the file has them, for the templates that `psets-formats` reads and writes. Not public API.
#![allow(missing_docs)]

use psets_core::entity::EntityType;

use crate::step::Token;
use crate::{Error, Model, record};

/// A record with its first attributes.
pub struct Record<'m> {
    record: record::Record<'m>,
    attributes: [Token<'m>; 8],
}

impl<'m> Record<'m> {
    fn new(record: record::Record<'m>) -> Result<Self, Error> {
        Ok(Self { record, attributes: record.attributes()? })
    }

    /// The records of an entity, in the order of their ids.
    pub fn all(model: &'m Model, entity: EntityType) -> impl Iterator<Item = Result<Self, Error>> {
        model.records.iter().filter(move |record| record.class().entity == Some(entity)).map(Self::new)
    }

    pub fn get(model: &'m Model, id: u64) -> Result<Option<Self>, Error> {
        model.records.get(id).map(Self::new).transpose()
    }

    pub fn id(&self) -> u64 {
        self.record.id()
    }

    pub fn line(&self) -> usize {
        self.record.line()
    }

    pub fn is_a(&self, entity: EntityType) -> bool {
        self.record.is_a(entity)
    }

    /// A string that is not empty, or an enumeration's item.
    pub fn text(&self, position: usize) -> Option<String> {
        let token = self.attributes[position];
        token.text().or_else(|| token.item()).filter(|text| !text.is_empty()).map(Into::into)
    }

    /// The strings in a list of typed values; `None` if any value is no string.
    pub fn texts(&self, position: usize) -> Option<Vec<String>> {
        let bare = |token| if let Token::Typed(typed) = token { typed.items().next() } else { Some(token) };
        self.attributes[position].items().map(|token| Some(bare(token)?.text()?.into())).collect()
    }

    /// The one reference, or those in a list.
    pub fn references(&self, position: usize) -> Vec<u64> {
        let token = self.attributes[position];
        token.items().chain([token]).filter_map(Token::reference).collect()
    }
}

/// The text as a STEP string.
pub fn quoted(plain: &str) -> String {
    crate::step_string(plain)
}
