//! Where a value goes: into which set and over which property, under which names and by which definition.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};
use psets_core::entity::EntityType;
use psets_core::text::{equal_ignoring_case, fold, has_reserved_prefix};
use psets_core::{Definition, Kind, NameMatch, PropertyDefinition};

use super::constraint::takes_as;
use super::encode::unwritable;
use super::request::definition_of;
use crate::load::NameId;
use crate::lookup::{BASE_QUANTITIES, Rank};
use crate::set::Set;
use crate::step::index::Slot;
use crate::{Element, Error, ErrorKind, Model, Property, PropertyLookup, PropertyTarget, SetLookup};

/// A set with more members than this is searched through a map.
const FEW: usize = 64;

#[derive(Clone)]
pub(super) struct Place<'a, 'm> {
    pub(super) element: Element<'m>,
    /// The names to write. That of the set counts only for a new set.
    pub(super) set: &'a str,
    pub(super) name: &'a str,
    pub(super) set_definition: Option<&'m Definition>,
    /// As the file's release has it.
    pub(super) definition: Option<Cow<'m, PropertyDefinition>>,
    /// The element's own property, which is replaced.
    pub(super) own: Option<Property<'m>>,
    pub(super) inherited: Option<Property<'m>>,
    /// The element's own set that takes the value; `None` for a new one.
    pub(super) own_set: Option<Set<'m>>,
    /// Whether that set holds quantities, where anything but the value says so.
    pub(super) quantities: Option<bool>,
}

impl<'m> Place<'_, 'm> {
    /// The property that is replaced or overridden.
    pub(super) fn present(&self) -> Option<Property<'m>> {
        self.own.or(self.inherited)
    }

    pub(super) fn expected(self) -> Expected<'m> {
        let attribute = self.own_set.and_then(|set| definition_of(set.attribute(self.name)?.1)).map(Cow::Owned);
        Expected { present: self.present(), definition: attribute.or(self.definition) }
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

    /// The model's property that a value would replace, or override if it is the type's.
    pub fn present(&self) -> Option<Property<'m>> {
        self.present
    }
}

/// Finds places, and keeps what makes that quick for many values.
pub(super) struct Finder<'m> {
    model: &'m Model,
    base_quantities: HashMap<Option<EntityType>, Vec<&'m Definition>>,
    /// By the names of a family and its property.
    targets: HashMap<(&'m str, &'m str), PropertyTarget<'m>>,
    large_sets: HashMap<Slot, HashMap<NameId, Vec<Slot>>>,
    /// By set, the properties that may be written though no definition has them for the element.
    admitted: HashMap<String, HashSet<String>>,
    /// The same, in the order in which they were admitted.
    admissions: Vec<[String; 2]>,
    /// The file's names of sets and properties, by their folded form. They are found on first use.
    spellings: Option<HashMap<String, Vec<&'m str>>>,
    /// The element at hand with its predefined types, if the edit changes them.
    pub(super) retyped: Option<(Element<'m>, Vec<String>)>,
}

pub(super) fn mismatch(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Mismatch, cause)
}

impl<'m> Finder<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        Self {
            model,
            base_quantities: HashMap::default(),
            targets: HashMap::default(),
            large_sets: HashMap::default(),
            admitted: HashMap::default(),
            admissions: Vec::new(),
            spellings: None,
            retyped: None,
        }
    }

    pub(super) fn admit(&mut self, set: &str, name: &str) {
        if self.admitted.entry(set.to_owned()).or_default().insert(name.to_owned()) {
            self.admissions.push([set, name].map(str::to_owned));
        }
    }

    pub(super) fn admitted_count(&self) -> usize {
        self.admissions.len()
    }

    pub(super) fn forget_admitted_after(&mut self, count: usize) {
        for [set, name] in self.admissions.drain(count.min(self.admissions.len())..) {
            self.admitted.entry(set).or_default().remove(&name);
        }
    }

    fn takes(&self, element: Element<'m>, set: &Definition) -> bool {
        let retyped = self.retyped.as_ref().filter(|(retyped, _)| *retyped == element);
        retyped.map_or_else(|| element.takes(set), |(_, items)| takes_as(element, set, items))
    }

    /// The element's own sets that a name may mean. For one that has no definition they are found without a search.
    fn own_sets(&mut self, element: Element<'m>, set: &str) -> Vec<Set<'m>> {
        let (model, is_wide) = (self.model, element.own_sets().nth(FEW).is_some());
        if !is_wide || model.definition(set).is_some() || equal_ignoring_case(set, BASE_QUANTITIES) {
            return element.own_sets().collect();
        }
        self.spellings(set).iter().flat_map(|name| element.own_sets_named(name)).collect()
    }

    fn spellings(&mut self, name: &str) -> &[&'m str] {
        let all = self.spellings.get_or_insert_with(|| {
            let mut all: HashMap<_, Vec<_>> = HashMap::default();
            self.model.graph.names.iter().for_each(|name| all.entry(fold(name)).or_default().push(&**name));
            all
        });
        all.get(&fold(name)).map_or(&[], Vec::as_slice)
    }

    /// The properties of exactly these names in these sets, the one that reading prefers last.
    pub(super) fn exactly(&mut self, sets: impl Iterator<Item = Set<'m>>, name: &str) -> Vec<Property<'m>> {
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
    pub(super) fn defined(
        &mut self,
        element: Element<'m>,
        set: &'m Definition,
        property: &'m PropertyDefinition,
    ) -> Result<Place<'m, 'm>, Error> {
        if set.is_family() {
            let member = self.member_of_family(element, set, property)?;
            return self.named(element, member, property.name());
        }
        let (release, lookup) = (self.model.release(), PropertyLookup::defined(self.model, set, property));
        let own = lookup.best(element, element.own_sets());
        let inherited = lookup.best(element, element.inherited_sets());
        let set_name = property.set_in(release).or(set.name_in(release));
        let (set_name, name) = match (set_name.zip(property.name_in(release)), own.or(inherited)) {
            (Some(names), _) => names,
            (None, Some(found)) => (found.set(), found.name()),
            (None, None) if set_name.is_none() && set.match_name(BASE_QUANTITIES).is_some() => {
                (BASE_QUANTITIES, property.name())
            }
            (None, None) => return Err(unwritable(format_args!("{release} has no such property"))),
        };
        let definition = set.property_in(property, release).unwrap_or(Cow::Borrowed(property));
        // A view must not contradict the set that it is a view of.
        if let Some(whole) = self.model.definition(set_name).filter(|whole| set.is_partial() && !whole.is_partial()) {
            let known =
                whole.find_property(name).map_or_else(|| whole.require_property(name), |(known, _)| Ok(known))?;
            let known = &*whole.property_in(known, release).unwrap_or(Cow::Borrowed(known));
            let bases = |it: &PropertyDefinition| it.measures().iter().map(|it| it.base()).collect::<Vec<_>>();
            if !definition.takes_any_kind() && bases(known) != bases(&definition) {
                let theirs: Vec<_> = known.measures().iter().map(ToString::to_string).collect();
                return Err(mismatch(format_args!("the registered set has it as {}", theirs.join(", "))));
            }
        }

        let set_lookup = SetLookup::defined(self.model, set);
        let rank = |candidate: Set<'m>| match property.set_in(release) {
            Some(moved_to) => equal_ignoring_case(candidate.name(), moved_to).then_some(Rank::Name(NameMatch::Exact)),
            None => set_lookup.rank(element, candidate.name()),
        };
        let quantities = definition.parts().map_or(definition.kind() == Kind::Quantity, Definition::is_quantity_set);
        let fits = |candidate: &Set<'m>| {
            candidate.holds_quantities().is_some_and(|sort| sort == quantities || definition.takes_any_kind())
        };
        let own_set = holding_or_best(element.own_sets(), own, fits, rank);
        let quantities = own_set.and_then(Set::holds_quantities).or(Some(quantities));

        // A set that the model has where it does not belong can be changed, but is not taken from a type that it is for.
        let (valid, is_ranked) = (set.outline_in(release, Some(property)), |held: Set<'m>| rank(held).is_some());
        let is_own = own.is_some() || own_set.is_some() || element.own_sets().any(is_ranked);
        let is_inherited = !is_own && (inherited.is_some() || element.inherited_sets().any(is_ranked));
        if !is_own && !self.takes(element, valid) {
            match element.type_object().filter(|its_type| its_type.takes(valid)) {
                Some(its_type) => {
                    let advice = format_args!("set it on the type, {}", its_type.record());
                    return Err(mismatch(format_args!("{}; {advice}", element.misfit(valid))));
                }
                None if !is_inherited => return Err(mismatch(element.misfit(valid))),
                None => {}
            }
        }
        let is_foreign = !set.is_standard() && !set.is_partial() && set_name == set.name();
        if let Some(only) = set.release().filter(|only| is_foreign && *only != release && !is_own && !is_inherited) {
            return Err(unwritable(format_args!("the set is for {only}, and the model is {release}")));
        }
        if !is_own && !is_inherited && set_name == "Pset_Draughting" {
            return Err(unwritable("buildingSMART's validation service refuses this set as deprecated"));
        }
        let definition = narrowed(element, definition, own.or(inherited).is_some())?;
        let (set_definition, definition) = (Some(set), Some(definition));
        Ok(Place { element, set: set_name, name, set_definition, definition, own, inherited, own_set, quantities })
    }

    /// The place of a property that is given by its names. A property of exactly those names stays under them.
    pub(super) fn named<'a>(
        &mut self,
        element: Element<'m>,
        set: &'a str,
        name: &'a str,
    ) -> Result<Place<'a, 'm>, Error>
    where
        'm: 'a,
    {
        let model = self.model;
        let exact_own = self.exactly(element.own_sets_named(set), name).pop();
        let exact_inherited = self.exactly(element.inherited_sets().filter(|held| held.name() == set), name).pop();
        let is_exact = exact_own.or(exact_inherited).is_some();
        let is_admitted = self.admitted.get(set).is_some_and(|names| names.contains(name));
        // A partial definition says nothing of the elements that it is not for.
        let known = model.definition(set).filter(|known| !(known.is_partial() || is_admitted) || element.takes(known));
        let known = known.or_else(|| self.base_quantities(element, set, name).filter(|_| !is_exact));
        let property = known.and_then(|known| known.find_property(name)).map(|found| found.0);
        let is_open = is_admitted || known.is_some_and(Definition::is_partial);
        let property = property.filter(|property| !is_open || element.takes_property(property));
        if let (Some(known), Some(property), false) = (known, property, is_exact) {
            let place = self.defined(element, known, property)?;
            let is_base = known.match_name(set) == Some(NameMatch::BaseQuantities);
            return Ok(Place { set: if is_base { set } else { place.set }, ..place });
        }

        let lookup = LazyCell::new(|| model.lookup(Some(set), name).literal());
        let own_sets = self.own_sets(element, set);
        let is_large = |held: &Set<'m>| model.graph.members(held.attachment.set).len() > FEW;
        let is_absent = exact_own.is_none()
            && own_sets.iter().any(is_large)
            && model.definition(set).is_none()
            && self.spellings(name).is_empty();
        let own = exact_own.or_else(|| lookup.best(element, own_sets.iter().copied().filter(|_| !is_absent)));
        let inherited =
            exact_inherited.or_else(|| lookup.best(element, element.inherited_sets().filter(|_| own.is_none())));
        let set_lookup = LazyCell::new(|| model.set_lookup(set).literal());
        let can_hold =
            |candidate: &Set<'m>| candidate.holds_quantities().is_some() || candidate.attribute(name).is_some();
        let fits = |candidate: &Set<'m>| own.is_some() || can_hold(candidate);
        let own_set = holding_or_best(own_sets.iter().copied(), own, fits, |candidate| {
            set_lookup.rank(element, candidate.name())
        });
        let sort_of = |slot: Slot| crate::set::holds_quantities(model.records.at(slot));
        let quantities = own_set.map(|held| held.attachment.set).or(inherited.map(|found| found.set)).and_then(sort_of);

        let present = own.or(inherited);
        if present.is_none() && !is_admitted {
            check_new_names(element, (set, name), known, own_set.is_none())?;
        }
        let (set, name) = present.map_or((set, name), |present| (present.set(), present.name()));
        let definition =
            property.map(|property| property.in_release(model.release()).unwrap_or(Cow::Borrowed(property)));
        let definition =
            definition.filter(|found| found.takes_any_kind() || known.map(Definition::is_quantity_set) == quantities);
        let definition = definition.map(|found| narrowed(element, found, true)).transpose()?;
        Ok(Place { element, set, name, set_definition: known, definition, own, inherited, own_set, quantities })
    }

    /// The name of the set that a family's property goes into.
    fn member_of_family(
        &mut self,
        element: Element<'m>,
        family: &'m Definition,
        property: &'m PropertyDefinition,
    ) -> Result<&'m str, Error> {
        let (pattern, name) = (family.name(), property.name());
        let target = self.targets.entry((pattern, name));
        target.or_insert_with(|| self.model.property_target(Some(pattern), name)).only_set(element)?.ok_or_else(|| {
            mismatch(format_args!("no set that fits {pattern} has this property for an {}", element.entity_name()))
        })
    }

    /// The element's `Qto_…BaseQuantities` that has this quantity, if the set is `BaseQuantities`.
    fn base_quantities(&mut self, element: Element<'m>, set: &str, name: &str) -> Option<&'m Definition> {
        if !equal_ignoring_case(set, BASE_QUANTITIES) {
            return None;
        }
        let sets = self.base_quantities.entry(element.entity_by_type().or(element.entity()));
        let sets = sets.or_insert_with(|| self.model.base_quantities(element).collect());
        sets.iter().copied().find(|set| set.find_property(name).is_some() && element.takes(set))
    }
}

/// The definition as it is for the element. A property that is for other entities can be changed, but not added.
fn narrowed<'m>(
    element: Element<'m>,
    definition: Cow<'m, PropertyDefinition>,
    is_present: bool,
) -> Result<Cow<'m, PropertyDefinition>, Error> {
    match element.narrow(&definition) {
        Some(Cow::Owned(narrowed)) => Ok(Cow::Owned(narrowed)),
        None if !is_present => Err(mismatch(element.misfit_of_property(&definition))),
        _ => Ok(definition),
    }
}

/// Among some sets, the one that holds a property, or else the one whose name fits best and that reading prefers.
fn holding_or_best<'m>(
    sets: impl Iterator<Item = Set<'m>> + Clone,
    property: Option<Property<'m>>,
    fits: impl Fn(&Set<'m>) -> bool,
    rank: impl Fn(Set<'m>) -> Option<Rank>,
) -> Option<Set<'m>> {
    let holding =
        property.and_then(|property| sets.clone().find(|set| set.attachment.set == property.set && fits(set)));
    let ranked =
        sets.filter_map(|set| Some(((rank(set)?, Reverse(set.attachment.set)), set))).filter(|(_, set)| fits(set));
    holding.or_else(|| ranked.min_by_key(|(key, _)| *key).map(|(_, set)| set))
}

/// Checks the names of a property that an element does not have, and that its set's definition, if any, lacks.
fn check_new_names(
    element: Element<'_>,
    (set, name): (&str, &str),
    known: Option<&Definition>,
    is_new_set: bool,
) -> Result<(), Error> {
    let model = element.model;
    if name.is_empty() || is_new_set && set.is_empty() {
        return Err(mismatch("a new set or property needs a name"));
    }
    if let Some(known) = known.filter(|known| !known.is_partial()) {
        known.require_property(name).map_err(mismatch)?;
    }
    let is_inherited = || element.inherited_sets().any(|inherited| inherited.name() == set);
    if known.is_none()
        && is_new_set
        && has_reserved_prefix(set)
        && model.has_standard_sets(model.release())
        && !is_inherited()
    {
        model.registry().require(Some(model.release()), set).map_err(mismatch)?;
    }
    // PSE002
    let looks_reserved = set.get(..4).is_some_and(|it| it.eq_ignore_ascii_case("pset")) && !has_reserved_prefix(set);
    if known.is_none() && is_new_set && looks_reserved && model.graph.name_id(set).is_none() {
        return Err(mismatch(
            "the set's name starts like the standard's `Pset_`; give a set of your own another prefix",
        ));
    }
    Ok(())
}
