//! The attributes of every entity in IFC2X3, IFC4 and IFC4X3.
//!
//! Reading STEP, reading ifcXML and editing all go by this one table.
//!
//! ```
//! use psets_core::Release;
//! use psets_core::entity::{Entity, IfcDoor};
//! use psets_ifc::schema;
//!
//! let tag = schema::attribute(IfcDoor::TYPE, Release::Ifc4, "Tag").unwrap();
//! assert_eq!((tag.type_name(), tag.width(), tag.is_optional()), ("IfcIdentifier", Some(255), true));
//! assert!(schema::attribute(IfcDoor::TYPE, Release::Ifc2x3, "OperationType").is_none());
//! ```

mod attribute;
mod class;
mod declarations;
mod generated;
mod role;

use psets_core::Release;
use psets_core::entity::EntityType;
use psets_core::measure::DataType;

pub use self::attribute::{Attribute, Content};
pub(crate) use self::class::{Class, class, classes};
pub(crate) use self::role::{Form, Link, Role};

/// An entity's attributes in the order of a record, inherited ones included and inverse ones not.
///
/// If the release lacks the entity, they are those of the nearest release that has it, since drafts use such entities.
pub fn attributes(entity: EntityType, release: Release) -> &'static [Attribute] {
    class(entity, release).all
}

/// The one of an entity's [`attributes`] that has this name, in any letter case.
pub fn attribute(entity: EntityType, release: Release, name: &str) -> Option<&'static Attribute> {
    class(entity, release).attribute(name)
}

/// The items of the enumeration of exactly this name, such as `IfcCurrencyEnum`; none if the release lacks it.
pub fn items(enumeration: &str, release: Release) -> &'static [&'static str] {
    declarations::named_type(enumeration, release).map_or(&[], |named| named.items)
}

/// The most characters that a text of this type may have, if the release sets a limit.
pub fn width(data_type: DataType, release: Release) -> Option<usize> {
    declarations::named_type(data_type.name(), release)?.width
}

/// The data type that the keyword of a typed value names.
pub(crate) fn data_type(keyword: &[u8]) -> Option<DataType> {
    DataType::from_name(str::from_utf8(keyword).ok()?)
}

/// Why a schema that has [no release](Release::of_schema) is refused.
pub(crate) fn unknown(schema: &str) -> String {
    format!("the schema is {schema:?}; only IFC2X, IFC4 and IFC4X1 to IFC4X3 can be read")
}
