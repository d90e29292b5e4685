//! Labels that a crate adds to its own declarations from tables, as the catalog does for each of its languages.
//!
//! A table is text that is searched where it lies, so it costs nothing to compile and nothing at start-up.

use super::StartupList;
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

/// The tables of every linked crate.
pub static LABELS: StartupList<LabelTable> = StartupList::empty();

/// Labels a set that `module` declares, and its properties, in the languages that they lack.
pub(super) fn add_to_set(set: &mut Definition, module: &str) {
    for table in tables_for(module) {
        table.add(&mut set.labels, find(table.sets, &set.name, ""));
        for property in &mut set.properties {
            let label = find(table.properties, property.name(), &set.name);
            table.add(&mut property.labels, label);
        }
    }
}

/// Labels the items of an enumeration that `module` declares, in the languages that they lack.
pub(super) fn add_to_items(enumeration: &str, items: &mut [Item], module: &str) {
    for table in tables_for(module) {
        for item in &mut *items {
            table.add(&mut item.labels, find(table.items, &item.value, enumeration));
        }
    }
}

fn tables_for(module: &str) -> impl Iterator<Item = &'static LabelTable> {
    let declaring_crate = module.split(':').next();
    LABELS.iter().filter(move |table| table.module.split(':').next() == declaring_crate)
}

impl LabelTable {
    fn add(&self, labels: &mut Translations, label: Option<&'static str>) {
        if let Some(label) = label {
            labels.add_missing(self.language, label, self.origin);
        }
    }
}

/// The label of a name in this context, else its general one.
fn find<'a>(rows: &'a str, name: &str, context: &str) -> Option<&'a str> {
    let from_name = rows[first_row_from(rows.as_bytes(), name.as_bytes())..].lines();
    let of_name = from_name.map_while(|row| row.strip_prefix(name)?.strip_prefix('\t')?.split_once('\t'));
    let suitable = of_name.filter(|(known, _)| known.is_empty() || *known == context);
    suitable.max_by_key(|(known, _)| known.len()).map(|(_, label)| label)
}

/// The offset of the first row whose name does not sort before `name`, by binary search.
fn first_row_from(rows: &[u8], name: &[u8]) -> usize {
    // Both bounds are always at the start of a row.
    let (mut low, mut high) = (0, rows.len());
    while low < high {
        let middle = low.midpoint(high);
        let start = rows[..middle].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        // A tab sorts before any character of a name, so comparing the row compares its name.
        if &rows[start..] < name {
            low = rows[middle..].iter().position(|&byte| byte == b'\n').map_or(rows.len(), |end| middle + end + 1);
        } else {
            high = start;
        }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_for_the_context_comes_before_the_general_one() {
        // A checkout on Windows may have changed the line ends.
        for end in ["\n", "\r\n"] {
            let rows = ["Head\t\tKopf", "Head\tPump\tFörderhöhe", "HeadRoom\t\tKopfhöhe", "Span\tBeam\tSpannweite", ""];
            let rows = rows.join(end);
            assert_eq!(find(&rows, "Head", "Pump"), Some("Förderhöhe"));
            assert_eq!(find(&rows, "Head", "Rail"), Some("Kopf"));
            assert_eq!(find(&rows, "HeadRoom", "Pump"), Some("Kopfhöhe"));
            assert_eq!(find(&rows, "Span", "Beam"), Some("Spannweite"));
            for absent in ["A", "Hea", "HeadR", "Span", "Z"] {
                assert_eq!(find(&rows, absent, "Pump"), None, "{absent}");
            }
        }
    }

    #[test]
    fn every_row_is_found_in_a_table_of_any_length() {
        for length in 0..40 {
            let row = |number: usize| (format!("N{number:02}"), "語".repeat(1 + number * 7 % 11));
            let rows: String = (0..length).map(row).map(|(name, label)| format!("{name}\t\t{label}\n")).collect();
            for (name, label) in (0..length).map(row) {
                assert_eq!(find(&rows, &name, ""), Some(&*label));
            }
            assert_eq!(find(&rows, &row(length).0, ""), None);
        }
    }
}
