//! The lossless repairs that would make an element meet a facet: a name's or a value's letter case, and a data type.

use psets_core::{Data, PropertyDefinition, Scalar, Value};
use psets_formats::ids::{Cardinality, Condition, Facet, Parameter, PropertyFilter};
use psets_ifc::{Edit, Element, Model, Property, Source};

use super::judge::{Judge, Role, is_named, respelt};

/// One repair of the element that holds the value, which is the type object if the value is inherited.
pub(super) struct Repair<'m> {
    pub(super) holder: Element<'m>,
    change: Change<'m>,
}

enum Change<'m> {
    Property { source: Property<'m>, set: String, name: String, value: Option<Value<'m>> },
    Attribute { name: &'static str, value: Scalar<'m> },
}

impl<'m> Repair<'m> {
    /// What it changes. Two repairs of one thing would contradict each other.
    pub(super) fn target(&self) -> (Element<'m>, Option<&'m str>, &'m str) {
        match &self.change {
            Change::Property { source, .. } => (self.holder, Some(source.set()), source.name()),
            Change::Attribute { name, .. } => (self.holder, None, name),
        }
    }

    fn change_value(&self, edit: &mut Edit<'m>) -> Result<(), crate::Error> {
        match &self.change {
            Change::Attribute { name, value } => edit.set_attribute_named(self.holder, name, value).map(drop),
            Change::Property { source, name, value: None, .. } if source.name() == name => Ok(()),
            Change::Property { source, set, name, value } => {
                // Renaming the set has taken the property along under its old name.
                if source.set() != set && source.name() != name && self.holder.property(set, source.name()).is_none() {
                    edit.remove_exactly(self.holder, set, source.name())?;
                }
                edit.move_property(self.holder, *source, set, name, value.as_ref())
            }
        }
    }
}

/// Sets are renamed first, since that moves all of their properties as they are.
pub(super) fn apply<'r, 'm: 'r>(
    mut repairs: impl Iterator<Item = &'r Repair<'m>> + Clone,
    edit: &mut Edit<'m>,
) -> Result<(), crate::Error> {
    for repair in repairs.clone() {
        if let Change::Property { source, set, .. } = &repair.change
            && source.set() != set
        {
            edit.rename_set(repair.holder, source.set(), set)?;
        }
    }
    repairs.try_for_each(|repair| repair.change_value(edit))
}

/// For an element that does not meet the facet.
pub(super) fn repairs<'m>(model: &'m Model, facet: &Facet, element: Element<'m>) -> Vec<Repair<'m>> {
    match facet.condition() {
        _ if facet.cardinality() == Cardinality::Prohibited => Vec::new(),
        Condition::Property(filter) => {
            let mut judge = Judge::new(model, Role::Requirement);
            element.properties().filter_map(|property| of_property(&mut judge, filter, element, property)).collect()
        }
        Condition::Attribute { name, value: Some(wanted), .. } => {
            let named = element.attributes().iter().filter(|attribute| is_named(attribute, name));
            let repair = |name| {
                let found = element.attribute_named(name).ok()??;
                let value = Some(in_listed_case(wanted, found.clone())).filter(|value| *value != found)?;
                Some(Repair { holder: element, change: Change::Attribute { name, value } })
            };
            named.filter_map(|attribute| repair(attribute.name())).collect()
        }
        _ => Vec::new(),
    }
}

fn of_property<'m>(
    judge: &mut Judge<'m>,
    filter: &PropertyFilter,
    element: Element<'m>,
    property: Property<'m>,
) -> Option<Repair<'m>> {
    let (name, set) = (as_listed(filter.name(), property.name())?, as_listed(filter.set(), property.set())?);
    let is_renamed = (set, name) != (property.set(), property.name());
    if is_renamed && element.property(set, name).is_some() {
        return None;
    }
    let found = property.value().ok()?;
    let value = match judge.flaw(filter, property, &found) {
        None if is_renamed => None,
        None => return None,
        Some(_) => Some(mended(filter, found).filter(|value| judge.flaw(filter, property, value).is_none())?),
    };
    let holder = if property.source() == Source::Type { element.type_object()? } else { element };
    let source = holder.property(property.set(), property.name())?;
    Some(Repair { holder, change: Change::Property { source, set: set.to_owned(), name: name.to_owned(), value } })
}

fn as_listed<'a>(parameter: &'a Parameter, text: &'a str) -> Option<&'a str> {
    if parameter.admits_text(text) { Some(text) } else { respelt(parameter, text) }
}

fn in_listed_case<'m>(wanted: &Parameter, scalar: Scalar<'m>) -> Scalar<'m> {
    match scalar.as_str().and_then(|text| as_listed(wanted, text)).map(str::to_owned) {
        Some(text) => scalar.with_data(Data::Text(text.into())),
        None => scalar,
    }
}

/// The value in the facet's data type and letter case, if it can be taken there without loss or doubt.
fn mended<'m>(filter: &PropertyFilter, value: Value<'m>) -> Option<Value<'m>> {
    let data_type = filter.data_type().and_then(|data_type| data_type.data_type());
    let definition = data_type.map(|data_type| PropertyDefinition::single("Value", data_type));
    let mend = |scalar: Scalar<'m>| {
        let scalar = match &definition {
            Some(definition) => definition.conform(&Value::Single(scalar)).ok()?.as_scalar()?.clone(),
            None => scalar,
        };
        Some(filter.value().into_iter().fold(scalar, |scalar, wanted| in_listed_case(wanted, scalar)))
    };
    Some(match value {
        Value::Single(scalar) => Value::Single(mend(scalar)?),
        Value::List(Some(items)) => Value::List(Some(items.into_iter().map(mend).collect::<Option<_>>()?)),
        Value::Enumerated(Some(items)) => Value::Enumerated(Some(items.into_iter().map(mend).collect::<Option<_>>()?)),
        _ => return None,
    })
}
