//! The newtypes over a string: free text, and text of a fixed syntax.

use std::fmt;
use std::str::FromStr;

use super::{DataType, Measure};
use crate::typed::conformed;
use crate::{Data, Error, Scalar};

fn parse(text: &str, data_type: DataType) -> Result<String, Error> {
    let period = (data_type == DataType::Duration).then(|| super::iso8601::period(text)).flatten();
    period.map_or_else(|| data_type.validate(&Data::Text(text.into())).map(|()| text.to_owned()), Ok)
}

macro_rules! strings {
    ($($(#[$doc:meta])* $name:ident: $sort:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(String);

        impl $name {
            /// The text.
            #[inline]
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl crate::sealed::Sealed for $name {}

        #[diagnostic::do_not_recommend]
        impl Measure for $name {
            const DATA_TYPE: DataType = DataType::$name;

            #[inline]
            fn to_scalar(&self) -> Scalar<'_> {
                Scalar::new(DataType::$name, Data::Text(self.as_str().into()))
            }

            #[inline]
            fn __extract(scalar: &Scalar<'_>) -> Self {
                Self(conformed(scalar.as_str()).to_owned())
            }
        }

        impl AsRef<str> for $name {
            #[inline]
            fn as_ref(&self) -> &str {
                &self.0
            }
        }

        impl PartialEq<str> for $name {
            #[inline]
            fn eq(&self, other: &str) -> bool {
                self.0 == other
            }
        }

        impl PartialEq<&str> for $name {
            #[inline]
            fn eq(&self, other: &&str) -> bool {
                self.0 == *other
            }
        }

        impl From<$name> for String {
            #[inline]
            fn from(text: $name) -> Self {
                text.0
            }
        }

        impl fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }

        impl FromStr for $name {
            type Err = Error;

            /// Fails if the type has a syntax, as a date has, and the text does not follow it.
            fn from_str(text: &str) -> Result<Self, Error> {
                parse(text, DataType::$name).map(Self)
            }
        }

        single_value!($name);
        property_serde!($name);
        strings!(@ $sort $name);
    )*};
    (@ free $name:ident) => {
        impl From<&str> for $name {
            #[inline]
            fn from(text: &str) -> Self {
                Self(text.to_owned())
            }
        }

        impl From<String> for $name {
            #[inline]
            fn from(text: String) -> Self {
                Self(text)
            }
        }
    };
    (@ checked $name:ident) => {};
}

strings! {
    /// `IfcLabel`: a name for people to read, of any length.
    Label: free;
    /// `IfcIdentifier`: a code, of any length.
    Identifier: free;
    /// `IfcText`: prose.
    Text: free;
    /// `IfcDescriptiveMeasure`: a quantity in words.
    Descriptive: free;
    /// `IfcURIReference`.
    URIReference: free;
    /// `IfcDate`, such as `2024-03-31`. Make one with `parse`.
    Date: checked;
    /// `IfcDateTime`, such as `2024-03-31T14:30:00`, with or without a zone. Make one with `parse`.
    DateTime: checked;
    /// `IfcTime`, such as `14:30:00`, with or without a zone. Make one with `parse`.
    TimeOfDay: checked;
    /// `IfcDuration`, such as `P1Y6M`. Make one with `parse`, which also reads `1 year 6 months`.
    Duration: checked;
    /// `IfcBinary`, as STEP writes it: the count of unused bits, then hexadecimal digits. Make one with `parse`.
    Binary: checked;
}
