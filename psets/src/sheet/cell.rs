//! What a cell holds, and whether a cell that comes back still holds that.

use std::borrow::Cow;

use psets_core::measure::DataType;
use psets_core::text::parse_truth;
use psets_core::{Cell, Data, Kind};
use psets_formats::sheet::{Guard, Tab, unguarded};
use psets_ifc::{Property, Units};

use crate::office;
use crate::query::FieldValue;
use crate::text;
use crate::text::keys::numbers;

/// A property without a value, and one with empty text. A blank cell is an absent property.
const NULL: &str = "(null)";
const EMPTY: &str = "(empty)";
/// A value that cannot be read, or is too long for a cell. It stays as the model has it.
const KEPT: &str = "(not shown)";

/// The most that Excel holds in a cell, less room for an apostrophe.
const LONGEST: usize = office::LONGEST_TEXT - 1;

/// A field's value as its cell has it, with each number's unit unless that is `implied`. `None` is a blank.
pub(super) fn of_field<'m>(value: &FieldValue<'m>, implied: Option<&str>) -> Option<Data<'m>> {
    let is_bare = value.unit().is_none_or(|unit| Some(unit) == implied);
    let simple = value.value().and_then(|value| text::simple_data(value, is_bare));
    (!value.is_missing()).then(|| simple.unwrap_or_else(|| Data::Text(value.to_string().into())))
}

/// The cell for a value that has another data type than its column demands, such as `EI 30 (IfcText)`.
///
/// So the person sees what is wrong, and typing the same value over it is a change.
pub(super) fn of_mistyped(property: Property<'_>, demanded: DataType) -> Option<Data<'static>> {
    let value = property.value().ok().filter(|value| value.kind() != Kind::Table)?;
    let found = value.scalars().find(|scalar| !scalar.is_null() && scalar.data_type() != Some(demanded))?;
    let found = found.type_name().unwrap_or("no data type");
    Some(Data::Text(format!("{} ({found})", text::display(property, Units::File)).into()))
}

/// The text of a cell for any value. `None` is one that is not shown.
pub(super) fn value_text<'a>(value: Option<&'a Data<'_>>, is_csv: bool) -> Cow<'a, str> {
    match value {
        None => KEPT.into(),
        Some(Data::Null) => NULL.into(),
        Some(Data::Text(own)) => text(own, is_csv),
        Some(other) => text::spell(other),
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
        _ if is_marker => format!("'{text}").into(),
        _ if is_csv => Guard::Changes.apply(text),
        _ => text.into(),
    }
}

/// Whether the cell stands for a value that the sheet does not show.
pub(super) fn is_kept(cell: &Cell) -> bool {
    cell.as_str().is_some_and(|text| text.trim() == KEPT)
}

/// What a cell says, without our markers and apostrophes: `None` for a blank, and null for a property without a value.
///
/// With `trims`, outer spaces count only after an apostrophe.
pub(crate) fn content(cell: &Cell, trims: bool) -> Result<Option<Cow<'_, Cell>>, String> {
    let text = match cell {
        Cell::Null => return Ok(None),
        Cell::Error(error) => return Err(format!("the cell holds {error}")),
        Cell::Text(text) => text,
        _ => return Ok(Some(Cow::Borrowed(cell))),
    };
    Ok(Some(match (unguarded(if trims { text.trim_start_matches(' ') } else { text }), text.trim()) {
        (Some(text), _) => Cow::Owned(text.into()),
        (_, "") => return Ok(None),
        (_, NULL) => Cow::Owned(Cell::Null),
        (_, EMPTY) => Cow::Owned("".into()),
        (_, trimmed) if trims && trimmed.len() < text.len() => Cow::Owned(trimmed.into()),
        _ => Cow::Borrowed(cell),
    }))
}

/// Each value that a cell with this content could have been written for.
pub(super) fn readings(content: &Cell) -> Vec<Data<'_>> {
    let text = content.text();
    match (content, content.as_f64()) {
        (Cell::Null, _) => vec![Data::Null],
        (_, Some(number)) if content.unit().is_none() => vec![Data::Real(number), Data::Text(text)],
        _ => numbers(&text)
            .map(Data::Real)
            .chain(parse_truth(&text).map(Data::Boolean))
            .chain([Data::Text(text)])
            .collect(),
    }
}

/// Whether the content is what becomes of the value when a spreadsheet opens and saves it.
pub(super) fn is_same(content: &Cell, value: &Data<'_>, tab: &Tab) -> bool {
    match (content, value) {
        (Cell::Null, _) => *value == Data::Null,
        (Cell::Number(cell) | Cell::Percentage(cell), Data::Real(value)) => is_rounding(*cell, *value),
        (_, Data::Real(value)) => numbers(&content.text()).any(|cell| is_rounding(cell, *value)),
        (_, Data::Boolean(truth)) => content.truth() == Some(*truth),
        (_, Data::Text(value)) => content.text() == *value || is_saved_form(&content.text(), value, tab),
        _ => false,
    }
}

/// Whether a `?` of the text may stand for a letter that a code page lacks. One that ends a sentence or is in an address
/// does not.
pub(super) fn may_have_lost_letters(text: &str) -> bool {
    let mut words = text.split_whitespace().filter(|word| !word.contains("://"));
    let is_question = |word: &str| {
        let before = word.strip_suffix('?').filter(|rest| !rest.is_empty() && !rest.contains('?'));
        before.is_some() && text.trim_end().ends_with(word) && word.len() < text.trim().len()
    };
    words.any(|word| word.contains('?') && !is_question(word))
}

/// Spreadsheets keep 15 digits, and Excel saves a CSV file as it shows it: in 11 places, or 6 digits and an exponent.
pub(super) fn is_rounding(cell: f64, value: f64) -> bool {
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
    fn a_question_is_no_lost_letter() {
        assert_eq!(["Dve?e", "Kap?", "?", "?? 2", "a ??"].map(may_have_lost_letters), [true; 5]);
        assert_eq!(["Is it rated?", "http://a.example/?b", "a"].map(may_have_lost_letters), [false; 3]);
    }

    #[test]
    fn letters_that_an_encoding_lost_are_no_change() {
        let is_saved_form = |cell, value| is_saved_form(cell, value, &Tab::default());
        assert!(is_saved_form("ä ? ??", "ä 熱 😀") && is_saved_form("a\nb", "a\r\nb"));
        assert!(!is_saved_form("? ?", "ä 熱") && !is_saved_form("a?b", "a熱"));
    }
}
