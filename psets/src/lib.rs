//! IFC property sets as Rust types.

pub use psets_catalog as catalog;
pub use psets_core as core;
pub use psets_core::*;
#[cfg(feature = "formats")]
pub use psets_formats as formats;
#[cfg(feature = "model")]
pub use psets_ifc as ifc;
#[cfg(feature = "model")]
pub use psets_ifc::{Code, Difference, Edit, Element, Finding, Model, Property, Severity, Source, Unit, Units};

#[cfg(feature = "arrow")]
pub mod arrow;
#[cfg(feature = "ids")]
pub mod ids;
#[cfg(feature = "model")]
pub mod query;
#[cfg(feature = "sheets")]
pub mod sheet;
#[cfg(feature = "model")]
pub mod table;
#[cfg(feature = "model")]
pub mod text;

#[cfg(feature = "model")]
mod change;
mod diagnostic;
mod error;

#[cfg(feature = "model")]
pub use crate::change::Editor;
pub use crate::diagnostic::{Diagnostic, Diagnostics, Level};
pub use crate::error::{Error, ErrorKind};
#[cfg(feature = "model")]
pub mod file;
