//! Export and then import gives back a definition, less what the manual's table says and a warning names.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use proptest::prelude::*;
use proptest::{collection, option, sample};
use psets_catalog as _;
use psets_core::entity::EntityType;
use psets_core::measure::{DataType, Range, Representation};
use psets_core::{Applicability, Definition, Enumeration, Item, PropertyDefinition, Release, Template, registry};
use psets_formats::{Exporter, Format, Importer};
use psets_tests as _;
use serde_json::{Value, json};

const FORMATS: [(&str, Format); 7] = [
    ("JSON", Format::Json),
    ("PSD", Format::Psd),
    ("IFC", Format::Ifc),
    ("IDS", Format::Ids),
    ("bSDD", Format::Bsdd),
    ("Revit", Format::Revit),
    ("Sheet", Format::Csv),
];

/// The table's rows, each with words of which a warning about it has one.
const ROWS: [(&str, &[&str]); 25] = [
    ("Release", &["release"]),
    ("Template type", &["template type"]),
    ("Entities", &["release lacks", "through its occurrences"]),
    ("Predefined types", &["predefined types", "release lacks", "through its occurrences"]),
    ("Kinds", &["the kind", "items", "left out"]),
    ("Data types", &["so it is", "the kind table"]),
    ("Items", &["items"]),
    ("Limit of one item", &["one item", "items"]),
    ("Enumeration's name", &["enumeration's"]),
    ("Aliases of items", &["items"]),
    ("Texts of items", &["items", "one language"]),
    ("Labels", &["labels", "one language"]),
    ("Descriptions", &["descriptions", "one language"]),
    ("Required", &["required"]),
    ("Range", &["range", "limits of a difference"]),
    ("Pattern", &["pattern", "Pattern"]),
    ("Aliases of properties", &["aliases"]),
    ("Revit parameter", &["Revit parameter"]),
    ("Properties by entity", &["differs by entity"]),
    ("Difference", &["difference"]),
    ("Two-input columns", &["two-input"]),
    ("Deprecation", &["deprecation"]),
    ("Other releases", &["other releases"]),
    ("Rule", &["rule"]),
    ("Types of your own", &["type of your own"]),
];

/// A format's column of the manual's table, by row.
fn column(heading: &str) -> BTreeMap<&'static str, &'static str> {
    let (_, section) = include_str!("../../../../docs/formats.md").split_once("## What each format keeps").unwrap();
    let lines = section.lines().skip_while(|line| !line.starts_with('|')).take_while(|line| line.starts_with('|'));
    let rows: Vec<Vec<_>> = lines.map(|line| line.split('|').map(str::trim).collect()).collect();
    let at = rows[0].iter().position(|cell| *cell == heading).unwrap();
    assert!(rows[2..].iter().map(|row| row[1]).eq(ROWS.map(|row| row.0)));
    rows[2..].iter().map(|row| (row[1], row[at])).collect()
}

/// By a property's path, which is empty for the set, and the table's row.
type Facts = BTreeMap<(Vec<String>, &'static str), Value>;

fn facts(set: &Definition, release: Option<Release>) -> Facts {
    let json = json!(set);
    let releases = Release::ALL.iter().filter(|it| release.is_none_or(|own| own == **it));
    let is_below = |a: EntityType, b: EntityType| releases.clone().any(|release| a.is_a(b, *release));
    // An entity that is listed beside its ancestor says nothing.
    let is_above = |wide, narrow| is_below(narrow, wide) && !is_below(wide, narrow);
    // A renamed entity, such as `IfcBuiltElement`, is the same under either name.
    let one_name = |entity| {
        let names = EntityType::all().filter(|&other| is_below(entity, other) && is_below(other, entity));
        names.map(EntityType::name).max().unwrap_or(entity.name())
    };
    let listed = set
        .applies_to()
        .iter()
        .filter(|it| !set.applies_to().iter().any(|other| is_above(other.entity(), it.entity())));
    let entities: BTreeSet<_> = listed.clone().map(|it| one_name(it.entity())).collect();
    let narrowed: BTreeSet<_> = listed.filter(|it| it.predefined_type().is_some()).map(ToString::to_string).collect();
    let own = [
        ("Release", json["release"].clone()),
        ("Template type", json["template"].clone()),
        ("Entities", json!(entities)),
        ("Predefined types", json!(narrowed)),
        ("Labels", labels(&json, set.name())),
        ("Descriptions", json["descriptions"].clone()),
        ("Deprecation", json["deprecated"].clone()),
        ("Other releases", json["releases"].clone()),
        ("Rule", json!(set.has_rule())),
    ];
    let mut facts = own.into_iter().map(|(row, value)| ((Vec::new(), row), value)).collect();
    add_properties(&json, &[], &mut facts);
    facts
}

/// An English label that repeats the name says nothing.
fn labels(of: &Value, name: &str) -> Value {
    let mut labels = of["labels"].as_object().cloned().unwrap_or_default();
    labels.retain(|tag, label| tag != "en" || label != name);
    if labels.is_empty() { Value::Null } else { labels.into() }
}

fn add_properties(set: &Value, above: &[String], facts: &mut Facts) {
    for property in set["properties"].as_array().into_iter().flatten() {
        let name = property["name"].as_str().unwrap();
        let path = [above, &[name.to_owned()]].concat();
        let of_items = |keys: &[&str]| -> Value {
            let items = property["enum"]["items"].as_object().into_iter().flatten();
            let fact = |value, item: &Value, key| if key == "labels" { labels(item, value) } else { item[key].clone() };
            let found = items
                .flat_map(|(value, item)| keys.iter().map(move |key| json!([value, key, fact(value, item, *key)])));
            found.filter(|entry| !entry[2].is_null()).collect()
        };
        let parts = &property["parts"];
        // An IDS says which values are allowed, and not the kind.
        let (kind, items) = match property.get("allowed_values") {
            Some(allowed) => (&json!("enumerated"), allowed),
            None => (&property["kind"], &property["enum"]["values"]),
        };
        let rows = [
            ("Kinds", json!([kind, parts["name"]])),
            ("Data types", property["measures"].clone()),
            ("Items", items.clone()),
            ("Limit of one item", property["one_item"].clone()),
            ("Enumeration's name", json!(property["enum"]["name"].as_str().filter(|own| *own != name))),
            ("Aliases of items", of_items(&["aliases"])),
            ("Texts of items", of_items(&["labels", "descriptions"])),
            ("Labels", json!([labels(property, name), parts["labels"]])),
            ("Descriptions", json!([property["descriptions"], parts["descriptions"]])),
            ("Required", property["required"].clone()),
            ("Range", property["range"].clone()),
            ("Pattern", property["pattern"].clone()),
            ("Aliases of properties", property["aliases"].clone()),
            ("Revit parameter", property["revit_parameter"].clone()),
            ("Properties by entity", property["applies_to"].clone()),
            ("Difference", property["difference"].clone()),
            ("Two-input columns", property["columns"].clone()),
            ("Deprecation", json!([property["deprecated"], parts["deprecated"]])),
            ("Other releases", json!([property["releases"], parts["releases"]])),
        ];
        facts.extend(rows.map(|(row, value)| ((path.clone(), row), value)));
        add_properties(parts, &path, facts);
    }
}

/// The rows in which something was lost. Panics for a loss that the table or the warnings do not tell.
fn round_trip(sets: &[&Definition], (heading, format): (&str, Format)) -> BTreeSet<&'static str> {
    let export = match Exporter::new(format).export(sets.iter().copied()) {
        Err(error) if error.warnings().iter().any(|it| it.message().contains("left out")) => return BTreeSet::new(),
        other => other.unwrap(),
    };
    let importer = export.files().fold(Importer::new(), |it, (name, text)| it.with_bytes(name, text.as_bytes()));
    let import = match importer.finish() {
        Err(_) if sets.len() == 1 && export.warnings().iter().any(|it| it.message().contains("spaces around")) => {
            return BTreeSet::new();
        }
        other => other.unwrap_or_else(|error| panic!("{heading}: {error}")),
    };
    let (cells, mut lost) = (column(heading), BTreeSet::new());
    for set in sets {
        let is_about_set =
            |it: &&str| it.strip_prefix(set.name()).is_some_and(|rest| rest.starts_with([':', '.', ' ']));
        let warnings: Vec<_> = export.warnings().iter().map(|it| it.message()).filter(is_about_set).collect();
        let is_told = |path: &[String], words: &[&str]| {
            let names_it =
                |it: &&&str| path.is_empty() || path.iter().any(|name| it[set.name().len()..].contains(name));
            warnings.iter().filter(names_it).any(|warning| words.iter().any(|word| warning.contains(word)))
        };
        if is_told(&[], &["control character", "spaces around"]) {
            continue;
        }
        let Some(back) = import.definitions().iter().rfind(|back| back.name() == set.name()) else {
            assert!(is_told(&[], &["left out"]), "{heading}: {} is lost in silence", set.name());
            continue;
        };
        let kept = set.properties().iter().map(|it| it.name()).filter(|name| back.property(name).is_some());
        let names = back.properties().iter().map(|it| it.name());
        assert!(kept.eq(names), "{heading}: {set:?} became {back:?}");
        let after = facts(back, set.release());
        for (key @ (path, row), before) in &facts(set, set.release()) {
            let after = after.get(key);
            // Revit's file says by its list of entities what the template type says. Its own tests cover that.
            let is_respelt = format == Format::Revit && *row == "Entities" && set.template().is_some();
            if is_respelt || after == Some(before) || after.is_none() && *row != "Kinds" {
                continue;
            }
            let change = format!("{heading}: {row} of {}{path:?}: {before} became {after:?}", set.name());
            assert_ne!(cells[row], "yes", "{change}");
            let words = ROWS.iter().find(|(name, _)| name == row).unwrap().1;
            assert!(is_told(path, words), "{change}, and no warning says so: {warnings:#?}");
            lost.insert(*row);
        }
    }
    lost
}

fn whole_registry(format: (&str, Format)) {
    let mut lost = BTreeSet::new();
    for &release in Release::ALL {
        // Another test declares one name twice.
        let sets: Vec<_> =
            registry().in_release(release).filter(|it| registry().get_in(release, it.name()).is_some()).collect();
        // What an IDS asks of each entity is not read back. `by_entity.rs` tests what is written.
        let is_uniform = |set: &&Definition| set.properties().iter().all(|it| it.applies_to().is_empty());
        let sets: Vec<_> = sets.into_iter().filter(|set| format.1 != Format::Ids || is_uniform(set)).collect();
        assert!(sets.len() > 300);
        lost.extend(round_trip(&sets, format));
    }
    for (row, cell) in column(format.0) {
        // Such a table is left out as a whole.
        let is_moot = row == "Two-input columns" && matches!(format.1, Format::Ids | Format::Bsdd);
        // The catalog has none of these. Generated definitions and the other modules here cover them.
        let unused =
            ["Pattern", "Aliases of properties", "Revit parameter", "Properties by entity", "Types of your own"];
        let is_unused = unused.contains(&row);
        assert!(cell != "no" || is_moot || is_unused || lost.contains(row), "{}: {row} is kept after all", format.0);
    }
}

#[test]
fn the_catalog_comes_back_from_json_psd_and_templates() {
    FORMATS[..3].iter().copied().for_each(whole_registry);
}

#[test]
fn the_catalog_comes_back_from_ids() {
    whole_registry(FORMATS[3]);
}

#[test]
fn the_catalog_comes_back_from_bsdd() {
    whole_registry(FORMATS[4]);
}

#[test]
fn the_catalog_comes_back_from_revit() {
    whole_registry(FORMATS[5]);
}

#[test]
fn the_catalog_comes_back_from_a_sheet() {
    whole_registry(FORMATS[6]);
}

#[test]
fn translations_come_back_from_a_bsdd_file_for_each_language() {
    let set = registry().get_in(Release::Ifc4, "Pset_WallCommon").unwrap();
    let file = |tag| Exporter::new(Format::Bsdd).with_language(tag).export([set]).unwrap().text().unwrap().to_owned();
    let importer = ["ja", "en", "de"].iter().fold(Importer::new(), |it, tag| it.with_bytes(tag, file(*tag).as_bytes()));
    let import = importer.finish().unwrap();
    let labels =
        |set: &Definition, tag| -> Value { set.properties().iter().map(|it| json!(it.labels().exact(tag))).collect() };
    assert_eq!(labels(&import.definitions()[0], "ja"), labels(set, "ja"));
    assert_eq!(import.definitions()[0].property("FireRating").unwrap().label("de"), "Feuerwiderstandsklasse");
}

/// Mostly what the formats' syntax gives a meaning to.
fn text() -> impl Strategy<Value = String> {
    prop_oneof![
        30 => "[a-zÄ幅<&\"'\\\\$/]([ -~é😀\n]{0,6}[a-z>;,=])?",
        1 => "(#|PropertySet:|Pset_| |\t|\r|\u{1}|\u{feff}|\"|a){1,3}",
    ]
}

fn texts() -> impl Strategy<Value = Vec<(&'static str, String)>> {
    collection::vec((sample::select(&["en", "de", "zh-Hant"][..]), text()), 0..2)
}

fn property() -> impl Strategy<Value = PropertyDefinition> {
    let item = (texts(), texts());
    let shape = (0..8, sample::select(DataType::ALL), collection::btree_map(text(), item, 1..3));
    let flags = (any::<[bool; 3]>(), option::of(-1e9..1e9_f64));
    (text(), shape, texts(), texts(), flags).prop_map(|(name, (kind, measure, items), labels, descriptions, flags)| {
        let items = items.into_iter().map(|(value, (labels, descriptions))| {
            let item = labels.iter().fold(Item::new(value), |it, (tag, text)| it.with_label(tag, text));
            descriptions.iter().fold(item, |it, (tag, text)| it.with_description(tag, text))
        });
        let part = Definition::complex_builder("Parts").with_property(PropertyDefinition::single("Part", measure));
        let it = match kind {
            0 => PropertyDefinition::enumerated(name, Enumeration::new("Items", items)),
            1 => PropertyDefinition::one_of(name, Enumeration::new("Item", items)),
            2 => PropertyDefinition::bounded(name, measure),
            3 => PropertyDefinition::list(name, measure),
            4 => PropertyDefinition::table(name, DataType::Frequency, measure),
            5 => PropertyDefinition::reference(name, EntityType::from_name("IfcMaterial")),
            6 => PropertyDefinition::complex(name, part.build().unwrap()),
            _ => PropertyDefinition::single(name, measure),
        };
        let ([required, deprecated, is_open], limit) = flags;
        let limit = limit.filter(|_| it.measures().last().is_some_and(|measure| measure.is_number()));
        // An IDS moves the limit of an integer to the next whole number, which allows the same values.
        let limit =
            limit.map(|limit| if measure.representation() == Representation::Real { limit } else { limit.round() });
        let range = limit
            .map(|it| Range::new(if is_open { Bound::Excluded(it) } else { Bound::Included(it) }, Bound::Unbounded));
        let is_text = it.enumeration().is_none() && it.measures().last() == Some(&DataType::Label);
        let it = if is_text { it.with_pattern("[a-z]+|<&\"") } else { it };
        let it = if is_open { it.with_revit_parameter("ACM Größe") } else { it };
        let alias = format!("Old {}", it.name());
        let it = if deprecated { it.with_alias(alias) } else { it };
        let it = range.into_iter().fold(it, PropertyDefinition::with_range);
        let it = labels.iter().fold(it, |it, (tag, text)| it.with_label(tag, text));
        let it = descriptions.iter().fold(it, |it, (tag, text)| it.with_description(tag, text));
        it.with_required(required).with_deprecated(deprecated)
    })
}

fn definition() -> impl Strategy<Value = Definition> {
    let entities = ["IfcWall", "IfcWallType", "IfcValve/FAUCET", "IfcPump/Booster 2", "IfcElement", "IfcBridge"];
    let entities = sample::subsequence(entities.to_vec(), 1..3);
    let kinds = (option::of(sample::select(Release::ALL)), option::of(sample::select(&Template::ALL[..6])));
    let parts = (text(), entities, kinds, texts(), texts(), collection::vec(property(), 0..4));
    parts.prop_filter_map(
        "a name comes twice",
        |(name, entities, (release, template), labels, descriptions, properties)| {
            let set = Definition::builder(&name).with_standard(name.starts_with("Pset_")).with_properties(properties);
            let set = entities.iter().fold(set, |set, it| set.with_entity(it.parse::<Applicability>().unwrap()));
            let set = labels.iter().fold(set, |set, (tag, text)| set.with_label(tag, text));
            let set = descriptions.iter().fold(set, |set, (tag, text)| set.with_description(tag, text));
            set.with_release(release).with_template(template).build().ok()
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_definition_comes_back(set in definition()) {
        for format in FORMATS.into_iter().filter(|format| format.1 != Format::Ids) {
            round_trip(&[&set], format);
        }
    }

    #[test]
    fn any_definition_comes_back_from_ids(set in definition()) {
        round_trip(&[&set], FORMATS[3]);
    }

    #[test]
    fn a_damaged_file_gives_sets_or_placed_faults(
        set in definition(),
        format in sample::select(&FORMATS[..]),
        cuts in collection::vec((any::<sample::Index>(), 0..12usize, "[<>\"{}\\[\\],#$()\t\n-]?"), 1..4),
    ) {
        let Ok(export) = Exporter::new(format.1).export([&set]) else { return Ok(()) };
        let mut bytes = export.text().unwrap().as_bytes().to_vec();
        for (at, length, filling) in cuts {
            let at = at.index(bytes.len());
            bytes.splice(at..(at + length).min(bytes.len()), filling.bytes());
        }
        if let Err(error) = Importer::new().with_bytes("damaged", &bytes).finish() {
            prop_assert!(error.faults().iter().all(|fault| fault.file() == Some("damaged")));
        }
    }
}
