//! Copying, moving and renaming properties and sets, with all that their records say beside the name.

use foldhash::HashMap;
use psets_core::Value;
use psets_core::text::{equal_ignoring_case, has_quantity_prefix};

use super::draft::{Draft, Drafts};
use super::encode::unwritable;
use super::log::{Action, Encoded, Key, Target};
use super::pending::Content;
use super::place::{Place, mismatch};
use super::request::blame;
use super::{ChangeValue, Edit};
use crate::check::METHOD_OF_MEASUREMENT;
use crate::lookup::BASE_QUANTITIES;
use crate::set::Set;
use crate::{Element, Error, Property, Source};

#[derive(Clone, Copy, PartialEq)]
enum Transfer {
    Copy,
    Move,
}

/// A property of a set that is being renamed.
struct Moving<'m> {
    name: String,
    /// The model's property that it is, or that it replaces.
    source: Option<Property<'m>>,
    /// The value, if this edit has put it there.
    written: Option<ChangeValue<'m>>,
}

/// Under other names.
///
/// A [`Property`] is the model's, so a copy or a move has the model's value. A move never takes back a value that this
/// edit puts in the source's place. So moves act as if they were made all at once: moving A to B and B to A swaps them.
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
    /// As [`set_value`](Self::set_value), and if the source is not one of the element's properties, or the element
    /// has a second value under the source's names.
    pub fn copy_property<E>(
        &mut self,
        element: Element<'m, E>,
        source: Property<'m>,
        set: &str,
        name: &str,
        value: Option<&Value<'_>>,
    ) -> Result<(), Error> {
        self.request(element, |edit, element| edit.transfer(Transfer::Copy, element, source, (set, name), value))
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
        self.request(element, |edit, element| edit.transfer(Transfer::Move, element, source, (set, name), value))
    }

    /// Renames an element's own set, which keeps its description and its links. It keeps its GlobalId too, unless
    /// other elements go on holding it under the old name. Returns whether the element has a set of exactly that name.
    ///
    /// Each property that the set has so far in this edit is [moved](Self::move_property). If the element has a set of
    /// the new name, the properties join that. A set that becomes a standard `Qto_…` gets the method of measurement that
    /// the standard demands, and another one that it had goes into its description.
    ///
    /// # Errors
    ///
    /// If a property cannot be moved, or the element has another value under its new names.
    pub fn rename_set<E>(&mut self, element: Element<'m, E>, from: &str, to: &str) -> Result<bool, Error> {
        self.request(element, |edit, element| {
            if element.own_sets_named(from).any(|set| set.holds_quantities().is_none()) {
                let cause = format_args!(
                    "{}: the set {from:?} keeps its values in attributes, and cannot be renamed",
                    element.record()
                );
                return Err(unwritable(cause));
            }
            let moving = edit.to_rename(element, from, to)?;
            if from == to || moving.is_empty() {
                return Ok(!moving.is_empty());
            }
            let former = edit.empty(element, from);
            for property in &moving {
                edit.rename_member(element, property, from, to)
                    .map_err(|error| blame(error, element, to, &property.name))?;
            }
            let successor = edit.last_added(element, [to, ""]).map(|(target, _)| target.clone());
            if let (Some(former), Some(Target::New { name, quantities })) = (former, successor)
                && former.holds_quantities() == Some(quantities)
            {
                edit.note(
                    element,
                    Target::New { name: name.clone(), quantities },
                    Key::Lineage,
                    Action::Succeed(former.attachment.set),
                );
                if quantities && has_quantity_prefix(&name) {
                    edit.measure_by_the_standard(element, former);
                }
            }
            Ok(true)
        })
    }

    /// What a set holds so far, in its order, if nothing else stands under the new names.
    fn to_rename(&self, element: Element<'m>, from: &str, to: &str) -> Result<Vec<Moving<'m>>, Error> {
        let (mut held, there) =
            (self.own_properties(element, |it| it == from), self.own_properties(element, |it| it == to));
        let order: HashMap<_, _> =
            element.properties().filter(|it| it.set() == from).map(Property::name).zip(0..).collect();
        held.sort_by_key(|held| order.get(held.name).copied().unwrap_or(usize::MAX));
        let mut moving = Vec::new();
        for same in held.chunk_by(|a, b| a.name == b.name) {
            let (name, value) = (same[0].name, same[0].value());
            let rivals =
                &there[there.partition_point(|it| it.name < name)..there.partition_point(|it| it.name <= name)];
            if !same[1..].iter().chain(rivals).all(|other| agree(&other.value(), &value)) {
                return Err(blame(
                    mismatch(format_args!("it would have two values, one from {from}")),
                    element,
                    to,
                    name,
                ));
            }
            let is_new = matches!(same[0].content, Content::New(_));
            let source =
                same[0].origin().or_else(|| element.property(from, name).filter(|it| it.source() == Source::Own));
            moving.push(Moving { name: name.to_owned(), source, written: is_new.then_some(value) });
        }
        Ok(moving)
    }

    fn rename_member(&mut self, element: Element<'m>, moving: &Moving<'m>, from: &str, to: &str) -> Result<(), Error> {
        let name = moving.name.as_str();
        let place = self.destination(element, Some((from, moving.source)), (to, name))?;
        let value = moving.written.clone().or(moving.source.map(ChangeValue::of));
        let rival = place.own.filter(|rival| rival.set() != from && (rival.set(), rival.name()) != (to, name));
        if rival.zip(value).is_some_and(|(rival, value)| !agree(&ChangeValue::of(rival), &value)) {
            return Err(mismatch(format_args!("it would have two values, one from {from}")));
        }
        let place = if element.own_sets_named(from).nth(1).is_some() { place } else { self.in_pending_set(place) };
        match (&moving.written, moving.source) {
            (None, Some(source)) => self.carry(Transfer::Move, &place, source),
            (Some(written), _) => match written.property() {
                Some(source) => self.carry(Transfer::Copy, &place, source),
                None => self.put(&place, &written.value()?, moving.source).map(drop),
            },
            (None, None) => Ok(()),
        }
    }

    /// Drops each property of the sets that have this name so far, and returns the last of those sets.
    fn empty(&mut self, element: Element<'m>, name: &str) -> Option<Set<'m>> {
        let drafts = Drafts::new(self.model, self.entries(element));
        let name_of =
            |set: &Set<'m>| drafts.existing.get(&set.attachment.set).and_then(Draft::new_name).unwrap_or(set.name());
        let sets: Vec<_> = element.own_sets().filter(|set| name_of(set) == name).collect();
        let is_one = |target: &Target| match target {
            Target::Existing(slot) => sets.iter().any(|set| set.attachment.set == *slot),
            Target::New { name: its_name, .. } => **its_name == *name,
        };
        let added = self.entries(element).iter().filter(|entry| matches!(entry.key, Key::New(_)) && is_one(&entry.set));
        for (set, key) in Vec::from_iter(added.map(|entry| (entry.set.clone(), entry.key.clone()))) {
            self.note(element, set, key, Action::Drop);
        }
        sets.iter().flat_map(|set| set.members()).for_each(|member| self.drop_property(element, member, Action::Drop));
        self.watch(element, self.model.definition(name), false);
        sets.last().copied()
    }

    /// QTY001 wants one method of measurement in all the standard's quantity sets.
    fn measure_by_the_standard(&mut self, element: Element<'m>, set: Set<'m>) {
        let text = |name| set.record().named(name).ok()?.text().filter(|text| !text.is_empty());
        let (method, target) = (text(METHOD_OF_MEASUREMENT), Target::Existing(set.attachment.set));
        if method.as_deref() != Some(BASE_QUANTITIES) {
            self.note(element, target.clone(), Key::Text(METHOD_OF_MEASUREMENT), Action::Text(BASE_QUANTITIES.into()));
        }
        if let Some(method) = method.filter(|method| !equal_ignoring_case(method, BASE_QUANTITIES)) {
            let both: Vec<_> = text("Description").into_iter().chain([method]).collect();
            self.note(element, target, Key::Text("Description"), Action::Text(both.join("; ").into()));
        }
    }

    fn transfer(
        &mut self,
        transfer: Transfer,
        element: Element<'m>,
        source: Property<'m>,
        (set, name): (&str, &str),
        value: Option<&Value<'_>>,
    ) -> Result<(), Error> {
        let mut sets = element.own_sets().chain(element.inherited_sets());
        if !std::ptr::eq(source.model, self.model) || !sets.any(|held| held.attachment.set == source.set) {
            return Err(unwritable(format_args!("{} is no property of {}", source.path(), element.record())));
        }
        let mut carry = || {
            let holder = if source.source() == Source::Own { Some(element) } else { element.type_object() };
            let same =
                self.finder.exactly(holder.into_iter().flat_map(|it| it.own_sets_named(source.set())), source.name());
            if !same.into_iter().all(|other| agree(&ChangeValue::of(other), &ChangeValue::of(source))) {
                return Err(mismatch(format_args!("{} has two values; set it to one first", source.path())));
            }
            let moved = (transfer == Transfer::Move).then_some((source.set(), Some(source)));
            let place = self.destination(element, moved, (set, name))?;
            // Two sets of one name and of different sorts stay two when they are renamed.
            let has_namesake = element.own_sets_named(source.set()).nth(1).is_some();
            let place = if has_namesake { place } else { self.in_pending_set(place) };
            match value {
                Some(value) => self.put(&place, value, Some(source)).map(drop)?,
                None => self.carry(transfer, &place, source)?,
            }
            let is_in_place = place.own.is_some_and(|own| is_same_property(own, source));
            if transfer == Transfer::Move && source.source() == Source::Own && !is_in_place {
                self.drop_exactly(element, source.set(), source.name(), || Action::Vacate)?;
            }
            Ok(())
        };
        carry().map_err(|error| blame(error, element, set, name))
    }

    /// The place that the names mean. Names that are merely another spelling of the source's mean the source itself,
    /// except in a move, whose purpose is then the new spelling. `moved` has the set that a move leaves, and its source.
    fn destination<'a>(
        &mut self,
        element: Element<'m>,
        moved: Option<(&str, Option<Property<'m>>)>,
        (set, name): (&'a str, &'a str),
    ) -> Result<Place<'a, 'm>, Error>
    where
        'm: 'a,
    {
        let mut place = self.finder.named(element, set, name)?;
        let Some((from, source)) = moved else { return Ok(place) };
        let is_source = place.present().zip(source).is_some_and(|(present, source)| is_same_property(present, source));
        if place.definition.is_none() && (is_source || place.present().is_none()) {
            (place.set, place.name) = (set, name);
        }
        let leaves_its_set = from != set && place.own_set.is_some_and(|own| own.name() == from);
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
        if !place.own.is_some_and(|own| is_same_property(own, source)) {
            self.drop_duplicates(place, value.as_ref().ok());
        }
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

fn agree(one: &ChangeValue<'_>, other: &ChangeValue<'_>) -> bool {
    let same_record = one.property().zip(other.property()).is_some_and(|(one, other)| one.slot == other.slot);
    let holds = |value: Value<'_>| match other.property() {
        Some(other) => other.holds(&value, None),
        None => other.value().is_ok_and(|other| other == value),
    };
    same_record || one.value().is_ok_and(holds)
}
