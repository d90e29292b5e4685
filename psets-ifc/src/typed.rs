//! Reading by definition: finding a property under any of its names, and making its value a Rust type.

use psets_core::{AppliesTo, Definition, Key, Partial, PropertyDefinition, PropertySet, PropertyType, SetValue, Value};

use crate::{Element, Error, ErrorKind, Found, Property, PropertyLookup, SetLookup, Units};

impl<'m, E> Element<'m, E> {
    /// A property's value, in SI; `None` if the element lacks the property or the property has no value.
    ///
    /// The set and the property are found under their names in any release and in any letter case. An own property
    /// wins over the type object's, and after that the exact name wins. The value is read
    /// [leniently](PropertyDefinition::conform).
    ///
    /// # Errors
    ///
    /// If the value cannot be read, or cannot be taken for a `T` without loss or doubt. The message has its line and
    /// its record. The set's other properties stay readable. Also if the file gives several values that differ, or none that was
    /// read while [something that may hold one](PropertyLookup::unread) was not.
    pub fn get<S: PropertySet + AppliesTo<E>, T: PropertyType>(self, key: Key<S, T>) -> Result<Option<T>, Error> {
        let Some(found) = self.into_any().find_one(key.set(), key.property())? else { return Ok(None) };
        key.decode(&found.value_for(key.property())?).map_err(|cause| found.mismatch(cause))
    }

    /// A whole set, each property as [`get`](Self::get) finds it; `None` if the element has no part of the set.
    /// Properties that the set does not define are passed over, and its rule is not run.
    ///
    /// # Errors
    ///
    /// As [`get`](Self::get) for any of the properties, and if a required one has no value.
    pub fn read<S: PropertySet + AppliesTo<E>>(self) -> Result<Option<S>, Error> {
        let Some(values) = self.into_any().conformed_values(S::definition())? else { return Ok(None) };
        S::from_values(&values).map(Some).map_err(|cause| self.into_any().mismatch(cause))
    }

    /// Whatever can be read of a whole set, beside an error for each property that cannot; `None` if the element has no
    /// part of the set.
    pub fn read_partial<S: PropertySet + AppliesTo<E>>(self) -> Option<Partial<S>> {
        let (values, unreadable) = self.into_any().readable_values(S::definition())?;
        Some(Partial::new(&values, unreadable))
    }

    /// Like [`read`](Self::read), for a set that is chosen at run time. The values are in SI and have the definition's
    /// names and types.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn read_values(self, set: &Definition) -> Result<Option<SetValue<'m>>, Error> {
        let Some(values) = self.into_any().conformed_values(set)? else { return Ok(None) };
        set.conform(&values).map(Some).map_err(|cause| self.into_any().mismatch(cause))
    }

    /// A property's value by its names, in SI; `None` if the element lacks the property or the property has no value.
    ///
    /// The names are taken as [`Model::lookup`](crate::Model::lookup) takes them, so they may be patterns, and the set
    /// needs no definition.
    ///
    /// # Errors
    ///
    /// As [`get`](Self::get), and if several properties fit the names and their values differ.
    pub fn get_named<T: PropertyType>(self, set: &str, property: &str) -> Result<Option<T>, Error> {
        let Some(found) = self.model.lookup(Some(set), property).find_one(self)? else { return Ok(None) };
        let value = match found.simple(Units::Si) {
            Some(value) => value,
            None => match found.definition().filter(|registered| registered.is_difference()) {
                Some(difference) => found.value_for(difference)?,
                None => found.value_for(&PropertyDefinition::of::<T>(property))?,
            },
        };
        value.to_typed().map_err(|cause| found.mismatch(cause))
    }

    /// Like [`get`](Self::get), for a property that is defined at run time. The value conforms to the definition.
    ///
    /// # Errors
    ///
    /// As `get`.
    pub fn get_defined(self, set: &Definition, property: &PropertyDefinition) -> Result<Option<Value<'m>>, Error> {
        let Some(found) = self.into_any().find_one(set, property)? else { return Ok(None) };
        property.conform(&found.value_for(property)?).map(Some).map_err(|cause| found.mismatch(cause))
    }

    /// The property that [`get`](Self::get) would read for a definition. In a conflict it [is disputed](Property::is_disputed).
    pub fn find(self, set: &Definition, property: &PropertyDefinition) -> Option<Property<'m>> {
        match PropertyLookup::defined(self.model, set, property).find(self) {
            Found::One(found) => Some(found),
            Found::Conflict(rivals) => rivals.first().map(|first| Property { is_disputed: true, ..*first }),
            Found::Missing => None,
        }
    }
}

/// These are not generic, so that they are compiled once for all sets.
impl<'m> Element<'m> {
    fn find_one(self, set: &Definition, property: &PropertyDefinition) -> Result<Option<Property<'m>>, Error> {
        PropertyLookup::defined(self.model, set, property).find_one(self)
    }

    fn has_set(self, set: &Definition) -> bool {
        let lookup = SetLookup::defined(self.model, set);
        self.own_sets().chain(self.inherited_sets()).any(|held| lookup.covers(self, held.name()))
    }

    fn conformed_values(self, set: &Definition) -> Result<Option<SetValue<'m>>, Error> {
        let mut values = SetValue::new(set.name().to_owned());
        for property in set.properties() {
            if let Some(value) = self.get_defined(set, property)? {
                values.push(property.name().to_owned(), value);
            }
        }
        Ok((values.iter().next().is_some() || self.has_set(set)).then_some(values))
    }

    /// The values as the file has them, and an error for each that cannot be read at all.
    fn readable_values(self, set: &'static Definition) -> Option<(SetValue<'m>, Vec<Error>)> {
        let (mut values, mut unreadable) = (SetValue::new(set.name()), Vec::new());
        for property in set.properties() {
            match self.find_one(set, property).and_then(|found| found.map(|it| it.value_for(property)).transpose()) {
                Ok(Some(value)) => values.push(property.name(), value),
                Ok(None) => {}
                Err(cause) => unreadable.push(psets_core::Error::unreadable(property.name(), cause)),
            }
        }
        let is_present = values.iter().next().is_some() || !unreadable.is_empty() || self.has_set(set);
        is_present.then_some((values, unreadable))
    }

    #[cold]
    fn mismatch(self, cause: impl std::fmt::Display) -> Error {
        self.record().error(ErrorKind::Mismatch, format_args!("{}: {cause}", self.record()))
    }
}

impl<'m> Property<'m> {
    /// The value in SI, ready to be conformed to `definition`, which says whether its temperatures are differences.
    pub(crate) fn value_for(self, definition: &PropertyDefinition) -> Result<Value<'m>, Error> {
        if let Some(value) = self.simple(Units::Si) {
            return Ok(value);
        }
        let (value, reader) = self.read(Units::Si, Some(definition))?;
        match reader.foreign_unit {
            Some(unit) => Err(self.mismatch(format_args!("{:?} is not a unit of the value's measure", unit.symbol()))),
            None => Ok(value),
        }
    }

    #[cold]
    fn mismatch(self, cause: impl std::fmt::Display) -> Error {
        let record = self.record();
        record.error(ErrorKind::Mismatch, format_args!("{}: {cause}, in {}", self.path(), record.excerpt()))
    }
}
