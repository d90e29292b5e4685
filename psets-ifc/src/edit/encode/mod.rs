//! From a value in SI to a property's record, in the file's units and in the form that its release has.

mod enumeration;
mod reference;
mod scalar;
mod table;

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use psets_core::entity::{self as ifc, Entity, EntityType};
use psets_core::measure::DataType;
use psets_core::{BoundedValue, Kind, PropertyDefinition, Release, Scalar, SetValue, Value};

use self::enumeration::Listed;
use super::identity::Ids;
use super::log::{Encoded, Needs};
use super::rewrite::{Original, position};
use super::syntax::{NULL, compose, limited_string, record, reference, references};
use super::{ChangeValue, date};
use crate::schema::{Form, Role};
use crate::{Element, Error, ErrorKind, Model, Property, Unit, limits};

/// Attributes by their names.
type Given = Vec<(&'static str, Vec<u8>)>;

pub(super) struct Encoder<'m> {
    model: &'m Model,
    pub(super) ids: Ids<'m>,
    /// The ids of the new records that properties share, by their bodies.
    shared: HashMap<Arc<[u8]>, u64>,
    /// The file's enumerations and the new ones, by their names, which the schema wants unique.
    enumerations: Option<HashMap<String, Listed>>,
    /// What the property that is being encoded needs, and the unit of each of its columns.
    needs: Needs,
    units: Vec<Option<&'m Unit>>,
}

/// A property that is to be written.
#[derive(Clone, Copy)]
pub(super) struct Request<'a, 'm> {
    /// The element in whose project's units it is written.
    pub(super) element: Element<'m>,
    pub(super) name: &'a str,
    pub(super) definition: Option<&'a PropertyDefinition>,
    /// The property that it replaces, overrides or is made from, whose description and unit it keeps.
    pub(super) replaced: Option<Property<'m>>,
}

#[cold]
pub(super) fn unwritable(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Unwritable, cause)
}

/// The record that attaches a metric's table to a property.
pub(super) fn constraint(release: Release, metric: u64, property: u64) -> Vec<u8> {
    let given = [("RelatingConstraint", &*reference(metric)), ("RelatedResourceObjects", &references(&[property]))];
    compose(ifc::IfcResourceConstraintRelationship::TYPE, release, &given)
}

/// Whether a value belongs in an `IfcElementQuantity`.
pub(super) fn is_quantity(value: &Value<'_>) -> bool {
    match value {
        Value::Complex(parts) => parts.iter().next().is_some_and(|(_, part)| is_quantity(part)),
        _ => value.kind() == Kind::Quantity,
    }
}

impl<'m> Encoder<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        let (shared, enumerations, needs, units) = Default::default();
        Self { model, ids: Ids::new(&model.records), shared, enumerations, needs, units }
    }

    /// Frees the ids that were handed out after this one.
    pub(super) fn forget_ids_after(&mut self, last: u64) {
        if self.ids.last > last {
            self.ids.last = last;
            self.shared.retain(|_, id| *id <= last);
            self.enumerations.iter_mut().for_each(|all| all.retain(|_, listed| listed.id <= last));
        }
    }

    /// The record, and the value as a [`Change`](super::Change) shows it.
    pub(super) fn property(
        &mut self,
        request: Request<'_, 'm>,
        value: &Value<'_>,
    ) -> Result<(Encoded, ChangeValue<'m>), Error> {
        self.units.clear();
        let encoded = self.with_needs(|encoder| {
            let (body, metric) = encoder.body(request, value, 0)?;
            encoder.needs.metric = metric;
            Ok(body)
        })?;
        let units = if value.kind() == Kind::Complex { Vec::new() } else { std::mem::take(&mut self.units) };
        let value = if self.has_no_null_of(value) { Value::null(Kind::Single) } else { value.clone().into_owned() };
        let is_difference = request.definition.is_some_and(PropertyDefinition::is_difference);
        Ok((encoded, ChangeValue::written(value, units, is_difference)))
    }

    /// The record of a property of the model with another name, and with all else as it is.
    pub(super) fn renamed(&self, property: Property<'m>, name: &str) -> Result<Encoded, Error> {
        let (record, parts) = (property.record(), property.parts().map(|part| part.slot).collect::<Vec<_>>());
        let mut patches = Vec::new();
        if name != property.name() {
            patches.push((position(record, "Name")?, self.name(name)?));
        }
        let original = Original::new(record)?;
        if let Role::Property(Form::Complex(list)) = record.class().role {
            // Spelt anew, so that the parts' ids can be found in it if they have to be copied.
            patches.push((list, references(&original.ids(list))));
        }
        let needs = Needs { parts, keeps_table: true, ..Needs::default() };
        Ok(Encoded { body: original.with(&mut patches), needs: Some(Box::new(needs)) })
    }

    /// A value that is an attribute of its set, which has no type or unit of its own.
    pub(super) fn attribute(
        &self,
        element: Element<'m>,
        scalar: &Scalar<'_>,
    ) -> Result<(Encoded, ChangeValue<'m>), Error> {
        let unit = scalar.data_type().map_or(Ok(None), |data_type| element.unit(data_type))?;
        let value = ChangeValue::written(Value::Single(scalar.clone().into_owned()), vec![unit], false);
        Ok((Encoded { body: self.bare(scalar, unit, false)?, needs: None }, value))
    }

    /// What `encode` spells, with the records that it adds on the way.
    pub(super) fn with_needs(
        &mut self,
        encode: impl FnOnce(&mut Self) -> Result<Vec<u8>, Error>,
    ) -> Result<Encoded, Error> {
        self.needs = Needs::default();
        let body = encode(self)?;
        let needs = std::mem::take(&mut self.needs);
        Ok(Encoded { body, needs: (needs != Needs::default()).then(|| Box::new(needs)) })
    }

    /// Adds a record that the property needs, from its [attributes' names](compose).
    pub(super) fn compose(&mut self, entity: EntityType, given: &[(&str, &[u8])]) -> Result<u64, Error> {
        self.add(compose(entity, self.model.release(), given))
    }

    /// A name is an identifier or a label, which are equally wide.
    fn name(&self, name: &str) -> Result<Vec<u8>, Error> {
        limited_string(name, DataType::Identifier, self.model.release()).map_err(|error| error.about("the name"))
    }

    /// In IFC2X3 only a single value may be absent, and in no release the parts of a complex property.
    fn has_no_null_of(&self, value: &Value<'_>) -> bool {
        value.is_null() && (self.model.release() == Release::Ifc2x3 || value.kind() == Kind::Complex)
    }

    fn add(&mut self, body: Vec<u8>) -> Result<u64, Error> {
        let id = self.ids.next()?;
        self.needs.records.push((id, body.into()));
        Ok(id)
    }

    fn require_ifc4(&self, what: &str) -> Result<(), Error> {
        match self.model.release() {
            Release::Ifc2x3 => Err(unwritable(format_args!("IFC2X3 cannot hold {what}"))),
            _ => Ok(()),
        }
    }

    /// The record, and the metric of a table to be attached to it.
    fn body(
        &mut self,
        request: Request<'_, 'm>,
        value: &Value<'_>,
        depth: usize,
    ) -> Result<(Vec<u8>, Option<u64>), Error> {
        let release = self.model.release();
        let replaced = request.replaced.filter(|replaced| replaced.attribute.is_none());
        // A damaged record has nothing to keep, and must not stand in the way of its own repair.
        let original = replaced.and_then(|replaced| Original::new(replaced.record()).ok());
        let date = date::needing_record(value, release);
        let kind = if date.is_some() { Kind::Reference } else { value.kind() };
        let same_kind = original.as_ref().filter(|_| replaced.is_some_and(|replaced| replaced.kind() == kind));
        let kept =
            |attribute: &'static str| (attribute, same_kind.map_or(NULL, |original| original.text(attribute)).to_vec());
        let mut metric = None;
        let (entity, given): (EntityType, Given) = match (value, date) {
            (_, Some(date)) => {
                (ifc::IfcPropertyReferenceValue::TYPE, vec![kept("UsageName"), ("PropertyReference", self.date(date)?)])
            }
            (Value::Quantity(scalar), _) => {
                let (entity, attribute) = self.quantity_entity(scalar)?;
                let (unit, own) = self.unit(request, 0, scalar, true)?;
                (entity, vec![("Unit", own), (attribute, self.bare(scalar, unit, false)?), kept("Formula")])
            }
            (Value::Single(scalar), _) => {
                let (mut values, unit) = self.column(request, 0, std::slice::from_ref(scalar))?;
                (ifc::IfcPropertySingleValue::TYPE, vec![("NominalValue", values.remove(0)), ("Unit", unit)])
            }
            _ if self.has_no_null_of(value) => (ifc::IfcPropertySingleValue::TYPE, Given::new()),
            (Value::List(items), _) => {
                let (values, unit) = self.column(request, 0, items.as_deref().unwrap_or_default())?;
                (ifc::IfcPropertyListValue::TYPE, vec![("ListValues", list(&values, items.is_some())?), ("Unit", unit)])
            }
            (Value::Enumerated(items), _) => {
                let (values, unit) = self.column(request, 0, items.as_deref().unwrap_or_default())?;
                let before = same_kind.map(|original| original.record.named("EnumerationReference")).transpose()?;
                let enumeration = ("EnumerationReference", self.enumeration(request, before, &values, &unit)?);
                let values = ("EnumerationValues", list(&values, items.is_some())?);
                (ifc::IfcPropertyEnumeratedValue::TYPE, vec![values, enumeration])
            }
            (Value::Bounded(bounds), _) => (ifc::IfcPropertyBoundedValue::TYPE, self.bounds(request, bounds)?),
            (Value::Table(table), _) => {
                let mut given;
                (given, metric) = self.table(request, table)?;
                given.push(kept("Expression"));
                (ifc::IfcPropertyTableValue::TYPE, given)
            }
            (Value::Reference(target), _) => {
                let target = target.as_deref().map_or(Ok(NULL.to_vec()), |target| self.target(target))?;
                (ifc::IfcPropertyReferenceValue::TYPE, vec![kept("UsageName"), ("PropertyReference", target)])
            }
            (Value::Complex(parts), _) => {
                let (usage, list) = (self.name(parts.name())?, self.parts(request, parts, depth)?);
                if is_quantity(value) {
                    let given =
                        vec![("HasQuantities", list), ("Discrimination", usage), kept("Quality"), kept("Usage")];
                    (ifc::IfcPhysicalComplexQuantity::TYPE, given)
                } else {
                    (ifc::IfcComplexProperty::TYPE, vec![("UsageName", usage), ("HasProperties", list)])
                }
            }
            _ => return Err(unwritable(format_args!("a value of kind {} cannot be written", value.kind()))),
        };
        let (name, description) = (self.name(request.name)?, original.as_ref().map_or(NULL, Original::description));
        let mut all = vec![("Name", &*name), ("Description", description), ("Specification", description)];
        all.extend(given.iter().map(|(attribute, text)| (*attribute, text.as_slice())));
        Ok((compose(entity, release, &all), metric))
    }

    /// The entity that holds such a quantity, and its attribute for the number.
    fn quantity_entity(&self, scalar: &Scalar<'_>) -> Result<(EntityType, &'static str), Error> {
        let release = self.model.release();
        Ok(match (scalar.data_type().map(DataType::base), scalar.as_f64()) {
            _ if scalar.is_null() => return Err(unwritable("a quantity cannot be without a value; remove it instead")),
            (Some(DataType::Real), Some(_)) if release >= Release::Ifc4x3 => {
                (ifc::IfcQuantityNumber::TYPE, "NumberValue")
            }
            (_, Some(..0.0)) => return Err(unwritable(format_args!("a quantity cannot be negative: {scalar}"))),
            (Some(DataType::Length), Some(_)) => (ifc::IfcQuantityLength::TYPE, "LengthValue"),
            (Some(DataType::Area), Some(_)) => (ifc::IfcQuantityArea::TYPE, "AreaValue"),
            (Some(DataType::Volume), Some(_)) => (ifc::IfcQuantityVolume::TYPE, "VolumeValue"),
            (Some(DataType::Mass), Some(_)) => (ifc::IfcQuantityWeight::TYPE, "WeightValue"),
            (Some(DataType::Time), Some(_)) => (ifc::IfcQuantityTime::TYPE, "TimeValue"),
            (Some(DataType::Count | DataType::Integer), Some(_)) => (ifc::IfcQuantityCount::TYPE, "CountValue"),
            _ => {
                let data_type = scalar.type_name().unwrap_or("no type");
                return Err(unwritable(format_args!("{release} has no quantity of {data_type}, to hold {scalar}")));
            }
        })
    }

    fn bounds(&mut self, request: Request<'_, 'm>, bounds: &BoundedValue<'_>) -> Result<Given, Error> {
        if !bounds.set_point().is_null() {
            self.require_ifc4("a set point")?;
        }
        let scalars = [bounds.upper(), bounds.lower(), bounds.set_point()].map(Scalar::clone);
        let (values, unit) = self.column(request, 0, &scalars)?;
        let names = ["UpperBoundValue", "LowerBoundValue", "SetPointValue"];
        Ok(names.into_iter().zip(values).chain([("Unit", unit)]).collect())
    }

    fn parts(&mut self, whole: Request<'_, 'm>, parts: &SetValue<'_>, depth: usize) -> Result<Vec<u8>, Error> {
        if parts.is_empty() || depth + 1 >= limits::NESTING {
            return Err(unwritable(format_args!("a complex property needs parts, at most {} deep", limits::NESTING)));
        }
        let before = whole.replaced.iter().flat_map(|replaced| replaced.parts());
        let before: HashMap<_, _> = before.map(|part| (part.name(), part)).collect();
        let (mut ids, mut names) = (Vec::new(), HashSet::default());
        for (name, value) in parts.iter() {
            if parts.iter().next().is_some_and(|(_, first)| is_quantity(first) != is_quantity(value)) {
                return Err(unwritable("a complex property holds quantities or properties, not both"));
            }
            if !names.insert(name) {
                return Err(unwritable(format_args!("a complex property cannot have two parts named {name:?}")));
            }
            let definition = whole.definition.and_then(|whole| whole.parts()?.property(name));
            let part = Request { name, definition, replaced: before.get(name).copied(), ..whole };
            if let Some(same) = part.replaced.filter(|replaced| replaced.holds(value, definition)) {
                self.needs.parts.push(same.slot);
                ids.push(same.id());
                continue;
            }
            let (body, metric) = self.body(part, value, depth + 1).map_err(|error| error.about(name))?;
            let id = self.add(body)?;
            metric.map(|metric| self.add(constraint(self.model.release(), metric, id))).transpose()?;
            ids.push(id);
        }
        Ok(references(&ids))
    }
}

/// A list, which the schema wants neither empty nor with gaps; null if none is `given`.
fn list(values: &[Vec<u8>], given: bool) -> Result<Vec<u8>, Error> {
    match values {
        _ if !given => Ok(NULL.to_vec()),
        [] => Err(unwritable("a list needs at least one item; clear the property instead")),
        _ if values.iter().any(|value| value == NULL) => Err(unwritable("a list or a table cannot have gaps")),
        _ => Ok(record("", values)),
    }
}
