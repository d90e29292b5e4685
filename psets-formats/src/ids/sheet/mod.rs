//! Requirements as a sheet, in the layout of TU Wien's IDS4ALL converter. `docs/requirements.md` has its rules.
//!
//! This follows the manual in that converter's template, and its source as of commit `15a4231` of
//! Digital-Building-Process-TU-Wien/IDS-converter.

#[cfg(feature = "xlsx")]
mod book;
mod choice;
mod column;
mod merge;
mod read;
mod row;
#[cfg(test)]
mod tests;
mod wish;
mod write;

#[cfg(feature = "xlsx")]
pub(crate) use self::book::empty_workbook;
pub(crate) use self::column::is_header;
pub(crate) use self::read::{is_sheet, read};

/// The tab that names the tab of requirements, and has the title and the like.
const SETTINGS: &str = "IDS4ALL";

/// The entries of that tab which are the IDS's `<info>`.
const INFO: [&str; 8] = ["Title", "Copyright", "Version", "Description", "Author", "Date", "Purpose", "Milestone"];

/// Between several facets of one kind in a row.
const AND: &str = r"\&";
