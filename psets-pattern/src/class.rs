//! Sets of characters.

/// Sorted inclusive ranges of code points that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Class(Vec<(u32, u32)>);

const LAST: u32 = char::MAX as u32;

impl Class {
    pub(crate) fn new(mut ranges: Vec<(u32, u32)>) -> Self {
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    pub(crate) fn of(ranges: &[(char, char)]) -> Self {
        Self::new(ranges.iter().map(|&(first, last)| (first.into(), last.into())).collect())
    }

    pub(crate) fn code_points(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        Self::new([self.code_points(), other.code_points()].concat())
    }

    pub(crate) fn complement(&self) -> Self {
        let (mut gaps, mut next) = (Vec::new(), 0);
        for &(first, last) in &self.0 {
            if first > next {
                gaps.push((next, first - 1));
            }
            next = last + 1;
        }
        if next <= LAST {
            gaps.push((next, LAST));
        }
        Self(gaps)
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    pub(crate) fn contains(&self, character: char) -> bool {
        let code = u32::from(character);
        self.0.get(self.0.partition_point(|range| range.1 < code)).is_some_and(|range| range.0 <= code)
    }

    /// The ranges as characters. An end among the surrogates, which no text holds, moves inwards.
    pub(crate) fn characters(&self) -> Vec<(char, char)> {
        let ends = |&(first, last): &(u32, u32)| {
            (char::from_u32(first).unwrap_or('\u{E000}'), char::from_u32(last).unwrap_or('\u{D7FF}'))
        };
        self.0.iter().map(ends).filter(|(first, last)| first <= last).collect()
    }
}
