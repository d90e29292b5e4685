//! The spreadsheet round.

#![allow(dead_code)]

// `title`, `cell` and `baseline` are the stored format. `write` and `merge` share them, and know nothing of each other.
mod baseline;
pub(crate) mod cell;
mod input;
mod labels;
mod names;
pub(crate) mod office;
mod title;
mod write;

pub use psets_formats::sheet::{Cell, Encoding};

pub use self::input::Sheet;
pub use self::labels::apply_labels;
pub(crate) use self::title::is_title;
pub use self::write::Writer;
