//! Copying, moving and renaming properties and sets, with all that their records say beside the name.

use foldhash::HashMap;
use psets_core::Value;

use super::encode::unwritable;
use super::log::{Action, Encoded, Key, Target};
use super::place::{Place, mismatch};
use super::request::blame;
use super::{ChangeValue, Edit};
use crate::step::index::Slot;
use crate::{Element, Error, Property, Source};

#[derive(Clone, Copy, PartialEq)]
enum Transfer {
    Copy,
    Move,
}

/// Under other names.
///
/// A source is always taken as the model has it, and a move never takes back a value that this edit puts in the
/// source's place. So these calls act as if they were made all at once: moving A to B and B to A swaps them.
impl<'m> Edit<'m> {
    /// Gives an element a copy of one of its properties, own or inherited, under other names. A property that the
    /// element has there is replaced.
    ///
    /// Without a `value`, the copy differs only in its name: it has the source's description, unit, formula,
    /// enumeration and links. It is converted only where the target's definition, or its sort of set, demands that.
    /// With a `value`, the copy holds that, and still has the source's description, unit and links.
    ///
    /// # Errors
    ///
    /// As [`set_value`](Self::set_value), and if the source is not one of the element's properties.
    pub fn copy_property<E>(
        &mut self,
        element: Element<'m, E>,
        source: Property<'m>,
        set: &str,
        name: &str,
        value: Option<&Value<'_>>,
    ) -> Result<(), Error> {
        self.request(element, |edit, element| {
            edit.transfer(Transfer::Copy, element, source, (set, name), value).map(drop)
        })
    }

    /// Like [`copy_property`](Self::copy_property), and removes the source, duplicates included. Within one set this is
    /// a rename. An inherited source stays with the type, so move it there to be rid of it.
    ///
    /// # Errors
    ///
    /// As `copy_property`, and if the source is an attribute that its set cannot be without.
    pub fn move_property<E>(
        &mut self,
        element: Element<'m, E>,
        source: Property<'m>,
        set: &str,
        name: &str,
        value: Option<&Value<'_>>,
    ) -> Result<(), Error> {
        self.request(element, |edit, element| {
            edit.transfer(Transfer::Move, element, source, (set, name), value).map(drop)
        })
    }

    /// Renames an element's own set, which keeps its description and its links. It keeps its GlobalId too, unless
    /// other elements go on holding it under the old name. Returns whether the element has a set of exactly that name.
    ///
    /// Each property is [moved](Self::move_property), unless this edit has moved it already. If the element has a set of
    /// the new name, the properties join that.
    ///
    /// # Errors
    ///
    /// If a property cannot be moved, or the element has another value under its new names.
    pub fn rename_set<E>(&mut self, element: Element<'m, E>, from: &str, to: &str) -> Result<bool, Error> {
        self.request(element, |edit, element| {
            let Some(set) = element.own_sets_named(from).next_back() else { return Ok(false) };
            if element.own_sets_named(from).any(|set| set.holds_quantities().is_none()) {
                let cause = format_args!(
                    "{}: the set {from:?} keeps its values in attributes, and cannot be renamed",
                    element.record()
                );
                return Err(unwritable(cause));
            }
            let moved = edit.moved(element);
            let mut successor = None;
            for source in element.properties().filter(|found| found.source() == Source::Own && found.set() == from) {
                if let Some(target) = moved.get(&(source.set, source.slot)) {
                    let is_there = |target: &&Target| matches!(target, Target::New { name, .. } if **name == *to);
                    successor = successor.or(target.as_ref().filter(is_there).cloned());
                    continue;
                }
                let place = edit.destination(Transfer::Move, element, source, (to, source.name()));
                let rival = place.map_err(|error| blame(error, element, to, source.name()))?.own;
                if rival.is_some_and(|rival| rival.set() != from && !agree(rival, source)) {
                    let cause = mismatch(format_args!("its value differs from that in {from}"));
                    return Err(blame(cause, element, to, source.name()));
                }
                let target = edit.transfer(Transfer::Move, element, source, (to, source.name()), None)?;
                successor = successor.or(target);
            }
            if let Some(new @ Target::New { quantities, .. }) = successor
                && set.holds_quantities() == Some(quantities)
            {
                edit.note(element, new, Key::Lineage, Action::Succeed(set.attachment.set));
            }
            Ok(true)
        })
    }

    /// The properties that have been moved, by their sets and themselves, each with the set that has taken it.
    fn moved(&self, element: Element<'m>) -> HashMap<(Slot, Slot), Option<Target>> {
        let (mut moved, mut last_target) = (HashMap::default(), None::<&Target>);
        for entry in self.entries(element) {
            match (&entry.set, &entry.key, &entry.action) {
                (Target::Existing(set), Key::Member(slot), Action::Vacate) => {
                    _ = moved.insert((*set, *slot), last_target.cloned())
                }
                _ => last_target = Some(&entry.set),
            }
        }
        moved
    }

    /// Returns the set that takes the property, unless there is nothing to do.
    fn transfer(
        &mut self,
        transfer: Transfer,
        element: Element<'m>,
        source: Property<'m>,
        (set, name): (&str, &str),
        value: Option<&Value<'_>>,
    ) -> Result<Option<Target>, Error> {
        let mut sets = element.own_sets().chain(element.inherited_sets());
        if !std::ptr::eq(source.model, self.model) || !sets.any(|held| held.attachment.set == source.set) {
            return Err(unwritable(format_args!("{} is no property of {}", source.path(), element.record())));
        }
        let mut carry = || {
            let place = self.destination(transfer, element, source, (set, name))?;
            // Two sets of one name and of different sorts stay two when they are renamed.
            let has_namesake = element.own_sets_named(source.set()).nth(1).is_some();
            let place = if has_namesake { place } else { self.in_pending_set(place) };
            match value {
                Some(value) => self.put(&place, value, Some(source)).map(drop)?,
                None => self.carry(transfer, &place, source)?,
            }
            let is_in_place = place.own.is_some_and(|own| is_same_property(own, source));
            let target = self.entries(element).last().map(|entry| entry.set.clone()).filter(|_| !is_in_place);
            if transfer == Transfer::Move && source.source() == Source::Own && !is_in_place {
                self.drop_exactly(element, source.set(), source.name(), || Action::Vacate)?;
            }
            Ok(target)
        };
        carry().map_err(|error| blame(error, element, set, name))
    }

    /// The place that the names mean. Names that are merely another spelling of the source's mean the source itself,
    /// except in a move, whose purpose is then the new spelling.
    fn destination<'a>(
        &mut self,
        transfer: Transfer,
        element: Element<'m>,
        source: Property<'m>,
        (set, name): (&'a str, &'a str),
    ) -> Result<Place<'a, 'm>, Error>
    where
        'm: 'a,
    {
        let mut place = self.finder.named(element, set, name)?;
        if transfer == Transfer::Copy {
            return Ok(place);
        }
        let is_source = place.present().is_some_and(|present| is_same_property(present, source));
        if place.definition.is_none() && (is_source || place.present().is_none()) {
            (place.set, place.name) = (set, name);
        }
        let leaves_its_set = source.set() != set && place.own_set.is_some_and(|own| own.name() == source.set());
        if leaves_its_set {
            place.own_set = element.own_sets_named(place.set).rfind(|own| own.holds_quantities() == place.quantities);
        }
        if is_source || leaves_its_set {
            place.own = self.finder.exactly(place.own_set.into_iter(), place.name).pop();
        }
        Ok(place)
    }

    /// Logs the source's own record for a place, if that takes its value as it is, and otherwise a conversion of it.
    fn carry(&mut self, transfer: Transfer, place: &Place<'_, 'm>, source: Property<'m>) -> Result<(), Error> {
        let definition = place.definition.as_deref();
        let value = definition.map_or_else(|| source.value(), |definition| source.value_for(definition));
        let source_sort = crate::set::holds_quantities(self.model.records.at(source.set));
        let lists_members = place.own_set.is_none_or(|set| set.holds_quantities().is_some());
        let same_sort =
            source_sort.filter(|sort| lists_members && place.quantities.is_none_or(|wanted| wanted == *sort));
        // Without a definition nothing is asked of an own value, which may then be faulty or unreadable.
        let is_free = definition.is_none() && (value.is_ok() || source.source() == Source::Own);
        let is_fit =
            |value: &Value<'_>| place.admit(value).is_ok_and(|(admitted, _)| source.holds(&admitted, definition));
        let Some(quantities) = same_sort.filter(|_| is_free || value.as_ref().is_ok_and(is_fit)) else {
            return self.put(place, &value?, Some(source)).map(drop);
        };
        let is_there = |own: Property<'m>| {
            own.name() == place.name
                && (is_same_property(own, source) || value.as_ref().is_ok_and(|value| own.holds(value, definition)))
        };
        if place.replaced().is_some_and(is_there) {
            return self.put_action(place, quantities, Action::Keep);
        }
        let keeps_record = transfer == Transfer::Move && source.source() == Source::Own && source.name() == place.name;
        let record = if keeps_record { Encoded::default() } else { self.encoder.renamed(source, place.name)? };
        self.put_action(place, quantities, place.action(record, ChangeValue::of(source), Some(source)))
    }
}

fn is_same_property(one: Property<'_>, other: Property<'_>) -> bool {
    (one.set, one.slot, one.attribute) == (other.set, other.slot, other.attribute)
}

fn agree(one: Property<'_>, other: Property<'_>) -> bool {
    one.slot == other.slot || one.value().is_ok_and(|value| other.holds(&value, None))
}
