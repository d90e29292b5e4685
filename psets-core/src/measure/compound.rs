//! The data types that are neither one plain number nor text.

use std::fmt;

use super::{DataType, Measure, PlaneAngle};
use crate::sealed::Sealed;
use crate::typed::conformed;
use crate::{Data, Error, Scalar};

impl Sealed for bool {}
single_value!(bool);

#[diagnostic::do_not_recommend]
impl Measure for bool {
    const DATA_TYPE: DataType = DataType::Boolean;

    fn to_scalar(&self) -> Scalar<'_> {
        Scalar::new(DataType::Boolean, Data::Boolean(*self))
    }

    fn __extract(scalar: &Scalar<'_>) -> Self {
        conformed(scalar.as_bool())
    }
}

/// `IfcLogical`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Logical {
    /// `.F.`
    False,
    /// `.T.`
    True,
    /// `.U.`
    Unknown,
}

impl From<bool> for Logical {
    fn from(known: bool) -> Self {
        if known { Self::True } else { Self::False }
    }
}

#[diagnostic::do_not_recommend]
impl Measure for Logical {
    const DATA_TYPE: DataType = DataType::Logical;

    fn to_scalar(&self) -> Scalar<'_> {
        let data = if *self == Self::Unknown { Data::Unknown } else { Data::Boolean(*self == Self::True) };
        Scalar::new(DataType::Logical, data)
    }

    fn __extract(scalar: &Scalar<'_>) -> Self {
        scalar.as_bool().map_or(Self::Unknown, Self::from)
    }
}

/// `IfcMonetaryMeasure`: an amount, with its currency where that is known. Money is never converted.
#[derive(Clone, Debug, PartialEq)]
pub struct Monetary {
    amount: f64,
    currency: Option<String>,
}

impl Monetary {
    /// An amount without a currency.
    ///
    /// # Panics
    ///
    /// If the amount is not finite.
    #[track_caller]
    pub const fn from_si(amount: f64) -> Self {
        assert!(amount.is_finite(), "the amount is not finite");
        Self { amount, currency: None }
    }

    /// An amount without a currency.
    ///
    /// # Errors
    ///
    /// If the amount is not finite.
    pub fn try_from_si(amount: f64) -> Result<Self, Error> {
        DataType::Monetary.check_number(amount).map(Self::from_si)
    }

    /// The same amount, said to be in a currency such as `EUR`.
    pub fn with_currency(self, currency: impl Into<String>) -> Self {
        Self { currency: Some(currency.into()), ..self }
    }

    /// The amount.
    pub const fn si(&self) -> f64 {
        self.amount
    }

    /// The currency.
    pub fn currency(&self) -> Option<&str> {
        self.currency.as_deref()
    }

    /// The sum, or `None` if the currencies differ or it is not finite. There is no `+`, since files mix currencies.
    pub fn checked_add(&self, other: &Self) -> Option<Self> {
        self.with_amount(self.amount + other.amount).filter(|_| self.currency == other.currency)
    }

    /// The difference, or `None` if the currencies differ or it is not finite.
    pub fn checked_sub(&self, other: &Self) -> Option<Self> {
        self.with_amount(self.amount - other.amount).filter(|_| self.currency == other.currency)
    }

    /// The amount times a number, or `None` if that is not finite.
    pub fn checked_mul(&self, factor: f64) -> Option<Self> {
        self.with_amount(self.amount * factor)
    }

    /// The amount divided by a number, or `None` if that is not finite.
    pub fn checked_div(&self, divisor: f64) -> Option<Self> {
        self.with_amount(self.amount / divisor)
    }

    fn with_amount(&self, amount: f64) -> Option<Self> {
        amount.is_finite().then(|| Self { amount, currency: self.currency.clone() })
    }
}

#[diagnostic::do_not_recommend]
impl Measure for Monetary {
    const DATA_TYPE: DataType = DataType::Monetary;

    fn to_scalar(&self) -> Scalar<'_> {
        let scalar = Scalar::new(DataType::Monetary, Data::Real(self.amount));
        match self.currency() {
            Some(currency) => scalar.with_currency(currency),
            None => scalar,
        }
    }

    fn __extract(scalar: &Scalar<'_>) -> Self {
        Self { amount: conformed(scalar.as_f64()), currency: scalar.currency().map(str::to_owned) }
    }
}

/// `IfcComplexNumber`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ComplexNumber([f64; 2]);

impl ComplexNumber {
    /// From the real and the imaginary part.
    ///
    /// # Errors
    ///
    /// If a part is not finite.
    pub fn new(real: f64, imaginary: f64) -> Result<Self, Error> {
        Ok(Self([DataType::Real.check_number(real)?, DataType::Real.check_number(imaginary)?]))
    }

    /// The real part.
    pub const fn real(self) -> f64 {
        self.0[0]
    }

    /// The imaginary part.
    pub const fn imaginary(self) -> f64 {
        self.0[1]
    }
}

#[diagnostic::do_not_recommend]
impl Measure for ComplexNumber {
    const DATA_TYPE: DataType = DataType::ComplexNumber;

    fn to_scalar(&self) -> Scalar<'_> {
        Scalar::new(DataType::ComplexNumber, Data::Numbers(self.0.to_vec()))
    }

    fn __extract(scalar: &Scalar<'_>) -> Self {
        Self(conformed(numbers(scalar).try_into().ok()))
    }
}

/// `IfcCompoundPlaneAngleMeasure`: degrees, minutes, seconds and, optionally, millionths of a second.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CompoundPlaneAngle(Vec<i32>);

impl CompoundPlaneAngle {
    /// From three or four parts.
    ///
    /// # Errors
    ///
    /// If the parts differ in sign, or one reaches a whole unit of the one before it.
    pub fn new(parts: &[i32]) -> Result<Self, Error> {
        let angle = Self(parts.to_vec());
        DataType::CompoundPlaneAngle.validate(angle.to_scalar().data())?;
        Ok(angle)
    }

    /// The three or four parts.
    pub fn parts(&self) -> &[i32] {
        &self.0
    }

    /// The angle as one number.
    pub fn angle(&self) -> PlaneAngle {
        let degrees = self.0.iter().zip([1.0, 60.0, 3600.0, 3600e6]).map(|(&part, per)| f64::from(part) / per);
        PlaneAngle::from_degrees(degrees.sum())
    }
}

pub(super) fn is_angle(parts: &[f64]) -> bool {
    let limits = [f64::from(i32::MAX), 60.0, 60.0, 1e6];
    (3..=4).contains(&parts.len())
        && parts.iter().zip(limits).all(|(part, limit)| part.fract() == 0.0 && part.abs() < limit)
        && (parts.iter().all(|&part| part >= 0.0) || parts.iter().all(|&part| part <= 0.0))
}

#[diagnostic::do_not_recommend]
impl Measure for CompoundPlaneAngle {
    const DATA_TYPE: DataType = DataType::CompoundPlaneAngle;

    fn to_scalar(&self) -> Scalar<'_> {
        Scalar::new(DataType::CompoundPlaneAngle, Data::Numbers(self.0.iter().copied().map(f64::from).collect()))
    }

    fn __extract(scalar: &Scalar<'_>) -> Self {
        Self(numbers(scalar).iter().map(|&part| part as i32).collect())
    }
}

/// `IfcValue`: a valid value of any data type, for the few properties that leave the type open.
#[derive(Clone, Debug, PartialEq)]
pub struct AnyValue(Scalar<'static>);

impl AnyValue {
    /// Wraps a measure.
    pub fn new<M: Measure>(value: M) -> Self {
        Self(value.to_scalar().into_owned())
    }

    /// The value, if it is of the type `M`.
    pub fn get<M: Measure>(&self) -> Option<M> {
        (self.0.data_type() == Some(M::DATA_TYPE)).then(|| M::__extract(&self.0))
    }
}

#[diagnostic::do_not_recommend]
impl Measure for AnyValue {
    const DATA_TYPE: DataType = DataType::AnyValue;

    fn to_scalar(&self) -> Scalar<'_> {
        self.0.clone()
    }

    fn __extract(scalar: &Scalar<'_>) -> Self {
        Self(scalar.clone().into_owned())
    }
}

fn numbers<'a>(scalar: &'a Scalar<'_>) -> &'a [f64] {
    conformed(if let Data::Numbers(parts) = scalar.data() { Some(parts) } else { None })
}

macro_rules! through_scalar {
    ($($name:ident)*) => {$(
        impl Sealed for $name {}

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.to_scalar().fmt(f)
            }
        }

        single_value!($name);
        property_serde!($name);
    )*};
}

through_scalar!(AnyValue Logical Monetary ComplexNumber CompoundPlaneAngle);
