//! Names things of elements, tests them, and chooses elements and properties by them.
//!
//! A [`Field`] names a property, an attribute or a relation, and a [`Test`] is a condition on one. A [`Selection`]
//! chooses elements, a [`PropertyFilter`] chooses properties, and a [`Listing`] has both together. A [`Query`] does the
//! same with keys that the compiler checks.
//!
//! ```
//! use psets::query::{Field, Selection};
//!
//! # let model = psets::Model::from_bytes(include_str!("../../../examples/plant.ifc"))?;
//! let mut diagnostics = psets::Diagnostics::new();
//! let external = Selection::new().entity("IfcWall").and("Pset_*Common.IsExternal = true".parse()?);
//! let storey = ".Storey".parse::<Field>()?.reader(&model);
//! for wall in external.elements(&model, &mut diagnostics)? {
//!     assert_eq!(storey.read(wall)?.to_string(), "Ground floor");
//! }
//! # Ok::<(), psets::Error>(())
//! ```

mod field;
mod filter;
mod json;
mod judge;
mod keys;
mod listing;
mod presence;
mod reader;
mod search;
mod selection;
mod test;
mod usage;
mod value;

pub use self::field::Field;
pub(crate) use self::field::{Link, Target};
pub use self::filter::{Filtered, PropertyFilter};
pub(crate) use self::judge::{Computed, Lens};
pub use self::keys::*;
pub use self::listing::{Lister, Listing, Row};
pub(crate) use self::presence::Presence;
pub use self::reader::FieldReader;
pub(crate) use self::search::Judges;
pub use self::search::Search;
pub use self::selection::Selection;
pub use self::test::Test;
pub use self::usage::{COMMON_FIELDS, Usage, Usages};
pub use self::value::FieldValue;
pub use crate::table::typed::{Addable, Grouped, Queries, Query, Total, TypedRow};
#[doc(hidden)]
pub use crate::table::typed::{Fills, RowCells, RowColumn, RowKey};
use crate::{Diagnostic, Error, Level};

/// The faults of a value that could not be read, for a job that goes on without it.
pub(crate) fn as_warnings(error: &Error) -> impl Iterator<Item = Diagnostic> {
    error.faults().iter().map(|fault| fault.clone().with_level(Level::Warning))
}
