//! What an edit comes to, for people.

use std::fmt;

use psets_ifc::{Change, ChangeKind, ChangeValue, Subject};

use super::Editor;
use crate::Error;
use crate::text::{self, counted};

/// The words for changes, in the order in which they are counted.
const WORDS: [&str; 7] = ["changed", "overridden", "added", "removed", "renamed", "merged", "repaired"];

/// The net effect of an edit. It displays as one line, such as `2 changed, 1 added on 2 elements`.
pub struct Summary<'m> {
    changes: Vec<Change<'m>>,
}

/// One change of a [`Summary`], as text.
#[derive(Clone, Copy)]
pub struct SummaryRow<'a, 'm>(&'a Change<'m>);

impl<'m> Editor<'m> {
    /// What saving would change. A value that is set to what it was is not in it.
    ///
    /// # Errors
    ///
    /// If saving would be refused, because the edit leaves a set breaking its own rule.
    pub fn summary(&self) -> Result<Summary<'m>, Error> {
        self.edit.check_rules()?;
        Ok(Summary { changes: self.edit.changes() })
    }
}

impl<'m> Summary<'m> {
    /// The changes, in the order of their elements' ids.
    pub fn changes(&self) -> &[Change<'m>] {
        &self.changes
    }

    /// The same as text.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = SummaryRow<'_, 'm>> {
        self.changes.iter().map(SummaryRow)
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.changes.is_empty() {
            return f.write_str("No change");
        }
        let counts = WORDS.map(|word| (self.rows().filter(|row| row.change() == word).count(), word));
        let counts: Vec<_> =
            counts.iter().filter(|(count, _)| *count > 0).map(|(n, word)| format!("{n} {word}")).collect();
        let mut ids: Vec<_> = self.changes.iter().filter_map(|change| Some(change.element()?.id())).collect();
        ids.dedup();
        write!(f, "{} on {}", counts.join(", "), counted(ids.len(), "element"))
    }
}

impl SummaryRow<'_, '_> {
    /// `changed`, `overridden`, `added`, `removed`, `renamed`, `merged` or `repaired`.
    pub fn change(self) -> &'static str {
        if self.0.is_repair() { "repaired" } else { self.0.kind().name() }
    }

    /// What is changed, as a field or a set's name. If that is renamed, the old name and the new one.
    pub fn field(self) -> String {
        let subject = self.0.subject();
        self.0.former().map_or_else(|| subject.to_string(), |former| format!("{former} → {subject}"))
    }

    /// The value before, in the file's units; empty if there was none.
    pub fn before(self) -> String {
        match self.0.subject() {
            Subject::Set { .. } => "(the set)".to_owned(),
            _ => self.side(self.0.before()).unwrap_or_default(),
        }
    }

    /// The value after, or what became of it, such as `(removed)`.
    pub fn after(self) -> String {
        self.side(self.0.after()).unwrap_or_else(|| match self.0.kind() {
            ChangeKind::Changed => "(no value)".to_owned(),
            kind => format!("({})", kind.name()),
        })
    }

    /// The element, as [`text::describe`] names it.
    pub fn element(self) -> String {
        self.0.element().map_or_else(|| "a set that nothing holds".to_owned(), text::describe)
    }

    /// With its kind and data type if those are all that tells the two sides apart.
    fn side(self, side: Option<&ChangeValue<'_>>) -> Option<String> {
        let (side, sides) = (side?, self.0.before().zip(self.0.after()));
        let is_retyped = |(before, after): (&ChangeValue<'_>, &ChangeValue<'_>)| {
            let [old, new] = [before, after].map(|side| side.value().ok().map(|value| text::type_of(&value)));
            old != new && text::display_change(before) == text::display_change(after)
        };
        let typed = side.value().ok().filter(|_| sides.is_some_and(is_retyped));
        let shown = text::display_change(side);
        Some(typed.map_or_else(|| shown.clone(), |value| format!("{shown} ({})", text::type_of(&value))))
    }
}
