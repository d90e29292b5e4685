//! A property's own limits: its range, its pattern and its allowed values.
//!
//! A Rust type does not keep these, so a draft may break them. They are checked after a value's type.

use psets_pattern::Pattern;

use super::PropertyDefinition;
use crate::error::{Error, Fault};
use crate::{Data, Scalar, Value};

/// A pattern with the outcome of compiling it. [`DefinitionBuilder::build`](super::DefinitionBuilder::build) refuses
/// one that did not compile.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TextPattern {
    pub(super) source: String,
    compiled: Result<Pattern, String>,
}

impl TextPattern {
    pub(crate) fn new(source: String) -> Box<Self> {
        let compiled = Pattern::new(&source).map_err(|error| format!("the pattern {source:?} is malformed: {error}"));
        Box::new(Self { source, compiled })
    }

    pub(super) fn compiled(&self) -> Result<&Pattern, Error> {
        self.compiled.as_ref().map_err(|message| Fault::Invalid(message.clone()).into())
    }
}

/// Whether a number counts as an allowed one. This is the tolerance of buildingSMART's IDS: a millionth of `wanted`,
/// and another millionth.
///
/// ```
/// assert!(psets_core::is_within_tolerance(1.000002, 1.0));
/// assert!(!psets_core::is_within_tolerance(1.0000021, 1.0));
/// ```
pub const fn is_within_tolerance(found: f64, wanted: f64) -> bool {
    let tolerance = wanted.abs() * 1e-6 + 1e-6;
    // A number that is written exactly on the bound must not fall outside by rounding.
    let rounding = wanted.abs().max(tolerance) * 4.0 * f64::EPSILON;
    (found - wanted).abs() <= tolerance + rounding
}

fn spells(literal: &str, data: &Data<'_>) -> bool {
    match data {
        Data::Text(text) => text == literal,
        Data::Boolean(true) => matches!(literal, "true" | "1"),
        Data::Boolean(false) => matches!(literal, "false" | "0"),
        Data::Integer(found) => {
            literal.parse().map_or_else(|_| literal.parse() == Ok(*found as f64), |wanted: i64| wanted == *found)
        }
        Data::Real(found) => {
            literal.parse().is_ok_and(|wanted: f64| wanted.is_finite() && is_within_tolerance(*found, wanted))
        }
        Data::Null | Data::Unknown | Data::Numbers(_) => false,
    }
}

/// The item that a text may have been meant for.
pub(super) fn near(found: &str, items: &[String]) -> Option<String> {
    crate::suggest(found, items.iter().map(String::as_str)).map(str::to_owned)
}

impl PropertyDefinition {
    /// Checks a value that already has the property's kind and measures. In a table, the limits hold for the output.
    pub(super) fn check_limits(&self, value: &Value<'_>) -> Result<(), Error> {
        if self.range.is_none() && self.pattern.is_none() && self.allowed_values.is_empty() {
            return Ok(());
        }
        let Value::Table(table) = value else { return value.scalars().try_for_each(|scalar| self.admit(scalar)) };
        let Some(output) = table.columns().get(usize::from(!table.is_attached())) else { return Ok(()) };
        let checked = output.values().iter().try_for_each(|cell| self.admit(cell));
        checked.map_err(|error| output.name().into_iter().fold(error, Error::within))
    }

    pub(super) fn admit(&self, scalar: &Scalar<'_>) -> Result<(), Error> {
        if scalar.is_null() {
            return Ok(());
        }
        if let (Some(found), Some(own), Some(_)) = (scalar.currency(), self.unit.as_deref(), self.range)
            && found != own
        {
            let cause = format!("its limits are in {own}, and a currency is never converted");
            return Err(Fault::Refused { found: scalar.to_string(), cause }.into());
        }
        if let (Some(value), Some(range)) = (scalar.as_f64(), self.range)
            && !range.admits(value)
        {
            let unit = self.unit.clone().zip(self.unit_conversion());
            return Err(Fault::OutsideProperty { value, range, unit }.into());
        }
        if let Some(pattern) = &self.pattern {
            let compiled = pattern.compiled()?;
            if !scalar.as_str().is_some_and(|text| compiled.is_match(text)) {
                return Err(Fault::Pattern { found: scalar.to_string(), pattern: pattern.source.clone() }.into());
            }
        }
        if self.allowed_values.is_empty() || self.allowed_values.iter().any(|literal| spells(literal, scalar.data())) {
            return Ok(());
        }
        let near = near(scalar.as_str().unwrap_or_default(), &self.allowed_values);
        Err(Fault::NotAllowed { found: scalar.to_string(), near, items: self.allowed_values.clone() }.into())
    }
}
