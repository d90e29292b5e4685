//! Writes the entity table of `psets-core`.

use std::collections::BTreeSet;
use std::fmt::Write;

use anyhow::{Context, Result, ensure};
use psets_core::{Applicability, Release};

use crate::catalog::Catalog;
use crate::express::Schema;
use crate::output::{HEADER, Output};

/// Type-level ids have three digits in this base; see `psets_core::entity::applies`.
const BASE: usize = 11;
const RENAMED: [&str; 2] = ["IfcBuildingElement", "IfcBuiltElement"];
/// The occurrences whose type entity is not named by a suffix.
const IRREGULAR_TYPES: [(&str, &str); 4] = [
    ("IfcObject", "IfcTypeObject"),
    ("IfcProcess", "IfcTypeProcess"),
    ("IfcProduct", "IfcTypeProduct"),
    ("IfcResource", "IfcTypeResource"),
];

pub(crate) fn generate(schemas: &[Schema], catalog: &Catalog, output: &mut Output) -> Result<()> {
    let mut names: Vec<&str> = schemas.iter().flat_map(|schema| schema.entities.keys().map(String::as_str)).collect();
    names.sort_by_key(|name| name.to_ascii_uppercase());
    names.dedup();
    ensure!(names.len() <= BASE.pow(3), "{} entities need a fourth digit in their ids", names.len());
    let index = |name: &str| names.iter().position(|known| *known == name).context("unknown entity");
    let pairs = occurrence_and_type_pairs(schemas, &names);

    let mut text = format!(
        "{HEADER}// index, name, type-level id, parent per release, counterparts, lineage, predefined types per release\n\n\
         entities! {{\n"
    );
    for (i, &name) in names.iter().enumerate() {
        let mut parents = Vec::new();
        for schema in schemas {
            parents.push(match schema.entities.get(name).map(|entity| &entity.parent) {
                None => "ABSENT".to_owned(),
                Some(None) => "ROOT".to_owned(),
                Some(Some(parent)) => index(parent)?.to_string(),
            });
        }
        let others =
            counterparts(&pairs, name).map(|other| Ok(index(other)?.to_string())).collect::<Result<Vec<_>>>()?;
        let predefined: Vec<_> = schemas.iter().map(|schema| predefined_types(schema, name)).collect();
        writeln!(text, "    #[doc = {:?}]", documentation(schemas, catalog, name))?;
        writeln!(
            text,
            "    {i} {name} ({}, {}, {}) [{}] [{}] {} {predefined:?};",
            i / BASE / BASE,
            i / BASE % BASE,
            i % BASE,
            parents.join(", "),
            others.join(", "),
            lineage(schemas, &pairs, name),
        )?;
    }
    output.add("psets-core/src/entity/generated.rs", text + "}\n");
    Ok(())
}

/// A table of the releases that have the entity, each with its supertype and the standard's sets that list it.
///
/// Links are in HTML, since every build would parse a doc comment that has a bracket, to resolve its links.
fn documentation(schemas: &[Schema], catalog: &Catalog, name: &str) -> String {
    let mut text =
        format!("The entity `{name}`.\n\n| release | supertype | sets, beside those of its supertypes |\n|-|-|-|");
    for (schema, release) in schemas.iter().zip(Release::ALL) {
        let Some(entity) = schema.entities.get(name) else { continue };
        let parent =
            entity.parent.as_ref().map(|parent| format!("<a href=enum.{parent}.html>{parent}</a>")).unwrap_or_default();
        let is_meant = |listed: &Applicability| {
            [listed.entity()].into_iter().chain(listed.entity().counterparts()).any(|entity| entity.name() == name)
        };
        let sets = catalog[release].iter().filter(|set| set.applies_to().iter().any(is_meant));
        let sets: Vec<_> = sets.map(|set| format!("`{}`", set.name())).collect();
        text += &format!("\n|{release}|{parent}|{}|", sets.join(", "));
    }
    text
}

pub(crate) fn predefined_types(schema: &Schema, name: &str) -> String {
    let attribute = schema.attributes(name).into_iter().find(|attribute| attribute.name == "PredefinedType");
    attribute.map(|attribute| schema.items(attribute.type_name()).join(" ")).unwrap_or_default()
}

pub(crate) fn occurrence_and_type_pairs<'a>(schemas: &[Schema], names: &[&'a str]) -> Vec<(&'a str, &'a str)> {
    let is = |name: &str, ancestor| schemas.iter().any(|schema| schema.ancestors(name).contains(&ancestor));
    let by_suffix = names.iter().filter(|name| is(name, "IfcTypeObject")).filter_map(|&name| {
        let occurrence = name.strip_suffix("Type").or_else(|| name.strip_suffix("Style"))?;
        is(occurrence, "IfcObject").then_some((occurrence, name))
    });
    by_suffix.chain(IRREGULAR_TYPES).collect()
}

fn counterparts<'a>(pairs: &[(&'a str, &'a str)], name: &str) -> impl Iterator<Item = &'a str> {
    let both_ways = pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    both_ways.filter(move |(one, _)| *one == name).map(|(_, other)| other)
}

/// A pair of trees: the entity's ancestors in any release, and their counterparts with the ancestors of those.
fn lineage<'a>(schemas: &'a [Schema], pairs: &[(&'a str, &'a str)], name: &str) -> String {
    let ancestors = |name: &str| -> Vec<&str> {
        let mut found: Vec<_> = schemas.iter().flat_map(|schema| schema.ancestors(name)).collect();
        if found.iter().any(|name| RENAMED.contains(name)) {
            found.extend(RENAMED);
        }
        found
    };
    let own: BTreeSet<_> = ancestors(name).into_iter().collect();
    let others = own.iter().flat_map(|name| counterparts(pairs, name)).flat_map(ancestors);
    let mut others: BTreeSet<_> = others.filter(|other| !own.contains(other)).collect();
    if others.is_empty() {
        // A tree cannot be empty, and a repeated leaf does no harm.
        others.extend(own.first());
    }
    format!("({}, {})", tree(&Vec::from_iter(own)), tree(&Vec::from_iter(others)))
}

/// A balanced tree of pairs, which keeps the trait solver's recursion shallow.
fn tree(names: &[&str]) -> String {
    match names {
        [name] => (*name).to_owned(),
        _ => {
            let (left, right) = names.split_at(names.len() / 2);
            format!("({}, {})", tree(left), tree(right))
        }
    }
}
