//! How texts and lists are spelt in the cells of a sheet of definitions.

use crate::sheet::is_formula;

/// Whether a spreadsheet could take this text of a CSV file for a formula, a number or a date.
fn needs_apostrophe(text: &str) -> bool {
    is_formula(text) || text.trim_start().starts_with(|first: char| first.is_numeric() || "'.".contains(first))
}

/// The text, with an apostrophe before it if a spreadsheet would not leave it as it is.
pub(super) fn protected(text: &str) -> String {
    if needs_apostrophe(text) { format!("'{text}") } else { text.to_owned() }
}

/// Undoes [`protected`]. Any other apostrophe, as in `'t Hof`, is part of the text.
pub(super) fn unprotected(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_apostrophe(rest)).unwrap_or(text)
}

/// Commas separate items only where nothing else does.
pub(super) fn separator(list: &str) -> char {
    ['\n', '|', ';'].into_iter().find(|separator| list.contains(*separator)).unwrap_or(',')
}

pub(super) fn split_list(list: &str) -> impl Iterator<Item = &str> {
    list.split(separator(list)).map(str::trim).filter(|item| !item.is_empty())
}

/// A cell that [`split_list`] reads as these items, if there is one.
pub(super) fn join_list(items: &[&str]) -> Option<String> {
    // A bar at the end keeps the commas of a lone item from separating.
    let spellings = [items.join("|"), items.join("|") + "|", items.join("\n")];
    spellings.into_iter().find(|list| split_list(list.trim()).eq(items.iter().copied()))
}
