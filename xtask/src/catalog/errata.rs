//! Applies `data/errata.tsv`, the corrections to the standard's data.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail, ensure};
use psets_core::Release;
use psets_formats::generator::{RawProperty, RawSet};

use super::source::{Place, Sets, Standard};
use super::table::{self, Row};

#[derive(Clone, Copy)]
enum Correction {
    /// `template`: gives a set without one this template type.
    Template(&'static str),
    /// `classes`: replaces the set's classes.
    Classes(&'static str),
    /// `strip-schema`: `IFCKERNEL/IfcProduct` becomes `IfcProduct`.
    StripSchema,
    /// `no-condition`: the set applies to its classes whatever `ApplicableTypeValue` says.
    NoCondition,
    /// `time-series`: a `TypeSimpleProperty` becomes a reference to an `IfcTimeSeries`.
    TimeSeries,
    /// `type`: gives a property without one this data type.
    Type(&'static str),
    /// `no-limits`: forgets the least and the greatest value.
    NoLimits,
    /// `enumeration`: gives an enumeration without one this name.
    Enumeration(&'static str),
    /// `constants`: the items are those of `ConstantList`.
    Constants,
    /// `constants-if-empty`: the same, where `EnumList` is empty.
    ConstantsIfEmpty,
    /// `once`: keeps the first of a repeated item.
    Once(&'static str),
    /// `item OLD NEW`: respells an item. The old spelling is still read.
    Item(&'static str, &'static str),
    /// `alias ITEM OTHER`: another spelling that is read as the item.
    Alias(&'static str, &'static str),
    /// `own-list`: accepts that the enumeration's name has other items elsewhere in the release.
    OwnList,
    /// `difference`: the temperature takes no offset.
    Difference,
    /// `no-label LANGUAGE TEXT`: drops a label that starts with the text.
    NoLabel(&'static str, &'static str),
}

impl Correction {
    fn parse(name: &str, value: &'static str) -> Result<Self> {
        let pair = || value.split_once(' ').context("the value takes two words");
        Ok(match name {
            "template" => Self::Template(value),
            "classes" => Self::Classes(value),
            "strip-schema" => Self::StripSchema,
            "no-condition" => Self::NoCondition,
            "time-series" => Self::TimeSeries,
            "type" => Self::Type(value),
            "no-limits" => Self::NoLimits,
            "enumeration" => Self::Enumeration(value),
            "constants" => Self::Constants,
            "constants-if-empty" => Self::ConstantsIfEmpty,
            "once" => Self::Once(value),
            "item" => Self::Item(pair()?.0, pair()?.1),
            "alias" => Self::Alias(pair()?.0, pair()?.1),
            "own-list" => Self::OwnList,
            "difference" => Self::Difference,
            "no-label" => Self::NoLabel(pair()?.0, pair()?.1),
            _ => bail!("no correction is called {name}"),
        })
    }

    /// Corrects a set, and says whether it had the fault.
    fn on_set(self, set: &mut RawSet) -> bool {
        let before = (set.template.clone(), set.classes.clone(), set.condition.clone());
        match self {
            Self::Template(template) => _ = set.template.get_or_insert_with(|| template.to_owned()),
            Self::Classes(classes) => {
                set.classes = classes.split(' ').map(|class| (set.line, class.to_owned())).collect();
                set.condition = None;
            }
            Self::StripSchema => {
                for (_, class) in &mut set.classes {
                    class.drain(..class.find('/').map_or(0, |slash| slash + 1));
                }
            }
            Self::NoCondition => set.condition = None,
            _ => {}
        }
        (&before.0, &before.1, &before.2) != (&set.template, &set.classes, &set.condition)
    }

    /// Corrects a property, and says whether it had the fault.
    fn on_property(self, property: &mut RawProperty, notes: &mut Notes) -> bool {
        let before = (property.clone(), notes.clone());
        let enumerated = property.kind.as_deref() == Some("TypePropertyEnumeratedValue");
        let constants = || property.constants.iter().map(|(item, _)| item.clone()).collect();
        let has = |item: &str| property.items.iter().any(|known| known == item);
        match self {
            Self::TimeSeries if property.kind.as_deref() == Some("TypeSimpleProperty") => {
                property.kind = Some("TypePropertyReferenceValue".to_owned());
                property.types = vec![Some("IfcTimeSeries".to_owned())];
            }
            Self::Type(name) if property.types == [None] => property.types = vec![Some(name.to_owned())],
            Self::NoLimits => (property.min, property.max) = (None, None),
            Self::Enumeration(name) if enumerated => _ = property.type_name.get_or_insert_with(|| name.to_owned()),
            Self::Constants => property.items = constants(),
            Self::ConstantsIfEmpty if property.items.is_empty() => property.items = constants(),
            Self::Once(item) => {
                let mut seen = false;
                property.items.retain(|known| known != item || !std::mem::replace(&mut seen, true));
            }
            Self::Item(old, new) if has(old) => {
                let all = property.items.iter_mut().chain(property.constants.iter_mut().map(|(item, _)| item));
                all.filter(|item| *item == old).for_each(|item| new.clone_into(item));
                notes.aliases.insert((new, old));
            }
            Self::Alias(item, other) if has(item) => _ = notes.aliases.insert((item, other)),
            Self::OwnList => notes.own_list = enumerated,
            Self::Difference => notes.difference = true,
            Self::NoLabel(language, start) => {
                property.labels.retain(|(tag, label)| !(tag.starts_with(language) && label.starts_with(start)));
            }
            _ => {}
        }
        (&before.0, &before.1) != (property, notes)
    }
}

/// The corrections to a property that PSD has no way to say.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Notes {
    pub(super) difference: bool,
    pub(super) own_list: bool,
    /// Pairs of an item and another spelling of it.
    pub(super) aliases: BTreeSet<(&'static str, &'static str)>,
}

/// Corrects the standard in place.
pub(super) fn apply(standard: &mut Standard) -> Result<BTreeMap<Release, BTreeMap<Place, Notes>>> {
    let mut notes = BTreeMap::new();
    for Row { place, cells } in table::rows("errata.tsv", include_str!("../../data/errata.tsv"))? {
        let [release, set, property, name, value, _reason] = cells;
        let correction = Correction::parse(name, value).with_context(|| place.clone())?;
        let mut used = false;
        if release == "*" {
            correct(&mut standard.draft, [set, property], correction, &mut BTreeMap::new());
        }
        for (own, sets) in standard.releases.iter_mut().filter(|(own, _)| matches(release, &table::key(**own))) {
            used |= correct(sets, [set, property], correction, notes.entry(*own).or_default());
        }
        ensure!(used, "{place}: this row corrects nothing");
    }
    Ok(notes)
}

fn correct(sets: &mut Sets, scope: [&str; 2], correction: Correction, notes: &mut BTreeMap<Place, Notes>) -> bool {
    let mut used = false;
    for set in sets.values_mut().filter(|set| matches(scope[0], &set.name)) {
        used |= scope[1] == "-" && correction.on_set(set);
        for property in set.properties.iter_mut().filter(|property| matches(scope[1], &property.name)) {
            used |= correction.on_property(property, notes.entry(Place::new(&set.name, &property.name)).or_default());
        }
    }
    used
}

fn matches(pattern: &str, name: &str) -> bool {
    pattern == "*" || pattern == name
}
