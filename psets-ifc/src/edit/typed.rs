//! Editing by typed keys, by structs, and by the values of a whole set.

use psets_core::{
    AppliesTo, Definition, IntoValue, Key, PropertyDefinition, PropertySet, PropertyType, SetValue, Template, Value,
    WritableOn,
};

use super::Edit;
use super::place::mismatch;
use super::read_back::Holdings;
use super::request::blame;
use crate::{Element, Error, ErrorKind, PropertyLookup, SetLookup};

/// What becomes of a set's properties for which no value is given.
#[derive(Clone, Copy, PartialEq)]
enum Others {
    Stay,
    Go,
}

/// By typed keys and structs.
impl<'m> Edit<'m> {
    /// Gives an element its own value for a property, in the set that reading prefers, or in a new one.
    ///
    /// The key of a family goes to the one set of the family that the element has, or else can have.
    ///
    /// # Errors
    ///
    /// - The value is outside the property's limits, or the file's release lacks the property or cannot hold the value.
    /// - The set's template type or predefined type rules the element out, or the element is of another model.
    /// - The element's values, with those of its type, would then break the set's rule. To change two values that must
    ///   agree, [`write`](Self::write) them together or [defer the rules](Self::with_rules_deferred).
    pub fn set<S: PropertySet + WritableOn<E>, T: PropertyType, E>(
        &mut self,
        element: Element<'m, E>,
        key: Key<S, T>,
        value: impl IntoValue<T>,
    ) -> Result<(), Error> {
        self.set_by_key(element.into_any(), key.set(), key.property(), &key.encode(&value.into_value()))
    }

    /// [Sets](Self::set) each field of a struct that has a value. The properties whose fields are `None` are left alone.
    ///
    /// # Errors
    ///
    /// As [`set`](Self::set) for any field, if the struct breaks its set's rule, and if the element is left without
    /// a value that its entity requires.
    pub fn write<S: PropertySet + WritableOn<E>, E>(&mut self, element: Element<'m, E>, set: &S) -> Result<(), Error> {
        self.write_whole(element.into_any(), S::definition(), &set.to_values(), Others::Stay)
    }

    /// Saves a struct as a form would: afterwards, [reading](Element::read) the element gives just this struct.
    ///
    /// A property whose field is `None` is removed. If the element's type has a value for it, it is
    /// [cleared](Self::clear) instead, to hide that. A value that the element only inherits, and that the struct leaves
    /// as it is, stays with the type. Properties that the struct does not define are left alone.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write), and if a quantity of the type would have to be hidden, which the schema cannot say.
    pub fn replace<S: PropertySet + WritableOn<E>, E>(
        &mut self,
        element: Element<'m, E>,
        set: &S,
    ) -> Result<(), Error> {
        self.write_whole(element.into_any(), S::definition(), &set.to_values(), Others::Go)
    }

    /// Gives an element the property without a value, which also hides its type's value.
    ///
    /// # Errors
    ///
    /// As [`set`](Self::set), and for a quantity, which the schema does not allow without a value.
    pub fn clear<S: PropertySet + AppliesTo<E>, T: PropertyType, E>(
        &mut self,
        element: Element<'m, E>,
        key: Key<S, T>,
    ) -> Result<(), Error> {
        self.set_by_key(element.into_any(), key.set(), key.property(), &Value::null(key.property().kind()))
    }

    /// Removes an element's own property, duplicates included, so that its type's value shows. A set goes with its last
    /// property. Returns whether the model has the property there.
    ///
    /// # Errors
    ///
    /// If that would break the set's rule, or the element is of another model.
    pub fn remove<S: PropertySet + AppliesTo<E>, T: PropertyType, E>(
        &mut self,
        element: Element<'m, E>,
        key: Key<S, T>,
    ) -> Result<bool, Error> {
        self.request(element.into_any(), |edit, element| edit.remove_defined(element, key.set(), key.property()))
    }

    /// Removes an element's own set, under all its names. Returns whether the model has the set there.
    ///
    /// # Errors
    ///
    /// If the element is of another model.
    pub fn remove_set<S: PropertySet + AppliesTo<E>, E>(&mut self, element: Element<'m, E>) -> Result<bool, Error> {
        let lookup = SetLookup::defined(self.model, S::definition());
        Ok(self.remove_sets(element, |name| lookup.covers(element, name))? > 0)
    }
}

/// By the values of a whole set that is chosen at run time.
impl<'m> Edit<'m> {
    /// Like [`write`](Self::write), for the [registered](crate::Model::with_registry) set that has the values' name.
    /// If no such set is registered, each value is [set by its names](Self::set_value).
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write), and for a value that the registered set has no property for.
    pub fn write_values<E>(&mut self, element: Element<'m, E>, values: &SetValue<'_>) -> Result<(), Error> {
        self.write_named(element.into_any(), values, Others::Stay)
    }

    /// Like [`replace`](Self::replace), for the [registered](crate::Model::with_registry) set that has the values'
    /// name. If no such set is registered, all the other own properties of the element's set are removed.
    ///
    /// # Errors
    ///
    /// As [`replace`](Self::replace), and for a value that the registered set has no property for.
    pub fn replace_values<E>(&mut self, element: Element<'m, E>, values: &SetValue<'_>) -> Result<(), Error> {
        self.write_named(element.into_any(), values, Others::Go)
    }
}

// These are not generic, so that they are compiled once for all sets.
impl<'m> Edit<'m> {
    fn set_by_key(
        &mut self,
        element: Element<'m>,
        set: &'m Definition,
        property: &'m PropertyDefinition,
        value: &Value<'_>,
    ) -> Result<(), Error> {
        self.request(element, |edit, element| edit.set_defined(element, set, property, value))
    }

    pub(super) fn set_defined(
        &mut self,
        element: Element<'m>,
        set: &'m Definition,
        property: &'m PropertyDefinition,
        value: &Value<'_>,
    ) -> Result<(), Error> {
        let put = property.conform(value).map_err(mismatch).and_then(|value| {
            let place = self.finder.defined(element, set, property)?;
            self.put(&place, &value, None)
        });
        put.map(drop).map_err(|error| blame(error, element, set.name(), property.name()))
    }

    fn remove_defined(
        &mut self,
        element: Element<'m>,
        set: &'m Definition,
        property: &'m PropertyDefinition,
    ) -> Result<bool, Error> {
        let lookup = PropertyLookup::defined(self.model, set, property);
        self.watch(element, Some(set), false);
        self.drop_properties(element, &|set, name| lookup.covers(element, set, name))
    }

    fn write_whole(
        &mut self,
        element: Element<'m>,
        set: &'m Definition,
        values: &SetValue<'_>,
        others: Others,
    ) -> Result<(), Error> {
        let record = element.record();
        let broken = |cause| record.error(ErrorKind::Mismatch, format_args!("{record}: {}: {cause}", set.name()));
        set.check_rule(values).map_err(broken)?;
        self.request(element, |edit, element| {
            for property in set.properties() {
                match (values.get(property.name()), others) {
                    (value, Others::Go) => edit.replace_defined(element, set, property, value)?,
                    (Some(value), Others::Stay) => edit.set_defined(element, set, property, value)?,
                    (None, Others::Stay) => {}
                }
            }
            edit.check_required(element, set)
        })
    }

    /// Refuses a set that lacks a value which only some entities need, so that its struct could not demand it.
    fn check_required(&self, element: Element<'m>, set: &'m Definition) -> Result<(), Error> {
        // A type may leave a required value to its occurrences, unless they cannot have the set.
        let is_left_open = element.is_type() && set.template() != Some(Template::TypeDrivenOnly);
        let by_entity = set.properties().iter().filter(|it| !is_left_open && !it.applies_to().is_empty());
        for property in by_entity.filter(|it| element.narrow(it).is_some_and(|it| it.is_required())) {
            let value = Holdings::new(element, set, &|holder| self.entries(holder)).value(property);
            if value.is_ok_and(|value| value.is_none_or(|value| value.is_null())) {
                let cause = mismatch(format_args!("a value is required on an {}", element.entity_name()));
                return Err(blame(cause, element, set.name(), property.name()));
            }
        }
        Ok(())
    }

    fn replace_defined(
        &mut self,
        element: Element<'m>,
        set: &'m Definition,
        property: &'m PropertyDefinition,
        value: Option<&Value<'_>>,
    ) -> Result<(), Error> {
        let holdings = Holdings::new(element, set, &|holder| self.entries(holder));
        let (own, inherited) = (holdings.own(property).ok().flatten(), holdings.inherited(property).ok().flatten());
        let conformed = |value: &Value<'_>| property.conform(value).ok().map(Value::into_owned);
        let is_inherited = |value: &Value<'_>| {
            own.is_none() && inherited.as_ref().and_then(conformed).is_some_and(|found| Some(found) == conformed(value))
        };
        match value.filter(|value| !value.is_null()) {
            Some(value) if is_inherited(value) => Ok(()),
            Some(value) => self.set_defined(element, set, property, value),
            None if own.as_ref().is_some_and(Value::is_null) => Ok(()),
            None if inherited.as_ref().is_some_and(|found| !found.is_null()) => {
                self.set_defined(element, set, property, &Value::null(property.kind()))
            }
            None => self.remove_defined(element, set, property).map(drop),
        }
    }

    fn write_named(&mut self, element: Element<'m>, values: &SetValue<'_>, others: Others) -> Result<(), Error> {
        let Some(set) = self.model.definition(values.name()).filter(|set| !set.is_partial()) else {
            return self.request(element, |edit, element| {
                let lookup = edit.model.set_lookup(values.name()).literal();
                if others == Others::Go {
                    edit.drop_sets(element, &|name| lookup.covers(element, name));
                }
                values
                    .iter()
                    .try_for_each(|(name, value)| edit.set_named(element, values.name(), name, value).map(drop))
            });
        };
        let mut defined = SetValue::new(set.name());
        for (name, value) in values.iter() {
            let property =
                set.require_property(name).map_err(|cause| blame(mismatch(cause), element, set.name(), name))?;
            defined.push(property.name(), value.clone());
        }
        self.write_whole(element, set, &defined, others)
    }
}
