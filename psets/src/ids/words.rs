//! The words of reports, from a file for each language.
#![cfg_attr(not(feature = "jobs"), allow(dead_code, reason = "some of it is only for reports and JSON"))]

use std::fmt::Display;
use std::sync::LazyLock;

use foldhash::HashMap;
use psets_core::text::Messages;

const FILES: &[(&str, &str)] = &[
    ("en", include_str!("../../messages/en.txt")),
    ("de", include_str!("../../messages/de.txt")),
    ("fr", include_str!("../../messages/fr.txt")),
    ("ja", include_str!("../../messages/ja.txt")),
    ("zh", include_str!("../../messages/zh.txt")),
];
static MESSAGES: Messages = Messages::new(FILES);

type Texts = HashMap<&'static str, &'static str>;

static BY_LANGUAGE: LazyLock<HashMap<&str, Texts>> =
    LazyLock::new(|| FILES.iter().map(|(language, _)| (*language, MESSAGES.iter(language).collect())).collect());

/// The texts of one language.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Words {
    pub(crate) language: &'static str,
}

impl Words {
    /// English stands in for a language that has no file.
    pub(crate) fn new(tag: &str) -> Self {
        Self { language: MESSAGES.language_for(tag) }
    }

    pub(crate) fn english() -> Self {
        Self { language: FILES[0].0 }
    }

    /// Messages about single elements are only in English. Other languages get what their groups have in common.
    #[cfg(feature = "reports")]
    pub(crate) fn is_english(self) -> bool {
        self.language == FILES[0].0
    }

    pub(crate) fn all(self) -> &'static Texts {
        &BY_LANGUAGE[self.language]
    }

    /// A key without a text is its own.
    pub(crate) fn get(self, key: &str) -> &str {
        self.all().get(key).copied().unwrap_or(key)
    }

    /// The text for one of a kind of names, such as a status, or else the name.
    pub(crate) fn of<'a>(self, kind: &str, name: &'a str) -> &'a str {
        self.all().get(&*format!("{kind}-{}", name.replace(' ', "-"))).copied().unwrap_or(name)
    }

    pub(crate) fn format(self, key: &str, values: &[(&str, &dyn Display)]) -> String {
        MESSAGES.format(self.language, key, values)
    }

    /// What failures of one cause and one kind of near miss have in common.
    pub(crate) fn failure(self, cause: &str, near_miss: Option<&str>) -> String {
        let cause = self.of("cause", cause);
        near_miss.map_or_else(|| cause.to_owned(), |kind| format!("{cause}; {}", self.of("near", kind)))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_language_has_every_text() {
        assert_eq!(super::MESSAGES.discrepancies(), []);
    }
}
