//! The newtypes over a real number.

use std::fmt;

use super::DataType;

macro_rules! real_measure {
    ($name:ident $ifc:literal "") => {
        real_measure!(@ $name concat!("`", $ifc, "`: a number without a unit."));
    };
    ($name:ident $ifc:literal $unit:literal) => {
        real_measure!(@ $name concat!("`", $ifc, "`, held in ", $unit, "."));
    };
    (@ $name:ident $doc:expr) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
        pub struct $name(f64);

        impl $name {
            /// From a number in SI.
            ///
            /// # Panics
            ///
            /// If the number is not finite or is outside the measure's range.
            #[inline]
            #[track_caller]
            pub const fn from_si(si: f64) -> Self {
                assert!(DataType::$name.holds(si), concat!("the number is outside the range of ", stringify!($name)));
                Self(si)
            }

            /// From a number in SI.
            ///
            /// # Errors
            ///
            /// If the number is not finite or is outside the measure's range.
            #[inline]
            pub fn try_from_si(si: f64) -> Result<Self, $crate::Error> {
                Ok(Self(DataType::$name.check_number(si)?))
            }

            /// The value in SI.
            #[inline]
            pub const fn si(self) -> f64 {
                self.0
            }

            /// Whether the two differ by no more than a change of unit rounds. `==` is exact.
            #[inline]
            pub fn is_close(self, other: Self) -> bool {
                super::is_close(self.0, other.0)
            }
        }

        impl $crate::sealed::Sealed for $name {}

        #[diagnostic::do_not_recommend]
        impl super::Measure for $name {
            const DATA_TYPE: DataType = DataType::$name;

            #[inline]
            fn to_scalar(&self) -> $crate::Scalar<'_> {
                $crate::Scalar::new(DataType::$name, $crate::Data::Real(self.0))
            }

            #[inline]
            fn __extract(scalar: &$crate::Scalar<'_>) -> Self {
                Self($crate::typed::conformed(scalar.as_f64()))
            }
        }

        #[diagnostic::do_not_recommend]
        impl super::RealMeasure for $name {
            #[inline]
            fn si(self) -> f64 {
                self.0
            }

            #[inline]
            fn try_from_si(si: f64) -> Result<Self, $crate::Error> {
                Self::try_from_si(si)
            }
        }

        impl std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                super::real::display(self.0, DataType::$name, f)
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            /// Reads a number and its [unit](super::unit). Fails if the unit is missing or is not one of this measure,
            /// or if the number is outside the measure's range.
            #[inline]
            fn from_str(text: &str) -> Result<Self, $crate::Error> {
                Ok(Self(super::parse::real(text, DataType::$name)?))
            }
        }

        single_value!($name);
        range_limit!($name);
        property_serde!($name);
    };
}

/// The number, under the caller's precision, and then its unit.
pub(super) fn display(si: f64, data_type: DataType, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    fmt::Display::fmt(&si, f)?;
    data_type.si_unit().map_or(Ok(()), |unit| write!(f, " {unit}"))
}
