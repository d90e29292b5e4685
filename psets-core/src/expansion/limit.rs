//! The bounds of `range(…)`, which are numbers, constants or measures.
//!
//! A constant expression cannot call a trait's method, so each type gets an inherent `si` on [`Limit`].

use crate::measure::DataType;

/// A type that can be a bound of a property's `range`: a number in SI, or a measure.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a bound of a range",
    note = "write a number in SI, a constant, or a measure such as `Length::from_millimetres(1250.0)`"
)]
pub trait RangeBound: Copy {
    const MEASURE: Option<DataType>;
}

pub struct Limit<B>(pub B);

macro_rules! numbers {
    ($($number:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl RangeBound for $number {
            const MEASURE: Option<DataType> = None;
        }

        impl Limit<$number> {
            #[inline]
            pub const fn si(self) -> f64 {
                self.0 as f64
            }
        }
    )*};
}

numbers!(f32 f64 i8 i16 i32 i64 isize u8 u16 u32 u64 usize);
