//! The spreadsheet round.

#[allow(dead_code)]
pub(crate) mod office;
