//! Facts that are plain text, packed into one string. The compiler checks and evaluates each entry of a constant table,
//! and does next to nothing for a long literal.
//!
//! A fact is a NUL, a mark, a language tag or a release if it has one, `=`, and its text.

use crate::definition::{InRelease, TextPattern};
use crate::{PropertyDefinition, Release, Translations};

#[derive(Clone, Copy)]
pub(super) enum Fact {
    Label(&'static str, &'static str),
    Description(&'static str, &'static str),
    Deprecated,
    Absent(Release),
    NameIn(Release, &'static str),
    SetIn(Release, &'static str),
    Item(&'static str),
    Alias(&'static str),
    Pattern(&'static str),
    RevitParameter(&'static str),
}

/// What stands before the first fact, and the facts.
pub(super) fn unpack(packed: &'static str) -> (&'static str, impl Iterator<Item = Fact>) {
    let mut parts = packed.split('\0');
    let head = parts.next().unwrap_or_default();
    (head, parts.map(|part| Fact::parse(part).expect("the macro packs only these facts")))
}

impl Fact {
    fn parse(part: &'static str) -> Option<Self> {
        let (key, text) = part.split_once('=')?;
        let (mark, key) = key.split_at_checked(1)?;
        let release = || Release::ALL.iter().copied().find(|release| release.name().eq_ignore_ascii_case(key));
        Some(match mark {
            "L" => Self::Label(key, text),
            "D" => Self::Description(key, text),
            "!" => Self::Deprecated,
            "A" => Self::Absent(release()?),
            "N" => Self::NameIn(release()?, text),
            "S" => Self::SetIn(release()?, text),
            "I" => Self::Item(text),
            "~" => Self::Alias(text),
            "P" => Self::Pattern(text),
            "R" => Self::RevitParameter(text),
            _ => return None,
        })
    }

    pub(super) fn apply_to_property(self, property: &mut PropertyDefinition) {
        match self {
            Self::Alias(alias) => property.aliases.push(alias.to_owned()),
            Self::Pattern(pattern) => property.pattern = Some(TextPattern::new(pattern.to_owned())),
            Self::RevitParameter(parameter) => property.revit_parameter = Some(parameter.to_owned()),
            _ => {
                let PropertyDefinition { labels, descriptions, deprecated, releases, .. } = property;
                self.apply(labels, descriptions, deprecated, releases);
            }
        }
    }

    pub(super) fn apply(
        self,
        labels: &mut Translations,
        descriptions: &mut Translations,
        deprecated: &mut bool,
        releases: &mut [InRelease],
    ) {
        match self {
            Self::Label(language, text) => labels.insert(language, text),
            Self::Description(language, text) => descriptions.insert(language, text),
            Self::Deprecated => *deprecated = true,
            Self::Absent(release) => releases[release as usize].absent = true,
            Self::NameIn(release, name) => releases[release as usize].name = Some(name.to_owned()),
            Self::SetIn(release, set) => releases[release as usize].set = Some(set.to_owned()),
            _ => unreachable!("the macro packs each fact only where it belongs"),
        }
    }
}
