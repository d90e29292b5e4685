//! Which unit a number is written in.

use psets_core::measure::{DataType, Dimension};
use psets_core::{Release, Scalar};

use super::encode::unwritable;
use super::syntax::{record, string};
use crate::units::Sort;
use crate::{Element, Error, Model, Property, Unit, Units};

pub(crate) enum Choice<'m> {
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
        Ok(match choose(self.model, replaced, column, number)? {
            Choice::Assigned(unit) => unit,
            Choice::Own(unit) => Some(unit),
            Choice::NewCurrency(_) => None,
        })
    }
}

/// The own unit of the property that is replaced, where that suits the number, and otherwise the project's.
pub(crate) fn choose<'m>(
    model: &'m Model,
    like: Option<Property<'m>>,
    column: usize,
    scalar: &Scalar<'_>,
) -> Result<Choice<'m>, Error> {
    let own = like.and_then(|like| own_unit(like, column));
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
    if let Some((_, unit)) = own.filter(|(before, unit)| suits(unit, *before)) {
        return Ok(Choice::Own(unit));
    }
    let assigned = model.unit(data_type)?;
    if scalar.currency().is_none() && scalar.dimension().is_none() || assigned.is_some_and(|unit| suits(unit, None)) {
        return Ok(Choice::Assigned(assigned));
    }
    match (model.units.declared().into_iter().find(|unit| suits(unit, None)), scalar.currency()) {
        (Some(unit), _) => Ok(Choice::Own(unit)),
        (None, Some(code)) if model.release() != Release::Ifc2x3 => {
            Ok(Choice::NewCurrency(record("IfcMonetaryUnit", [string(code)])))
        }
        (None, Some(code)) if code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_uppercase()) => {
            Ok(Choice::NewCurrency(record("IfcMonetaryUnit", [format!(".{code}.")])))
        }
        _ => Err(unwritable(format_args!("the file declares no unit for {scalar}"))),
    }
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
