//! Reading values as the edit leaves them.

use foldhash::HashMap;
use psets_core::entity::{AttributeKey, Entity, HasAttributesOf};
use psets_core::{AppliesTo, Definition, Key, PropertyDefinition, PropertySet, PropertyType, SetValue, Value};

use super::Edit;
use super::draft::Drafts;
use super::log::Entry;
use super::pending::{Content, Held};
use super::place::mismatch;
use super::request::blame;
use crate::{Element, Error, Model, Property, PropertyLookup, SetLookup};

/// Reading back. These calls give what the saved file would, and write nothing.
impl<'m> Edit<'m> {
    /// Like [`Element::get`], with the changes so far to the element and to its type.
    ///
    /// # Errors
    ///
    /// As `Element::get`, and if the element is of another model.
    pub fn get<S: PropertySet + AppliesTo<E>, T: PropertyType, E>(
        &self,
        element: Element<'m, E>,
        key: Key<S, T>,
    ) -> Result<Option<T>, Error> {
        let (element, set, property) = (self.ours(element)?, key.set(), key.property());
        let value = Holdings::new(element, set, &|holder| self.entries(holder)).value(property);
        let typed = value.and_then(|value| value.map_or(Ok(None), |value| key.decode(&value).map_err(mismatch)));
        typed.map_err(|error| blame(error, element, set.name(), property.name()))
    }

    /// Like [`Element::read`], with the changes so far to the element and to its type.
    ///
    /// # Errors
    ///
    /// As `Element::read`, and if the element is of another model.
    pub fn read<S: PropertySet + AppliesTo<E>, E>(&self, element: Element<'m, E>) -> Result<Option<S>, Error> {
        let element = self.ours(element)?;
        let Some(values) = self.values(element, S::definition())? else { return Ok(None) };
        S::from_values(&values).map(Some).map_err(|cause| mismatch(cause).about(element.record()))
    }

    /// Like [`Element::attribute`], with the changes so far.
    ///
    /// # Errors
    ///
    /// As `Element::attribute`, and if the element is of another model.
    pub fn attribute<E: HasAttributesOf<O>, O: Entity, T: PropertyType>(
        &self,
        element: Element<'m, E>,
        key: AttributeKey<O, T>,
    ) -> Result<Option<T>, Error> {
        match self.new_attribute(self.ours(element)?, key.name()) {
            Some(new) => new.value.clone().map_or(Ok(None), |value| Value::Single(value).to_typed()),
            None => element.attribute(key),
        }
    }

    /// The edited model, to ask anything of or to edit further. Its elements have the ids that they have here, and it
    /// has this model's name and registry. Making it takes as long as saving the file and opening it.
    ///
    /// # Errors
    ///
    /// If a [deferred](Self::with_rules_deferred) rule is broken, or a record that has to change cannot be read.
    pub fn to_model(&self) -> Result<Model, Error> {
        self.model.succeeded_by(self.to_text()?)
    }

    /// The edited file as plain text, whatever it came wrapped in.
    pub(super) fn to_text(&self) -> Result<Vec<u8>, Error> {
        self.check_rules()?;
        let (rewrite, mut text) = (self.plan()?, Vec::new());
        // Growing by doubling would take more than a browser has.
        _ = text.try_reserve_exact(usize::try_from(rewrite.length() + rewrite.length() / 64).unwrap_or(0));
        rewrite.write(&mut text).map_err(|error| Error::io("write", &error))?;
        Ok(text)
    }

    /// The occurrences that override a value of their type in the model, and show that very value after the edit,
    /// because only one of the two was renamed, moved or removed. Each comes with the property that hid the value.
    /// A repair or a map must leave none.
    pub fn uncovered(&self) -> Vec<(Element<'m>, Property<'m>)> {
        let changed = self.log.by_key.keys().map(|object| Element::<()>::new(self.model, *object).into_any());
        let mut occurrences: Vec<_> = changed.flat_map(|it| it.occurrences().chain([it])).collect();
        occurrences.sort_unstable_by_key(|it| it.index);
        occurrences.dedup();
        let (mut of_types, mut uncovered) = (HashMap::default(), Vec::new());
        let find = |all: &[Held<'_, 'm>], names: (&str, &str)| all.binary_search_by(|it| it.names().cmp(&names)).ok();
        for occurrence in occurrences {
            for its_type in occurrence.type_objects() {
                let inherited =
                    of_types.entry(its_type.index).or_insert_with(|| self.own_properties(its_type, |_| true));
                let before = Drafts::default().own_properties(occurrence, |_| true);
                let after = std::cell::LazyCell::new(|| self.own_properties(occurrence, |_| true));
                uncovered.extend(inherited.iter().filter_map(|held| {
                    let origin = held.origin()?;
                    let own = before[find(&before, (origin.set(), origin.name()))?].origin()?;
                    let is_same = || own.value().is_ok_and(|value| origin.holds(&value, None));
                    (find(&after, held.names()).is_none() && !is_same()).then_some((occurrence, own))
                }));
            }
        }
        uncovered
    }

    /// The element's own properties in the sets that `wanted` accepts, once the edit is done.
    pub(super) fn own_properties(&self, element: Element<'m>, wanted: impl Fn(&str) -> bool) -> Vec<Held<'_, 'm>> {
        Drafts::new(self.model, self.entries(element)).own_properties(element, wanted)
    }

    fn values(&self, element: Element<'m>, set: &'m Definition) -> Result<Option<SetValue<'m>>, Error> {
        let (holdings, mut values) = (Holdings::new(element, set, &|it| self.entries(it)), SetValue::new(set.name()));
        for property in set.properties() {
            let value = holdings.value(property).map_err(|error| blame(error, element, set.name(), property.name()))?;
            value.into_iter().for_each(|value| values.push(property.name(), value));
        }
        Ok(holdings.held.iter().any(|held| !held.is_empty()).then_some(values))
    }
}

/// What an element and its type hold of one registered set.
pub(super) struct Holdings<'a, 'm> {
    element: Element<'m>,
    set: &'m Definition,
    /// The element's own properties, and its type's.
    held: [Vec<Held<'a, 'm>>; 2],
}

impl<'a, 'm> Holdings<'a, 'm> {
    /// `entries` gives the log of the element and of its type.
    pub(super) fn new(
        element: Element<'m>,
        set: &'m Definition,
        entries: &dyn Fn(Element<'m>) -> &'a [Entry<'m>],
    ) -> Self {
        let (lookup, release) = (SetLookup::defined(element.model, set), element.model.release());
        let holds_some = |name: &str| set.properties().iter().any(|property| property.set_in(release) == Some(name));
        let wanted = |name: &str| lookup.covers(element, name) || holds_some(name);
        let of = |holder: Element<'m>| Drafts::new(element.model, entries(holder)).own_properties(holder, wanted);
        Self { element, set, held: [of(element), element.type_objects().into_iter().flat_map(of).collect()] }
    }

    /// The value in effect.
    pub(super) fn value(&self, property: &'m PropertyDefinition) -> Result<Option<Value<'m>>, Error> {
        self.own(property)?.map_or_else(|| self.inherited(property), |own| Ok(Some(own)))
    }

    pub(super) fn own(&self, property: &'m PropertyDefinition) -> Result<Option<Value<'m>>, Error> {
        self.among(&self.held[0], property)
    }

    pub(super) fn inherited(&self, property: &'m PropertyDefinition) -> Result<Option<Value<'m>>, Error> {
        self.among(&self.held[1], property)
    }

    /// The values in effect, less those that cannot be read.
    pub(super) fn readable(&self) -> SetValue<'m> {
        let mut values = SetValue::new(self.set.name());
        for property in self.set.properties() {
            self.value(property).into_iter().flatten().for_each(|value| values.push(property.name(), value));
        }
        values
    }

    /// An edit writes where reading looks first, so a new value wins, and otherwise the best name.
    fn among(&self, held: &[Held<'a, 'm>], property: &'m PropertyDefinition) -> Result<Option<Value<'m>>, Error> {
        let lookup = PropertyLookup::defined(self.element.model, self.set, property);
        let fitting: Vec<_> = held.iter().filter(|held| lookup.covers(self.element, held.set, held.name)).collect();
        let rank = |held: &Held<'_, 'm>| {
            (
                matches!(held.content, Content::Unchanged(_)),
                self.set.match_name(held.set),
                property.match_name(held.name),
            )
        };
        let best = fitting.iter().map(|held| rank(held)).min();
        let values = fitting.iter().filter(|held| Some(rank(held)) == best).map(|held| match held.content {
            Content::Unchanged(found) => found.value_for(property),
            Content::New(new) => new.value.value(),
        });
        let mut values = values.collect::<Result<Vec<_>, _>>()?;
        values.sort_by_key(Value::is_null);
        match values.iter().find(|other| !other.is_null() && !values[0].is_close(other)) {
            Some(other) => Err(mismatch(format_args!("it has two values, {} and {other}", values[0]))),
            None => Ok(values.into_iter().next()),
        }
    }
}
