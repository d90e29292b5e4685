//! Whether an element passes a test.

use std::cmp::Ordering;

use psets_core::measure::unit::{Assigned, bare_number};
use psets_core::measure::{DataType, compare_times};
use psets_core::text::{DecimalMark, fold, narrow, parse_truth, split_number};
use psets_core::{Data, Kind, Scalar, Value};
use psets_ifc::{Element, Model, Units};

use super::field::{Field, Target};
use super::reader::FieldReader;
use super::test::{Condition, Operand, Operator, Reading, Test};
use super::value::FieldValue;
use crate::text::{NumberStyle, ValueType, describe};
use crate::{Error, ErrorKind};

/// Of the verdicts on an element's materials, the first in this order counts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    /// The test has several readings, as a number without its unit has.
    Unclear(String),
    Passes,
    /// Of the properties that match the field, one passes and one fails.
    Disputed(String),
    /// The value cannot be read, or its order is not known.
    Unknown(String),
    Fails,
    /// The value is of another sort, as text is for `> 5`, and so fails.
    Incomparable(String),
    Lacks,
}

impl Verdict {
    pub(super) fn cause(&self) -> Option<&str> {
        match self {
            Self::Unclear(cause) | Self::Disputed(cause) | Self::Unknown(cause) | Self::Incomparable(cause) => {
                Some(cause)
            }
            Self::Passes | Self::Fails | Self::Lacks => None,
        }
    }
}

/// A field that only a table knows: one of its titles, or a column of its lists.
pub(crate) trait Computed<'m>: Sync {
    /// Whether each of an element's materials has its own value.
    fn is_of_material(&self) -> bool;

    /// The value on the element, or on one layer of it.
    fn read(&self, element: Element<'m>, layer: Option<Option<Element<'m>>>) -> Result<Value<'static>, Error>;

    /// A test's number, for comparing with the one that was found.
    fn number(&self, text: &str, found: &Scalar<'_>) -> Result<Scalar<'static>, String>;
}

/// How a table wants tests to be judged.
#[derive(Clone, Copy)]
pub(crate) struct Lens<'t, 'm> {
    pub(crate) computed: &'t [(Field, Box<dyn Computed<'m> + 't>)],
    /// Whether an element passes a test of its materials if one of them does alone.
    pub(crate) is_by_layer: bool,
}

impl Lens<'_, '_> {
    pub(super) const PLAIN: Self = Self { computed: &[], is_by_layer: false };
}

/// A test, ready for the elements of one model.
pub(super) struct Judge<'t, 'm> {
    pub(super) reader: FieldReader<'m>,
    pub(super) condition: &'t Condition,
    computed: Option<&'t dyn Computed<'m>>,
    is_by_layer: bool,
}

impl Test {
    /// Of several readings, that one counts whose field is the longest name that the model has.
    pub(super) fn judge<'t, 'm>(&'t self, model: &'m Model, lens: Lens<'t, 'm>) -> Result<Judge<'t, 'm>, Error> {
        let computed = |field: &Field| lens.computed.iter().find(|(known, _)| known == field).map(|(_, it)| &**it);
        let occurs = |Reading { field, .. }: &&Reading| {
            computed(field).is_some() || field.reader(model).lookup.is_some_and(|lookup| lookup.occurs())
        };
        let longest = self.readings.iter().filter(occurs).max_by_key(|reading| reading.field.as_str().len());
        let Reading { field, condition } = longest.unwrap_or(&self.readings[0]);
        let condition = condition.as_ref().map_err(|cause| Error::new(ErrorKind::Query, cause))?;
        match (computed(field), field.target()) {
            (None, Target::List(_)) => Err(field.lacks_list()),
            (computed, _) => {
                Ok(Judge { reader: field.reader(model), condition, computed, is_by_layer: lens.is_by_layer })
            }
        }
    }
}

impl<'m> Judge<'_, 'm> {
    pub(super) fn wants_missing(&self) -> bool {
        matches!(self.condition, Condition::Missing)
    }

    pub(super) fn is_computed(&self) -> bool {
        self.computed.is_some()
    }

    pub(super) fn is_of_material(&self) -> bool {
        self.computed.map_or(self.reader.field.is_of_material(), Computed::is_of_material)
    }

    /// The verdict on an element that has the test's very value.
    pub(super) fn verdict_if_equal(&self) -> Verdict {
        if matches!(self.condition, Condition::Compare(Operator::NotEqual, _)) {
            Verdict::Fails
        } else {
            Verdict::Passes
        }
    }

    pub(super) fn verdict(&self, element: Element<'m>) -> Verdict {
        let materials = (self.is_by_layer && self.is_of_material()).then(|| element.materials().ok()).flatten();
        let of_layers = materials.into_iter().flatten().map(|it| self.verdict_in(element, Some(Some(it.into_any()))));
        of_layers.min().unwrap_or_else(|| self.verdict_in(element, None))
    }

    /// The verdict on the element, or on one layer of it.
    pub(super) fn verdict_in(&self, element: Element<'m>, layer: Option<Option<Element<'m>>>) -> Verdict {
        let found = match (self.computed, layer.filter(|_| self.is_of_material())) {
            (Some(computed), layer) => computed.read(element, layer).map(FieldValue::of_value),
            (None, Some(Some(material))) => self.reader.read_of_material(material, Units::Si),
            (None, Some(None)) => Ok(FieldValue::default()),
            (None, None) => self.reader.read(element),
        };
        let error = match found {
            Ok(found) => return self.verdict_on(element, &found),
            Err(error) => error.cause(),
        };
        let rivals = if self.is_computed() { Vec::new() } else { self.reader.rivals(element) };
        let verdict_on = |rival| FieldValue::of_property(rival, Units::Si).map(|it| self.verdict_on(element, &it));
        let mut verdicts = rivals.into_iter().map(verdict_on).collect::<Result<Vec<_>, _>>().unwrap_or_default();
        verdicts.sort();
        match &verdicts[..] {
            [] => Verdict::Unknown(error),
            [Verdict::Passes, .., last] if *last != Verdict::Passes => Verdict::Disputed(error),
            [first, ..] => first.clone(),
        }
    }

    fn verdict_on(&self, element: Element<'m>, found: &FieldValue<'m>) -> Verdict {
        match found.is_missing() {
            true if self.wants_missing() => Verdict::Passes,
            true => Verdict::Lacks,
            false => match self.passes(element, found) {
                Ok(true) => Verdict::Passes,
                Ok(false) => Verdict::Fails,
                Err(Verdict::Unknown(cause)) => Verdict::Unknown(format!("{}: {cause}", describe(element))),
                Err(verdict) => verdict,
            },
        }
    }

    fn passes(&self, element: Element<'m>, found: &FieldValue<'m>) -> Result<bool, Verdict> {
        match self.condition {
            Condition::Holds => Ok(found.value().is_none_or(|value| !self.is_denial(value))),
            Condition::Present => Ok(true),
            Condition::Missing => Ok(false),
            Condition::Contains(Operand { text: wanted, .. }) => {
                if found.scalar().is_some() && found.unit().is_some() {
                    return Err(Verdict::Incomparable(format!("{found} is no text; compare it with =, < or >")));
                }
                let text = found.scalar().and_then(Scalar::as_str).map_or_else(|| found.to_string(), str::to_owned);
                Ok(fold(&text).contains(&fold(wanted)))
            }
            Condition::Compare(operator, operands) => {
                self.compares(comparable(found)?, *operator, &self.parse(element, found, operands)?)
            }
            Condition::CompareTyped(operator, wanted) => self.compares(comparable(found)?, *operator, wanted),
        }
    }

    /// Whether the value is false or unknown. Exporters also write a property's truth as a word.
    fn is_denial(&self, value: &Value<'_>) -> bool {
        let is_property = matches!(self.reader.field.target(), Target::Property { .. });
        let denies = |scalar: &Scalar<'_>| match scalar.data() {
            Data::Boolean(false) | Data::Unknown => true,
            Data::Text(word) => is_property && word.chars().nth(1).is_some() && parse_truth(word) == Some(false),
            _ => false,
        };
        value.scalars().next().is_some() && value.scalars().all(denies)
    }

    fn compares(&self, value: &Value<'_>, operator: Operator, wanted: &[Value<'_>]) -> Result<bool, Verdict> {
        // Two GlobalIds may differ in letter case alone.
        let is_exact = *self.reader.field.target() == Target::GlobalId && !operator.needs_order();
        let mut outcomes = Vec::new();
        for item in value.scalars().filter(|item| !item.is_null()) {
            for wanted in wanted.iter().flat_map(Value::scalars) {
                outcomes.push(operator.accepts(match is_exact {
                    true => Some(item.as_str().cmp(&wanted.as_str())),
                    false => compare(item, wanted, operator.needs_order())?,
                }));
            }
        }
        Ok(if operator == Operator::NotEqual { !outcomes.contains(&false) } else { outcomes.contains(&true) })
    }

    /// The texts as values of the type that was found. In `in 100; 200 mm`, the unit holds for both.
    fn parse(
        &self,
        element: Element<'m>,
        found: &FieldValue<'m>,
        operands: &[Operand],
    ) -> Result<Vec<Value<'static>>, Verdict> {
        let is_id = *self.reader.field.target() == Target::Id;
        let texts = operands.iter().map(|it| if is_id { it.text.trim_start_matches('#') } else { &it.text });
        let symbol = texts.clone().map(|text| split_number(text).1).rfind(|symbol| !symbol.is_empty());
        let number = found.value().and_then(|value| value.scalars().find(|it| it.as_f64().is_some()));
        if let Some((computed, number)) = self.computed.zip(number) {
            let with_unit = |text: &str| match (split_number(text), symbol) {
                ((digits, ""), Some(symbol)) => computed.number(&format!("{digits} {symbol}"), number),
                _ => computed.number(text, number),
            };
            return texts.map(|text| with_unit(text).map(Value::Single).map_err(Verdict::Unclear)).collect();
        }
        let difference = found.property().and_then(|it| it.definition()).filter(|it| it.is_difference());
        if let Some((number, measure)) = number.zip(found.measure()).filter(|_| symbol.is_none()) {
            // Only a measure without an SI unit takes that of its property.
            let own = found.property().filter(|_| measure.si_unit().is_none());
            let unit = element.unit_for(own, 0, number).map_err(|error| Verdict::Unknown(error.cause()))?;
            let unit = unit.map_or(Assigned::Si, |unit| Assigned::Unit(unit.symbol(), unit.conversion()));
            for bare in texts.clone().filter_map(|text| DecimalMark::LikelyPoint.parse(&narrow(text)).ok()) {
                bare_number(bare, measure, difference.is_some(), unit).map_err(|it| Verdict::Unclear(it.cause()))?;
            }
        }
        let value_type = match found.property() {
            Some(property) => ValueType::new(element, difference, Some(property)).map(ValueType::detached),
            None => found.measure().map(|measure| ValueType::single(element, measure)),
        };
        let value_type = value_type.ok_or_else(|| Verdict::Incomparable("the value has no data type".into()))?;
        let style = NumberStyle { unit: symbol, ..NumberStyle::default() };
        texts.map(|text| value_type.parse(text, style).map_err(Verdict::Incomparable)).collect()
    }
}

fn comparable<'v, 'm>(found: &'v FieldValue<'m>) -> Result<&'v Value<'m>, Verdict> {
    let cause = match found.value() {
        Some(value) if matches!(value.kind(), Kind::Single | Kind::Quantity | Kind::Enumerated | Kind::List) => {
            return Ok(value);
        }
        Some(value) => format!("a value of kind {} can only be searched, with ~", value.kind()),
        None => "layers can only be searched, with ~; .Material can be compared".to_owned(),
    };
    Err(Verdict::Incomparable(cause))
}

impl Operator {
    fn needs_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    /// `None` stands for values that differ and have no order.
    fn accepts(self, order: Option<Ordering>) -> bool {
        match self {
            Self::Equal => order == Some(Ordering::Equal),
            Self::NotEqual => order != Some(Ordering::Equal),
            Self::Less => order.is_some_and(Ordering::is_lt),
            Self::LessOrEqual => order.is_some_and(Ordering::is_le),
            Self::Greater => order.is_some_and(Ordering::is_gt),
            Self::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        }
    }
}

fn compare(found: &Scalar<'_>, wanted: &Scalar<'_>, needs_order: bool) -> Result<Option<Ordering>, Verdict> {
    use DataType::{Date, DateTime, Duration, TimeOfDay};
    let is_time = matches!(found.data_type(), Some(Date | DateTime | TimeOfDay | Duration));
    let unordered = || format!("{found} and {wanted} have no order");
    let order = match (found.data(), wanted.data()) {
        _ if found.currency() != wanted.currency() && wanted.currency().is_some() => {
            return if needs_order { Err(Verdict::Unknown(unordered())) } else { Ok(None) };
        }
        (Data::Text(a), Data::Text(b)) if is_time && a != b => match compare_times(a, b) {
            Ok(order) => Some(order),
            // One that is no time at all, such as an empty text, differs from every time.
            Err(error) if compare_times(a, a).is_err() => return Err(Verdict::Incomparable(error.cause())),
            Err(error) => return Err(Verdict::Unknown(error.cause())),
        },
        (Data::Text(a), Data::Text(b)) if needs_order && !is_time => match number_in(a).zip(number_in(b)) {
            Some((a, b)) => compare_numbers(&a, &b),
            None => compare_times(a, b).ok(),
        },
        (Data::Text(a), Data::Text(b)) => Some(fold(a).cmp(&fold(b))),
        (a, b) => compare_numbers(a, b).or((a == b && !needs_order).then_some(Ordering::Equal)),
    };
    if order.is_none() && needs_order { Err(Verdict::Incomparable(unordered())) } else { Ok(order) }
}

fn number_in(text: &str) -> Option<Data<'static>> {
    let real = || DecimalMark::LikelyPoint.parse(text).ok();
    text.trim().parse().ok().map(Data::Integer).or_else(|| real().map(Data::Real))
}

/// Whole numbers compare exactly. Others may differ by what a change of unit rounds.
fn compare_numbers(a: &Data<'_>, b: &Data<'_>) -> Option<Ordering> {
    if let Some((a, b)) = a.as_i64().zip(b.as_i64()) {
        return Some(a.cmp(&b));
    }
    let has_integer = matches!(a, Data::Integer(_));
    let (a, b) = a.as_f64().zip(b.as_f64())?;
    if !has_integer && (a - b).abs() <= 1e-12 * a.abs() { Some(Ordering::Equal) } else { a.partial_cmp(&b) }
}
