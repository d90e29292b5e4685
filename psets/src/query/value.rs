//! What a field holds on one element.

use std::borrow::Cow;
use std::fmt;

use psets_core::measure::DataType;
use psets_core::{Data, Scalar, Value};
use psets_ifc::{Property, Units};
use serde::{Serialize, Serializer};

use crate::text;

/// The value of a [`Field`](super::Field) on one element, with its measure and unit.
///
/// It displays as text for people, with the unit, and as nothing if it is missing. It serializes as the plain value
/// that JSON reports print.
#[derive(Clone, Debug, Default)]
pub struct FieldValue<'m> {
    content: Content<'m>,
    unit: Option<&'m str>,
    /// The property that holds the value, and the units that it was read in.
    origin: Option<(Property<'m>, Units)>,
}

#[derive(Clone, Debug, Default)]
enum Content<'m> {
    #[default]
    Absent,
    Value(Value<'m>),
    Layers(Vec<NamedLayer<'m>>),
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct NamedLayer<'m> {
    pub(crate) material: Option<Cow<'m, str>>,
    /// In metres.
    pub(crate) thickness: f64,
}

impl<'m> FieldValue<'m> {
    #[inline]
    pub(crate) fn of_property(property: Property<'m>, units: Units) -> Result<Self, crate::Error> {
        let content = Content::Value(property.value_in(units)?);
        Ok(Self { content, unit: property.unit(units), origin: Some((property, units)) })
    }

    /// A value in SI that no one record holds.
    pub(crate) fn of_value(value: Value<'m>) -> Self {
        let unit = value.scalars().find_map(Scalar::data_type).and_then(DataType::si_unit);
        Self { content: Content::Value(value), unit, origin: None }
    }

    pub(super) fn of_scalar(scalar: Scalar<'m>, unit: Option<&'m str>) -> Self {
        Self { content: Content::Value(Value::Single(scalar)), unit, origin: None }
    }

    pub(super) fn of_text(text: Option<Cow<'m, str>>) -> Self {
        text.map(|text| Self::of_scalar(label(text), None)).unwrap_or_default()
    }

    /// A list, which is missing if it is empty.
    pub(super) fn of_items(items: Vec<Scalar<'m>>, unit: Option<&'m str>) -> Self {
        let content = if items.is_empty() { Content::Absent } else { Content::Value(Value::List(Some(items))) };
        Self { content, unit, origin: None }
    }

    /// A list that has each of the names once.
    pub(crate) fn of_names(names: impl Iterator<Item = Option<Cow<'m, str>>>) -> Self {
        let mut seen = foldhash::HashSet::default();
        let distinct = names.flatten().filter(|name| !name.is_empty() && seen.insert(name.clone()));
        Self::of_items(distinct.map(label).collect(), None)
    }

    pub(super) fn of_layers(layers: Vec<NamedLayer<'m>>) -> Self {
        Self { content: if layers.is_empty() { Content::Absent } else { Content::Layers(layers) }, ..Self::default() }
    }

    /// Whether the element lacks the field, or has it without a value. Empty text is a value.
    pub fn is_missing(&self) -> bool {
        match &self.content {
            Content::Absent => true,
            Content::Value(value) => value.is_null(),
            Content::Layers(_) => false,
        }
    }

    /// The one number, text or truth that it is.
    pub(crate) fn scalar(&self) -> Option<&Scalar<'m>> {
        self.value().and_then(Value::as_scalar)
    }

    /// The value. Names of materials, codes and groups are a list of labels.
    ///
    /// It is `None` if the element lacks the field, and for `.Layers`, which [`Element::layers`](crate::Element::layers)
    /// gives as typed values.
    pub fn value(&self) -> Option<&Value<'m>> {
        if let Content::Value(value) = &self.content { Some(value) } else { None }
    }

    /// The data type of the value or of its items. A table has none.
    pub fn measure(&self) -> Option<DataType> {
        self.value().filter(|value| !matches!(value, Value::Table(_)))?.scalars().find_map(Scalar::data_type)
    }

    /// The symbol of the unit of its numbers, such as `m³` or `EUR`.
    pub fn unit(&self) -> Option<&'m str> {
        self.unit
    }

    /// The property that holds the value, if the field names one.
    pub fn property(&self) -> Option<Property<'m>> {
        self.origin.map(|(property, _)| property)
    }

    /// Equality that allows for what a change of unit rounds. The order of materials, codes and groups does not count.
    pub fn is_close(&self, other: &FieldValue<'_>) -> bool {
        match (&self.content, &other.content) {
            (Content::Value(Value::List(Some(own))), Content::Value(Value::List(Some(others))))
                if self.origin.is_none() =>
            {
                let has = |items: &[Scalar<'_>], item: &Scalar<'_>| items.iter().any(|it| it.is_close(item));
                own.iter().all(|item| has(others, item)) && others.iter().all(|item| has(own, item))
            }
            (Content::Value(own), Content::Value(others)) => own.is_close(others),
            (Content::Layers(own), Content::Layers(others)) => {
                own.len() == others.len() && own.iter().zip(others).all(|(a, b)| a.is_close(b))
            }
            _ => self.is_missing() && other.is_missing(),
        }
    }
}

impl NamedLayer<'_> {
    fn is_close(&self, other: &NamedLayer<'_>) -> bool {
        let number = |layer: &NamedLayer<'_>| Scalar::untyped(Data::Real(layer.thickness));
        self.material == other.material && number(self).is_close(&number(other))
    }
}

fn label(text: Cow<'_, str>) -> Scalar<'_> {
    Scalar::new(DataType::Label, Data::Text(text))
}

impl fmt::Display for FieldValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.content, self.origin) {
            _ if self.is_missing() => Ok(()),
            (_, Some((property, units))) => f.write_str(&text::display(property, units)),
            (Content::Value(value), None) => f.write_str(&text::items(value, self.unit)),
            (Content::Layers(layers), None) => {
                let shown = |layer: &NamedLayer<'_>| {
                    let thickness = Value::Single(Scalar::untyped(Data::Real(layer.thickness)));
                    format!(
                        "{}: {}",
                        layer.material.as_deref().unwrap_or("(no material)"),
                        text::items(&thickness, Some("m"))
                    )
                };
                f.write_str(&layers.iter().map(shown).collect::<Vec<_>>().join("; "))
            }
            (Content::Absent, None) => Ok(()),
        }
    }
}

impl Serialize for FieldValue<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.content {
            Content::Absent => serializer.serialize_none(),
            Content::Value(value) => value.plain().serialize(serializer),
            Content::Layers(layers) => layers.serialize(serializer),
        }
    }
}
