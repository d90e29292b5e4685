//! What the generated table is made of: each release's types, and the attributes that each entity declares itself.

use psets_core::Release;

use super::{Content, generated};

/// A type of the schema that is not an entity.
#[derive(Debug)]
pub(super) struct Type {
    pub(super) name: &'static str,
    pub(super) content: Content,
    pub(super) is_list: bool,
    /// Whether a select type admits simple values.
    pub(super) selects_values: bool,
    pub(super) width: Option<usize>,
    pub(super) items: &'static [&'static str],
}

pub(super) const fn plain_type(name: &'static str, content: Content) -> Type {
    Type { name, content, is_list: false, selects_values: false, width: None, items: &[] }
}

pub(super) const fn list_type(name: &'static str, content: Content) -> Type {
    Type { is_list: true, ..plain_type(name, content) }
}

pub(super) const fn narrow_text(name: &'static str, width: usize) -> Type {
    Type { width: Some(width), ..plain_type(name, Content::Text) }
}

pub(super) const fn enumeration(name: &'static str, items: &'static [&'static str]) -> Type {
    Type { items, ..plain_type(name, Content::Item) }
}

pub(super) const fn select(name: &'static str, selects_values: bool) -> Type {
    Type { selects_values, ..plain_type(name, Content::Select) }
}

/// What an entity declares.
pub(super) enum Declared {
    Explicit {
        name: &'static str,
        type_name: &'static str,
        is_optional: bool,
        is_list: bool,
    },
    /// The name of an inherited attribute that this entity derives.
    Derived(&'static str),
    Inverse(Inverse),
}

/// An attribute that stands in no record, since it is another entity's reference to this one.
#[derive(Debug)]
pub(crate) struct Inverse {
    pub(crate) name: &'static str,
    /// The entity that refers to this one.
    pub(crate) entity: &'static str,
    /// Its attribute that does.
    pub(crate) attribute: &'static str,
}

pub(super) const fn required(name: &'static str, type_name: &'static str) -> Declared {
    Declared::Explicit { name, type_name, is_optional: false, is_list: false }
}

pub(super) const fn optional(name: &'static str, type_name: &'static str) -> Declared {
    Declared::Explicit { name, type_name, is_optional: true, is_list: false }
}

pub(super) const fn required_list(name: &'static str, type_name: &'static str) -> Declared {
    Declared::Explicit { name, type_name, is_optional: false, is_list: true }
}

pub(super) const fn optional_list(name: &'static str, type_name: &'static str) -> Declared {
    Declared::Explicit { name, type_name, is_optional: true, is_list: true }
}

pub(super) const fn derived(name: &'static str) -> Declared {
    Declared::Derived(name)
}

pub(super) const fn inverse(name: &'static str, entity: &'static str, attribute: &'static str) -> Declared {
    Declared::Inverse(Inverse { name, entity, attribute })
}

/// The type of exactly this name; `None` for an entity. The table is sorted, with EXPRESS's own types first.
pub(super) fn named_type(name: &str, release: Release) -> Option<&'static Type> {
    let types = [generated::IFC2X3_TYPES, generated::IFC4_TYPES, generated::IFC4X3_TYPES][release as usize];
    let order = |name| (str::starts_with(name, "Ifc"), name);
    types.binary_search_by_key(&order(name), |known| order(known.name)).ok().map(|index| &types[index])
}

/// What the entity of exactly this name declares itself.
pub(super) fn declared_by(entity: &str, release: Release) -> &'static [Declared] {
    let entities = [generated::IFC2X3_ENTITIES, generated::IFC4_ENTITIES, generated::IFC4X3_ENTITIES][release as usize];
    entities.binary_search_by_key(&entity, |(name, _)| name).map_or(&[], |index| entities[index].1)
}
