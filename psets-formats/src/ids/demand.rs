//! What an IDS demands of one property, in the terms of a definition. It never allows less than the IDS does.

use std::cmp::Ordering;
use std::ops::Bound;

use psets_core::PropertyDefinition;
use psets_core::measure::{DataType, Range, Representation};

use super::parameter::{Limit, Quantity};
use super::{Parameter, PropertyFilter};
use crate::field::limit;

#[derive(Clone, PartialEq)]
pub(super) struct Demand {
    /// `IfcValue` where the IDS does not say, or names a type that only attributes have.
    pub(super) measure: DataType,
    values: Vec<String>,
    patterns: Vec<String>,
    lower: Bound<f64>,
    upper: Bound<f64>,
}

impl Demand {
    /// Any value of a measure.
    pub(super) fn any(measure: DataType) -> Self {
        Self { measure, values: Vec::new(), patterns: Vec::new(), lower: Bound::Unbounded, upper: Bound::Unbounded }
    }

    /// `left_out` gets the name of each restriction that a definition cannot hold.
    pub(super) fn new(filter: &PropertyFilter, left_out: &mut Vec<&'static str>) -> Self {
        let measure = filter.data_type().and_then(|data_type| data_type.data_type());
        let mut demand = Self::any(measure.unwrap_or(DataType::AnyValue));
        if let Some(value) = filter.value() {
            demand.restrict(value, left_out);
        }
        demand
    }

    fn restrict(&mut self, value: &Parameter, left_out: &mut Vec<&'static str>) {
        let is_open = self.measure == DataType::AnyValue;
        let is_text = is_open || self.measure.representation() == Representation::Text;
        let is_logical = self.measure == DataType::Logical;
        self.values = value.values().map(|text| if is_text { text } else { text.trim() }.to_owned()).collect();
        self.values.iter_mut().filter(|_| is_logical).for_each(|text| text.make_ascii_lowercase());
        if is_text {
            self.patterns = value.0.patterns.iter().map(|pattern| pattern.to_strict()).collect();
        } else if value.patterns().len() > 0 {
            left_out.push("pattern");
        }
        let mut lengths = Vec::new();
        for limit in &value.0.limits {
            match (limit.quantity, limit.number) {
                (Quantity::Value, Some(number)) if is_open || self.measure.is_number() => {
                    let bound = if limit.is_inclusive { Bound::Included(number) } else { Bound::Excluded(number) };
                    *if limit.side.is_gt() { &mut self.lower } else { &mut self.upper } = bound;
                }
                (Quantity::Length, _) if is_text && self.patterns.is_empty() => lengths.push(limit),
                (Quantity::Value, _) => left_out.push("range"),
                _ => left_out.push("limit of length"),
            }
        }
        if !lengths.is_empty() {
            let pattern = length_pattern(&lengths);
            match psets_pattern::validate(&pattern) {
                Ok(()) => self.patterns.push(pattern),
                Err(_) => left_out.push("limit of length"),
            }
        }
    }

    pub(super) fn has_limits(&self) -> bool {
        *self != Self::any(self.measure)
    }

    /// Makes it allow what `other` allows too.
    pub(super) fn widen(&mut self, other: &Self) {
        for (own, others) in [(&mut self.values, &other.values), (&mut self.patterns, &other.patterns)] {
            if others.is_empty() {
                own.clear();
            } else if !own.is_empty() {
                let new: Vec<_> = others.iter().filter(|text| !own.contains(text)).cloned().collect();
                own.extend(new);
            }
        }
        let is_within = |range: Range, bound| limit(bound).is_some_and(|number| range.contains(number));
        if other.lower == Bound::Unbounded || is_within(Range::new(other.lower, Bound::Unbounded), self.lower) {
            self.lower = other.lower;
        }
        if other.upper == Bound::Unbounded || is_within(Range::new(Bound::Unbounded, other.upper), self.upper) {
            self.upper = other.upper;
        }
        if self.measure != other.measure {
            self.measure = DataType::AnyValue;
        }
    }

    /// An IDS does not say a property's kind, so the definition takes any.
    pub(super) fn apply(self, property: PropertyDefinition) -> PropertyDefinition {
        let mut property = property.with_any_kind(true).with_allowed_values(self.values);
        if !self.patterns.is_empty() {
            property = property.with_pattern(self.patterns.join("|"));
        }
        if (self.lower, self.upper) != (Bound::Unbounded, Bound::Unbounded) {
            property = property.with_range(Range::new(self.lower, self.upper));
        }
        property
    }
}

fn length_pattern(limits: &[&Limit]) -> String {
    let on_side = |side| limits.iter().find(|limit| limit.side == side || limit.side == Ordering::Equal);
    let least = on_side(Ordering::Greater).map_or("0", |limit| &limit.text);
    format!(r"[\s\S]{{{least},{}}}", on_side(Ordering::Less).map_or("", |limit| &limit.text))
}
