//! Giving an element another material.
//!
//! Elements share materials, so one is never changed. The element is associated with another, which the file has
//! already or gets. A sole layer, profile or constituent is copied with the new material, so that its thickness stays.

use std::collections::BTreeMap;

use foldhash::HashMap;
use psets_core::Release;
use psets_core::entity::{self as ifc, Entity, EntityType};
use psets_core::measure::DataType;
use psets_core::text::{equal_ignoring_case, fold};

use super::encode::unwritable;
use super::plan::Planner;
use super::rewrite::Original;
use super::syntax::{check_width, reference, references, renumbered, string};
use super::{Change, ChangeValue, Edit, Subject};
use crate::context::Association;
use crate::record::Record;
use crate::{Element, Error, Model};

/// What the schema lets have a material from IFC4 on.
const MADE: &[EntityType] = &[
    ifc::IfcDoorStyle::TYPE,
    ifc::IfcElement::TYPE,
    ifc::IfcElementType::TYPE,
    ifc::IfcPort::TYPE,
    ifc::IfcStructuralMember::TYPE,
    ifc::IfcWindowStyle::TYPE,
];

/// What becomes of an element's own material.
#[derive(Hash)]
pub(super) enum NewMaterial {
    AsItIs,
    Removed,
    Named(String),
}

/// Materials.
impl<'m> Edit<'m> {
    /// Makes the element of the material of this name, in any letter case. The file's own `IfcMaterial` is used if there
    /// is one, and otherwise it is added. Returns whether that differs from the model.
    ///
    /// If the element has one layer, profile or constituent, that gets the material and keeps all else.
    ///
    /// # Errors
    ///
    /// If the name is empty or too long, the element cannot have a material, or it has several, of which one name cannot
    /// say which is meant.
    pub fn set_material<E>(&mut self, element: Element<'m, E>, name: &str) -> Result<bool, Error> {
        let element = self.holder(element)?;
        let (parts, has_own) = (element.material_parts()?, !element.associations(Association::Material).is_empty());
        let is_named = |material: Element<'_>| material.name().is_some_and(|own| equal_ignoring_case(&own, name));
        let is_met = matches!(&parts[..], [part] if part.material().is_some_and(|it| is_named(it.into_any())));
        let is_type_changed = element.type_object().is_some_and(|it| !self.materials.get(it.index).is_empty());
        let is_same = is_met && (has_own || !is_type_changed);
        let check = || match &parts[..] {
            _ if is_same => Ok(()),
            _ if name.trim().is_empty() => Err(unwritable("a material needs a name")),
            _ if !can_have_material(element) => Err(unwritable(format_args!("an {} has none", element.entity_name()))),
            [_, _, ..] => Err(unwritable(format_args!(
                "it has {} layers or parts, which one material would replace; set the .Name of those materials instead",
                parts.len()
            ))),
            [] | [_] if !has_own && needs_usage(element) => Err(unwritable("it needs a layer or a profile of its own")),
            _ => check_width(name, DataType::Label, self.model.release()),
        };
        check().map_err(|error| blame(error, element))?;
        self.materials
            .push(element.index, if is_same { NewMaterial::AsItIs } else { NewMaterial::Named(name.to_owned()) });
        Ok(!is_same)
    }

    /// Takes the element's own materials from it, so that its type's show. Returns whether the model has any there.
    ///
    /// # Errors
    ///
    /// If the element's entity, such as `IfcWallStandardCase`, cannot be without, or its materials cannot be read.
    pub fn remove_material<E>(&mut self, element: Element<'m, E>) -> Result<bool, Error> {
        let element = self.holder(element)?;
        element.materials()?;
        let has_own = !element.associations(Association::Material).is_empty();
        if has_own && needs_usage(element) {
            return Err(blame(unwritable(format_args!("an {} must have one", element.entity_name())), element));
        }
        self.materials.push(element.index, if has_own { NewMaterial::Removed } else { NewMaterial::AsItIs });
        Ok(has_own)
    }

    pub(super) fn material_changes(&self) -> impl Iterator<Item = Change<'m>> {
        self.materials.latest().filter_map(|(object, new)| {
            let element: Element<'m> = Element::new(self.model, object);
            let after = match new {
                NewMaterial::AsItIs => return None,
                NewMaterial::Removed => None,
                NewMaterial::Named(name) => Some(ChangeValue::label(name.clone())),
            };
            let names: Vec<_> = element.materials().unwrap_or_default().iter().filter_map(|it| it.name()).collect();
            let before = (!names.is_empty() || after.is_none()).then(|| ChangeValue::label(names.join("; ")));
            Some(Change::between(element, Subject::Material, before, after))
        })
    }
}

fn blame(error: Error, element: Element<'_>) -> Error {
    super::attribute::blame(error, element, "Material")
}

fn can_have_material(element: Element<'_>) -> bool {
    let is_any = |entities: &[EntityType]| entities.iter().any(|entity| element.record().is_a(*entity));
    let is_old = element.model.release() == Release::Ifc2x3;
    is_any(if is_old { &[ifc::IfcProduct::TYPE, ifc::IfcTypeProduct::TYPE] } else { MADE })
        && !is_any(&[ifc::IfcFeatureElementSubtraction::TYPE, ifc::IfcVirtualElement::TYPE])
}

/// Whether the schema wants the element to have a usage of layers or profiles.
fn needs_usage(element: Element<'_>) -> bool {
    element.is_a(ifc::IfcWallStandardCase::TYPE)
        || [ifc::IfcBeamStandardCase::TYPE, ifc::IfcColumnStandardCase::TYPE, ifc::IfcMemberStandardCase::TYPE]
            .into_iter()
            .chain([ifc::IfcPlateStandardCase::TYPE, ifc::IfcSlabStandardCase::TYPE])
            .any(|entity| element.is_a(entity))
}

/// The ids of the file's materials, by their folded names. Exporters write one material several times.
fn materials_by_name(model: &Model) -> HashMap<String, u64> {
    let all = model.elements::<ifc::IfcMaterial>().rev();
    all.filter_map(|material| Some((fold(&material.name()?), material.id()))).collect()
}

impl<'a> Planner<'a> {
    pub(super) fn write_materials(&mut self, edit: &Edit<'_>) -> Result<(), Error> {
        if edit.materials.is_empty() {
            return Ok(());
        }
        let model = self.model;
        let changed = edit.materials.latest().filter(|(_, new)| !matches!(new, NewMaterial::AsItIs));
        let changed: Vec<(Element<'a>, _)> = changed.map(|(object, new)| (Element::new(model, object), new)).collect();
        self.leave(Association::Material, changed.iter().map(|(element, _)| *element));

        let (mut known, mut copies) = (materials_by_name(model), HashMap::default());
        let mut joining: BTreeMap<u64, Vec<Element<'a>>> = BTreeMap::new();
        for (element, new) in changed {
            let NewMaterial::Named(name) = new else { continue };
            let material = match known.get(&fold(name)) {
                Some(id) => *id,
                None => self.rewrite.compose(ifc::IfcMaterial::TYPE, &[("Name", &string(name))])?,
            };
            known.insert(fold(name), material);
            // From the layer, the profile or the constituent outwards, each record is copied to hold the copy within.
            let is_own = !element.associations(Association::Material).is_empty();
            let mut wrappers = if is_own { element.material_definitions()? } else { Vec::new() };
            wrappers.retain(|it| !it.is_a(ifc::IfcMaterial::TYPE) && !it.is_a(ifc::IfcMaterialList::TYPE));
            if element.material_parts()?.is_empty() {
                wrappers.clear();
            }
            let (mut inner, mut id) = (None, material);
            for wrapper in wrappers.into_iter().rev().map(Element::record) {
                id = match copies.get(&(wrapper.slot, material)) {
                    Some(copy) => *copy,
                    None => self.copy_holding(wrapper, inner, id)?,
                };
                copies.insert((wrapper.slot, material), id);
                inner = Some(wrapper.id());
            }
            joining.entry(id).or_default().push(element);
        }
        for (material, elements) in joining {
            let related = references(&Vec::from_iter(elements.iter().map(|element| element.id())));
            let given = [("RelatedObjects", &*related), ("RelatingMaterial", &reference(material))];
            self.relate(ifc::IfcRelAssociatesMaterial::TYPE, elements[0], &given)?;
        }
        Ok(())
    }

    /// Copies a record with `new` in the place of the record `inner`, or else of its material.
    fn copy_holding(&mut self, wrapper: Record<'a>, inner: Option<u64>, new: u64) -> Result<u64, Error> {
        let original = Original::new(wrapper)?;
        let body = match inner {
            Some(inner) => renumbered(&original.with(&mut []), &[(inner, new)].into_iter().collect()),
            None => original.with(&mut [(super::rewrite::position(wrapper, "Material")?, reference(new))]),
        };
        let copy = self.rewrite.add(&body)?;
        self.sweep.copied(wrapper.id(), copy, false);
        Ok(copy)
    }
}
