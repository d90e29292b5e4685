//! What an edit comes to, for people.

use std::fmt;

use foldhash::HashMap;
use psets_ifc::{Change, ChangeKind, ChangeValue, Element, Model, Subject};

use super::Editor;
use super::stage::Current;
use crate::Error;
use crate::text::{self, counted};

/// The words for changes, in the order in which they are counted.
const WORDS: [&str; 7] = ["changed", "overridden", "added", "removed", "renamed", "merged", "repaired"];

/// The net effect of an edit. It displays as one line, such as `2 changed, 1 added on 2 elements`.
pub struct Summary<'m> {
    rows: Vec<SummaryRow<'m>>,
}

/// One change of an edit, as text.
#[derive(Clone, Debug)]
pub struct SummaryRow<'m>(Row<'m>);

#[derive(Clone, Debug)]
enum Row<'m> {
    Live(Change<'m>),
    /// A change to a model that only the editor has had.
    Kept(Box<Kept<'m>>),
}

#[derive(Clone, Debug)]
struct Kept<'m> {
    element: Option<Element<'m>>,
    /// Stands in for `element`.
    place: &'static str,
    change: &'static str,
    field: String,
    sides: [String; 2],
}

impl<'m> Editor<'m> {
    /// What saving would change, in the order of the elements' ids. A value that is set to what it was is not in it.
    pub fn changes(&self) -> Vec<SummaryRow<'m>> {
        let live = |change| SummaryRow(Row::Live(change));
        let later: Vec<_> = match &self.current {
            Current::First(stage) => return stage.changes().into_iter().map(live).collect(),
            Current::Later(later) => later.with_dependent(|_, stage| {
                stage.changes().into_iter().map(|change| SummaryRow(Row::Live(change)).kept(self.model)).collect()
            }),
        };
        let mut rows: Vec<_> = self.earlier.iter().cloned().map(Some).collect();
        let key = |row: &SummaryRow<'m>| Some((row.holder()?.id(), row.field(), row.after()));
        let ends: HashMap<_, _> = self.earlier.iter().zip(0..).filter_map(|(row, at)| Some((key(row)?, at))).collect();
        for new in later {
            let start = if new.change == "added" || new.change == "overridden" { "(removed)" } else { &new.sides[0] };
            let earlier = new.element.and_then(|it| ends.get(&(it.id(), new.field.clone(), start.to_owned())));
            let old = earlier.and_then(|at: &usize| rows[*at].take()).map(|old| old.kept(self.model));
            let net = if let Some(old) = old { old.followed_by(new) } else { Some(new) };
            rows.push(net.map(|net| SummaryRow(Row::Kept(Box::new(net)))));
        }
        let mut rows: Vec<_> = rows.into_iter().flatten().collect();
        rows.sort_by_key(|row| row.holder().map_or(u64::MAX, Element::id));
        rows
    }

    /// The [changes](Self::changes) of an edit that can be saved.
    ///
    /// # Errors
    ///
    /// If saving would be refused, because the edit leaves a set breaking its own rule.
    pub fn summary(&self) -> Result<Summary<'m>, Error> {
        super::on_stage!(self, |stage| stage.check_rules())?;
        Ok(Summary { rows: self.changes() })
    }
}

impl Kept<'_> {
    /// `None` if the second undoes the first.
    fn followed_by(self, next: Self) -> Option<Self> {
        let ([before, _], [_, after]) = (self.sides, next.sides);
        let change = match (self.change, next.change) {
            ("added" | "overridden", "removed") => return None,
            ("added" | "overridden", _) => self.change,
            _ if before == after => return None,
            (_, "removed") => "removed",
            _ => "changed",
        };
        Some(Self { change, sides: [before, after], ..self })
    }
}

impl<'m> Summary<'m> {
    /// The changes, in the order of their elements' ids.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &SummaryRow<'m>> {
        self.rows.iter()
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rows.is_empty() {
            return f.write_str("No change");
        }
        let counts = WORDS.map(|word| (self.rows().filter(|row| row.change() == word).count(), word));
        let counts: Vec<_> =
            counts.iter().filter(|(count, _)| *count > 0).map(|(n, word)| format!("{n} {word}")).collect();
        let mut ids: Vec<_> = self.rows().filter_map(|row| Some(row.holder()?.id())).collect();
        ids.dedup();
        f.write_str(&counts.join(", "))?;
        if ids.is_empty() { Ok(()) } else { write!(f, " on {}", counted(ids.len(), "element")) }
    }
}

impl<'m> SummaryRow<'m> {
    pub(super) fn removed_from_file(kind: &str, before: String) -> Self {
        let (field, sides) = (kind.to_owned(), [before, "(removed)".to_owned()]);
        Self(Row::Kept(Box::new(Kept { element: None, place: "the file", change: "removed", field, sides })))
    }

    /// `changed`, `overridden`, `added`, `removed`, `renamed`, `merged` or `repaired`.
    pub fn change(&self) -> &'static str {
        match &self.0 {
            Row::Live(change) if change.is_repair() => "repaired",
            Row::Live(change) => change.kind().name(),
            Row::Kept(kept) => kept.change,
        }
    }

    /// What is changed, as a field or a set's name. If that is renamed, the old name and the new one.
    pub fn field(&self) -> String {
        match &self.0 {
            Row::Live(change) if let Some(former) = change.former() => format!("{former} → {}", change.subject()),
            Row::Live(change) => change.subject().to_string(),
            Row::Kept(kept) => kept.field.clone(),
        }
    }

    /// The value before, in the file's units; empty if there was none.
    pub fn before(&self) -> String {
        match &self.0 {
            Row::Live(change) if matches!(change.subject(), Subject::Set { .. }) => "(the set)".to_owned(),
            Row::Live(change) => side(change, change.before()).unwrap_or_default(),
            Row::Kept(kept) => kept.sides[0].clone(),
        }
    }

    /// The value after, or what became of it, such as `(removed)`.
    pub fn after(&self) -> String {
        match &self.0 {
            Row::Live(change) => side(change, change.after()).unwrap_or_else(|| match change.kind() {
                ChangeKind::Changed => "(no value)".to_owned(),
                kind => format!("({})", kind.name()),
            }),
            Row::Kept(kept) => kept.sides[1].clone(),
        }
    }

    /// The element, by its id, its entity and its name.
    pub fn element(&self) -> String {
        self.holder().map_or_else(|| self.place().to_owned(), text::describe)
    }

    /// The element, in the model that the editor began with. `None` for what belongs to none.
    pub fn holder(&self) -> Option<Element<'m>> {
        match &self.0 {
            Row::Live(change) => change.element(),
            Row::Kept(kept) => kept.element,
        }
    }

    /// The change with its values, unless it was made to what an earlier call had changed.
    pub fn detail(&self) -> Option<&Change<'m>> {
        if let Row::Live(change) = &self.0 { Some(change) } else { None }
    }

    fn place(&self) -> &'static str {
        if let Row::Kept(kept) = &self.0 { kept.place } else { "a set that nothing holds" }
    }

    fn kept<'k>(&self, model: &'k Model) -> Kept<'k> {
        let element = self.holder().and_then(|element| model.instance(element.id()));
        let sides = [self.before(), self.after()];
        Kept { element, place: self.place(), change: self.change(), field: self.field(), sides }
    }
}

/// With its kind and data type if those are all that tells the two sides apart.
fn side(change: &Change<'_>, side: Option<&ChangeValue<'_>>) -> Option<String> {
    let (side, sides) = (side?, change.before().zip(change.after()));
    let is_retyped = |(before, after): (&ChangeValue<'_>, &ChangeValue<'_>)| {
        let [old, new] = [before, after].map(|side| side.value().ok().map(|value| text::type_of(&value)));
        old != new && text::display_change(before) == text::display_change(after)
    };
    let typed = side.value().ok().filter(|_| sides.is_some_and(is_retyped));
    let shown = text::display_change(side);
    Some(typed.map_or_else(|| shown.clone(), |value| format!("{shown} ({})", text::type_of(&value))))
}
