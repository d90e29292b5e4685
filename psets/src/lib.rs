//! IFC property sets as Rust types, and the jobs that read, check and edit them in real models.
//!
//! This is the one crate that you need. It re-exports the crates below it.
//!
//! ```
//! # #[cfg(all(feature = "model", feature = "ifc4x3"))] {
//! use psets::catalog::ifc4x3::WallCommon;
//! use psets::entity::IfcWall;
//! use psets::measure::PositiveLength;
//! use psets::{Model, pset};
//!
//! #[pset(name = "Acme_Lining", applies_to(IfcWall))]
//! pub struct Lining {
//!     pub thickness: PositiveLength,
//! }
//!
//! let model = Model::open("../examples/plant.ifc")?;
//! let mut edit = model.edit();
//! for wall in model.elements::<IfcWall>() {
//!     if wall.get(WallCommon::THERMAL_TRANSMITTANCE)?.is_some_and(|u| u.si() > 0.2) {
//!         edit.write(wall, &Lining { thickness: PositiveLength::from_millimetres(80.0) })?;
//!     }
//! }
//! assert_eq!(edit.changes().len(), 1);
//! # }
//! # Ok::<(), psets::Error>(())
//! ```
//!
//! | to | use | feature |
//! |---|---|---|
//! | declare sets | [`#[pset]`](macro@pset), [`measure`], [`registry()`] | |
//! | use the standard's sets | [`catalog`] | `ifc2x3`, `ifc4`, `ifc4x3` |
//! | read and edit a model by typed keys | `Model`, `Element`, `Edit` | `model` |
//! | name fields, select elements and total them | `query`, `table` | `model` |
//! | edit by fields and text | `Editor`, `text` | `model` |
//! | check and compare models | `check`, `compare` | `model` |
//! | send values through a spreadsheet, or map them | `sheet`, `Editor::apply_map` | `sheets` |
//! | check against an IDS | `ids` | `ids` |
//! | write HTML, workbooks and BCF | `report` | `reports` |
//! | hand data to a data frame | `arrow` | `arrow`, `parquet` |
//! | do all that the command line does | `job`, `output` | `jobs` |
//! | exchange definitions with other tools | `formats` | `formats` |
//! | have labels in more languages | | `labels`, or one such as `labels-de` |
//! | convert measures to other crates' types | | `uom`, `jiff` |
//!
//! The default features are `model`, the three releases, and `zip` and `xml`, which read archives and ifcXML.
//!
//! Nothing here prints. A call returns its result or an [`Error`], and puts its notes and warnings into the
//! [`Diagnostics`] that it is given.

#[cfg(feature = "arrow")]
pub mod arrow;
#[cfg(feature = "model")]
mod change;
#[cfg(feature = "model")]
pub mod check;
#[cfg(feature = "model")]
pub mod compare;
#[cfg(feature = "model")]
mod element_ref;
#[cfg(feature = "ids")]
pub mod ids;
#[cfg(feature = "jobs")]
pub mod job;
#[cfg(feature = "model")]
mod json;
#[cfg(feature = "sheets")]
mod map;
#[cfg(feature = "sheets")]
mod office;
#[cfg(feature = "jobs")]
pub mod output;
#[cfg(feature = "model")]
pub mod query;
#[cfg(feature = "reports")]
pub mod report;
#[cfg(feature = "sheets")]
pub mod sheet;
#[cfg(feature = "model")]
pub mod table;
#[cfg(feature = "model")]
pub mod text;

// What a newcomer needs first has its page here. The other names have theirs in the crate that they are from.
#[doc(inline)]
pub use psets_core::expansion::through_psets::{pset, pset_enum, pset_value};
#[doc(inline)]
pub use psets_core::{Definition, Diagnostics, Error, Key, PropertySet, Release, Value, entity, measure, registry};
#[cfg(feature = "model")]
#[doc(inline)]
pub use psets_ifc::{Edit, Element, Model};

pub use psets_catalog as catalog;
pub use psets_core as core;
#[doc(no_inline)]
pub use psets_core::*;
#[cfg(feature = "formats")]
pub use psets_formats as formats;
#[cfg(feature = "model")]
pub use psets_ifc as ifc;
#[cfg(feature = "import")]
pub use psets_import::import;

#[cfg(feature = "model")]
pub use crate::change::Editor;
// A trait of the derive's name, so that a program that imports `Row` can call `model.query()`.
#[cfg(feature = "model")]
#[doc(no_inline)]
pub use crate::more::*;
#[cfg(feature = "model")]
#[doc(hidden)]
pub use crate::query::Queries as Row;
#[cfg(feature = "model")]
#[doc(inline)]
pub use psets_core::expansion::through_psets::Row;

/// The less common names of models and edits. Each is also at the crate's root.
#[cfg(feature = "model")]
pub mod more {
    pub use psets_ifc::{
        Change, ChangeKind, Code, Difference, ElementHandle, Finding, ModelBuilder, Property, Severity, Source, Unit,
        Units, element_rule,
    };

    pub use crate::change::{Reach, Summary, SummaryRow};
    pub use crate::element_ref::ElementRef;
}
