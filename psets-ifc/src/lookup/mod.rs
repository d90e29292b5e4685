//! Which set or property a name means on an element. Reading, tests and edits all ask here.
//!
//! `set` matches the names of sets, `property` chooses among the properties in the sets that match, `target` chooses
//! the set for a new one, `registered` remembers which definition a name stands for, and `applicable` tells whether
//! that is for an element. `names` knows what a file has at all, and `wide` indexes an element with very many properties.

mod applicable;
mod names;
mod property;
mod registered;
mod set;
mod target;
mod wide;

use std::borrow::Cow;

use psets_core::NameMatch;
use psets_core::text::{NamePattern, equal_ignoring_case, fold};

pub(crate) use self::names::Names;
pub use self::property::{Found, PropertyLookup};
pub(crate) use self::registered::{BASE_QUANTITIES, RegisteredSets};
pub use self::set::SetLookup;
pub use self::target::PropertyTarget;
pub(crate) use self::wide::WideHolders;

/// How well a name in the file fits the one that is asked for. A better fit is less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    Name(NameMatch),
    Pattern,
}

/// The same for all spellings of one name.
fn key(name: &str) -> String {
    fold(name.trim_ascii())
}

/// A name as it was asked for.
#[derive(Clone, Debug)]
struct Asked<'m> {
    text: Cow<'m, str>,
    pattern: Option<NamePattern>,
}

impl<'m> Asked<'m> {
    fn new(text: &str) -> Self {
        Self { text: text.to_owned().into(), pattern: NamePattern::has_wildcard(text).then(|| NamePattern::new(text)) }
    }

    fn literal(text: &'m str) -> Self {
        Self { text: text.into(), pattern: None }
    }

    /// The fit that needs no definition. A name that has a `*` itself fits better than those that the `*` stands for.
    #[inline]
    fn rank(&self, found: &str) -> Option<Rank> {
        if equal_ignoring_case(found.trim_ascii(), self.text.trim_ascii()) {
            return Some(Rank::Name(if found == self.text { NameMatch::Exact } else { NameMatch::OtherCase }));
        }
        self.pattern.as_ref()?.matches(found).then_some(Rank::Pattern)
    }
}
