//! Text as people type it: how names are compared, and how numbers and truth values are read in any locale.

pub(crate) mod constant;
#[cfg(feature = "encoding")]
mod decode;
mod fold;
mod locale;
mod messages;
mod pattern;
mod suggest;

#[cfg(feature = "encoding")]
pub use self::decode::{Encoding, decode};
pub use self::fold::{compare_ignoring_case, equal_ignoring_case, fold, fold_letters, same_name};
pub use self::locale::{DecimalMark, narrow, parse_truth, split_number};
pub use self::messages::{Messages, format_number};
pub use self::pattern::{NamePattern, has_quantity_prefix, has_reserved_prefix, reserved_prefix};
pub use self::suggest::suggest;
