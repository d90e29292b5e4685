//! Numbers, texts and truth values, with their types and units.

use std::sync::Arc;

use psets_core::measure::{DataType, Representation};
use psets_core::{Data, PropertyDefinition, Release, Scalar};

use super::{Encoder, Request, unwritable};
use crate::edit::syntax::{self, NULL, limited_string, record, reference};
use crate::edit::unit::{self, Choice};
use crate::{Error, Unit};

impl<'m> Encoder<'m> {
    /// Scalars that share a unit, and the attribute that names it.
    pub(super) fn column(
        &mut self,
        request: Request<'_, 'm>,
        column: usize,
        scalars: &[Scalar<'_>],
    ) -> Result<(Vec<Vec<u8>>, Vec<u8>), Error> {
        let mut given = scalars.iter().filter(|scalar| !scalar.is_null());
        let first = given.next().unwrap_or(scalars.first().unwrap_or(const { &Scalar::NULL }));
        let traits = |it: &'_ Scalar<'_>| (it.data_type(), it.currency().map(str::to_owned), it.dimension());
        if let Some(other) = given.find(|other| traits(other) != traits(first)) {
            return Err(unwritable(format_args!("{first} and {other} are not of one data type and unit")));
        }
        let (unit, own) = self.unit(request, column, first, false)?;
        let difference = request.definition.is_some_and(PropertyDefinition::is_difference);
        let values = scalars.iter().map(|scalar| self.scalar(scalar, unit, difference));
        Ok((values.collect::<Result<_, _>>()?, own))
    }

    /// The unit to convert to, and the attribute that names it.
    pub(super) fn unit(
        &mut self,
        request: Request<'_, 'm>,
        column: usize,
        scalar: &Scalar<'_>,
        is_quantity: bool,
    ) -> Result<(Option<&'m Unit>, Vec<u8>), Error> {
        let (unit, own) = match unit::choose(request.element, request.replaced, column, scalar, is_quantity)? {
            Choice::Assigned(unit) => (unit, NULL.to_vec()),
            Choice::Own(unit) => (Some(unit), reference(self.model.records.at(unit.slot).id())),
            Choice::NewCurrency(body) => {
                let body: Arc<[u8]> = body.into();
                let id = self.shared.get(&body).copied().map_or_else(|| self.ids.next(), Ok)?;
                self.shared.insert(body.clone(), id);
                self.needs.records.push((id, body));
                (None, reference(id))
            }
        };
        self.units.push(unit);
        Ok((unit, own))
    }

    fn scalar(&self, scalar: &Scalar<'_>, unit: Option<&Unit>, difference: bool) -> Result<Vec<u8>, Error> {
        let release = self.model.release();
        let data_type = match scalar.data_type() {
            _ if scalar.is_null() => return Ok(NULL.to_vec()),
            None | Some(DataType::AnyValue) => {
                return Err(unwritable(format_args!("{scalar} has no data type of IFC")));
            }
            Some(own) => [own, own.base()].into_iter().find(|it| it.exists_in(release)).ok_or_else(|| {
                unwritable(format_args!("{release} has no {own}; give the property another type in that release"))
            })?,
        };
        Ok(record(data_type.name(), [self.bare(scalar, unit, difference)?]))
    }

    pub(in crate::edit) fn bare(
        &self,
        scalar: &Scalar<'_>,
        unit: Option<&Unit>,
        difference: bool,
    ) -> Result<Vec<u8>, Error> {
        let representation = scalar.data_type().map_or(Representation::Any, DataType::representation);
        let is_whole = match representation {
            Representation::Count => self.model.release() >= Release::Ifc4x3,
            other => matches!(other, Representation::Integer | Representation::Integers),
        };
        let (release, conversion) = (self.model.release(), unit::conversion(unit, difference));
        let number = |data: &Data<'_>| {
            let data = data.as_f64().zip(conversion).map_or(data.clone(), |(si, unit)| Data::Real(unit.from_si(si)));
            let range = scalar.data_type().and_then(DataType::range);
            if data.as_f64().zip(range).is_some_and(|(number, range)| !range.contains(number)) {
                return Err(unwritable(format_args!("{scalar} is outside the range of its type in the file's unit")));
            }
            match (data.as_i64(), data.as_f64()) {
                (Some(whole), _) if is_whole => Ok(whole.to_string().into_bytes()),
                (_, Some(real)) if real.is_finite() && !is_whole => Ok(syntax::real(real)),
                _ if is_whole => Err(unwritable(format_args!("{release} needs a whole number, not {data}"))),
                _ => Err(unwritable(format_args!("{scalar} is not a finite number in the file's unit"))),
            }
        };
        Ok(match scalar.data() {
            Data::Null => NULL.to_vec(),
            Data::Text(digits) if representation == Representation::Binary => {
                format!("\"{}\"", digits.to_ascii_uppercase()).into_bytes()
            }
            Data::Text(text) => limited_string(text, scalar.data_type().unwrap_or(DataType::Text), release)?,
            Data::Boolean(truth) => if *truth { b".T." } else { b".F." }.to_vec(),
            Data::Unknown => b".U.".to_vec(),
            Data::Numbers(parts) if is_whole && release == Release::Ifc2x3 && !is_within_a_turn(parts) => {
                return Err(unwritable(format_args!(
                    "IFC2X3 allows an angle from -360 to 359 degrees, and not {scalar}"
                )));
            }
            Data::Numbers(parts) => {
                record("", parts.iter().map(|part| number(&Data::Real(*part))).collect::<Result<Vec<_>, _>>()?)
            }
            data => number(data)?,
        })
    }
}

fn is_within_a_turn(compound_angle: &[f64]) -> bool {
    compound_angle.first().is_some_and(|degrees| (-360.0..360.0).contains(degrees))
}
