//! The part that each entity plays in reading.

use psets_core::entity::{self as ifc, Entity, EntityType};
use psets_core::measure::DataType;

use super::Attribute;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Left out of the index.
    Geometry,
    Other,
    /// In no release that we know.
    Unknown,
    /// An occurrence or a context.
    Object,
    TypeObject,
    Material,
    Profile,
    /// Where the set lists its properties, unless it keeps them in attributes, and where it names its material or profile.
    Set {
        members: Option<u8>,
        holder: Option<u8>,
    },
    Property(Form),
    /// Where the relating record and the related ones stand.
    Relation {
        link: Link,
        relating: u8,
        related: u8,
    },
    Unit,
    /// Parsed when a value needs it, so its syntax is checked beforehand.
    Support,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Single,
    Quantity(DataType),
    Enumerated,
    List,
    Bounded,
    Table,
    Reference,
    /// Where the parts stand.
    Complex(u8),
}

/// What the relating record is to the related ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Link {
    Type,
    Container,
    Whole,
    /// The opening that a door fills, or the element of a port, which stands in for a whole.
    Seat,
    Set,
    Constraint,
}

/// The role that `ancestor` gives to those of its subtypes that have none of their own. `attributes` are the subtype's.
pub(super) fn inherited_from(ancestor: EntityType, attributes: &[Attribute]) -> Option<Role> {
    let position = |names: &[&str]| attributes.iter().find(|it| names.contains(&it.name())).map(|it| it.position);
    let starting = |start: &str| attributes.iter().find(|it| it.name().starts_with(start)).map(|it| it.position);
    let relation = |link| Some(Role::Relation { link, relating: starting("Relating")?, related: starting("Related")? });
    let quantity = |data_type| Role::Property(Form::Quantity(data_type));
    Some(match ancestor {
        ifc::IfcRepresentationItem::TYPE
        | ifc::IfcRepresentation::TYPE
        | ifc::IfcRepresentationMap::TYPE
        | ifc::IfcProductRepresentation::TYPE
        | ifc::IfcObjectPlacement::TYPE
        | ifc::IfcConnectionGeometry::TYPE
        | ifc::IfcPresentationStyleAssignment::TYPE => Role::Geometry,

        ifc::IfcObjectDefinition::TYPE => Role::Object,
        ifc::IfcTypeObject::TYPE => Role::TypeObject,
        ifc::IfcMaterial::TYPE | ifc::IfcMaterialDefinition::TYPE => Role::Material,
        ifc::IfcProfileDef::TYPE => Role::Profile,

        ifc::IfcPropertySetDefinition::TYPE | ifc::IfcMaterialProperties::TYPE | ifc::IfcProfileProperties::TYPE => {
            Role::Set {
                members: position(&["HasProperties", "Quantities", "Properties", "ExtendedProperties"]),
                holder: position(&["Material", "ProfileDefinition"]),
            }
        }

        ifc::IfcPropertySingleValue::TYPE => Role::Property(Form::Single),
        ifc::IfcPropertyEnumeratedValue::TYPE => Role::Property(Form::Enumerated),
        ifc::IfcPropertyListValue::TYPE => Role::Property(Form::List),
        ifc::IfcPropertyBoundedValue::TYPE => Role::Property(Form::Bounded),
        ifc::IfcPropertyTableValue::TYPE => Role::Property(Form::Table),
        ifc::IfcPropertyReferenceValue::TYPE => Role::Property(Form::Reference),
        ifc::IfcComplexProperty::TYPE => Role::Property(Form::Complex(position(&["HasProperties"])?)),
        ifc::IfcPhysicalComplexQuantity::TYPE => Role::Property(Form::Complex(position(&["HasQuantities"])?)),
        ifc::IfcQuantityLength::TYPE => quantity(DataType::Length),
        ifc::IfcQuantityArea::TYPE => quantity(DataType::Area),
        ifc::IfcQuantityVolume::TYPE => quantity(DataType::Volume),
        ifc::IfcQuantityWeight::TYPE => quantity(DataType::Mass),
        ifc::IfcQuantityTime::TYPE => quantity(DataType::Time),
        ifc::IfcQuantityCount::TYPE => quantity(DataType::Count),
        ifc::IfcQuantityNumber::TYPE => quantity(DataType::Numeric),

        ifc::IfcRelDefinesByProperties::TYPE => relation(Link::Set)?,
        ifc::IfcRelDefinesByType::TYPE => relation(Link::Type)?,
        ifc::IfcRelContainedInSpatialStructure::TYPE => relation(Link::Container)?,
        ifc::IfcRelDecomposes::TYPE | ifc::IfcRelVoidsElement::TYPE | ifc::IfcRelProjectsElement::TYPE => {
            relation(Link::Whole)?
        }
        ifc::IfcRelFillsElement::TYPE => relation(Link::Seat)?,
        // Here the port is the relating one.
        ifc::IfcRelConnectsPortToElement::TYPE => {
            Role::Relation { link: Link::Seat, relating: starting("Related")?, related: starting("Relating")? }
        }
        ifc::IfcResourceConstraintRelationship::TYPE | ifc::IfcPropertyConstraintRelationship::TYPE => {
            relation(Link::Constraint)?
        }

        ifc::IfcNamedUnit::TYPE | ifc::IfcDerivedUnit::TYPE | ifc::IfcMonetaryUnit::TYPE => Role::Unit,
        ifc::IfcUnitAssignment::TYPE
        | ifc::IfcDerivedUnitElement::TYPE
        | ifc::IfcMeasureWithUnit::TYPE
        | ifc::IfcPropertyEnumeration::TYPE
        | ifc::IfcMetric::TYPE
        | ifc::IfcTable::TYPE
        | ifc::IfcTableRow::TYPE
        | ifc::IfcTableColumn::TYPE => Role::Support,
        _ => return None,
    })
}
