//! A value that a rule reads, and what it becomes at its target.

use std::fmt;

use psets_core::measure::{DataType, unit};
use psets_core::text::{DecimalMark, fold};
use psets_core::{Kind, PropertyDefinition, Scalar, Value};
use psets_ifc::{Element, Property, Source, Units, is_placeholder};

use super::rule::{Origin, Rule, Translation};
use crate::Diagnostics;
use crate::text::{NumberStyle, ValueType, to_cell};

pub(super) struct Content<'r, 'm> {
    origin: &'r Origin<'m>,
    /// `None` if the origin is a dotted field.
    pub(super) property: Option<Property<'m>>,
    /// In SI.
    pub(super) value: Value<'m>,
    /// In the file's units, which it names.
    pub(super) text: String,
    has_unit: bool,
}

impl<'r, 'm> Content<'r, 'm> {
    /// `None` if a dotted field has no value.
    pub(super) fn read(
        origin: &'r Origin<'m>,
        element: Element<'m>,
        property: Option<Property<'m>>,
    ) -> Result<Option<Self>, String> {
        match (origin, property) {
            (Origin::Dotted(_, reader), _) => {
                let read = |units| reader.read_in(element, units).map_err(|error| error.cause().to_owned());
                let (si, file) = (read(Units::Si)?, read(Units::File)?);
                let (text, has_unit) = (file.to_string(), file.unit().is_some());
                let value = si.value().filter(|_| !si.is_missing()).map(|value| match value {
                    // Most elements have one material or code, and a property for it is a single value.
                    Value::List(Some(items)) if items.len() == 1 => Value::Single(items[0].clone()),
                    Value::List(_) => {
                        Value::Single(Scalar::new(DataType::Label, psets_core::Data::Text(text.clone().into())))
                    }
                    value => value.clone(),
                });
                Ok(value.map(|value| Self { origin, property: None, value, text, has_unit }))
            }
            (_, None) => Ok(None),
            (_, Some(source)) => {
                let unreadable = |error: crate::Error| error.cause();
                let text = to_cell(source, Units::File, None).map_err(unreadable)?.to_string();
                let has_unit = source.unit(Units::File).is_some();
                Ok(Some(Self { origin, property, value: source.value().map_err(unreadable)?, text, has_unit }))
            }
        }
    }

    /// Whether it is null or a placeholder.
    pub(super) fn is_hollow(&self) -> bool {
        self.value.is_null() || is_placeholder(self.property.map_or("", Property::name), &self.value)
    }

    /// Whether it is an occurrence's own null, over a value of its type.
    pub(super) fn hides_value(&self, element: Element<'m>) -> bool {
        let own = self.property.filter(|property| property.source() == Source::Own && self.value.is_null());
        let hidden = own.and_then(|own| element.type_object()?.property(own.set(), own.name()));
        hidden.is_some_and(|hidden| hidden.value().is_ok_and(|value| !value.is_null()))
    }

    /// The position of the translation for this value: one that is exact, else one in another letter case.
    pub(super) fn translation(&self, translations: &[Translation]) -> Option<usize> {
        translations.iter().position(|translation| translation.from == self.text).or_else(|| {
            let folded = translations.first().map(|_| fold(self.text.trim()))?;
            translations.iter().position(|translation| translation.folded == folded)
        })
    }

    /// The value at its target; `None` if the property can be kept as it is.
    ///
    /// It keeps its data type, unless the target's definition or the rule gives another.
    pub(super) fn convert(
        &self,
        rule: &Rule<'m>,
        element: Element<'m>,
        definition: Option<&PropertyDefinition>,
        translation: Option<&str>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Value<'m>>, String> {
        let is_bare = !self.has_unit && !matches!(self.value.kind(), Kind::Table | Kind::Complex | Kind::Reference);
        let own_measure = self.value.scalars().find_map(Scalar::data_type);
        let own =
            ValueType::new(element, None, self.property).or_else(|| Some(ValueType::single(element, own_measure?)));
        let retyped = |measure| own.clone().map_or(ValueType::single(element, measure), |own| own.retyped(measure));
        let by_unit = || {
            let symbol = rule.unit.as_deref().filter(|_| is_bare && !self.value.is_null())?;
            let measure = unit::likely_measure(symbol)?;
            diagnostics.note(format_args!("{}: a number in {symbol} is written as an {measure}", rule.place));
            Some(measure)
        };
        let defined = definition.and_then(|definition| ValueType::new(element, Some(definition), None));
        let is_defined = defined.is_some();
        let given = defined.or_else(|| rule.data_type.or_else(by_unit).map(retyped));

        // Whoever typed a text may have put either mark between thousands.
        let is_typed = translation.is_none() && self.value.scalars().any(|scalar| scalar.as_str().is_some());
        let decimal = if is_typed { DecimalMark::Either } else { DecimalMark::LikelyPoint };
        let style = NumberStyle { unit: rule.unit.as_deref(), needs_unit: true, decimal, ..NumberStyle::default() };
        if let Some(text) = translation {
            let label = || ValueType::single(element, DataType::Label);
            return given.or(own).unwrap_or_else(label).parse(text, style).map(Some);
        }
        let is_same = |target: &ValueType<'m>| (target.kind(), target.measure()) == (self.value.kind(), own_measure);
        match given.filter(|target| !self.value.is_null() && !is_same(target)) {
            Some(target) if is_bare || target.is_text() || !is_defined => target.parse(&self.text, style).map(Some),
            _ => Ok(self.property.is_none().then(|| self.value.clone())),
        }
    }
}

/// Where the value is from.
impl fmt::Display for Content<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.property {
            Some(property) => write!(f, "{}.{}", property.set(), property.name()),
            None => self.origin.fmt(f),
        }
    }
}

/// Whether two values say the same, whatever their kinds and data types.
pub(super) fn agrees(a: &Value<'_>, b: &Value<'_>) -> bool {
    let bare = |value: &Value<'_>| {
        let scalars = value.scalars().map(|scalar| Scalar::untyped(scalar.data().clone().into_owned()));
        Value::List(Some(scalars.collect()))
    };
    a.is_close(b) || a.scalars().next().is_some() && bare(a).is_close(&bare(b))
}
