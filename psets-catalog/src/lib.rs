//! Every property set and quantity set of IFC2X3, IFC4 and IFC4X3, declared with [`psets_core::pset`].
//!
//! Each release is a module and a feature of the same name: `ifc2x3`, `ifc4`, and `ifc4x3`, which is the default. The
//! sets of each enabled release are in [`psets_core::registry()`]; a program that names none of them links them with
//! `use psets_catalog as _;`.
//!
//! ```
//! # #[cfg(feature = "ifc4x3")] {
//! use psets_catalog::ifc4x3::{ChillerTypeCommon, PlateCommon, enums::ElementStatus};
//! use psets_core::{PropertySet, Release};
//!
//! let plate = PlateCommon { status: Some(ElementStatus::New.into()), ..Default::default() };
//! assert_eq!(plate.to_values().name(), "Pset_PlateCommon");
//!
//! // A definition knows its names in the other releases, whichever are linked.
//! let capacity = ChillerTypeCommon::CHILLER_CAPACITY.property();
//! assert_eq!(capacity.name_in(Release::Ifc4), Some("NominalCapacity"));
//! assert_eq!(capacity.label("fr"), "PuissanceNominale");
//! # }
//! ```
//!
//! The module `any` has keys that read whichever `Pset_*Common` or `Qto_*BaseQuantities` an element has.
//!
//! Names, types, enumeration items and labels are those of buildingSMART International and its translators. Which
//! property became which in a later release is model-labelled, since the standard keeps no record of it.

// A set's fields are documented together, in the table on its struct.
#![allow(missing_docs)]

/// The name that an entry is exported under on WebAssembly, which differs between the versions of this crate that one program can link.
#[allow(unused_macros, reason = "other targets export nothing")]
macro_rules! symbol {
    ($name:literal) => {
        concat!("__psets_catalog_", env!("CARGO_PKG_VERSION_MAJOR"), "_", env!("CARGO_PKG_VERSION_MINOR"), "_", $name)
    };
}

#[cfg(feature = "ifc4x3")]
pub mod any;
#[cfg(feature = "ifc2x3")]
pub mod ifc2x3;
#[cfg(feature = "ifc4")]
pub mod ifc4;
#[cfg(feature = "ifc4x3")]
pub mod ifc4x3;

#[cfg(any(feature = "ifc2x3", feature = "ifc4", feature = "ifc4x3"))]
mod additions;
mod enums;
mod labels;

psets_core::expansion::submit!(symbol!("outlines"), psets_core::expansion::Outlines(include_str!("outlines.tsv")));
