//! Which unit a number is written in.

use psets_core::entity::{Entity, IfcMonetaryUnit, IfcNamedUnit};
use psets_core::measure::{Conversion, DataType, Dimension};
use psets_core::{Release, Scalar};

use super::encode::unwritable;
use super::syntax::{compose, item, limited_string};
use crate::units::Sort;
use crate::{Element, Error, Property, Unit, Units, schema};

pub(super) enum Choice<'m> {
    /// The project's, or SI.
    Assigned(Option<&'m Unit>),
    /// One that the property names itself.
    Own(&'m Unit),
    /// The body of an `IfcMonetaryUnit` that the file lacks.
    NewCurrency(Vec<u8>),
}

impl<'m, E> Element<'m, E> {
    /// The unit that an edit would write a number in. `None` stands for SI, or for a currency that the file lacks.
    ///
    /// `replaced` is the property that the number replaces or overrides, and `column` is 0 except in a table.
    ///
    /// # Errors
    ///
    /// If the project's unit cannot be read, or the file has no unit for the number and none can be added.
    pub fn unit_for(
        self,
        replaced: Option<Property<'m>>,
        column: usize,
        number: &Scalar<'_>,
    ) -> Result<Option<&'m Unit>, Error> {
        Ok(match choose(self.into_any(), replaced, column, number, false)? {
            Choice::Assigned(unit) => unit,
            Choice::Own(unit) => Some(unit),
            Choice::NewCurrency(_) => None,
        })
    }
}

/// How numbers in SI become numbers in a unit; `None` if they stay as they are.
pub(super) fn conversion(unit: Option<&Unit>, is_difference: bool) -> Option<Conversion> {
    let conversion = unit?.conversion();
    Some(if is_difference { conversion.without_offset() } else { conversion }).filter(|conversion| !conversion.is_si())
}

/// The own unit of the property that is replaced, where that suits the number, and otherwise the project's.
pub(super) fn choose<'m>(
    element: Element<'m>,
    replaced: Option<Property<'m>>,
    column: usize,
    scalar: &Scalar<'_>,
    is_quantity: bool,
) -> Result<Choice<'m>, Error> {
    let model = element.model;
    let own = replaced.and_then(|replaced| own_unit(replaced, column));
    let Some(data_type) = scalar.data_type().filter(|it| it.is_number()) else {
        return Ok(own.filter(|_| scalar.is_null()).map_or(Choice::Assigned(None), |(_, unit)| Choice::Own(unit)));
    };
    let suits = |unit: &Unit, before: Option<DataType>| match (scalar.currency(), scalar.dimension(), unit.sort) {
        (Some(currency), _, sort) => sort == Sort::Currency && unit.symbol() == currency,
        (_, Some(dimension), sort) => sort == Sort::Physical(dimension),
        (_, _, Sort::Physical(found)) if data_type.si_unit().is_some() => {
            data_type.dimension().is_some_and(|wanted| found.exponents()[..7] == wanted.exponents()[..7])
        }
        (_, _, sort) => {
            let is_alike = before.is_none_or(|before| before.base() == data_type.base());
            data_type.si_unit().is_none() && (is_alike || sort == Sort::Physical(Dimension::NONE))
        }
    };
    // A quantity can name no derived unit, and a type's range holds for the number as it is written.
    let is_allowed = |unit: &Unit| {
        let written = scalar.as_f64().map(|si| unit.conversion().from_si(si));
        (!is_quantity || model.records.at(unit.slot).is_a(IfcNamedUnit::TYPE))
            && data_type.range().zip(written).is_none_or(|(range, written)| range.contains(written))
    };
    if let Some((_, unit)) = own.filter(|(before, unit)| suits(unit, *before) && is_allowed(unit)) {
        return Ok(Choice::Own(unit));
    }
    let assigned = element.unit(data_type)?;
    if scalar.currency().is_none() && scalar.dimension().is_none() || assigned.is_some_and(|unit| suits(unit, None)) {
        return Ok(Choice::Assigned(assigned));
    }
    match (model.declared_units().into_iter().find(|unit| suits(unit, None) && is_allowed(unit)), scalar.currency()) {
        (Some(unit), _) => Ok(Choice::Own(unit)),
        (None, Some(code)) => new_currency(code, model.release()).map(Choice::NewCurrency),
        (None, None) => Err(unwritable(format_args!("the file declares no unit for {scalar}"))),
    }
}

/// IFC2X3 has a closed list of currencies, where later releases take any label.
fn new_currency(code: &str, release: Release) -> Result<Vec<u8>, Error> {
    let known = schema::items("IfcCurrencyEnum", release);
    let currency = match known {
        [] => limited_string(code, DataType::Label, release)?,
        _ if known.contains(&code) => item(code),
        _ => return Err(unwritable(format_args!("{release} has no currency {code}; it has {}", known.join(", ")))),
    };
    Ok(compose(IfcMonetaryUnit::TYPE, release, &[("Currency", &currency)]))
}

/// The unit that a property names itself for a column, with the type of the numbers there.
fn own_unit(property: Property<'_>, column: usize) -> Option<(Option<DataType>, &Unit)> {
    if property.is_simple() {
        return None;
    }
    let (_, reader) = property.read(Units::File, None).ok()?;
    let (data_type, unit) = (*reader.columns.get(column)?)?;
    unit.filter(|_| reader.own_units >> column.min(63) & 1 == 1).map(|unit| (data_type, unit))
}
