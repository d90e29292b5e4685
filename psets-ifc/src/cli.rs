//! What `psets-cli` needs beyond the public API. It changes with the exact version of that crate.
#![allow(missing_docs)]

use std::borrow::Cow;

use psets_core::{Definition, PropertyDefinition, ReferenceValue, Release, Scalar, Value};

pub use crate::check::completeness::{Completeness, completeness};
use crate::{Edit, Element, Error, Finding, Model, Property, Unit};

/// What [`Edit::set_value`] would hold a value to, and the property that the value would replace or override.
pub fn expected<'m>(
    edit: &mut Edit<'m>,
    element: Element<'m>,
    set: &str,
    property: &str,
) -> Result<(Option<Cow<'m, PropertyDefinition>>, Option<Property<'m>>), Error> {
    let expected = edit.expected(element, set, property)?;
    Ok((expected.clone().into_definition(), expected.present()))
}

/// The unit that a number of a column would be written in.
pub fn unit_for<'m>(
    model: &'m Model,
    like: Option<Property<'m>>,
    column: usize,
    scalar: &Scalar<'_>,
) -> Result<Option<&'m Unit>, Error> {
    model.all_elements().next().map_or(Ok(None), |element| element.unit_for(like, column, scalar))
}

pub fn declared_units(model: &Model) -> Vec<&Unit> {
    model.units.declared()
}

pub fn reference(model: &Model, id: u64) -> Option<ReferenceValue<'static>> {
    Some(ReferenceValue::new(model.records.get(id)?.entity_name().into_owned(), id, None))
}

/// The texts that an enumerated property's own `IfcPropertyEnumeration` lists.
pub fn listed_items(property: Property<'_>) -> Option<Vec<String>> {
    property.listed_items()
}

/// Whether `check` would call the value a placeholder.
pub fn is_placeholder(name: &str, value: &Value<'_>) -> bool {
    crate::check::placeholder(name, value).is_some()
}

/// Whether the file has sets or properties of both names, together or not.
pub fn has_names(model: &Model, set: &str, property: &str) -> bool {
    model.graph.name_id(set).and(model.graph.name_id(property)).is_some()
}

/// Like [`Model::check`], by the sets of any release. Findings by another release than the file's are not fixable.
pub fn check_as(model: &Model, release: Release) -> Result<Vec<Finding<'_>>, Error> {
    model.check_as(release)
}

/// The registered set that a name in the file stands for.
pub fn definition<'m>(model: &'m Model, set: &str) -> Option<&'m Definition> {
    model.definition(set)
}

/// The property that typed reading would find.
pub fn find<'m>(element: Element<'m>, set: &Definition, property: &PropertyDefinition) -> Option<Property<'m>> {
    element.find(set, property)
}

/// Whether the set is valid on the element.
pub fn takes(element: Element<'_>, set: &Definition) -> bool {
    element.takes(set)
}

/// Like [`Edit::remove_property`], but leaves the property under its other names.
pub fn remove_exactly<'m>(edit: &mut Edit<'m>, element: Element<'m>, set: &str, name: &str) -> Result<bool, Error> {
    edit.remove_exactly(element, set, name)
}
