//! The JSON that the buildingSMART Data Dictionary imports, model version 2.0.
//!
//! A dictionary has classes and properties. A class property joins the two, and names the IFC set that the property
//! goes in. The `Code` of a property or of an allowed value is what models have, and its `Name` or `Value` is a label.
//! A file has one language, and further files only translate it.
//!
//! This follows the documentation of the import model and the lists of units and languages in buildingSMART/bSDD, as
//! of commit `8894201`. Nothing here has been uploaded to bSDD.

mod code;
mod field;
mod language;
mod measure;
mod read;
#[cfg(test)]
mod tests;
mod unit;
mod unit_codes;
mod write;

pub(crate) use self::read::{Dictionary, is_dictionary, read};
pub(crate) use self::write::write;

const LIMITS: [&str; 4] = ["MinInclusive", "MinExclusive", "MaxInclusive", "MaxExclusive"];
