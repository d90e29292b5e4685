//! The table with one input.

use super::Quadratic;
use super::fit::Span;
use crate::error::{Error, Fault};
use crate::expansion::{Atom, Shape};
use crate::measure::is_close;
use crate::typed::conformed;
use crate::{Interpolation, Measure, PropertyType, RealMeasure, TableValue, Value};

/// A defined value `Y` for each of one or more distinct defining values `X`, in the file's order.
///
/// ```
/// use psets_core::measure::{Frequency, Real};
/// use psets_core::{Interpolation, Table};
///
/// let row = |hertz, value| (Frequency::from_hertz(hertz), Real::from_si(value));
/// let table = Table::new([row(100.0, 10.0), row(400.0, 40.0)])?;
/// assert_eq!(table.evaluate(Frequency::from_hertz(250.0))?.si(), 25.0);
/// assert!(table.evaluate(Frequency::from_hertz(500.0)).is_err());
///
/// let table = table.with_interpolation(Interpolation::LogLinear);
/// assert!(table.evaluate(Frequency::from_hertz(250.0))?.is_close(Real::from_si(20.0)));
/// # Ok::<(), psets_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Table<X, Y> {
    rows: Vec<(X, Y)>,
    interpolation: Option<Interpolation>,
}

impl<X: Measure, Y: Measure> Table<X, Y> {
    /// From rows.
    ///
    /// # Errors
    ///
    /// If there is no row, or a defining value is repeated.
    pub fn new(rows: impl IntoIterator<Item = (X, Y)>) -> Result<Self, Error> {
        let table = Self { rows: rows.into_iter().collect(), interpolation: None };
        require_rows(table.rows.len())?;
        table.dynamic().check_shape()?;
        Ok(table)
    }

    /// Says how the table is read between its rows.
    pub fn with_interpolation(self, interpolation: Interpolation) -> Self {
        Self { interpolation: Some(interpolation), ..self }
    }

    /// The rows.
    pub fn rows(&self) -> &[(X, Y)] {
        &self.rows
    }

    /// How the table is read between its rows, if it says. If not, it is read linearly.
    pub fn interpolation(&self) -> Option<Interpolation> {
        self.interpolation
    }

    /// The defined value in the row of this defining value, up to rounding.
    pub fn get(&self, x: &X) -> Option<&Y> {
        self.rows.iter().find(|row| row.0.to_scalar().is_close(&x.to_scalar())).map(|row| &row.1)
    }

    fn dynamic(&self) -> TableValue<'_> {
        let (defining, defined) = self.rows.iter().map(|(x, y)| (x.to_scalar(), y.to_scalar())).unzip();
        TableValue::new(defining, defined).with_interpolation(self.interpolation)
    }
}

pub(super) fn require_rows(count: usize) -> Result<(), Error> {
    if count == 0 { Err(Fault::TableShape("a table needs at least one row".to_owned()).into()) } else { Ok(()) }
}

impl<X: RealMeasure, Y: RealMeasure> Table<X, Y> {
    fn points(&self) -> Vec<(f64, f64)> {
        self.rows.iter().map(|(x, y)| (x.si(), y.si())).collect()
    }

    /// The defined value at `x`, interpolated between the neighbouring rows as the table says. Logarithms are taken of
    /// SI values.
    ///
    /// # Errors
    ///
    /// If `x` is outside the defining values, or a logarithm is needed of a number that is not positive.
    pub fn evaluate(&self, x: X) -> Result<Y, Error> {
        Y::try_from_si(interpolate(&self.points(), self.interpolation, x.si(), X::DATA_TYPE.si_unit())?)
    }

    /// The least-squares fit of `a + b·x + c·x²` to the rows.
    ///
    /// # Errors
    ///
    /// If there are fewer than three rows.
    pub fn fit_quadratic(&self) -> Result<Quadratic<X, Y>, Error> {
        Quadratic::fit(&self.points())
    }
}

fn interpolate(points: &[(f64, f64)], how: Option<Interpolation>, x: f64, unit: Option<&str>) -> Result<f64, Error> {
    if let Some(point) = points.iter().find(|point| point.0 == x).or_else(|| points.iter().find(|p| is_close(p.0, x))) {
        return Ok(point.1);
    }
    Span::of(points.iter().map(|point| point.0)).require(x, unit)?;
    let by_x = |a: &&(f64, f64), b: &&(f64, f64)| a.0.total_cmp(&b.0);
    let &(x0, y0) = conformed(points.iter().filter(|point| point.0 < x).max_by(by_x));
    let &(x1, y1) = conformed(points.iter().filter(|point| point.0 > x).min_by(by_x));
    let log = |number: f64| {
        let fault = || Fault::Curve(format!("the table is logarithmic, and {number} has no logarithm"));
        if number > 0.0 { Ok(number.ln()) } else { Err(fault()) }
    };
    let share = match how {
        Some(Interpolation::LogLog) => (log(x)? - log(x0)?) / (log(x1)? - log(x0)?),
        _ => (x - x0) / (x1 - x0),
    };
    let y = match how {
        Some(Interpolation::LogLog | Interpolation::LogLinear) => (log(y0)? + share * (log(y1)? - log(y0)?)).exp(),
        _ => y0 + share * (y1 - y0),
    };
    Ok(y.clamp(y0.min(y1), y0.max(y1)))
}

#[diagnostic::do_not_recommend]
impl<X: Measure, Y: Measure> PropertyType for Table<X, Y> {
    const SHAPE: Shape = Shape::Table(Atom::of::<X>(), Atom::of::<Y>());

    fn to_value(&self) -> Value<'_> {
        Value::Table(Box::new(self.dynamic()))
    }

    fn __extract(value: &Value<'_>) -> Self {
        let table = as_table(value);
        let [defining, defined] = [0, 1].map(|index| table.columns()[index].values());
        let rows = defining.iter().map(X::__extract).zip(defined.iter().map(Y::__extract)).collect();
        Self { rows, interpolation: table.interpolation() }
    }
}

pub(super) fn as_table<'a>(value: &'a Value<'_>) -> &'a TableValue<'a> {
    conformed(if let Value::Table(table) = value { Some(table) } else { None })
}

property_serde!(Table<X, Y>);
