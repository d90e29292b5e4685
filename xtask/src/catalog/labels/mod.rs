//! Labels: cleaned, and carried from IFC4 and the draft to the releases whose files have none.
//!
//! The labels that the standard lacks are not part of the definitions. `tables` writes them beside those, from what
//! `model` and `buildingsmart` read.

mod buildingsmart;
mod model;
mod tables;

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use psets_core::Release;
use psets_formats::generator::{RawProperty, Texts};

pub(super) use self::tables::add_tables;
use super::lineage::Lineage;
use super::source::{Place, Sets, Standard, places};

/// The languages that the standard has labels in.
pub(super) const LANGUAGES: [&str; 6] = ["en", "de", "fr", "ja", "ko", "zh"];

/// Gives every property its labels. IFC4's come before the draft's.
pub(super) fn carry(standard: &mut Standard, lineage: &Lineage) -> Result<()> {
    let labelled = standard.releases.values_mut().chain([&mut standard.draft]);
    for property in labelled.flat_map(Sets::values_mut).flat_map(|set| &mut set.properties) {
        clean(property)?;
    }
    let ifc4 = standard.sets(Release::Ifc4).clone();
    for (&release, sets) in &mut standard.releases {
        for place in places(sets) {
            let in_ifc4 = lineage.properties(release, &place, Release::Ifc4);
            let mut sources: Vec<_> = in_ifc4.iter().filter_map(|place| place.find(&ifc4)).collect();
            // The draft is halfway: it has either release's name for a set, with either's name for a property.
            let known = [in_ifc4, lineage.properties(release, &place, Release::Ifc4x3)].concat();
            for (a, b) in known.iter().flat_map(|a| known.iter().map(move |b| (a, b))) {
                sources.extend(Place::new(&a.set, &b.property).find(&standard.draft));
            }
            if let Some(property) = place.find_mut(sets) {
                inherit(property, &sources);
            }
        }
    }
    Ok(())
}

fn inherit(property: &mut RawProperty, sources: &[&RawProperty]) {
    for source in sources {
        // An English label spells out the name, so it is outdated by a new one.
        add(&mut property.labels, source.labels.iter().filter(|(tag, _)| tag != "en" || source.name == property.name));
    }
    add(&mut property.labels, &[("en".to_owned(), spelt_out(&property.name))]);
    property.parts.iter_mut().for_each(|part| inherit(part, &[]));
}

/// Adds the labels in languages that are still missing.
pub(super) fn add<'a>(labels: &mut Texts, more: impl IntoIterator<Item = &'a (String, String)>) {
    for label in more {
        if labels.iter().all(|(tag, _)| *tag != label.0) {
            labels.push(label.clone());
        }
    }
    labels.sort_by_key(|(tag, _)| LANGUAGES.iter().position(|known| known == tag));
}

fn clean(property: &mut RawProperty) -> Result<()> {
    for (tag, label) in std::mem::take(&mut property.labels) {
        let language = tag.split('-').next().unwrap_or_default();
        ensure!(LANGUAGES.contains(&language), "{} has a label in {tag}, which is not expected", property.name);
        let label = tidied(&label);
        let untranslated = matches!(language, "ja" | "ko" | "zh") && label.is_ascii();
        if !untranslated {
            add(&mut property.labels, &[(language.to_owned(), label)]);
        }
    }
    property.parts.iter_mut().try_for_each(clean)
}

/// Without doubled spaces, a final full stop, or a translator's query in brackets.
fn tidied(label: &str) -> String {
    let mut label = label.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((start, end)) = label.find('（').zip(label.find("？）")).filter(|(start, end)| start < end) {
        label.replace_range(start..end + "？）".len(), "");
    }
    label.trim_end_matches('.').to_owned()
}

/// A name with spaces between its words, which is what the standard's English labels are.
pub(super) fn spelt_out(name: &str) -> String {
    let characters: Vec<_> = name.chars().collect();
    let mut label = String::new();
    for (at, c) in characters.iter().enumerate() {
        let after_word = at > 0 && characters[at - 1].is_lowercase();
        let before_word = at > 0 && characters.get(at + 1).is_some_and(|next| next.is_lowercase());
        if c.is_uppercase() && (after_word || before_word) && !label.ends_with([' ', '-']) {
            label.push(' ');
        }
        label.push(if *c == '_' { ' ' } else { *c });
    }
    label
}

/// The English label of each enumeration item, by the item in capitals. Only a label that spells its item is kept:
/// that one holds in any enumeration.
pub(super) fn of_items(standard: &Standard) -> BTreeMap<String, String> {
    let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_uppercase();
    let properties = |release| standard.sets(release).values().flat_map(|set| &set.properties);
    let drafted = standard.draft.values().flat_map(|set| &set.properties);
    let given = (properties(Release::Ifc4).chain(drafted).flat_map(|property| &property.constants))
        .flat_map(|(item, labels)| labels.iter().map(move |(_, label)| (item, tidied(label))));
    let mixed_case = (properties(Release::Ifc2x3).flat_map(|property| &property.items))
        .filter(|item| item.contains(char::is_lowercase))
        .map(|item| (item, spelt_out(item)));

    let mut labels = BTreeMap::<_, String>::new();
    for (item, label) in given.chain(mixed_case) {
        // `(other)` is a placeholder, and `Not Known` is better than `Notknown`.
        let is_better = labels.get(&item.to_uppercase()).is_none_or(|known| known.len() < label.len());
        if is_better && !label.starts_with('(') && letters(item) == letters(&label) {
            labels.insert(item.to_uppercase(), label);
        }
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_tidied_and_names_spelt_out() {
        assert_eq!(tidied("音響（騒音？）曲線"), "音響曲線");
        assert_eq!(tidied(" Air  repris."), "Air repris");
        assert_eq!(spelt_out("SetPointCO2Concentration"), "Set Point CO2 Concentration");
        assert_eq!(spelt_out("IP_Code"), "IP Code");
    }
}
