//! The labels that the catalog adds to the standard's.

use psets_catalog::any;
use psets_catalog::ifc4x3::enums::ElementStatus;
use psets_catalog::ifc4x3::{ChillerTypeCommon, DoorBaseQuantities, WallBaseQuantities, WallCommon};
use psets_core::measure::Length;
use psets_core::{
    Definition, LabelOrigin, PropertyEnum, PropertySet, Release, Translations, pset, pset_enum, registry,
};

const LANGUAGES: [&str; 4] = ["de", "fr", "ja", "zh"];

/// The labels of every set, property, part and item of the catalog, each with a path for messages.
fn every_label() -> Vec<(String, &'static Translations)> {
    fn add_members(set: &'static Definition, above: &str, all: &mut Vec<(String, &'static Translations)>) {
        for property in set.properties() {
            let path = format!("{above}.{}", property.name());
            let items = property.enumeration().into_iter().flat_map(|enumeration| enumeration.items());
            all.extend(items.map(|item| (format!("{path}={}", item.value()), item.labels())));
            if let Some(parts) = property.parts() {
                add_members(parts, &path, all);
            }
            all.push((path, property.labels()));
        }
    }
    let mut all = Vec::new();
    let sets: Vec<_> = registry().iter().filter(|set| set.is_standard()).collect();
    assert_eq!(sets.len(), 317 + 513 + 760);
    for set in sets {
        let path = format!("{} {}", set.release().map_or("", Release::name), set.name());
        add_members(set, &path, &mut all);
        all.push((path, set.labels()));
    }
    for family in [any::Common::definition(), any::BaseQuantities::definition()] {
        add_members(family, family.name(), &mut all);
    }
    all
}

fn label_and_origin<'a>(labels: &'a Translations, language: &str) -> (&'a str, LabelOrigin) {
    labels.get(language).zip(labels.origin(language)).unwrap()
}

#[test]
fn no_name_lacks_a_label_in_the_four_languages() {
    let mut missing = Vec::new();
    for (path, labels) in every_label() {
        let lacking = LANGUAGES.iter().filter(|language| labels.exact(language).is_none_or(str::is_empty));
        missing.extend(lacking.map(|language| format!("{path}: {language}")));
    }
    assert_eq!(missing, [""; 0]);
}

#[test]
fn a_model_label_is_in_the_script_of_its_language() {
    let is_kana = |c: char| ('\u{3040}'..='\u{30ff}').contains(&c);
    let is_east_asian = |c: char| is_kana(c) || ('\u{4e00}'..='\u{9fff}').contains(&c);
    for (path, labels) in every_label() {
        for language in LANGUAGES.into_iter().filter(|language| labels.origin(language) == Some(LabelOrigin::Model)) {
            let label = labels.get(language).unwrap();
            // A code or a proper name is the same in German, and a code that German translates has no small letter.
            let is_code = labels.get("de") == Some(label) || !label.contains(|c: char| c.is_ascii_lowercase());
            let suits = match language {
                "ja" => label.contains(is_east_asian) || is_code || label == "IoT",
                "zh" => (label.contains(is_east_asian) || is_code) && !label.contains(is_kana),
                _ => !label.contains(is_east_asian),
            };
            assert!(suits && label == label.trim(), "{path}: {language} is {label:?}");
        }
    }
}

#[test]
fn the_standards_label_wins_and_each_says_where_it_is_from() {
    let capacity = ChillerTypeCommon::CHILLER_CAPACITY.property().labels();
    assert_eq!(label_and_origin(capacity, "fr"), ("PuissanceNominale", LabelOrigin::Declared));
    assert_eq!(label_and_origin(capacity, "de-CH"), ("Kälteleistung", LabelOrigin::Model));
    assert_eq!(label_and_origin(capacity, "sv"), ("Nominal Capacity", LabelOrigin::Declared));
    assert_eq!(label_and_origin(ElementStatus::Existing.item().labels(), "zh"), ("既有", LabelOrigin::Model));

    let address = registry().get("Pset_Address").unwrap();
    assert_eq!(label_and_origin(address.labels(), "nl"), ("Adres", LabelOrigin::BuildingSmart));
    assert_eq!(address.property("PostalCode").unwrap().label("nl"), "Postcode");
}

#[test]
fn a_name_can_mean_something_else_in_one_set() {
    assert_eq!(DoorBaseQuantities::WIDTH.property().label("fr"), "Largeur");
    assert_eq!(WallBaseQuantities::WIDTH.property().label("fr"), "Épaisseur");
}

#[test]
fn a_users_label_replaces_an_added_one() {
    let mut own = registry().clone();
    own.set_label("Pset_WallCommon", None, "de-DE", "Wände").unwrap();
    own.set_label("Pset_WallCommon", None, "fr", "Murs").unwrap();
    let wall = own.get("Pset_WallCommon").unwrap().labels();
    assert_eq!(label_and_origin(wall, "de"), ("Wände", LabelOrigin::Declared));
    assert_eq!(label_and_origin(wall, "fr"), ("Murs", LabelOrigin::Declared));
    assert_eq!(wall.origin("ja"), Some(LabelOrigin::Model));
}

#[test]
fn json_keeps_an_added_label_as_a_declared_one() {
    let json = serde_json::to_string(WallCommon::definition()).unwrap();
    let read: Definition = serde_json::from_str(&json).unwrap();
    assert_eq!(read.labels(), WallCommon::definition().labels());
    assert_eq!(label_and_origin(read.labels(), "zh"), ("墙通用属性", LabelOrigin::Declared));
}

#[test]
fn a_users_own_names_get_no_labels() {
    #[pset_enum(name = "PEnum_ElementStatus")]
    enum Stage {
        #[pset(value = "EXISTING")]
        Existing,
    }

    #[pset(complex)]
    struct Survey {
        width: Option<Length>,
        status: Option<ElementStatus>,
    }

    assert_eq!(Stage::Existing.item().labels().exact("de"), None);
    assert_eq!(Survey::WIDTH.property().labels().exact("de"), None);
    let status = Survey::STATUS.property().enumeration().unwrap();
    assert_eq!(status.find("EXISTING").unwrap().label("de"), "Bestand");
}
