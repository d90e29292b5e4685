//! Reads, checks and edits the property sets of IFC files.
//!
//! Open a [`Model`], take its [elements](Model::elements), and ask each for a typed value with [`Element::get`], for a
//! whole struct with [`Element::read`], or for everything that it has with [`Element::properties`].
//! [`Model::check`] finds what is wrong, [`Model::edit`] changes values, and [`Model::diff`] compares two models.

// Each layer uses only those above it.
//
// source, xml  a file or bytes -> STEP text, and the `Wrapping` that saving has to restore
// step         syntax alone: the index, the parser, strings
// schema       each entity's `Role`, and where its attributes stand
// record       a `Record` for all but geometry, by `Slot`: its position in the order of ids
// load, units  the graph of objects, sets and properties, and the project's units
// set, value   an element's merged properties, and a record -> a `Value`
// typed        the property that a definition stands for
// check, diff, edit, infer

mod check;
mod diff;
mod edit;
mod element;
mod error;
mod infer;
mod limits;
mod load;
mod model;
mod property;
mod record;
mod schema;
mod set;
mod source;
mod step;
mod typed;
mod units;
mod value;
mod xml;

pub use crate::check::*;
pub use crate::diff::*;
pub use crate::edit::*;
pub use crate::element::Element;
pub use crate::error::{Error, ErrorKind};
pub use crate::infer::Inference;
pub use crate::model::Model;
pub use crate::property::{Property, Source};
pub use crate::units::{Unit, Units};

#[doc(hidden)]
pub mod atomic;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod raw;
