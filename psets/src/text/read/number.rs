//! A number with or without a unit, to a value in SI.

use psets_core::measure::unit::{self, Assigned, bare_number};
use psets_core::measure::{Conversion, DataType, Representation};
use psets_core::text::{narrow, split_number};
use psets_core::{Data, Scalar};
use psets_ifc::{Unit, Units};

use super::{NumberStyle, ValueType};

impl ValueType<'_> {
    pub(super) fn number(
        &self,
        text: &str,
        measure: DataType,
        column: usize,
        style: NumberStyle<'_>,
    ) -> Result<Scalar<'static>, String> {
        let text = &narrow(text);
        let (digits, symbol) = if measure == DataType::Monetary { split_price(text) } else { split_number(text) };
        if !digits.contains(|c: char| c.is_ascii_digit()) {
            return Err(format!("{text:?} is not a number, and the property is an {measure}"));
        }
        let number = style.decimal.parse(digits).map_err(|error| error.to_string())?;
        let scalar = Scalar::new(measure, Data::Real(number));
        let file = self.element.unit_for(self.replaced, column, &scalar).map_err(|error| error.cause())?;
        let conversion = match (Some(symbol).filter(|symbol| !symbol.is_empty()).or(style.unit), style.units) {
            (Some(symbol), _) if measure == DataType::Monetary && file.is_none_or(|file| file.symbol() != symbol) => {
                let code = unit::currency(symbol).ok_or(format!("{symbol:?} is not a currency, such as EUR"))?;
                return Ok(scalar.with_currency(code));
            }
            (Some(symbol), _) => self.conversion(&narrow(symbol), measure, file)?,
            (None, Some(Units::File)) => file.map_or(Conversion::SI, Unit::conversion),
            (None, Some(_)) => Conversion::SI,
            (None, None) => self.require_one_reading(number, measure, file, style).map(|()| Conversion::SI)?,
        };
        let conversion = if self.difference { conversion.without_offset() } else { conversion };
        let scalar = match digits.parse() {
            Ok(whole) if measure.representation() != Representation::Real && conversion.is_si() => {
                scalar.with_data(Data::Integer(whole))
            }
            _ => scalar.with_data(Data::Real(conversion.to_si(number))),
        };
        Ok(with_unit_of_file(scalar, measure, file))
    }

    /// A person may mean the unit of the value that is replaced as well as the project's, so both are asked.
    fn require_one_reading(
        &self,
        number: f64,
        measure: DataType,
        own: Option<&Unit>,
        style: NumberStyle<'_>,
    ) -> Result<(), String> {
        let bare = |assigned| bare_number(number, measure, self.difference, assigned).map(drop);
        if style.needs_unit && bare(Assigned::Unknown).is_err() {
            return Err(format!("the unit of {number} is unknown, and the property is an {measure}; declare one"));
        }
        let mut units = [own, self.element.unit(measure).ok().flatten()].into_iter();
        units
            .try_for_each(|unit| {
                bare(unit.map_or(Assigned::Si, |unit| Assigned::Unit(unit.symbol(), unit.conversion())))
            })
            .map_err(|error| error.cause())
    }

    /// The parts of a complex number are written without a unit, so they can only be taken in SI.
    pub(super) fn require_si(&self, style: NumberStyle<'_>) -> Result<(), String> {
        let [file, si] = [Units::File, Units::Si].map(|units| self.replaced?.unit(units));
        let meant = style.unit.or(if style.units == Some(Units::Si) { si } else { file });
        match (meant, si) {
            (Some(meant), Some(si)) if meant != si => Err(format!("give its parts in {si}, under a title with [{si}]")),
            (Some(meant), None) => Err(format!("the property has no unit such as {meant:?}")),
            _ => Ok(()),
        }
    }

    /// The file's own units come first, since it may know symbols that we do not, and factors of its own.
    fn conversion(&self, symbol: &str, measure: DataType, file: Option<&Unit>) -> Result<Conversion, String> {
        if let Some(file) = file.filter(|file| file.symbol() == symbol) {
            return Ok(file.conversion());
        }
        if measure.si_unit() == Some(symbol) {
            return Ok(Conversion::SI);
        }
        let wanted = match (measure.si_unit(), file) {
            (None, Some(file)) => file.dimension(),
            (None, None) if !matches!(measure.base(), DataType::Ratio | DataType::Real) => None,
            _ => measure.dimension(),
        };
        let readings = unit::readings(symbol);
        // Only the file's unit tells what a measure without an SI unit stands for.
        let fits = |reading: &&unit::Unit| match (measure.si_unit(), file) {
            (None, Some(_)) if measure.base() != DataType::Ratio => Some(reading.dimension()) == wanted,
            _ => reading.fits(measure),
        };
        let known = readings.iter().find(fits).map(|reading| reading.conversion());
        let declared = || {
            let mut units = self.element.model().declared_units().into_iter();
            units.find(|it| it.symbol() == symbol && wanted.is_some() && it.dimension() == wanted).map(Unit::conversion)
        };
        known.or_else(declared).ok_or_else(|| match file.map(Unit::symbol).or(measure.si_unit()) {
            Some(usual) if readings.is_empty() => format!("{symbol:?} is not a known unit; an {measure} is in {usual}"),
            Some(usual) => format!("{symbol:?} is not a unit of an {measure}, which is in {usual}"),
            None => format!("the property is an {measure}, which has no unit such as {symbol:?}"),
        })
    }
}

/// Money and plain reals have no SI unit, and so carry the currency or the dimension that the file gives them.
pub(super) fn with_unit_of_file(scalar: Scalar<'static>, measure: DataType, file: Option<&Unit>) -> Scalar<'static> {
    match file {
        Some(file) if measure == DataType::Monetary => scalar.with_currency(file.symbol()),
        Some(file) if measure.base() == DataType::Real => {
            file.dimension().into_iter().fold(scalar, Scalar::with_dimension)
        }
        _ => scalar,
    }
}

/// The amount and the currency, which may stand before it.
fn split_price(text: &str) -> (&str, &str) {
    let (before, amount) = text.split_at(text.find(|it: char| it.is_ascii_digit() || it == '-').unwrap_or_default());
    if unit::currency(before.trim()).is_some() { (amount.trim(), before.trim()) } else { split_number(text) }
}

/// The property's one number in the unit of this symbol, to a spreadsheet's 15 digits. `None` if it has no such unit.
#[cfg(feature = "sheets")]
pub(crate) fn in_unit<'m>(
    element: psets_ifc::Element<'m>,
    property: psets_ifc::Property<'m>,
    symbol: &str,
) -> Option<f64> {
    let value = property.value().ok()?;
    let scalar = value.as_scalar()?;
    let measure = scalar.data_type().filter(|it| it.si_unit().is_some() || it.base() == DataType::Ratio)?;
    let file = element.unit_for(Some(property), 0, scalar).ok()?;
    let conversion = ValueType::single(element, measure).conversion(&narrow(symbol), measure, file).ok()?;
    let is_difference = property.definition().is_some_and(|it| it.is_difference());
    let number = if is_difference { conversion.without_offset() } else { conversion }.from_si(scalar.as_f64()?);
    Some(crate::text::significant(number))
}
