//! Comparisons as JSON, with values in SI.

use psets_core::{Kind, Scalar};
use psets_ifc::{Difference, Property, Units};
use serde::Serialize;

use super::{ElementChange, FieldChange, Status};
use crate::ElementRef;
use crate::query::FieldValue;

#[derive(Serialize)]
pub(crate) struct DifferenceJson<'a> {
    change: &'static str,
    #[serde(flatten)]
    element: ElementRef<'a>,
    set: &'a str,
    property: &'a str,
    before: Option<Side<'a>>,
    after: Option<Side<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    detail: Option<[String; 2]>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Side<'a> {
    Read { kind: Kind, measure: Option<String>, value: FieldValue<'a>, unit: Option<&'a str>, source: &'static str },
    Unreadable { kind: Kind, error: String },
}

#[derive(Serialize)]
pub(crate) struct ElementChangeJson<'a> {
    change: &'static str,
    #[serde(flatten)]
    element: ElementRef<'a>,
    fields: Vec<FieldChangeJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<&'a str>,
}

#[derive(Serialize)]
struct FieldChangeJson<'a> {
    field: &'a str,
    before: Option<&'a FieldValue<'a>>,
    after: Option<&'a FieldValue<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    detail: Option<&'a [String; 2]>,
}

impl<'a> From<&Difference<'a>> for DifferenceJson<'a> {
    fn from(difference: &Difference<'a>) -> Self {
        let side = |property: Property<'a>| match FieldValue::of_property(property, Units::Si) {
            Ok(value) => Side::Read {
                kind: value.value().map_or(property.kind(), |value| value.kind()),
                measure: value.value().and_then(|it| it.scalars().find_map(Scalar::type_name)).map(str::to_owned),
                unit: value.unit(),
                value,
                source: property.source().name(),
            },
            Err(error) => Side::Unreadable { kind: property.kind(), error: error.to_string() },
        };
        Self {
            change: Status::of(*difference).name(),
            element: difference.element().into(),
            set: difference.set(),
            property: difference.property(),
            before: difference.before().map(side),
            after: difference.after().map(side),
            detail: difference.in_referred_record().map(|inner| super::fields::detail(&inner)),
        }
    }
}

impl<'a> ElementChangeJson<'a> {
    pub(crate) fn new(change: &'a ElementChange<'_>, model: Option<&'a str>) -> Self {
        let field = |change: &'a FieldChange<'_>| FieldChangeJson {
            field: change.field(),
            before: change.before(),
            after: change.after(),
            error: change.error(),
            detail: change.detail(),
        };
        let fields = change.fields().iter().map(field).collect();
        Self { change: change.status().name(), element: change.element().into(), fields, model }
    }
}
