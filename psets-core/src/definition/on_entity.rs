//! Properties that are for only some of their set's entities, or that differ between them.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Applicability, PropertyDefinition};
use crate::entity::EntityType;
use crate::measure::DataType;

/// One of the entities that a property [is for](PropertyDefinition::with_entity), with what holds there alone.
///
/// ```
/// use psets_core::entity::{Entity, IfcSlab, IfcWall};
/// use psets_core::measure::DataType;
/// use psets_core::{OnEntity, PropertyDefinition};
///
/// let on_slabs = OnEntity::from(IfcSlab::TYPE).with_required(true).with_revit_parameter("Default Thickness");
/// let depth = PropertyDefinition::single("Depth", DataType::Length).with_entity(on_slabs);
/// assert!(depth.on(&IfcSlab::TYPE.into()).unwrap().is_required());
/// assert!(depth.on(&IfcWall::TYPE.into()).is_none());
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OnEntity {
    entity: Applicability,
    #[serde(skip_serializing_if = "Option::is_none")]
    measure: Option<DataType>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    required: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    revit_parameter: Option<String>,
}

impl OnEntity {
    /// Gives the property a narrower data type there. Its own must be `IfcValue`, or the [base](DataType::base) of this.
    pub fn with_measure(self, measure: DataType) -> Self {
        Self { measure: Some(measure), ..self }
    }

    /// Says whether the property must have a value there.
    pub fn with_required(self, required: bool) -> Self {
        Self { required, ..self }
    }

    /// Names the Revit parameter that fills the property there.
    pub fn with_revit_parameter(self, parameter: impl Into<String>) -> Self {
        Self { revit_parameter: Some(parameter.into()), ..self }
    }

    /// The entity, as the set lists it.
    pub fn entity(&self) -> &Applicability {
        &self.entity
    }

    /// The data type there, if it is stated.
    pub fn measure(&self) -> Option<DataType> {
        self.measure
    }

    /// Whether a value is required there, even if it is not elsewhere.
    pub fn is_required(&self) -> bool {
        self.required
    }

    /// The Revit parameter there, if it is stated.
    pub fn revit_parameter(&self) -> Option<&str> {
        self.revit_parameter.as_deref()
    }
}

impl From<Applicability> for OnEntity {
    fn from(entity: Applicability) -> Self {
        Self { entity, measure: None, required: false, revit_parameter: None }
    }
}

impl From<EntityType> for OnEntity {
    fn from(entity: EntityType) -> Self {
        Applicability::from(entity).into()
    }
}

/// `IfcWall`, or `IfcSlab (IfcAreaMeasure, required, from Area in Revit)`.
impl fmt::Display for OnEntity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let facts = [
            self.measure.map(|measure| measure.to_string()),
            self.required.then(|| "required".to_owned()),
            self.revit_parameter().map(|parameter| format!("from {parameter} in Revit")),
        ];
        match facts.into_iter().flatten().collect::<Vec<_>>().as_slice() {
            [] => write!(f, "{}", self.entity),
            facts => write!(f, "{} ({})", self.entity, facts.join(", ")),
        }
    }
}

/// Properties that differ by entity.
impl PropertyDefinition {
    /// Says that it is for this one of its set's entities. A property that lists none is for all of them.
    pub fn with_entity(mut self, entity: impl Into<OnEntity>) -> Self {
        self.applies_to.push(entity.into());
        self
    }

    /// Replaces the [entities that it is for](Self::with_entity).
    pub fn with_entities(self, entities: impl IntoIterator<Item = OnEntity>) -> Self {
        Self { applies_to: entities.into_iter().collect(), ..self }
    }

    /// The entities that it is for. It is empty if the property is the same on all that its set applies to.
    #[inline]
    pub fn applies_to(&self) -> &[OnEntity] {
        &self.applies_to
    }

    /// The property as it is for one of the entities that its set lists; `None` if it is not for that one. The result
    /// lists no entity.
    pub fn on(&self, listed: &Applicability) -> Option<Cow<'_, Self>> {
        self.on_nearest(|own| (own == listed).then_some(()))
    }

    /// Like [`on`](Self::on), for an object that several of its entities may stand for. `distance` is `None` for one that
    /// does not, and least for the one that counts.
    #[inline]
    pub fn on_nearest<D: Ord>(&self, distance: impl Fn(&Applicability) -> Option<D>) -> Option<Cow<'_, Self>> {
        if self.applies_to.is_empty() {
            return Some(Cow::Borrowed(self));
        }
        let covering = self.applies_to.iter().filter_map(|on| Some((distance(&on.entity)?, on)));
        covering.min_by(|a, b| a.0.cmp(&b.0)).map(|(_, on)| Cow::Owned(self.changed_for(on)))
    }

    fn changed_for(&self, on: &OnEntity) -> Self {
        Self {
            measures: on.measure.map_or_else(|| self.measures.clone(), |measure| vec![measure]),
            required: self.required || on.required,
            revit_parameter: on.revit_parameter().or(self.revit_parameter()).map(str::to_owned),
            applies_to: Vec::new(),
            ..self.clone()
        }
    }
}
