//! The titles of columns.

use std::borrow::Cow;
use std::fmt;

use psets_core::measure::DataType;
use psets_core::text::fold_letters;
use psets_ifc::Element;

use crate::query::Field;
use crate::text::syntax;

pub(super) const GUID: &str = "GlobalId";
/// These stand between the GlobalId and the values, to help a person find a row. They have no dot, and are not edited.
pub(super) const FACTS: [&str; 4] = ["Entity", "Name", "Type", "Storey"];
/// These stand after the values.
pub(super) const ID: &str = "Id";
pub(super) const BASELINE: &str = "Baseline";
/// The hidden tab of a workbook that holds the items of the drop-downs, a list to a row.
pub(super) const LISTS_TAB: &str = "Lists";

/// What stands under [`FACTS`].
pub(super) fn facts(element: Element<'_>) -> [Cow<'_, str>; 4] {
    let type_name = element.type_object().map_or_else(|| names(element.type_objects()), name);
    let storey = element.storey().map_or_else(|| names(element.storeys()), name);
    [element.entity_name(), name(element), type_name, storey]
}

fn name<E>(element: Element<'_, E>) -> Cow<'_, str> {
    element.name().unwrap_or_default()
}

fn names<E>(elements: Vec<Element<'_, E>>) -> Cow<'_, str> {
    elements.into_iter().map(name).collect::<Vec<_>>().join("; ").into()
}

/// Whether a cell's text is this title, apart from letter case, spaces and underscores.
pub(crate) fn is_title(text: &str, title: &str) -> bool {
    text.contains('.') == title.contains('.') && fold_letters(text) == fold_letters(title)
}

/// The title of a column of values: a field, and a note in brackets.
#[derive(Debug, PartialEq)]
pub(super) struct Title {
    pub(super) subject: Subject,
    pub(super) note: Option<String>,
}

/// What a column holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    /// The property of exactly these names.
    Property { set: String, name: String },
    /// A field with a dot, a pattern, or a property without its set.
    Field(Field),
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Property { set, name } => write!(f, "{set}.{name}"),
            Self::Field(field) => field.fmt(f),
        }
    }
}

/// What a title's brackets say: `[mm]`, `[IfcBoolean]`, `[IfcLengthMeasure, mm]` or `[as IfcLabel]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Note {
    pub(super) unit: Option<String>,
    pub(super) data_type: Option<DataType>,
    /// Whether the data type also replaces that which a property has. It is written as `as`.
    pub(super) is_forced: bool,
}

impl Note {
    pub(super) fn parse(note: &str) -> Result<Self, String> {
        let after = |text, word: &str| strip_prefix_in_any_case(text, word);
        let (first, unit) = note.split_once(',').unwrap_or((note, ""));
        let forced = after(first, "as ");
        let named = forced.unwrap_or(first).trim();
        if after(named, "Ifc").is_none() {
            return Ok(Self { unit: Some(note.to_owned()).filter(|unit| unit != "-"), ..Self::default() });
        }
        Ok(Self {
            unit: Some(unit.trim().to_owned()).filter(|unit| !unit.is_empty()),
            data_type: Some(named.parse::<DataType>().map_err(|cause| cause.to_string())?),
            is_forced: forced.is_some(),
        })
    }
}

fn strip_prefix_in_any_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len()).filter(|(start, _)| start.eq_ignore_ascii_case(prefix)).map(|(_, rest)| rest)
}

pub(super) fn write(field: &Field, demanded: Option<DataType>, unit: Option<&str>) -> String {
    match (demanded, unit) {
        (None, None) => field.to_string(),
        (None, Some(unit)) => format!("{field} [{unit}]"),
        (Some(data_type), None) => format!("{field} [as {data_type}]"),
        (Some(data_type), Some(unit)) => format!("{field} [as {data_type}, {unit}]"),
    }
}

impl Title {
    /// `Set.Property`, or a field with a dot. `None` for a title that is neither, such as `Checked by J. Doe`.
    pub(super) fn parse(title: &str) -> Option<Self> {
        let title = title.trim();
        if title.starts_with('.') {
            return Self::parse_field(title);
        }
        let (set, rest) = syntax::name(title, &['.']);
        let rest = rest.strip_prefix('.').filter(|_| title.starts_with('"') || !set.is_empty() && set.trim() == set)?;
        let (mut name, after) = syntax::name(rest, &['[']);
        if !rest.starts_with('"') {
            name.truncate(name.trim_end().len());
            if name.is_empty() || name.starts_with(char::is_whitespace) {
                return None;
            }
        }
        Self::new(Subject::Property { set, name }, after)
    }

    /// Any field. Most text is one, since a property need not have its set.
    pub(super) fn parse_field(title: &str) -> Option<Self> {
        let (field, after) = Field::parse_start(title, &['[']).ok()?;
        Self::new(Subject::Field(field), after)
    }

    fn new(subject: Subject, after: &str) -> Option<Self> {
        let note = match after.trim() {
            "" => "",
            note => note.strip_prefix('[')?.strip_suffix(']')?.trim(),
        };
        Some(Self { subject, note: Some(note.to_owned()).filter(|note| !note.is_empty()) })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn any_names_come_back(set in r#"[a .*\["\]=\\\n熱]{0,5}"#, name in r#"[a .*\["\]=\\\n熱]{0,5}"#, unit in prop::option::of("[m/(]{1,3}")) {
            let written = write(&Field::property(&set, &name), None, unit.as_deref());
            prop_assert!(!written.starts_with('='));
            prop_assert_eq!(Title::parse(&written), Some(Title { subject: Subject::Property { set, name }, note: unit }));
        }
    }

    #[test]
    fn a_remark_is_no_property() {
        assert_eq!(["Notes", "No.", "Checked by J. Doe", ".x"].map(Title::parse), [None, None, None, None]);
    }
}
