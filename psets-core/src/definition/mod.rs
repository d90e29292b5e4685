//! What a set is: its name, its entities and its properties.

#[macro_use]
mod translations;

mod applicability;
mod builder;
mod conform;
mod enumeration;
mod json;
mod limits;
mod on_entity;
mod outline;
mod property;
#[cfg(feature = "json-schema")]
mod schema;
#[cfg(feature = "proptest")]
mod strategy;
mod validate;
mod writable;

use std::cmp::Ordering;

pub use self::applicability::{Applicability, Template};
pub use self::builder::DefinitionBuilder;
pub use self::enumeration::{Enumeration, Item};
pub(crate) use self::json::Version;
pub(crate) use self::limits::TextPattern;
pub use self::limits::is_within_tolerance;
pub use self::on_entity::OnEntity;
pub use self::outline::Outlines;
pub(crate) use self::property::{InRelease, OwnType, ScalarCheck};
pub use self::property::{Kind, PropertyDefinition};
pub use self::translations::{LabelOrigin, Translations};
pub(crate) use self::validate::Demand;
use crate::error::{Error, Fault};
use crate::release::RELEASES;
use crate::text::equal_ignoring_case;
use crate::{Release, SetValue};

/// The definition of a property set, a quantity set, or the parts of a complex property.
///
/// [`#[pset]`](macro@crate::pset) declares one at compile time, and [`Definition::builder`] at run time.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub(crate) name: String,
    pub(crate) release: Option<Release>,
    pub(crate) template: Option<Template>,
    pub(crate) applies_to: Vec<Applicability>,
    pub(crate) labels: Translations,
    pub(crate) descriptions: Translations,
    pub(crate) properties: Vec<PropertyDefinition>,
    pub(crate) quantities: bool,
    pub(crate) complex: bool,
    pub(crate) family: bool,
    pub(crate) partial: bool,
    pub(crate) standard: bool,
    pub(crate) deprecated: bool,
    pub(crate) releases: [InRelease; RELEASES],
    /// Those of its groups, and then its own.
    pub(crate) rules: Code<Vec<RuleFn>>,
}

pub(crate) type RuleFn = fn(&SetValue<'_>) -> Result<(), Error>;

/// The part of a definition that is code, and so is neither compared nor stored.
#[derive(Clone, Debug, Default)]
pub(crate) struct Code<T>(pub(crate) T);

impl<T> PartialEq for Code<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// How a name in a file stands for a set, a property or an item. A better match is less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NameMatch {
    /// It is the name.
    Exact,
    /// It is the name in another release.
    OtherRelease,
    /// It is one of those in another letter case.
    OtherCase,
    /// It is `BaseQuantities`, and the set is some `Qto_…BaseQuantities`.
    BaseQuantities,
    /// It is an alias of the property. This is better than another letter case, and worse than another release's name.
    Alias,
}

impl Ord for NameMatch {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for NameMatch {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl NameMatch {
    #[inline]
    fn rank(self) -> u8 {
        match self {
            Self::Exact => 0,
            Self::OtherRelease => 1,
            Self::Alias => 2,
            Self::OtherCase => 3,
            Self::BaseQuantities => 4,
        }
    }

    fn of(found: &str, name: &str, others: &mut dyn Iterator<Item = &str>) -> Option<Self> {
        if found == name {
            return Some(Self::Exact);
        }
        let mut other_case = equal_ignoring_case(found, name);
        for other in others {
            if found == other {
                return Some(Self::OtherRelease);
            }
            other_case |= equal_ignoring_case(found, other);
        }
        other_case.then_some(Self::OtherCase)
    }
}

impl Definition {
    /// The name in files.
    #[inline]
    pub fn name(&self) -> &str {
        &self.name
    }

    described!(name);

    /// The release that the set belongs to; `None` if it holds in all.
    pub fn release(&self) -> Option<Release> {
        self.release
    }

    /// The template type, if the set states one.
    pub fn template(&self) -> Option<Template> {
        self.template
    }

    /// The entities that the set lists. [`is_applicable`](Self::is_applicable) takes their subtypes into account.
    pub fn applies_to(&self) -> &[Applicability] {
        &self.applies_to
    }

    /// The properties, in order.
    #[inline]
    pub fn properties(&self) -> &[PropertyDefinition] {
        &self.properties
    }

    /// The property of exactly this name.
    pub fn property(&self, name: &str) -> Option<&PropertyDefinition> {
        self.properties.iter().find(|property| property.name == name)
    }

    /// The property that a name in a file best stands for, and how well.
    pub fn find_property(&self, name: &str) -> Option<(&PropertyDefinition, NameMatch)> {
        self.find_index(name).map(|(rank, index)| (&self.properties[index], rank))
    }

    pub(crate) fn find_index(&self, name: &str) -> Option<(NameMatch, usize)> {
        self.properties.iter().enumerate().filter_map(|(i, property)| Some((property.match_name(name)?, i))).min()
    }

    /// Like [`find_property`](Self::find_property).
    ///
    /// # Errors
    ///
    /// If there is no such property. The message suggests a near name.
    pub fn require_property(&self, name: &str) -> Result<&PropertyDefinition, Error> {
        self.find_property(name).map(|found| found.0).ok_or_else(|| self.unknown_property(name))
    }

    fn unknown_property(&self, name: &str) -> Error {
        let known = self.properties.iter().map(PropertyDefinition::name);
        Error::from(Fault::unknown("property", name, known)).naming(name)
    }

    /// Whether it is a quantity set: `IfcElementQuantity`.
    pub fn is_quantity_set(&self) -> bool {
        self.quantities
    }

    /// Whether it is the parts of a complex property or a group of fields, and no set of its own.
    pub fn is_complex(&self) -> bool {
        self.complex
    }

    /// Whether it stands for whichever set of a pattern an element has. Its name is then that pattern, in which `*` is
    /// any text.
    pub fn is_family(&self) -> bool {
        self.family
    }

    /// Whether it lists only some of the set's properties and entities, so that others are no fault. The definitions
    /// that an IDS gives are partial.
    pub fn is_partial(&self) -> bool {
        self.partial
    }

    /// Whether it is declared as the standard's own, which alone may be named `Pset_…` or `Qto_…`.
    pub fn is_standard(&self) -> bool {
        self.standard
    }

    /// Whether the whole set should no longer be used.
    pub fn is_deprecated(&self) -> bool {
        self.deprecated
    }

    /// Whether it has a rule over the whole set, or over one of its groups.
    pub fn has_rule(&self) -> bool {
        !self.rules.0.is_empty()
    }

    /// Its name in a release; `None` if that release has no such set.
    pub fn name_in(&self, release: Release) -> Option<&str> {
        self.releases[release as usize].name(&self.name)
    }

    /// How well a name in a file stands for this set, if at all.
    pub fn match_name(&self, name: &str) -> Option<NameMatch> {
        let is_base = || {
            name.eq_ignore_ascii_case("BaseQuantities")
                && self.name.starts_with("Qto_")
                && self.name.ends_with("BaseQuantities")
        };
        NameMatch::of(name, &self.name, &mut self.releases.iter().filter_map(|there| there.name.as_deref()))
            .or_else(|| is_base().then_some(NameMatch::BaseQuantities))
    }
}
