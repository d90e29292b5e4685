//! The impls of other crates' traits. The macros always ask for them, and get nothing without their feature.
//!
//! Each takes `set` or `value`, the generic parameters in brackets, and the type.

#[cfg(not(feature = "schemars"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __json_schema {
    ($($any:tt)*) => {};
}

#[cfg(feature = "schemars")]
#[doc(hidden)]
#[macro_export]
macro_rules! __json_schema {
    (set [] $type:ty) => {
        impl $crate::expansion::schemars::JsonSchema for $type {
            #[inline]
            fn schema_name() -> ::std::borrow::Cow<'static, str> {
                <Self as $crate::PropertySet>::definition().name().into()
            }

            #[inline]
            fn schema_id() -> ::std::borrow::Cow<'static, str> {
                ::core::any::type_name::<Self>().into()
            }

            #[inline]
            fn json_schema(_: &mut $crate::expansion::schemars::SchemaGenerator) -> $crate::expansion::schemars::Schema {
                $crate::expansion::schema_of_set(<Self as $crate::PropertySet>::definition())
            }
        }
    };
    (value [$($parameter:ident),*] $type:ty) => {
        impl<$($parameter),*> $crate::expansion::schemars::JsonSchema for $type where Self: $crate::PropertyType {
            #[inline]
            fn inline_schema() -> bool {
                true
            }

            #[inline]
            fn schema_name() -> ::std::borrow::Cow<'static, str> {
                ::core::any::type_name::<Self>().into()
            }

            #[inline]
            fn json_schema(_: &mut $crate::expansion::schemars::SchemaGenerator) -> $crate::expansion::schemars::Schema {
                $crate::expansion::schema_of_value(<Self as $crate::PropertyType>::SHAPE)
            }
        }
    };
}

#[cfg(feature = "schemars")]
pub use with_schemars::*;

#[cfg(feature = "schemars")]
mod with_schemars {
    pub use schemars;
    use schemars::Schema;

    use crate::Definition;
    use crate::expansion::Shape;

    pub fn schema_of_set(set: &Definition) -> Schema {
        Schema::try_from(set.json_schema("en")).expect("a schema is an object")
    }

    pub fn schema_of_value(shape: Shape) -> Schema {
        Schema::try_from(shape.property("").json_schema("en")).expect("a schema is an object")
    }
}

#[cfg(not(feature = "proptest"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __arbitrary {
    ($($any:tt)*) => {};
}

#[cfg(feature = "proptest")]
#[doc(hidden)]
#[macro_export]
macro_rules! __arbitrary {
    ($function:ident [$($parameter:ident),*] $type:ty) => {
        impl<$($parameter),*> $crate::expansion::proptest::arbitrary::Arbitrary for $type
        where
            for<'__a> Self: ::core::fmt::Debug + $crate::expansion::any::$function::Source,
        {
            type Parameters = ();
            type Strategy = $crate::expansion::proptest::strategy::BoxedStrategy<Self>;

            #[inline]
            fn arbitrary_with((): ()) -> Self::Strategy {
                $crate::expansion::any::$function::strategy()
            }
        }
    };
}

#[cfg(feature = "proptest")]
pub use proptest;

#[cfg(feature = "proptest")]
pub mod any {
    pub mod set {
        use proptest::strategy::{BoxedStrategy, Strategy};

        pub use crate::PropertySet as Source;

        pub fn strategy<S: Source + std::fmt::Debug>() -> BoxedStrategy<S> {
            S::definition().strategy().prop_map(|values| crate::expansion::build(&values)).boxed()
        }
    }

    pub mod value {
        use proptest::strategy::{BoxedStrategy, Strategy};

        pub use crate::PropertyType as Source;

        pub fn strategy<T: Source>() -> BoxedStrategy<T> {
            T::SHAPE.property("").strategy().prop_map(|value| T::__extract(&value)).boxed()
        }
    }
}
