//! Tests of elements, built from keys and checked by the compiler. They are data: a query runs them.
//!
//! ```
//! use psets_core::entity::IfcWall;
//! use psets_core::filter::Filter;
//! use psets_core::measure::{Length, PositiveLength};
//! use psets_core::pset;
//!
//! #[pset(name = "Acme_Lining", applies_to(IfcWall))]
//! pub struct Lining {
//!     pub thickness: Option<PositiveLength>,
//! }
//!
//! let thin: Filter<IfcWall> = Lining::THICKNESS.lt(Length::from_millimetres(80.0)).or(Lining::THICKNESS.is_missing());
//! assert_eq!(thin.to_string(), "(Acme_Lining.Thickness < 0.08 m or Acme_Lining.Thickness is missing)");
//! ```

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

#[cfg(feature = "attributes")]
use crate::entity::{AttributeKey, HasAttributesOf};
use crate::measure::{self, RealMeasure};
use crate::{AppliesTo, Definition, Key, PropertyDefinition, PropertyType, Value};

/// A test of elements of the entity `E`. A key's `eq`, `ne`, `lt`, `le`, `gt`, `ge`, `one_of` and `is_missing` make one.
pub struct Filter<E>(Test, PhantomData<fn() -> E>);

/// What a [`Filter`] asks. Values are in SI, and a quantity is given as a single value.
#[derive(Clone, Debug)]
pub enum Test {
    /// The subject's value stands so to this one.
    Compare(Subject, Comparison, Value<'static>),
    /// It equals one of these.
    OneOf(Subject, Vec<Value<'static>>),
    /// It has no value.
    IsMissing(Subject),
    /// Both hold.
    And(Box<[Test; 2]>),
    /// At least one holds.
    Or(Box<[Test; 2]>),
}

/// How an element's value must stand to the given one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}

/// What a key names, without its types. It displays as a field, such as `Pset_WallCommon.IsExternal` or `.Name`.
#[derive(Clone, Debug)]
pub enum Subject {
    /// A property, in its set or family.
    Property(&'static Definition, &'static PropertyDefinition),
    /// An attribute, by its name in the schema.
    Attribute(&'static str),
    /// What a [`FieldKey`] names.
    Field(Cow<'static, str>),
}

/// A key that elements of the entity `E` can be asked for.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a key",
    note = "use the key of a property or an attribute, such as `WallCommon::IS_EXTERNAL` or `IfcRoot::NAME`"
)]
pub trait KeyOf<E> {
    /// The type of its values.
    type Value: PropertyType;

    /// What it names.
    fn subject(&self) -> Subject;
}

impl<E, S: AppliesTo<E>, T: PropertyType> KeyOf<E> for Key<S, T> {
    type Value = T;

    fn subject(&self) -> Subject {
        Subject::Property(self.set(), self.property())
    }
}

#[cfg(feature = "attributes")]
impl<E: HasAttributesOf<Owner>, Owner, T: PropertyType> KeyOf<E> for AttributeKey<Owner, T> {
    type Value = T;

    fn subject(&self) -> Subject {
        Subject::Attribute(self.name())
    }
}

/// Names what any element may have beside properties and attributes, such as its storey, with values of the type `T`.
pub struct FieldKey<T>(Cow<'static, str>, PhantomData<fn() -> T>);

impl<T> FieldKey<T> {
    /// From a field as queries spell it, such as `.Storey`. The query that gets it refuses an unknown one.
    pub const fn new(field: Cow<'static, str>) -> Self {
        Self(field, PhantomData)
    }
}

impl<E, T: PropertyType> KeyOf<E> for FieldKey<T> {
    type Value = T;

    fn subject(&self) -> Subject {
        Subject::Field(self.0.clone())
    }
}

/// A value that a key of the type `T` can be compared with: whatever converts into `T`, or its measure without limits.
#[diagnostic::on_unimplemented(
    message = "a `{T}` cannot be compared with `{Self}`",
    label = "expected `{T}`",
    note = "if it is a bare number, give it its unit with one of the constructors `{T}::from_…`"
)]
pub trait Comparable<T> {
    /// The dynamic form of the value.
    fn into_operand(self) -> Value<'static>;
}

#[diagnostic::do_not_recommend]
impl<T: PropertyType, V: Into<T>> Comparable<T> for V {
    fn into_operand(self) -> Value<'static> {
        self.into().to_value().into_owned()
    }
}

macro_rules! wider {
    ($($narrow:ident: $wide:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Comparable<measure::$narrow> for measure::$wide {
            fn into_operand(self) -> Value<'static> {
                self.to_value().into_owned()
            }
        }
    )*};
}

wider! {
    PositiveLength: Length, NonNegativeLength: Length, PositivePlaneAngle: PlaneAngle, PositiveRatio: Ratio,
    NormalisedRatio: Ratio, PositiveInteger: Integer
}

/// A type whose values have an order: a number, money, a date, a time or a duration.
#[diagnostic::on_unimplemented(
    message = "values of `{Self}` have no order",
    note = "`lt`, `le`, `gt` and `ge` are for numbers, dates and times; use `eq`, `ne` or `one_of`"
)]
pub trait Ordered: crate::sealed::Sealed {}

#[diagnostic::do_not_recommend]
impl<M: RealMeasure> Ordered for M {}

macro_rules! ordered {
    ($($name:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Ordered for measure::$name {}
    )*};
}

ordered!(Integer PositiveInteger TimeStamp Monetary Date DateTime TimeOfDay Duration);

/// The methods that make filters. They are inherent, so that they need no import.
macro_rules! tests {
    ($($method:ident $comparison:ident $doc:literal $($bound:ident)?;)*) => {
        $(
            #[doc = concat!("The elements whose value is ", $doc, " this one.")]
            pub fn $method<E>(self, value: impl Comparable<T>) -> Filter<E>
            where
                Self: KeyOf<E>,
                $(T: $bound,)?
            {
                Filter::of(Test::Compare(self.subject(), Comparison::$comparison, value.into_operand()))
            }
        )*

        /// The elements whose value is one of these.
        pub fn one_of<E>(self, values: impl IntoIterator<Item: Comparable<T>>) -> Filter<E>
        where
            Self: KeyOf<E>,
        {
            Filter::of(Test::OneOf(self.subject(), values.into_iter().map(Comparable::into_operand).collect()))
        }

        /// The elements that have no value.
        pub fn is_missing<E>(self) -> Filter<E>
        where
            Self: KeyOf<E>,
        {
            Filter::of(Test::IsMissing(self.subject()))
        }
    };
}

macro_rules! filters {
    ($key:ident<$($parameter:ident),*>) => {
        #[allow(clippy::wrong_self_convention, reason = "a key is a small value")]
        impl<$($parameter),*> $key<$($parameter),*> {
            tests! {
                eq Equal "equal to";
                ne NotEqual "other than";
                lt Less "below" Ordered;
                le LessOrEqual "at most" Ordered;
                gt Greater "above" Ordered;
                ge GreaterOrEqual "at least" Ordered;
            }
        }
    };
}

filters!(Key<S, T>);
filters!(FieldKey<T>);
#[cfg(feature = "attributes")]
filters!(AttributeKey<Owner, T>);

impl<E> Filter<E> {
    fn of(test: Test) -> Self {
        Self(test, PhantomData)
    }

    /// The elements that pass both.
    pub fn and(self, other: Self) -> Self {
        Self::of(Test::And(Box::new([self.0, other.0])))
    }

    /// The elements that pass at least one.
    pub fn or(self, other: Self) -> Self {
        Self::of(Test::Or(Box::new([self.0, other.0])))
    }

    /// What it asks, without its entity.
    pub fn into_test(self) -> Test {
        self.0
    }
}

impl<E> Clone for Filter<E> {
    fn clone(&self) -> Self {
        Self::of(self.0.clone())
    }
}

impl<T> Clone for FieldKey<T> {
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl<T> fmt::Debug for FieldKey<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl<E> fmt::Debug for Filter<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<E> fmt::Display for Filter<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

/// For people, as in a report that says what was selected.
impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compare(subject, comparison, value) => {
                write!(f, "{subject} {} {value}", ["=", "!=", "<", "<=", ">", ">="][*comparison as usize])
            }
            Self::OneOf(subject, values) => {
                write!(f, "{subject} is one of {}", values.iter().map(Value::to_string).collect::<Vec<_>>().join(", "))
            }
            Self::IsMissing(subject) => write!(f, "{subject} is missing"),
            Self::And(both) => write!(f, "{} and {}", both[0], both[1]),
            Self::Or(either) => write!(f, "({} or {})", either[0], either[1]),
        }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Property(set, property) => write!(f, "{}.{}", set.name(), property.name()),
            Self::Attribute(name) => write!(f, ".{name}"),
            Self::Field(field) => f.write_str(field),
        }
    }
}
