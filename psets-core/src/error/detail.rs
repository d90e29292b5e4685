//! A value's fault as data, which can be stored and can be told in another language.

use std::hash::{Hash, Hasher};
use std::ops::Bound;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::{Diagnostic, Error, Fault};
use crate::measure::{Conversion, DataType, Range, Representation};
use crate::text::{Messages, format_number};
use crate::{PropertyDefinition, Translations};

static MESSAGES: Messages = Messages::new(&[
    ("en", include_str!("messages/en.txt")),
    ("de", include_str!("messages/de.txt")),
    ("fr", include_str!("messages/fr.txt")),
    ("ja", include_str!("messages/ja.txt")),
    ("zh", include_str!("messages/zh.txt")),
]);

/// What a diagnostic knows beyond its text. The text says the same, so this is neither compared nor hashed.
#[derive(Clone, Debug, Default)]
pub(super) struct Detail {
    fault: Option<Fault>,
    /// The message in other languages, as a rule gave it.
    translations: Translations,
    /// The innermost property that it is about.
    field: Option<Field>,
}

#[derive(Clone, Debug)]
struct Field {
    name: String,
    labels: Translations,
    unit: Option<(String, Conversion)>,
}

impl PartialEq for Detail {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Detail {}

impl Hash for Detail {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// What stands for a name in a message.
enum Argument {
    Text(String),
    /// A number of the property's measure, in SI.
    Number(f64),
}

impl Detail {
    pub(super) fn of(fault: Fault) -> Box<Self> {
        Box::new(Self { fault: Some(fault), ..Self::default() })
    }

    /// The key of its message, and the values that the message names.
    fn message(&self) -> Option<(&'static str, Vec<(&'static str, Argument)>)> {
        let text = |name, text: &dyn ToString| (name, Argument::Text(text.to_string()));
        Some(match self.fault.as_ref()? {
            Fault::MissingRequired => ("required", vec![]),
            &(Fault::OutsideMeasure { value, range, .. } | Fault::OutsideProperty { value, range, .. }) => {
                let (code, limit) = broken_bound(range, value)?;
                (code, vec![("found", Argument::Number(value)), ("limit", Argument::Number(limit))])
            }
            &Fault::BoundsOrder { lower, upper, .. } => {
                ("bounds-order", vec![("lower", Argument::Number(lower)), ("upper", Argument::Number(upper))])
            }
            Fault::NotFinite(number) => ("not-a-number", vec![text("found", number)]),
            Fault::NotOfType { expected, found } => match (expected.example(), expected.representation()) {
                (Some(example), _) => ("not-of-form", vec![text("found", found), text("example", &example)]),
                (_, Representation::Text) => ("not-a-text", vec![text("found", found)]),
                (_, Representation::Integer) => ("not-a-whole-number", vec![text("found", found)]),
                (_, Representation::Boolean | Representation::Logical) => {
                    ("not-a-truth-value", vec![text("found", found)])
                }
                _ => ("not-a-number", vec![text("found", found)]),
            },
            Fault::InvalidItem { found, items, .. } | Fault::NotAllowed { found, items, .. } => {
                ("not-an-item", vec![text("found", found), text("items", &super::fault::listed(items, "…"))])
            }
            Fault::ItemCount(_) => ("one-item", vec![]),
            Fault::Pattern { found, pattern } => ("pattern", vec![text("found", found), text("pattern", pattern)]),
            Fault::Refused { found, cause } => ("refused", vec![text("found", found), text("cause", cause)]),
            Fault::Empty => ("empty", vec![]),
            Fault::Currency(found) => ("currency", vec![text("found", &format!("{found:?}"))]),
            Fault::Mixed { first, other } => ("mixed", vec![text("first", first), text("other", other)]),
            Fault::TooLong { length, most } => ("too-long", vec![text("found", length), text("limit", most)]),
            Fault::Unknown { what: "property", name, .. } => {
                ("unknown-property", vec![text("name", &format!("{name:?}"))])
            }
            fault @ (Fault::WrongKind { .. } | Fault::WrongMeasure { .. } | Fault::TableShape(_)) => {
                ("not-of-type", vec![text("cause", fault)])
            }
            _ => return None,
        })
    }

    fn shown(&self, argument: Argument, language: &str) -> String {
        let si_unit = match self.fault {
            Some(Fault::OutsideMeasure { data_type, .. }) => data_type.si_unit(),
            _ => None,
        };
        let unit = self.field.as_ref().and_then(|field| field.unit.as_ref());
        match (
            argument,
            unit.map(|(symbol, conversion)| (symbol.as_str(), *conversion)).or(si_unit.zip(Some(Conversion::SI))),
        ) {
            (Argument::Text(text), _) => text,
            (Argument::Number(si), Some((symbol, unit))) => {
                format!("{} {symbol}", format_number(unit.from_si(si), language))
            }
            (Argument::Number(si), None) => format_number(si, language),
        }
    }
}

fn broken_bound(range: Range, value: f64) -> Option<(&'static str, f64)> {
    match (range.lower(), range.upper()) {
        (Bound::Included(limit), _) if value < limit => Some(("at-least", limit)),
        (Bound::Excluded(limit), _) if value <= limit => Some(("above", limit)),
        (_, Bound::Included(limit)) => Some(("at-most", limit)),
        (_, Bound::Excluded(limit)) => Some(("below", limit)),
        _ => None,
    }
}

impl Diagnostic {
    /// A fixed name for what is wrong with a value, such as `at-most`; `None` for any other message.
    pub fn code(&self) -> Option<&'static str> {
        Some(self.detail.as_ref()?.message()?.0)
    }

    /// The message for the person who filled in a form: after the property's label, in the language of a BCP 47 tag, and
    /// with numbers in the property's [unit](PropertyDefinition::unit).
    ///
    /// The faults of values are told in English, German, French, Japanese and Chinese. These texts are model-labelled.
    /// Any other language or message is in English.
    pub fn localized(&self, language: &str) -> String {
        let Some(detail) = &self.detail else { return self.cause() };
        let message = match detail.message() {
            Some((code, arguments)) => {
                let spoken = if MESSAGES.language_for(language) == "en" { "en" } else { language };
                let shown: Vec<_> = arguments.into_iter().map(|(name, it)| (name, detail.shown(it, spoken))).collect();
                let values: Vec<_> = shown.iter().map(|(name, text)| (*name, text as _)).collect();
                MESSAGES.format(language, code, &values)
            }
            None => detail.translations.get(language).unwrap_or(self.message()).to_owned(),
        };
        let Some(field) = &detail.field else { return message };
        let label = field.labels.get(language).unwrap_or(&field.name);
        MESSAGES.format(language, "field", &[("field", &label), ("message", &message)])
    }

    fn serialize_into<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let known = [("file", self.file()), ("place", self.place()), ("set", self.set()), ("option", self.option())];
        known.iter().filter(|(_, text)| text.is_some()).try_for_each(|(key, text)| map.serialize_entry(key, text))?;
        self.line().iter().try_for_each(|line| map.serialize_entry("line", line))?;
        map.serialize_entry("path", self.path())?;
        map.serialize_entry("message", self.clone().spelled(|option| format!("the option `{option}`")).message())?;
        let Some((code, arguments)) = self.detail.as_ref().and_then(|detail| detail.message()) else { return Ok(()) };
        map.serialize_entry("code", code)?;
        arguments.iter().try_for_each(|(name, argument)| match argument {
            Argument::Text(text) => map.serialize_entry(name, text),
            Argument::Number(si) => map.serialize_entry(name, si),
        })
    }
}

/// An object with `level`, `path` and `message`, with its place as far as it has one, and with any
/// [`code`](Diagnostic::code) and the values that belong to it.
impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("level", self.level().name())?;
        self.serialize_into(&mut map)?;
        map.end()
    }
}

/// Its `kind` beside the keys of its first [`Diagnostic`], and any further faults in `others`.
impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("kind", format!("{:?}", self.kind()).split('(').next().unwrap_or_default())?;
        self.faults()[0].serialize_into(&mut map)?;
        if let [_, others @ ..] = self.faults()
            && !others.is_empty()
        {
            map.serialize_entry("others", others)?;
        }
        map.end()
    }
}

impl Error {
    /// Each fault as [`Diagnostic::localized`] tells it, on a line of its own.
    pub fn localized(&self, language: &str) -> String {
        self.faults().iter().map(|fault| fault.localized(language)).collect::<Vec<_>>().join("\n")
    }

    /// Gives the message of a [rule's error](crate::Key::error) in another language, for [`localized`](Self::localized).
    pub fn with_translation(self, language: &str, message: &str) -> Self {
        self.map(|mut fault| {
            fault.detail.get_or_insert_default().translations.insert(language, message);
            fault
        })
    }

    /// Like `within`, and remembers how people know the property.
    #[cold]
    pub(crate) fn in_property(self, property: &PropertyDefinition) -> Self {
        self.about_property(property).within(property.name())
    }

    /// Remembers how people know the property, unless the error is about one of its parts.
    #[cold]
    pub(crate) fn about_property(self, property: &PropertyDefinition) -> Self {
        // The first column of a table has another measure than its unit is for.
        let is_of_its_measure = |detail: &Detail| match detail.fault {
            Some(Fault::OutsideMeasure { data_type, .. }) => {
                property.measures().last().map(|it| it.base()) == Some(data_type.base())
            }
            _ => true,
        };
        self.map(|mut fault| {
            let detail = fault.detail.get_or_insert_default();
            let si = || property.measures().last().copied().and_then(DataType::si_unit).zip(Some(Conversion::SI));
            let unit =
                property.unit().zip(property.unit_conversion()).or_else(si).filter(|_| is_of_its_measure(detail));
            detail.field.get_or_insert_with(|| Field {
                name: property.name().to_owned(),
                labels: property.labels().clone(),
                unit: unit.map(|(symbol, conversion)| (symbol.to_owned(), conversion)),
            });
            fault
        })
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_language_has_every_message() {
        assert_eq!(super::MESSAGES.discrepancies(), []);
    }
}
