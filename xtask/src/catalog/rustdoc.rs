//! The documentation of a set's struct. It holds facts only: the standard's descriptions are behind the link.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use psets_core::{Definition, PropertyDefinition, Release};

use super::table;

const SITE: &str = "https://standards.buildingsmart.org/IFC/RELEASE";

/// Where buildingSMART's site keeps each set, from `data/pages.tsv`.
pub(super) struct Pages(BTreeMap<(Release, &'static str), &'static str>);

impl Pages {
    pub(super) fn load() -> Result<Self> {
        let rows = table::rows("pages.tsv", include_str!("../../data/pages.tsv"))?;
        let entry = |row: table::Row<3>| Ok(((table::release(row.cells[0], &row.place)?, row.cells[1]), row.cells[2]));
        Ok(Self(rows.into_iter().map(entry).collect::<Result<_>>()?))
    }

    /// It has no brackets, since every build would parse a doc comment that has one, to resolve its links.
    fn link(&self, set: &Definition, release: Release) -> Result<String> {
        let name = set.name();
        let schema = || self.0.get(&(release, name)).copied().with_context(|| format!("pages.tsv lacks {name}"));
        let path = match release {
            Release::Ifc2x3 if schema()? == "-" => {
                return Ok(format!("The release at buildingSMART: <{SITE}/IFC2x3/TC1/HTML/>"));
            }
            Release::Ifc2x3 => format!("IFC2x3/TC1/HTML/psd/{}/{name}.xml", schema()?),
            Release::Ifc4 => {
                let folder = if set.is_quantity_set() { "qset" } else { "pset" };
                format!("IFC4/ADD2_TC1/HTML/schema/{}/{folder}/{}.htm", schema()?, name.to_lowercase())
            }
            _ => format!("IFC4_3/HTML/lexical/{name}.htm"),
        };
        Ok(format!("Its page at buildingSMART: <{SITE}/{path}>"))
    }
}

pub(super) fn of_set(set: &Definition, release: Release, pages: &Pages) -> Result<String> {
    let entities: Vec<_> = set.applies_to().iter().map(|listed| format!("`{listed}`")).collect();
    let mut lines = vec![format!("# `{}`", set.name()), String::new()];
    lines.extend(wrapped(&format!("Applies to {}.", entities.join(", "))));
    lines.extend([String::new(), pages.link(set, release)?, String::new()]);
    lines.extend(["| Property | Kind | Measure | Labels |", "|---|---|---|---|"].map(str::to_owned));
    for property in set.properties() {
        lines.push(row(property.name(), property));
        let parts = property.parts().into_iter().flat_map(Definition::properties);
        lines.extend(parts.map(|part| row(&format!("{}.{}", property.name(), part.name()), part)));
    }
    Ok(lines.join("\n"))
}

fn row(name: &str, property: &PropertyDefinition) -> String {
    let measures = match (property.enumeration(), property.target(), property.parts()) {
        (Some(enumeration), ..) => vec![enumeration.name()],
        (_, Some(target), _) => vec![target.name()],
        (_, _, Some(parts)) => vec![parts.name()],
        _ => property.measures().iter().map(|measure| measure.name()).collect(),
    };
    let labels: Vec<_> = property.labels().iter().map(|(tag, label)| format!("{tag}: {}", escaped(label))).collect();
    let deprecated = if property.is_deprecated() { " (deprecated)" } else { "" };
    format!("| `{name}`{deprecated} | {} | `{}` | {} |", property.kind(), measures.join("` → `"), labels.join("; "))
}

fn escaped(text: &str) -> String {
    text.chars().flat_map(|c| "\\`*_[]<>|&".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.len() + word.len() < 116) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
