//! Columns that a sheet of demands may have beside its own. Any other could be a demand, and is refused.

use psets_core::text::fold_letters;

const REMARKS: &str = "comment comments note notes remark remarks example examples source author owner date no nr \
    number id index row item line kommentar bemerkung bemerkungen anmerkung notiz beispiel commentaire remarque \
    opmerking";

/// Whether a column with this title holds remarks. pandas calls a column without a title `Unnamed: 0`.
pub(crate) fn is_remark(title: &str) -> bool {
    let word = fold_letters(title);
    title.trim_start_matches([' ', '\'']).starts_with('#')
        || title.starts_with("Unnamed: ")
        || REMARKS.split(' ').any(|known| known == word)
}

/// Why a column is refused, and what to write.
pub(crate) fn unknown_column<'a>(title: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    match psets_core::suggest(title, known) {
        Some(near) => format!("the column {title:?} is not known; did you mean {near}?"),
        None => format!("the column {title:?} is not known; if it holds remarks, start its title with #"),
    }
}
