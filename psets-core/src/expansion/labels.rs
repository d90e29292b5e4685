//! Labels that a crate adds to its own declarations from tables, as the catalog does for each of its languages.
//!
//! A table is sorted text, so it costs nothing to compile, and on first use it only has to be split into rows.

use std::sync::LazyLock;

use crate::{Definition, Item, LabelOrigin, Translations};

/// The added labels of one language.
///
/// Each of its texts has the rows `name`, `context`, `label`, with tabs between the cells, sorted by name. The context
/// is the set or enumeration for which alone the row holds. It is empty in the row that holds in all others.
pub struct LabelTable {
    /// The module that has the table. Only what the same crate declares gets its labels.
    pub module: &'static str,
    pub language: &'static str,
    pub origin: LabelOrigin,
    pub sets: &'static str,
    pub properties: &'static str,
    pub items: &'static str,
}

inventory::collect!(LabelTable);

/// A table, ready to be searched.
struct Index {
    table: &'static LabelTable,
    sets: Vec<&'static str>,
    properties: Vec<&'static str>,
    items: Vec<&'static str>,
}

/// Labels a set that `module` declares, and its properties, in the languages that they lack.
pub(super) fn add_to_set(set: &mut Definition, module: &str) {
    for index in indexes_for(module) {
        index.add(&mut set.labels, find(&index.sets, &set.name, ""));
        for property in &mut set.properties {
            let label = find(&index.properties, property.name(), &set.name);
            index.add(&mut property.labels, label);
        }
    }
}

/// Labels the items of an enumeration that `module` declares, in the languages that they lack.
pub(super) fn add_to_items(enumeration: &str, items: &mut [Item], module: &str) {
    for index in indexes_for(module) {
        for item in &mut *items {
            index.add(&mut item.labels, find(&index.items, &item.value, enumeration));
        }
    }
}

fn indexes_for(module: &str) -> impl Iterator<Item = &'static Index> {
    static INDEXES: LazyLock<Vec<Index>> = LazyLock::new(|| inventory::iter::<LabelTable>().map(Index::new).collect());
    let declaring_crate = module.split(':').next();
    INDEXES.iter().filter(move |index| index.table.module.split(':').next() == declaring_crate)
}

impl Index {
    fn new(table: &'static LabelTable) -> Self {
        let rows = |text: &'static str| text.lines().collect();
        Self { table, sets: rows(table.sets), properties: rows(table.properties), items: rows(table.items) }
    }

    fn add(&self, labels: &mut Translations, label: Option<&'static str>) {
        if let Some(label) = label {
            labels.add_missing(self.table.language, label, self.table.origin);
        }
    }
}

/// The label of a name in this context, else its general one.
fn find<'a>(rows: &[&'a str], name: &str, context: &str) -> Option<&'a str> {
    // A tab sorts before any character of a name, so the rows are in the order of their names.
    let from_name = rows[rows.partition_point(|row| *row < name)..].iter();
    let of_name = from_name.map_while(|row| row.strip_prefix(name)?.strip_prefix('\t')?.split_once('\t'));
    let suitable = of_name.filter(|(known, _)| known.is_empty() || *known == context);
    suitable.max_by_key(|(known, _)| known.len()).map(|(_, label)| label)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_for_the_context_comes_before_the_general_one() {
        let rows = ["Head\t\tKopf", "Head\tPump\tFörderhöhe", "HeadRoom\t\tKopfhöhe", "Span\tBeam\tSpannweite"];
        assert_eq!(find(&rows, "Head", "Pump"), Some("Förderhöhe"));
        assert_eq!(find(&rows, "Head", "Rail"), Some("Kopf"));
        assert_eq!(find(&rows, "HeadRoom", "Pump"), Some("Kopfhöhe"));
        assert_eq!(find(&rows, "Span", "Beam"), Some("Spannweite"));
        for absent in ["A", "Hea", "HeadR", "Span", "Z"] {
            assert_eq!(find(&rows, absent, "Pump"), None, "{absent}");
        }
    }
}
