//! The spreadsheet round.
