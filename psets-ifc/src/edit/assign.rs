//! Values that go where the file's release wants them: on the element, or on its type.

use foldhash::HashMap;
use psets_core::{AppliesTo, Definition, IntoValue, Key, PropertyDefinition, PropertySet, PropertyType, Value};

use super::Edit;
use super::place::mismatch;
use super::read_back::Holdings;
use super::request::blame;
use crate::{Element, Error};

/// A value that was meant for an occurrence, and went to its type.
pub(super) struct Assigned<'m> {
    occurrence: Element<'m>,
    set: &'m Definition,
    property: &'m PropertyDefinition,
    value: Value<'static>,
}

/// In any release.
impl<'m> Edit<'m> {
    /// Like [`set`](Self::set), but where the file's release has the set only for types, the value goes to the
    /// element's type. IFC2X3 does so with most sets of building services, such as `Pset_AirTerminalTypeCommon`.
    ///
    /// All occurrences of a type show its values. So each of them must be assigned the same, or
    /// [saving](Self::check_rules) is refused.
    ///
    /// # Errors
    ///
    /// As `set`, and if the set is only for types and the element has none.
    pub fn assign<S: PropertySet + AppliesTo<E>, T: PropertyType, E>(
        &mut self,
        element: Element<'m, E>,
        key: Key<S, T>,
        value: impl IntoValue<T>,
    ) -> Result<(), Error> {
        let value = value.into_value();
        self.assign_values(element.into_any(), key.set(), &[(key.property(), &key.encode(&value))])
    }

    /// [Assigns](Self::assign) each field of a struct that has a value, as [`write`](Self::write) sets it.
    ///
    /// # Errors
    ///
    /// As `assign` for any field.
    pub fn assign_all<S: PropertySet + AppliesTo<E>, E>(
        &mut self,
        element: Element<'m, E>,
        set: &S,
    ) -> Result<(), Error> {
        let (definition, values) = (S::definition(), set.to_values());
        let given: Vec<_> =
            definition.properties().iter().filter_map(|it| Some((it, values.get(it.name())?))).collect();
        self.assign_values(element.into_any(), definition, &given)
    }

    fn assign_values(
        &mut self,
        element: Element<'m>,
        set: &'m Definition,
        given: &[(&'m PropertyDefinition, &Value<'_>)],
    ) -> Result<(), Error> {
        self.request(element, |edit, element| {
            for &(property, value) in given {
                let mut has_place = |holder| edit.finder.defined(holder, set, property).is_ok();
                let its_type =
                    if has_place(element) { None } else { element.type_object().filter(|it| has_place(*it)) };
                edit.set_defined(its_type.unwrap_or(element), set, property, value)?;
                if let Some(its_type) = its_type {
                    let value = property.conform(value)?.into_owned();
                    edit.assigned.push(its_type.index, Assigned { occurrence: element, set, property, value });
                }
            }
            Ok(())
        })
    }

    /// Refuses a value of a type that an occurrence would show and was not assigned.
    pub(super) fn check_assigned(&self) -> Result<(), Error> {
        let key = |it: &Assigned<'m>| (it.set.name(), it.property.name());
        for (object, assigned) in &self.assigned.by_key {
            let wished: HashMap<_, _> = assigned.iter().map(|it| ((key(it), it.occurrence), &it.value)).collect();
            let latest: std::collections::BTreeMap<_, _> = assigned.iter().map(|it| (key(it), it)).collect();
            let its_type: Element<'m> = Element::new(self.model, *object);
            for (last, occurrence) in latest.values().flat_map(|last| its_type.occurrences().map(move |it| (last, it)))
            {
                let is_content = match wished.get(&(key(last), occurrence)) {
                    Some(wish) => wish.is_close(&last.value),
                    None => {
                        let before = Holdings::new(occurrence, last.set, &|_| &[]);
                        let is_same =
                            |it: Value<'_>| last.property.conform(&it).is_ok_and(|it| it.is_close(&last.value));
                        before.own(last.property)?.is_some() || before.inherited(last.property)?.is_some_and(is_same)
                    }
                };
                if !is_content {
                    let (release, its_type, other) = (self.model.release(), its_type.record(), occurrence.record());
                    let cause = mismatch(format_args!(
                        "in {release} the value belongs to the type {its_type}, which {other} has too; \
                         assign the same to all of its occurrences, or set it on the type"
                    ));
                    return Err(blame(cause, last.occurrence, last.set.name(), last.property.name()));
                }
            }
        }
        Ok(())
    }
}
