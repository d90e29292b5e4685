//! A number with its dimension and currency, and the arithmetic that keeps them.

use psets_core::measure::{DataType, Dimension};
use psets_core::{Data, Scalar};

use super::Cell;
use super::formula::Operator;
use super::unit::{Sort, Unit, is_bulk};
use crate::text::significant;

#[derive(Clone, Debug)]
pub(super) struct Amount {
    pub(super) si: f64,
    pub(super) sort: Sort,
    pub(super) nature: Nature,
    /// As its column shows it, once that is known.
    pub(super) cell: Option<Cell>,
    /// Whether a value of the element itself went into it.
    pub(super) is_own: bool,
    /// Whether a value of one layer's material did.
    pub(super) is_of_layer: bool,
    /// The dimension of its factors that are the element's own, and that of those with the formula's numbers. Where
    /// either is a volume or a mass, each layer has a share of it.
    extent: [Dimension; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Nature {
    Plain,
    /// A formula's `0`, which needs no unit.
    Zero,
    /// Not a difference of two.
    Temperature,
    /// On a scale on which sums mean nothing: decibels, pH, elevations, or seconds since 1970.
    Level,
}

impl Amount {
    /// A number of a formula or a list, with the likeliest reading of its unit.
    pub(super) fn written(number: f64, unit: Option<&Unit>) -> Self {
        let (sort, si, nature) = match unit.map(Unit::likeliest) {
            Some((sort, conversion)) if conversion.to_si(0.0) != 0.0 => {
                (sort.clone(), conversion.to_si(number), Nature::Temperature)
            }
            Some((sort, conversion)) => (sort.clone(), conversion.to_si(number), Nature::Plain),
            None => (Sort::NONE, number, if number == 0.0 { Nature::Zero } else { Nature::Plain }),
        };
        let extent = [Dimension::NONE, sort.dimension];
        Self { si, sort, nature, cell: None, is_own: false, is_of_layer: false, extent }
    }

    /// A number of an element, in SI; `None` for what is no number.
    pub(super) fn read(scalar: &Scalar<'_>, symbol: Option<&str>, is_difference: bool) -> Option<Self> {
        use DataType::{Monetary, PH, SoundPowerLevel, SoundPressureLevel, ThermodynamicTemperature, TimeStamp};
        let (si, measure) = (scalar.as_f64()?, scalar.data_type());
        let dimension = scalar.dimension().or(measure.and_then(DataType::dimension)).unwrap_or(Dimension::NONE);
        let nature = match measure {
            Some(SoundPowerLevel | SoundPressureLevel | PH | TimeStamp) => Nature::Level,
            _ if symbol.is_some_and(|symbol| symbol.starts_with("dB")) => Nature::Level,
            _ if Some(dimension) == ThermodynamicTemperature.dimension() && !is_difference => Nature::Temperature,
            _ => Nature::Plain,
        };
        let money = (measure == Some(Monetary)).then(|| Sort::money(scalar.currency().or(symbol).unwrap_or_default()));
        let sort = money.unwrap_or(Sort::of(dimension));
        Some(Self { si, sort, nature, cell: None, is_own: true, is_of_layer: false, extent: [dimension; 2] })
    }

    /// The same number as one that is not the element's own: a list's, a storey's or a material's.
    pub(super) fn foreign(self, is_of_layer: bool) -> Self {
        Self { is_own: false, is_of_layer, extent: [Dimension::NONE; 2], ..self }
    }

    /// Whether each of the element's layers has a share of it.
    pub(super) fn is_shared(&self) -> bool {
        self.is_own && self.extent.iter().copied().any(is_bulk)
    }

    /// A layer's part of it.
    pub(super) fn share(mut self, share: f64) -> Self {
        if self.is_shared() && share != 1.0 {
            self.si *= share;
            self.cell = self.cell.and_then(|cell| Some(Cell::of_number(cell.as_f64()? * share, cell.unit())));
        }
        Self { is_of_layer: true, extent: [Dimension::NONE; 2], ..self }
    }

    pub(super) fn negative(self) -> Result<Self, String> {
        Self::written(-1.0, None).combine(Operator::Times, self, None)
    }

    /// `share` is that of the layer that is being worked out, if the element has others too.
    pub(super) fn combine(self, operator: Operator, other: Self, share: Option<f64>) -> Result<Self, String> {
        let result = match operator {
            Operator::Plus => self.plus(other, 1.0, share),
            Operator::Minus => self.plus(other, -1.0, share),
            Operator::Times => self.times(other, 1),
            Operator::Over if other.si == 0.0 => Err("it divides by zero".to_owned()),
            Operator::Over => self.times(other, -1),
        }?;
        if result.si.is_finite() { Ok(Self { cell: None, ..result }) } else { Err("the number is too large".into()) }
    }

    fn plus(mut self, mut other: Self, sign: f64, share: Option<f64>) -> Result<Self, String> {
        use Nature::{Level, Plain, Temperature, Zero};
        let nature = match (self.nature, other.nature, sign > 0.0) {
            (_, Zero, _) => return Ok(self),
            (Zero, _, true) => return Ok(other),
            (Zero, _, false) => return other.negative(),
            _ if self.sort != other.sort => return Err(format!("{} and {} cannot be added", self.sort, other.sort)),
            (Temperature, Temperature, true) => {
                return Err("temperatures are not added; write a difference in K".into());
            }
            (Level, Level, true) => return Err("levels, such as those in dB, are not added".into()),
            (_, Temperature | Level, false) => Plain,
            (Plain, nature, _) | (nature, ..) => nature,
        };
        if let Some(share) = share.filter(|_| self.is_of_layer || other.is_of_layer) {
            let is_whole =
                |it: &Self| !it.is_of_layer && !it.is_shared() && (it.is_own || it.sort.currency().is_some());
            if (self.is_own || other.is_own) && (is_whole(&self) || is_whole(&other)) {
                return Err("it adds a value of the whole element to each layer; make that a sum of its own".into());
            }
            if self.is_shared() != other.is_shared() {
                (self, other) = (self.share(share), other.share(share));
            }
        }
        // Volume times price plus a fixed cost has no share for each layer, and a volume plus a reserve has.
        let extent = match (self.is_shared(), other.is_shared()) {
            (true, false) | (false, true) if is_bulk(self.sort.dimension) => [self.sort.dimension; 2],
            (true, false) | (false, true) => [Dimension::NONE; 2],
            _ if self.is_own => self.extent,
            _ => other.extent,
        };
        let (is_own, is_of_layer) = (self.is_own || other.is_own, self.is_of_layer || other.is_of_layer);
        Ok(Self { si: self.si + sign * other.si, nature, is_own, is_of_layer, extent, ..self })
    }

    fn times(self, other: Self, power: i32) -> Result<Self, String> {
        let natures = [self.nature, other.nature];
        if natures.contains(&Nature::Temperature) || natures.contains(&Nature::Level) {
            return Err("temperatures and levels are not multiplied or divided; their differences are".into());
        }
        Ok(Self {
            si: if power > 0 { self.si * other.si } else { self.si / other.si },
            nature: if natures.contains(&Nature::Zero) { Nature::Zero } else { Nature::Plain },
            sort: self.sort.times(&other.sort, power),
            cell: None,
            is_own: self.is_own || other.is_own,
            is_of_layer: self.is_of_layer || other.is_of_layer,
            extent: [0, 1].map(|at| self.extent[at].times(other.extent[at].pow(power))),
        })
    }

    /// The number in a column that has this unit, or else as it was read, or else in SI.
    pub(super) fn shown(&self, unit: Option<&Unit>) -> Result<Cell, String> {
        let Some(unit) = unit else {
            let in_si = || match self.nature {
                Nature::Zero => Cell::Integer(0),
                _ => Cell::of_number(significant(self.si), self.sort.symbol().as_deref()),
            };
            return Ok(self.cell.clone().unwrap_or_else(in_si));
        };
        let number = match (self.nature, unit.conversion(&self.sort)) {
            (Nature::Zero, _) => 0.0,
            (Nature::Temperature, Some(conversion)) => conversion.from_si(self.si),
            (_, Some(conversion)) => conversion.without_offset().from_si(self.si),
            (_, None) => return Err(format!("it is {}, which cannot be given in {}", self.sort, unit.symbol)),
        };
        if number.is_finite() {
            Ok(Cell::of_number(significant(number), Some(&unit.symbol)))
        } else {
            Err("the number is too large".into())
        }
    }

    /// The number in SI, with as much of its sort as a test needs.
    pub(super) fn to_scalar(&self) -> Scalar<'static> {
        let scalar = Scalar::new(DataType::Real, Data::Real(self.si)).with_dimension(self.sort.dimension);
        self.sort.symbol().into_iter().fold(scalar, Scalar::with_currency)
    }
}
