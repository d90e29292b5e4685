//! IFC files: their property set templates, and the sets that a model has without any.

mod read;
mod record;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use self::read::{lacks_templates, read};
pub(crate) use self::write::write;
