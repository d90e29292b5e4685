//! Reads, checks and edits the property sets of IFC files.
//!
//! Open a [`Model`], take its [elements](Model::elements), and ask each for a typed value with [`Element::get`], for a
//! whole struct with [`Element::read`], or for everything that it has with [`Element::properties`].
//! [`Model::check`] finds what is wrong, [`Model::edit`] changes values, and [`Model::diff`] compares two models.
//!
//! The features `xml` and `zip` add ifcXML and zipped models. Without them such a file is refused.

// What only ifcXML and archives need is unused without them.
#![cfg_attr(not(all(feature = "xml", feature = "zip")), allow(dead_code))]

// Each layer uses only those above it.
//
// step              syntax alone: the index, the parser, strings
// schema            every entity's attributes, and the `Role` that it plays in reading
// own_file, memory  the file that a model reads again for its geometry, and room for what is kept
// source, xml       a whole file or bytes -> STEP text, and the `Wrapping` that saving has to restore
// record            a `Record` by its `Slot`, which is its position in the order of ids, with attributes by name
// load, units       the graph of objects, sets and properties, and each project's units
// model, element    the public views, with `set` for merged properties and `context` for what surrounds an element
// value, property, attribute    a record -> a `Value`
// lookup            which set or property a name means
// typed             a value -> a Rust type
// check, diff, edit, infer

#[cfg(feature = "zip")]
mod archive;
mod atomic;
mod attribute;
mod builder;
mod check;
mod context;
mod diff;
mod edit;
mod element;
pub mod guid;
mod handle;
mod infer;
mod limits;
mod load;
mod lookup;
mod memory;
mod model;
mod own_file;
pub mod parallel;
mod property;
mod record;
mod rivals;
pub mod schema;
mod set;
mod source;
mod step;
mod typed;
mod units;
mod unread;
mod value;
#[cfg(not(all(feature = "xml", feature = "zip")))]
mod without;
#[cfg(feature = "xml")]
mod xml;

#[cfg(not(feature = "zip"))]
use crate::without::archive;
#[cfg(not(feature = "xml"))]
use crate::without::xml;

pub use psets_core::{Error, ErrorKind};

pub use crate::atomic::AtomicFile;
pub use crate::attribute::AttributeValue;
pub use crate::builder::{Added, ModelBuilder};
pub use crate::check::*;
pub use crate::context::{Classification, Document, Layer, MaterialPart, Relation};
pub use crate::diff::*;
pub use crate::edit::*;
pub use crate::element::Element;
pub use crate::handle::ElementHandle;
pub use crate::infer::Inference;
pub use crate::lookup::{Found, PropertyLookup, PropertyTarget, SetLookup};
pub use crate::model::Model;
pub use crate::property::{Property, Source};
pub use crate::source::is_model;
pub use crate::step::text::step_string;
pub use crate::units::{Unit, Units};
