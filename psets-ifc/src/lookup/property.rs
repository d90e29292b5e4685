//! Which of an element's properties a pair of names means.

use std::cmp::Reverse;
use std::sync::OnceLock;

use psets_core::text::equal_ignoring_case;
use psets_core::{Definition, NameMatch, PropertyDefinition};

use super::registered::names_of;
use super::set::mean_the_same;
use super::{Asked, Rank, SetLookup, key};
use crate::load::Loss;
use crate::load::NameId;
use crate::set::Set;
use crate::{Element, Error, ErrorKind, Model, Property, Source, rivals};

/// A property's name, with or without its set's, ready to be looked up on many elements. [`Model::lookup`] makes one.
///
/// The set's name fits as [`SetLookup`] says. The property's name fits in any letter case, a `*` in it stands for any
/// text, and a registered property is found under its other names too. An element's own property overrides its type's,
/// and after that the exact name wins.
///
/// ```
/// let model = psets_ifc::Model::from_bytes(
///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
///      #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,$,$,$,$,$,$,$);
///      #2=IFCQUANTITYVOLUME('NetVolume',$,$,2.5,$);
///      #3=IFCELEMENTQUANTITY('0wKmB3yXj5ZgdM1qjPzq0a',$,'BaseQuantities',$,$,(#2));
///      #4=IFCRELDEFINESBYPROPERTIES('1hqIFTRjfV6AWq_bMtnZwI',$,$,$,(#1),#3);
///      ENDSEC; END-ISO-10303-21;",
/// )?;
/// let wall = model.element_by_id(1).unwrap();
/// let volume = model.lookup(Some("Qto_*"), "netvolume").find(wall).into_result()?.unwrap();
/// assert_eq!((volume.set(), volume.name()), ("BaseQuantities", "NetVolume"));
/// # Ok::<(), psets_ifc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PropertyLookup<'a> {
    pub(super) model: &'a Model,
    /// `None` for any set.
    pub(super) set: Option<SetLookup<'a>>,
    pub(super) asked: Asked<'a>,
    pub(super) definition: Option<(&'a Definition, &'a PropertyDefinition)>,
    /// The names of the file that fit without a pattern or a definition.
    spellings: OnceLock<Vec<NameId>>,
}

/// What a [`PropertyLookup`] found on an element.
#[derive(Clone, Debug)]
pub enum Found<'m> {
    /// The element has no such property.
    Missing,
    /// One property fits, or all that fit and have a value have the same.
    One(Property<'m>),
    /// These properties fit equally well, and their values differ.
    Conflict(Vec<Property<'m>>),
}

impl<'m> Found<'m> {
    /// The property, if there is one.
    ///
    /// # Errors
    ///
    /// For a conflict. The message names the properties and their values.
    pub fn into_result(self) -> Result<Option<Property<'m>>, Error> {
        let describe = |property: &Property<'_>| match property.value() {
            Ok(value) => format!("{} is {value}", property.path()),
            Err(_) => format!("{} cannot be read", property.path()),
        };
        match self {
            Self::Missing => Ok(None),
            Self::One(property) => Ok(Some(property)),
            Self::Conflict(rivals) => {
                let mut values: Vec<_> = rivals.iter().map(describe).collect();
                values.dedup();
                let message = format!("the properties that fit the name disagree: {}", values.join(", and "));
                Err(match rivals.first() {
                    Some(first) => first.record().error(ErrorKind::Mismatch, message),
                    None => Error::new(ErrorKind::Mismatch, message),
                })
            }
        }
    }
}

/// A property whose names fit.
#[derive(Clone, Copy)]
struct Hit<'m> {
    property: Property<'m>,
    set_rank: Rank,
    name_rank: Rank,
}

impl Model {
    /// Prepares the names of a set and a property for use on this model's elements. Either may be a pattern. Without
    /// a set, the property is looked for in all of an element's sets.
    pub fn lookup(&self, set: Option<&str>, property: &str) -> PropertyLookup<'_> {
        let set = set.map(|set| self.set_lookup(set));
        let registered = set.as_ref().and_then(SetLookup::definition);
        let definition = registered.and_then(|set| Some((set, set.find_property(property.trim_ascii())?.0)));
        PropertyLookup { model: self, set, asked: Asked::new(property), definition, spellings: OnceLock::new() }
    }
}

impl<'a> PropertyLookup<'a> {
    pub(crate) fn defined(model: &'a Model, set: &'a Definition, property: &'a PropertyDefinition) -> Self {
        let (asked, definition) = (Asked::literal(property.name()), Some((set, property)));
        Self { model, set: Some(SetLookup::defined(model, set)), asked, definition, spellings: OnceLock::new() }
    }

    /// The same lookup, in which a `*` stands only for itself.
    #[must_use]
    pub fn literal(mut self) -> Self {
        self.asked.pattern = None;
        Self { set: self.set.map(SetLookup::literal), ..self }
    }

    /// The same lookup, in which a `*` stands only for itself in a name that the file has as it is.
    #[must_use]
    pub fn exact_if_present(mut self) -> Self {
        self.set = self.set.map(SetLookup::exact_if_present);
        let exact = Self { asked: Asked { pattern: None, ..self.asked.clone() }, ..self.clone() };
        let is_held = || self.model.all_elements().any(|element| !exact.matches(element).is_empty());
        if self.asked.pattern.is_some() && exact.occurs() && is_held() { exact } else { self }
    }

    /// Whether the names themselves fit, as they must in a set that no element holds.
    pub fn fits(&self, set: &str, property: &str) -> bool {
        self.set.as_ref().is_none_or(|lookup| lookup.fits(set)) && self.asked.rank(property).is_some()
    }

    /// Whether a name that is not ASCII could fit.
    pub(crate) fn may_fit_any_script(&self) -> bool {
        self.asked.pattern.is_some() || !self.asked.text.is_ascii()
    }

    /// Likewise for the set's name.
    pub(crate) fn set_may_fit_any_script(&self) -> bool {
        self.set.as_ref().is_some_and(|set| set.is_pattern() || !set.asked.text.is_ascii())
    }

    /// Whether either name is a pattern.
    pub fn is_pattern(&self) -> bool {
        self.asked.pattern.is_some() || self.set.as_ref().is_some_and(SetLookup::is_pattern)
    }

    /// The registered set and property that the names stand for.
    pub fn definition(&self) -> Option<(&'a Definition, &'a PropertyDefinition)> {
        self.definition
    }

    /// Whether the file has a set and a property whose names fit, together or not.
    pub fn occurs(&self) -> bool {
        let (graph, defined) = (&self.model.graph, self.definition.map(|(_, property)| property));
        let fits_pattern =
            || self.asked.pattern.is_some() && graph.names.iter().any(|it| self.asked.rank(it).is_some());
        let has_set =
            self.set.as_ref().map_or_else(|| graph.set_names().next().is_some(), |set| set.occurs_for(defined));
        if !has_set || self.model.has_name(&self.asked.text) || fits_pattern() {
            return has_set;
        }
        let is_set = |name: &str| self.set.as_ref().is_none_or(|set| set.rank_for(None, name, defined).is_some());
        let sets = graph.set_names().filter(|set| is_set(&graph.names[*set as usize]));
        sets.filter_map(|set| self.defined_in(set)).any(|(_, it)| names_of(it).any(|name| self.model.has_name(name)))
    }

    /// Whether a property of these names, on this element, is one that the lookup means, however well it fits.
    pub fn covers<E>(&self, element: Element<'_, E>, set: &str, property: &str) -> bool {
        self.set_rank(element.into_any(), set).is_some() && {
            let defined = self.model.graph.name_id(set).map_or(self.definition, |set| self.defined_in(set));
            self.name_rank(set, property, defined).is_some()
        }
    }

    /// The property that the names mean on an element. Of several that fit, those without a value do not count.
    pub fn find<'m, E>(&self, element: Element<'m, E>) -> Found<'m> {
        let (mut first, mut others) = (None, Vec::new());
        self.each_match(element.into_any(), |it| if first.is_none() { first = Some(it) } else { others.push(it) });
        let Some(first) = first else { return Found::Missing };
        if others.is_empty() {
            return Found::One(first);
        }
        others.insert(0, first);
        rivals::drop_nulls(&mut others);
        if rivals::agree(&others) { Found::One(others[0]) } else { Found::Conflict(others) }
    }

    /// Like [`find`](Self::find), for a caller that needs one value, or to know that there is none.
    ///
    /// # Errors
    ///
    /// For a conflict, and if nothing is found while something that may hold the property is [unread](Self::unread).
    pub fn find_one<'m, E>(&self, element: Element<'m, E>) -> Result<Option<Property<'m>>, Error> {
        let found = self.find(element).into_result()?;
        // What was not read may also be an own value that hides the type's.
        // And of two records with one id, either may be meant.
        let is_sound =
            |slot| !matches!(self.model.graph.unread.records.get(&slot), Some(Loss::Replaces(_) | Loss::SharesId));
        let is_own = found.is_some_and(|it| it.source == Source::Own && is_sound(it.slot));
        (!is_own).then(|| self.unread(element)).flatten().map_or(Ok(found), Err)
    }

    /// The properties that fit best among those that the element has in effect, whether or not their values agree.
    /// Of those with the very same names, it has what [`Element::properties`] has.
    pub fn matches<'m, E>(&self, element: Element<'m, E>) -> Vec<Property<'m>> {
        let mut matches = Vec::new();
        self.each_match(element.into_any(), |it| matches.push(it));
        if matches.len() < 2 {
            return matches;
        }
        matches.sort_by_key(|it| (it.source == Source::Type, it.set(), it.name));
        let namesakes = matches.chunk_by(|a, b| (a.source, a.set(), a.name) == (b.source, b.set(), b.name));
        namesakes.flat_map(|namesakes| rivals::distinct(namesakes.to_vec())).collect()
    }

    fn each_match<'m>(&self, element: Element<'m>, mut each: impl FnMut(Property<'m>)) {
        // Nearly always there is one hit or none, which needs no list.
        let (mut first, mut hits) = (None, Vec::new());
        for source in [Source::Own, Source::Type] {
            if first.is_none() || !self.names_one_set() || self.asked.pattern.is_some() {
                self.each_hit_from(
                    element,
                    source,
                    |hit| if first.is_none() { first = Some(hit) } else { hits.push(hit) },
                );
            }
        }
        let Some(first) = first else { return };
        if hits.is_empty() {
            return each(first.property);
        }
        hits.insert(0, first);
        self.drop_overridden(&mut hits);
        let best = hits.iter().map(|hit| (hit.set_rank, hit.name_rank)).min();
        hits.iter().filter(|hit| Some((hit.set_rank, hit.name_rank)) == best).for_each(|hit| each(hit.property));
    }

    fn each_hit_from<'m>(&self, element: Element<'m>, source: Source, mut each: impl FnMut(Hit<'m>)) {
        let Some(index) = element.wide_index(source).filter(|_| self.asked.pattern.is_none()) else {
            let sets =
                element.attachments(source).iter().map(|it| Set { model: element.model, attachment: *it, source });
            return self.each_hit(element, sets, each);
        };
        let other_names = self.definition.into_iter().flat_map(|(_, property)| names_of(property));
        let mut keys: Vec<_> = other_names.chain([&*self.asked.text]).map(key).collect();
        keys.sort_unstable();
        keys.dedup();
        for (set, property) in
            keys.iter().flat_map(|key| index.get(self.set.as_ref().and_then(SetLookup::only_name), key))
        {
            let name_rank = self.name_rank(set.name(), property.name(), self.defined_in(set.attachment.name));
            if let (Some(set_rank), Some(name_rank)) = (self.set_rank(element, set.name()), name_rank) {
                each(Hit { property, set_rank, name_rank });
            }
        }
    }

    /// The best fit among `sets`. Of equal ones it is that in the set with the higher id, and there the later.
    pub(crate) fn best<'m>(&self, element: Element<'_>, sets: impl Iterator<Item = Set<'m>>) -> Option<Property<'m>> {
        let key = |hit: &Hit<'_>| (hit.set_rank, hit.name_rank, Reverse(hit.property.set));
        let mut best: Option<Hit<'m>> = None;
        self.each_hit(element, sets, |hit| {
            if best.is_none_or(|best| key(&hit) <= key(&best)) {
                best = Some(hit);
            }
        });
        best.map(|hit| hit.property)
    }

    fn each_hit<'m>(&self, element: Element<'_>, sets: impl Iterator<Item = Set<'m>>, mut each: impl FnMut(Hit<'m>)) {
        for set in sets {
            let Some(set_rank) = self.set_rank(element, set.name()) else { continue };
            let defined = self.defined_in(set.attachment.name);
            let is_plain = defined.is_none() && self.asked.pattern.is_none() && std::ptr::eq(set.model, self.model);
            let spellings =
                is_plain.then(|| self.spellings.get_or_init(|| self.model.spellings(&self.asked.text).to_vec()));
            for property in set.members().filter(|it| spellings.is_none_or(|ids| ids.contains(&it.name))) {
                if let Some(name_rank) = self.name_rank(set.name(), property.name(), defined) {
                    each(Hit { property, set_rank, name_rank });
                }
            }
        }
    }

    /// Leaves out the type's property where the element has the same, be it under other names.
    fn drop_overridden(&self, hits: &mut Vec<Hit<'_>>) {
        let own: Vec<_> = hits.iter().map(|hit| hit.property).filter(|it| it.source == Source::Own).collect();
        let overrides = |own: &Property<'_>, inherited: Property<'_>| {
            (self.asked.pattern.is_none() || equal_ignoring_case(own.name(), inherited.name()))
                && mean_the_same(self.model, own.set(), inherited.set())
        };
        hits.retain(|hit| hit.property.source == Source::Own || !own.iter().any(|own| overrides(own, hit.property)));
    }

    fn names_one_set(&self) -> bool {
        self.set.as_ref().is_some_and(|set| !set.is_pattern())
    }

    pub(crate) fn set_rank(&self, element: Element<'_>, found: &str) -> Option<Rank> {
        let property = self.definition.map(|(_, property)| property);
        self.set.as_ref().map_or(Some(Rank::Pattern), |set| set.rank_for(Some(element), found, property))
    }

    /// The definition that knows the property's other names in this set of the file.
    fn defined_in(&self, set: NameId) -> Option<(&'a Definition, &'a PropertyDefinition)> {
        let own = self.definition.filter(|_| self.names_one_set());
        own.or_else(|| self.model.renamed_property(set, &self.asked.text)).or(self.definition)
    }

    #[inline]
    fn name_rank(
        &self,
        in_set: &str,
        found: &str,
        defined: Option<(&Definition, &PropertyDefinition)>,
    ) -> Option<Rank> {
        let Some((set, property)) = defined else { return self.asked.rank(found) };
        let padded = || property.match_name(found.trim_ascii()).map(|_| NameMatch::OtherCase);
        let rank = property.match_name(found).or_else(|| (found.len() > found.trim_ascii().len()).then(padded)?)?;
        if found == self.asked.text {
            return Some(Rank::Name(NameMatch::Exact));
        }
        // A former name of this property may be the present name of another.
        let is_anothers =
            || set.match_name(in_set).and(set.find_property(found)).is_some_and(|(_, other)| other < rank);
        (rank == NameMatch::Exact || !is_anothers()).then_some(Rank::Name(rank))
    }
}
