//! A column of values, and what is known of them.

use psets_core::measure::{DataType, Representation};
use psets_core::{Data, Kind, PropertyDefinition, Scalar};
use psets_ifc::{Element, Property, Units};

use crate::query::{Field, FieldReader, Target};
use crate::sheet::baseline::{Hash, Names};
use crate::sheet::names::has_value;
use crate::sheet::title;

/// What a requirement asks of a field.
#[cfg_attr(not(feature = "ids"), allow(dead_code, reason = "only an IDS makes demands"))]
pub(super) struct Demand {
    pub(super) field: Field,
    pub(super) data_type: Option<DataType>,
    /// With numbers in SI. Any value will do if there is none.
    pub(super) allowed: Vec<String>,
    /// In words, with the instructions that come with it.
    pub(super) requirement: String,
}

pub(super) struct Column<'a> {
    pub(super) holds: Holds<'a>,
    pub(super) names: Names,
    pub(super) hash: Hash,
    pub(super) unit: Option<&'a str>,
    /// The first property with a value, else the first.
    pub(super) sample: Option<Property<'a>>,
    pub(super) has_value: bool,
    pub(super) definition: Option<&'a PropertyDefinition>,
    pub(super) demands: Vec<&'a Demand>,
}

pub(super) enum Holds<'a> {
    Property {
        set: &'a str,
        name: &'a str,
    },
    /// A field with a dot.
    Field(Box<FieldReader<'a>>),
}

impl<'a> Column<'a> {
    pub(super) fn new(holds: Holds<'a>) -> Self {
        let names = match &holds {
            Holds::Property { set, name } => Names::of_property(set, name),
            Holds::Field(reader) => Names::of_field(reader.field()),
        };
        let hash = names.hash();
        Self { holds, names, hash, unit: None, sample: None, has_value: false, definition: None, demands: Vec::new() }
    }

    /// The names of its set and its property.
    pub(super) fn property(&self) -> Option<(&'a str, &'a str)> {
        if let Holds::Property { set, name } = self.holds { Some((set, name)) } else { None }
    }

    /// Takes note of one of the column's properties.
    #[inline]
    pub(super) fn meet(&mut self, property: Property<'a>, units: Units) {
        if !self.has_value {
            self.has_value = has_value(property);
            self.sample = self.sample.filter(|_| !self.has_value).or(Some(property));
        }
        self.unit = self.unit.or_else(|| property.unit(units));
    }

    /// Takes note of what was met in later rows.
    pub(super) fn absorb(&mut self, later: &Self) {
        if !self.has_value && later.has_value {
            (self.sample, self.has_value) = (later.sample, true);
        }
        self.unit = self.unit.or(later.unit);
    }

    /// The data type that a requirement demands of the property.
    pub(super) fn demanded_type(&self) -> Option<DataType> {
        self.demands.iter().find_map(|demand| demand.data_type).filter(|_| self.property().is_some())
    }

    /// The data type that a value typed into the column gets.
    pub(super) fn measure(&self) -> Option<DataType> {
        let defined = self.definition.filter(|it| it.kind() != Kind::Table).and_then(|it| it.measures().first());
        self.demanded_type().or(defined.copied())
    }

    /// The unit that the definition has for people, unless numbers are to be in SI.
    pub(super) fn defined_unit(&self, units: Units) -> Option<&'a str> {
        let definition = self.definition.filter(|it| units == Units::File && it.kind() != Kind::Table)?;
        definition.unit().filter(|_| self.measure().as_ref() == definition.measures().first())
    }

    pub(super) fn title(&self) -> String {
        match &self.holds {
            Holds::Property { set, name } => title::write(&Field::property(set, name), self.demanded_type(), self.unit),
            Holds::Field(reader) => title::write(reader.field(), None, self.unit),
        }
    }

    pub(super) fn label(&self, language: &str) -> &'a str {
        let defined = self.definition.and_then(|definition| definition.labels().get(language));
        defined.or(self.property().map(|(_, name)| name)).unwrap_or_default()
    }

    /// Whether what is typed into it is meant as text, so that a spreadsheet should leave it alone.
    pub(super) fn is_text(&self) -> bool {
        let value = self.sample.and_then(|sample| sample.value().ok());
        let kind = self.definition.map(PropertyDefinition::kind).or(value.as_ref().map(|value| value.kind()));
        let measure = self.measure().or_else(|| value.as_ref()?.as_scalar().and_then(Scalar::data_type));
        !matches!(kind, None | Some(Kind::Single | Kind::Quantity))
            || measure.map_or(self.unit.is_none(), |measure| measure.representation() == Representation::Text)
    }

    /// The items to choose from, for elements like this one.
    pub(super) fn items(&self, element: Element<'a>, units: Units) -> Vec<Data<'a>> {
        let mut lists = self.demands.iter().map(|demand| &demand.allowed).filter(|allowed| !allowed.is_empty());
        if let Some(first) = lists.next() {
            let by_all = first.iter().filter(|item| lists.clone().all(|other| other.contains(item)));
            return by_all.map(|item| self.allowed_value(item, element, units)).collect();
        }
        let texts: Vec<_> = match (&self.holds, self.definition.and_then(PropertyDefinition::enumeration)) {
            _ if self.demanded_type() == Some(DataType::Boolean) => return [true, false].map(Data::Boolean).into(),
            (Holds::Field(reader), _) => {
                attribute_items(reader.field(), element).iter().map(|it| (*it).into()).collect()
            }
            (_, Some(defined)) => defined.items().iter().map(|item| item.value().into()).collect(),
            _ => self.sample.and_then(Property::listed_items).into_iter().flatten().map(Into::into).collect(),
        };
        texts.into_iter().map(Data::Text).collect()
    }

    fn allowed_value(&self, item: &'a str, element: Element<'a>, units: Units) -> Data<'a> {
        let Some((measure, si)) = self.measure().filter(|it| it.is_number()).zip(item.parse::<f64>().ok()) else {
            return Data::Text(item.into());
        };
        let unit = element.unit(measure).ok().flatten().filter(|_| units == Units::File);
        let is_difference = self.definition.is_some_and(PropertyDefinition::is_difference);
        let conversion =
            unit.map(|unit| unit.conversion()).map(|it| if is_difference { it.without_offset() } else { it });
        let conversion = self.defined_unit(units).and_then(|_| self.definition?.unit_conversion()).or(conversion);
        Data::Real(conversion.map_or(si, |conversion| conversion.from_si(si)))
    }
}

fn attribute_items(field: &Field, element: Element<'_>) -> &'static [&'static str] {
    let name = match (field.links(), field.target()) {
        ([], Target::Attribute(name)) => name,
        ([], Target::PredefinedType) => "PredefinedType",
        _ => return &[],
    };
    element.attributes().iter().find(|attribute| attribute.name() == name).map_or(&[], |attribute| attribute.items())
}
