//! The steps of reading PSD and writing Rust, one by one, for generating a catalog of many sets.
//!
//! [`Importer`](crate::Importer) and [`Exporter`](crate::Exporter) do the whole job in one call each. Use this module to
//! correct PSD files before they are judged, or to write a Rust file for each set, as `psets-catalog` has.
//!
//! ```
//! use psets_formats::generator::{self, Extras, Module, Scope};
//!
//! let psd = "<PropertySetDef><Name>Acme_Fire</Name>
//!     <ApplicableClasses><ClassName>IfcDor</ClassName></ApplicableClasses></PropertySetDef>";
//! let mut raw = generator::parse_psd("fire.xml", psd.as_bytes())?;
//! raw[0].classes[0].1 = "IfcDoor".to_owned();
//! let sets = generator::define("psd", &raw)?;
//!
//! let mut scope = Scope::of_types();
//! let name = generator::set_name(&sets[0], &mut scope);
//! let enumerations = generator::enum_names(&sets, &mut scope);
//! let mut module = Module::in_scope(&mut scope, &enumerations);
//! module.add_set(&sets[0], &name, &Extras::default());
//! assert_eq!(generator::module_name(&name), "acme_fire");
//! assert!(module.declarations().contains("pub struct AcmeFire {}"));
//! # Ok::<(), psets_formats::Error>(())
//! ```

use psets_core::{Definition, Diagnostics, Error, ErrorKind, Level};

pub use crate::psd::raw::{RawProperty, RawSet, Texts};
pub use crate::rust::{EnumNames, Extras, Module, Scope, enum_names, module_name, set_name};

/// The sets of a PSD or QTO file, as they are written. `file` stands for it in messages.
///
/// # Errors
///
/// If the XML is malformed or holds no set, and for whatever an importer would only warn of.
pub fn parse_psd(file: &str, bytes: &[u8]) -> Result<Vec<RawSet>, Error> {
    let mut report = Diagnostics::default();
    report.enter_file(file);
    let root = crate::xml::read(bytes, None, &mut report);
    let sets = root.map(|root| crate::psd::raw::sets(&root, &mut report));
    strictly(report).map(|()| sets.unwrap_or_default())
}

/// The definitions of sets. A message names a set's file as `folder/name.xml`.
///
/// # Errors
///
/// For an unknown entity or data type, and for whatever an importer would only warn of.
pub fn define<'a>(folder: &str, sets: impl IntoIterator<Item = &'a RawSet>) -> Result<Vec<Definition>, Error> {
    let mut report = Diagnostics::default();
    let mut definitions = Vec::new();
    for set in sets {
        report.enter_file(format_args!("{folder}/{}.xml", set.name));
        definitions.extend(crate::psd::definition(set, &mut report));
    }
    strictly(report).map(|()| definitions)
}

/// Takes each warning as a fault.
fn strictly(mut report: Diagnostics) -> Result<(), Error> {
    let faults: Vec<_> = report.take().into_iter().filter(|told| told.level() != Level::Note).collect();
    if faults.is_empty() { Ok(()) } else { Err(Error::of(ErrorKind::InvalidDefinition, faults)) }
}
