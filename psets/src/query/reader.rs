//! Reading one field from many elements of a model.

use std::borrow::Cow;

use psets_core::measure::DataType;
use psets_core::text::{NamePattern, equal_ignoring_case, same_name};
use psets_core::{Data, Scalar, Value};
use psets_ifc::{AttributeValue, Element, Found, Model, Property, PropertyLookup, Units};

use super::field::{DocumentPart, Field, Link, Target};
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
    /// The names that lead from that property to a part of it.
    parts: Vec<String>,
    /// Present if the field ends in one classification system.
    system: Option<NamePattern>,
}

impl Field {
    /// Prepares to read the field from the elements of a model.
    pub fn reader<'m>(&self, model: &'m Model) -> FieldReader<'m> {
        let (mut lookup, mut parts, mut system) = (None, Vec::new(), None);
        match self.target() {
            Target::Property { set, property } => {
                let look_up = |name| {
                    let by_pattern = model.lookup(set.as_deref(), name);
                    if self.is_literal() { by_pattern.literal() } else { by_pattern }
                };
                // A dot is a part of the name, unless only a complex property and its parts give it a meaning.
                let whole = look_up(property);
                let complex = property.rmatch_indices('.').filter(|_| !whole.occurs()).find_map(|(at, _)| {
                    let (complex, names) = (look_up(&property[..at]), property[at + 1..].split('.'));
                    let is_defined = complex.definition().is_some_and(|(_, it)| it.kind() == psets_core::Kind::Complex);
                    let occur = || names.clone().all(|name| model.lookup(None, name).occurs());
                    (is_defined || complex.occurs() && occur()).then(|| (complex, names.map(str::to_owned).collect()))
                });
                let (found, names) = complex.unwrap_or((whole, Vec::new()));
                (lookup, parts) = (Some(found), names);
            }
            Target::Classification(Some(name)) | Target::ClassificationName(Some(name)) => {
                system = Some(NamePattern::new(name));
            }
            _ => {}
        }
        FieldReader { model, field: self.clone(), lookup, parts, system }
    }

    pub(crate) fn lacks_list(&self) -> Error {
        Error::new(ErrorKind::Query, format_args!("{self} is a column of a list, and there is none"))
            .advise("a table takes one with {}", "join")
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
    /// If the value, or a record that may hold it, cannot be read. Also if the file says two things: several properties
    /// match the field, or the element has several types, and they disagree. Other fields and elements stay readable.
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

    /// The properties that match the field and disagree, if that is why it cannot be read.
    pub(super) fn rivals(&self, element: Element<'m>) -> Vec<Property<'m>> {
        if let Some(Found::Conflict(rivals)) = self.own_lookup().map(|it| it.find(element)) {
            rivals
        } else {
            Vec::new()
        }
    }

    /// Whether the field is a property by name, and nothing that was read of the file has such a name.
    pub(crate) fn is_absent(&self) -> bool {
        self.field.key.is_none() && self.own_lookup().is_some_and(|lookup| !lookup.occurs())
    }

    /// The lookup, if the field is a whole property of the element itself.
    pub(crate) fn own_lookup(&self) -> Option<&PropertyLookup<'m>> {
        self.lookup.as_ref().filter(|_| self.field.is_property() && self.parts.is_empty())
    }

    /// The elements that the field's links lead to.
    pub(crate) fn owners(&self, element: Element<'m>) -> Vec<Element<'m>> {
        let step = |from: Vec<_>, link: &Link| from.into_iter().flat_map(|it| follow(*link, it)).flatten().collect();
        self.field.links().iter().fold(vec![element], step)
    }

    /// The definition of the property that the field stands for, on the first of these elements that has one.
    pub(crate) fn definition(&self, elements: &[Element<'m>]) -> Option<&'m psets_core::PropertyDefinition> {
        let lookup = self.lookup.as_ref().filter(|_| self.parts.is_empty())?;
        let owners = elements.iter().flat_map(|element| self.owners(*element));
        let found = || owners.flat_map(|owner| lookup.matches(owner)).find_map(Property::definition);
        lookup.definition().map(|(_, property)| property).or_else(found)
    }

    /// Whether a temperature that was read is a difference of two.
    pub(crate) fn is_difference(&self, found: &FieldValue<'m>) -> bool {
        let definition = self.field.key.map(|(_, property)| property).or_else(|| found.property()?.definition());
        definition.is_some_and(|definition| definition.is_difference())
    }

    /// The value of a field [of the materials](Field::is_of_material) for one of them.
    pub(crate) fn read_of_material(&self, material: Element<'m>, units: Units) -> Result<FieldValue<'m>, Error> {
        match self.field.links() {
            [] => Ok(FieldValue::of_text(material.name().filter(|name| !name.is_empty()))),
            [_, links @ ..] => self.read_through(links, material, units),
        }
    }

    /// One value if the links lead to one element, and else a list of the values that those they lead to have.
    fn read_through(&self, links: &[Link], element: Element<'m>, units: Units) -> Result<FieldValue<'m>, Error> {
        let Some((link, further)) = links.split_first() else { return self.read_target(element, units) };
        let values = follow(*link, element)?.into_iter().map(|next| self.read_through(further, next, units));
        let mut values = values.collect::<Result<Vec<_>, _>>()?;
        if values.len() == 1 && !matches!(link, Link::Adjacent | Link::Connected) {
            return Ok(values.remove(0));
        }
        values.retain(|value| !value.is_missing());
        let conflict = |cause| Error::new(ErrorKind::Mismatch, cause).about(describe(element));
        if *link == Link::Type {
            return match values.iter().find(|value| !value.is_close(&values[0])) {
                Some(other) => {
                    Err(conflict(format!("its types disagree in {}: {}, and {other}", self.field, values[0])))
                }
                None => Ok(values.into_iter().next().unwrap_or_default()),
            };
        }
        let unit = values.first().and_then(FieldValue::unit);
        if values.iter().any(|value| value.unit() != unit) {
            return Err(conflict(format!("the values of {} are in different units", self.field)));
        }
        let items = values.iter().filter_map(FieldValue::value).flat_map(|value| value.scalars().cloned());
        Ok(FieldValue::of_items(items.collect(), unit))
    }

    fn read_property(&self, element: Element<'m>, units: Units) -> Result<FieldValue<'m>, Error> {
        if let Some((set, property)) = self.field.key {
            return Ok(element.get_defined(set, property)?.map(FieldValue::of_value).unwrap_or_default());
        }
        let found = self.lookup.as_ref().map_or(Ok(None), |lookup| lookup.find_one(element));
        let mut found = found.map_err(|cause| cause.about(describe(element)))?;
        for name in &self.parts {
            let Some(complex) = found else { break };
            let mut parts = complex.value().map(|_| complex.parts().filter(|part| same_name(part.name(), name)))?;
            found = parts.next();
            let is_same = |other: Property<'m>| {
                let values = found.and_then(|it| it.value().ok()).zip(other.value().ok());
                values.is_some_and(|(first, other): (Value<'_>, _)| first.is_close(&other))
            };
            if !parts.all(is_same) {
                let cause = format_args!("the parts that are called {name} disagree in {}", self.field);
                return Err(Error::new(ErrorKind::Mismatch, cause).about(describe(element)));
            }
        }
        found.map_or(Ok(FieldValue::default()), |property| FieldValue::of_property(property, units))
    }

    fn read_target(&self, element: Element<'m>, units: Units) -> Result<FieldValue<'m>, Error> {
        Ok(match self.field.target() {
            Target::Property { .. } => self.read_property(element, units)?,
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
            target @ (Target::Classification(_) | Target::ClassificationName(_)) => {
                let codes = element.try_classifications()?.into_iter().filter(|it| self.is_system(it.system()));
                let wants_code = matches!(target, Target::Classification(_));
                FieldValue::of_names(codes.map(|it| if wants_code { it.code() } else { it.name() }))
            }
            Target::Document(part) => FieldValue::of_names(element.documents()?.into_iter().map(|it| match part {
                DocumentPart::Name => it.name(),
                DocumentPart::Identification => it.identification(),
                DocumentPart::Location => it.location(),
            })),
            Target::Group => sorted_names(element, element.groups())?,
            Target::System => sorted_names(element, element.systems())?,
            Target::Zone => sorted_names(element, element.zones())?,
            Target::List(_) => return Err(self.field.lacks_list()),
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

fn follow(link: Link, element: Element<'_>) -> Result<Vec<Element<'_>>, Error> {
    let found = match link {
        Link::Type => element.type_objects(),
        Link::Container => element.containers(),
        Link::Space => element.spaces(),
        Link::Storey => element.storeys(),
        Link::Building => element.buildings(),
        Link::Facility => element.facilities(),
        Link::Site => element.sites(),
        Link::Whole => element.wholes(),
        Link::Host => element.hosts(),
        Link::Adjacent => element.adjacent_spaces(),
        Link::Connected => {
            let mut connected: Vec<_> = element.connected().collect();
            connected.sort_by_cached_key(|it| (it.name(), it.guid()));
            connected
        }
        Link::Material => element.materials()?.into_iter().map(Element::into_any).collect(),
    };
    unless_unread(found.is_empty(), element).map(|()| found)
}

/// What was not read is not taken for missing.
fn unless_unread(is_missing: bool, element: Element<'_>) -> Result<(), Error> {
    is_missing.then(|| element.unread()).flatten().map_or(Ok(()), |cause| Err(cause.about(describe(element))))
}

/// The order of the records that assign them says nothing.
fn sorted_names<'m>(of: Element<'m>, groups: impl Iterator<Item = Element<'m>>) -> Result<FieldValue<'m>, Error> {
    let mut names: Vec<_> = groups.map(Element::name).collect();
    names.sort_unstable();
    unless_unread(names.is_empty(), of).map(|()| FieldValue::of_names(names.into_iter()))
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
