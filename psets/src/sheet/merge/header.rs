//! Finding a tab's header, and reading someone else's headings as titles.

use std::borrow::Cow;

use psets_core::measure::unit::likely_measure;
use psets_core::suggest;
use psets_core::text::{fold_letters, same_name};
use psets_formats::sheet::{Row, Tab};

use super::Merge;
use crate::query::{Field, Target};
use crate::sheet::title::{self, Note, Title, is_title};
use crate::{Error, ErrorKind};

/// A cell of a header.
pub(super) struct Heading<'t> {
    pub(super) position: usize,
    pub(super) title: Cow<'t, str>,
    /// Whether the caller gave the title, in place of the cell's own text.
    pub(super) is_given: bool,
}

pub(super) fn headings<'t>(row: &'t Row, merge: &Merge<'_>) -> Vec<Heading<'t>> {
    let heading = |(position, cell): (usize, &'t psets_core::Cell)| {
        let text = cell.text();
        let given = merge.headings.iter().filter(|[heading, _]| fits(heading, &text));
        let given = given.max_by_key(|[heading, _]| heading.len()).map(|[_, title]| with_unit_of(title, &text));
        Heading { position, is_given: given.is_some(), title: given.map_or(text, Into::into) }
    };
    row.cells().map(heading).collect()
}

/// A heading may be named with or without its unit.
fn fits(heading: &str, text: &str) -> bool {
    same_name(heading, text) || split_unit(text).is_some_and(|(words, _)| same_name(heading, words))
}

/// The words and the unit of `Weight [kg]`, `Weight (kg) net` or `Weight in kg`. What is too long for a symbol, as in
/// `Name (German)`, is none.
fn split_unit(heading: &str) -> Option<(&str, &str)> {
    let heading = heading.trim();
    let split = |open, close| heading[..heading.rfind(close)?].rsplit_once(open);
    let may_be_symbol = |unit: &str| unit.chars().count() <= 3 || unit.contains('/') || likely_measure(unit).is_some();
    let last_word = || {
        let mut splits =
            heading.match_indices([' ', ',', '_', '/']).map(|(at, _)| (&heading[..at], &heading[at + 1..]));
        // `Type A` and `Width min` have no unit, and `Weight in t` has.
        splits.find(|(words, unit)| {
            let is_announced = words.ends_with(" in") || words.ends_with(',');
            !unit.contains(' ') && (is_unit(unit) || is_announced && likely_measure(unit).is_some())
        })
    };
    split('[', ']').or_else(|| split('(', ')').filter(|(_, unit)| may_be_symbol(unit.trim()))).or_else(last_word)
}

/// Whether the text is a unit, and is not likely to be a word or a code.
pub(super) fn is_unit(text: &str) -> bool {
    let text = text.trim().trim_start_matches(['[', '(']).trim_end_matches([']', ')']);
    let is_word = matches!(text, "in" | "min") || text.starts_with(|letter: char| letter.is_ascii_digit());
    (text == "m" || text.chars().count() > 1 && !is_word) && likely_measure(text).is_some()
}

fn with_unit_of(title: &str, heading: &str) -> String {
    let (title, Some((_, unit))) = (title.trim(), split_unit(heading)) else { return title.to_owned() };
    let lacks_unit = |note: Note| note.unit.is_none() && note.data_type.is_some_and(|it| it.is_number());
    match Title::parse_field(title).map(|title| title.note) {
        Some(None) => format!("{title} [{unit}]"),
        Some(Some(note)) if Note::parse(&note).is_ok_and(lacks_unit) => {
            format!("{}, {unit}]", &title[..title.len() - 1])
        }
        _ => title.to_owned(),
    }
}

/// Refuses a heading that no tab has, or whose title is no field.
pub(super) fn check_headings(tabs: &[Tab], merge: &Merge<'_>) -> Result<(), Error> {
    let texts: Vec<_> = tabs.iter().filter_map(Tab::header).flat_map(Row::cells).map(|(_, cell)| cell.text()).collect();
    for [heading, title] in &merge.headings {
        if !texts.iter().any(|text| fits(heading, text)) {
            let near = suggest(heading, texts.iter().map(|text| &**text));
            let advice = near.map(|near| format!("; did you mean {near:?}?")).unwrap_or_default();
            let error = Error::new(ErrorKind::Query, format_args!("no column has the heading {heading:?}{advice}"));
            return Err(error.in_file(merge.sheet.name()));
        }
        if !title.trim().is_empty() && Title::parse_field(title).is_none() {
            Field::parse_start(title, &['['])?;
            let cause = format_args!("{title:?} is no title; write a field, and after it a unit in brackets");
            return Err(Error::new(ErrorKind::Query, cause));
        }
    }
    Ok(())
}

pub(super) fn is_header(row: &Row, merge: &Merge<'_>) -> bool {
    let headings = headings(row, merge);
    let Some(key) = key_heading(&headings, merge.key.as_ref()) else { return false };
    let mut others = headings.iter().filter(|other| other.position != key.position).peekable();
    // A row of labels may have the key's word too, but not first. A heading above a list may be that word alone.
    let is_first = others.peek().map_or(merge.key.is_none(), |other| other.position > key.position);
    is_first || others.any(|other| other.is_given || Title::parse(&other.title).is_some())
}

/// The column whose title is the key's field, or else its last word: `Tag` for `.Tag`, and `Mark` for `Identity.Mark`.
pub(super) fn key_heading<'h, 't>(headings: &'h [Heading<'t>], key: Option<&Field>) -> Option<&'h Heading<'t>> {
    let find = |is_key: &dyn Fn(&str) -> bool| headings.iter().find(|heading| is_key(&heading.title));
    let Some(key) = key else {
        return find(&|text| is_title(text, title::GUID)).or_else(|| find(&|text| is_title(text, ".GlobalId")));
    };
    let field_in = |text: &str| Field::parse_start(text, &['[']).ok().map(|(field, _)| field);
    let letters = fold_letters(key.as_str());
    let is_same = |field: &Field| fold_letters(field.as_str()) == letters;
    let is_short_form = |long: &Field, short: &Field| match long.target() {
        Target::Property { property, .. } => long.is_property() && is_title(short.as_str(), property),
        _ => false,
    };
    find(&|text| field_in(text).is_some_and(|field| same_name(field.as_str(), key.as_str())))
        .or_else(|| find(&|text| field_in(text).is_some_and(|field| is_same(&field))))
        .or_else(|| find(&|text| field_in(text).is_some_and(|it| is_short_form(key, &it) || is_short_form(&it, key))))
}
