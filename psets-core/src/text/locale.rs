//! Numbers and truth values as each locale writes them.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::fold;
use crate::{Error, ErrorKind};

const TRUE: &str = "true wahr vrai verdadero verdadeiro vero waar sant sann sand tosi prawda pravda igaz doğru dogru \
    adevărat истина істина αληθές αληθες 真 참 yes ja oui sí si sì sim y 1";
const FALSE: &str = "false falsch faux falso onwaar falskt usann falsk epätosi fałsz nepravda hamis yanlış \
    fals ложь хибність ψευδές ψευδες 偽 假 거짓 no nein non nee nej não n 0";

/// The truth value that text spells in the language of any Excel or LibreOffice, or as yes and no, or 1 and 0.
pub fn parse_truth(text: &str) -> Option<bool> {
    static BY_WORD: LazyLock<HashMap<String, bool>> = LazyLock::new(|| {
        let entries = |words: &'static str, truth| words.split(' ').map(move |word| (fold(word), truth));
        entries(TRUE, true).chain(entries(FALSE, false)).collect()
    });
    BY_WORD.get(&fold(text.trim())).copied()
}

/// What is known of the decimal mark. It decides only numbers that can be read in two ways, such as `1,234`.
///
/// ```
/// use psets_core::text::DecimalMark;
///
/// assert_eq!(DecimalMark::LikelyPoint.parse("1.234,5").ok(), Some(1234.5));
/// assert_eq!(DecimalMark::Comma.parse("1,234").ok(), Some(1.234));
/// assert!(DecimalMark::LikelyPoint.parse("1,234").is_err());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DecimalMark {
    /// Nothing suggests a comma: `1.234` is a little over one, and `1,234` is refused.
    #[default]
    LikelyPoint,
    /// It may well be either: both `1.234` and `1,234` are refused.
    Either,
    /// It is the comma: `1,234` is a little over one, and `1.234` is refused.
    Comma,
}

impl DecimalMark {
    /// Reads a number, which may have separators between its thousands.
    ///
    /// # Errors
    ///
    /// If the text is not a finite number, or could be two different numbers.
    pub fn parse(self, text: &str) -> Result<f64, Error> {
        let text = text.trim();
        let has_comma = text.contains(',');
        match (Self::read_with_point(text), Self::read_with_comma(text)) {
            (_, Some(comma)) if self == Self::Comma && has_comma => Ok(comma),
            (Some(point), Some(comma)) if point != comma && (self != Self::LikelyPoint || has_comma) => {
                let (small, large) = if point.abs() < comma.abs() { (point, comma) } else { (comma, point) };
                Err(Error::new(
                    ErrorKind::WrongMeasure,
                    format!("{text} could be {small} or {large}; write {text}0 or {large}"),
                ))
            }
            (point, comma) => {
                point.or(comma).ok_or_else(|| Error::new(ErrorKind::WrongMeasure, format!("{text:?} is not a number")))
            }
        }
    }

    /// The number that the text spells if the point is its decimal mark.
    pub fn read_with_point(text: &str) -> Option<f64> {
        read_with_mark(text, '.')
    }

    /// The number that the text spells if the comma is its decimal mark.
    pub fn read_with_comma(text: &str) -> Option<f64> {
        read_with_mark(text, ',')
    }
}

/// What stands between thousands, besides the point and the comma.
const GROUP_SEPARATORS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

fn read_with_mark(text: &str, mark: char) -> Option<f64> {
    let text = text.trim().replace('−', "-");
    let (whole, fraction) = text.split_once(mark).map_or((&*text, None), |(whole, rest)| (whole, Some(rest)));
    let mut groups = whole.split(|letter| matches!(letter, '.' | ',') || GROUP_SEPARATORS.contains(&letter));
    let mut plain = groups.next()?.to_owned();
    let first = plain.trim_start_matches(['-', '+']);
    let can_lead = (1..=3).contains(&first.len()) && !first.starts_with('0');
    for group in groups {
        if !can_lead || group.len() != 3 || !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        plain.push_str(group);
    }
    plain.extend(fraction.into_iter().flat_map(|fraction| [".", fraction]));
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The text with ASCII for the full-width forms that East Asian keyboards type.
pub fn narrow(text: &str) -> String {
    let to_ascii = |wide: char| char::from((u32::from(wide) - 0xFEE0) as u8);
    text.chars().map(|letter| if ('！'..='～').contains(&letter) { to_ascii(letter) } else { letter }).collect()
}

/// Splits text into a number and the unit after it. Either may be empty, and neither is checked.
///
/// ```
/// assert_eq!(psets_core::text::split_number("1 200,5 m³/h"), ("1 200,5", "m³/h"));
/// ```
pub fn split_number(text: &str) -> (&str, &str) {
    const SIGNS: [char; 3] = ['+', '-', '−'];
    let leading_digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let text = text.trim();
    let belongs_to_number = |at: usize, letter: char| {
        let after = &text[at + letter.len_utf8()..];
        match letter {
            '0'..='9' | '.' | ',' => true,
            'e' | 'E' => at > 0 && leading_digits(after.strip_prefix(SIGNS).unwrap_or(after)) > 0,
            _ if SIGNS.contains(&letter) => at == 0 || text[..at].ends_with(['e', 'E']),
            _ => GROUP_SEPARATORS.contains(&letter) && at > 0 && leading_digits(after) == 3,
        }
    };
    let end = text.char_indices().find(|&(at, letter)| !belongs_to_number(at, letter));
    let (number, unit) = text.split_at(end.map_or(text.len(), |(at, _)| at));
    (number, unit.trim_start())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_in_any_locale() {
        for text in ["1234.5", "1,234.5", "1.234,5", "1 234,5", "1\u{202f}234,5", "1'234.5", "1.2345e3"] {
            assert_eq!(DecimalMark::Either.parse(text).ok(), Some(1234.5), "{text}");
        }
        assert_eq!(DecimalMark::Either.parse("−0,250").ok(), Some(-0.25));
        for text in ["", "1,23,4", "NaN", "inf", "1e999", "12 34"] {
            assert!(DecimalMark::LikelyPoint.parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_number_with_two_readings_is_refused() {
        let error = DecimalMark::Comma.parse("1.234").unwrap_err();
        assert_eq!(error.to_string(), "1.234 could be 1.234 or 1234; write 1.2340 or 1234");
    }

    #[test]
    fn truth_values_are_read_in_capitals() {
        let read = ["WAHR", "YANLIŞ", "ΑΛΗΘΕΣ", " ЛОЖЬ ", "maybe"].map(parse_truth);
        assert_eq!(read, [Some(true), Some(false), Some(true), Some(false), None]);
    }
}
