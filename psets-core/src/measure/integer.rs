//! The newtypes over a whole number.

use std::fmt;

use super::{DataType, Measure};
use crate::typed::conformed;
use crate::{Data, Error, Scalar};

macro_rules! integers {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(i64);

        impl $name {
            /// From a number.
            ///
            /// # Panics
            ///
            /// If the number is outside the type's range.
            #[track_caller]
            pub const fn from_si(number: i64) -> Self {
                assert!(DataType::$name.holds(number as f64), concat!("the number is outside the range of ", stringify!($name)));
                Self(number)
            }

            /// From a number.
            ///
            /// # Errors
            ///
            /// If the number is outside the type's range.
            pub fn try_from_si(number: i64) -> Result<Self, Error> {
                DataType::$name.check_number(number as f64).map(|_| Self(number))
            }

            /// The number.
            pub const fn si(self) -> i64 {
                self.0
            }
        }

        impl crate::sealed::Sealed for $name {}

        #[diagnostic::do_not_recommend]
        impl Measure for $name {
            const DATA_TYPE: DataType = DataType::$name;

            fn to_scalar(&self) -> Scalar<'_> {
                Scalar::new(DataType::$name, Data::Integer(self.0))
            }

            fn __extract(scalar: &Scalar<'_>) -> Self {
                Self(conformed(scalar.data().as_i64()))
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl std::str::FromStr for $name {
            type Err = Error;

            /// Fails if the text is not a whole number in the type's range.
            fn from_str(text: &str) -> Result<Self, Error> {
                Self::try_from_si(super::parse::integer(text, DataType::$name)?)
            }
        }

        single_value!($name);
        range_limit!($name);
        property_serde!($name);
    )*};
}

integers! {
    /// `IfcInteger`.
    Integer
    /// `IfcPositiveInteger`: 1 or more.
    PositiveInteger
    /// `IfcTimeStamp`: seconds since 1970-01-01 00:00 UTC.
    TimeStamp
}

impl From<i64> for Integer {
    fn from(number: i64) -> Self {
        Self(number)
    }
}
