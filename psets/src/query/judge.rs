//! Whether an element passes a test.

use std::cmp::Ordering;

use psets_core::measure::DataType;
use psets_core::text::{DecimalMark, fold, split_number};
use psets_core::{Data, Kind, Scalar, Value};
use psets_ifc::{Element, Found, Model, Units};

use super::field::Target;
use super::reader::FieldReader;
use super::test::{Condition, Operator, Reading, Test};
use super::value::FieldValue;
use crate::text::{NumberStyle, ValueType};
use crate::{Error, ErrorKind};

/// The best verdict comes first: where several properties match a field, it is the one that counts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Passes,
    Fails,
    Incomparable(String),
    Lacks,
}

/// A test, ready for the elements of one model.
pub(super) struct Judge<'t, 'm> {
    pub(super) reader: FieldReader<'m>,
    pub(super) condition: &'t Condition,
}

impl Test {
    /// Of several readings, that one counts whose field is the longest name that the model has.
    pub(super) fn judge<'m>(&self, model: &'m Model) -> Result<Judge<'_, 'm>, Error> {
        let occurs = |reading: &&Reading| reading.field.reader(model).lookup.is_some_and(|lookup| lookup.occurs());
        let longest = self.readings.iter().filter(occurs).max_by_key(|reading| reading.field.as_str().len());
        let Reading { field, condition } = longest.unwrap_or(&self.readings[0]);
        let condition = condition.as_ref().map_err(|cause| Error::new(ErrorKind::Query, cause))?;
        Ok(Judge { reader: field.reader(model), condition })
    }
}

impl<'m> Judge<'_, 'm> {
    pub(super) fn wants_missing(&self) -> bool {
        matches!(self.condition, Condition::Missing)
    }

    /// The verdict, and whether it hangs on which of several matching properties is taken.
    pub(super) fn verdict(&self, element: Element<'m>) -> (Verdict, bool) {
        let (verdict, is_disputed) = match self.reader.find(element) {
            Some(Found::Conflict(properties)) => {
                let values = properties.into_iter().map(|it| FieldValue::of_property(it, Units::Si));
                let verdicts: Vec<_> = values.map(|value| self.verdict_on(element, value)).collect();
                let is_disputed = verdicts.contains(&Verdict::Passes) && verdicts.contains(&Verdict::Fails);
                (verdicts.into_iter().min().unwrap_or(Verdict::Lacks), is_disputed)
            }
            Some(Found::One(property)) => {
                (self.verdict_on(element, FieldValue::of_property(property, Units::Si)), false)
            }
            Some(_) => (Verdict::Lacks, false),
            None => (self.verdict_on(element, self.reader.read(element)), false),
        };
        (if self.wants_missing() && verdict == Verdict::Lacks { Verdict::Passes } else { verdict }, is_disputed)
    }

    fn verdict_on(&self, element: Element<'m>, found: Result<FieldValue<'m>, Error>) -> Verdict {
        let passes = match found {
            Ok(found) if found.is_missing() => return Verdict::Lacks,
            Ok(found) => self.passes(element, &found),
            Err(error) => Err(error.to_string()),
        };
        passes.map_or_else(Verdict::Incomparable, |passes| if passes { Verdict::Passes } else { Verdict::Fails })
    }

    fn passes(&self, element: Element<'m>, found: &FieldValue<'m>) -> Result<bool, String> {
        match self.condition {
            Condition::Present => Ok(true),
            Condition::Missing => Ok(false),
            Condition::Contains(wanted) => {
                // People search for what they see in the file's units.
                let shown = match found.property() {
                    Some(property) => FieldValue::of_property(property, Units::File),
                    None => self.reader.read_in(element, Units::File),
                };
                let shown = shown.map_err(|error| error.to_string())?;
                let text = shown.value().and_then(Value::as_scalar).and_then(Scalar::as_str);
                Ok(fold(&text.map_or_else(|| shown.to_string(), str::to_owned)).contains(&fold(wanted)))
            }
            Condition::Compare(operator, wanted) => self.compares(element, found, *operator, wanted),
        }
    }

    fn compares(
        &self,
        element: Element<'m>,
        found: &FieldValue<'m>,
        operator: Operator,
        texts: &[String],
    ) -> Result<bool, String> {
        let value = found.value().ok_or("layers can only be searched, with ~; .Material can be compared")?;
        if !matches!(value.kind(), Kind::Single | Kind::Quantity | Kind::Enumerated | Kind::List) {
            return Err(format!("a value of kind {} can only be searched, with ~", value.kind()));
        }
        if *self.reader.field.target() == Target::GlobalId && !operator.needs_order() {
            // Two GlobalIds may differ in letter case alone.
            let is_listed = value.scalars().filter_map(Scalar::as_str).any(|guid| texts.iter().any(|it| it == guid));
            return Ok(is_listed == (operator == Operator::Equal));
        }
        let mut orders = Vec::new();
        for wanted in self.parse(element, found, texts)? {
            for item in value.scalars().filter(|item| !item.is_null()) {
                for wanted in wanted.scalars() {
                    orders.push(compare(item, wanted, operator.needs_order())?);
                }
            }
        }
        let mut outcomes = orders.into_iter().map(|order| operator.accepts(order));
        Ok(if operator == Operator::NotEqual { outcomes.all(|it| it) } else { outcomes.any(|it| it) })
    }

    /// The texts as values of the type that was found. In `in 100; 200 mm`, the unit holds for both.
    fn parse(
        &self,
        element: Element<'m>,
        found: &FieldValue<'m>,
        texts: &[String],
    ) -> Result<Vec<Value<'static>>, String> {
        let value_type = match found.property() {
            Some(property) => {
                let difference = property.definition().filter(|definition| definition.is_difference());
                ValueType::new(element, difference, Some(property)).map(ValueType::detached)
            }
            None => found.measure().map(|measure| ValueType::single(element, measure)),
        };
        let value_type = value_type.ok_or("the value has no data type")?;
        let symbol = texts.iter().map(|text| split_number(text).1).rfind(|symbol| !symbol.is_empty());
        let style = NumberStyle { unit: symbol, ..NumberStyle::default() };
        let is_id = *self.reader.field.target() == Target::Id;
        let texts = texts.iter().map(|text| if is_id { text.trim_start_matches('#') } else { text });
        texts.map(|text| value_type.parse(text, style)).collect()
    }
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

fn compare(found: &Scalar<'_>, wanted: &Scalar<'_>, needs_order: bool) -> Result<Option<Ordering>, String> {
    let is_time = matches!(found.data_type(), Some(DataType::Date | DataType::DateTime | DataType::TimeOfDay));
    let order = match (found.data(), wanted.data()) {
        _ if found.currency() != wanted.currency() && wanted.currency().is_some() => None,
        (Data::Text(a), Data::Text(b)) if needs_order && !is_time => {
            number_in(a).zip(number_in(b)).and_then(|(a, b)| compare_numbers(&a, &b))
        }
        (Data::Text(a), Data::Text(b)) => Some(fold(a).cmp(&fold(b))),
        (a, b) => compare_numbers(a, b).or((a == b && !needs_order).then_some(Ordering::Equal)),
    };
    match order {
        None if needs_order => Err(format!("{found} and {wanted} have no order")),
        order => Ok(order),
    }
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
