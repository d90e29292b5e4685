//! Tables evaluated and fitted.

use psets_core::measure::{Conversion, NormalisedRatio, PositiveRatio, Power, Real, ThermodynamicTemperature};
use psets_core::{Interpolation, Table, Table2};

fn table(rows: &[(f64, f64)]) -> Table<Real, Real> {
    Table::new(rows.iter().map(|&(x, y)| (Real::from_si(x), Real::from_si(y)))).unwrap()
}

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64]) {
    assert!(
        actual.iter().zip(expected).all(|(a, e)| (a - e).abs() <= 1e-9 * e.abs()),
        "{actual:?} is not {expected:?}"
    );
}

#[test]
fn interpolation_is_as_the_table_says() {
    let unsorted = table(&[(100.0, 1.0), (1.0, 100.0), (1000.0, 7.0)]);
    let at = |how, x| unsorted.clone().with_interpolation(how).evaluate(Real::from_si(x)).unwrap().si();
    let found = [at(Interpolation::Linear, 10.0), at(Interpolation::LogLinear, 50.5), at(Interpolation::LogLog, 10.0)];
    assert_close(&found, &[91.0, 10.0, 10.0]);
    assert_eq!(at(Interpolation::LogLog, 1000.0), 7.0);
}

#[test]
fn nothing_is_extrapolated_in_silence() {
    let rows = table(&[(1.0, 0.0), (2.0, 1.0), (3.0, 4.0)]);
    let message = "4 is outside the table, which goes from 1 to 3";
    assert_eq!(rows.evaluate(Real::from_si(4.0)).unwrap_err().to_string(), message);
    let curve = rows.fit_quadratic().unwrap();
    assert_eq!(curve.evaluate(Real::from_si(4.0)).unwrap_err().to_string(), message);
    assert_close(&[curve.extrapolate(Real::from_si(4.0)).unwrap().si()], &[9.0]);
    assert_close(&curve.coefficients(), &[1.0, -2.0, 1.0]);
    let logarithmic = rows.with_interpolation(Interpolation::LogLinear);
    assert!(logarithmic.evaluate(Real::from_si(1.5)).unwrap_err().to_string().contains("0 has no logarithm"));
}

#[test]
fn a_curve_reaches_the_end_of_its_measure() {
    let rows =
        [(0.1, 0.17), (0.3, 0.33), (1.0, 1.0)].map(|(x, y)| (PositiveRatio::from_si(x), NormalisedRatio::from_si(y)));
    let curve = Table::new(rows).unwrap().fit_quadratic().unwrap();
    assert_close(&[curve.evaluate(PositiveRatio::from_si(1.0)).unwrap().si()], &[1.0]);
}

#[test]
fn inside_its_table_a_fit_always_gives_a_value() {
    let load = PositiveRatio::from_si;
    let rows =
        [(0.25, 0.22), (0.5, 0.47), (0.75, 0.78), (1.0, 1.0)].map(|(x, y)| (load(x), NormalisedRatio::from_si(y)));
    let curve = Table::new(rows).unwrap().fit_quadratic().unwrap();
    assert_close(&[curve.coefficients().iter().sum()], &[1.0075]);
    assert_eq!(curve.evaluate(load(1.0)).unwrap().si(), 1.0);
    assert_eq!(curve.extrapolate(load(1.0)).unwrap().si(), 1.0);
    assert!(curve.extrapolate(load(1.2)).is_err());

    // This one dips below zero between its first two rows, and a positive ratio excludes zero.
    let rows = [(1.0, 0.02), (2.0, 0.01), (3.0, 5.0)].map(|(x, y)| (load(x), load(y)));
    assert_eq!(Table::new(rows).unwrap().fit_quadratic().unwrap().evaluate(load(1.5)).unwrap().si(), 0.01);
}

fn surface(condensing: &[f64], evaporating: &[f64]) -> Table2<ThermodynamicTemperature, Power> {
    let celsius = ThermodynamicTemperature::from_celsius;
    let capacity =
        |c: f64, e: f64| Power::from_watts(4e5 + 9e3 * e + 120.0 * e * e - 2e3 * c - 40.0 * c * c - 100.0 * e * c);
    Table2::new(
        condensing.iter().flat_map(|&c| evaporating.iter().map(move |&e| (capacity(c, e), celsius(c), celsius(e)))),
    )
    .unwrap()
}

#[test]
fn a_biquadratic_gives_its_coefficients_in_the_unit_asked() {
    let fit = surface(&[30.0, 35.0, 45.0], &[-2.0, 5.0, 7.0, 10.0]).fit_biquadratic().unwrap();
    assert_close(&fit.coefficients(Conversion::CELSIUS), &[4e5, 9e3, 120.0, -2e3, -40.0, -100.0]);
    let [a, b, c, d, e, f] = fit.coefficients(Conversion::SI);
    let (u, v) = (313.15, 273.15);
    let direct = fit.evaluate(ThermodynamicTemperature::from_si(u), ThermodynamicTemperature::from_si(v)).unwrap().si();
    assert_close(&[direct, a + b * v + c * v * v + d * u + e * u * u + f * u * v], &[256_000.0; 2]);
}

#[test]
fn too_few_points_is_an_error() {
    let message = |table: Table2<_, _>| table.fit_biquadratic().unwrap_err().to_string();
    assert_eq!(message(surface(&[30.0, 35.0], &[0.0, 5.0])), "the fit needs at least 6 points, and the table has 4");
    assert!(message(surface(&[30.0, 35.0], &[0.0, 5.0, 7.0, 9.0])).starts_with("the 8 points do not determine"));
    assert!(message(surface(&[30.0], &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0])).starts_with("the 6 points do not determine"));
    assert!(table(&[(1.0, 1.0), (2.0, 2.0)]).fit_quadratic().is_err());
}
