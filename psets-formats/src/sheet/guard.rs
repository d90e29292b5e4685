//! The apostrophe that keeps a text of a CSV file from being anything else to a spreadsheet.

use std::borrow::Cow;

use psets_core::text::parse_truth;

/// Words that make a spreadsheet take digits for a date, a time or a number; each stands for those that start with it.
const DATE_WORDS: &[&str] = &[
    "jan", "jän", "gen", "ene", "feb", "fév", "fev", "mar", "mär", "mrz", "mrt", "apr", "avr", "abr", "may", "mai",
    "mag", "mei", "jun", "jui", "giu", "jul", "lug", "aug", "aoû", "ago", "sep", "set", "oct", "okt", "ott", "out",
    "nov", "dec", "dez", "déc", "dic", "年", "月", "日", "년", "월", "일",
];

/// `#N/A` in the languages of Excel. Its other errors end in `!` or `?`.
const NOT_AVAILABLE: &str = "N/A NV N/D N/B N/V N/DISP I/T SAKNAS HIÁNYZIK YOK Н/Д Δ/Υ NENÍ_K_DISPOZICI NEDOSTUPNÝ \
    GETTING_DATA NA";

/// What LibreOffice puts before an error's number.
const ERROR_WORDS: &str = "Err Error Erro Errore Erreur Fehler Fout Fel Fejl Feil Virhe Chyba Błąd Hiba Hata Ошибка";

/// Which texts of a CSV file get an apostrophe before them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    /// Those that would run as a formula. This is for a file that programs read, so `-1` and `+2.80` stay as they are.
    Formulas,
    /// Also those that would become a number, a date or a truth value, or lose their spaces. This is for a file that
    /// comes back, and [`unguarded`] undoes it.
    Changes,
}

impl Guard {
    /// The text as the file has it.
    pub fn apply(self, text: &str) -> Cow<'_, str> {
        let is_needed = match self {
            Self::Formulas => is_formula(text) && !is_signed_number(text),
            Self::Changes => is_changed(text),
        };
        if is_needed { format!("'{text}").into() } else { text.into() }
    }
}

/// The text after a guarding apostrophe, if it has one. That of `'t Hof` guards nothing, and is part of the text.
pub fn unguarded(text: &str) -> Option<&str> {
    let looks_like_value = |first: char| first.is_numeric() || ".(".contains(first);
    text.strip_prefix('\'').filter(|rest| rest.chars().next().is_none_or(looks_like_value) || is_changed(rest))
}

/// Whether a spreadsheet would run this text of a CSV file as a formula.
fn is_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Whether a spreadsheet saves this text in a CSV file for a formula that failed, or for a column that is too narrow.
pub(super) fn is_failed_formula(text: &str) -> bool {
    let is_in = |list: &str, word: &str| list.split(' ').any(|known| known == word);
    let text = text.trim();
    if let Some(word) = text.strip_prefix('#') {
        let is_exclaimed = word.ends_with(['!', '?']) && word.contains(char::is_alphabetic);
        return is_exclaimed && !word.contains(char::is_lowercase)
            || is_in(NOT_AVAILABLE, word)
            || word.len() > 1 && word.bytes().all(|byte| byte == b'#');
    }
    let [.., b':', b'5', b'0'..=b'9', b'0'..=b'9'] = text.as_bytes() else { return false };
    is_in(ERROR_WORDS, text[..text.len() - 4].trim_end())
}

/// Text such as a storey's `-1` or `+2.80`, or a lone dash. It starts like a formula, and is none.
fn is_signed_number(text: &str) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.strip_prefix(['+', '-']).is_some_and(|rest| rest.splitn(2, ['.', ',']).all(is_digits))
}

fn is_changed(text: &str) -> bool {
    let mut words = text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    is_formula(text)
        || text.starts_with(['#', '\''])
        || is_failed_formula(text)
        || text.trim().len() != text.len()
        || text.contains(char::is_numeric) && words.all(is_date_word)
        || (4..=12).contains(&text.len()) && parse_truth(text).is_some()
}

fn is_date_word(word: &str) -> bool {
    let word = word.to_lowercase();
    ["e", "t", "z", "a", "p", "am", "pm"].contains(&&*word) || DATE_WORDS.iter().any(|start| word.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_text_that_would_be_changed_is_guarded() {
        for changed in ["=A1", "007", "1E5", "$5", "1-2", "Mar 1", "12:30 PM", " a", "wahr", "-x", "'a", "Err:502"] {
            assert_eq!(unguarded(&Guard::Changes.apply(changed)), Some(changed));
        }
        for plain in ["EI 60", "2XPyKWY018sA1ygZKgQPtU", "200 mm", "March", "No"] {
            assert_eq!(Guard::Changes.apply(plain), plain);
        }
        assert_eq!(["=A1", "-1", "007"].map(|text| Guard::Formulas.apply(text)), ["'=A1", "-1", "007"]);
        assert_eq!(unguarded("'t Hof"), None);
    }

    #[test]
    fn a_failed_formula_is_known_in_any_language() {
        let failed = ["#NV", "#BEZUG!", "#¿NOMBRE?", "#ДЕЛ/0!", "#SPILL!", "Err:502", "Fehler:508", "#####"];
        assert_eq!(failed.map(is_failed_formula), [true; 8]);
        assert_eq!(["#12", "#FFF", "#", "#1!", "#look!", "Room:502"].map(is_failed_formula), [false; 6]);
    }
}
