//! The table from which a set knows its entities and enumerations in other releases. `psets_core` describes its form.

use std::fmt::Write;

use anyhow::{Result, ensure};
use psets_core::Template;

use super::Catalog;
use crate::output::Output;

pub(super) fn write(catalog: &Catalog, output: &mut Output) -> Result<()> {
    let mut text = String::new();
    for (release, set) in catalog.iter().flat_map(|(release, sets)| sets.iter().map(move |set| (release, set))) {
        let entities: Vec<_> = set.applies_to().iter().map(ToString::to_string).collect();
        write!(
            text,
            "{release}\t{}\t{}\t{}",
            set.name(),
            set.template().map_or("-", Template::name),
            entities.join(" ")
        )?;
        for property in set.properties() {
            let Some(enumeration) = property.enumeration() else { continue };
            let spellings =
                enumeration.items().iter().map(|item| [item.value()].into_iter().chain(item.aliases()).collect());
            let words: Vec<Vec<_>> =
                [vec![property.name()], vec![enumeration.name()]].into_iter().chain(spellings).collect();
            ensure!(words.iter().flatten().all(|word| !word.contains([' ', '='])), "{words:?} has a separator");
            write!(text, "\t{}", words.iter().map(|word| word.join("=")).collect::<Vec<_>>().join(" "))?;
        }
        text.push('\n');
    }
    output.add("psets-catalog/src/outlines.tsv", text);
    Ok(())
}
