//! Polynomials fitted to tables by least squares.
//!
//! Inputs are scaled to −1…1 before they are fitted: temperatures in kelvin differ little beside their size, which
//! would make their powers nearly dependent.

use std::marker::PhantomData;
use std::ops::Bound;

use crate::RealMeasure;
use crate::error::{Error, Fault};
use crate::measure::{Conversion, is_close};

/// The least and the greatest value of a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span(f64, f64);

impl Span {
    pub(super) fn of(values: impl Iterator<Item = f64>) -> Self {
        values.fold(Self(f64::INFINITY, f64::NEG_INFINITY), |span, value| Self(span.0.min(value), span.1.max(value)))
    }

    fn contains(self, x: f64) -> bool {
        (self.0..=self.1).contains(&x) || is_close(x, self.0) || is_close(x, self.1)
    }

    pub(super) fn require(self, x: f64, unit: Option<&str>) -> Result<(), Error> {
        let Self(least, most) = self;
        if self.contains(x) {
            return Ok(());
        }
        let unit = unit.map(|unit| format!(" {unit}")).unwrap_or_default();
        Err(Fault::Curve(format!("{x}{unit} is outside the table, which goes from {least} to {most}{unit}")).into())
    }

    fn scale(self, x: f64) -> f64 {
        (x - self.0.midpoint(self.1)) / ((self.1 - self.0) / 2.0)
    }

    /// `(p, q)` such that the scaled input is `p + q·t` for `t` in a unit.
    fn in_unit(self, unit: Conversion) -> (f64, f64) {
        (self.scale(unit.to_si(0.0)), unit.without_offset().to_si(1.0) / ((self.1 - self.0) / 2.0))
    }
}

/// `y = a + b·x + c·x²`, from [`Table::fit_quadratic`](crate::Table::fit_quadratic).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quadratic<X, Y> {
    scaled: [f64; 3],
    span: Span,
    outputs: Span,
    marker: PhantomData<fn(X) -> Y>,
}

impl<X: RealMeasure, Y: RealMeasure> Quadratic<X, Y> {
    pub(super) fn fit(points: &[(f64, f64)]) -> Result<Self, Error> {
        let span = Span::of(points.iter().map(|point| point.0));
        let rows = points.iter().map(|&(x, y)| (quadratic_terms(span.scale(x)), y)).collect();
        let outputs = Span::of(points.iter().map(|point| point.1));
        Ok(Self { scaled: least_squares(rows)?, span, outputs, marker: PhantomData })
    }

    /// `[a, b, c]`, for `x` and `y` in SI.
    pub fn coefficients(&self) -> [f64; 3] {
        let ([a, b, c], (p, q)) = (self.scaled, self.span.in_unit(Conversion::SI));
        [a + b * p + c * p * p, (b + 2.0 * c * p) * q, c * q * q]
    }

    /// The curve's value at `x`.
    ///
    /// A fit does not pass through every row, so it can leave the range of `Y`, as a ratio of 1.0075 at full load does.
    /// The value is then the end of the range. If the range excludes that end, it is the table's nearest value.
    ///
    /// # Errors
    ///
    /// If `x` is outside the table that was fitted.
    pub fn evaluate(&self, x: X) -> Result<Y, Error> {
        self.span.require(x.si(), X::DATA_TYPE.si_unit())?;
        self.extrapolate(x)
    }

    /// The curve's value at any `x`.
    ///
    /// # Errors
    ///
    /// If `x` is outside the table, and the value is outside the range of `Y`.
    pub fn extrapolate(&self, x: X) -> Result<Y, Error> {
        let y = dot(&self.scaled, &quadratic_terms(self.span.scale(x.si())));
        if self.span.contains(x.si()) { inside_table(y, self.outputs) } else { outside_table(y) }
    }
}

/// `y = a + b·v + c·v² + d·u + e·u² + f·u·v`, where `u` is the first input and `v` the second, from
/// [`Table2::fit_biquadratic`](crate::Table2::fit_biquadratic).
///
/// That is the order of the standard's chiller curves, whose first input is the condensing temperature and whose
/// second is the evaporating one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Biquadratic<X, Y> {
    scaled: [f64; 6],
    spans: [Span; 2],
    outputs: Span,
    marker: PhantomData<fn(X) -> Y>,
}

impl<X: RealMeasure, Y: RealMeasure> Biquadratic<X, Y> {
    pub(super) fn fit(points: &[[f64; 3]]) -> Result<Self, Error> {
        let spans = [1, 2].map(|input| Span::of(points.iter().map(|point| point[input])));
        let rows = points.iter().map(|&[y, u, v]| (biquadratic_terms(spans, u, v), y)).collect();
        let outputs = Span::of(points.iter().map(|point| point[0]));
        Ok(Self { scaled: least_squares(rows)?, spans, outputs, marker: PhantomData })
    }

    /// `[a, b, c, d, e, f]`, for the output in SI and the inputs in a unit of your choice: `Conversion::SI` for kelvin,
    /// and `Conversion::CELSIUS` for the degrees Celsius that chiller makers and simulation programs use.
    pub fn coefficients(&self, input_unit: Conversion) -> [f64; 6] {
        let [a, b, c, d, e, f] = self.scaled;
        let [(pu, qu), (pv, qv)] = self.spans.map(|span| span.in_unit(input_unit));
        [
            a + b * pv + c * pv * pv + d * pu + e * pu * pu + f * pu * pv,
            (b + 2.0 * c * pv + f * pu) * qv,
            c * qv * qv,
            (d + 2.0 * e * pu + f * pv) * qu,
            e * qu * qu,
            f * qu * qv,
        ]
    }

    /// The surface's value at two inputs, kept within the range of `Y` as by [`Quadratic::evaluate`].
    ///
    /// # Errors
    ///
    /// If an input is outside those of the table that was fitted.
    pub fn evaluate(&self, first: X, second: X) -> Result<Y, Error> {
        self.spans[0].require(first.si(), X::DATA_TYPE.si_unit())?;
        self.spans[1].require(second.si(), X::DATA_TYPE.si_unit())?;
        self.extrapolate(first, second)
    }

    /// The surface's value at any two inputs.
    ///
    /// # Errors
    ///
    /// If an input is outside the table, and the value is outside the range of `Y`.
    pub fn extrapolate(&self, first: X, second: X) -> Result<Y, Error> {
        let y = dot(&self.scaled, &biquadratic_terms(self.spans, first.si(), second.si()));
        let is_inside = self.spans[0].contains(first.si()) && self.spans[1].contains(second.si());
        if is_inside { inside_table(y, self.outputs) } else { outside_table(y) }
    }
}

fn quadratic_terms(x: f64) -> [f64; 3] {
    [1.0, x, x * x]
}

fn biquadratic_terms(spans: [Span; 2], first: f64, second: f64) -> [f64; 6] {
    let (u, v) = (spans[0].scale(first), spans[1].scale(second));
    [1.0, v, v * v, u, u * u, u * v]
}

/// `outputs` are the table's own values, which all are in the range of `Y`.
fn inside_table<Y: RealMeasure>(y: f64, outputs: Span) -> Result<Y, Error> {
    let Some(range) = Y::DATA_TYPE.range().filter(|range| !range.contains(y)) else { return Y::try_from_si(y) };
    let (end, nearest) = if y < outputs.0 { (range.lower(), outputs.0) } else { (range.upper(), outputs.1) };
    Y::try_from_si(if let Bound::Included(limit) = end { limit } else { nearest })
}

/// A curve through the end of a range may miss it by rounding.
fn outside_table<Y: RealMeasure>(y: f64) -> Result<Y, Error> {
    Y::try_from_si(y)
        .or_else(|error| if (y - y.round()).abs() < 1e-12 { Y::try_from_si(y.round()) } else { Err(error) })
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Solves by QR: Givens rotations fold each row into an upper triangle.
fn least_squares<const N: usize>(rows: Vec<([f64; N], f64)>) -> Result<[f64; N], Error> {
    let count = rows.len();
    if count < N {
        return Err(Fault::Curve(format!("the fit needs at least {N} points, and the table has {count}")).into());
    }
    let mut triangle = [([0.0; N], 0.0); N];
    for (mut terms, mut y) in rows {
        for (i, (kept, kept_y)) in triangle.iter_mut().enumerate() {
            if terms[i] != 0.0 {
                let length = f64::hypot(kept[i], terms[i]);
                let (cos, sin) = (kept[i] / length, terms[i] / length);
                for (a, b) in kept.iter_mut().zip(&mut terms).skip(i).chain([(kept_y, &mut y)]) {
                    (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
                }
            }
        }
    }
    let mut solution = [0.0; N];
    for (i, (terms, y)) in triangle.iter().enumerate().rev() {
        if terms[i].is_nan() || terms[i].abs() < 1e-9 * (count as f64).sqrt() {
            let advice = "each input needs three distinct values or more, varied on its own";
            return Err(Fault::Curve(format!("the {count} points do not determine {N} coefficients: {advice}")).into());
        }
        solution[i] = (y - dot(&terms[i + 1..], &solution[i + 1..])) / terms[i];
    }
    Ok(solution)
}
