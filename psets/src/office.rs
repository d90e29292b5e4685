//! What all our workbooks and CSV files share, whether they hold a sheet, a table or a report.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Write;

use psets_core::text::fold;
use rust_xlsxwriter::{Format, FormatAlign, Workbook, XlsxError};

use crate::{Error, ErrorKind};

/// What one tab of a workbook holds.
pub(crate) const MOST_ROWS: usize = 1_048_576;
pub(crate) const MOST_COLUMNS: usize = 16_384;
/// What one cell holds, in UTF-16 units.
pub(crate) const LONGEST_TEXT: usize = 32_767;

/// Starts a workbook. Add tabs with `add_worksheet`: the modes that keep rows in temporary files panic on a full disk.
pub(crate) fn workbook() -> Workbook {
    Workbook::new()
}

pub(crate) fn save(mut workbook: Workbook, out: &mut dyn Write) -> Result<(), Error> {
    Ok(out.write_all(&workbook.save_to_buffer().map_err(failure)?)?)
}

pub(crate) fn failure(error: XlsxError) -> Error {
    Error::new(ErrorKind::Input, format_args!("the workbook cannot be written: {error}"))
}

pub(crate) fn title_format() -> Format {
    Format::new().set_bold().set_text_wrap().set_align(FormatAlign::Top).set_background_color(0xD9E1EC)
}

/// The text, cut short with an ellipsis if a cell cannot hold it.
pub(crate) fn fitted(text: &str) -> Cow<'_, str> {
    if text.len() <= LONGEST_TEXT || text.encode_utf16().count() <= LONGEST_TEXT {
        return text.into();
    }
    format!("{}…", first_units(text, LONGEST_TEXT - 1)).into()
}

/// As many whole letters as fit in this many UTF-16 units, which is how Excel counts.
fn first_units(text: &str, units: usize) -> &str {
    let mut used = 0;
    let end = text.find(|letter: char| {
        used += letter.len_utf16();
        used > units
    });
    &text[..end.unwrap_or(text.len())]
}

/// The names that a workbook's tabs have been given.
#[derive(Default)]
pub(crate) struct TabNames(HashSet<String>);

impl TabNames {
    /// The nearest name that Excel allows: at most 31 letters, none of `[]:*?/\`, and new in any letter case.
    pub(crate) fn take(&mut self, wanted: &str) -> String {
        let allowed = wanted.replace(|letter: char| "[]:*?/\\'".contains(letter) || letter.is_control(), " ");
        let start =
            |units| Some(first_units(allowed.trim(), units).trim()).filter(|it| !it.is_empty()).unwrap_or("Tab");
        let mut names = [start(31).to_owned()].into_iter().chain((2..).map(|number| format!("{} {number}", start(24))));
        // Excel keeps one name for itself.
        names.find(|name| fold(name) != fold("History") && self.0.insert(fold(name))).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tabs_get_names_that_excel_allows() {
        let (mut names, long) = (TabNames::default(), "IfcDistributionChamberElementType");
        let taken = ["A/B", "a b", "", "history", long, long].map(|wanted| names.take(wanted));
        assert_eq!(taken, ["A B", "a b 2", "Tab", "history 2", &long[..31], "IfcDistributionChamberEl 2"]);
    }

    #[test]
    fn long_text_is_cut_between_letters() {
        assert_eq!(fitted(&"😀".repeat(20_000)).encode_utf16().count(), LONGEST_TEXT);
    }
}
