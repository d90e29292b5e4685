//! The result of comparing properties alone.

use std::fmt;

use psets_ifc::Difference;

use super::{Status, write_counts};

/// The properties that differ between two models. It displays as `2 added, 1 removed, 14 changed`.
#[derive(Debug)]
pub struct Differences<'m> {
    pub(super) list: Vec<Difference<'m>>,
}

impl<'m> Differences<'m> {
    /// The differences, element by element. [`FieldChange`](super::FieldChange) turns one into text.
    pub fn as_slice(&self) -> &[Difference<'m>] {
        &self.list
    }
}

impl fmt::Display for Differences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_counts(self.list.iter().copied().map(Status::of), f)
    }
}
