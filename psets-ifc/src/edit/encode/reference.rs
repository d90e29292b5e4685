//! The record that a reference value points to.

use psets_core::entity::{self as ifc, Entity, EntityType};
use psets_core::{ReferenceValue, Release};

use super::{Encoder, unwritable};
use crate::Error;
use crate::edit::syntax::reference;

/// What a reference value may point to in IFC2X3: its `IfcObjectReferenceSelect`.
const REFERABLE_IN_IFC2X3: &[EntityType] = &[
    ifc::IfcAddress::TYPE,
    ifc::IfcAppliedValue::TYPE,
    ifc::IfcCalendarDate::TYPE,
    ifc::IfcDateAndTime::TYPE,
    ifc::IfcExternalReference::TYPE,
    ifc::IfcLocalTime::TYPE,
    ifc::IfcMaterial::TYPE,
    ifc::IfcMaterialLayer::TYPE,
    ifc::IfcMaterialList::TYPE,
    ifc::IfcOrganization::TYPE,
    ifc::IfcPerson::TYPE,
    ifc::IfcPersonAndOrganization::TYPE,
    ifc::IfcTimeSeries::TYPE,
];

/// The same from IFC4 on.
const REFERABLE: &[EntityType] = &[
    ifc::IfcAddress::TYPE,
    ifc::IfcAppliedValue::TYPE,
    ifc::IfcExternalReference::TYPE,
    ifc::IfcMaterialDefinition::TYPE,
    ifc::IfcOrganization::TYPE,
    ifc::IfcPerson::TYPE,
    ifc::IfcPersonAndOrganization::TYPE,
    ifc::IfcTable::TYPE,
    ifc::IfcTimeSeries::TYPE,
];

impl Encoder<'_> {
    pub(super) fn target(&self, target: &ReferenceValue<'_>) -> Result<Vec<u8>, Error> {
        let (id, entity) = (target.id(), target.entity());
        let Some(found) = self.model.records.get(id).filter(|it| it.entity_name().eq_ignore_ascii_case(entity)) else {
            return Err(unwritable(format_args!("this file has no {entity} #{id}; an id holds only in its own file")));
        };
        if let Some(name) = target.name().filter(|name| found.name().is_ok_and(|own| own.as_deref() != Some(name))) {
            return Err(unwritable(format_args!("{found} is not named {name:?}; an id holds only in its own file")));
        }
        let referable = if self.model.release() == Release::Ifc2x3 { REFERABLE_IN_IFC2X3 } else { REFERABLE };
        if !referable.iter().any(|entity| found.is_a(*entity)) {
            return Err(unwritable(format_args!("a property cannot refer to {found}")));
        }
        Ok(reference(id))
    }
}
