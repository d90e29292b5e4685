//! Holds an element's values, as the edit leaves them and together with its type's, to the rules of their sets.

use foldhash::HashSet;
use psets_core::{Definition, PropertyDefinition, SetValue, Value};

use super::Edit;
use super::draft::Drafts;
use super::log::Entry;
use super::pending::{Content, Held};
use crate::{Element, Error, ErrorKind, PropertyLookup, SetLookup};

/// A set with a rule that has been changed on an element.
#[derive(Clone, Copy)]
pub(super) struct Watched<'m> {
    element: Element<'m>,
    set: &'m Definition,
    /// Whether a value was written. What only removes is not blamed for a rule that the model breaks already.
    is_written: bool,
}

impl<'m> Edit<'m> {
    /// Judges the rules that have been [deferred](Self::with_rules_deferred). Saving does so too.
    ///
    /// # Errors
    ///
    /// With the first element that the edit would leave breaking a set's rule, or a rule between its attributes.
    pub fn check_rules(&self) -> Result<(), Error> {
        self.judge_watched()?;
        self.check_all_attributes()
    }

    pub(super) fn watch(&mut self, element: Element<'m>, set: Option<&'m Definition>, is_written: bool) {
        self.watched.extend(set.filter(|set| set.has_rule()).map(|set| Watched { element, set, is_written }));
    }

    pub(super) fn judge_unless_deferred(&mut self) -> Result<(), Error> {
        if !self.defers_rules && !self.watched.is_empty() {
            self.judge_watched()?;
            self.watched.clear();
        }
        Ok(())
    }

    fn judge_watched(&self) -> Result<(), Error> {
        let mut judged = HashSet::default();
        for &Watched { element, set, is_written } in &self.watched {
            if judged.insert((element, std::ptr::from_ref(set), is_written)) {
                self.judge(element, set, is_written)?;
                element.occurrences().try_for_each(|occurrence| self.judge(occurrence, set, false))?;
            }
        }
        Ok(())
    }

    fn judge(&self, element: Element<'m>, set: &'m Definition, is_written: bool) -> Result<(), Error> {
        let Err(cause) = set.check_rule(&merged(element, set, &|holder| self.entries(holder))) else { return Ok(()) };
        if !is_written && set.check_rule(&merged(element, set, &|_| &[])).is_err() {
            return Ok(());
        }
        let (record, name) = (element.record(), set.name());
        Err(record.error(ErrorKind::Mismatch, format_args!("{record}: {name}: {cause}")))
    }

    /// The element's own value for a property once the edit is done. One that cannot be read counts as absent.
    pub(super) fn pending_value(
        &self,
        element: Element<'m>,
        set: &'m Definition,
        property: &'m PropertyDefinition,
    ) -> Option<Value<'m>> {
        value_among(&own_properties(element, set, self.entries(element)), element, set, property)
    }
}

/// The values that an element has in effect, given the entries of the log for it and for its type.
fn merged<'a, 'm: 'a>(
    element: Element<'m>,
    set: &'m Definition,
    entries: &dyn Fn(Element<'m>) -> &'a [Entry<'m>],
) -> SetValue<'m> {
    let holders = [Some(element), element.type_object()].into_iter().flatten();
    let held: Vec<_> = holders.map(|holder| own_properties(holder, set, entries(holder))).collect();
    let mut values = SetValue::new(set.name());
    for property in set.properties() {
        if let Some(value) = held.iter().find_map(|held| value_among(held, element, set, property)) {
            values.push(property.name(), value);
        }
    }
    values
}

fn own_properties<'a, 'm>(element: Element<'m>, set: &'m Definition, entries: &'a [Entry<'m>]) -> Vec<Held<'a, 'm>> {
    let (lookup, release) = (SetLookup::defined(element.model, set), element.model.release());
    let holds_some = |name: &str| set.properties().iter().any(|property| property.set_in(release) == Some(name));
    Drafts::new(element.model, entries).own_properties(element, |name| lookup.covers(element, name) || holds_some(name))
}

/// An edit writes where reading looks first, so a new value wins, and otherwise the best name.
fn value_among<'m>(
    held: &[Held<'_, 'm>],
    element: Element<'m>,
    set: &'m Definition,
    property: &'m PropertyDefinition,
) -> Option<Value<'m>> {
    let lookup = PropertyLookup::defined(element.model, set, property);
    let fitting = held.iter().filter(|held| lookup.covers(element, held.set, held.name));
    let rank = |held: &&Held<'_, 'm>| {
        (matches!(held.content, Content::Unchanged(_)), set.match_name(held.set), property.match_name(held.name))
    };
    match fitting.min_by_key(rank)?.content {
        Content::Unchanged(found) => found.value_for(property).ok(),
        Content::New(new) => new.value.value().ok(),
    }
}
