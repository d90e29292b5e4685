//! The lines and fields of Revit's file.

use super::KEYWORD;

/// The lines, however they end.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}

/// The fields of a line that is no comment. A spreadsheet puts those with a comma in quotation marks.
pub(super) fn fields(line: &str) -> Vec<String> {
    let field = |field: &str| {
        let field = field.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\0' | '\x1A'));
        match field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(quoted) => quoted.trim().replace("\"\"", "\""),
            None => field.to_owned(),
        }
    };
    let fields: Vec<_> = line.split('\t').map(field).filter(|field| !field.is_empty()).collect();
    if fields.first().is_some_and(|first| first.starts_with('#')) { Vec::new() } else { fields }
}

/// Whether a field reads back as it is, at the start of a line too.
pub(super) fn is_writable(name: &str) -> bool {
    !name.contains(char::is_control) && fields(name) == [name] && after_keyword(name).is_none()
}

pub(super) fn after_keyword(field: &str) -> Option<&str> {
    let (start, rest) = field.split_at_checked(KEYWORD.len())?;
    start.eq_ignore_ascii_case(KEYWORD).then(|| rest.trim())
}

pub(crate) fn has_set(text: &str) -> bool {
    lines(text).any(|line| fields(line).first().is_some_and(|first| after_keyword(first).is_some()))
}

/// Whether it is all comments on this format, as the file is that comes with Revit.
pub(crate) fn is_template(text: &str) -> bool {
    text.contains(KEYWORD) && lines(text).all(|line| fields(line).is_empty())
}
