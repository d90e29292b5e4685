//! buildingSMART's XML for property set definitions (PSD) and quantity set definitions (QTO).
//!
//! Few real files follow the schemas, so reading is lenient: what can be repaired or assumed is a warning.

mod lower;
#[allow(missing_docs, reason = "public only to the generator")]
pub(crate) mod raw;
mod write;

use psets_core::Diagnostics;

pub(crate) use self::lower::definition;
pub(crate) use self::write::write;
use crate::draft::Found;
use crate::xml::Element;

/// Whether `root` is a set, or has sets directly inside it.
pub(crate) fn has_sets(root: &Element) -> bool {
    raw::is_set(root) || root.children.iter().any(raw::is_set)
}

/// The set that `root` is, or the sets directly inside it.
pub(crate) fn read(root: &Element, report: &mut Diagnostics) -> Vec<Found> {
    raw::sets(root, report).iter().filter_map(|set| Some((set.line, definition(set, report)?))).collect()
}

#[cfg(test)]
mod read_tests;
