//! Simple values, from XML's spelling to STEP's.

use super::layout::Form;
use super::syntax::UNDECODED;
use crate::step_string;

/// The STEP token for `text`. What is not of its form becomes a list around the text, from which no value can be read:
/// that costs the one property, with a message that quotes it.
pub(super) fn token(form: Form, text: &str) -> Result<String, String> {
    let word = text.trim();
    let quoted = || {
        let escaped: Vec<_> = text.split(UNDECODED).map(step_string).collect();
        let inner: Vec<_> = escaped.iter().map(|string| &string[1..string.len() - 1]).collect();
        format!("'{}'", inner.join(UNDECODED))
    };
    let is_number = || word.parse::<f64>().is_ok_and(f64::is_finite);
    let is_any = |spellings: &[&str]| spellings.iter().any(|spelling| word.eq_ignore_ascii_case(spelling));
    Ok(match form {
        Form::Text => quoted(),
        _ if word.is_empty() => "$".to_owned(),
        Form::Number | Form::Select if is_number() => word.to_owned(),
        Form::Select => quoted(),
        Form::Logical if is_any(&["true", "1"]) => ".T.".to_owned(),
        Form::Logical if is_any(&["false", "0"]) => ".F.".to_owned(),
        Form::Logical if is_any(&["unknown"]) => ".U.".to_owned(),
        Form::Item if is_keyword(word) => format!(".{}.", word.to_ascii_uppercase()),
        Form::Binary if word.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            format!("\"0{}\"", word.to_ascii_uppercase())
        }
        _ => return Err(format!("({})", quoted())),
    })
}

/// Whether a name can stand in STEP text as it is.
pub(super) fn is_keyword(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
