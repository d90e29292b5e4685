//! Definitions: a list of sets, what a search found, and one set in full.

use std::collections::HashSet;
use std::io::{self, Write};

use anstyle::Style;
use psets_core::{Definition, Enumeration, LabelOrigin, PropertyDefinition, Release, Translations};

use super::Screen;
use super::columns::{Columns, printable};
use crate::output::Match;

pub(crate) fn write_list(sets: &[Definition], out: &mut Screen<'_>) -> io::Result<()> {
    let mut table = Columns::new(&["Set", "Properties", "Label", "Applies to"]);
    for set in sets {
        let label = set.labels().get(out.context.language()).unwrap_or_default();
        table.push([set.name(), &set.properties().len().to_string(), label, &entities(set)]);
    }
    table.write(out)
}

pub(crate) fn write_matches(matches: &[Match], out: &mut Screen<'_>) -> io::Result<()> {
    let mut table = Columns::new(&["Set", "Property", "Label", "Type"]);
    for found @ Match { set, property } in matches {
        let (name, data_type) = property.as_ref().map(|it| (it.name(), data_type(it))).unwrap_or_default();
        table.push([set.name(), name, found.label(out.context.language()), &data_type]);
    }
    table.write(out)
}

fn join(parts: impl IntoIterator<Item: ToString>, separator: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(separator)
}

fn entities(set: &Definition) -> String {
    join(set.applies_to(), ", ")
}

/// What a property holds: its measures, or else its enumeration, target or parts.
pub(crate) fn data_type(property: &PropertyDefinition) -> String {
    let named = (property.enumeration().map(Enumeration::name))
        .or(property.target().map(|target| target.name()))
        .or(property.parts().map(Definition::name));
    named.map_or_else(|| join(property.measures(), " → "), str::to_owned)
}

pub(crate) fn unit(property: &PropertyDefinition) -> String {
    let units: Vec<_> = property.measures().iter().map(|measure| measure.si_unit()).collect();
    join(units.iter().filter(|_| units.iter().any(Option::is_some)).map(|unit| unit.unwrap_or("1")), " → ")
}

/// Each release that has another name for something, with that name.
fn other_names<'a>(name: &str, name_in: impl Fn(Release) -> Option<&'a str>) -> Vec<String> {
    let other = |&release: &Release| {
        name_in(release).filter(|there| *there != name).map(|there| format!("{there} in {release}"))
    };
    Release::ALL.iter().filter_map(other).collect()
}

pub(crate) fn notes(property: &PropertyDefinition) -> String {
    let flags = [
        (property.is_required(), "required"),
        (property.is_deprecated(), "deprecated"),
        (property.is_difference(), "a difference"),
        (property.enumeration().is_some() && !property.allows_several_items(), "one item"),
    ];
    let mut notes: Vec<_> = flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1.to_owned()).collect();
    notes.extend(property.range().map(|range| range.to_string()));
    notes.extend(property.pattern().map(|pattern| format!("matches {pattern}")));
    if !property.allowed_values().is_empty() {
        notes.push(format!("one of {}", property.allowed_values().join(", ")));
    }
    notes.extend(property.aliases().map(|alias| format!("also named {alias}")));
    if !property.applies_to().is_empty() {
        notes.push(format!("for {}", join(property.applies_to(), ", ")));
    }
    if property.columns().len() > 0 {
        notes.push(format!("columns {}", join(property.columns().map(|column| column.0), ", ")));
    }
    notes.extend(other_names(property.name(), |release| property.name_in(release)));
    notes.extend(
        Release::ALL.iter().filter_map(|&release| Some(format!("in {} in {release}", property.set_in(release)?))),
    );
    notes.join("; ")
}

/// The properties and their parts, each with its path.
pub(crate) fn flatten<'a>(set: &'a Definition, prefix: &str, into: &mut Vec<(String, &'a PropertyDefinition)>) {
    for property in set.properties() {
        into.push((format!("{prefix}{}", property.name()), property));
        if let Some(parts) = property.parts() {
            flatten(parts, &format!("{prefix}  "), into);
        }
    }
}

/// The mark after each kind of added label, and what it stands for.
const MARKS: [(LabelOrigin, &str, &str); 2] = [
    (LabelOrigin::Model, "*", "model-labelled: the standard has no label, so a language model wrote one"),
    (LabelOrigin::BuildingSmart, "+", "from buildingSMART's translations, which are not part of the standard"),
];

/// Gives the labels of one language with their marks, and remembers which marks need explaining.
struct MarkedLabels<'a> {
    language: &'a str,
    origins: HashSet<LabelOrigin>,
}

impl MarkedLabels<'_> {
    fn get(&mut self, labels: &Translations) -> Option<String> {
        let (label, origin) = labels.get(self.language).zip(labels.origin(self.language))?;
        self.origins.insert(origin);
        Some(match MARKS.iter().find(|(marked, ..)| *marked == origin) {
            Some((_, mark, _)) => format!("{label} {mark}"),
            None => label.to_owned(),
        })
    }

    fn write_legend(&self, out: &mut Screen<'_>) -> io::Result<()> {
        let mut used = MARKS.iter().filter(|(origin, ..)| self.origins.contains(origin));
        used.try_for_each(|(_, mark, meaning)| writeln!(out, "\n{mark} {meaning}"))
    }
}

pub(crate) fn write_set(set: &Definition, out: &mut Screen<'_>) -> io::Result<()> {
    let (bold, language) = (out.style(Style::new().bold()), out.context.language());
    writeln!(out, "{bold}{}{bold:#}", printable(set.name()))?;
    let mut labels = MarkedLabels { language, origins: HashSet::new() };
    let facts = [
        ("Label", labels.get(set.labels()).unwrap_or_default()),
        ("About", set.descriptions().get(language).unwrap_or_default().replace("\n\n", " ")),
        ("Release", set.release().map_or("all", Release::name).to_owned()),
        ("Template", join(set.template(), "")),
        ("Applies to", entities(set)),
        ("Also named", other_names(set.name(), |release| set.name_in(release)).join(", ")),
        ("Status", join(set.is_deprecated().then_some("deprecated"), "")),
    ];
    for (title, fact) in facts.iter().filter(|(_, fact)| !fact.is_empty()) {
        writeln!(out, "  {title:<11} {}", printable(fact))?;
    }

    let mut properties = Vec::new();
    flatten(set, "", &mut properties);
    let mut table = Columns::new(&["Property", "Label", "Kind", "Type", "Unit", "Notes"]);
    let mut descriptions = Columns::new(&["Property", "Description"]);
    let mut enumerations = Columns::new(&["Enumeration", "Items"]);
    let mut listed = Vec::new();
    for (name, property) in &properties {
        let label = labels.get(property.labels()).unwrap_or_default();
        table.push([name, &label, property.kind().name(), &data_type(property), &unit(property), &notes(property)]);
        if let Some(description) = property.descriptions().get(language) {
            descriptions.push([name, &description.replace("\n\n", " ")]);
        }
        if let Some(enumeration) = property.enumeration().filter(|enumeration| !listed.contains(enumeration)) {
            listed.push(enumeration);
            let items = enumeration.items().iter().map(|item| match labels.get(item.labels()) {
                Some(label) => format!("{} ({label})", item.value()),
                None => item.value().to_owned(),
            });
            enumerations.push([enumeration.name(), &join(items, ", ")]);
        }
    }
    for table in [table, enumerations, descriptions].iter().filter(|table| !table.is_empty()) {
        writeln!(out)?;
        table.write(out)?;
    }
    labels.write_legend(out)
}
