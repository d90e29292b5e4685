//! How names and lists are spelt in the cells of a sheet of definitions.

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

/// Whether a name is spelt as the fields of queries are.
pub(super) fn is_field(name: &str) -> bool {
    name.strip_prefix('.').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}
