//! What surrounds an element: the objects that it is related to, its materials and its classifications.
//!
//! Reading properties needs none of this, so each kind of relationship is indexed when it is first asked for. An index
//! is built by one thread. It may be asked for from within rayon's threads, and one that shared out work while it held
//! the lock could be handed a task that waits for that same lock.

mod classification;
mod document;
mod edges;
mod material;
mod network;
mod place;
mod placement;
mod project;
mod relation;

use std::sync::OnceLock;

use foldhash::HashMap;
use psets_core::entity::{self as ifc, Entity, EntityType};

pub use self::classification::Classification;
pub use self::document::Document;
pub(crate) use self::edges::Edge;
use self::edges::Edges;
pub use self::material::{Layer, MaterialPart};
pub use self::relation::Relation;
use crate::step::index::Slot;
use crate::{Element, Error, Model, limits};

/// A kind of relationship that has an index of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Association {
    Aggregation,
    Nesting,
    Containment,
    Voiding,
    Filling,
    Grouping,
    Typing,
    /// From a type or another definition to the project that declares it.
    Declaration,
    /// From an element to a space that it bounds.
    Bounding,
    /// From a port to its element, where that does not nest it.
    Porting,
    /// Between two ports.
    Connection,
    Document,
    Material,
    Classification,
}

const ASSOCIATIONS: usize = Association::Classification as usize + 1;

/// An entity whose records relate each of `related` to each of `relating`. Those are its attributes' names.
struct Relationship {
    entity: EntityType,
    association: Association,
    relating: &'static str,
    related: &'static str,
}

const fn row<E: Entity>(association: Association, relating: &'static str, related: &'static str) -> Relationship {
    Relationship { entity: E::TYPE, association, relating, related }
}

static RELATIONSHIPS: [Relationship; 16] = {
    use Association::*;
    [
        row::<ifc::IfcRelAggregates>(Aggregation, "RelatingObject", "RelatedObjects"),
        row::<ifc::IfcRelNests>(Nesting, "RelatingObject", "RelatedObjects"),
        row::<ifc::IfcRelContainedInSpatialStructure>(Containment, "RelatingStructure", "RelatedElements"),
        row::<ifc::IfcRelVoidsElement>(Voiding, "RelatingBuildingElement", "RelatedOpeningElement"),
        row::<ifc::IfcRelFillsElement>(Filling, "RelatingOpeningElement", "RelatedBuildingElement"),
        row::<ifc::IfcRelAssignsToGroup>(Grouping, "RelatingGroup", "RelatedObjects"),
        row::<ifc::IfcRelDefinesByType>(Typing, "RelatingType", "RelatedObjects"),
        row::<ifc::IfcRelDeclares>(Declaration, "RelatingContext", "RelatedDefinitions"),
        row::<ifc::IfcRelSpaceBoundary>(Bounding, "RelatingSpace", "RelatedBuildingElement"),
        row::<ifc::IfcRelConnectsPortToElement>(Porting, "RelatedElement", "RelatingPort"),
        row::<ifc::IfcRelConnectsPorts>(Connection, "RelatingPort", "RelatedPort"),
        row::<ifc::IfcRelAssociatesDocument>(Document, "RelatingDocument", "RelatedObjects"),
        row::<ifc::IfcRelAssociatesMaterial>(Material, "RelatingMaterial", "RelatedObjects"),
        row::<ifc::IfcRelAssociatesClassification>(Classification, "RelatingClassification", "RelatedObjects"),
        row::<ifc::IfcExternalReferenceRelationship>(Classification, "RelatingReference", "RelatedResourceObjects"),
        row::<ifc::IfcMaterialClassificationRelationship>(
            Classification,
            "MaterialClassifications",
            "ClassifiedMaterial",
        ),
    ]
};

#[derive(Default)]
pub(crate) struct Indexes {
    /// The records of all [`RELATIONSHIPS`], so that the file's records are gone through only once.
    relationships: OnceLock<Vec<(Slot, &'static Relationship)>>,
    edges: [OnceLock<Edges>; ASSOCIATIONS],
    broken: OnceLock<Broken>,
    pub(crate) projects: OnceLock<Vec<Slot>>,
    membership: OnceLock<project::Membership>,
}

/// The relationships with broken syntax that opening the model did not read, and so did not find.
#[derive(Default)]
pub(crate) struct Broken {
    pub(crate) records: Vec<Slot>,
    /// For each record that one of them mentions: that relationship.
    pub(crate) by_mention: HashMap<Slot, Slot>,
}

impl Model {
    fn relationships(&self) -> &[(Slot, &'static Relationship)] {
        self.indexes.relationships.get_or_init(|| {
            self.records.classified(|class| RELATIONSHIPS.iter().find(|it| class.is_a(it.entity))).collect()
        })
    }

    pub(crate) fn broken_relationships(&self) -> &Broken {
        self.indexes.broken.get_or_init(|| {
            let mut broken = Broken::default();
            for record in self.relationships().iter().map(|(slot, _)| self.records.at(*slot)) {
                if !self.graph.unread.records.contains_key(&record.slot) && record.check_syntax().is_err() {
                    broken.records.push(record.slot);
                    broken.by_mention.extend(edges::mentioned(record).map(|slot| (slot, record.slot)));
                }
            }
            broken
        })
    }

    pub(crate) fn edges(&self, association: Association) -> &Edges {
        self.indexes.edges[association as usize].get_or_init(|| {
            let wanted =
                self.relationships().iter().filter(|(_, relationship)| relationship.association == association);
            Edges::new(wanted.map(|(slot, relationship)| (self.records.at(*slot), *relationship)))
        })
    }

    /// What is wrong with the groups, materials and classifications: broken records, references that lead nowhere,
    /// and cycles.
    ///
    /// [`warnings`](Self::warnings) leaves these out, since opening a model does not read them. This call does.
    pub fn relation_warnings(&self) -> Vec<Error> {
        let lazy = [Association::Grouping, Association::Material, Association::Classification];
        let mut warnings: Vec<_> = lazy.iter().flat_map(|it| &self.edges(*it).warnings).cloned().collect();
        warnings.extend(relation::group_cycles(self));
        let targets = |association| self.edges(association).targets().map(|slot| self.element_at(slot));
        warnings.extend(targets(Association::Material).filter_map(material::fault));
        warnings.extend(targets(Association::Classification).filter_map(classification::fault));
        // Many usages can lead to one broken material.
        let mut seen = foldhash::HashSet::default();
        warnings.retain(|warning| seen.insert((warning.line(), warning.message().to_owned())));
        warnings.truncate(limits::WARNINGS);
        warnings
    }
}

impl<'m, E> Element<'m, E> {
    /// What the element itself is related to, in the order of the relationships' ids.
    pub(crate) fn associations(self, association: Association) -> &'m [Edge] {
        self.model.edges(association).from(self.record().slot)
    }

    /// Like [`associations`](Self::associations), but an error if one of the element's relationships is broken.
    fn sound_associations(self, association: Association) -> Result<&'m [Edge], Error> {
        match self.model.edges(association).broken.get(&self.record().slot) {
            Some(error) => Err(error.clone()),
            None => Ok(self.associations(association)),
        }
    }
}
