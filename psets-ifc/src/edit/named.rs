//! Editing by the names of sets and properties.

use psets_core::Value;

use super::log::{Action, Key, Target};
use super::place::Place;
use super::request::blame;
use super::{Edit, Expected};
use crate::{Element, Error};

/// By names, for sets that are known only at run time or not at all. A name means what it means to
/// [`Model::lookup`](crate::Model::lookup), except that a `*` stands only for itself.
impl<'m> Edit<'m> {
    /// Like [`set`](Self::set), with a dynamic value in SI. Returns whether that differs from the element's own value in
    /// the model.
    ///
    /// If the [registry](crate::Model::with_registry) has the set, the value must conform to its definition. In IFC2X3,
    /// a single date or time is written as a reference to a new `IfcCalendarDate`, `IfcDateAndTime` or `IfcLocalTime`.
    ///
    /// # Errors
    ///
    /// As [`set`](Self::set), and for a new property that its registered set does not define, a new set that has a
    /// reserved prefix and is not the standard's, or a value that has no data type or is not of it.
    pub fn set_value<E>(
        &mut self,
        element: Element<'m, E>,
        set: &str,
        property: &str,
        value: &Value<'_>,
    ) -> Result<bool, Error> {
        self.request(element, |edit, element| edit.set_named(element, set, property, value))
    }

    /// Lets [`set_value`](Self::set_value) write under these names from now on, even if the registered set lacks the
    /// property or is not for the element, or the set's name has a reserved prefix. A client's IDS may ask for that.
    /// Empty names stay refused.
    pub fn admit_names(&mut self, set: &str, property: &str) {
        if !set.is_empty() && !property.is_empty() {
            self.finder.admit(set, property);
        }
    }

    /// What [`set_value`](Self::set_value) would hold a value to, and the property that the value would replace.
    ///
    /// # Errors
    ///
    /// Where `set_value` would refuse any value under these names.
    pub fn expected<E>(&mut self, element: Element<'m, E>, set: &str, property: &str) -> Result<Expected<'m>, Error> {
        self.request(element, |edit, element| Ok(edit.finder.named(element, set, property)?.expected()))
    }

    /// Like [`remove`](Self::remove).
    ///
    /// # Errors
    ///
    /// As `remove`, and if the property is an attribute that its set cannot be without.
    pub fn remove_property<E>(&mut self, element: Element<'m, E>, set: &str, property: &str) -> Result<bool, Error> {
        let lookup = self.model.lookup(Some(set), property).literal();
        self.request(element, |edit, element| {
            edit.drop_new_attribute(element, set, property);
            edit.watch(element, edit.model.definition(set), false);
            let removed = edit.drop_properties(element, &|set, name| lookup.covers(element, set, name));
            removed.map_err(|error| blame(error, element, set, property))
        })
    }

    /// Like [`remove_property`](Self::remove_property), but only under exactly these names.
    ///
    /// # Errors
    ///
    /// As `remove_property`.
    pub fn remove_exactly<E>(&mut self, element: Element<'m, E>, set: &str, property: &str) -> Result<bool, Error> {
        self.request(element, |edit, element| {
            edit.drop_new_attribute(element, set, property);
            edit.drop_added(element, &|its_set, its_name| (its_set, its_name) == (set, property));
            let removed = edit.drop_exactly(element, set, property, || Action::Drop);
            removed.map_err(|error| blame(error, element, set, property))
        })
    }

    /// Like [`remove_set`](Self::remove_set).
    ///
    /// # Errors
    ///
    /// If the element is of another model.
    pub fn remove_set_named<E>(&mut self, element: Element<'m, E>, set: &str) -> Result<bool, Error> {
        let lookup = self.model.set_lookup(set).literal();
        Ok(self.remove_sets(element, |name| lookup.covers(element, name))? > 0)
    }

    pub(super) fn set_named(
        &mut self,
        element: Element<'m>,
        set: &str,
        property: &str,
        value: &Value<'_>,
    ) -> Result<bool, Error> {
        let place = self.finder.named(element, set, property).map(|place| self.in_pending_set(place));
        let put = |place: Place<'_, 'm>| {
            // What this edit has added is found in any letter case too.
            let added = |name| self.last_added(element, [place.set, name]).filter(|_| place.present().is_none());
            let (target, name) = (added("").map(|it| it.0.clone()), added(place.name).map(|it| it.1.clone()));
            let (set, quantities) = match &target {
                Some(Target::New { name, quantities }) => (&**name, place.quantities.or(Some(*quantities))),
                _ => (place.set, place.quantities),
            };
            self.put(&Place { set, name: name.as_deref().unwrap_or(place.name), quantities, ..place }, value, None)
        };
        place.and_then(put).map_err(|error| blame(error, element, set, property))
    }

    /// Drops the model's own properties of exactly these names, and returns whether there are any.
    pub(super) fn drop_exactly(
        &mut self,
        element: Element<'m>,
        set: &str,
        property: &str,
        action: fn() -> Action<'m>,
    ) -> Result<bool, Error> {
        let mut is_found = false;
        for own_set in element.own_sets_named(set) {
            for found in self.finder.exactly(std::iter::once(own_set), property) {
                self.drop_own(element, own_set, found, action())?;
                is_found = true;
            }
        }
        self.watch(element, self.model.definition(set), false);
        Ok(is_found)
    }

    /// Takes back a value that this edit has given to an attribute of a set.
    fn drop_new_attribute(&mut self, element: Element<'m>, set: &str, property: &str) {
        for own_set in element.own_sets_named(set) {
            if let Some((position, _)) = own_set.attribute(property) {
                self.note(element, Target::Existing(own_set.attachment.set), Key::Attribute(position), Action::Keep);
            }
        }
    }
}
