//! buildingSMART's Information Delivery Specification (IDS), after `ids.xsd` 1.0.0 and its manual of May 2025.
//!
//! A [`Document`] holds a whole IDS, and [`Requirements`] makes one of a workbook or of definitions too. Models are
//! checked against one by `psets::ids`. [`Importer`](crate::Importer) and [`Exporter`](crate::Exporter) go through it,
//! but only its property requirements are definitions.
//!
//! ```
//! use psets_formats::ids::Document;
//!
//! let text = r#"<ids><info><title>Handover</title></info><specifications>
//!   <specification name="Doors are named" ifcVersion="IFC4">
//!     <applicability><entity><name><simpleValue>IFCDOOR</simpleValue></name></entity></applicability>
//!     <requirements><attribute><name><simpleValue>Name</simpleValue></name></attribute></requirements>
//!   </specification>
//! </specifications></ids>"#;
//! let document = Document::read("handover.ids", text.as_bytes())?;
//! assert_eq!(document.specifications()[0].requirements()[0].to_string(), "Name must have a value");
//! assert!(document.warnings()[0].message().contains("namespace"));
//! assert!(Document::read("again.ids", document.to_xml().as_bytes())?.warnings().is_empty());
//! # Ok::<(), psets_formats::Error>(())
//! ```

mod data_type;
mod demand;
mod document;
mod export;
mod facet;
mod import;
mod parameter;
mod read;
mod requirements;
mod sheet;
#[cfg(test)]
mod tests;
mod words;
mod write;

pub use self::data_type::{BaseType, ValueType};
pub use self::document::{Cardinality, Document, Specification};
pub(crate) use self::export::write;
pub use self::facet::{Condition, EntityFilter, Facet, PropertyFilter, Relation};
pub(crate) use self::import::{closed, definitions};
pub use self::parameter::Parameter;
pub(crate) use self::read::document as read_xml;
pub use self::requirements::Requirements;
pub(crate) use self::requirements::unknown_phase;
#[cfg(feature = "xlsx")]
pub(crate) use self::sheet::empty_workbook;
pub(crate) use self::sheet::{is_header, is_sheet, read as read_sheet};

const NAMESPACE: &str = "http://standards.buildingsmart.org/IDS";
