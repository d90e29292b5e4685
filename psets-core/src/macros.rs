//! Impls that many types share.

/// The conversions by which serde writes a type as its `name()` and reads it by `FromStr`.
macro_rules! by_name {
    ($name:ident) => {
        impl From<$name> for &'static str {
            fn from(value: $name) -> Self {
                value.name()
            }
        }

        impl TryFrom<String> for $name {
            type Error = $crate::Error;

            fn try_from(name: String) -> Result<Self, $crate::Error> {
                name.parse()
            }
        }
    };
}

/// Serde for a `PropertyType`, in the form that it has inside a set, and the traits of the features `schemars` and
/// `proptest`.
macro_rules! property_serde {
    ($name:ident $(<$($parameter:ident),*>)?) => {
        impl$(<$($parameter),*>)? serde::Serialize for $name$(<$($parameter),*>)?
        where
            Self: $crate::PropertyType,
        {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $crate::expansion::serialize_property(self, serializer)
            }
        }

        impl<'de $($(, $parameter)*)?> serde::Deserialize<'de> for $name$(<$($parameter),*>)?
        where
            Self: $crate::PropertyType,
        {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $crate::expansion::deserialize_property(deserializer)
            }
        }

        $crate::expansion::json_schema!(value [$($($parameter),*)?] $name$(<$($parameter),*>)?);
        $crate::expansion::arbitrary!(value [$($($parameter),*)?] $name$(<$($parameter),*>)?);
    };
}

/// An enumeration that JSON and messages spell by fixed names.
macro_rules! named_enum {
    ($(#[$meta:meta])* $name:ident $what:literal { $($(#[$doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(into = "&str", try_from = "String")]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$doc])* $variant,)*
        }

        impl $name {
            /// Every variant.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The name, as JSON has it.
            #[inline]
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            /// Reads a [name](Self::name) in any letter case.
            fn from_str(name: &str) -> Result<Self, $crate::Error> {
                let found = Self::ALL.iter().copied().find(|known| known.name().eq_ignore_ascii_case(name));
                found.ok_or_else(|| $crate::error::Fault::unknown($what, name, [$($text),*]).into())
            }
        }

        by_name!($name);
    };
}

/// Makes a measure the type of a single value.
macro_rules! single_value {
    ($name:ident) => {
        #[diagnostic::do_not_recommend]
        impl $crate::PropertyType for $name {
            const SHAPE: $crate::expansion::Shape =
                $crate::expansion::Shape::Single($crate::expansion::Atom::of::<Self>());

            #[inline]
            fn to_value(&self) -> $crate::Value<'_> {
                $crate::Value::Single($crate::Measure::to_scalar(self))
            }

            #[inline]
            fn __extract(value: &$crate::Value<'_>) -> Self {
                $crate::Measure::__extract($crate::typed::conformed(value.as_scalar()))
            }
        }
    };
}

/// Lets a measure be a bound of `#[pset(range(…))]`.
macro_rules! range_limit {
    ($name:ident) => {
        #[diagnostic::do_not_recommend]
        impl $crate::expansion::RangeBound for $name {
            const MEASURE: Option<$crate::expansion::Atom> = Some($crate::expansion::Atom::of::<$name>());
        }

        impl $crate::expansion::Given<$name> {
            /// The bound in SI.
            #[inline]
            pub const fn si(self) -> f64 {
                self.0.si() as f64
            }
        }
    };
}
