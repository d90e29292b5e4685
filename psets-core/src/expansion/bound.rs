//! The bounds of `range(…)`, which are numbers, constants or measures.
//!
//! A constant expression cannot call a trait's method, so each type gets an inherent `si` on [`Given`].

use std::ops::Bound;

use super::Atom;

/// A type that can be a bound of a property's `range`: a number in SI, or a measure.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a bound of a range",
    note = "write a number in SI, a constant, or a measure such as `Length::from_millimetres(1250.0)`"
)]
pub trait RangeBound: Copy {
    const MEASURE: Option<Atom>;
}

/// A bound as the user wrote it.
#[derive(Clone, Copy)]
pub struct Given<B>(pub B);

/// One end of a range, with the measure that it was written in.
#[derive(Clone, Copy)]
pub struct Limit {
    pub(super) si: Bound<f64>,
    pub(super) measure: Option<Atom>,
}

impl Limit {
    pub const fn of<B: RangeBound>(_given: B, si: Bound<f64>) -> Self {
        Self { si, measure: B::MEASURE }
    }

    pub const fn number(si: Bound<f64>) -> Self {
        Self { si, measure: None }
    }
}

macro_rules! numbers {
    ($($number:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl RangeBound for $number {
            const MEASURE: Option<Atom> = None;
        }

        impl Given<$number> {
            #[inline]
            pub const fn si(self) -> f64 {
                self.0 as f64
            }
        }
    )*};
}

numbers!(f32 f64 i8 i16 i32 i64 isize u8 u16 u32 u64 usize);
