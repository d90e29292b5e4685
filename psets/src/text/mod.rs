//! Values as text, as people type them on a command line or in a cell.
//!
//! | kind | text |
//! |---|---|
//! | single, quantity | `EI 60`, `TRUE`, `240 mm`, `900 EUR`, `10 years` |
//! | enumerated, list | `COLD; HOT` |
//! | bounded | `18 .. 24 @ 21`, with any of the three left out |
//! | table | `63: 20; 125: 31` |
//! | reference | `#23` |
//!
//! [`display`] writes a value in this form, and [`Editor`](crate::Editor) reads it. A number needs its unit, unless
//! it has [only one reading](crate::measure::unit::bare_number).

#[cfg(feature = "sheets")]
mod cell;
#[cfg(feature = "sheets")]
pub(crate) mod keys;
mod read;
pub(crate) mod syntax;
mod write;

use psets_ifc::Element;

#[cfg(feature = "sheets")]
pub(crate) use self::cell::{cell_data, exact_number, simple_data, to_cell};
#[cfg(feature = "sheets")]
pub(crate) use self::keys::{KeyColumn, Keys};
#[cfg(feature = "sheets")]
pub(crate) use self::read::in_unit;
pub(crate) use self::read::{NumberStyle, ValueType};
pub use self::write::display;
pub(crate) use self::write::{display_change, items, spell, type_of};

/// An element as messages name it: its entity, name, GlobalId and id.
pub(crate) fn describe(element: Element<'_>) -> String {
    crate::ElementRef::from(element).to_string()
}

/// Without the noise that arithmetic leaves beyond the 15 digits that a spreadsheet shows.
pub(crate) fn significant(number: f64) -> f64 {
    to_digits(number, 15)
}

/// Without the larger noise that exporters and changes of unit leave, as in 809.999999999999 for 810.
pub(crate) fn nominal(number: f64) -> f64 {
    to_digits(number, 12)
}

/// A whole number keeps all of its digits.
fn to_digits(number: f64, digits: usize) -> f64 {
    if number.fract() == 0.0 { number } else { format!("{number:.*e}", digits - 1).parse().unwrap_or(number) }
}

/// A count with its noun, as messages have it: `1 error`, `2 errors`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
