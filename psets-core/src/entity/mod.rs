//! The entities of IFC2X3, IFC4 and IFC4X3: a marker type for each, and [`EntityType`] for questions at run time.
//!
//! ```
//! use psets_core::Release;
//! use psets_core::entity::{Entity, EntityType, IfcElement, IfcWall};
//!
//! let wall = EntityType::from_name("IFCWALL").unwrap();
//! assert_eq!(wall, IfcWall::TYPE);
//! assert!(wall.is_a(IfcElement::TYPE, Release::Ifc4));
//! assert!(wall.predefined_types(Release::Ifc4).any(|item| item == "PARAPET"));
//! ```

#[allow(unreachable_pub, reason = "named in public bounds, and sealed by being unreachable")]
pub(crate) mod applies;
#[cfg(feature = "attributes")]
#[allow(unreachable_pub, reason = "named in public bounds, and sealed by being unreachable")]
mod keys;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use self::applies::Id;
pub use self::applies::{AppliesTo, IsA, WritableOn};
pub use self::generated::*;
#[cfg(feature = "attributes")]
pub use self::keys::{AttributeKey, HasAttributesOf, HasPredefinedTypesOf, PredefinedType, Typed};
use crate::error::{Error, Fault};
use crate::release::{RELEASES, Release};
use crate::text::compare_ignoring_case;

/// The marker type of an entity, such as [`IfcWall`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an IFC entity",
    note = "entities are in `psets_core::entity`, such as `IfcWall`"
)]
pub trait Entity: crate::sealed::Sealed + 'static {
    /// The entity as a value.
    const TYPE: EntityType;
    #[doc(hidden)]
    type Id;
    #[doc(hidden)]
    type Lineage;
}

/// Stands where the compiler does not know the entity. No set applies to it.
pub enum AnyEntity {}

/// An entity of any release, as a value. Entities order by name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
pub struct EntityType(u16);

struct Row {
    name: &'static str,
    /// The parent's index per release, or `ROOT` or `ABSENT`.
    parents: [u16; RELEASES],
    counterparts: &'static [u16],
    /// Per release, separated by spaces.
    predefined_types: [&'static str; RELEASES],
}

const ABSENT: u16 = u16::MAX;
const ROOT: u16 = u16::MAX - 1;

macro_rules! entities {
    ($($(#[$doc:meta])? $index:literal $name:ident ($a:literal, $b:literal, $c:literal) $parents:tt $counterparts:tt $lineage:tt $predefined:tt;)*) => {
        use super::{ABSENT, Entity, EntityType, Id, ROOT, Row};

        pub(super) static ROWS: &[Row] = &[$(Row {
            name: stringify!($name),
            parents: $parents,
            counterparts: &$counterparts,
            predefined_types: $predefined,
        }),*];

        $(
            $(#[$doc])?
            pub enum $name {}
            impl crate::sealed::Sealed for $name {}
            #[diagnostic::do_not_recommend]
            impl Entity for $name {
                const TYPE: EntityType = EntityType($index);
                type Id = Id<$a, $b, $c>;
                type Lineage = $lineage;
            }
        )*
    };
}

mod generated;

impl EntityType {
    /// The entity of this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        let index = ROWS.binary_search_by(|row| compare_ignoring_case(row.name, name)).ok()?;
        Some(Self(index as u16))
    }

    /// Every entity of every release, by name.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        (0..ROWS.len() as u16).map(Self)
    }

    const fn row(self) -> &'static Row {
        &ROWS[self.0 as usize]
    }

    /// The position in [`all`](Self::all), for tables by entity. It differs between versions of this crate.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The name as the schema spells it, such as `IfcWall`.
    #[inline]
    pub const fn name(self) -> &'static str {
        self.row().name
    }

    /// Whether the release has this entity.
    pub const fn exists_in(self, release: Release) -> bool {
        self.row().parents[release as usize] != ABSENT
    }

    /// The supertype in a release; `None` for a root, and where the release lacks this entity.
    pub fn parent(self, release: Release) -> Option<Self> {
        let parent = self.row().parents[release as usize];
        (parent < ROOT).then_some(Self(parent))
    }

    /// This entity and its supertypes in a release, nearest first.
    pub fn ancestors(self, release: Release) -> impl Iterator<Item = Self> + Clone {
        std::iter::successors(Some(self), move |entity| entity.parent(release))
    }

    /// Whether this is `other` or, in a release, one of its subtypes.
    ///
    /// `IfcBuildingElement` and `IfcBuiltElement` are two names of one entity, and so are their types.
    #[inline]
    pub fn is_a(self, other: Self, release: Release) -> bool {
        let (mut ancestor, other) = (self, other.name_in(release));
        while ancestor.0 < ROOT && ancestor != other {
            ancestor = Self(ancestor.row().parents[release as usize]);
        }
        ancestor == other || self.name_in(release) == other
    }

    /// Like [`exists_in`](Self::exists_in), under either name of an entity that was renamed.
    pub(crate) const fn is_known_in(self, release: Release) -> bool {
        self.exists_in(release) || matches!(self.newest_name(), IfcBuiltElement::TYPE | IfcBuiltElementType::TYPE)
    }

    /// Whether it is, or may be, an object, a type object, a material or a profile in some release.
    pub(crate) const fn can_have_sets(self) -> bool {
        let mut release = 0;
        while release < RELEASES {
            let mut ancestor = self;
            while ancestor.0 < ROOT {
                if matches!(ancestor, IfcObjectDefinition::TYPE | IfcMaterialDefinition::TYPE | IfcProfileDef::TYPE) {
                    return true;
                }
                ancestor = Self(ancestor.row().parents[release]);
            }
            release += 1;
        }
        matches!(self, IfcRoot::TYPE)
    }

    /// The entity that a release's files have for this one: itself, or else its nearest supertype that the release has,
    /// as IFC2X3 has `IfcFlowTerminal` for `IfcAirTerminal`.
    pub(crate) fn stand_in(self, release: Release) -> Self {
        let own = Release::ALL.iter().copied().find(|&own| self.exists_in(own)).unwrap_or(release);
        self.ancestors(own).find(|ancestor| ancestor.is_known_in(release)).unwrap_or(self).name_in(release)
    }

    #[inline]
    fn name_in(self, release: Release) -> Self {
        match self.newest_name() {
            IfcBuiltElement::TYPE if release < Release::Ifc4x3 => IfcBuildingElement::TYPE,
            IfcBuiltElementType::TYPE if release < Release::Ifc4x3 => IfcBuildingElementType::TYPE,
            newest => newest,
        }
    }

    const fn newest_name(self) -> Self {
        match self {
            IfcBuildingElement::TYPE => IfcBuiltElement::TYPE,
            IfcBuildingElementType::TYPE => IfcBuiltElementType::TYPE,
            _ => self,
        }
    }

    /// An occurrence's type entities, or a type's occurrence entity, in any release: `IfcDoorStyle` and `IfcDoorType`
    /// for `IfcDoor`, and `IfcDoor` for either.
    pub fn counterparts(self) -> impl Iterator<Item = Self> + Clone {
        self.row().counterparts.iter().copied().map(Self)
    }

    /// The items that the attribute `PredefinedType` may hold in a release; none if there is no such attribute.
    pub fn predefined_types(self, release: Release) -> impl Iterator<Item = &'static str> + Clone {
        self.row().predefined_types[release as usize].split_ascii_whitespace()
    }
}

/// Whether any release gives the entity this predefined type. It is `const` so that `#[pset]` can check its argument.
pub(crate) const fn has_predefined_type(entity: EntityType, wanted: &str) -> bool {
    // The compiler interprets this for each set of the catalog, and a call such as `len()` is slow there.
    let (wanted, length) = (wanted.as_bytes(), wanted.len());
    let mut release = RELEASES;
    while release > 0 {
        release -= 1;
        let items = entity.row().predefined_types[release].as_bytes();
        let (mut at, end) = (0, items.len());
        while at < end {
            let mut alike = 0;
            while alike < length && at < end && items[at] != b' ' && items[at] == wanted[alike] {
                (at, alike) = (at + 1, alike + 1);
            }
            if alike == length && (at == end || items[at] == b' ') {
                return true;
            }
            while at < end && items[at] != b' ' {
                at += 1;
            }
            at += 1;
        }
    }
    false
}

impl fmt::Debug for EntityType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for EntityType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for EntityType {
    type Err = Error;

    /// Like [`from_name`](Self::from_name), with an error that suggests a near name.
    fn from_str(name: &str) -> Result<Self, Error> {
        Self::from_name(name).ok_or_else(|| Fault::unknown("entity", name, Self::all().map(Self::name)).into())
    }
}

by_name!(EntityType);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_found_in_any_case() {
        for entity in EntityType::all() {
            assert_eq!(EntityType::from_name(&entity.name().to_lowercase()), Some(entity));
        }
        assert_eq!(EntityType::from_name("IfcWal"), None);
    }

    #[test]
    fn the_hierarchy_is_the_releases_own() {
        assert_eq!(IfcWall::TYPE.parent(Release::Ifc4), Some(IfcBuildingElement::TYPE));
        assert_eq!(IfcWall::TYPE.parent(Release::Ifc4x3), Some(IfcBuiltElement::TYPE));
        assert!(IfcWall::TYPE.is_a(IfcBuiltElement::TYPE, Release::Ifc2x3));
        assert!(IfcProject::TYPE.is_a(IfcObject::TYPE, Release::Ifc2x3));
        assert!(!IfcProject::TYPE.is_a(IfcObject::TYPE, Release::Ifc4));
        assert!(!IfcAirTerminal::TYPE.exists_in(Release::Ifc2x3));
    }

    #[test]
    fn predefined_types_match_whole_items() {
        for (entity, &release) in EntityType::all().flat_map(|entity| Release::ALL.iter().map(move |it| (entity, it))) {
            assert!(entity.predefined_types(release).all(|item| has_predefined_type(entity, item)), "{entity}");
        }
        assert!(has_predefined_type(IfcValve::TYPE, "FAUCET"));
        assert!(has_predefined_type(IfcValve::TYPE, "NOTDEFINED"));
        assert!(!has_predefined_type(IfcValve::TYPE, "AUCET"));
        assert!(!has_predefined_type(IfcValve::TYPE, "FAUCE"));
        assert!(!has_predefined_type(IfcValve::TYPE, "FAUCETS"));
        assert!(!has_predefined_type(IfcRoot::TYPE, "FAUCET"));
    }
}
