//! What a cell holds, and whether a cell that comes back still holds that.

use std::borrow::Cow;

use psets_core::Kind;
use psets_core::measure::DataType;
use psets_core::text::{DecimalMark, parse_truth};
use psets_formats::sheet::{Cell, Tab, is_formula};
use psets_ifc::{Property, Units};

use crate::office;
use crate::query::FieldValue;
use crate::text::{self, CellValue};

/// A property without a value, and one with empty text. A blank cell is an absent property.
const NULL: &str = "(null)";
const EMPTY: &str = "(empty)";
/// A value that cannot be read, or is too long for a cell. It stays as the model has it.
const KEPT: &str = "(not shown)";

/// The most that Excel holds in a cell, less room for an apostrophe.
const LONGEST: usize = office::LONGEST_TEXT - 1;

/// What a spreadsheet saves in CSV for a formula that failed. Our own text gets an apostrophe before its `#`.
const FAILED_FORMULAS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];

/// Words that make a spreadsheet take digits for a date, a time or a number; each stands for those that start with it.
const DATE_WORDS: &[&str] = &[
    "jan", "jän", "gen", "ene", "feb", "fév", "fev", "mar", "mär", "mrz", "mrt", "apr", "avr", "abr", "may", "mai",
    "mag", "mei", "jun", "jui", "giu", "jul", "lug", "aug", "aoû", "ago", "sep", "set", "oct", "okt", "ott", "out",
    "nov", "dec", "dez", "déc", "dic", "年", "月", "日", "년", "월", "일",
];

/// What a cell that is not blank says.
#[derive(Debug, PartialEq)]
pub(crate) enum Content<'a> {
    Null,
    Kept,
    Text(Cow<'a, str>),
    /// A workbook's.
    Number(f64),
    /// A workbook's number, with the text that it is shown as: 0.35 and `35%`.
    Percentage(f64, Cow<'a, str>),
}

/// A field's value as its cell has it, with each number's unit unless that is `implied`. `None` is a blank.
pub(super) fn of_field<'m>(value: &FieldValue<'m>, implied: Option<&str>) -> Option<CellValue<'m>> {
    let is_bare = value.unit().is_none_or(|unit| Some(unit) == implied);
    let simple = value.value().and_then(|value| CellValue::of_simple(value, is_bare));
    (!value.is_missing()).then(|| simple.unwrap_or_else(|| CellValue::Text(value.to_string().into())))
}

/// The cell for a value that has another data type than its column demands, such as `EI 30 (IfcText)`.
///
/// So the person sees what is wrong, and typing the same value over it is a change.
pub(super) fn of_mistyped(property: Property<'_>, demanded: DataType) -> Option<CellValue<'static>> {
    let value = property.value().ok().filter(|value| value.kind() != Kind::Table)?;
    let found = value.scalars().find(|scalar| !scalar.is_null() && scalar.data_type() != Some(demanded))?;
    let found = found.type_name().unwrap_or("no data type");
    Some(CellValue::Text(format!("{} ({found})", text::display(property, Units::File)).into()))
}

/// The text of a cell for any value.
pub(super) fn value_text<'a>(value: &'a CellValue<'_>, is_csv: bool) -> Cow<'a, str> {
    match value {
        CellValue::Null => NULL.into(),
        CellValue::Text(own) => text(own, is_csv),
        other => other.to_string().into(),
    }
}

/// The cell for text, with an apostrophe before it where it would otherwise be taken for something else.
///
/// A workbook's cells have types, so there only our own markers need that.
pub(super) fn text(text: &str, is_csv: bool) -> Cow<'_, str> {
    let is_marker = [NULL, EMPTY, KEPT].contains(&text.trim()) || text.starts_with('\'') || text.trim().is_empty();
    match text {
        "" => EMPTY.into(),
        _ if text.len() > LONGEST && text.encode_utf16().count() > LONGEST => KEPT.into(),
        _ if is_marker || is_csv && is_altered(text) => format!("'{text}").into(),
        _ => text.into(),
    }
}

/// Whether a spreadsheet would read this text in a CSV file as a formula, a number, a date or a truth value.
fn is_altered(text: &str) -> bool {
    let mut words = text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    is_formula(text)
        || text.starts_with('#')
        || text.trim().len() != text.len()
        || text.contains(char::is_numeric) && words.all(is_date_word)
        || (4..=12).contains(&text.len()) && parse_truth(text).is_some()
}

fn is_date_word(word: &str) -> bool {
    let word = word.to_lowercase();
    ["e", "t", "z", "a", "p", "am", "pm"].contains(&&*word) || DATE_WORDS.iter().any(|start| word.starts_with(start))
}

/// `None` for a blank. In a CSV file, outer spaces count only after an apostrophe.
pub(crate) fn content(cell: &Cell, is_csv: bool) -> Result<Option<Content<'_>>, String> {
    let text = match cell {
        Cell::Number(number) => return Ok(Some(Content::Number(*number))),
        Cell::Percentage(fraction) => return Ok(Some(Content::Percentage(*fraction, cell.text()))),
        Cell::Error(error) => return Err(format!("the cell holds {error}")),
        Cell::Text(text) | Cell::Date(text) => &**text,
        _ => return Ok(Some(Content::Text(cell.text()))),
    };
    let guarded = if is_csv { text.trim_start_matches(' ') } else { text }.strip_prefix('\'');
    Ok(Some(match (guarded, text.trim()) {
        (Some(text), _) => Content::Text(text.into()),
        (_, "") => return Ok(None),
        (_, error) if is_csv && FAILED_FORMULAS.contains(&error) => return Err(format!("the cell holds {error}")),
        (_, NULL) => Content::Null,
        (_, EMPTY) => Content::Text("".into()),
        (_, KEPT) => Content::Kept,
        (_, trimmed) => Content::Text(if is_csv { trimmed } else { text }.into()),
    }))
}

impl Content<'_> {
    pub(crate) fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) | Self::Percentage(_, text) => Cow::Borrowed(text),
            Self::Number(number) => CellValue::Number(*number).to_string().into(),
            Self::Null | Self::Kept => "".into(),
        }
    }

    /// Each value that the cell could have been written for.
    pub(super) fn readings(&self) -> Vec<CellValue<'_>> {
        let text = self.text();
        let numbers = numbers(&text).map(CellValue::Number);
        match self {
            Self::Null | Self::Kept => vec![CellValue::Null],
            Self::Number(number) | Self::Percentage(number, _) => {
                vec![CellValue::Number(*number), CellValue::Text(text)]
            }
            Self::Text(_) => {
                numbers.chain(parse_truth(&text).map(CellValue::Truth)).chain([CellValue::Text(text)]).collect()
            }
        }
    }

    /// Whether this is what becomes of the value when a spreadsheet opens and saves it.
    pub(super) fn is(&self, value: &CellValue<'_>, tab: &Tab) -> bool {
        match (self, value) {
            (Self::Kept, _) | (Self::Null, CellValue::Null) => true,
            (Self::Null, _) | (_, CellValue::Null) => false,
            (Self::Number(cell) | Self::Percentage(cell, _), CellValue::Number(value)) => is_rounding(*cell, *value),
            (_, CellValue::Number(value)) => numbers(&self.text()).any(|cell| is_rounding(cell, *value)),
            (_, CellValue::Truth(truth)) => parse_truth(&self.text()) == Some(*truth),
            (_, CellValue::Text(value)) => self.text() == *value || is_saved_form(&self.text(), value, tab),
        }
    }
}

/// The numbers that the text spells with a decimal point, and with a decimal comma.
pub(super) fn numbers(text: &str) -> impl Iterator<Item = f64> + use<> {
    DecimalMark::read_with_point(text).into_iter().chain(DecimalMark::read_with_comma(text))
}

/// Spreadsheets keep 15 digits, and Excel saves a CSV file as it shows it: in 11 places, or 6 digits and an exponent.
fn is_rounding(cell: f64, value: f64) -> bool {
    if cell == value {
        return true;
    }
    let digits = format!("{:e}", cell.abs()).split('e').next().map_or(0, |digits| digits.len().saturating_sub(2));
    let size = value.abs();
    let tolerance = if (1e-4..1e11).contains(&size) { 5e-10 * size.max(1.0) } else { 5e-6 * size };
    (cell - value).abs() <= tolerance
        && (format!("{value:.digits$e}").parse() == Ok(cell) || (cell - value).abs() <= 1e-14 * size)
}

/// Spreadsheets change line ends, drop control characters, and put something else for a letter that a code page lacks.
pub(super) fn is_saved_form(cell: &str, value: &str, tab: &Tab) -> bool {
    let (mut cell, mut has_lost) = (without_controls(cell).peekable(), false);
    let is_kept = without_controls(value).all(|letter| {
        if cell.next_if_eq(&letter).is_some() {
            return true;
        }
        has_lost = true;
        // There is one for the whole letter, or one for each UTF-16 unit.
        let is_replaced = cell.next_if(|found| tab.may_stand_for(*found, letter)).is_some();
        cell.next_if(|next| *next == '?' && letter.len_utf16() == 2);
        is_replaced
    });
    is_kept && cell.next().is_none() && (has_lost || value.contains(char::is_control))
}

/// The letters with every line end as `\n`, and without other control characters but tabs.
pub(super) fn without_controls(text: &str) -> impl Iterator<Item = char> {
    text.char_indices().filter_map(|(at, letter)| match letter {
        '\r' => (!text[at + 1..].starts_with('\n')).then_some('\n'),
        _ => (!letter.is_control() || matches!(letter, '\n' | '\t')).then_some(letter),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_text_that_would_be_altered_is_guarded() {
        for altered in
            ["=A1", "007", "1E5", "$5", "1-2", "Mar 1", "12:30 PM", " a", "TRUE", "wahr", "-x", "'a", "(null)"]
        {
            assert_eq!(text(altered, true), format!("'{altered}"));
        }
        for plain in ["EI 60", "2XPyKWY018sA1ygZKgQPtU", "200 mm", "March", "No"] {
            assert_eq!(text(plain, true), plain);
        }
    }

    #[test]
    fn a_rounding_is_no_change_and_an_edit_is() {
        for (cell, value) in [(0.333333333, 1.0 / 3.0), (1.23457e-5, 1.23456789e-5), (3.0, 2.9999999999999996)] {
            assert!(is_rounding(cell, value), "{cell}");
        }
        for (cell, value) in [(0.33, 1.0 / 3.0), (1.5000000001, 1.5), (0.0, 1e-12), (123456788.0, 123456789.0)] {
            assert!(!is_rounding(cell, value), "{cell}");
        }
    }

    #[test]
    fn letters_that_an_encoding_lost_are_no_change() {
        let is_saved_form = |cell, value| is_saved_form(cell, value, &Tab::default());
        assert!(is_saved_form("ä ? ??", "ä 熱 😀") && is_saved_form("a\nb", "a\r\nb"));
        assert!(!is_saved_form("? ?", "ä 熱") && !is_saved_form("a?b", "a熱"));
    }
}
