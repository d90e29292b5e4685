//! The user-defined property set file of Revit's IFC exporter.
//!
//! Tabs separate the fields, however many. `PropertySet:`, a name, a word such as `I` or `T` and the entities open a
//! block. Each line after it has a property's name, its data type and perhaps the Revit parameter that fills it.
//!
//! This follows the source of Autodesk/revit-ifc, branch `Release_25.x.x` at commit `29da6b1`: `PropertyMap.cs` and
//! `ExporterInitializer.cs` for the syntax, `PropertySetEntryMap.cs`, `QuantityEntryMap.cs` and `PropertyUtil.cs` for
//! what is exported, and `ExporterUtil.cs` for what a set reaches. Nothing here has been run in Revit.

mod read;
mod syntax;
#[cfg(test)]
mod tests;
mod types;
mod write;

pub(crate) use self::read::read;
pub(crate) use self::syntax::{has_set, is_template};
pub(crate) use self::write::write;

const KEYWORD: &str = "PropertySet:";

/// The name of the block that fills attributes such as `Name`, and is no set.
const ATTRIBUTES: &str = "Attribute Mapping";
