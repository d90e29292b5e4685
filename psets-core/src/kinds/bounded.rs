//! The bounded value.

use crate::expansion::{Atom, Shape};
use crate::{BoundedValue, Error, Measure, PropertyType, Scalar, Value};

/// A lower bound, an upper bound and a set point, of which at least one is given. The bounds are in order.
///
/// ```
/// use psets_core::Bounded;
/// use psets_core::measure::ThermodynamicTemperature as Temperature;
///
/// let range = Bounded::new(Temperature::from_celsius(5.0), Temperature::from_celsius(40.0))?;
/// assert!(range.contains(&Temperature::from_fahrenheit(68.0)));
/// assert!(Bounded::new(Temperature::from_celsius(40.0), Temperature::from_celsius(5.0)).is_err());
/// # Ok::<(), psets_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounded<M> {
    lower: Option<M>,
    upper: Option<M>,
    set_point: Option<M>,
}

impl<M: Measure> Bounded<M> {
    /// From both bounds.
    ///
    /// # Errors
    ///
    /// If they are numbers and the lower is above the upper.
    pub fn new(lower: M, upper: M) -> Result<Self, Error> {
        let bounded = Self { lower: Some(lower), upper: Some(upper), set_point: None };
        bounded.dynamic().check_order()?;
        Ok(bounded)
    }

    /// With a lower bound alone.
    pub fn at_least(lower: M) -> Self {
        Self { lower: Some(lower), upper: None, set_point: None }
    }

    /// With an upper bound alone.
    pub fn at_most(upper: M) -> Self {
        Self { lower: None, upper: Some(upper), set_point: None }
    }

    /// With a set point alone.
    pub fn from_set_point(set_point: M) -> Self {
        Self { lower: None, upper: None, set_point: Some(set_point) }
    }

    /// The same bounds with a set point.
    pub fn with_set_point(self, set_point: M) -> Self {
        Self { set_point: Some(set_point), ..self }
    }

    /// The lower bound.
    pub fn lower(&self) -> Option<&M> {
        self.lower.as_ref()
    }

    /// The upper bound.
    pub fn upper(&self) -> Option<&M> {
        self.upper.as_ref()
    }

    /// The set point.
    pub fn set_point(&self) -> Option<&M> {
        self.set_point.as_ref()
    }

    /// Whether a value is within the bounds or, up to rounding, on one. An absent bound excludes nothing.
    pub fn contains(&self, value: &M) -> bool
    where
        M: PartialOrd,
    {
        let in_order = |a: &M, b: &M| a <= b || a.to_scalar().is_close(&b.to_scalar());
        self.lower().is_none_or(|lower| in_order(lower, value))
            && self.upper().is_none_or(|upper| in_order(value, upper))
    }

    fn dynamic(&self) -> BoundedValue<'_> {
        let parts = [self.lower(), self.upper(), self.set_point()];
        let [lower, upper, set_point] = parts.map(|part| part.map_or(Scalar::NULL, M::to_scalar));
        BoundedValue::new(lower, upper, set_point)
    }
}

#[diagnostic::do_not_recommend]
impl<M: Measure> PropertyType for Bounded<M> {
    const SHAPE: Shape = Shape::Bounded(Atom::of::<M>());

    fn to_value(&self) -> Value<'_> {
        Value::Bounded(Box::new(self.dynamic()))
    }

    fn __extract(value: &Value<'_>) -> Self {
        let mut scalars = value.scalars();
        let mut next = || scalars.next().filter(|scalar| !scalar.is_null()).map(M::__extract);
        Self { lower: next(), upper: next(), set_point: next() }
    }
}

property_serde!(Bounded<M>);
