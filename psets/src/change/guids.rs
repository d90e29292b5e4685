//! Which element a row means by its GlobalId and its id.

use std::borrow::Cow;

use foldhash::HashMap;
use psets_ifc::{Element, Model};

/// A model's elements by their GlobalIds, which a damaged file may repeat.
pub(crate) struct GuidIndex<'m> {
    model: &'m Model,
    elements: HashMap<Cow<'m, str>, Vec<Element<'m>>>,
}

impl<'m> GuidIndex<'m> {
    pub(crate) fn new(model: &'m Model) -> Self {
        let mut elements = HashMap::<_, Vec<_>>::default();
        model.all_elements().for_each(|element| elements.entry(element.guid()).or_default().push(element));
        Self { model, elements }
    }

    /// The GlobalId finds an element whose id has changed. The id tells apart the elements of one GlobalId, and those
    /// without one. `id_title` is the id's column, for the error that it does not.
    pub(crate) fn find(&self, guid: &str, id: Option<u64>, id_title: &str) -> Result<Option<Element<'m>>, String> {
        let by_id = id.and_then(|id| self.model.element_by_id(id)).filter(|element| element.guid() == guid);
        match self.elements.get(guid).map(Vec::as_slice) {
            _ if guid.is_empty() => Ok(by_id),
            Some([one]) => Ok(Some(*one)),
            Some(several) if by_id.is_none() => Err(format!(
                "{} elements have this GlobalId, and the column {id_title} names none of them",
                several.len()
            )),
            _ => Ok(by_id),
        }
    }
}
