//! A few elements as a model of their own, on which an edit is tried in no time.

use std::collections::{BTreeMap, BTreeSet};

use psets_core::entity::{Entity, IfcProject};

use super::rewrite::Original;
use super::sweep::mentions_of;
use super::syntax::{references, string};
use crate::context::Association;
use crate::load::Node;
use crate::record::Record;
use crate::source::Wrapping;
use crate::step::Token;
use crate::step::index::Slot;
use crate::{Element, Model};

/// What leads from an element to the records that it takes a value, a place or a meaning from.
const UPWARDS: [Association; 11] = {
    use Association::*;
    [
        Aggregation,
        Nesting,
        Containment,
        Voiding,
        Filling,
        Grouping,
        Typing,
        Declaration,
        Porting,
        Material,
        Classification,
    ]
};

impl Model {
    /// A small model with these elements, under the ids that they have here. They keep their properties, types, units,
    /// materials, classifications, places, wholes and groups, so they read as they do here. Their parts, ports,
    /// neighbours and geometry are left out. After the first, each takes time in proportion to its elements.
    ///
    /// It is `None` where a part cannot stand for the whole: if some of the model could not be read, or a value depends
    /// on more than what it refers to.
    ///
    /// ```
    /// let model = psets_ifc::Model::open("../examples/cottage.ifc")?;
    /// let wall = model.element_by_id(48).unwrap();
    /// let excerpt = model.excerpt(&[wall]).unwrap();
    /// assert_eq!(excerpt.element_by_id(48).unwrap().properties().len(), wall.properties().len());
    /// assert!(excerpt.element_by_id(53).is_none());
    /// # Ok::<(), psets_ifc::Error>(())
    /// ```
    pub fn excerpt(&self, elements: &[Element<'_>]) -> Option<Self> {
        let is_broken = |association: &Association| !self.edges(*association).is_sound();
        if self.unread().next().is_some() || UPWARDS.iter().any(is_broken) {
            return None;
        }
        let all_projects =
            || self.all_elements().filter(|it| it.is_a(IfcProject::TYPE)).map(|it| it.record().slot).collect();
        let projects = self.indexes.projects.get_or_init(all_projects).iter().copied();
        let asked = elements.iter().map(|element| self.records.index.slot(element.id()));
        let mut pending = asked.collect::<Option<Vec<_>>>()?;
        pending.extend(projects.chain(self.graph.units.iter().copied()));

        // By a relationship, those of its subjects that are kept.
        let (mut kept, mut subjects) = (BTreeSet::new(), BTreeMap::<Slot, Vec<u64>>::new());
        while let Some(slot) = pending.pop() {
            if !kept.insert(slot) {
                continue;
            }
            let record = self.records.at(slot);
            if self.graph.tables.contains_key(&slot) {
                return None;
            } else if matches!(self.graph.node(slot), Node::Simple { .. }) {
                continue;
            }
            pending.extend(mentions_of(record).filter_map(|id| self.records.index.slot(id)));
            let mut relationships: Vec<_> =
                UPWARDS.iter().flat_map(|it| self.edges(*it).from(slot)).map(|edge| edge.through).collect();
            if let Node::Object(object) = self.graph.node(slot) {
                let attachments = self.graph.attachments(object);
                pending.extend(attachments.iter().map(|it| it.set));
                let through = attachments.iter().filter(|it| it.through != it.set && it.through != slot);
                relationships.extend(through.map(|it| it.through));
            }
            for relationship in relationships {
                let listed = subjects.entry(relationship).or_default();
                if listed.is_empty() {
                    let original = Original::new(self.records.at(relationship)).ok()?;
                    let list = subject_list(&original);
                    let others = (0..original.len() as u8).filter(|at| Some(*at) != list);
                    pending.extend(others.flat_map(|at| original.ids(at)).filter_map(|id| self.records.index.slot(id)));
                }
                listed.extend((listed.last() != Some(&record.id())).then_some(record.id()));
            }
        }

        let mut text = [b"ISO-10303-21;HEADER;FILE_SCHEMA((", &*string(self.schema()), b"));ENDSEC;DATA;\n"].concat();
        for record in kept.iter().filter(|slot| !subjects.contains_key(slot)).map(|slot| self.records.at(*slot)) {
            text.extend_from_slice(record.text());
            text.push(b'\n');
        }
        for (slot, ids) in &subjects {
            text.extend(narrowed(self.records.at(*slot), ids)?);
        }
        text.extend_from_slice(b"ENDSEC;END-ISO-10303-21;\n");
        // Whether a line break before a quotation mark is text depends on the longest line of the file.
        if [b"\n'", b"\r'"].iter().any(|end| memchr::memmem::find(&text, *end).is_some()) {
            return None;
        }
        let mut excerpt = self.succeeded_by(text).ok().filter(|it| it.unread().next().is_none())?;
        (excerpt.own_file, excerpt.wrapping) = (None, Wrapping::Plain);
        Some(excerpt)
    }
}

/// Where a relationship lists what it is about, unless that is one record.
fn subject_list(relationship: &Original<'_>) -> Option<u8> {
    let related = relationship.record.class().all.iter().find(|it| it.name().starts_with("Related"))?;
    matches!(relationship.token(related.position), Token::List(_)).then_some(related.position)
}

/// The line of a relationship that has only these subjects.
fn narrowed(relationship: Record<'_>, subjects: &[u64]) -> Option<Vec<u8>> {
    let original = Original::new(relationship).ok()?;
    let mut patches = Vec::from_iter(subject_list(&original).map(|at| (at, references(subjects))));
    Some([format!("#{}=", relationship.id()).as_bytes(), &original.with(&mut patches), b";\n"].concat())
}
