//! Editing an element's own attributes: its name, description and tag, and other texts, items and truth values.

use psets_core::entity::{self as ifc, AttributeKey, Entity, EntityType, HasAttributesOf};
use psets_core::measure::{DataType, Measure};
use psets_core::text::equal_ignoring_case;
use psets_core::{Data, Scalar};

use super::encode::unwritable;
use super::journal::Journal;
use super::log::Encoded;
use super::place::mismatch;
use super::plan::Planner;
use super::rewrite::{Original, Rewrite};
use super::rules::Watched;
use super::syntax::{NULL, check_width, item, string, with_first};
use super::{Change, ChangeValue, Edit, Subject, date};
use crate::schema::{Attribute, Content};
use crate::step::index::Slot;
use crate::{Element, Error};

/// The attributes that follow from an element's shape, beside those that are lengths, areas, volumes or angles.
const GEOMETRIC: &[&str] = &[
    "NumberOfRiser",
    "NumberOfRisers",
    "NumberOfTreads",
    "ObjectPlacement",
    "ParameterTakesPrecedence",
    "ProfileType",
    "Representation",
    "RepresentationMaps",
    "Sizeable",
];

/// By record and position. `None` leaves an attribute as the model has it.
pub(super) type AttributeLog<'m> = Journal<(Slot, u8), Option<NewAttribute<'m>>>;

pub(super) struct NewAttribute<'m> {
    pub(super) element: Element<'m>,
    pub(super) attribute: &'static Attribute,
    pub(super) encoded: Encoded,
    pub(super) value: Option<Scalar<'static>>,
}

/// Attributes.
impl<'m> Edit<'m> {
    /// Sets an attribute that is a text, an item of an enumeration or a truth value.
    ///
    /// # Errors
    ///
    /// As [`set_attribute_named`](Self::set_attribute_named).
    pub fn set_attribute<E: HasAttributesOf<O>, O: Entity, T: Measure>(
        &mut self,
        element: Element<'m, E>,
        key: AttributeKey<O, T>,
        value: impl Into<T>,
    ) -> Result<(), Error> {
        self.set_attribute_named(element, key.name(), &value.into().to_scalar()).map(drop)
    }

    /// Leaves an attribute without a value.
    ///
    /// # Errors
    ///
    /// As [`set_attribute_named`](Self::set_attribute_named).
    pub fn clear_attribute<E: HasAttributesOf<O>, O: Entity, T: Measure>(
        &mut self,
        element: Element<'m, E>,
        key: AttributeKey<O, T>,
    ) -> Result<(), Error> {
        self.set_attribute_named(element, key.name(), &Scalar::NULL).map(drop)
    }

    /// Sets the attribute of this name, or with [`Scalar::NULL`] leaves it without a value. Returns whether that differs
    /// from the model.
    ///
    /// Only the value's data counts, and not its type. An item of an enumeration is given as text, in any letter case.
    /// A date or a time is text too, also where IFC2X3 keeps it in a record of its own.
    ///
    /// # Errors
    ///
    /// - The entity has no such attribute, or the element is of another model.
    /// - The attribute must agree with the geometry, is the GlobalId, or is a number, a list or a reference.
    /// - The value is of the wrong sort, is too long or is no item, or the attribute cannot be without a value.
    /// - The element would newly break a rule of the schema or of buildingSMART's validation service. `USERDEFINED`
    ///   needs an `ObjectType`, for example: set that first, or [defer the rules](Self::with_rules_deferred).
    pub fn set_attribute_named<E>(
        &mut self,
        element: Element<'m, E>,
        name: &str,
        value: &Scalar<'_>,
    ) -> Result<bool, Error> {
        let element = self.ours(element)?;
        let attribute = editable(element, name).map_err(|error| blame(error, element, name))?;
        self.transaction(|edit| {
            let (encoded, value) =
                edit.encode(attribute, value).map_err(|error| blame(error, element, attribute.name()))?;
            let differs = !in_model(element, attribute)
                .is_ok_and(|before| before.as_ref().map(Scalar::data) == value.as_ref().map(Scalar::data));
            let new = differs.then_some(NewAttribute { element, attribute, encoded, value });
            edit.attributes.push((element.record().slot, attribute.position), new);
            edit.watched.push(Watched::Attributes(element));
            edit.judge_unless_deferred().map(|()| differs)
        })
    }

    /// The attribute as the edit leaves it, if it changes.
    pub(super) fn new_attribute(&self, element: Element<'m>, name: &str) -> Option<&NewAttribute<'m>> {
        let record = element.record();
        self.attributes.get((record.slot, record.position(name)?)).last()?.as_ref()
    }

    /// An attribute's value once the edit is done. One that cannot be read counts as absent.
    pub(super) fn attribute_after(&self, element: Element<'m>, name: &str) -> Option<Scalar<'m>> {
        self.new_attribute(element, name).map_or_else(|| element.attribute_named(name).ok()?, |new| new.value.clone())
    }

    pub(super) fn new_attributes(&self) -> impl Iterator<Item = &NewAttribute<'m>> {
        self.attributes.latest().filter_map(|(_, new)| new.as_ref())
    }

    pub(super) fn encode(
        &mut self,
        attribute: &Attribute,
        value: &Scalar<'_>,
    ) -> Result<(Encoded, Option<Scalar<'static>>), Error> {
        let text = |data_type, text: &str| Scalar::new(data_type, Data::Text(text.to_owned().into()));
        let (body, value) = match (attribute.content(), value.data()) {
            (_, Data::Null) if attribute.is_optional() => {
                return Ok((Encoded { body: NULL.to_vec(), needs: None }, None));
            }
            (_, Data::Null) => return Err(unwritable("the schema does not allow it without a value")),
            (Content::Text, Data::Text(found)) => {
                let data_type = attribute.data_type().unwrap_or(DataType::Text);
                data_type.validate(value.data()).map_err(mismatch)?;
                check_width(found, data_type, self.model.release())?;
                (string(found), text(data_type, found))
            }
            (Content::Item, Data::Text(found)) => {
                let Some(known) = attribute.items().iter().find(|known| equal_ignoring_case(known, found)) else {
                    let (name, items) = (attribute.type_name(), attribute.items().join(", "));
                    return Err(mismatch(format_args!("{found:?} is not an item of {name}; it has {items}")));
                };
                (item(known), text(DataType::Label, known))
            }
            (Content::Logical, data) => {
                let truth = Scalar::new(attribute.data_type().unwrap_or(DataType::Boolean), data.clone().into_owned());
                truth.data_type().map_or(Ok(()), |data_type| data_type.validate(data)).map_err(mismatch)?;
                (self.encoder.bare(&truth, None, false)?, truth)
            }
            (_, Data::Text(found)) => {
                let allowed = date_types(attribute);
                let fitting = allowed.iter().find(|data_type| data_type.validate(value.data()).is_ok());
                let date = text(*fitting.or(allowed.first()).unwrap_or(&DataType::Date), found);
                return Ok((self.encoder.with_needs(|encoder| encoder.date(&date))?, Some(date)));
            }
            (_, data) => return Err(mismatch(format_args!("expected text, found {data}"))),
        };
        Ok((Encoded { body, needs: None }, Some(value)))
    }

    pub(super) fn attribute_changes(&self) -> impl Iterator<Item = Change<'m>> {
        self.new_attributes().map(|new| {
            let before = in_model(new.element, new.attribute).ok().flatten().map(ChangeValue::plain);
            let subject = Subject::Attribute { name: new.attribute.name() };
            Change::between(new.element, subject, before, new.value.clone().map(ChangeValue::plain))
        })
    }
}

#[cold]
pub(super) fn blame(error: Error, element: Element<'_>, attribute: &str) -> Error {
    let (record, attribute) = (element.record(), crate::step::shown(attribute));
    record.error(error.kind(), format_args!("{record}: .{attribute}: {}", error.cause()))
}

/// The element's attribute of this name, if it is one that can be edited.
fn editable(element: Element<'_>, name: &str) -> Result<&'static Attribute, Error> {
    let (record, release) = (element.record(), element.model.release());
    let Some(attribute) = record.class().attribute(name) else {
        let near = psets_core::suggest(name, element.attributes().iter().map(Attribute::name));
        let advice = near.map(|near| format!("; did you mean .{near}?")).unwrap_or_default();
        return Err(mismatch(format_args!("an {} has no such attribute in {release}{advice}", element.entity_name())));
    };
    let is_classification =
        [ifc::IfcClassification::TYPE, ifc::IfcClassificationReference::TYPE].map(|entity| record.is_a(entity));
    let is_simple =
        attribute.is_simple() && matches!(attribute.content(), Content::Text | Content::Item | Content::Logical);
    let cause = if is_geometric(attribute) {
        "it must agree with the element's geometry, which psets does not change; change it in the authoring tool"
    } else if record.class().global_id == Some(attribute.position) {
        "it is the element's identity, by which other files and programs refer to it"
    } else if !element.can_have_properties() && !is_classification.contains(&true) {
        "only the attributes of elements, materials, profiles and classifications can be edited"
    } else if !is_simple && date_types(attribute).is_empty() {
        "only texts, dates, items of enumerations and truth values can be edited"
    } else {
        return Ok(attribute);
    };
    Err(unwritable(cause))
}

fn is_geometric(attribute: &Attribute) -> bool {
    use DataType::{Area, CompoundPlaneAngle, Length, PlaneAngle, Volume};
    let measure = attribute.data_type().map(DataType::base);
    matches!(measure, Some(Length | Area | Volume | PlaneAngle | CompoundPlaneAngle))
        || GEOMETRIC.contains(&attribute.name())
}

/// The types of the dates and times that an attribute of IFC2X3 refers to; none for any other attribute.
fn date_types(attribute: &Attribute) -> Vec<DataType> {
    match attribute.type_name() {
        _ if attribute.is_list() => Vec::new(),
        "IfcDateTimeSelect" => vec![DataType::Date, DataType::DateTime, DataType::TimeOfDay],
        name => EntityType::from_name(name).and_then(date::data_type_of).into_iter().collect(),
    }
}

fn in_model<'m>(element: Element<'m>, attribute: &Attribute) -> Result<Option<Scalar<'m>>, Error> {
    match element.record().attribute(attribute.position)?.reference() {
        Some(id) => {
            let date = element.model.records.get(id).and_then(super::read_date);
            date.map(Some).ok_or_else(|| element.record().bad_reference(Some(id), "a date"))
        }
        None => element.attribute_named(attribute.name()),
    }
}

impl Planner<'_> {
    pub(super) fn write_attributes(&mut self, edit: &Edit<'_>) {
        for new in edit.new_attributes().filter(|new| !new.is_guid()) {
            self.rewrite.patch(new.element.record().slot, new.attribute.position, new.encoded.body.clone());
            let added = new.encoded.needs.iter().flat_map(|needs| &needs.records);
            added.for_each(|(id, body)| self.rewrite.add_as(*id, body));
        }
    }
}

impl NewAttribute<'_> {
    fn is_guid(&self) -> bool {
        self.element.record().class().global_id == Some(self.attribute.position)
    }
}

/// This comes last, since any other step may have rewritten or deleted a set or a relationship.
pub(super) fn write_guids(edit: &Edit<'_>, rewrite: &mut Rewrite<'_>) -> Result<(), Error> {
    for new in edit.new_attributes().filter(|new| new.is_guid()) {
        let record = new.element.record();
        let body = match rewrite.changed.get(&record.slot) {
            Some(None) => continue,
            Some(Some(body)) => with_first(body, &new.encoded.body),
            None => Original::new(record)?.with(&mut [(new.attribute.position, new.encoded.body.clone())]),
        };
        rewrite.replace(record.slot, body);
    }
    Ok(())
}
