//! IFC property sets as Rust types.
//!
//! [`#[pset]`](macro@pset) turns a struct into a [`Definition`] in the global [`registry()`], with a typed [`Key`] for
//! each property. A field's type gives the property's kind and its [measure].
//!
//! ```
//! use psets_core::entity::IfcWall;
//! use psets_core::measure::{Identifier, PositiveLength};
//! use psets_core::{PropertySet, pset, registry};
//!
//! /// Sound insulation, as tested.
//! #[pset(name = "Acme_Acoustics", applies_to(IfcWall), label(de = "Akustik"))]
//! pub struct Acoustics {
//!     pub report: Identifier,
//!     pub thickness: Option<PositiveLength>,
//! }
//!
//! assert_eq!(registry().get("Acme_Acoustics").unwrap().label("de-CH"), "Akustik");
//! assert_eq!(Acoustics::THICKNESS.property().name(), "Thickness");
//!
//! let set = Acoustics { report: "R-7".into(), thickness: Some(PositiveLength::from_millimetres(240.0)) };
//! assert_eq!(serde_json::to_string(&set)?, r#"{"Report":"R-7","Thickness":0.24}"#);
//! assert_eq!(Acoustics::from_values(&set.to_values())?, set);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Beside the typed structs there is one dynamic [`Value`], which holds whatever a file holds.
//! [`PropertyDefinition::conform`] leads from one to the other. This crate does no I/O: `psets-ifc` reads files.
//!
//! The features `uom` and `jiff` add conversions between measures and those crates' types. `schemars` and
//! `proptest` implement those crates' traits for sets and measures.

#[macro_use]
mod macros;

mod cell;
mod definition;
pub mod entity;
mod error;
#[doc(hidden)]
pub mod expansion;
pub mod filter;
mod group;
mod kinds;
pub mod measure;
mod migrate;
mod partial;
mod registry;
mod release;
pub mod text;
mod typed;
mod value;

pub use psets_derive::{pset, pset_enum, pset_value};

pub use crate::cell::Cell;
pub use crate::definition::{
    Applicability, Definition, DefinitionBuilder, Enumeration, Item, Kind, LabelOrigin, NameMatch, OnEntity,
    PropertyDefinition, Template, Translations, is_within_tolerance,
};
pub use crate::entity::{AppliesTo, WritableOn};
pub use crate::error::{Diagnostic, Diagnostics, Error, ErrorKind, Level};
pub use crate::group::{GroupKey, PropertyGroup};
pub use crate::kinds::{Biquadratic, Bounded, Enumerated, List, ListItem, Quadratic, Reference, Table, Table2};
pub use crate::measure::{Measure, RealMeasure};
pub use crate::migrate::{Migration, Unplaced};
pub use crate::partial::Partial;
pub use crate::registry::{Conflict, Hit, Registry, registry};
pub use crate::release::Release;
pub use crate::text::suggest;
pub use crate::typed::{IntoValue, Key, Only, PartOf, PropertyEnum, PropertyField, PropertySet, PropertyType};
pub use crate::value::{
    BoundedValue, Column, Data, Interpolation, ReferenceValue, Scalar, SetValue, TableValue, Value,
};

#[allow(unreachable_pub, reason = "sealed by being unreachable")]
mod sealed {
    pub trait Sealed {}
}
