//! Which of a model's values a list's key means, after a spreadsheet has had it.

use foldhash::{HashMap, HashSet};
use psets_core::text::{DecimalMark, fold, fold_letters, narrow};
use psets_core::{Cell, Data};

const AS_TEXT: &str = "format the column as text, and type the keys again";

/// The values that a model has for a field, without their outer spaces.
#[derive(Default)]
pub(crate) struct Keys {
    exact: HashSet<String>,
    by_name: Index,
    by_number: Index,
    /// Only for a refusal's suggestion.
    by_letters: Index,
}

type Index = HashMap<String, Vec<String>>;

/// What a list's column of keys tells of the way in which it was saved.
#[derive(Clone, Copy, Default)]
pub(crate) struct KeyColumn {
    /// Of a CSV file.
    delimiter: Option<char>,
    /// Whether some key has what a spreadsheet drops from a number, so that none has lost it.
    is_intact: bool,
}

impl KeyColumn {
    pub(crate) fn of<'c>(cells: impl IntoIterator<Item = &'c Cell>, delimiter: Option<char>) -> Self {
        let mut texts = cells.into_iter().filter_map(Cell::as_str).map(str::trim);
        Self { delimiter, is_intact: texts.any(|text| text.starts_with('\'') || has_idle_zeros(text)) }
    }
}

impl Keys {
    pub(crate) fn new(values: impl IntoIterator<Item = String>) -> Self {
        let mut keys = Self::exact(values);
        for value in &keys.exact {
            keys.by_name.entry(name(value)).or_default().push(value.clone());
            keys.by_letters.entry(fold_letters(value)).or_default().push(value.clone());
            number(value).into_iter().for_each(|number| keys.by_number.entry(number).or_default().push(value.clone()));
        }
        keys
    }

    /// For GlobalIds, which differ by letter case alone, and are no numbers.
    pub(crate) fn exact(values: impl IntoIterator<Item = String>) -> Self {
        Self { exact: values.into_iter().map(|value| value.trim().to_owned()).collect(), ..Self::default() }
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.exact.contains(key.trim())
    }

    /// The value that the cell is, apart from letter case, or that a spreadsheet makes this cell of.
    ///
    /// It fails if the cell could be two values, is only near to one, or is a key that a spreadsheet has spoilt.
    pub(crate) fn find(&self, cell: &Cell, column: KeyColumn) -> Result<Option<&str>, String> {
        let text = cell.text();
        let (key, is_number) = (text.trim(), cell.as_f64().is_some());
        let mut found: Vec<_> = self.exact.get(key).into_iter().collect();
        if found.is_empty() {
            found.extend(self.by_name.get(&name(key)).into_iter().flatten());
        }
        if is_rounded(cell) && (is_number || found.is_empty()) {
            return Err(format!("the spreadsheet has rounded the key to {key}; {AS_TEXT}"));
        }
        if found.is_empty() || is_number || column.delimiter.is_some() && !column.is_intact {
            let number = saved_number(&narrow(key), column.delimiter);
            found.extend(number.and_then(|number| self.by_number.get(&number)).into_iter().flatten());
        }
        found.sort_unstable();
        found.dedup();
        match found[..] {
            [one] => Ok(Some(one)),
            [first, second, ..] => Err(format!(
                "the key {key:?} could be {first:?} or {second:?}; write it as the model does, as text or after an apostrophe"
            )),
            [] if matches!(cell, Cell::Date(_)) => {
                Err(format!("the spreadsheet has made the date {key} of the key; {AS_TEXT}"))
            }
            [] => self.near(key).map_or(Ok(None), |near| {
                Err(format!("nothing has the key {key:?}; did you mean {near:?}? Write that, or delete the row"))
            }),
        }
    }

    /// A value that differs in punctuation or zeros alone. `D102` is not near to `D101`, and neither is `1.1` to `11`.
    fn near(&self, key: &str) -> Option<&String> {
        let by_letters = self.by_letters.get(&fold_letters(key)).filter(|_| key.contains(char::is_alphabetic));
        let wholes = numbers(key).filter(|number| number.fract() == 0.0 && !key.contains(['e', 'E']));
        let by_number = wholes.filter_map(|whole| self.by_number.get(&spelt(whole)));
        by_letters.into_iter().chain(by_number).flatten().min()
    }
}

/// Without letter case, full-width forms and invisible letters.
fn name(key: &str) -> String {
    fold(narrow(key).replace(['\u{200B}', '\u{FEFF}', '\u{AD}'], "").trim())
}

/// The numbers that the text spells with a decimal point, and with a decimal comma.
pub(crate) fn numbers(text: &str) -> impl Iterator<Item = f64> + use<> {
    DecimalMark::read_with_point(text).into_iter().chain(DecimalMark::read_with_comma(text))
}

fn spelt(number: f64) -> String {
    Data::Real(number).to_string()
}

/// Digits without their leading zeros. They may be more than a float holds.
pub(crate) fn whole_number(text: &str) -> Option<&str> {
    let significant = Some(text.trim_start_matches('0')).filter(|rest| !rest.is_empty()).unwrap_or("0");
    (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())).then_some(significant)
}

/// Whether it is a number with zeros that a spreadsheet drops, as `007` and `1.10` are.
pub(crate) fn has_idle_zeros(text: &str) -> bool {
    let ends_so = text.ends_with('0') && text.contains(['.', ',']) && numbers(text).all(|it| it.abs() < 1000.0);
    (matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]) || ends_so) && numbers(text).next().is_some()
}

/// The number that a spreadsheet makes of a model's value.
fn number(value: &str) -> Option<String> {
    let real = || numbers(value).next().filter(|_| !value.contains(['e', 'E'])).map(spelt);
    whole_number(value).map(str::to_owned).or_else(real)
}

/// The number that a key is, if it is written as a program saves one: `7`, `7.0`, `1,1` or `285,860`, but not `07`,
/// `1.10` or `1E2`, which a person typed as codes.
fn saved_number(key: &str, delimiter: Option<char>) -> Option<String> {
    let key = key.strip_prefix('#').unwrap_or(key);
    if key.contains(['e', 'E']) || has_idle_zeros(key) && !key.ends_with(".0") && !key.ends_with(",0") {
        return None;
    }
    let real = || match (DecimalMark::read_with_point(key), DecimalMark::read_with_comma(key)) {
        (Some(point), Some(comma)) if point == comma => Some(point),
        // Only between commas is it known which mark stands between thousands.
        (Some(point), Some(_)) if delimiter == Some(',') => {
            Some(point).filter(|it| it.fract() == 0.0 || !key.ends_with('0'))
        }
        (Some(point), Some(comma)) => {
            Some(point.abs().min(comma.abs()).copysign(point)).filter(|_| !key.ends_with('0'))
        }
        (point, comma) => point.or(comma).filter(|it| it.fract() == 0.0 || !key.ends_with('0')),
    };
    whole_number(key).map(str::to_owned).or_else(|| real().map(spelt))
}

/// A workbook keeps 15 digits. In CSV, Excel writes a number of 12 digits or more as `4.00638E+12`.
pub(crate) fn is_rounded(cell: &Cell) -> bool {
    match cell {
        Cell::Number(number) => number.abs() >= 1e15,
        Cell::Text(text) => text.contains("E+") && numbers(text).next().is_some(),
        _ => false,
    }
}
