//! Properties and tables as Arrow record batches, and with the feature `parquet` as Parquet files.
//!
//! [`property_batches`] has a row for each property of each element. A [`Table`](crate::table::Table) becomes one batch
//! with [`to_record_batch`](crate::table::Table::to_record_batch). Text is `Utf8View`, which Polars and DuckDB take
//! without a copy.
//!
//! ```
//! use psets::query::{Listing, PropertyFilter, Selection};
//!
//! # let model = psets::Model::from_bytes(include_str!("../../../examples/plant.ifc"))?;
//! let mut diagnostics = psets::Diagnostics::new();
//! let listing = Listing::new(&model, &Selection::new(), &PropertyFilter::new(), &mut diagnostics)?;
//! let batches = psets::arrow::property_batches(&listing, &mut diagnostics)?;
//! assert_eq!(batches[0].schema(), psets::arrow::property_schema());
//! # Ok::<(), psets::Error>(())
//! ```

#[cfg(feature = "parquet")]
mod parquet;
mod properties;
mod table;
mod texts;

pub use arrow_array::RecordBatch;
pub use arrow_schema::SchemaRef;

#[cfg(feature = "parquet")]
pub use self::parquet::ParquetWriter;
pub use self::properties::{property_batches, property_schema};
use crate::{Error, ErrorKind};

/// Arrow and Parquet fail only on what is too large for them, since neither touches a file here.
fn failure(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Mismatch, format_args!("the values do not fit Arrow's columns: {cause}"))
}
