//! Patterns of names, and the prefixes that the standard reserves.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::fold::{fold, fold_byte, letters};

/// A name in which `*` stands for any text, or none. It matches whole names, [ignoring case](super::fold()).
///
/// `Pset_*` and `Qto_*`, spelt just so, mean the standard's prefixes. They do not match `PSet_Revit_Other`.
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
        if !self.allows_prefix_of(name) {
            return false;
        }
        let folded = if name.is_ascii() { Cow::Borrowed(name) } else { fold(name).into() };
        self.search(folded.as_bytes(), |_| {}).is_some()
    }

    /// The part of the name that each `*` stands for, if the name fits. An earlier `*` takes as little as it can.
    ///
    /// ```
    /// let pattern = psets_core::text::NamePattern::new("größe_*_*");
    /// assert_eq!(pattern.captures("GRÖSSE_Tür_a_b"), Some(vec!["Tür", "a_b"]));
    /// ```
    pub fn captures<'n>(&self, name: &'n str) -> Option<Vec<&'n str>> {
        if !self.allows_prefix_of(name) {
            return None;
        }
        // Folding changes the length of some letters, so each byte of the key remembers where its letter starts.
        let (mut starts, mut at) = (Vec::new(), 0);
        for letter in letters(name) {
            starts.extend(std::iter::repeat_n(at, fold(letter).len()));
            at += letter.len();
        }
        starts.push(at);
        let mut parts = Vec::new();
        self.search(fold(name).as_bytes(), |span| parts.push(&name[starts[span.start]..starts[span.end]]))?;
        Some(parts)
    }

    fn allows_prefix_of(&self, name: &str) -> bool {
        let prefix = reserved_prefix(&self.written).filter(|prefix| &self.written[prefix.len()..] == "*");
        prefix.is_none_or(|prefix| name.starts_with(prefix))
    }

    /// Tells `found` the span of each `*`. `name` is ASCII, or is folded already.
    fn search(&self, name: &[u8], mut found: impl FnMut(Range<usize>)) -> Option<()> {
        let is_at = |at: usize, part: &[u8]| {
            let same = |text: &[u8]| text.iter().zip(part).all(|(byte, wanted)| fold_byte(*byte) == *wanted);
            name.get(at..at + part.len()).is_some_and(same)
        };
        let mut parts = self.folded.as_bytes().split(|byte| *byte == b'*');
        let mut used = parts.next().filter(|first| is_at(0, first))?.len();
        let Some(last) = parts.next_back() else { return (used == name.len()).then_some(()) };
        let end = name.len().checked_sub(last.len()).filter(|end| used <= *end && is_at(*end, last))?;
        // Taking each part at its first place leaves the most room for those after it.
        for part in parts {
            let start = (used..=end.checked_sub(part.len())?).find(|at| is_at(*at, part))?;
            found(used..start);
            used = start + part.len();
        }
        found(used..end);
        Some(())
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
    fn the_standards_prefix_is_spelt_in_one_way() {
        let matched = |pattern| ["Pset_WallCommon", "PSet_Revit"].map(|name| NamePattern::new(pattern).matches(name));
        assert_eq!(
            [matched("Pset_*"), matched("pset_*"), matched("Pset_R*")],
            [[true, false], [true; 2], [false, true]]
        );
        assert_eq!(NamePattern::new("Pset_*").captures("PSet_Revit"), None);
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
                let Some(parts) = pattern.captures(name) else { continue };
                let rebuilt = parts.iter().fold(written.clone(), |rebuilt, part| rebuilt.replacen('*', part, 1));
                assert_eq!(fold(&rebuilt), fold(name), "{written}");
            }
        }
    }
}
