//! Quoting and splitting, for names and for the parts of a value.

use std::borrow::Cow;

/// Splits at each `mark` that is outside quotation marks. Only a part that starts with one is quoted.
pub(crate) fn split<'a>(text: &'a str, mark: &str) -> Vec<&'a str> {
    let (mut parts, mut start, mut at) = (Vec::new(), 0, 0);
    while let Some(letter) = text[at..].chars().next() {
        let may_open = || text[..at].trim_end().chars().next_back().is_none_or(|before| ";:.@".contains(before));
        if text[at..].starts_with(mark) {
            parts.push(&text[start..at]);
            at += mark.len();
            start = at;
        } else if letter == '"' && may_open() {
            at = quoted(&text[at..]).map_or(text.len(), |(_, rest)| text.len() - rest.len());
        } else {
            at += letter.len_utf8();
        }
    }
    parts.push(&text[start..]);
    parts
}

/// The JSON string that the text starts with, and what follows it.
pub(crate) fn quoted(text: &str) -> Option<(String, &str)> {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    let string = strings.next().filter(|_| text.starts_with('"'))?.ok()?;
    Some((string, &text[strings.byte_offset()..]))
}

/// A part without its outer spaces, or without its quotation marks.
pub(crate) fn unquote(part: &str) -> Cow<'_, str> {
    match quoted(part.trim()) {
        Some((string, "")) => string.into(),
        _ => part.trim().into(),
    }
}

/// The text, as a JSON string if it is empty, has outer spaces, a control character, a quotation mark or one of `marks`.
pub(crate) fn quote<'a>(text: &'a str, marks: &[&str]) -> Cow<'a, str> {
    let is_plain = !text.is_empty() && text.trim() == text && !text.contains(|c: char| c.is_control() || c == '"');
    match is_plain && !marks.iter().any(|mark| text.contains(mark)) {
        true => text.into(),
        false => serde_json::Value::from(text).to_string().into(),
    }
}

/// `Set.Property`, with either name quoted where it could be misread.
pub(crate) fn path(set: &str, property: &str) -> String {
    // A spreadsheet takes a leading sign for a formula, and `1.5` for a number.
    let is_risky = !set.starts_with(char::is_alphabetic);
    format!("{}.{}", quote(set, if is_risky { &[""] } else { &[".", "["] }), quote(property, &["["]))
}

/// The name that the text starts with, quoted or up to one of `ends`, and what follows it.
pub(crate) fn name<'a>(text: &'a str, ends: &[char]) -> (String, &'a str) {
    quoted(text).unwrap_or_else(|| {
        let (name, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        (name.to_owned(), rest)
    })
}
