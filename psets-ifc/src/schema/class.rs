//! An entity as a file of some release means it.

use std::sync::OnceLock;

use psets_core::Release;
use psets_core::entity::{
    Entity, EntityType, IfcMaterialProperties, IfcProfileProperties, IfcPropertySetDefinition, IfcRoot,
};

use super::declarations::Inverse;
use super::{Attribute, Role, attribute, role};

/// What names a record, best first.
const NAMES: [&str; 4] = ["Name", "ProfileName", "LayerSetName", "FamilyName"];

/// The entities whose subtypes are sets. Their own attributes say what the set is called and whose it is.
const SET_ROOTS: [EntityType; 3] =
    [IfcPropertySetDefinition::TYPE, IfcMaterialProperties::TYPE, IfcProfileProperties::TYPE];

#[derive(Debug)]
pub(crate) struct Class {
    /// `None` for the class of all entities that no release has.
    pub(crate) entity: Option<EntityType>,
    /// The file's release, or the nearest that has the entity. Drafts and older schemas use such entities.
    pub(crate) release: Release,
    pub(crate) role: Role,
    /// The attributes in the order of a record. An unknown entity is given those of `IfcRoot`.
    pub(crate) all: &'static [Attribute],
    /// The positions of attributes that are asked for too often to search for them.
    pub(crate) global_id: Option<u8>,
    pub(crate) name: Option<u8>,
    pub(crate) predefined_type: Option<u8>,
    /// For a set that keeps its values in attributes: those attributes, which are its last.
    pub(crate) values: &'static [Attribute],
}

/// The classes of a release by [`EntityType::index`], and last that of an unknown entity.
pub(crate) fn classes(release: Release) -> &'static [Class] {
    static CLASSES: [OnceLock<Vec<Class>>; Release::ALL.len()] = [const { OnceLock::new() }; _];
    CLASSES[release as usize].get_or_init(|| {
        let unknown = Class { entity: None, role: Role::Unknown, ..Class::new(IfcRoot::TYPE, release) };
        EntityType::all().map(|entity| Class::new(entity, release)).chain([unknown]).collect()
    })
}

pub(crate) fn class(entity: EntityType, release: Release) -> &'static Class {
    &classes(release)[entity.index()]
}

impl Class {
    fn new(entity: EntityType, wanted: Release) -> Self {
        let having = Release::ALL.iter().copied().filter(|release| entity.exists_in(*release));
        let release = having.min_by_key(|release| (*release as usize).abs_diff(wanted as usize)).unwrap_or(wanted);
        let all = attribute::of(entity, release);
        let role = entity.ancestors(release).find_map(|it| role::inherited_from(it, all)).unwrap_or(Role::Other);
        let position = |name: &str| all.iter().find(|it| it.name() == name).map(|it| it.position);
        let root = entity.ancestors(release).find(|it| SET_ROOTS.contains(it));
        let root = root.filter(|_| matches!(role, Role::Set { members: None, .. }));
        let values = root.map(|root| &all[attribute::of(root, release).len()..]);
        Self {
            entity: Some(entity),
            release,
            role,
            all,
            global_id: position("GlobalId"),
            name: NAMES.into_iter().find_map(position),
            predefined_type: position("PredefinedType"),
            values: values.unwrap_or_default(),
        }
    }

    /// The position in `classes` of the entity that a record's keyword names.
    pub(crate) fn index_of(classes: &[Self], keyword: &[u8]) -> u16 {
        let entity = str::from_utf8(keyword).ok().and_then(EntityType::from_name);
        entity.map_or(classes.len() - 1, EntityType::index) as u16
    }

    pub(crate) fn is_a(&self, other: EntityType) -> bool {
        self.entity.is_some_and(|entity| entity.is_a(other, self.release))
    }

    /// The attribute of this name, in any letter case.
    #[inline]
    pub(crate) fn attribute(&self, name: &str) -> Option<&'static Attribute> {
        self.all.iter().find(|attribute| attribute.name().eq_ignore_ascii_case(name))
    }

    pub(crate) fn inverses(&self) -> impl Iterator<Item = &'static Inverse> {
        self.entity.into_iter().flat_map(|entity| attribute::inverses(entity, self.release))
    }
}
