//! IFC files: their property set templates, and the sets that a model has without any.

mod read;
mod record;
#[cfg(test)]
mod tests;
mod write;

use psets_core::measure::DataType;

pub(crate) use self::read::read;
pub(crate) use self::write::write;

/// The items of `IfcSimplePropertyTemplateTypeEnum` for quantities.
const QUANTITIES: [(DataType, &str); 7] = [
    (DataType::Length, "Q_LENGTH"),
    (DataType::Area, "Q_AREA"),
    (DataType::Volume, "Q_VOLUME"),
    (DataType::Count, "Q_COUNT"),
    (DataType::Mass, "Q_WEIGHT"),
    (DataType::Time, "Q_TIME"),
    (DataType::Numeric, "Q_NUMBER"),
];
