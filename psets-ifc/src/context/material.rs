//! What an element is made of: one material, or the layers, profiles or constituents of a set.

use psets_core::entity::{self as ifc, Entity, EntityType, IfcMaterial};
use psets_core::measure::{DataType, Length};

use super::Association;
use super::edges::one_or_many;
use crate::record::Record;
use crate::schema::Link;
use crate::set::Set;
use crate::step::Token;
use crate::units::ProjectUnits;
use crate::{Element, Error, ErrorKind, Model, Source, limits};

/// The entities that only gather others, each with the attribute in which it does.
const GATHERING: [(EntityType, &str); 6] = [
    (ifc::IfcMaterialLayerSetUsage::TYPE, "ForLayerSet"),
    (ifc::IfcMaterialLayerSet::TYPE, "MaterialLayers"),
    (ifc::IfcMaterialProfileSetUsage::TYPE, "ForProfileSet"),
    (ifc::IfcMaterialProfileSet::TYPE, "MaterialProfiles"),
    (ifc::IfcMaterialConstituentSet::TYPE, "MaterialConstituents"),
    (ifc::IfcMaterialList::TYPE, "Materials"),
];

/// The entities that name one material.
const PARTS: [EntityType; 3] =
    [ifc::IfcMaterialLayer::TYPE, ifc::IfcMaterialProfile::TYPE, ifc::IfcMaterialConstituent::TYPE];

/// How far the fractions of an element's constituents may be from making a whole, as rounding leaves them.
const FRACTION_TOLERANCE: f64 = 0.02;

/// A layer, a profile or a constituent of an element, or a material that it has directly or in a list.
#[derive(Clone, Copy, Debug)]
pub struct MaterialPart<'m> {
    element: Element<'m>,
    material: Option<Element<'m, IfcMaterial>>,
    thickness: Option<Length>,
    fraction: Option<f64>,
    share: Option<f64>,
}

impl<'m> MaterialPart<'m> {
    /// The record of the layer, the profile, the constituent or the material, with its own name and category.
    pub fn element(&self) -> Element<'m> {
        self.element
    }

    /// The material. A layer without one is an air gap.
    pub fn material(&self) -> Option<Element<'m, IfcMaterial>> {
        self.material
    }

    /// The thickness, if this is a layer.
    pub fn thickness(&self) -> Option<Length> {
        self.thickness
    }

    /// The fraction, if this is a constituent that states one.
    pub fn fraction(&self) -> Option<f64> {
        self.fraction
    }

    /// How much of the element this part is, from 0 to 1. The shares of an element's parts add up to 1.
    ///
    /// It is known for a sole part, for layers by their thickness, and for constituents whose fractions make a whole. Failing
    /// that, it is known for constituents that each have a `Width` in the element's complex quantity of their name,
    /// which is how Revit writes layers in IFC4.
    pub fn share(&self) -> Option<f64> {
        self.share
    }
}

/// One layer of a wall, a slab or another layered element.
#[derive(Clone, Copy, Debug)]
pub struct Layer<'m> {
    element: Element<'m>,
    material: Option<Element<'m, IfcMaterial>>,
    thickness: Length,
}

impl<'m> Layer<'m> {
    /// The layer's record, with its own name and category.
    pub fn element(&self) -> Element<'m> {
        self.element
    }

    /// The material. A layer without one is an air gap.
    pub fn material(&self) -> Option<Element<'m, IfcMaterial>> {
        self.material
    }

    /// The thickness.
    pub fn thickness(&self) -> Length {
        self.thickness
    }
}

impl<'m, E> Element<'m, E> {
    /// The element's materials, each once and in order, through layers, profiles, constituents and lists. An element
    /// that has none has its type's. A material is an element too, with property sets of its own.
    ///
    /// # Errors
    ///
    /// If a record on the way to the materials is broken or missing. The rest of the element stays readable.
    pub fn materials(self) -> Result<Vec<Element<'m, IfcMaterial>>, Error> {
        Ok(self.material_definitions()?.into_iter().filter_map(Element::cast).collect())
    }

    /// The element's layers in order, or else its type's; none if it is not layered.
    ///
    /// # Errors
    ///
    /// As [`material_parts`](Self::material_parts).
    pub fn layers(self) -> Result<Vec<Layer<'m>>, Error> {
        let layer = |part: MaterialPart<'m>| {
            Some(Layer { element: part.element, material: part.material, thickness: part.thickness? })
        };
        Ok(self.material_parts()?.into_iter().filter_map(layer).collect())
    }

    /// The element's layers, profiles, constituents or listed materials in order, or else its type's.
    ///
    /// # Errors
    ///
    /// As [`materials`](Self::materials), and if a thickness or a fraction cannot be read.
    pub fn material_parts(self) -> Result<Vec<MaterialPart<'m>>, Error> {
        let (holder, walk) = self.into_any().walk_materials()?;
        let mut parts = walk.measured(holder.project_units())?;
        assign_shares(&mut parts, self.into_any());
        Ok(parts)
    }

    /// Every record that says what the element is made of, each once: usages, sets and lists, their layers, profiles and
    /// constituents, and the materials. Any of them may have a name and a `Category`.
    ///
    /// # Errors
    ///
    /// As [`materials`](Self::materials).
    pub fn material_definitions(self) -> Result<Vec<Element<'m>>, Error> {
        let mut met = self.into_any().walk_materials()?.1.met;
        let mut seen = foldhash::HashSet::default();
        met.retain(|definition| seen.insert(*definition));
        Ok(met)
    }
}

impl<'m> Element<'m> {
    /// The element or the type that has the materials, and every record on the way to them.
    pub(super) fn materials_with_holder(self) -> Option<(Self, Vec<Self>)> {
        self.walk_materials().ok().map(|(holder, walk)| (holder, walk.met))
    }

    /// Also gives the object that has the materials, which is the element or its type.
    fn walk_materials(self) -> Result<(Self, Walk<'m>), Error> {
        let has_own = !self.sound_associations(Association::Material)?.is_empty();
        let mut holder = self;
        for type_object in self.ties(Link::Type).filter(|_| !has_own) {
            let targets = |it: Self| it.associations(Association::Material).iter().map(|edge| edge.to);
            if type_object.sound_associations(Association::Material)?.is_empty() {
                continue;
            }
            if holder != self && !targets(holder).eq(targets(type_object)) {
                let record = self.record();
                let message = format_args!("{record} has several types, and their materials differ");
                return Err(record.error(ErrorKind::Mismatch, message));
            }
            holder = type_object;
        }
        let mut walk = Walk::new(self.model);
        for edge in holder.sound_associations(Association::Material)? {
            walk.enter(self.model.records.at(edge.to), 0)?;
        }
        Ok((holder, walk))
    }
}

/// Why the materials of the elements that are associated with this record cannot be read.
pub(super) fn fault(associated: Element<'_>) -> Option<Error> {
    let mut walk = Walk::new(associated.model);
    walk.enter(associated.record(), 0).and_then(|()| walk.measured(associated.project_units())).err()
}

/// Goes from what is associated with an element down to the materials.
struct Walk<'m> {
    model: &'m Model,
    met: Vec<Element<'m>>,
    parts: Vec<Unmeasured<'m>>,
}

/// A part whose numbers have not been read yet, since a broken number need not cost the materials' names.
struct Unmeasured<'m> {
    part: MaterialPart<'m>,
    thickness: Token<'m>,
    fraction: Token<'m>,
}

impl<'m> Walk<'m> {
    fn new(model: &'m Model) -> Self {
        Self { model, met: Vec::new(), parts: Vec::new() }
    }

    fn enter(&mut self, record: Record<'m>, depth: usize) -> Result<(), Error> {
        if depth == limits::NESTING || self.met.len() > limits::MATERIAL_RECORDS {
            return Err(
                record.error(ErrorKind::Limit, format_args!("the materials of {record} are cyclic, or too many"))
            );
        }
        let element = self.model.element_at(record.slot);
        let part = |material| MaterialPart { element, material, thickness: None, fraction: None, share: None };
        if record.is_a(IfcMaterial::TYPE) {
            let part = part(self.material(record)?);
            self.parts.push(Unmeasured { part, thickness: Token::Null, fraction: Token::Null });
            return Ok(());
        }
        self.met.push(element);
        if PARTS.iter().any(|entity| record.is_a(*entity)) {
            let [material, thickness, fraction] = record.all_named(["Material", "LayerThickness", "Fraction"])?;
            let material = match material {
                Token::Null => None,
                token => self.material(record.follow(token, "a material", |it| it.is_a(IfcMaterial::TYPE))?)?,
            };
            self.parts.push(Unmeasured { part: part(material), thickness, fraction });
            return Ok(());
        }
        let Some((_, attribute)) = GATHERING.iter().find(|(entity, _)| record.is_a(*entity)) else {
            return Err(record.unreadable(format_args!("{record} stands where a material is needed, and is none")));
        };
        let [gathered] = record.all_named([attribute])?;
        let mut gathered = one_or_many(gathered).filter(|token| !token.is_null());
        gathered.try_for_each(|token| self.enter(record.follow(token, "its materials", |_| true)?, depth + 1))
    }

    fn material(&mut self, record: Record<'m>) -> Result<Option<Element<'m, IfcMaterial>>, Error> {
        record.check_syntax()?;
        let material = self.model.element_at(record.slot);
        self.met.push(material);
        Ok(material.cast())
    }

    fn measured(self, units: &ProjectUnits) -> Result<Vec<MaterialPart<'m>>, Error> {
        let measure = |Unmeasured { mut part, thickness, fraction }: Unmeasured<'m>| {
            let record = part.element.record();
            let unreadable = |what| record.unreadable(format_args!("no {what} can be read from {}", record.excerpt()));
            let number = |token: Token<'_>| Some(token.number()?.real()).filter(|number| *number >= 0.0);
            if record.is_a(ifc::IfcMaterialLayer::TYPE) {
                let unit = part.element.units_if_from_library().unwrap_or(units).get(DataType::Length)?;
                let si = number(thickness).map(|number| unit.map_or(number, |unit| unit.conversion().to_si(number)));
                let thickness = si.and_then(|si| Length::try_from_si(si).ok());
                part.thickness = Some(thickness.ok_or_else(|| unreadable("thickness"))?);
            } else if !fraction.is_null() {
                part.fraction = Some(number(fraction).ok_or_else(|| unreadable("fraction"))?);
            }
            Ok(part)
        };
        self.parts.into_iter().map(measure).collect()
    }
}

fn assign_shares(parts: &mut [MaterialPart<'_>], element: Element<'_>) {
    let of_all = |weight: fn(&MaterialPart<'_>) -> Option<f64>| parts.iter().map(weight).collect::<Option<Vec<_>>>();
    let is_usable = |weights: &Vec<f64>| weights.iter().sum::<f64>().is_normal();
    let is_whole = |fractions: &Vec<f64>| (fractions.iter().sum::<f64>() - 1.0).abs() <= FRACTION_TOLERANCE;
    let weights = (parts.len() == 1)
        .then(|| vec![1.0])
        .or_else(|| of_all(|part| part.thickness.map(Length::si)).filter(is_usable))
        .or_else(|| of_all(|part| part.fraction).filter(is_whole))
        .or_else(|| widths(parts, element).filter(is_usable))
        .unwrap_or_default();
    let total: f64 = weights.iter().sum();
    parts.iter_mut().zip(weights).for_each(|(part, weight)| part.share = Some(weight / total));
}

/// The width of each constituent, if the element's complex quantities give one for each and for nothing else.
fn widths(parts: &[MaterialPart<'_>], element: Element<'_>) -> Option<Vec<f64>> {
    if parts.is_empty() || !parts.iter().all(|part| part.element.is_a(ifc::IfcMaterialConstituent::TYPE)) {
        return None;
    }
    let layers = |source| {
        let sets = element.attachments(source).iter().map(|it| Set { model: element.model, attachment: *it, source });
        let quantities = sets.filter(|set| set.holds_quantities() == Some(true)).flat_map(Set::members);
        let widths = quantities.filter_map(|it| Some((it.name(), it.parts().find(|part| part.name() == "Width")?)));
        Some(widths.collect::<Vec<_>>()).filter(|widths| !widths.is_empty())
    };
    let mut layers = layers(Source::Own).or_else(|| layers(Source::Type)).filter(|it| it.len() == parts.len())?;
    // Layers of one name are paired in their order.
    let mut named: Vec<_> = parts.iter().map(|part| part.element.name()).zip(0..).collect();
    named.sort();
    layers.sort_by_key(|(name, _)| *name);
    let mut widths = vec![0.0; parts.len()];
    for ((name, position), (layer, width)) in named.into_iter().zip(layers) {
        widths[position] =
            width.value().ok()?.as_scalar()?.as_f64().filter(|it| *it >= 0.0 && name.as_deref() == Some(layer))?;
    }
    Some(widths)
}
