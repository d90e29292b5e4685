//! Turns what the caller asks for into entries of the log.

use psets_core::measure::DataType;
use psets_core::{Kind, PropertyDefinition, Release, Value};

use super::encode::{self, Request, unwritable};
use super::log::{Action, Encoded, Entry, Key, NewProperty, Target};
use super::place::{Place, mismatch};
use super::syntax::check_width;
use super::{ChangeValue, Edit, date};
use crate::schema::{Attribute, Role};
use crate::set::Set;
use crate::step::shown;
use crate::{Element, Error, Property, Units};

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
        let (entries, watched) = (self.entries(element).len(), self.watched.len());
        let outcome = request(self, element).and_then(|result| self.judge_unless_deferred().map(|()| result));
        if outcome.is_err() {
            self.watched.truncate(watched);
            self.log.entry(element.index).and_modify(|log| log.truncate(entries));
        }
        outcome
    }

    pub(super) fn entries(&self, element: Element<'_>) -> &[Entry<'m>] {
        self.log.get(&element.index).map_or(&[], Vec::as_slice)
    }

    pub(super) fn note(&mut self, element: Element<'_>, set: Target, key: Key, action: Action<'m>) {
        // Most elements get only one entry.
        self.log.entry(element.index).or_insert_with(|| Vec::with_capacity(1)).push(Entry { set, key, action });
    }

    /// The place, in a set of the sort that this edit is making under its name already, if nothing else says which.
    pub(super) fn in_pending_set<'a>(&self, place: Place<'a, 'm>) -> Place<'a, 'm> {
        let sort = |entry: &Entry<'m>| match &entry.set {
            Target::New { name, quantities } if **name == *place.set => Some(*quantities),
            _ => None,
        };
        Place {
            quantities: place.quantities.or_else(|| self.entries(place.element).iter().rev().find_map(sort)),
            ..place
        }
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
        let own = place.replaced();
        if own.is_some_and(|own| own.name() == place.name && own.holds(&value, definition)) {
            self.put_action(place, quantities, Action::Keep)?;
            return Ok(false);
        }
        let request =
            Request { element: place.element, name: place.name, definition, replaced: source.or(place.present()) };
        let (record, value) = self.encoder.property(request, &value)?;
        let origin = source.or(own.filter(|own| own.name() != place.name));
        self.put_action(place, quantities, place.action(record, value, origin))?;
        Ok(true)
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
        let definition = PropertyDefinition::single(place.name, editable(set, attribute)?);
        let value = definition.conform(value).map_err(mismatch)?;
        let is_same = place.own.map_or(value.is_null(), |own| own.holds(&value, None));
        let action = match value.as_scalar() {
            _ if is_same => Action::Keep,
            Some(scalar) if !scalar.is_null() => {
                let (record, value) = self.encoder.attribute(place.element, scalar)?;
                place.action(record, value, None)
            }
            _ => removable(set, attribute).map(|()| Action::Drop)?,
        };
        self.note(place.element, Target::Existing(set.attachment.set), Key::Attribute(position), action);
        Ok(!is_same)
    }

    /// `action` is [`Action::Drop`] or [`Action::Vacate`].
    pub(super) fn drop_property(&mut self, element: Element<'m>, property: Property<'m>, action: Action<'m>) {
        let key = property.position().map_or(Key::Member(property.slot), Key::Attribute);
        self.note(element, Target::Existing(property.set), key, action);
    }

    /// Takes back the properties that were added to an element under the names that `concerns` accepts.
    pub(super) fn drop_added(&mut self, element: Element<'m>, concerns: &dyn Fn(&str, &str) -> bool) {
        let graph = &self.model.graph;
        let is_concerned = |entry: &&Entry<'m>| {
            let set = match &entry.set {
                Target::Existing(slot) => &graph.names[graph.name(*slot) as usize],
                Target::New { name, .. } => &**name,
            };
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

/// The type of a set's attribute that can be edited. The others are items and references, most of them mandatory.
fn editable(set: Set<'_>, attribute: &Attribute) -> Result<DataType, Error> {
    let refusal = || unwritable(format_args!("of the attributes of {}, only measures can be edited", set.record()));
    attribute.data_type().filter(|_| !attribute.is_list()).ok_or_else(refusal)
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
