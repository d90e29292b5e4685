//! Property set definitions to and from the formats of BIM tools, Rust source among them.
//!
//! An [`Importer`] reads PSD and QTO XML, IFC templates, bSDD's import JSON, Revit's user-defined property set file,
//! IDS, the JSON of `psets` and sheets, and infers sets from models. An [`Exporter`] writes a [`Format`]. Both say in
//! warnings what they assumed or left out.
//!
//! ```
//! use psets_formats::{Exporter, Format, Importer};
//!
//! let revit = "PropertySet:\tAcme_Fire\tI\tIfcDoor\n\tClear width\tLength\n";
//! let import = Importer::new().with_bytes("acme.txt", revit.as_bytes()).finish()?;
//! let export = Exporter::new(Format::Rust).export(import.definitions())?;
//! assert!(export.text().unwrap().contains("pub clear_width: Option<Length>,"));
//! # Ok::<(), psets_formats::Error>(())
//! ```
//!
//! Two features are on by default: `ifc`, for templates and models, and `xlsx`, for workbooks.

mod bsdd;
mod by_entity;
mod draft;
mod export;
mod field;
mod format;
pub mod generator;
mod html;
pub mod ids;
#[cfg(feature = "ifc")]
mod ifc;
mod import;
mod json;
mod loss;
mod psd;
mod python;
mod revit;
mod rows;
mod rust;
mod selection;
pub mod sheet;
#[cfg(test)]
mod testing;
mod typescript;
mod xml;

pub use psets_core::{Diagnostic, Error};

pub use export::{Export, Exporter};
pub use format::Format;
pub use import::{Import, Importer};
pub use selection::Selection;
pub use xml::is_forbidden_in_xml;
