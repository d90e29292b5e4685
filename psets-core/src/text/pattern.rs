//! Patterns of names, and the prefixes that the standard reserves.

use std::fmt;

use super::fold::{fold, fold_byte};

/// A name in which `*` stands for any text, or none. It matches whole names, [ignoring case](super::fold()).
///
/// ```
/// use psets_core::text::NamePattern;
///
/// let common = NamePattern::new("Pset_*Common");
/// assert!(common.matches("PSet_WallCommon"));
/// assert!(!common.matches("Pset_WallCommon2"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NamePattern {
    written: String,
    folded: String,
}

impl NamePattern {
    /// Any text is a pattern. One without `*` matches that name alone.
    pub fn new(pattern: &str) -> Self {
        Self { written: pattern.to_owned(), folded: fold(pattern) }
    }

    /// Whether the text has a `*`, so that it stands for more than one name.
    pub fn has_wildcard(text: &str) -> bool {
        text.contains('*')
    }

    /// The pattern as it was written.
    pub fn as_str(&self) -> &str {
        &self.written
    }

    /// Whether the whole name fits the pattern.
    pub fn matches(&self, name: &str) -> bool {
        if name.is_ascii() { self.matches_bytes(name.as_bytes()) } else { self.matches_bytes(fold(name).as_bytes()) }
    }

    /// `name` is ASCII, or is folded already.
    fn matches_bytes(&self, name: &[u8]) -> bool {
        let same = |text: &[u8], part: &[u8]| text.iter().map(|byte| fold_byte(*byte)).eq(part.iter().copied());
        let mut parts = self.folded.as_bytes().split(|byte| *byte == b'*');
        let first = parts.next().unwrap_or_default();
        let Some(last) = parts.next_back() else { return same(name, first) };
        let Some((start, rest)) = name.split_at_checked(first.len()) else { return false };
        let Some(middle_length) = rest.len().checked_sub(last.len()) else { return false };
        let (middle, end) = rest.split_at(middle_length);
        // Taking each part at its first place leaves the most room for those after it.
        let find_in_order = |rest: &'_ [u8], part: &[u8]| {
            rest.windows(part.len()).position(|window| same(window, part)).map(|at| at + part.len())
        };
        let mut inner = parts.filter(|part| !part.is_empty());
        same(start, first)
            && same(end, last)
            && inner.try_fold(0, |used, part| Some(used + find_in_order(&middle[used..], part)?)).is_some()
    }
}

impl fmt::Display for NamePattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.written)
    }
}

const QUANTITY_PREFIX: &str = "Qto_";

/// The prefix, `Pset_` or `Qto_`, by which a name claims to be that of a standard set. Letter case counts here.
pub fn reserved_prefix(name: &str) -> Option<&'static str> {
    ["Pset_", QUANTITY_PREFIX].into_iter().find(|prefix| name.starts_with(prefix))
}

/// Whether the name has a [`reserved_prefix`].
pub fn has_reserved_prefix(name: &str) -> bool {
    reserved_prefix(name).is_some()
}

/// Whether the name starts with `Qto_`, as the standard's quantity sets do.
pub fn has_quantity_prefix(name: &str) -> bool {
    name.starts_with(QUANTITY_PREFIX)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches_plainly(pattern: &[char], name: &[char]) -> bool {
        match pattern {
            [] => name.is_empty(),
            ['*', rest @ ..] => (0..=name.len()).any(|skipped| matches_plainly(rest, &name[skipped..])),
            [letter, rest @ ..] => name.first() == Some(letter) && matches_plainly(rest, &name[1..]),
        }
    }

    fn words(letters: [char; 3], longest: u32) -> Vec<String> {
        let word = |length, number: usize| (0..length).map(|at| letters[number / 3_usize.pow(at) % 3]).collect();
        (0..=longest).flat_map(|length| (0..3_usize.pow(length)).map(move |number| word(length, number))).collect()
    }

    #[test]
    fn matching_agrees_with_a_plain_search() {
        let letters = |text: &str| fold(text).chars().collect::<Vec<_>>();
        let names = words(['A', 'ö', 'b'], 4);
        for written in words(['a', 'Ö', '*'], 5) {
            let pattern = NamePattern::new(&written);
            for name in &names {
                let expected = matches_plainly(&letters(&written), &letters(name));
                assert_eq!(pattern.matches(name), expected, "{written} {name}");
            }
        }
    }
}
