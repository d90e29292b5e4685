//! Measures from text, for their `FromStr`.

use std::str::FromStr;

use super::{Conversion, DataType, Logical, Monetary, unit};
use crate::error::{Error, Fault};
use crate::text::{DecimalMark, equal_ignoring_case, narrow, parse_truth, split_number};

/// The value in SI.
pub(super) fn real(text: &str, measure: DataType) -> Result<f64, Error> {
    let (number, conversion) = with_unit(text, measure)?;
    measure.check_number(conversion.to_si(number))
}

/// A number, and the conversion of its unit, which must be one of `measure`'s.
pub(super) fn with_unit(text: &str, measure: DataType) -> Result<(f64, Conversion), Error> {
    let plain = narrow(text);
    let (digits, symbol) = split_number(&plain);
    let number = number(digits, text, measure)?;
    let conversion = match (symbol, measure.si_unit()) {
        ("", None) => Some(Conversion::SI),
        _ => unit::conversion(symbol, measure),
    };
    let conversion = conversion.ok_or_else(|| match measure.si_unit() {
        Some(si_unit) => Fault::expected(format_args!("{measure}, with a unit such as {si_unit}"), format!("{text:?}")),
        None => Fault::expected(format_args!("{measure}, which has no unit"), format!("{text:?}")),
    })?;
    Ok((number, conversion))
}

pub(super) fn integer(text: &str, measure: DataType) -> Result<i64, Error> {
    // Above this, a real number no longer holds every whole one.
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    let plain = narrow(text);
    plain.trim().parse().or_else(|_| match number(&plain, text, measure)? {
        number if number.fract() == 0.0 && number.abs() < EXACT => Ok(number as i64),
        _ => Err(Fault::expected(measure, format!("{text:?}")).into()),
    })
}

/// Reads `digits`, which are part of `text`.
fn number(digits: &str, text: &str, measure: DataType) -> Result<f64, Error> {
    DecimalMark::LikelyPoint.parse(digits).map_err(|error| {
        let cause = if digits.is_empty() { String::new() } else { format!(": {error}") };
        Fault::expected(measure, format!("{text:?}{cause}")).into()
    })
}

impl FromStr for Monetary {
    type Err = Error;

    /// Reads an amount, such as `12.50` or `12.50 EUR`. Fails if anything but a currency follows the number.
    fn from_str(text: &str) -> Result<Self, Error> {
        let plain = narrow(text);
        let (digits, currency) = split_number(&plain);
        let amount = Self::try_from_si(number(digits, text, DataType::Monetary)?)?;
        match (currency, unit::currency(currency)) {
            ("", _) => Ok(amount),
            (_, Some(code)) => Ok(amount.with_currency(code)),
            _ => Err(Fault::expected("a currency such as EUR", format!("{currency:?}")).into()),
        }
    }
}

impl FromStr for Logical {
    type Err = Error;

    /// Reads `unknown`, or a [truth value](parse_truth). Fails on any other text.
    fn from_str(text: &str) -> Result<Self, Error> {
        let unknown = || equal_ignoring_case(text.trim(), "unknown").then_some(Self::Unknown);
        let known = parse_truth(text).map(Self::from);
        known.or_else(unknown).ok_or_else(|| Fault::expected("true, false or unknown", format!("{text:?}")).into())
    }
}

#[cfg(test)]
mod tests {
    use crate::measure::*;

    #[test]
    fn measures_are_parsed_with_their_units() {
        assert_eq!("240 mm".parse::<Length>().unwrap().si(), 0.24);
        assert_eq!("２４０ｍｍ".parse::<Length>().unwrap().si(), 0.24);
        assert_eq!("0,3 W/m2K".parse::<ThermalTransmittance>().unwrap().si(), 0.3);
        assert_eq!("35 %".parse::<Ratio>().unwrap(), "0.35".parse().unwrap());
        assert_eq!("9007199254740993".parse::<Integer>().unwrap().si(), 9_007_199_254_740_993);
        assert_eq!("12.5 EUR".parse::<Monetary>().unwrap(), Monetary::from_si(12.5).with_currency("EUR"));
        assert_eq!("1 year 6 Months".parse::<Duration>().unwrap(), "P1Y6M");
        assert_eq!("2 days, 90 min".parse::<Duration>().unwrap(), "P2DT90M");
        assert!("6 months 1 year".parse::<Duration>().is_err());
        assert_eq!("UNKNOWN".parse::<Logical>().unwrap(), Logical::Unknown);
    }

    #[test]
    fn an_error_says_what_to_write() {
        let error = |text: &str| text.parse::<PositiveLength>().unwrap_err().to_string();
        assert_eq!(error("240"), r#"expected IfcPositiveLengthMeasure, with a unit such as m, found "240""#);
        assert_eq!(error("2 kg"), r#"expected IfcPositiveLengthMeasure, with a unit such as m, found "2 kg""#);
        assert_eq!(error("wide"), r#"expected IfcPositiveLengthMeasure, found "wide""#);
        assert!(error("1,200 mm").ends_with("1,200 could be 1.2 or 1200; write 1,2000 or 1200"));
        assert!(error("0 m").contains("outside the range"));
        assert!("2.5".parse::<Integer>().is_err());
    }
}
