//! Adding up an item: which values may be added, and their total.

use psets_ifc::Element;

use super::Cell;
use super::amount::Nature;
use super::eval::Value;
use super::plan::Item;
use super::unit::Sort;
use crate::{Error, ErrorKind};

/// What one element, or some layers of it, add to a sum. It keeps whole numbers exact, and what the rounding of real
/// ones would lose.
#[derive(Clone, Copy, Default)]
pub(super) struct Term {
    whole: Option<i128>,
    real: Option<f64>,
    lost: f64,
    /// Whether a value is missing, be it only one layer's.
    pub(super) lacks: bool,
}

impl Term {
    pub(super) const MISSING: Self = Self { whole: None, real: None, lost: 0.0, lacks: true };

    pub(super) fn number(&self) -> Option<f64> {
        let has_any = self.whole.is_some() || self.real.is_some();
        has_any.then(|| self.real.unwrap_or(0.0) + self.lost + self.whole.unwrap_or(0) as f64)
    }

    pub(super) fn times(self, share: f64) -> Self {
        Self { whole: None, real: self.number().map(|number| number * share), lost: 0.0, ..self }
    }

    pub(super) fn plus(mut self, other: Self) -> Self {
        self.whole = other.whole.map(|number| number + self.whole.unwrap_or(0)).or(self.whole);
        if let Some(number) = other.real {
            let before = self.real.unwrap_or(0.0);
            let (large, small) = if before.abs() >= number.abs() { (before, number) } else { (number, before) };
            let after = *self.real.insert(before + number);
            self.lost += (large - after) + small + other.lost;
        }
        Self { lacks: self.lacks || other.lacks, ..self }
    }
}

/// One item that is added up over all elements and models.
pub(super) struct Sum {
    pub(super) item: Item,
    /// The first value, which all others must be like.
    first: Option<Sample>,
    /// The parts that are left out, since their whole's value is counted.
    pub(super) in_wholes: usize,
}

struct Sample {
    /// `None` for what is no number.
    sort: Option<Sort>,
    symbol: Option<Box<str>>,
    /// The element and its value, for an error.
    description: String,
}

impl Sum {
    pub(super) fn new(item: &Item) -> Self {
        Self { item: item.clone(), first: None, in_wholes: 0 }
    }

    /// What a value adds, if it can be added to those before it.
    pub(super) fn term(&mut self, element: Element<'_>, value: &Value) -> Result<Term, Error> {
        let describe = || {
            let file =
                element.model().name().and_then(|path| path.file_name()).map(|name| format!(" in {}", name.display()));
            format!("{}{} has {:?}", crate::text::describe(element), file.unwrap_or_default(), value.cell().to_string())
        };
        let (amount, cell) = match value {
            Value::Unread(error) => {
                let subject = format_args!("cannot sum {}, since a value is not known", self.item.title);
                return Err(error.clone().with_kind(ErrorKind::Mismatch).about(subject));
            }
            Value::Number(amount) => (Some(amount), amount.cell.as_ref().unwrap_or(&Cell::Null)),
            Value::Other(cell) if !value.is_blank() => (None, cell),
            _ => return Ok(Term::MISSING),
        };
        let term = match cell {
            Cell::Integer(number) => Term { whole: Some(i128::from(*number)), ..Term::default() },
            _ => Term { real: cell.as_f64(), ..Term::default() },
        };
        let sort = amount.map(|amount| &amount.sort);
        let cause = match (amount.map(|amount| amount.nature), &self.first) {
            (Some(Nature::Zero), _) => return Ok(term),
            (Some(Nature::Temperature), _) => {
                return Err(self.refusal(format_args!("temperatures are not added: {}", describe())));
            }
            (Some(Nature::Level), _) => return Err(self.refusal(format_args!("levels are not added: {}", describe()))),
            (_, None) => {
                let symbol = cell.unit().map(Into::into);
                self.first = Some(Sample { sort: sort.cloned(), symbol, description: describe() });
                return Ok(term);
            }
            (_, Some(first)) => match first.sort.as_ref().zip(sort) {
                Some((a, b)) if a == b && first.symbol.as_deref() == cell.unit() => return Ok(term),
                Some((a, b)) if a.currency().is_some() && b.currency().is_some() => "the currencies differ",
                Some(_) => "the units differ",
                None => "only numbers can be added",
            },
        };
        let first = self.first.as_ref().map_or("", |first| &first.description);
        Err(self.refusal(format_args!("{cause}: {first}, and {}", describe())))
    }

    /// Whether a total means something, though nobody has asked for it.
    pub(super) fn is_quantity(&self) -> bool {
        self.first.as_ref().and_then(|first| first.sort.as_ref()).is_some_and(Sort::is_quantity) && self.in_wholes == 0
    }

    /// A total of this item as a cell, which is null if no element had a value.
    pub(super) fn cell(&self, total: &Term) -> Result<Cell, Error> {
        if let Some(first) = self.first.as_ref().filter(|first| first.sort.is_none()) {
            return Err(self.refusal(format_args!("only numbers can be added: {}", first.description)));
        }
        let of_title = self.item.unit.as_ref().map(|unit| &*unit.symbol);
        let unit = self.first.as_ref().and_then(|first| first.symbol.as_deref()).or(of_title);
        match (total.number(), total.whole.and_then(|whole| i64::try_from(whole).ok())) {
            (None, _) => Ok(Cell::Null),
            (_, Some(whole)) if total.real.is_none() && unit.is_none() => Ok(Cell::Integer(whole)),
            (Some(number), _) if number.is_finite() => Ok(Cell::of_number(crate::text::significant(number), unit)),
            _ => Err(self.refusal("the total is too large for a number")),
        }
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Mismatch, format_args!("cannot sum {}, since {cause}", self.item.title))
    }
}
