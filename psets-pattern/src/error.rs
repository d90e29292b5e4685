//! Why a pattern is refused, and what was assumed to take one.

use std::fmt;

/// The message for a fault that `offset` characters of the pattern come before.
pub(crate) fn fault(offset: usize, cause: impl fmt::Display) -> String {
    format!("{cause} (at character {})", offset + 1)
}

/// Something that [`Pattern::lenient`](crate::Pattern::lenient) read as other dialects do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assumption {
    /// `^` at the start or `$` at the end is an anchor, and no character.
    Anchor,
    /// `(?:` opens a group.
    Group,
    /// `*?` and the like are `*` and the like.
    LazyQuantifier,
    /// A backslash before punctuation, as in `\/`, is that punctuation.
    EscapedPunctuation,
    /// A `-` in a class that makes no range, or a bracket that closes nothing, is that character.
    BarePunctuation,
}

impl Assumption {
    /// What strict reading says in its place.
    pub(crate) fn refusal(self) -> &'static str {
        match self {
            Self::Anchor => "a pattern has no anchors, since it always matches the whole text",
            Self::Group => "XML Schema has no `(?:`; write `(`",
            Self::LazyQuantifier => "a quantifier cannot follow another; leave out the `?`",
            Self::EscapedPunctuation => "this character needs no backslash, and XML Schema allows none",
            Self::BarePunctuation => "this character needs a backslash before it",
        }
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Anchor => "`^` and `$` are taken as anchors, though XML Schema reads them as characters",
            Self::Group => "`(?:` is taken as `(`",
            Self::LazyQuantifier => "a lazy quantifier such as `*?` is taken as the plain one",
            Self::EscapedPunctuation => "a needless backslash before punctuation is ignored",
            Self::BarePunctuation => "a `-` or a bracket that lacks its backslash is taken as that character",
        })
    }
}
