//! Which IFC measure a dictionary's number is, by its physical quantity, its unit or its dimension.

use psets_core::measure::{DataType, Dimension, unit as symbols};

use super::read::text;
use super::unit::{self, Meaning};
use crate::draft;
use crate::json::Node;

const EXPONENTS: [&str; 7] = [
    "DimensionLength",
    "DimensionMass",
    "DimensionTime",
    "DimensionElectricCurrent",
    "DimensionThermodynamicTemperature",
    "DimensionAmountOfSubstance",
    "DimensionLuminousIntensity",
];

/// A measure, and a warning if it is a guess or only a plain number.
pub(super) struct Choice {
    pub(super) measure: DataType,
    pub(super) doubt: Option<String>,
}

/// `plain` is the type that the property's `DataType` gives, and `code` is its unit.
pub(super) fn choose(property: &Node, code: Option<&str>, plain: DataType) -> Choice {
    let sure = |measure| Choice { measure, doubt: None };
    let doubtful = |measure, cause: String| Choice { measure, doubt: Some(format!("{cause}, so it is an {measure}")) };
    let dimension = dimension(property);
    let fits = |measure: &DataType| match code {
        Some(code) => unit::conversion(code, *measure).is_some(),
        None => dimension.is_some() && measure.dimension() == dimension,
    };
    // A name such as "torque" settles which of the fitting measures is meant.
    let named = text(property, &["PhysicalQuantity"]).and_then(|name| draft::data_type(&name.replace(' ', "")).ok());
    if let Some(measure) = named.filter(fits) {
        return sure(measure);
    }
    let fitting = dimension.map(distinct_measures).unwrap_or_default();
    let Some(code) = code else {
        return match fitting[..] {
            [] if dimension.is_none() => sure(plain),
            [] => doubtful(plain, "IFC has no measure of its dimension".to_owned()),
            [only] => sure(only),
            [usual, other, ..] => doubtful(usual, format!("it has no unit, and its dimension fits {other} too")),
        };
    };
    match unit::meaning(code) {
        Meaning::Listed(DataType::Real, _) => sure(plain),
        Meaning::Listed(measure, _) => sure(measure),
        Meaning::WithoutMeasure => doubtful(plain, format!("no measure is known for {code}")),
        Meaning::Unlisted => {
            let likely = symbols::likely_measure(code).or(fitting.first().copied());
            doubtful(likely.unwrap_or(plain), format!("{code} is not one of bSDD's units"))
        }
    }
}

/// `None` for a pure number, and where none is stated.
fn dimension(property: &Node) -> Option<Dimension> {
    let all = text(property, &["Dimension"]).unwrap_or_default();
    let exponent = |at: usize| {
        let own = EXPONENTS.get(at).and_then(|key| text(property, &[key]));
        own.as_deref().or(all.split_whitespace().nth(at)).and_then(|number| number.parse().ok()).unwrap_or(0)
    };
    Some(Dimension::new(std::array::from_fn(exponent))).filter(|dimension| *dimension != Dimension::NONE)
}

/// The measures of a dimension, less those that only restrict another's range.
fn distinct_measures(dimension: Dimension) -> Vec<DataType> {
    symbols::measures_of(dimension).filter(|measure| measure.base() == *measure).collect()
}
