//! The value of one cell.

use std::borrow::Cow;

/// A value. A formula gives the value that was saved with it. Empty text counts as a blank.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// Text, not trimmed. A whole number that a workbook shows with leading zeros is the text that it shows.
    Text(Box<str>),
    /// A workbook's number.
    Number(f64),
    /// A workbook's number that is shown as a percentage: 0.35 is shown as 35%.
    Percentage(f64),
    /// A workbook's truth value.
    Boolean(bool),
    /// A workbook's date, time or duration, in ISO 8601: `2024-03-31`, `2024-03-31T14:30:00`, `14:30:00`, `PT90S`.
    /// Midnight is left out unless the cell shows it.
    Date(Box<str>),
    /// A formula that failed, such as `#REF!`, or that was saved without its value.
    Error(Box<str>),
}

impl Cell {
    /// The text, or how the value is written.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) | Self::Date(text) | Self::Error(text) => Cow::Borrowed(text),
            Self::Number(number) => number.to_string().into(),
            Self::Percentage(fraction) => format!("{}%", hundredfold(*fraction)).into(),
            Self::Boolean(truth) => if *truth { "TRUE" } else { "FALSE" }.into(),
        }
    }

    /// The truth value that it spells in the language of any Excel or LibreOffice, or as yes and no, or 1 and 0.
    pub fn truth(&self) -> Option<bool> {
        psets_core::text::parse_truth(&self.text())
    }

    pub(super) fn is_blank(&self) -> bool {
        matches!(self, Self::Text(text) if text.trim().is_empty())
    }
}

/// Moves the decimal point, since multiplying would turn 0.07 into 7.000000000000001.
fn hundredfold(number: f64) -> f64 {
    format!("{number}e2").parse().unwrap_or(number * 100.0)
}
