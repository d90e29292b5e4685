//! Facts that are plain text, packed into one string. The compiler checks and evaluates each entry of a constant table,
//! and does next to nothing for a long literal.
//!
//! A fact is a NUL, a mark, a language tag or a release if it has one, `=`, and its text. The facts of the whole come
//! first. Each member, which is a property or an item, starts with a fact of the mark `M` that gives its name.

use std::str::FromStr;

use crate::definition::InRelease;
use crate::{Definition, Item, PropertyDefinition, Release};

#[derive(Clone, Copy)]
pub(super) struct Fact {
    mark: char,
    key: &'static str,
    text: &'static str,
}

/// The facts of the whole, and each member's name and facts.
pub(super) fn unpack(
    packed: &'static str,
) -> (impl Iterator<Item = Fact>, impl Iterator<Item = (&'static str, impl Iterator<Item = Fact>)>) {
    let mut parts = packed.split("\0M=").map(|part| {
        let mut facts = part.split('\0');
        (facts.next().unwrap_or_default(), facts.map(|fact| Fact::parse(fact).expect("the macro packs only facts")))
    });
    (parts.next().into_iter().flat_map(|(_, facts)| facts), parts)
}

fn parsed<T: FromStr>(name: &str) -> T {
    name.parse().ok().expect("the macro packs only known names")
}

impl Fact {
    fn parse(fact: &'static str) -> Option<Self> {
        let (key, text) = fact.split_once('=')?;
        Some(Self { mark: key.chars().next()?, key: key.get(1..)?, text })
    }

    /// The name in another release, if that is what it gives.
    pub(super) fn other_name(self) -> Option<&'static str> {
        (self.mark == 'N').then_some(self.text)
    }

    pub(super) fn apply_to_set(self, set: &mut Definition) {
        match self.mark {
            'L' => set.labels.insert(self.key, self.text),
            'D' => set.descriptions.insert(self.key, self.text),
            '!' => set.deprecated = true,
            'T' => set.template = Some(parsed(self.text)),
            'Q' => set.quantities = true,
            'C' => set.complex = true,
            'F' => set.family = true,
            'P' => set.partial = true,
            'B' => set.standard = true,
            _ => self.apply_to_release(&mut set.releases),
        }
    }

    pub(super) fn apply_to_property(self, property: &mut PropertyDefinition) {
        match self.mark {
            'L' => property.labels.insert(self.key, self.text),
            'D' => property.descriptions.insert(self.key, self.text),
            '!' => property.deprecated = true,
            '~' => property.aliases.push(self.text.to_owned()),
            'R' => property.revit_parameter = Some(self.text.to_owned()),
            _ => self.apply_to_release(&mut property.releases),
        }
    }

    fn apply_to_release(self, releases: &mut [InRelease]) {
        let there = &mut releases[parsed::<Release>(self.key) as usize];
        match self.mark {
            'A' => there.absent = true,
            'N' => there.name = Some(self.text.to_owned()),
            'S' => there.set = Some(self.text.to_owned()),
            'K' => there.kind = Some(parsed(self.text)),
            _ => unreachable!("the macro packs each fact only where it belongs"),
        }
    }

    pub(super) fn add_to_item(item: Item, fact: Self) -> Item {
        match fact.mark {
            'L' => item.with_label(fact.key, fact.text),
            'D' => item.with_description(fact.key, fact.text),
            '~' => item.with_alias(fact.text),
            _ => unreachable!("the macro packs each fact only where it belongs"),
        }
    }
}
