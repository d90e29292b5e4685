//! Adding up a field: which values may be added, and their total.

use psets_core::measure::DataType;
use psets_core::{Data, Value};
use psets_ifc::{Element, Model};

use super::layout::Elements;
use super::{Cell, overlap};
use crate::query::{Field, FieldValue};
use crate::text::counted;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind};

/// What one element adds to a sum.
#[derive(Clone, Copy)]
pub(super) enum Term {
    Missing,
    /// The value is in that of the element's whole already.
    InWhole,
    Integer(i64),
    Real(f64),
}

impl Term {
    pub(super) fn times(self, fraction: f64) -> Self {
        match self {
            Self::Integer(number) => Self::Real(number as f64 * fraction),
            Self::Real(number) => Self::Real(number * fraction),
            Self::Missing | Self::InWhole => self,
        }
    }
}

/// A total that keeps whole numbers exact, and what the rounding of real ones would lose.
#[derive(Clone, Copy, Default)]
pub(super) struct Total {
    whole: i128,
    real: Option<f64>,
    lost: f64,
    terms: usize,
    pub(super) missing: usize,
}

impl Total {
    pub(super) fn add(&mut self, term: Term) {
        match term {
            Term::Missing => self.missing += 1,
            Term::InWhole => {}
            Term::Integer(number) => self.whole += i128::from(number),
            Term::Real(number) => {
                let before = self.real.unwrap_or(0.0);
                let (large, small) = if before.abs() >= number.abs() { (before, number) } else { (number, before) };
                let after = *self.real.insert(before + number);
                self.lost += (large - after) + small;
            }
        }
        self.terms += usize::from(matches!(term, Term::Integer(_) | Term::Real(_)));
    }
}

/// The sum of one field over all elements and models.
pub(super) struct Sum<'q> {
    pub(super) field: &'q Field,
    /// The first value, which all others must be like.
    first: Option<Sample>,
    pub(super) total: Total,
    elements: usize,
    in_wholes: usize,
}

struct Sample {
    /// `None` for what is no number.
    unit: Option<Summable>,
    measure: Option<DataType>,
    /// The element and its value, for an error.
    description: String,
}

/// Two numbers can be added if they are equal in this.
struct Summable {
    symbol: Option<Box<str>>,
    is_money: bool,
}

impl<'q> Sum<'q> {
    pub(super) fn new(field: &'q Field) -> Self {
        Self { field, first: None, total: Total::default(), elements: 0, in_wholes: 0 }
    }

    /// Adds the values of the elements, and returns what each has added.
    pub(super) fn add<'v, 'm: 'v>(
        &mut self,
        model: &Model,
        values: impl Iterator<Item = (Element<'m>, &'v FieldValue<'m>)> + Clone,
    ) -> Result<Vec<Term>, Error> {
        let parts =
            overlap::parts_among(values.clone().filter(|(_, value)| !is_blank(value)).map(|(element, _)| element));
        let mut terms = Vec::new();
        for (element, value) in values {
            let term = match self.term(model, element, value)? {
                _ if parts.contains(&element) => Term::InWhole,
                term => term,
            };
            self.total.add(term);
            terms.push(term);
        }
        self.elements += terms.len();
        self.in_wholes += parts.len();
        Ok(terms)
    }

    /// Reads the field, and adds it.
    pub(super) fn read(&mut self, selected: &Elements<'_>, diagnostics: &mut Diagnostics) -> Result<Vec<Term>, Error> {
        let values = selected.values(self.field, diagnostics);
        self.add(selected.model, selected.elements.iter().copied().zip(&values))
    }

    fn term(&mut self, model: &Model, element: Element<'_>, value: &FieldValue<'_>) -> Result<Term, Error> {
        if is_blank(value) {
            return Ok(Term::Missing);
        }
        let term = match value.value().and_then(Value::as_scalar).map(|scalar| scalar.data()) {
            Some(Data::Integer(number)) => Some(Term::Integer(*number)),
            Some(Data::Real(number)) => Some(Term::Real(*number)),
            _ => None,
        };
        let is_money = value.measure() == Some(DataType::Monetary);
        let Some(first) = &self.first else {
            let unit = term.map(|_| Summable { symbol: value.unit().map(Into::into), is_money });
            self.first = Some(Sample { unit, measure: value.measure(), description: describe(model, element, value) });
            return Ok(term.unwrap_or(Term::Missing));
        };
        let cause = match (&first.unit, term) {
            (Some(unit), Some(term)) if (unit.symbol.as_deref(), unit.is_money) == (value.unit(), is_money) => {
                return Ok(term);
            }
            (Some(unit), Some(_)) if unit.is_money && is_money => "the currencies differ",
            (Some(_), Some(_)) => "the units differ",
            _ => "only numbers can be added",
        };
        Err(self.refusal(format_args!("{cause}: {}, and {}", first.description, describe(model, element, value))))
    }

    /// Whether the field is a volume or a mass, which can be shared out among materials.
    pub(super) fn is_divisible(&self) -> bool {
        matches!(self.measure(), Some(DataType::Volume | DataType::Mass))
    }

    /// Whether a total of the field means something, though nobody has asked for it.
    pub(super) fn is_quantity(&self) -> bool {
        let is_amount = self.is_divisible() || matches!(self.measure(), Some(DataType::Area | DataType::Monetary));
        is_amount && self.in_wholes == 0
    }

    fn measure(&self) -> Option<DataType> {
        self.first.as_ref().filter(|first| first.unit.is_some())?.measure.map(DataType::base)
    }

    /// A total of this field as a cell, which is null if no element had a value.
    pub(super) fn cell(&self, total: &Total) -> Result<Cell, Error> {
        let unit = self.first.as_ref().and_then(|first| first.unit.as_ref()?.symbol.as_deref());
        let number = total.real.unwrap_or(0.0) + total.lost + total.whole as f64;
        match i64::try_from(total.whole) {
            _ if total.terms == 0 => Ok(Cell::Null),
            Ok(whole) if total.real.is_none() && unit.is_none() => Ok(Cell::Integer(whole)),
            _ if number.is_finite() => Ok(Cell::of_number(number, unit)),
            _ => Err(self.refusal("the total is too large for a number")),
        }
    }

    /// Says what the total leaves out.
    pub(super) fn report(&self, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        if let Some(first) = self.first.as_ref().filter(|first| first.unit.is_none()) {
            return Err(self.refusal(format_args!("only numbers can be added: {}", first.description)));
        }
        let (field, elements) = (self.field, counted(self.elements, "element"));
        let missing = self.total.missing;
        let count = Diagnostic::note(format_args!("the sum of {field}: {missing} of {elements} lack the value"));
        diagnostics.push(count.routine_if(missing == 0));
        if self.in_wholes > 0 {
            let parts = counted(self.in_wholes, "part");
            diagnostics.warn(format_args!(
                "the sum of {field} counts wholes and leaves out their {parts}; to count the parts, select them alone"
            ));
        }
        Ok(())
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Mismatch, format_args!("cannot sum {}, since {cause}", self.field))
    }
}

/// Exporters write empty text where they have no number.
fn is_blank(value: &FieldValue<'_>) -> bool {
    value.is_missing() || value.value().and_then(Value::as_scalar).and_then(|scalar| scalar.as_str()) == Some("")
}

fn describe(model: &Model, element: Element<'_>, value: &FieldValue<'_>) -> String {
    let file = model.name().map(|path| format!(" in {}", path.display())).unwrap_or_default();
    let measure = value.measure().map(|measure| format!(" ({measure})")).unwrap_or_default();
    format!("{}{file} has {:?}{measure}", crate::text::describe(element), value.to_string())
}
