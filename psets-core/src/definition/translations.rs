//! Text by language.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize, Serializer};

/// A label or a description in several languages, keyed by BCP 47 tag.
///
/// Only tags and texts are compared and serialized. A text that is read back is [`LabelOrigin::Declared`].
#[derive(Clone, Default, Deserialize)]
#[serde(from = "BTreeMap<String, String>")]
pub struct Translations(BTreeMap<Cow<'static, str>, Text>);

#[derive(Clone)]
struct Text {
    words: Cow<'static, str>,
    origin: LabelOrigin,
}

/// Where a label comes from. [`Translations::origin`] tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LabelOrigin {
    /// The definition's own label: the standard's for a set of the catalog, and otherwise its author's.
    Declared,
    /// Added to the catalog from the translations that buildingSMART publishes beside the standard.
    BuildingSmart,
    /// Added to the catalog by a language model.
    Model,
}

impl fmt::Display for LabelOrigin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Declared => "declared",
            Self::BuildingSmart => "buildingSMART's translation",
            Self::Model => "model-labelled",
        })
    }
}

impl Translations {
    /// The text for a language, else for its more general forms, else in English: `de-CH`, `de`, `en`.
    ///
    /// A language without a region that has no text takes that of one of its regions: `de` finds `de-DE`.
    /// Tags are compared in any letter case, and `_` stands for `-`. A [declared](LabelOrigin::Declared) text that
    /// suits the language comes before an added one.
    pub fn get(&self, language: &str) -> Option<&str> {
        self.find(language).map(|text| &*text.words)
    }

    /// Where the text that [`get`](Self::get) gives for this language comes from.
    pub fn origin(&self, language: &str) -> Option<LabelOrigin> {
        self.find(language).map(|text| text.origin)
    }

    /// The text for this very language.
    pub fn exact(&self, language: &str) -> Option<&str> {
        self.0.get(&*normalize(language)).map(|text| &*text.words)
    }

    /// Each tag with its text, by tag.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &str)> + Clone {
        self.0.iter().map(|(tag, text)| (&**tag, &*text.words))
    }

    /// Whether there is no text in any language.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn find(&self, language: &str) -> Option<&Text> {
        let tag = normalize(language);
        (self.closest(&tag, |text| text.origin == LabelOrigin::Declared))
            .or_else(|| self.closest(&tag, |_| true))
            .or_else(|| self.closest("en", |_| true))
    }

    /// Among the texts that `counts` accepts, that of the tag, of a more general form, or of one of its regions.
    fn closest(&self, tag: &str, counts: fn(&Text) -> bool) -> Option<&Text> {
        let general = std::iter::successors(Some(tag), |tag| Some(tag.rsplit_once('-')?.0));
        let is_regional = |known: &str| known.split_once('-').is_some_and(|it| it.0 == tag && it.1.len() == 2);
        let regional = self.0.iter().filter(|(known, _)| is_regional(known)).map(|(_, text)| text);
        general.filter_map(|tag| self.0.get(tag)).chain(regional).find(|text| counts(text))
    }

    pub(crate) fn insert(&mut self, language: &str, text: &str) {
        let text = Text { words: text.to_owned().into(), origin: LabelOrigin::Declared };
        self.0.insert(normalize(language).into(), text);
    }

    /// Adds a text unless there is one for the tag, which must be in its usual case.
    pub(crate) fn add_missing(&mut self, tag: &'static str, text: &'static str, origin: LabelOrigin) {
        self.0.entry(tag.into()).or_insert(Text { words: text.into(), origin });
    }

    /// The first tag that is not subtags of letters and digits, the first of them a language.
    pub(super) fn malformed_tag(&self) -> Option<&str> {
        let is_subtag = |part: &str| (1..=8).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_alphanumeric());
        let is_tag = |tag: &str| tag.split('-').all(is_subtag) && matches!(tag.find('-').unwrap_or(tag.len()), 2 | 3);
        self.iter().map(|(tag, _)| tag).find(|tag| !is_tag(tag))
    }
}

impl From<BTreeMap<String, String>> for Translations {
    fn from(texts: BTreeMap<String, String>) -> Self {
        let mut translations = Self::default();
        texts.iter().for_each(|(tag, text)| translations.insert(tag, text));
        translations
    }
}

impl PartialEq for Translations {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Translations {}

impl fmt::Debug for Translations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Translations").field(&self.iter().collect::<BTreeMap<_, _>>()).finish()
    }
}

impl Serialize for Translations {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

/// The usual case of a tag: `zh-Hans-CN`.
fn normalize(tag: &str) -> String {
    let mut normal = String::with_capacity(tag.len());
    for (i, part) in tag.split(['-', '_']).enumerate() {
        let capitals = match (i, part.len()) {
            (1.., 2) => 2,
            (1.., 4) => 1,
            _ => 0,
        };
        if i > 0 {
            normal.push('-');
        }
        let case = |(at, c): (usize, char)| if at < capitals { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() };
        normal.extend(part.chars().enumerate().map(case));
    }
    normal
}

/// The accessors that everything with a `name`, `labels` and `descriptions` has.
macro_rules! described {
    ($name:ident) => {
        /// The label for a BCP 47 tag, as [`Translations::get`] finds it, else the name.
        pub fn label(&self, language: &str) -> &str {
            self.labels.get(language).unwrap_or(&self.$name)
        }

        /// The labels in all languages.
        pub fn labels(&self) -> &Translations {
            &self.labels
        }

        /// The descriptions in all languages.
        pub fn descriptions(&self) -> &Translations {
            &self.descriptions
        }
    };
}

/// The builder methods that go with `described`; `$path` leads from `self` to the fields.
macro_rules! describing {
    ($($path:tt)*) => {
        /// Sets the label in a language.
        pub fn with_label(mut self, language: &str, label: &str) -> Self {
            self $($path)* .labels.insert(language, label);
            self
        }

        /// Sets the description in a language.
        pub fn with_description(mut self, language: &str, description: &str) -> Self {
            self $($path)* .descriptions.insert(language, description);
            self
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_falls_back_through_its_prefixes_to_english() {
        let mut labels = Translations::default();
        labels.insert("DE", "Breite");
        labels.insert("zh_hant", "寬度");
        assert_eq!(labels.get("de_CH"), Some("Breite"));
        assert_eq!(labels.get("zh-Hant-TW"), Some("寬度"));
        assert_eq!(labels.get("fr"), None);
        labels.insert("en", "Width");
        assert_eq!(labels.get("zh"), Some("Width"));
        assert_eq!(labels.iter().map(|(tag, _)| tag).collect::<Vec<_>>(), ["de", "en", "zh-Hant"]);
        labels.insert("fr-FR", "Largeur");
        assert_eq!([labels.get("fr"), labels.get("fr-CA")], [Some("Largeur"), Some("Width")]);
    }

    #[test]
    fn a_declared_text_comes_before_an_added_one() {
        let mut labels = Translations::default();
        labels.insert("en", "Width");
        labels.insert("fr", "Largeur");
        labels.add_missing("fr", "Ampleur", LabelOrigin::Model);
        labels.add_missing("de", "Weite", LabelOrigin::Model);
        assert_eq!((labels.get("fr"), labels.origin("fr")), (Some("Largeur"), Some(LabelOrigin::Declared)));
        assert_eq!((labels.get("de-CH"), labels.origin("de-CH")), (Some("Weite"), Some(LabelOrigin::Model)));
        labels.insert("de-DE", "Breite");
        assert_eq!((labels.get("de"), labels.origin("de")), (Some("Breite"), Some(LabelOrigin::Declared)));
    }
}
