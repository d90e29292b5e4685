//! Turns what the caller asks for into entries of the log.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::FixedState;
use psets_core::entity::{Entity, IfcRelOverridesProperties};
use psets_core::measure::DataType;
use psets_core::text::{equal_ignoring_case, fold};
use psets_core::{Enumeration, Kind, PropertyDefinition, Release, Value};

use super::constraint::check_sign;
use super::encode::{self, Request, unwritable};
use super::log::{Action, Encoded, Entry, Key, NewProperty, Target};
use super::pending::own_set;
use super::place::{Place, mismatch};
use super::rules::Watched;
use super::syntax::check_width;
use super::{ChangeValue, Edit, date};
use crate::schema::{Attribute, Content, Role};
use crate::set::Set;
use crate::step::shown;
use crate::{Element, Error, ErrorKind, Property, Units};

/// Says which property of which element an error is about.
#[cold]
pub(super) fn blame(error: Error, element: Element<'_>, set: &str, property: &str) -> Error {
    let (record, cause) = (element.record(), error.cause());
    record.error(error.kind(), format_args!("{record}: {}.{}: {cause}", shown(set), shown(property)))
}

impl<'m> Edit<'m> {
    /// The element, if it is of this edit's model.
    pub(super) fn ours<E>(&self, element: Element<'m, E>) -> Result<Element<'m>, Error> {
        if !std::ptr::eq(element.model, self.model) {
            return Err(unwritable(format_args!("{} is an element of another model", element.record())));
        }
        Ok(element.into_any())
    }

    /// The element, if it is of this edit's model and can hold sets.
    pub(super) fn holder<E>(&self, element: Element<'m, E>) -> Result<Element<'m>, Error> {
        if !self.ours(element)?.can_have_properties() {
            return Err(unwritable(format_args!("{} cannot have properties", element.record())));
        }
        Ok(element.into_any())
    }

    /// Makes a request about one element's sets and judges their rules. If either fails, it is undone.
    pub(super) fn request<E, T>(
        &mut self,
        element: Element<'m, E>,
        request: impl FnOnce(&mut Self, Element<'m>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let element = self.holder(element)?;
        self.finder.retyped = self.new_predefined_types(element).map(|items| (element, items));
        self.transaction(|edit| {
            let before = edit.entries(element).len();
            let result = request(edit, element)?;
            check_overrides(element, &edit.entries(element)[before..])?;
            edit.judge_unless_deferred().map(|()| result)
        })
    }

    pub(super) fn entries(&self, element: Element<'_>) -> &[Entry<'m>] {
        self.log.get(element.index)
    }

    pub(super) fn note(&mut self, element: Element<'_>, set: Target, key: Key, action: Action<'m>) {
        if let (Key::New(name), Action::Put(_)) = (&key, &action) {
            let (position, set) = (self.entries(element).len(), set.name(self.model));
            for names in [[set, ""], [set, name]] {
                self.added.insert(added_key(element, names), position);
            }
        }
        self.log.push(element.index, Entry { set, key, action });
    }

    /// The entry that last added a property of these names in any letter case, or with an empty name any to that set.
    pub(super) fn last_added(&self, element: Element<'m>, [set, name]: [&str; 2]) -> Option<(&Target, &Arc<str>)> {
        // The position may be that of an entry that was rolled back.
        let entry = self.entries(element).get(*self.added.get(&added_key(element, [set, name]))?)?;
        let Key::New(its_name) = &entry.key else { return None };
        // Spellings that the model itself tells apart stay apart, or one value would replace another.
        let is_known = |name: &str| self.model.graph.name_id(name).is_some();
        let is_same = |a: &str, b: &str| a == b || equal_ignoring_case(a, b) && !(is_known(a) && is_known(b));
        let fits = is_same(entry.set.name(self.model), set) && (name.is_empty() || is_same(its_name, name));
        fits.then_some((&entry.set, its_name))
    }

    /// The place, in a set of the sort that this edit is making under its name already, if nothing else says which.
    pub(super) fn in_pending_set<'a>(&self, place: Place<'a, 'm>) -> Place<'a, 'm> {
        let sort = || match self.last_added(place.element, [place.set, ""])? {
            (Target::New { name, quantities }, _) if **name == *place.set => Some(*quantities),
            _ => None,
        };
        Place { quantities: place.quantities.or_else(sort), ..place }
    }

    /// Logs a value, and returns whether it differs from the model's.
    ///
    /// `source` is the property that the value is a copy or a translation of.
    pub(super) fn put(
        &mut self,
        place: &Place<'_, 'm>,
        value: &Value<'_>,
        source: Option<Property<'m>>,
    ) -> Result<bool, Error> {
        if let Some((set, (position, attribute))) =
            place.own_set.and_then(|set| Some((set, set.attribute(place.name)?)))
        {
            return self.put_attribute(place, set, position, attribute, value);
        }
        let (value, quantities) = place.admit(value)?;
        let definition = place.definition.as_deref();
        let (own, had_another) = (place.replaced(), self.drop_duplicates(place, Some(&value)));
        if own.is_some_and(|own| own.name() == place.name && own.holds(&value, definition)) {
            self.put_action(place, quantities, Action::Keep)?;
            return Ok(had_another);
        }
        let request =
            Request { element: place.element, name: place.name, definition, replaced: source.or(place.present()) };
        let (record, value) = self.encoder.property(request, &value)?;
        let origin = source.or(own.filter(|own| own.name() != place.name));
        self.put_action(place, quantities, place.action(record, value, origin))?;
        Ok(true)
    }

    /// Drops what the element has a second time under a place's names, unless that is this value. Returns whether
    /// there is any.
    pub(super) fn drop_duplicates(&mut self, place: &Place<'_, 'm>, value: Option<&Value<'_>>) -> bool {
        let Some(own) = place.own else { return false };
        let mut others = self.finder.exactly(place.element.own_sets_named(own.set()), own.name());
        let is_kept = |other: &Property<'m>| value.is_some_and(|value| other.holds(value, place.definition.as_deref()));
        others.retain(|other| {
            (other.set, other.slot) != (own.set, own.slot) && other.attribute.is_none() && !is_kept(other)
        });
        others.iter().for_each(|other| self.drop_property(place.element, *other, Action::Drop));
        !others.is_empty()
    }

    /// Logs what is to stand at a place.
    pub(super) fn put_action(
        &mut self,
        place: &Place<'_, 'm>,
        quantities: bool,
        action: Action<'m>,
    ) -> Result<(), Error> {
        let (element, set) = (place.element, place.target(quantities)?);
        // It is in a set of the wrong sort, where reading would go on finding it.
        if let Some(own) = place.own.filter(|_| place.replaced().is_none()) {
            self.drop_property(element, own, Action::Drop);
        }
        let key = place.replaced().map_or_else(|| Key::New(place.name.into()), |own| Key::Member(own.slot));
        self.note(element, set, key, action);
        self.watch(element, place.set_definition, true);
        Ok(())
    }

    fn put_attribute(
        &mut self,
        place: &Place<'_, 'm>,
        set: Set<'m>,
        position: u8,
        attribute: &Attribute,
        value: &Value<'_>,
    ) -> Result<bool, Error> {
        let mut sets: Vec<_> = place.element.own_sets_named(set.name()).map(|it| it.attachment.set).collect();
        sets.dedup();
        if sets.len() > 1 {
            return Err(mismatch(format_args!(
                "it has {} sets of this name, and no name tells them apart",
                sets.len()
            )));
        }
        let value = editable(set, attribute)?.conform(value).map_err(mismatch)?;
        let is_same = place.own.map_or(value.is_null(), |own| own.holds(&value, None));
        let action = match value.scalars().find(|scalar| !scalar.is_null()) {
            _ if is_same => Action::Keep,
            Some(scalar) if attribute.content() == Content::Item => {
                let (record, _) = self.encode(attribute, scalar)?;
                place.action(record, ChangeValue::written(value.clone().into_owned(), Vec::new(), false), None)
            }
            Some(scalar) => {
                check_sign(attribute.name(), scalar)?;
                let (record, value) = self.encoder.attribute(place.element, scalar)?;
                place.action(record, value, None)
            }
            None => removable(set, attribute).map(|()| Action::Drop)?,
        };
        self.note(place.element, Target::Existing(set.attachment.set), Key::Attribute(position), action);
        self.watched.push(Watched::SetAttributes(place.element, set));
        Ok(!is_same)
    }

    /// `action` is [`Action::Drop`] or [`Action::Vacate`].
    pub(super) fn drop_property(&mut self, element: Element<'m>, property: Property<'m>, action: Action<'m>) {
        let key = property.position().map_or(Key::Member(property.slot), Key::Attribute);
        self.note(element, Target::Existing(property.set), key, action);
    }

    /// Takes back the properties that were added to an element under the names that `concerns` accepts.
    pub(super) fn drop_added(&mut self, element: Element<'m>, concerns: &dyn Fn(&str, &str) -> bool) {
        let is_concerned = |entry: &&Entry<'m>| {
            let set = entry.set.name(self.model);
            matches!((&entry.key, &entry.action), (Key::New(name), Action::Put(_)) if concerns(set, name))
        };
        let added = self.entries(element).iter().filter(is_concerned);
        for (set, key) in added.map(|entry| (entry.set.clone(), entry.key.clone())).collect::<Vec<_>>() {
            self.note(element, set, key, Action::Drop);
        }
    }

    /// Drops the element's own properties, and those added to it, whose names `concerns` accepts. Returns whether the
    /// model has any.
    pub(super) fn drop_properties(
        &mut self,
        element: Element<'m>,
        concerns: &dyn Fn(&str, &str) -> bool,
    ) -> Result<bool, Error> {
        let mut is_found = false;
        for set in element.own_sets() {
            for property in set.members().filter(|property| concerns(set.name(), property.name())) {
                self.drop_own(element, set, property, Action::Drop)?;
                is_found = true;
            }
        }
        self.drop_added(element, concerns);
        Ok(is_found)
    }

    /// Like [`drop_property`](Self::drop_property), but refuses an attribute that its set cannot be without.
    pub(super) fn drop_own(
        &mut self,
        element: Element<'m>,
        set: Set<'m>,
        property: Property<'m>,
        action: Action<'m>,
    ) -> Result<(), Error> {
        if let Some((_, attribute)) = set.attribute(property.name()) {
            removable(set, attribute)?;
            self.watched.push(Watched::SetAttributes(element, set));
        }
        self.drop_property(element, property, action);
        Ok(())
    }

    /// Drops the element's own sets, and those added to it, whose names `concerns` accepts. Returns how many the model
    /// has.
    pub(super) fn drop_sets(&mut self, element: Element<'m>, concerns: &dyn Fn(&str) -> bool) -> usize {
        let mut found: Vec<_> =
            element.own_sets().filter(|set| concerns(set.name())).map(|set| set.attachment.set).collect();
        found.dedup();
        found.iter().for_each(|set| self.note(element, Target::Existing(*set), Key::All, Action::Drop));
        self.drop_added(element, &|set, _| concerns(set));
        found.len()
    }
}

impl<'m> Place<'_, 'm> {
    /// The own property whose place the new one takes.
    pub(super) fn replaced(&self) -> Option<Property<'m>> {
        self.own.filter(|own| self.own_set.is_some_and(|set| set.attachment.set == own.set))
    }

    pub(super) fn action(&self, record: Encoded, value: ChangeValue<'m>, origin: Option<Property<'m>>) -> Action<'m> {
        let (name, overrides) = (self.name.into(), self.inherited);
        Action::Put(Box::new(NewProperty { record, name, value, origin, overrides, is_repair: false }))
    }

    /// The value as this place takes it, and whether it goes into a quantity set.
    pub(super) fn admit<'v>(&self, value: &Value<'v>) -> Result<(Value<'v>, bool), Error> {
        let quantities = self.quantities.unwrap_or_else(|| encode::is_quantity(value));
        let value = match value.clone() {
            Value::Single(scalar) if quantities => Value::Quantity(scalar),
            Value::Quantity(scalar) if !quantities => Value::Single(scalar),
            other => other,
        };
        let date = date::needing_record(&value, self.element.model.release());
        let value = match (self.definition.as_deref(), date) {
            (Some(definition), Some(date)) if definition.kind() == Kind::Reference => {
                date::check_fit(date, definition)?;
                value
            }
            (Some(definition), _) => definition.conform(&value).map_err(mismatch)?,
            (None, _) => validate(&value).map(|()| value).map_err(mismatch)?,
        };
        match (quantities, encode::is_quantity(&value)) {
            (true, false) => Err(mismatch(format_args!("a quantity set cannot hold a value of kind {}", value.kind()))),
            (false, true) => Err(mismatch("this set holds no quantities")),
            _ => Ok((value, quantities)),
        }
    }

    /// The set that takes the value, if the element can have such a set.
    pub(super) fn target(&self, quantities: bool) -> Result<Target, Error> {
        let release = self.element.model.release();
        match (self.element.record().class().role, self.own_set) {
            (Role::Material | Role::Profile, _) if quantities => {
                Err(unwritable("a material or a profile cannot have quantities"))
            }
            (_, Some(set)) if set.holds_quantities().is_none() => {
                Err(unwritable(format_args!("{} has only the values that the schema names", set.record())))
            }
            (_, Some(set)) => Ok(Target::Existing(set.attachment.set)),
            (Role::Profile, None) if release == Release::Ifc2x3 => {
                Err(unwritable("in IFC2X3 a profile cannot have a named set"))
            }
            (_, None) => {
                check_width(self.set, DataType::Label, release).map_err(|error| error.about("the set's name"))?;
                Ok(Target::New { name: self.set.into(), quantities })
            }
        }
    }
}

/// What a set's attribute takes, unless it is a list or a reference.
pub(super) fn definition_of(attribute: &Attribute) -> Option<PropertyDefinition> {
    match attribute.items() {
        _ if attribute.is_list() => None,
        [] => Some(PropertyDefinition::single(attribute.name(), attribute.data_type()?)),
        items => Some(PropertyDefinition::one_of(
            attribute.name(),
            Enumeration::new(attribute.type_name(), items.iter().copied()),
        )),
    }
}

fn editable(set: Set<'_>, attribute: &Attribute) -> Result<PropertyDefinition, Error> {
    let refusal = || unwritable(format_args!("the lists and references of {} cannot be edited", set.record()));
    definition_of(attribute).ok_or_else(refusal)
}

fn added_key(element: Element<'_>, names: [&str; 2]) -> u64 {
    FixedState::default().hash_one((element.index, names.map(fold)))
}

/// Refuses to change a part of a set that IFC2X3's `IfcRelOverridesProperties` gives the element.
pub(super) fn check_overrides(element: Element<'_>, entries: &[Entry<'_>]) -> Result<(), Error> {
    let records = &element.model.records;
    for entry in entries.iter().filter(|entry| records.release == Release::Ifc2x3 && entry.key != Key::All) {
        let Target::Existing(slot) = entry.set else { continue };
        let Some(set) = own_set(element, slot).filter(|_| !matches!(entry.action, Action::Keep)) else { continue };
        let through = records.at(set.attachment.through);
        if through.class().entity == Some(IfcRelOverridesProperties::TYPE) {
            let (record, name) = (element.record(), shown(set.name()));
            let cause = format_args!(
                "{record}: {name}: {through} overrides values of the set, which can be removed but not edited"
            );
            return Err(record.error(ErrorKind::Unwritable, cause));
        }
    }
    Ok(())
}

fn removable(set: Set<'_>, attribute: &Attribute) -> Result<(), Error> {
    editable(set, attribute)?;
    if !attribute.is_optional() {
        return Err(unwritable(format_args!("{} cannot be without its {}", set.record(), attribute.name())));
    }
    Ok(())
}

/// What a definition would check, as far as the value's own types say.
fn validate(value: &Value<'_>) -> Result<(), Error> {
    value.scalars().try_for_each(|scalar| scalar.data_type().map_or(Ok(()), |own| own.validate(scalar.data())))?;
    match value {
        Value::Bounded(bounds) => bounds.check_order(),
        Value::Complex(parts) => parts.iter().try_for_each(|(_, part)| validate(part)),
        _ => Ok(()),
    }
}

impl Property<'_> {
    /// Whether the file has exactly this value.
    pub(super) fn holds(self, value: &Value<'_>, definition: Option<&PropertyDefinition>) -> bool {
        let date = || self.date().filter(|_| value.kind() == Kind::Single).map(Value::Single);
        let own = self.simple(Units::Si).or_else(date).or_else(|| Some(self.read(Units::Si, definition).ok()?.0));
        // A count is read as it is written, whole or not.
        let is_count = |own: &Value<'_>| matches!(own.kind(), Kind::Single | Kind::Quantity) && own.is_close(value);
        let number = |value: &Value<'_>| value.as_scalar()?.as_f64();
        own.is_some_and(|own| own == *value || is_count(&own) && number(&own) == number(value))
    }
}
