//! The attributes of a template's record, in the few forms that reading templates needs.

use psets_core::entity::EntityType;
use psets_ifc::{AttributeValue, Element, Error, Model, Units};

/// The records of exactly this entity.
pub(super) fn all(model: &Model, entity: EntityType) -> Vec<Element<'_>> {
    model.instances(|own| own == entity)
}

/// A string that is not empty, or an enumeration's item.
pub(super) fn text(record: Element<'_>, attribute: &str) -> Result<Option<String>, Error> {
    Ok(into_text(record.attribute_content(attribute, Units::File)?).filter(|text| !text.is_empty()))
}

/// The strings in a list of values; `None` if any value is no string.
pub(super) fn texts(record: Element<'_>, attribute: &str) -> Result<Option<Vec<String>>, Error> {
    Ok(items(record, attribute)?.into_iter().map(into_text).collect())
}

/// The one reference, or those in a list.
pub(super) fn references(record: Element<'_>, attribute: &str) -> Result<Vec<u64>, Error> {
    let id = |value| if let AttributeValue::Reference(id) = value { Some(id) } else { None };
    Ok(items(record, attribute)?.into_iter().filter_map(id).collect())
}

fn items<'m>(record: Element<'m>, attribute: &str) -> Result<Vec<AttributeValue<'m>>, Error> {
    Ok(match record.attribute_content(attribute, Units::File)? {
        AttributeValue::List(items) => items,
        one => vec![one],
    })
}

fn into_text(value: AttributeValue<'_>) -> Option<String> {
    value.into_scalar()?.as_str().map(str::to_owned)
}
