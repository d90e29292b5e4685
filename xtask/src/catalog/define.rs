//! From the corrected files to the catalog's definitions.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail, ensure};
use psets_core::{Definition, Enumeration, Item, Kind, PropertyDefinition, Release};
use psets_formats::generator::{self, RawProperty};

use super::errata::{self, Notes};
use super::lineage::Lineage;
use super::overlay::{self, Overlay};
use super::source::{Place, Standard};
use super::{labels, table};

/// The sets of every release, by name.
pub(crate) type Catalog = BTreeMap<Release, Vec<Definition>>;

/// How a description of the standard says that its property is deprecated.
const DEPRECATION: &str = "DEPRECATION";

pub(super) fn catalog(mut standard: Standard) -> Result<(Catalog, Overlay)> {
    let notes = errata::apply(&mut standard)?;
    let lineage = Lineage::load(&standard)?;
    labels::carry(&mut standard, &lineage)?;
    let item_labels = labels::of_items(&standard);
    let deprecated = forget_descriptions(&mut standard);
    let overlay = overlay::apply(&mut standard, &lineage)?;

    let mut plain = Catalog::new();
    for (&release, sets) in &standard.releases {
        plain.insert(release, generator::define(&table::key(release), sets.values())?);
        check(release, &plain[&release], &notes[&release])?;
    }
    let enumerations = enumerations(&plain, &notes, &item_labels);
    let facts = Facts { plain: &plain, notes, deprecated, enumerations, lineage, overlay };
    let finish = |(&release, sets): (_, &Vec<_>)| {
        Ok((release, sets.iter().map(|set| facts.set(release, set)).collect::<Result<_>>()?))
    };
    Ok((plain.iter().map(finish).collect::<Result<_>>()?, facts.overlay))
}

/// The standard's descriptions may not be copied. All that is kept of them is which properties they deprecate.
fn forget_descriptions(standard: &mut Standard) -> BTreeSet<(Release, Place)> {
    fn forget(property: &mut RawProperty) {
        property.descriptions.clear();
        property.item_descriptions.clear();
        property.parts.iter_mut().for_each(forget);
    }
    let mut deprecated = BTreeSet::new();
    for (&release, sets) in &mut standard.releases {
        for set in sets.values_mut() {
            set.descriptions.clear();
            for property in &mut set.properties {
                if property.descriptions.iter().any(|(_, text)| text.contains(DEPRECATION)) {
                    deprecated.insert((release, Place::new(&set.name, &property.name)));
                }
                forget(property);
            }
        }
    }
    deprecated
}

/// Stops at the faults that a user's file may have, but the standard's may not.
fn check(release: Release, sets: &[Definition], notes: &BTreeMap<Place, Notes>) -> Result<()> {
    let mut lists = BTreeMap::new();
    for set in sets {
        let name = set.name();
        let needs_template = release != Release::Ifc2x3 && !set.is_quantity_set();
        ensure!(set.release() == Some(release), "{release} {name} says that it is of another release");
        ensure!(set.template().is_some() || !needs_template, "{release} {name} has no template type");
        for listed in set.applies_to() {
            let mut items = listed.entity().predefined_types(release);
            let is_known = listed.predefined_type().is_none_or(|item| items.any(|known| known == item));
            ensure!(listed.entity().exists_in(release) && is_known, "{release} {name}: the schema has no {listed}");
        }
        for property in set.properties() {
            let place = Place::new(name, property.name());
            ensure!(property.measures().iter().all(|m| m.exists_in(release)), "{release} {place:?}: unknown measure");
            let Some(enumeration) = property.enumeration() else { continue };
            let (name, items) = identity(enumeration);
            ensure!(!items.iter().any(|item| item.contains(['.', ' '])), "{release} {place:?}: a malformed item");
            if !notes.get(&place).is_some_and(|notes| notes.own_list) {
                let first = lists.entry(name).or_insert_with(|| items.clone());
                ensure!(*first == items, "{release} {place:?}: {name} has other items elsewhere");
            }
        }
    }
    Ok(())
}

/// Enumerations are one where both the name and the items agree, in whatever order.
type Identity<'a> = (&'a str, BTreeSet<&'a str>);

fn identity(enumeration: &Enumeration) -> Identity<'_> {
    (enumeration.name(), enumeration.items().iter().map(Item::value).collect())
}

/// Each enumeration with its items in the newest release's order, and the labels and aliases of all releases.
fn enumerations<'a>(
    plain: &'a Catalog,
    notes: &BTreeMap<Release, BTreeMap<Place, Notes>>,
    labels: &BTreeMap<String, String>,
) -> BTreeMap<Identity<'a>, Enumeration> {
    let mut found = BTreeMap::<_, (_, BTreeSet<_>)>::new();
    for (release, set) in plain.iter().rev().flat_map(|(release, sets)| sets.iter().map(move |set| (release, set))) {
        for property in set.properties() {
            let Some(enumeration) = property.enumeration() else { continue };
            let notes = notes[release].get(&Place::new(set.name(), property.name()));
            let (_, aliases) = found.entry(identity(enumeration)).or_insert((enumeration, BTreeSet::new()));
            aliases.extend(notes.into_iter().flat_map(|notes| notes.aliases.iter().copied()));
        }
    }
    let finished = |enumeration: &Enumeration, aliases: BTreeSet<(&str, &str)>| {
        let items = enumeration.items().iter().map(Item::value).map(|value| {
            let item = labels.get(&value.to_uppercase()).iter().fold(Item::new(value), |i, l| i.with_label("en", l));
            aliases.iter().filter(|alias| alias.0 == value).fold(item, |item, alias| item.with_alias(alias.1))
        });
        Enumeration::new(enumeration.name(), items)
    };
    found.into_iter().map(|(identity, (enumeration, aliases))| (identity, finished(enumeration, aliases))).collect()
}

/// All that is known of the sets beyond what their own files say.
struct Facts<'a> {
    plain: &'a Catalog,
    notes: BTreeMap<Release, BTreeMap<Place, Notes>>,
    deprecated: BTreeSet<(Release, Place)>,
    enumerations: BTreeMap<Identity<'a>, Enumeration>,
    lineage: Lineage,
    overlay: Overlay,
}

impl Facts<'_> {
    fn set(&self, release: Release, plain: &Definition) -> Result<Definition> {
        let name = plain.name();
        let label = labels::spelt_out(name.split_once('_').map_or(name, |(_, rest)| rest));
        let mut set = plain.clone().into_builder().with_label("en", &label);
        for other in others(release) {
            set = match self.lineage.set(release, name, other) {
                Some(there) if there == name => set,
                Some(there) => set.with_name_in(other, there),
                None => set.with_absence_in(other),
            };
        }
        let properties = plain.properties().iter().map(|property| {
            let place = Place::new(name, property.name());
            let property = self.property(release, &place, property)?;
            others(release).try_fold(property, |property, other| self.link(property, release, &place, other))
        });
        Ok(set.with_properties(properties.collect::<Result<Vec<_>>>()?).build()?)
    }

    fn property(&self, release: Release, place: &Place, plain: &PropertyDefinition) -> Result<PropertyDefinition> {
        let key = (release, place.clone());
        let mut property = match (plain.enumeration(), self.overlay.columns.get(&key), plain.measures()) {
            (Some(listed), ..) => {
                PropertyDefinition::enumerated(plain.name(), self.enumerations[&identity(listed)].clone())
            }
            (_, Some(columns), &[input, output]) => {
                let [first, second, third] = columns[..] else { bail!("{place:?}: a table has three columns") };
                let first = first.split_once(' ').map_or(Ok((first, output)), |(name, m)| m.parse().map(|m| (name, m)));
                PropertyDefinition::table2(plain.name(), input, output, [first?, (second, input), (third, input)])
            }
            _ => plain.clone(),
        };
        property = plain.labels().iter().fold(property, |property, (tag, text)| property.with_label(tag, text));
        property = plain.descriptions().iter().fold(property, |p, (tag, text)| p.with_description(tag, text));
        let difference = self.notes[&release].get(place).is_some_and(|notes| notes.difference);
        Ok(property.with_difference(difference).with_deprecated(self.deprecated.contains(&key)))
    }

    /// Adds how the property differs in another release.
    fn link(
        &self,
        own: PropertyDefinition,
        release: Release,
        place: &Place,
        other: Release,
    ) -> Result<PropertyDefinition> {
        let set_there = self.lineage.set(release, &place.set, other);
        let there = match self.lineage.properties(release, place, other).as_slice() {
            [only] => only.clone(),
            [first, ..] if Some(first.set.as_str()) == set_there => first.clone(),
            // Where several sets were folded into one, there is no one place to go back to. And the absence of a
            // whole set is said once, on the set.
            _ => return Ok(if set_there.is_some() { own.with_absence_in(other) } else { own }),
        };
        let set = self.plain[&other].iter().find(|set| set.name() == there.set);
        let counterpart = set.and_then(|set| set.property(&there.property)).context("the lineage is checked")?;
        let mut linked = own.clone();
        if there.property != place.property {
            linked = linked.with_name_in(other, &there.property);
        }
        if Some(there.set.as_str()) != set_there {
            linked = linked.with_set_in(other, &there.set);
        }
        if counterpart.kind() != own.kind() {
            linked = linked.with_kind_in(other, counterpart.kind());
        }
        if counterpart.measures() != own.measures() && !matches!(counterpart.kind(), Kind::Reference | Kind::Complex) {
            linked = linked.with_measures_in(other, counterpart.measures());
        }
        Ok(linked)
    }
}

fn others(release: Release) -> impl Iterator<Item = Release> {
    Release::ALL.iter().copied().filter(move |other| *other != release)
}
