//! The model-labelled tables in `xtask/data/labels`.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};

use super::tables::{Key, Labels, Subject};
use crate::catalog::table::{self, Row};

/// The languages of the columns that follow the name and the context.
pub(super) const LANGUAGES: [&str; 4] = ["de", "fr", "ja", "zh"];

const FILES: [(Subject, &str); 3] = [
    (Subject::Set, include_str!("../../../data/labels/sets.tsv")),
    (Subject::Property, include_str!("../../../data/labels/properties.tsv")),
    (Subject::Item, include_str!("../../../data/labels/items.tsv")),
];

/// The labels of one language. It is an error if one of `wanted` has none, or if a label is for none of them.
pub(super) fn labels(language: &str, wanted: &BTreeSet<Key<'_>>) -> Result<Labels<'static>> {
    select(&FILES, language, wanted)
}

fn select(files: &[(Subject, &'static str)], language: &str, wanted: &BTreeSet<Key<'_>>) -> Result<Labels<'static>> {
    let column = LANGUAGES.iter().position(|known| *known == language).context("no column has this language")?;
    let mut labels = Labels::new();
    let mut unused = BTreeMap::new();
    for &(subject, text) in files {
        for Row { place, cells } in table::rows::<6>(&format!("labels/{}", subject.file()), text)? {
            let [name, context, by_language @ ..] = cells;
            let (key, label) = (Key { subject, name, context }, by_language[column]);
            ensure!(by_language.iter().any(|label| !label.is_empty()), "{place}: the row has no label");
            if !label.is_empty() {
                ensure!(labels.insert(key, label.to_owned()).is_none(), "{place}: {name} has this row twice");
                unused.insert(key, place);
            }
        }
    }

    let mut faults = Vec::new();
    for &key in wanted {
        match [key, key.without_context()].into_iter().find(|key| labels.contains_key(key)) {
            Some(found) => _ = unused.remove(&found),
            None => {
                let context = if key.context.is_empty() { String::new() } else { format!(" of {}", key.context) };
                let file = key.subject.file();
                faults.push(format!("xtask/data/labels/{file}: {}{context} has no label in {language}", key.name));
            }
        }
    }
    faults.extend(unused.iter().map(|(key, place)| format!("{place}: no {} lacks a label in {language}", key.name)));
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    Ok(labels)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROWS: &str = "Head\t\tKopf\t\t\t\nHead\tPump\tFörderhöhe\t\t\t\n";

    fn german(rows: &'static str, wanted: &[(&'static str, &'static str)]) -> Result<usize, String> {
        let wanted = wanted.iter().map(|&(context, name)| Key { subject: Subject::Property, name, context }).collect();
        let labels = select(&[(Subject::Property, rows)], "de", &wanted);
        labels.map(|labels| labels.len()).map_err(|error| error.to_string())
    }

    #[test]
    fn a_missing_unused_or_repeated_row_stops_the_generator() {
        assert_eq!(german(ROWS, &[("Pump", "Head"), ("Rail", "Head")]), Ok(2));
        assert_eq!(
            german(ROWS, &[("Pump", "Head"), ("Rail", "Head"), ("Rail", "Foot")]).unwrap_err(),
            "xtask/data/labels/properties.tsv: Foot of Rail has no label in de"
        );
        assert_eq!(
            german(ROWS, &[("Pump", "Head")]).unwrap_err(),
            "xtask/data/labels/properties.tsv:1: no Head lacks a label in de"
        );
        assert_eq!(
            german("Head\t\tKopf\t\t\t\nHead\t\tHaupt\t\t\t\n", &[("Rail", "Head")]).unwrap_err(),
            "xtask/data/labels/properties.tsv:2: Head has this row twice"
        );
    }
}
