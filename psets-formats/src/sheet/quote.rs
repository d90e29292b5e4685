//! Keeping text from being anything else in a CSV file that a spreadsheet opens.

use std::borrow::Cow;

/// Whether a spreadsheet would run this text of a CSV file as a formula.
pub fn is_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// The text as one field of a CSV file with commas.
///
/// It is in quotes if it has a semicolon or a tab too. A spreadsheet may split there, and could then take what follows
/// for a formula.
#[inline]
pub fn csv_field(text: &str) -> Cow<'_, str> {
    let is_special = |byte| matches!(byte, b',' | b';' | b'\t' | b'"' | b'\r' | b'\n');
    if text.bytes().fold(false, |found, byte| found | is_special(byte)) {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text.into()
    }
}
