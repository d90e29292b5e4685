//! Where a value goes: into which set and over which property, under which names and by which definition.

use std::borrow::Cow;

use foldhash::HashMap;
use psets_core::entity::EntityType;
use psets_core::{Definition, Kind, NameMatch, PropertyDefinition, Release};

use super::encode::unwritable;
use crate::load::NameId;
use crate::set::Set;
use crate::step::index::Slot;
use crate::typed::{self, match_set};
use crate::{Element, Error, ErrorKind, Model, Property, Source};

/// A set with more members than this is searched through a map.
const FEW: usize = 64;

#[derive(Clone)]
pub(crate) struct Place<'a, 'm> {
    pub(crate) element: Element<'m>,
    /// The names to write.
    pub(crate) set: &'a str,
    pub(crate) name: &'a str,
    /// As the file's release has it.
    pub(crate) definition: Option<Cow<'m, PropertyDefinition>>,
    /// The element's own property, which is replaced.
    pub(crate) own: Option<Property<'m>>,
    pub(crate) inherited: Option<Property<'m>>,
    /// The element's own set that takes the value; `None` for a new one.
    pub(crate) home: Option<Set<'m>>,
    /// Whether that set holds quantities, where anything but the value says so.
    pub(crate) quantities: Option<bool>,
}

impl<'m> Place<'_, 'm> {
    /// The property that is replaced or overridden.
    pub(crate) fn like(&self) -> Option<Property<'m>> {
        self.own.or(self.inherited)
    }

    pub(super) fn expected(self) -> Expected<'m> {
        let attribute = self.home.and_then(|home| home.attribute(self.name)?.1.measure());
        let attribute = attribute.map(|measure| Cow::Owned(PropertyDefinition::single(self.name, measure)));
        Expected { present: self.like(), definition: attribute.or(self.definition) }
    }
}

/// What an edit expects of a value for one property of one element: the result of [`Edit::expected`](crate::Edit::expected).
#[derive(Clone, Debug)]
pub struct Expected<'m> {
    definition: Option<Cow<'m, PropertyDefinition>>,
    present: Option<Property<'m>>,
}

impl<'m> Expected<'m> {
    /// The definition that a value must conform to, as the file's release has it; `None` if any value will do.
    pub fn definition(&self) -> Option<&PropertyDefinition> {
        self.definition.as_deref()
    }

    /// The same [definition](Self::definition), to keep.
    pub fn into_definition(self) -> Option<Cow<'m, PropertyDefinition>> {
        self.definition
    }

    /// The model's property that a value would replace, or override if it is the type's.
    pub fn present(&self) -> Option<Property<'m>> {
        self.present
    }
}

/// Finds places, and keeps what makes that quick for many values.
pub(crate) struct Finder<'m> {
    model: &'m Model,
    definitions: HashMap<Box<str>, Option<&'m Definition>>,
    base_quantities: HashMap<Option<EntityType>, Vec<&'m Definition>>,
    large_sets: HashMap<Slot, HashMap<NameId, Vec<Slot>>>,
}

pub(super) fn mismatch(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Mismatch, cause)
}

impl<'m> Finder<'m> {
    pub(crate) fn new(model: &'m Model) -> Self {
        let (definitions, base_quantities, large_sets) = Default::default();
        Self { model, definitions, base_quantities, large_sets }
    }

    /// The registered set that a name stands for.
    pub(crate) fn definition(&mut self, set: &str) -> Option<&'m Definition> {
        if let Some(known) = self.definitions.get(set) {
            return *known;
        }
        *self.definitions.entry(set.into()).or_insert(self.model.definition(set))
    }

    /// The properties of exactly these names in these sets, the one that reading prefers last.
    pub(crate) fn exactly(&mut self, sets: impl Iterator<Item = Set<'m>>, name: &str) -> Vec<Property<'m>> {
        let graph = &self.model.graph;
        let Some(name) = graph.name_id(name) else { return Vec::new() };
        let mut found = Vec::new();
        for set in sets {
            let members = graph.members(set.attachment.set);
            if members.len() <= FEW {
                found.extend(set.members().filter(|member| member.name == name));
                continue;
            }
            let by_name = self.large_sets.entry(set.attachment.set).or_insert_with(|| {
                let mut by_name: HashMap<_, Vec<_>> = HashMap::default();
                members.iter().for_each(|slot| by_name.entry(graph.name(*slot)).or_default().push(*slot));
                by_name
            });
            found.extend(by_name.get(&name).into_iter().flatten().map(|slot| set.property(*slot, name, None)));
        }
        found
    }

    /// The place of a property that is given by its definition.
    pub(crate) fn defined(
        &self,
        element: Element<'m>,
        set: &'m Definition,
        property: &'m PropertyDefinition,
    ) -> Result<Place<'m, 'm>, Error> {
        let release = self.model.release();
        let own = typed::best(element.own_sets(), set, property);
        let inherited = typed::best(element.inherited_sets(), set, property);
        let set_name = property.set_in(release).or(set.name_in(release));
        let (set_name, name) = match (set_name.zip(property.name_in(release)), own.or(inherited)) {
            (Some(names), _) => names,
            (None, Some(found)) => (found.set(), found.name()),
            // IFC2X3 defines no quantity sets, and its exporters agreed on this name.
            (None, None) if set_name.is_none() && set.match_name("BaseQuantities").is_some() => {
                ("BaseQuantities", property.name())
            }
            (None, None) => return Err(unwritable(format_args!("{release} has no such property"))),
        };
        let registered = self.model.registry().get_in(release, set_name).filter(|it| it.release() != set.release());
        let definition = match registered.and_then(|it| it.property(name)) {
            Some(own) => Cow::Borrowed(own),
            None => property.in_release(release).unwrap_or(Cow::Borrowed(property)),
        };
        let quantities = definition.parts().map_or(definition.kind() == Kind::Quantity, Definition::is_quantity_set);

        let rank = |it: &Set<'m>| match property.set_in(release) {
            Some(moved_to) => it.name().eq_ignore_ascii_case(moved_to).then_some(NameMatch::Exact),
            None => set.match_name(it.name()),
        };
        let fitting = || element.own_sets().filter(|it| it.holds_quantities() == Some(quantities));
        let best = fitting().filter_map(|it| Some(((rank(&it)?, std::cmp::Reverse(it.attachment.set)), it)));
        let holding = own.and_then(|own| fitting().find(|it| it.attachment.set == own.set));
        let home = holding.or_else(|| best.min_by_key(|(key, _)| *key).map(|(_, it)| it));

        let is_held =
            element.own_sets().chain(element.inherited_sets()).any(|it| match_set(it.name(), set, property).is_some());
        if !is_held && !element.takes(registered.unwrap_or(set)) {
            return Err(mismatch(element.misfit(registered.unwrap_or(set))));
        }
        let (definition, quantities) = (Some(definition), Some(quantities));
        Ok(Place { element, set: set_name, name, definition, own, inherited, home, quantities })
    }

    /// The place of a property that is given by its names. A property of exactly those names stays under them.
    pub(crate) fn named<'a>(
        &mut self,
        element: Element<'m>,
        set: &'a str,
        name: &'a str,
    ) -> Result<Place<'a, 'm>, Error>
    where
        'm: 'a,
    {
        let own = self.exactly(element.own_sets_named(set), name).pop();
        let inherited = element.type_object().map(|it| it.own_sets_named(set));
        let inherited = inherited.into_iter().flatten().map(|it| Set { source: Source::Type, ..it });
        let inherited = self.exactly(inherited, name).pop();
        let (like, known) = (own.or(inherited), self.definition(set));
        let known = known.or_else(|| self.base_quantities(element, set, name).filter(|_| like.is_none()));
        let property = known.and_then(|known| known.find_property(name)).map(|found| found.0);

        let mut sets = element.own_sets_named(set);
        let home = match own {
            Some(own) => sets.find(|it| it.attachment.set == own.set),
            None => sets.rfind(|it| it.holds_quantities().is_some() || it.attribute(name).is_some()),
        };
        let model = self.model;
        let sort_of = |slot: Slot| crate::set::holds_quantities(model.records.at(slot));
        let quantities = home.map(|it| it.attachment.set).or(inherited.map(|it| it.set)).and_then(sort_of);
        match (known, property, like) {
            (Some(known), Some(property), None) => {
                let place = self.defined(element, known, property)?;
                let is_base = known.match_name(set) == Some(NameMatch::BaseQuantities);
                return Ok(Place { set: if is_base { set } else { place.set }, ..place });
            }
            (Some(known), None, None) => _ = known.require_property(name).map_err(mismatch)?,
            (None, _, None)
                if home.is_none() && crate::check::is_reserved(set) && model.has_standard_sets(model.release()) =>
            {
                let is_inherited = element.inherited_sets().any(|it| it.name() == set);
                if !is_inherited {
                    model.registry().require(Some(model.release()), set).map_err(mismatch)?;
                }
            }
            _ if like.is_none() && (set.is_empty() && home.is_none() || name.is_empty()) => {
                return Err(mismatch("a new set or property needs a name"));
            }
            _ => {}
        }
        let definition = property.map(|it| it.in_release(model.release()).unwrap_or(Cow::Borrowed(it)));
        let definition = definition.filter(|_| known.map(Definition::is_quantity_set) == quantities);
        Ok(Place { element, set, name, definition, own, inherited, home, quantities })
    }

    /// The element's `Qto_…BaseQuantities` that has this quantity, if the set is `BaseQuantities`.
    fn base_quantities(&mut self, element: Element<'m>, set: &str, name: &str) -> Option<&'m Definition> {
        if !set.eq_ignore_ascii_case("BaseQuantities") {
            return None;
        }
        let (registry, release) = (self.model.registry(), self.model.release().max(Release::Ifc4));
        let sets = self.base_quantities.entry(element.entity_by_type().or(element.entity())).or_insert_with(|| {
            registry.in_release(release).filter(|it| it.match_name(set).is_some() && element.takes(it)).collect()
        });
        sets.iter().copied().find(|set| set.find_property(name).is_some())
    }
}
