//! Random valid values of a definition, for property-based tests.

use std::ops::Bound;

use proptest::collection::vec;
use proptest::prelude::{BoxedStrategy, Just, Strategy, any};
use proptest::sample::{select, subsequence};
use proptest::string::string_regex;

use super::{Demand, writable};
use crate::measure::{DataType, Range, Representation};
use crate::{BoundedValue, Column, Data, Definition, Interpolation, Kind, PropertyDefinition, ReferenceValue};
use crate::{Scalar, SetValue, TableValue, Value};

/// The size of numbers that no limit bounds.
const WIDTH: f64 = 1e6;

impl Definition {
    /// Values of the set that [`validate`](Self::validate) accepts. Optional properties are sometimes left out.
    ///
    /// Values are drawn within each property's range, pattern and items, and drawn again if a rule or the conversion of
    /// an own type refuses them. So give a required property of an own type a `pattern` or a `range` that mostly fits,
    /// or the test stops with too many rejections. A reference points to no record of any model.
    pub fn strategy(&self) -> BoxedStrategy<SetValue<'static>> {
        let member = |property: &PropertyDefinition| {
            let (values, own) = (candidates(property), property.clone());
            match property.required {
                true => property.strategy().prop_map(Some).boxed(),
                false => proptest::option::weighted(0.7, values).prop_map(move |it| valid(&own, &it?)).boxed(),
            }
        };
        let (members, set): (Vec<_>, _) = (self.properties.iter().map(member).collect(), self.clone());
        let gather = move |members: Vec<Option<Value<'static>>>| {
            let mut values = SetValue::new(set.name.clone());
            for (property, value) in set.properties.iter().zip(members) {
                value.into_iter().for_each(|value| values.push(property.name.clone(), value));
            }
            set.validate(&values).is_ok().then_some(values)
        };
        members.prop_filter_map("the values break a rule", gather).boxed()
    }
}

impl PropertyDefinition {
    /// Like [`Definition::strategy`], for one property. No value is null.
    pub fn strategy(&self) -> BoxedStrategy<Value<'static>> {
        let own = self.clone();
        let reason = format!("{} refuses the value; give it a pattern or a range that fits its type", self.name);
        candidates(self).prop_filter_map(reason, move |value| valid(&own, &value)).boxed()
    }
}

fn valid(property: &PropertyDefinition, value: &Value<'static>) -> Option<Value<'static>> {
    let value = property.conform_to(value, Demand::Writing).ok()?;
    (!value.is_null() && writable::check(&value, None).is_ok()).then_some(value)
}

/// Values that nearly always are valid.
fn candidates(property: &PropertyDefinition) -> BoxedStrategy<Value<'static>> {
    if let Some(parts) = property.parts() {
        return parts.strategy().prop_map(|parts| Value::Complex(Box::new(parts))).boxed();
    }
    if let Some(enumeration) = property.enumeration() {
        let items: Vec<_> = enumeration.items().iter().map(|item| text(DataType::Label, item.value.clone())).collect();
        let most = if property.several_items { items.len().min(3) } else { 1 };
        return subsequence(items, 1..=most).prop_map(|items| Value::Enumerated(Some(items))).boxed();
    }
    let Some(&measure) = property.measures.last() else {
        let entity = property.target.map_or("IfcMaterial", |target| target.name());
        let to = move |id| Value::Reference(Some(Box::new(ReferenceValue::new(entity, id, None))));
        return (1..1_000_000_u64).prop_map(to).boxed();
    };
    let own = |measure| scalars(measure, Some(property));
    match property.kind {
        Kind::Quantity => own(measure).prop_map(Value::Quantity).boxed(),
        Kind::List => vec(own(measure), 1..4).prop_map(|items| Value::List(Some(items))).boxed(),
        Kind::Bounded => ([own(measure), own(measure), own(measure)], 1..8_u8).prop_map(bounded).boxed(),
        Kind::Table => {
            let is_attached = !property.columns.is_empty();
            let column = |(at, measure)| if (at == 0) == is_attached { own(measure) } else { scalars(measure, None) };
            let row: Vec<_> = property.column_types().into_iter().enumerate().map(column).collect();
            let interpolation = proptest::option::of(select(Interpolation::ALL));
            (vec(row, 1..4), interpolation).prop_map(|(rows, interpolation)| table(&rows, interpolation)).boxed()
        }
        _ => own(measure).prop_map(Value::Single).boxed(),
    }
}

/// Each bit of `given` keeps one of the scalars.
fn bounded((mut scalars, given): ([Scalar<'static>; 3], u8)) -> Value<'static> {
    scalars.sort_by(|a, b| a.as_f64().unwrap_or(0.0).total_cmp(&b.as_f64().unwrap_or(0.0)));
    let [lower, set_point, upper] =
        std::array::from_fn(|at| if given >> at & 1 == 1 { scalars[at].clone() } else { Scalar::NULL });
    Value::Bounded(Box::new(BoundedValue::new(lower, upper, set_point)))
}

fn table(rows: &[Vec<Scalar<'static>>], interpolation: Option<Interpolation>) -> Value<'static> {
    let cells = |at: usize| rows.iter().map(|row| row[at].clone()).collect();
    Value::Table(Box::new(match rows[0].len() {
        2 => TableValue::new(cells(0), cells(1)).with_interpolation(interpolation),
        width => TableValue::attached((0..width).map(|at| Column::new(None, cells(at))).collect()),
    }))
}

fn text(measure: DataType, text: String) -> Scalar<'static> {
    Scalar::new(measure, Data::Text(text.into()))
}

/// Scalars of a measure, within the limits of the property if one is given.
fn scalars(measure: DataType, limits: Option<&PropertyDefinition>) -> BoxedStrategy<Scalar<'static>> {
    let of = move |data| Scalar::new(measure, data);
    let pattern = limits.and_then(|it| it.pattern.as_ref()?.compiled().ok()).map(|pattern| pattern.to_ecma());
    let range = limits.and_then(PropertyDefinition::range);
    let allowed = limits.map_or(&[][..], PropertyDefinition::allowed_values);
    match measure.representation() {
        Representation::Any => scalars(if range.is_some() { DataType::Real } else { DataType::Text }, limits),
        Representation::Boolean => any::<bool>().prop_map(Data::Boolean).prop_map(of).boxed(),
        Representation::Logical => {
            select(vec![Data::Boolean(true), Data::Boolean(false), Data::Unknown]).prop_map(of).boxed()
        }
        Representation::Reals => vec(-WIDTH..WIDTH, 2).prop_map(Data::Numbers).prop_map(of).boxed(),
        Representation::Integers => {
            vec((0..60).prop_map(f64::from), 3..=4).prop_map(Data::Numbers).prop_map(of).boxed()
        }
        _ if !allowed.is_empty() => {
            let number = move |literal: &str| literal.parse().ok().filter(|_| measure.is_number()).map(Data::Real);
            select(allowed.to_vec()).prop_map(move |it| of(number(&it).unwrap_or(Data::Text(it.into())))).boxed()
        }
        _ if measure == DataType::Monetary => {
            let currency = limits.and_then(PropertyDefinition::unit).unwrap_or("EUR").to_owned();
            numbers(measure, range).prop_map(move |amount| of(Data::Real(amount)).with_currency(&currency)).boxed()
        }
        _ if measure.is_number() => numbers(measure, range).prop_map(Data::Real).prop_map(of).boxed(),
        _ => {
            // The generator takes no anchors.
            let own = pattern.and_then(|pattern| string_regex(&pattern[1..pattern.len() - 1]).ok());
            let texts = own.or_else(|| string_regex(&syntax(measure)).ok()).expect("the syntaxes are well formed");
            texts.prop_map(move |it| text(measure, it)).boxed()
        }
    }
}

fn syntax(measure: DataType) -> String {
    const DATE: &str = "(19|20)[0-9]{2}-(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])";
    const TIME: &str = "([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](Z|[+-]0[0-9]:00)?";
    match measure {
        DataType::Date => DATE.to_owned(),
        DataType::DateTime => format!("{DATE}T{TIME}"),
        DataType::TimeOfDay => TIME.to_owned(),
        DataType::Duration => "P([1-9]Y)?[1-9][0-9]?D(T[1-9]H)?".to_owned(),
        DataType::Binary => "0[0-9A-F]{1,8}".to_owned(),
        _ => r"\PC{0,24}".to_owned(),
    }
}

fn numbers(measure: DataType, range: Option<Range>) -> BoxedStrategy<f64> {
    let number = |bound| if let Bound::Included(it) | Bound::Excluded(it) = bound { Some(it) } else { None };
    let ranges = || [measure.range(), range].into_iter().flatten();
    // Nothing is colder than 0 K or counts less than nothing, though the schema does not say so.
    let natural = matches!(measure, DataType::ThermodynamicTemperature | DataType::Count).then_some(0.0);
    let upper = ranges().filter_map(|range| number(range.upper())).reduce(f64::min);
    let lower = ranges().filter_map(|range| number(range.lower())).reduce(f64::max);
    let lower = lower.or(natural.filter(|zero| upper.is_none_or(|upper| upper > *zero)));
    let lower = lower.unwrap_or_else(|| upper.map_or(-WIDTH, |upper| upper.min(0.0) * 2.0 - WIDTH));
    let upper = upper.unwrap_or(lower.max(0.0) * 2.0 + WIDTH);
    let is_whole = measure.representation() != Representation::Real;
    match lower < upper {
        true => (lower..=upper).prop_map(move |number| if is_whole { number.round() } else { number }).boxed(),
        false => Just(lower).boxed(),
    }
}
