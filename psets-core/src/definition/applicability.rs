//! Which objects a set is for.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::entity::{Entity, EntityType, IfcPerformanceHistory, IfcTypeObject};
use crate::{Definition, Error, Release};

named_enum! {
    /// Whether a set belongs on occurrences, on types or elsewhere: `IfcPropertySetTemplateTypeEnum`.
    Template "template type" {
        /// On types only.
        TypeDrivenOnly = "PSET_TYPEDRIVENONLY",
        /// On types, and on occurrences, which override them.
        TypeDrivenOverride = "PSET_TYPEDRIVENOVERRIDE",
        /// On occurrences only.
        OccurrenceDriven = "PSET_OCCURRENCEDRIVEN",
        /// On an `IfcPerformanceHistory`.
        PerformanceDriven = "PSET_PERFORMANCEDRIVEN",
        /// On materials.
        MaterialDriven = "PSET_MATERIALDRIVEN",
        /// On profiles.
        ProfileDriven = "PSET_PROFILEDRIVEN",
        /// Quantities on types only.
        QuantityTypeDrivenOnly = "QTO_TYPEDRIVENONLY",
        /// Quantities on types, and on occurrences, which override them.
        QuantityTypeDrivenOverride = "QTO_TYPEDRIVENOVERRIDE",
        /// Quantities on occurrences only.
        QuantityOccurrenceDriven = "QTO_OCCURRENCEDRIVEN",
    }
}

impl Template {
    /// Whether it is one of the three templates for quantity sets.
    pub fn is_for_quantities(self) -> bool {
        self.name().starts_with("QTO_")
    }

    fn allows(self, is_type: bool) -> bool {
        match self {
            Self::TypeDrivenOnly | Self::QuantityTypeDrivenOnly => is_type,
            Self::OccurrenceDriven | Self::QuantityOccurrenceDriven | Self::PerformanceDriven => !is_type,
            _ => true,
        }
    }
}

/// An entity that a set lists, perhaps narrowed to one predefined type. It is written `IfcValve/FAUCET`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Applicability {
    entity: EntityType,
    predefined_type: Option<String>,
}

impl Applicability {
    /// From an entity, and an item of its `PredefinedType` or the name of a user-defined type.
    pub fn new(entity: EntityType, predefined_type: Option<&str>) -> Self {
        Self { entity, predefined_type: predefined_type.map(str::to_owned) }
    }

    /// The entity.
    pub fn entity(&self) -> EntityType {
        self.entity
    }

    /// The predefined type that an object must have.
    pub fn predefined_type(&self) -> Option<&str> {
        self.predefined_type.as_deref()
    }

    /// Whether it stands for an object of this entity and predefined type. It stands for its subtypes too, and for
    /// their counterparts, as `IfcWall` does for `IfcWallType`. An entity that the release lacks, as IFC2X3 does
    /// `IfcAirTerminal`, inherits from the supertypes that it has elsewhere.
    pub fn covers(&self, release: Release, entity: EntityType, predefined_type: Option<&str>) -> bool {
        let mut same = std::iter::once(self.entity).chain(self.entity.counterparts());
        let stand_in = entity.stand_in(release);
        self.allows(predefined_type) && same.any(|listed| listed == entity || stand_in.is_a(listed, release))
    }

    fn allows(&self, predefined_type: Option<&str>) -> bool {
        let is_found = |wanted| predefined_type.is_some_and(|found| crate::text::equal_ignoring_case(found, wanted));
        self.predefined_type().is_none_or(is_found)
    }
}

impl From<EntityType> for Applicability {
    fn from(entity: EntityType) -> Self {
        Self::new(entity, None)
    }
}

impl fmt::Display for Applicability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.entity)?;
        self.predefined_type().map_or(Ok(()), |predefined| write!(f, "/{predefined}"))
    }
}

impl FromStr for Applicability {
    type Err = Error;

    /// Reads `IfcValve` or `IfcValve/FAUCET`, and fails for an unknown entity.
    fn from_str(text: &str) -> Result<Self, Error> {
        let (entity, predefined) = text.split_once('/').unwrap_or((text, ""));
        Ok(Self::new(entity.trim().parse()?, Some(predefined.trim()).filter(|item| !item.is_empty())))
    }
}

impl From<Applicability> for String {
    fn from(applicability: Applicability) -> Self {
        applicability.to_string()
    }
}

impl TryFrom<String> for Applicability {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl Definition {
    /// Whether the set is valid on an object of this entity and predefined type, by the release's own hierarchy.
    ///
    /// A set for `IfcWall` is valid on `IfcWallType`, and the other way round, unless its template type forbids it.
    /// A [partial](Self::is_partial) definition speaks of exactly the entities that it lists, without their subtypes, and
    /// a [family](Self::is_family) that lists none is valid everywhere.
    pub fn is_applicable(&self, release: Release, entity: EntityType, predefined_type: Option<&str>) -> bool {
        if self.family && self.applies_to.is_empty() {
            return true;
        }
        if self.template == Some(Template::PerformanceDriven) && entity == IfcPerformanceHistory::TYPE {
            return true;
        }
        let is_type = entity.stand_in(release).is_a(IfcTypeObject::TYPE, release);
        let covers = |listed: &Applicability| match self.partial {
            true => listed.entity == entity && listed.allows(predefined_type),
            false => listed.covers(release, entity, predefined_type),
        };
        self.template.is_none_or(|template| template.allows(is_type)) && self.applies_to.iter().any(covers)
    }
}
