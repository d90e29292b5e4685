//! Reading one field from many elements of a model.

use std::borrow::Cow;

use psets_core::measure::DataType;
use psets_core::text::{NamePattern, equal_ignoring_case};
use psets_core::{Data, Scalar};
use psets_ifc::{AttributeValue, Element, Found, Model, PropertyLookup, Units};

use super::field::{Field, Link, Target};
use super::value::{FieldValue, NamedLayer};
use crate::text::describe;
use crate::{Diagnostics, Error, ErrorKind};

/// A [`Field`] with its names looked up in one model. Make it once and read any number of elements, from any thread.
#[derive(Clone)]
pub struct FieldReader<'m> {
    pub(super) model: &'m Model,
    pub(super) field: Field,
    /// Present if the field ends in a property.
    pub(super) lookup: Option<PropertyLookup<'m>>,
    /// Present if the field ends in one classification system.
    system: Option<NamePattern>,
}

impl Field {
    /// Prepares to read the field from the elements of a model.
    pub fn reader<'m>(&self, model: &'m Model) -> FieldReader<'m> {
        let (mut lookup, mut system) = (None, None);
        match self.target() {
            Target::Property { set, property } => {
                let by_pattern = model.lookup(set.as_deref(), property);
                lookup = Some(if self.is_literal() { by_pattern.literal() } else { by_pattern });
            }
            Target::Classification(Some(name)) => system = Some(NamePattern::new(name)),
            _ => {}
        }
        FieldReader { model, field: self.clone(), lookup, system }
    }

    /// False if the field is an attribute that the element's entity does not have.
    pub(crate) fn is_for(&self, element: Element<'_>) -> bool {
        match (self.links(), self.target()) {
            ([], Target::Attribute(name)) => has_attribute(element, name),
            _ => true,
        }
    }
}

impl<'m> FieldReader<'m> {
    /// The field that is read.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The element's value, in SI.
    ///
    /// # Errors
    ///
    /// If the record that holds the value cannot be read, or several properties match the field and disagree. Other
    /// fields and other elements stay readable.
    pub fn read(&self, element: Element<'m>) -> Result<FieldValue<'m>, Error> {
        self.read_in(element, Units::Si)
    }

    /// The element's value, in SI or as the file has it. The thicknesses of `.Layers` are always in metres.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn read_in(&self, element: Element<'m>, units: Units) -> Result<FieldValue<'m>, Error> {
        self.read_through(self.field.links(), element, units)
    }

    /// Warns of the model's broken and cyclic relationships, if the field follows any.
    pub(crate) fn warn_of_relations(&self, diagnostics: &mut Diagnostics) {
        use Target::{Attribute, Entity, File, GlobalId, Id, PredefinedType, Property};
        let is_own = matches!(
            self.field.target(),
            Property { .. } | Attribute(_) | Id | GlobalId | Entity | PredefinedType | File
        );
        if !is_own || !self.field.links().is_empty() {
            diagnostics.extend(self.model.relation_warnings());
        }
    }

    /// The properties of the element that the field stands for; `None` for a field that starts with a dot.
    pub(super) fn find(&self, element: Element<'m>) -> Option<Found<'m>> {
        Some(self.lookup.as_ref().filter(|_| self.field.is_property())?.find(element))
    }

    /// The element that the field's links lead to; `None` if they lead nowhere, or to materials.
    pub(super) fn owner(&self, element: Element<'m>) -> Option<Element<'m>> {
        follow(self.field.links(), element)
    }

    fn read_through(&self, links: &[Link], element: Element<'m>, units: Units) -> Result<FieldValue<'m>, Error> {
        let material = links.iter().position(|link| *link == Link::Material);
        match (follow(&links[..material.unwrap_or(links.len())], element), material) {
            (None, _) => Ok(FieldValue::default()),
            (Some(owner), None) => self.read_target(owner, units),
            (Some(owner), Some(material)) => self.read_materials(&links[material + 1..], owner, units),
        }
    }

    /// One value if the element has one material, and else a list of the values that its materials have.
    fn read_materials(&self, links: &[Link], element: Element<'m>, units: Units) -> Result<FieldValue<'m>, Error> {
        let materials = element.materials()?.into_iter();
        let values = materials.map(|material| self.read_through(links, material.into_any(), units));
        let mut values = values.collect::<Result<Vec<_>, _>>()?;
        if values.len() == 1 {
            return Ok(values.remove(0));
        }
        values.retain(|value| !value.is_missing());
        let unit = values.first().and_then(FieldValue::unit);
        if values.iter().any(|value| value.unit() != unit) {
            let message = format!("the materials of #{} have {} in different units", element.id(), self.field);
            return Err(Error::new(ErrorKind::Mismatch, message));
        }
        let items = values.iter().filter_map(FieldValue::value).flat_map(|value| value.scalars().cloned());
        Ok(FieldValue::of_items(items.collect(), unit))
    }

    fn read_target(&self, element: Element<'m>, units: Units) -> Result<FieldValue<'m>, Error> {
        Ok(match self.field.target() {
            Target::Property { .. } => {
                let found = self.lookup.as_ref().map_or(Found::Missing, |lookup| lookup.find(element));
                match found.into_result().map_err(|conflict| conflict.about(describe(element)))? {
                    Some(property) => FieldValue::of_property(property, units)?,
                    None => FieldValue::default(),
                }
            }
            Target::Attribute(name) => attribute(element, name, units)?,
            Target::Id => match i64::try_from(element.id()) {
                Ok(id) => FieldValue::of_scalar(Scalar::new(DataType::Integer, Data::Integer(id)), None),
                Err(_) => FieldValue::of_text(Some(element.id().to_string().into())),
            },
            Target::GlobalId => FieldValue::of_text(crate::ElementRef::from(element).guid),
            Target::Entity => FieldValue::of_text(Some(element.entity_name())),
            Target::PredefinedType => FieldValue::of_text(element.predefined_type()),
            Target::File => FieldValue::of_text(self.model.name().map(|path| path.to_string_lossy())),
            Target::Material => FieldValue::of_names(element.materials()?.into_iter().map(Element::name)),
            Target::Layers => {
                let layers = element.layers()?.into_iter().map(|layer| NamedLayer {
                    material: layer.material().and_then(Element::name),
                    thickness: layer.thickness().si(),
                });
                FieldValue::of_layers(layers.collect())
            }
            Target::Classification(_) => {
                let codes = element.try_classifications()?.into_iter().filter(|it| self.is_system(it.system()));
                FieldValue::of_names(codes.map(|it| it.code()))
            }
            Target::Group => FieldValue::of_names(element.groups().map(Element::name)),
            Target::System => FieldValue::of_names(element.systems().map(Element::name)),
            Target::Zone => FieldValue::of_names(element.zones().map(Element::name)),
        })
    }

    fn is_system(&self, name: Option<Cow<'_, str>>) -> bool {
        let Some(wanted) = &self.system else { return true };
        name.is_some_and(|name| match self.field.is_literal() {
            true => equal_ignoring_case(wanted.as_str(), &name),
            false => wanted.matches(&name),
        })
    }
}

fn follow<'m>(links: &[Link], element: Element<'m>) -> Option<Element<'m>> {
    links.iter().try_fold(element, |element, link| match link {
        Link::Type => element.type_object(),
        Link::Container => element.container(),
        Link::Space => element.space().map(Element::into_any),
        Link::Storey => element.storey().map(Element::into_any),
        Link::Building => element.building().map(Element::into_any),
        Link::Whole => element.whole(),
        Link::Host => element.host(),
        Link::Material => None,
    })
}

pub(super) fn has_attribute(element: Element<'_>, name: &str) -> bool {
    element.attributes().iter().any(|attribute| attribute.name() == name)
}

fn attribute<'m>(element: Element<'m>, name: &str, units: Units) -> Result<FieldValue<'m>, Error> {
    Ok(match element.attribute_content(name, units)? {
        AttributeValue::Simple(scalar) if scalar.as_str().is_some() => FieldValue::of_scalar(scalar, None),
        AttributeValue::Simple(scalar) => FieldValue::of_scalar(scalar, element.attribute_unit(name, units)),
        AttributeValue::Item(item) => FieldValue::of_text(Some(item)),
        // An entity of unknown name keeps its own name where every other object does.
        AttributeValue::Null if name == "Name" => FieldValue::of_text(element.name()),
        _ => FieldValue::default(),
    })
}
