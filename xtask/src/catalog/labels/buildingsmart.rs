//! The translations that buildingSMART publishes beside IFC4X3. They label sets and properties, by name.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::tables::{Key, Labels, Subject};
use super::{spelt_out, tidied};

pub(super) const LANGUAGES: [&str; 6] = ["es", "nl", "pt", "pt-BR", "ro", "tr"];

/// The label of each of `wanted` that the language's file translates.
pub(super) fn labels<'a>(standard: &Path, language: &str, wanted: &BTreeSet<Key<'a>>) -> Result<Labels<'a>> {
    let path = standard.join(format!("ifc4x3/translations/{language}.tsv"));
    let text = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut given = BTreeMap::new();
    for (line, number) in text.lines().zip(1..).skip(1) {
        let (subject, name, label) = match line.split('\t').collect::<Vec<_>>()[..] {
            ["set", name, label] => (Subject::Set, name, without_words_for_set(label)),
            ["property", name, label] => (Subject::Property, name, label),
            ["entity-or-type", _, _] => continue,
            _ => bail!("{}:{number}: expected a known kind, a name and a label, separated by tabs", path.display()),
        };
        let label = tidied(label);
        if is_translated(name, &label) {
            given.insert(Key { subject, name, context: "" }, label);
        }
    }
    let names = wanted.iter().map(|key| key.without_context());
    Ok(names.filter_map(|key| Some((key, given.get(&key)?.clone()))).collect())
}

/// A set's label starts with words for "property set" and a colon. In Portuguese, the words often come again.
fn without_words_for_set(label: &str) -> &str {
    let label = label.split_once(':').map_or(label, |(_, rest)| rest).trim_start();
    // "Conjunto" also means an assembly, which must stay.
    let is_set = |rest: &&str| rest.starts_with("Propriedades") || rest.starts_with("Quanti");
    let Some(label) = label.strip_prefix("Conjunto de ").filter(is_set) else { return label };
    // An adjective needs its noun, so "Propriedades Comuns de Parede" stays whole.
    let linked = label.strip_prefix("Propriedades ").and_then(|rest| rest.split_once(' '));
    linked.filter(|(link, _)| ["de", "do", "da", "dos", "das", "para"].contains(link)).map_or(label, |(_, rest)| rest)
}

fn is_translated(name: &str, label: &str) -> bool {
    let name = ["Pset_", "Qto_"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name);
    !label.is_empty() && !label.eq_ignore_ascii_case(&spelt_out(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_for_a_set_are_dropped() {
        assert_eq!(without_words_for_set("Eigenschappen set: Adres"), "Adres");
        assert_eq!(without_words_for_set("Property Set: Conjunto de Propriedades da Porta"), "Porta");
        assert_eq!(without_words_for_set("Property Set: Conjunto de Propriedades Comuns"), "Propriedades Comuns");
        assert_eq!(without_words_for_set("Intervenientes Comuns"), "Intervenientes Comuns");
        assert_eq!(without_words_for_set("Conjunto de Propiedades: Conjunto de Vía"), "Conjunto de Vía");
    }

    #[test]
    fn english_is_no_translation() {
        assert!(!is_translated("Pset_PlateCommon", "Plate Common"));
        assert!(is_translated("ProjectType", "Projecttype"));
    }
}
