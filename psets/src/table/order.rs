//! The order of rows.

use std::cmp::Ordering;

use psets_core::measure::time_rank;
use psets_core::text::compare_ignoring_case;

use super::Cell;
use super::eval::Value;

/// What a row is sorted by. Numbers come first, then text, and no value last.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Rank {
    /// Amounts of one currency stay together.
    currency: Option<String>,
    /// The number in SI, a storey's elevation, or the rank of a time.
    number: Option<f64>,
    text: Option<String>,
}

impl Rank {
    pub(super) fn of(value: &Value, elevation: Option<f64>) -> Self {
        match value {
            Value::Number(amount) => {
                Self { currency: amount.sort.currency().map(str::to_owned), number: Some(amount.si), text: None }
            }
            Value::Other(cell) if !value.is_blank() => {
                Self { number: elevation.or_else(|| time_rank(cell.as_str()?)), ..Self::of_cell(cell) }
            }
            _ => Self::default(),
        }
    }

    pub(super) fn of_cell(cell: &Cell) -> Self {
        let is_text = cell.as_f64().is_none() && *cell != Cell::Null;
        Self { currency: None, number: cell.as_f64(), text: is_text.then(|| cell.to_string()) }
    }

    pub(super) fn compare(&self, other: &Self, is_descending: bool) -> Ordering {
        let class = |rank: &Self| (rank.number.is_none() && rank.text.is_none(), rank.number.is_none());
        let by_number = (self.number.unwrap_or(0.0) + 0.0).total_cmp(&(other.number.unwrap_or(0.0) + 0.0));
        let [own, others] = [self, other].map(|rank| rank.text.as_deref().unwrap_or_default());
        let order = by_number.then_with(|| natural(own, others)).then_with(|| own.cmp(others));
        (class(self), &self.currency).cmp(&(class(other), &other.currency)).then(if is_descending {
            order.reverse()
        } else {
            order
        })
    }
}

/// The order of texts in any letter case, in which a run of digits is a number: `A2` comes before `A10`.
fn natural(a: &str, b: &str) -> Ordering {
    let (mut a, mut b) = (runs(a), runs(b));
    loop {
        let order = match (a.next(), b.next()) {
            (Some((true, a)), Some((true, b))) => {
                let [a, b] = [a, b].map(|digits| digits.trim_start_matches('0'));
                (a.len(), a).cmp(&(b.len(), b))
            }
            (Some((false, a)), Some((false, b))) => compare_ignoring_case(a, b),
            (a, b) => return a.map(|(is_number, _)| !is_number).cmp(&b.map(|(is_number, _)| !is_number)),
        };
        if order.is_ne() {
            return order;
        }
    }
}

/// The runs of digits and of other letters, each with whether it is digits.
fn runs(mut text: &str) -> impl Iterator<Item = (bool, &str)> {
    std::iter::from_fn(move || {
        let is_number = text.chars().next()?.is_ascii_digit();
        let run;
        (run, text) = text.split_at(text.find(|it: char| it.is_ascii_digit() != is_number).unwrap_or(text.len()));
        Some((is_number, run))
    })
}
