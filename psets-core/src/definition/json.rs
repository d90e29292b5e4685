//! The serde form of definitions. Keys after `deprecated` are written only where they say something.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Applicability, Definition, DefinitionBuilder, Enumeration, InRelease, Item, Kind, PropertyDefinition};
use super::{Code, OnEntity, Template, TextPattern, Translations};
use crate::Release;
use crate::error::{Error, Fault};
use crate::measure::{DataType, Range};
use crate::release::RELEASES;

/// The version of the stored forms. It is written as the current one, and a later one is refused.
#[derive(Default)]
pub(crate) struct Version;

impl Version {
    const CURRENT: u32 = 1;
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(Self::CURRENT)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            Self::CURRENT => Ok(Self),
            other => Err(serde::de::Error::custom(format_args!(
                "format version {other} is unknown; this psets reads version {}",
                Self::CURRENT
            ))),
        }
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SetJson {
    #[serde(default)]
    version: Version,
    name: String,
    release: Option<Release>,
    template: Option<Template>,
    #[serde(default)]
    applies_to: Vec<Applicability>,
    #[serde(default)]
    labels: Translations,
    #[serde(default)]
    deprecated: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    descriptions: Translations,
    #[serde(default, skip_serializing_if = "is_default")]
    quantities: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    complex: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    family: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    partial: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    standard: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    releases: BTreeMap<Release, InRelease>,
    properties: Vec<PropertyDefinition>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PropertyJson {
    name: String,
    kind: Kind,
    /// Data types, or the entity that a reference points to.
    #[serde(default)]
    measures: Vec<String>,
    #[serde(rename = "enum", skip_serializing_if = "Option::is_none")]
    enumeration: Option<EnumerationJson>,
    #[serde(default)]
    labels: Translations,
    #[serde(default)]
    deprecated: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    descriptions: Translations,
    #[serde(default, skip_serializing_if = "is_default")]
    required: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    one_item: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    difference: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<Range>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pattern: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    allowed_values: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    any_kind: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    aliases: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    revit_parameter: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    applies_to: Vec<OnEntity>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    columns: Vec<ColumnJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<Box<Definition>>,
    #[serde(default, skip_serializing_if = "is_default")]
    releases: BTreeMap<Release, InRelease>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ColumnJson {
    name: String,
    measure: DataType,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct EnumerationJson {
    name: String,
    values: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    items: BTreeMap<String, ItemJson>,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ItemJson {
    #[serde(skip_serializing_if = "is_default")]
    labels: Translations,
    #[serde(skip_serializing_if = "is_default")]
    descriptions: Translations,
    #[serde(skip_serializing_if = "is_default")]
    aliases: Vec<String>,
}

fn by_release(releases: [InRelease; RELEASES]) -> BTreeMap<Release, InRelease> {
    Release::ALL.iter().copied().zip(releases).filter(|(_, there)| !is_default(there)).collect()
}

fn per_release(mut releases: BTreeMap<Release, InRelease>) -> [InRelease; RELEASES] {
    std::array::from_fn(|i| releases.remove(&Release::ALL[i]).unwrap_or_default())
}

impl From<Enumeration> for EnumerationJson {
    fn from(enumeration: Enumeration) -> Self {
        let values = enumeration.items.iter().map(|item| item.value.clone()).collect();
        let items = enumeration
            .items
            .into_iter()
            .map(|Item { value, labels, descriptions, aliases }| (value, ItemJson { labels, descriptions, aliases }));
        Self { name: enumeration.name, values, items: items.filter(|(_, item)| !is_default(item)).collect() }
    }
}

impl TryFrom<EnumerationJson> for Enumeration {
    type Error = Error;

    fn try_from(mut json: EnumerationJson) -> Result<Self, Error> {
        let item = |value: &String| {
            let ItemJson { labels, descriptions, aliases } = json.items.remove(value).unwrap_or_default();
            Item { value: value.clone(), labels, descriptions, aliases }
        };
        let items = json.values.iter().map(item).collect();
        match json.items.keys().next() {
            Some(stray) => Err(Fault::unknown("item", stray, json.values.iter().map(String::as_str)).into()),
            None => Ok(Self { name: json.name, items }),
        }
    }
}

impl From<PropertyDefinition> for PropertyJson {
    fn from(property: PropertyDefinition) -> Self {
        let measures = property.measures.iter().map(|measure| measure.name());
        Self {
            name: property.name,
            kind: property.kind,
            measures: measures.chain(property.target.map(|target| target.name())).map(str::to_owned).collect(),
            enumeration: property.enumeration.map(Into::into),
            labels: property.labels,
            deprecated: property.deprecated,
            descriptions: property.descriptions,
            required: property.required,
            one_item: !property.several_items,
            difference: property.difference,
            unit: property.unit,
            range: property.range,
            pattern: property.pattern.map(|pattern| pattern.source),
            allowed_values: property.allowed_values,
            any_kind: property.any_kind,
            aliases: property.aliases,
            revit_parameter: property.revit_parameter,
            applies_to: property.applies_to,
            columns: property.columns.into_iter().map(|(name, measure)| ColumnJson { name, measure }).collect(),
            parts: property.parts,
            releases: by_release(property.releases),
        }
    }
}

impl TryFrom<PropertyJson> for PropertyDefinition {
    type Error = Error;

    fn try_from(json: PropertyJson) -> Result<Self, Error> {
        let kind = json.kind;
        let misfits = [
            (json.enumeration.is_some() != (kind == Kind::Enumerated), "`enum` and the kind enumerated go together"),
            (json.parts.is_some() != (kind == Kind::Complex), "`parts` and the kind complex go together"),
            (json.one_item && kind != Kind::Enumerated, "`one_item` is for the kind enumerated"),
            (!json.columns.is_empty() && kind != Kind::Table, "`columns` is for the kind table"),
            (json.measures.len() > 1 && kind == Kind::Reference, "a reference names at most one entity"),
        ];
        if let Some((_, message)) = misfits.into_iter().find(|misfit| misfit.0) {
            return Err(Fault::Invalid(message.to_owned()).into());
        }
        let (target, measures) = match kind {
            Kind::Reference => (json.measures.first().map(|name| name.parse()).transpose()?, Vec::new()),
            Kind::Enumerated if json.measures.is_empty() => (None, vec![DataType::Label]),
            _ => (None, json.measures.iter().map(|name| name.parse()).collect::<Result<_, _>>()?),
        };
        if kind == Kind::Enumerated && measures != [DataType::Label] {
            return Err(Fault::Invalid("the items of an enumeration are of the type IfcLabel".to_owned()).into());
        }
        Ok(Self {
            name: json.name,
            kind,
            measures,
            enumeration: json.enumeration.map(TryInto::try_into).transpose()?,
            several_items: !json.one_item,
            target,
            parts: json.parts,
            columns: json.columns.into_iter().map(|column| (column.name, column.measure)).collect(),
            labels: json.labels,
            descriptions: json.descriptions,
            required: json.required,
            deprecated: json.deprecated,
            difference: json.difference,
            unit: json.unit,
            range: json.range,
            pattern: json.pattern.map(TextPattern::new),
            allowed_values: json.allowed_values,
            any_kind: json.any_kind,
            aliases: json.aliases,
            revit_parameter: json.revit_parameter,
            applies_to: json.applies_to,
            own_type: Code(None),
            releases: per_release(json.releases),
        })
    }
}

impl From<Definition> for SetJson {
    fn from(set: Definition) -> Self {
        Self {
            version: Version,
            name: set.name,
            release: set.release,
            template: set.template,
            applies_to: set.applies_to,
            labels: set.labels,
            deprecated: set.deprecated,
            descriptions: set.descriptions,
            quantities: set.quantities,
            complex: set.complex,
            family: set.family,
            partial: set.partial,
            standard: set.standard,
            releases: by_release(set.releases),
            properties: set.properties,
        }
    }
}

impl TryFrom<SetJson> for Definition {
    type Error = Error;

    fn try_from(json: SetJson) -> Result<Self, Error> {
        let set = Self {
            name: json.name,
            release: json.release,
            template: json.template,
            applies_to: json.applies_to,
            labels: json.labels,
            descriptions: json.descriptions,
            properties: Vec::new(),
            quantities: json.quantities,
            complex: json.complex,
            family: json.family,
            partial: json.partial,
            standard: json.standard,
            deprecated: json.deprecated,
            releases: per_release(json.releases),
            rules: Code::default(),
        };
        DefinitionBuilder(set).with_properties(json.properties).build()
    }
}

impl Serialize for Definition {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SetJson::from(self.clone()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Definition {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        SetJson::deserialize(deserializer)?.try_into().map_err(serde::de::Error::custom)
    }
}

impl Serialize for PropertyDefinition {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        PropertyJson::from(self.clone()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PropertyDefinition {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = PropertyJson::deserialize(deserializer)?;
        let name = json.name.clone();
        json.try_into().map_err(|error: Error| serde::de::Error::custom(error.within(&name)))
    }
}
