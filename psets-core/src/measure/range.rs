//! Ranges of numbers.

use std::fmt;
use std::ops::Bound;

use serde::{Deserialize, Serialize};

/// The numbers, in SI, that a measure or a property allows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "RangeJson", try_from = "RangeJson")]
pub struct Range {
    lower: Bound<f64>,
    upper: Bound<f64>,
}

impl Range {
    pub(crate) const ANY: Self = Self::new(Bound::Unbounded, Bound::Unbounded);

    /// The numbers between two bounds.
    pub const fn new(lower: Bound<f64>, upper: Bound<f64>) -> Self {
        Self { lower, upper }
    }

    /// The lower bound.
    pub const fn lower(&self) -> Bound<f64> {
        self.lower
    }

    /// The upper bound.
    pub const fn upper(&self) -> Bound<f64> {
        self.upper
    }

    /// Whether a number is finite and within the bounds.
    #[inline]
    pub const fn contains(&self, number: f64) -> bool {
        let above = match self.lower {
            Bound::Included(lower) => number >= lower,
            Bound::Excluded(lower) => number > lower,
            Bound::Unbounded => true,
        };
        let below = match self.upper {
            Bound::Included(upper) => number <= upper,
            Bound::Excluded(upper) => number < upper,
            Bound::Unbounded => true,
        };
        above && below && number.is_finite()
    }

    /// Like `contains`, but a number that a change of unit rounded just past an included bound counts as on it.
    pub(crate) fn admits(&self, number: f64) -> bool {
        let on = |bound| matches!(bound, Bound::Included(bound) if super::is_close(bound, number));
        self.contains(number) || on(self.lower) || on(self.upper)
    }

    /// Whether the bounds are finite and some number lies between them.
    pub(crate) fn is_sound(&self) -> bool {
        let number = |bound| match bound {
            Bound::Included(number) | Bound::Excluded(number) => Some::<f64>(number),
            Bound::Unbounded => None,
        };
        match (number(self.lower), number(self.upper)) {
            (Some(lower), Some(upper)) => self.contains(lower.midpoint(upper)),
            (lower, upper) => lower.or(upper).is_some_and(f64::is_finite),
        }
    }

    /// Such as `above 0 and at most 1`, with each bound as `show` writes it.
    pub(crate) fn in_words(self, show: &dyn Fn(f64) -> String) -> String {
        let RangeJson { min, above, max, below } = self.into();
        let words = [("at least", min), ("above", above), ("at most", max), ("below", below)];
        let parts: Vec<_> =
            words.iter().filter_map(|&(word, bound)| Some(format!("{word} {}", show(bound?)))).collect();
        if parts.is_empty() { "any number".to_owned() } else { parts.join(" and ") }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.in_words(&|bound| bound.to_string()))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RangeJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    min: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    above: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    below: Option<f64>,
}

impl From<Range> for RangeJson {
    fn from(range: Range) -> Self {
        let split = |bound| match bound {
            Bound::Included(number) => (Some(number), None),
            Bound::Excluded(number) => (None, Some(number)),
            Bound::Unbounded => (None, None),
        };
        let ((min, above), (max, below)) = (split(range.lower), split(range.upper));
        Self { min, above, max, below }
    }
}

impl TryFrom<RangeJson> for Range {
    type Error = &'static str;

    fn try_from(json: RangeJson) -> Result<Self, Self::Error> {
        let join = |included, excluded| match (included, excluded) {
            (Some(number), None) => Ok(Bound::Included(number)),
            (None, Some(number)) => Ok(Bound::Excluded(number)),
            (None, None) => Ok(Bound::Unbounded),
            (Some(_), Some(_)) => Err("a range takes one of `min` and `above`, and one of `max` and `below`"),
        };
        Ok(Self::new(join(json.min, json.above)?, join(json.max, json.below)?))
    }
}
