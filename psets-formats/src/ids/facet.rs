//! The six facets, of which applicability and requirements are made.

use psets_core::entity::EntityType;

use super::{Cardinality, Parameter, ValueType};

/// One thing that is asked of an element. It displays as a requirement in words.
#[derive(Clone, Debug)]
pub struct Facet {
    pub(super) line: usize,
    pub(super) condition: Condition,
    pub(super) cardinality: Cardinality,
    pub(super) instructions: Option<String>,
    pub(super) uri: Option<String>,
}

impl Facet {
    pub(super) fn new(condition: Condition) -> Self {
        Self { line: 0, condition, cardinality: Cardinality::Required, instructions: None, uri: None }
    }

    /// The line on which it starts.
    pub fn line(&self) -> usize {
        self.line
    }

    /// What it looks for.
    pub fn condition(&self) -> &Condition {
        &self.condition
    }

    /// Whether that must, may or must not be there.
    pub fn cardinality(&self) -> Cardinality {
        self.cardinality
    }

    /// How to meet it.
    pub fn instructions(&self) -> Option<&str> {
        self.instructions.as_deref()
    }

    /// Where the property, class or material is defined.
    pub fn uri(&self) -> Option<&str> {
        self.uri.as_deref()
    }
}

/// What a facet looks for. A parameter that is `None` allows anything. It displays as an applicability in words.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Condition {
    /// The element's entity and predefined type.
    Entity(EntityFilter),
    /// An attribute with a value.
    #[non_exhaustive]
    Attribute {
        /// The attribute's name.
        name: Parameter,
        /// Its value, in SI.
        value: Option<Parameter>,
    },
    /// A property or a quantity with a value.
    Property(PropertyFilter),
    /// A classification.
    #[non_exhaustive]
    Classification {
        /// The name of the system.
        system: Option<Parameter>,
        /// The code, or one above it.
        value: Option<Parameter>,
    },
    /// A material.
    #[non_exhaustive]
    Material {
        /// The name or category of a material, layer, profile or constituent.
        value: Option<Parameter>,
    },
    /// A whole that the element is part of, directly or not.
    #[non_exhaustive]
    PartOf {
        /// The whole's entity and predefined type.
        whole: Option<EntityFilter>,
        /// The one relationship to follow.
        relation: Option<Relation>,
    },
    /// The facet has no clear meaning, for this reason. It is also a [fault](super::Specification::faults).
    Unclear(String),
}

/// Entities, without their subtypes, and a predefined type.
#[derive(Clone, Debug)]
pub struct EntityFilter {
    pub(super) name: Parameter,
    pub(super) predefined_type: Option<Parameter>,
    entities: Vec<EntityType>,
}

impl EntityFilter {
    pub(super) fn new(name: Parameter, predefined_type: Option<Parameter>) -> Self {
        let named = |spell: fn(&str) -> String| -> Vec<_> {
            EntityType::all().filter(|entity| name.admits_text(&spell(entity.name()))).collect()
        };
        let entities = if name.is_list() {
            name.values().filter_map(|text| EntityType::from_name(text.trim())).collect()
        } else {
            Some(named(str::to_uppercase)).filter(|found| !found.is_empty()).unwrap_or_else(|| named(str::to_owned))
        };
        Self { name, predefined_type, entities }
    }

    /// The entity's name, as it is written.
    pub fn name(&self) -> &Parameter {
        &self.name
    }

    /// The entities of any release that the name stands for, even if it is not in capitals.
    pub fn entities(&self) -> &[EntityType] {
        &self.entities
    }

    /// Whether the name is written in capitals, as IDS demands.
    pub fn is_in_capitals(&self) -> bool {
        let is_named = |entity: &EntityType| {
            let capitals = entity.name().to_uppercase();
            self.name.admits_text(&capitals) || self.name.values().any(|text| text.trim() == capitals)
        };
        self.entities.iter().all(is_named)
    }

    /// An item of the entity's `PredefinedType`, or the name of a user-defined type.
    pub fn predefined_type(&self) -> Option<&Parameter> {
        self.predefined_type.as_ref()
    }
}

/// Properties, by their sets, names, data type and values.
#[derive(Clone, Debug)]
pub struct PropertyFilter {
    pub(super) set: Parameter,
    pub(super) name: Parameter,
    pub(super) data_type: Option<ValueType>,
    pub(super) value: Option<Parameter>,
    pub(super) is_difference: bool,
}

impl PropertyFilter {
    /// The set's name.
    pub fn set(&self) -> &Parameter {
        &self.set
    }

    /// The property's name.
    pub fn name(&self) -> &Parameter {
        &self.name
    }

    /// The data type that the value must have, exactly.
    pub fn data_type(&self) -> Option<&ValueType> {
        self.data_type.as_ref()
    }

    /// The value, in SI.
    pub fn value(&self) -> Option<&Parameter> {
        self.value.as_ref()
    }

    /// Whether the value is a difference of temperatures, so that 10 °C in a model is 10 K. Only definitions say so.
    pub fn is_difference(&self) -> bool {
        self.is_difference
    }
}

/// A way to be part of something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// As a part of an assembly, or a storey of a building.
    Aggregation,
    /// As a member of a group, system or zone.
    Grouping,
    /// As an element in a storey or space.
    Containment,
    /// As a component on a host.
    Nesting,
    /// As an opening in an element, or as what fills that opening.
    Opening,
}

impl Relation {
    pub(super) const ALL: [Self; 5] =
        [Self::Aggregation, Self::Grouping, Self::Containment, Self::Nesting, Self::Opening];

    /// In any letter case. One of the two names of [`Opening`](Self::Opening) is enough.
    pub(super) fn named(written: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|relation| {
            let is_its = |word: &str| relation.name().split(' ').any(|name| name.eq_ignore_ascii_case(word));
            written.split_whitespace().all(is_its)
        })
    }

    /// Its name in an IDS, such as `IFCRELAGGREGATES`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Aggregation => "IFCRELAGGREGATES",
            Self::Grouping => "IFCRELASSIGNSTOGROUP",
            Self::Containment => "IFCRELCONTAINEDINSPATIALSTRUCTURE",
            Self::Nesting => "IFCRELNESTS",
            Self::Opening => "IFCRELVOIDSELEMENT IFCRELFILLSELEMENT",
        }
    }
}
