//! Turns what the caller asks for into entries of the log.

use psets_core::measure::DataType;
use psets_core::{Definition, Kind, NameMatch, PropertyDefinition, Release, SetValue, Value};

use super::Edit;
use super::change::{Action, Change, Key, Target};
use super::encode::{self, Subject, unwritable};
use super::place::{Place, mismatch};
use crate::property::shown;
use crate::schema::{Holds, Role};
use crate::set::Set;
use crate::typed::{match_set, rank};
use crate::{Element, Error, ErrorKind, Property, Units};

/// Says which property of which element an error is about.
#[cold]
pub(super) fn blame(error: Error, element: Element<'_>, set: &str, property: &str) -> Error {
    let (record, cause) = (element.record(), error.message());
    record.error(error.kind(), format_args!("{record}: {}.{}: {cause}", shown(set), shown(property)))
}

impl<'m> Edit<'m> {
    pub(super) fn ours<E>(&self, element: Element<'m, E>) -> Result<Element<'m>, Error> {
        match std::ptr::eq(element.model, self.model) {
            true => Ok(element.into_any()),
            false => Err(unwritable(format_args!("{} is an element of another model", element.record()))),
        }
    }

    pub(super) fn log(&mut self, element: Element<'_>, set: Target, key: Key, action: Action) {
        if matches!(key, Key::New(_)) {
            self.added.entry(element.index).or_default().push(self.changes.len());
        }
        self.changes.push(Change { object: element.index, set, key, action });
    }

    pub(super) fn set_defined(
        &mut self,
        element: Element<'m>,
        set: &'m Definition,
        property: &'m PropertyDefinition,
        value: &Value<'_>,
    ) -> Result<(), Error> {
        let element = self.ours(element)?;
        let put = property.conform(value).map_err(mismatch).and_then(|value| {
            let place = self.finder.defined(element, set, property)?;
            self.put(&place, &value)
        });
        put.map(drop).map_err(|error| blame(error, element, set.name(), property.name()))
    }

    pub(super) fn write_values(
        &mut self,
        element: Element<'m>,
        set: &'m Definition,
        values: &SetValue<'_>,
    ) -> Result<(), Error> {
        let (record, before) = (element.record(), self.changes.len());
        let broken = |cause| record.error(ErrorKind::Mismatch, format_args!("{record}: {}: {cause}", set.name()));
        set.check_rule(values).map_err(broken)?;
        let mut given = set.properties().iter().filter_map(|property| Some((property, values.get(property.name())?)));
        let written = given.try_for_each(|(property, value)| self.set_defined(element, set, property, value));
        written.inspect_err(|_| self.changes.truncate(before))
    }

    /// Logs a value, and returns whether it differs from the model's.
    pub(super) fn put(&mut self, place: &Place<'_, 'm>, value: &Value<'_>) -> Result<bool, Error> {
        let (element, definition) = (place.element, place.definition.as_deref());
        if let Some((home, (position, holds))) = place.home.and_then(|it| Some((it, it.attribute(place.name)?))) {
            return self.put_attribute(place, home, position, holds, value);
        }
        let quantities = place.quantities.unwrap_or_else(|| encode::is_quantity(value));
        let value = match value.clone() {
            Value::Single(scalar) if quantities => Value::Quantity(scalar),
            Value::Quantity(scalar) if !quantities => Value::Single(scalar),
            other => other,
        };
        let value = match definition {
            Some(definition) => definition.conform(&value),
            None => validate(&value).map(|()| value),
        };
        let value = value.map_err(mismatch)?;
        match (element.record().class().role, place.home) {
            _ if quantities && !encode::is_quantity(&value) => {
                return Err(mismatch(format_args!("a quantity set cannot hold a value of kind {}", value.kind())));
            }
            _ if !quantities && encode::is_quantity(&value) => return Err(mismatch("this set holds no quantities")),
            (Role::Material | Role::Profile, _) if quantities => {
                return Err(unwritable("a material or a profile cannot have quantities"));
            }
            (Role::Profile, None) if self.model.release() == Release::Ifc2x3 => {
                return Err(unwritable("in IFC2X3 a profile cannot have a named set"));
            }
            _ => {}
        }
        let home = place.home.map(|it| it.attachment.set);
        let replaced = place.own.filter(|own| Some(own.set) == home);
        let is_same = replaced.is_some_and(|own| own.name() == place.name && own.holds(&value, definition));
        let action = match is_same {
            true => Action::Keep,
            false => Action::Put(
                self.encoder.property(Subject { name: place.name, definition, like: place.like() }, &value)?,
            ),
        };
        // It is in a set of the wrong sort, where reading would go on finding it.
        place.own.filter(|_| replaced.is_none()).into_iter().for_each(|own| self.drop_property(element, own));
        let set = home.map_or_else(|| Target::New { name: place.set.into(), quantities }, Target::Existing);
        self.log(
            element,
            set,
            replaced.map_or_else(|| Key::New(place.name.into()), |own| Key::Member(own.slot)),
            action,
        );
        Ok(!is_same)
    }

    fn put_attribute(
        &mut self,
        place: &Place<'_, 'm>,
        set: Set<'m>,
        position: u8,
        holds: Holds,
        value: &Value<'_>,
    ) -> Result<bool, Error> {
        let definition = PropertyDefinition::single(place.name, editable(set, holds)?);
        let value = definition.conform(value).map_err(mismatch)?;
        let is_same = place.own.map_or(value.is_null(), |own| own.holds(&value, None));
        let action = match value.as_scalar() {
            _ if is_same => Action::Keep,
            Some(scalar) if !scalar.is_null() => Action::Put(self.encoder.attribute(scalar)?),
            _ => Action::Drop,
        };
        self.log(place.element, Target::Existing(set.attachment.set), Key::Attribute(position), action);
        Ok(!is_same)
    }

    fn drop_property(&mut self, element: Element<'m>, property: Property<'m>) {
        let first = property.record().class().attributes.0;
        let key = property.attribute.map_or(Key::Member(property.slot), |bit| Key::Attribute(first + bit));
        self.log(element, Target::Existing(property.set), key, Action::Drop);
    }

    /// Takes back the properties that were added to an element under names that `concerns` accepts.
    fn drop_added(&mut self, element: Element<'m>, concerns: impl Fn(&str, &str) -> bool) {
        let graph = &self.model.graph;
        for index in self.added.get(&element.index).into_iter().flatten() {
            // A failed `write` leaves positions that have been used again, or not at all.
            let Some(change) = self.changes.get_mut(*index).filter(|it| it.object == element.index) else { continue };
            let set = match &change.set {
                Target::Existing(slot) => &graph.names[graph.name(*slot) as usize],
                Target::New { name, .. } => &**name,
            };
            if matches!(&change.key, Key::New(name) if concerns(set, name)) {
                change.action = Action::Drop;
            }
        }
    }

    /// Like [`remove_property`](Self::remove_property), but leaves the property under its other names.
    ///
    /// # Errors
    ///
    /// As `remove_property`.
    pub fn remove_exactly(&mut self, element: Element<'m>, set: &str, name: &str) -> Result<bool, Error> {
        let kept_in_attributes = element.own_sets_named(set).filter_map(|it| Some((it, it.attribute(name)?)));
        let positions = kept_in_attributes.map(|(it, (position, holds))| editable(it, holds).map(|_| (it, position)));
        for (it, position) in positions.collect::<Result<Vec<_>, _>>().map_err(|it| blame(it, element, set, name))? {
            self.log(element, Target::Existing(it.attachment.set), Key::Attribute(position), Action::Drop);
        }
        let found = self.finder.exactly(element.own_sets_named(set), name);
        found.iter().for_each(|property| self.drop_property(element, *property));
        self.drop_added(element, |its_set, its_name| (its_set, its_name) == (set, name));
        Ok(!found.is_empty())
    }

    pub(super) fn remove_defined(
        &mut self,
        element: Element<'m>,
        set: &Definition,
        property: &PropertyDefinition,
    ) -> bool {
        let concerns = |its_set: &str, name: &str| {
            match_set(its_set, set, property).is_some() && rank(its_set, name, set, property).is_some()
        };
        let sets = element.own_sets().filter(|it| match_set(it.name(), set, property).is_some());
        let found: Vec<_> = sets.flat_map(Set::members).filter(|it| concerns(it.set(), it.name())).collect();
        found.iter().for_each(|property| self.drop_property(element, *property));
        self.drop_added(element, concerns);
        !found.is_empty()
    }

    pub(super) fn remove_sets(&mut self, element: Element<'m>, name: &str, definition: Option<&Definition>) -> bool {
        let concerns = |found: &str| match definition.and_then(|it| Some((it, it.match_name(found)?))) {
            Some((definition, NameMatch::BaseQuantities)) => element.takes(definition),
            matched => matched.is_some() || found == name,
        };
        let found: Vec<_> = element.own_sets().filter(|it| concerns(it.name())).collect();
        found.iter().for_each(|it| self.log(element, Target::Existing(it.attachment.set), Key::All, Action::Drop));
        self.drop_added(element, |set, _| concerns(set));
        !found.is_empty()
    }
}

/// The type of an attribute that can be edited. The others are items and references, most of them mandatory.
fn editable(set: Set<'_>, holds: Holds) -> Result<DataType, Error> {
    holds
        .measure()
        .ok_or_else(|| unwritable(format_args!("of the attributes of {}, only measures can be edited", set.record())))
}

/// What a definition would check, as far as the value's own types say.
fn validate(value: &Value<'_>) -> Result<(), psets_core::Error> {
    value.scalars().try_for_each(|it| it.data_type().map_or(Ok(()), |data_type| data_type.validate(it.data())))?;
    match value {
        Value::Bounded(bounds) => bounds.check_order(),
        Value::Complex(parts) => parts.iter().try_for_each(|(_, part)| validate(part)),
        _ => Ok(()),
    }
}

impl Property<'_> {
    /// Whether the file has exactly this value.
    pub(super) fn holds(self, value: &Value<'_>, definition: Option<&PropertyDefinition>) -> bool {
        let own = self.simple(Units::Si).or_else(|| Some(self.read(Units::Si, definition).ok()?.0));
        // A count is read as it is written, whole or not.
        let is_count = |own: &Value<'_>| matches!(own.kind(), Kind::Single | Kind::Quantity) && own.is_close(value);
        let number = |it: &Value<'_>| it.as_scalar()?.as_f64();
        own.is_some_and(|own| own == *value || is_count(&own) && number(&own) == number(value))
    }
}
