//! The table with two inputs.

use super::Biquadratic;
use super::table::{as_table, require_rows};
use crate::expansion::{Atom, Shape};
use crate::{Column, Error, PropertyType, RealMeasure, TableValue, Value};

/// An output `Y` for each of one or more pairs of inputs `X`, such as a chiller's capacity at a condensing and an
/// evaporating temperature.
///
/// A file keeps it in an `IfcTable` that a constraint attaches to the property. A row is the output, the first input
/// and the second input, as there.
#[derive(Clone, Debug, PartialEq)]
pub struct Table2<X, Y>(Vec<(Y, X, X)>);

impl<X: RealMeasure, Y: RealMeasure> Table2<X, Y> {
    /// From rows.
    ///
    /// # Errors
    ///
    /// If there is no row.
    pub fn new(rows: impl IntoIterator<Item = (Y, X, X)>) -> Result<Self, Error> {
        let rows: Vec<_> = rows.into_iter().collect();
        require_rows(rows.len()).map(|()| Self(rows))
    }

    /// The rows.
    pub fn rows(&self) -> &[(Y, X, X)] {
        &self.0
    }

    /// The least-squares fit of a [`Biquadratic`] to the rows.
    ///
    /// # Errors
    ///
    /// If there are fewer than six rows, or they do not determine all six coefficients, as when an input takes only
    /// two values.
    pub fn fit_biquadratic(&self) -> Result<Biquadratic<X, Y>, Error> {
        Biquadratic::fit(&self.0.iter().map(|(y, first, second)| [y.si(), first.si(), second.si()]).collect::<Vec<_>>())
    }
}

#[diagnostic::do_not_recommend]
impl<X: RealMeasure, Y: RealMeasure> PropertyType for Table2<X, Y> {
    const SHAPE: Shape = Shape::Table2(Atom::of::<X>(), Atom::of::<Y>());

    fn to_value(&self) -> Value<'_> {
        let columns = vec![
            Column::new(None, self.0.iter().map(|row| row.0.to_scalar()).collect()),
            Column::new(None, self.0.iter().map(|row| row.1.to_scalar()).collect()),
            Column::new(None, self.0.iter().map(|row| row.2.to_scalar()).collect()),
        ];
        Value::Table(Box::new(TableValue::attached(columns)))
    }

    fn __extract(value: &Value<'_>) -> Self {
        let [outputs, firsts, seconds] = [0, 1, 2].map(|index| as_table(value).columns()[index].values());
        let row = |i: usize| (Y::__extract(&outputs[i]), X::__extract(&firsts[i]), X::__extract(&seconds[i]));
        Self((0..outputs.len()).map(row).collect())
    }
}

property_serde!(Table2<X, Y>);
