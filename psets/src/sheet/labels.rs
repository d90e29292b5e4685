//! A sheet of labels: a row for each, under the titles Set, Property, Language and Label.

use std::collections::HashMap;

use psets_core::Registry;
use psets_core::text::fold;
use psets_formats::sheet::{Cell, Row};

use super::{Sheet, is_title};
use crate::{Diagnostic, Diagnostics, Error, ErrorKind};

/// Where each title stands.
struct Columns {
    set: usize,
    property: Option<usize>,
    language: usize,
    label: usize,
}

impl Columns {
    fn of(row: &Row) -> Option<Self> {
        let find = |title| row.cells().find(|(_, cell)| is_title(&cell.text(), title)).map(|(position, _)| position);
        Some(Self { set: find("Set")?, property: find("Property"), language: find("Language")?, label: find("Label")? })
    }
}

/// Gives a registry the labels of a sheet that has the columns Set, Property, Language and Label.
///
/// A row without a property labels the set. A blank set stands for the one above it, and a row without a label is passed
/// over.
///
/// ```
/// use psets::Diagnostics;
/// use psets::sheet::{Sheet, apply_labels};
///
/// let mut registry = psets::registry().clone();
/// let sheet = Sheet::new("labels.csv", "Set,Property,Language,Label\nPset_WallCommon,,sv,Väggar\n");
/// apply_labels(&sheet, &mut registry, &mut Diagnostics::new())?;
/// assert_eq!(registry.get("Pset_WallCommon").unwrap().labels().get("sv"), Some("Väggar"));
/// # Ok::<(), psets::Error>(())
/// ```
///
/// # Errors
///
/// If the sheet cannot be read or lacks those titles. Otherwise with every row that names what the registry lacks, or
/// that contradicts an earlier row. The other rows have then been applied.
pub fn apply_labels(sheet: &Sheet, registry: &mut Registry, diagnostics: &mut Diagnostics) -> Result<(), Error> {
    let tabs = sheet.tabs(&|row| Columns::of(row).is_some(), diagnostics)?;
    let tabs: Vec<_> = tabs.iter().filter_map(|tab| Some((tab, Columns::of(tab.header()?)?))).collect();
    if tabs.is_empty() {
        let cause = "no row has the headings Set, Property, Language, Label";
        return Err(Error::new(ErrorKind::Input, cause).in_file(sheet.name()));
    }
    let (mut faults, mut given) = (Vec::new(), HashMap::new());
    for (tab, columns) in tabs {
        let (mut set, tab_name) = (None, tab.name().map(|name| format!("[{name}]")).unwrap_or_default());
        for row in tab.rows().iter().filter(|row| Columns::of(row).is_none()) {
            let text = |position| Some(row.get(position)?.text().trim().to_owned()).filter(|text| !text.is_empty());
            set = text(columns.set).or(set);
            let property = columns.property.and_then(text);
            let outcome = match (&set, text(columns.language), text(columns.label)) {
                (_, _, None) => Ok(()),
                (_, _, Some(label)) if matches!(row.get(columns.label), Some(Cell::Error(_))) => {
                    Err(format!("the label's cell holds no value: {label}"))
                }
                (Some(set), Some(language), Some(label)) => {
                    match given.insert((set.clone(), property.clone(), fold(&language)), (row.number(), label.clone()))
                    {
                        Some((first, other)) if other != label => {
                            Err(format!("row {first} gives another label already"))
                        }
                        _ => registry
                            .set_label(set, property.as_deref(), &language, &label)
                            .map_err(|error| error.to_string()),
                    }
                }
                _ => Err("a label needs a Set and a Language".to_owned()),
            };
            let placed =
                |fault: Diagnostic| fault.in_file(format_args!("{}{tab_name}", sheet.name())).at_line(row.number());
            faults.extend(outcome.err().map(Diagnostic::error).map(placed));
        }
    }
    if faults.is_empty() { Ok(()) } else { Err(Error::of(ErrorKind::Input, faults)) }
}
