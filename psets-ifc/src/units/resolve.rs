//! Works out each unit's conversion, dimension and symbol from the records that define it.

use foldhash::HashMap;
use psets_core::entity::{self as ifc, Entity};
use psets_core::measure::unit::{SiUnit, product_symbol, symbol_for_name};
use psets_core::measure::{Conversion, DataType, Dimension};

use super::{Sort, Unit, follow_to_unit, unit_type};
use crate::record::{Record, Records};
use crate::step::index::Slot;
use crate::step::{Number, Token};
use crate::{Error, ErrorKind, limits};

pub(super) fn all(records: &Records, units: &[Slot]) -> HashMap<Slot, Result<Unit, Error>> {
    let mut resolver = Resolver::default();
    for slot in units {
        _ = resolver.unit(records.at(*slot));
    }
    resolver.done
}

#[derive(Default)]
struct Resolver {
    done: HashMap<Slot, Result<Unit, Error>>,
    /// The units that are being worked out, each defined by the next.
    open: Vec<Slot>,
}

impl Resolver {
    fn unit(&mut self, record: Record<'_>) -> Result<Unit, Error> {
        if let Some(done) = self.done.get(&record.slot) {
            return done.clone();
        }
        if self.open.contains(&record.slot) {
            return Err(record.unreadable(format_args!("the unit {record} is cyclic: it is defined by itself")));
        }
        if self.open.len() == limits::NESTING {
            return Err(too_large(record));
        }
        self.open.push(record.slot);
        let unit = match record.class().entity {
            Some(ifc::IfcSIUnit::TYPE) => si(record),
            Some(ifc::IfcDerivedUnit::TYPE) => self.derived(record),
            Some(ifc::IfcMonetaryUnit::TYPE) => named(record, "Currency", Sort::Currency),
            _ if record.is_a(ifc::IfcConversionBasedUnit::TYPE) => self.converted(record),
            _ => named(record, "Name", Sort::ContextDependent),
        };
        self.open.pop();
        let unit = unit.and_then(|unit| match unit.conversion.without_offset().to_si(1.0) {
            _ if unit.symbol.len().max(unit.si_symbol.len()) > limits::SYMBOL_BYTES => Err(too_large(record)),
            factor if factor.is_normal() && factor > 0.0 => Ok(unit),
            factor => Err(record.unreadable(format_args!("the unit {record} has the factor {factor}"))),
        });
        self.done.insert(record.slot, unit.clone());
        unit
    }

    fn converted(&mut self, record: Record<'_>) -> Result<Unit, Error> {
        let [name, measure, offset] = record.all_named(["Name", "ConversionFactor", "ConversionOffset"])?;
        let measure = record.follow(measure, "a conversion factor", |it| it.is_a(ifc::IfcMeasureWithUnit::TYPE))?;
        let [factor, base] = measure.all_named(["ValueComponent", "UnitComponent"])?;
        let (factor, base) = (number(measure, factor)?, self.unit(follow_to_unit(measure, base)?)?);
        let offset = if offset.is_null() { 0.0 } else { number(record, offset)? };
        let name = name.text().unwrap_or_default();

        let is_temperature = base.dimension() == DataType::ThermodynamicTemperature.dimension();
        let (symbol, conversion) = match temperature_scale(&name, factor, offset).filter(|_| is_temperature) {
            Some((symbol, conversion)) => (symbol.to_owned(), conversion),
            // The schema adds the offset after the inverse of the factor has been applied to the base unit.
            None => {
                let zero = base.conversion.to_si(0.0 - offset * factor);
                (symbol_for_name(&name), Conversion::factor(factor).times(base.conversion).with_offset(zero))
            }
        };
        Ok(Unit { slot: record.slot, symbol: symbol.into(), conversion, ..base })
    }

    fn derived(&mut self, record: Record<'_>) -> Result<Unit, Error> {
        let mut factors = Vec::new();
        for token in record.named("Elements")?.items() {
            let element = record.follow(token, "a unit's element", |it| it.is_a(ifc::IfcDerivedUnitElement::TYPE))?;
            let [unit, exponent] = element.all_named(["Unit", "Exponent"])?;
            let exponent = number(element, exponent)?;
            if exponent.fract() != 0.0 || exponent.abs() > 99.0 {
                return Err(element.unreadable(format_args!("{element} has the exponent {exponent}")));
            }
            if factors.len() == limits::NESTING {
                return Err(too_large(record));
            }
            factors.push((self.unit(follow_to_unit(element, unit)?)?, exponent as i32));
        }
        if factors.is_empty() {
            return Err(record.unreadable(format_args!("the unit {record} has no elements")));
        }
        let conversion =
            factors.iter().fold(Conversion::SI, |all, (unit, power)| all.times(unit.conversion.pow(*power)));
        let dimension = factors
            .iter()
            .try_fold(Dimension::NONE, |all, (unit, power)| Some(all.times(unit.dimension()?.pow(*power))));

        // Exporters spell W/(m²·K) out as kg/(K·s³).
        let unit_type = unit_type(record)?;
        let measure = DataType::ALL.iter().find(|it| it.unit_type() == Some(&unit_type) && it.dimension() == dimension);
        let si_symbol = match measure.and_then(|measure| measure.si_unit()) {
            Some(symbol) => symbol.to_owned(),
            None => product_symbol(factors.iter().map(|(unit, power)| (&*unit.si_symbol, *power))),
        };
        let symbol = match dimension {
            Some(_) if conversion.is_si() => si_symbol.clone(),
            _ => product_symbol(factors.iter().map(|(unit, power)| (&*unit.symbol, *power))),
        };
        let sort = dimension.map_or(Sort::ContextDependent, Sort::Physical);
        Ok(Unit { slot: record.slot, sort, symbol: symbol.into(), si_symbol: si_symbol.into(), conversion })
    }
}

fn too_large(record: Record<'_>) -> Error {
    let (parts, bytes) = (limits::NESTING, limits::SYMBOL_BYTES);
    let message =
        format_args!("the unit {record} is past the limit of {parts} levels or factors, or {bytes} bytes of name");
    record.error(ErrorKind::Limit, message)
}

fn number(record: Record<'_>, token: Token<'_>) -> Result<f64, Error> {
    let bare = if let Token::Typed(typed) = token { typed.items().next() } else { Some(token) };
    let number = bare.and_then(Token::number).map(Number::real);
    number.ok_or_else(|| record.unreadable(format_args!("a unit needs a number in {}", record.excerpt())))
}

fn si(record: Record<'_>) -> Result<Unit, Error> {
    let [prefix, name] = record.all_named(["Prefix", "Name"])?;
    let name = name.item().filter(|_| prefix.is_null() || prefix.item().is_some());
    let unit = name
        .and_then(|name| SiUnit::from_ifc(prefix.item().as_deref(), &name))
        .ok_or_else(|| record.unreadable(format_args!("unknown SI unit or prefix in {}", record.excerpt())))?;
    let symbol = unit.symbol();
    Ok(Unit {
        slot: record.slot,
        sort: Sort::Physical(unit.measure().dimension().unwrap_or(Dimension::NONE)),
        si_symbol: unit.measure().si_unit().unwrap_or(&symbol).into(),
        symbol: symbol.into(),
        conversion: unit.conversion(),
    })
}

fn named(record: Record<'_>, attribute: &str, sort: Sort) -> Result<Unit, Error> {
    let [name] = record.all_named([attribute])?;
    let symbol: Box<str> = name.text().or_else(|| name.item()).unwrap_or_default().into();
    Ok(Unit { slot: record.slot, sort, si_symbol: symbol.clone(), symbol, conversion: Conversion::SI })
}

/// Files declare °F with the factor either way up, and with an offset of either sign, in either unit, or none.
fn temperature_scale(name: &str, factor: f64, offset: f64) -> Option<(&'static str, Conversion)> {
    let name: String =
        name.chars().filter(char::is_ascii_alphabetic).map(|letter| letter.to_ascii_uppercase()).collect();
    let letter = name.trim_start_matches("DEGREES").trim_start_matches("DEGREE").trim_start_matches("DEG");
    let near = |number: f64, known: &[f64]| known.iter().any(|known| (number.abs() / known - 1.0).abs() < 1e-2);
    if name.contains("FAHRENHEIT")
        || letter == "F"
        || near(factor, &[1.8, 1.0 / 1.8]) && near(offset, &[459.67, 255.37, 32.0, 17.78])
    {
        Some(("°F", Conversion::FAHRENHEIT))
    } else if name.contains("CELSIUS") || letter == "C" || factor == 1.0 && near(offset, &[273.15]) {
        Some(("°C", Conversion::CELSIUS))
    } else {
        None
    }
}
