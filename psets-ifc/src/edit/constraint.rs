//! The rules that an edit of attributes can break: the schema's, and those of buildingSMART's validation service.
//!
//! An edit is blamed only for what the model does not break already.

use psets_core::entity::{self as ifc, Entity, EntityType};
use psets_core::{Definition, Release, Scalar};

use super::Edit;
use super::attribute::blame;
use super::draft::{Drafts, Outcome};
use super::encode::unwritable;
use crate::set::Set;
use crate::{Element, Error};

const PREDEFINED_TYPE: &str = "PredefinedType";

/// The entities whose `Name` is optional by its type, and required by a rule of the schema.
const NAMED: &[EntityType] = &[
    ifc::IfcBuildingElementProxy::TYPE,
    ifc::IfcConditionCriterion::TYPE,
    ifc::IfcProcedure::TYPE,
    ifc::IfcProject::TYPE,
    ifc::IfcProxy::TYPE,
    ifc::IfcTask::TYPE,
    ifc::IfcTypeObject::TYPE,
];

/// Where an element says in words what the item `USERDEFINED` stands for. An entity has at most one of them.
const OWN_WORDS: &[&str] = &["ObjectType", "ElementType", "ProcessType", "ResourceType"];

/// The enumerations whose `USERDEFINED` the schema wants explained, each with the attributes that can do so.
const EXPLAINED: &[(&str, &[&str])] = &[
    ("ActionSource", OWN_WORDS),
    ("ActionType", OWN_WORDS),
    ("BarRole", OWN_WORDS),
    ("DistributionPointFunction", &["UserDefinedFunction"]),
    ("EventTriggerType", &["UserDefinedEventTriggerType"]),
    (PREDEFINED_TYPE, OWN_WORDS),
    ("ProcedureType", &["UserDefinedProcedureType"]),
    ("TheoryType", OWN_WORDS),
    ("TimeSeriesScheduleType", OWN_WORDS),
    ("WorkControlType", &["UserDefinedControlType"]),
];

/// BLT001 and BLT002: a door's or a window's type, the enumeration that is the type's to state, and the words for it.
const OPERATIONS: [(EntityType, &str, &str); 2] = [
    (ifc::IfcDoorType::TYPE, "OperationType", "UserDefinedOperationType"),
    (ifc::IfcWindowType::TYPE, "PartitioningType", "UserDefinedPartitioningType"),
];

/// The entities that the schema allows only one predefined type.
const FIXED_ITEMS: &[(EntityType, &str)] = &[
    (ifc::IfcStructuralLinearAction::TYPE, "CONST"),
    (ifc::IfcStructuralLoadCase::TYPE, "LOAD_CASE"),
    (ifc::IfcStructuralPlanarAction::TYPE, "CONST"),
];

/// The predefined types that the schema rules out, or that IFC102 has as deprecated, from a release on. They are given
/// by their enumerations' names, which types and occurrences share.
const BANNED_ITEMS: &[(Release, &str, &[&str])] = &[
    (Release::Ifc4, "IfcWallTypeEnum", &["POLYGONAL", "STANDARD"]),
    (Release::Ifc4x3, "IfcBuildingElementProxyTypeEnum", &["PROVISIONFORSPACE", "PROVISIONFORVOID"]),
    (Release::Ifc4x3, "IfcCableCarrierFittingTypeEnum", &["CROSS", "REDUCER", "TEE"]),
    (Release::Ifc4x3, "IfcFireSuppressionTerminalTypeEnum", &["SPRINKLERDEFLECTOR"]),
    (Release::Ifc4x3, "IfcGeographicElementTypeEnum", &["SOIL_BORING_POINT"]),
    (Release::Ifc4x3, "IfcSpaceTypeEnum", &["EXTERNAL", "INTERNAL"]),
];

/// IFC102: the texts and items that must stay empty from a release on.
const DEPRECATED: &[(Release, EntityType, &str)] = &[
    (Release::Ifc4, ifc::IfcReinforcingElement::TYPE, "SteelGrade"),
    (Release::Ifc4x3, ifc::IfcPile::TYPE, "ConstructionType"),
    (Release::Ifc4x3, ifc::IfcSite::TYPE, "LandTitleNumber"),
];

/// The identifiers that no two elements of an entity may share. Only IFC2X3 has them.
const UNIQUE: &[(EntityType, &str)] = &[
    (ifc::IfcActionRequest::TYPE, "RequestID"),
    (ifc::IfcCostSchedule::TYPE, "ID"),
    (ifc::IfcOrderAction::TYPE, "ActionID"),
    (ifc::IfcPermit::TYPE, "PermitID"),
    (ifc::IfcProjectOrder::TYPE, "ID"),
];

/// A reference needs one of these.
const IDENTIFYING: &[&str] = &["Identification", "ItemReference", "Location", "Name"];

/// In a door's or a window's lining, the first of each pair needs the second.
const LINING_NEEDS: &[(&str, &str)] = &[
    ("CasingDepth", "CasingThickness"),
    ("CasingThickness", "CasingDepth"),
    ("SecondMullionOffset", "FirstMullionOffset"),
    ("SecondTransomOffset", "FirstTransomOffset"),
];

/// The values of IFC2X3's materials and profiles that their types allow to be negative, and a rule does not.
const NOT_NEGATIVE: &[&str] = &[
    "CrossSectionArea",
    "HardeningModule",
    "ProportionalStress",
    "ShearAreaY",
    "ShearAreaZ",
    "ShearDeformationAreaY",
    "ShearDeformationAreaZ",
    "ShearModulus",
    "UltimateStress",
    "YieldStress",
    "YoungModulus",
];

/// Gives an attribute's value, as the model has it or as the edit leaves it.
type View<'a, 'm> = &'a dyn Fn(Element<'m>, &str) -> Option<Scalar<'m>>;

/// An attribute, and what is wrong with it.
type Breach = (&'static str, String);

fn text<'m>(view: View<'_, 'm>, element: Element<'m>, name: &str) -> Option<String> {
    view(element, name)?.as_str().map(str::to_owned)
}

/// The predefined type in effect, and the words for it.
fn predefined_types<'m>(view: View<'_, 'm>, element: Element<'m>) -> Vec<String> {
    let holders = || [Some(element), element.type_object()].into_iter().flatten();
    let item = holders().filter_map(|it| text(view, it, PREDEFINED_TYPE)).find(|item| item != "NOTDEFINED");
    let words = holders().find_map(|it| OWN_WORDS.iter().find_map(|name| text(view, it, name)));
    let words = words.filter(|_| item.as_deref() == Some("USERDEFINED"));
    item.into_iter().chain(words).collect()
}

/// Whether a set is valid on the element if that has these predefined types.
pub(super) fn takes_as(element: Element<'_>, set: &Definition, predefined: &[String]) -> bool {
    let (class, mut items) = (element.record().class(), predefined.iter().map(|it| Some(it.as_str())).chain([None]));
    let by_type = element.entity_by_type().filter(|_| set.release() != Some(Release::Ifc2x3));
    items.any(|item| {
        class.entity.is_none_or(|entity| set.is_applicable(class.release, entity, item))
            || by_type.is_some_and(|entity| set.is_applicable(Release::Ifc4, entity, item))
    })
}

fn breaches<'m>(view: View<'_, 'm>, element: Element<'m>, sets: &[&Definition]) -> Vec<Breach> {
    let (record, release, mut found) = (element.record(), element.model.release(), Vec::new());
    let (class, has) = (record.class(), |name: &str| view(element, name).is_some());
    let is = |name: &str, item: &str| text(view, element, name).as_deref() == Some(item);
    let mut refuse_if = |is_broken: bool, name: &'static str, cause: std::fmt::Arguments<'_>| {
        found.extend(is_broken.then(|| (name, cause.to_string())));
    };

    let lacks_name = NAMED.iter().any(|entity| record.is_a(*entity)) && !has("Name");
    refuse_if(lacks_name, "Name", format_args!("the schema does not allow it without a value"));
    let is_nameless = record.is_a(ifc::IfcExternalReference::TYPE) && !IDENTIFYING.iter().any(|name| has(name));
    refuse_if(is_nameless, "Name", format_args!("a reference needs a code, a name or a location"));
    for (enumeration, candidates) in EXPLAINED.iter().filter(|(enumeration, _)| is(enumeration, "USERDEFINED")) {
        if let Some(words) = candidates.iter().find(|name| class.attribute(name).is_some()) {
            refuse_if(
                !has(words),
                enumeration,
                format_args!("USERDEFINED needs a value in .{words}, to say what it stands for"),
            );
        }
    }
    for (since, entity, name) in DEPRECATED {
        let is_used = release >= *since && record.is_a(*entity) && has(name);
        refuse_if(is_used, name, format_args!("it is deprecated in {release}; use a property"));
    }
    for (entity, name) in UNIQUE.iter().filter(|(entity, name)| record.is_a(*entity) && has(name)) {
        let mut others = element.model.all_elements().filter(|other| *other != element && other.is_a(*entity));
        let own = text(view, element, name);
        refuse_if(
            others.any(|other| text(view, other, name) == own),
            name,
            format_args!("another {entity} has it too"),
        );
    }
    let is_bent = record.named("BendingParameters").is_ok_and(|token| !token.is_null());
    refuse_if(is_bent && !has("BendingShapeCode"), "BendingShapeCode", format_args!("the bending parameters need it"));
    let is_projected = release > Release::Ifc2x3 && is("ProjectedOrTrue", "PROJECTED_LENGTH");
    let is_local = is_projected && !is("GlobalOrLocal", "GLOBAL_COORDS");
    refuse_if(is_local, "ProjectedOrTrue", format_args!("PROJECTED_LENGTH needs GLOBAL_COORDS in .GlobalOrLocal"));

    let type_object = element.type_object();
    for (entity, name, words) in OPERATIONS.into_iter().filter(|(.., words)| class.attribute(words).is_some()) {
        let is_typed = type_object.is_some_and(|it| it.is_a(entity));
        refuse_if(is_typed && has(name), name, format_args!("it is its type's to state; set it on the {entity}"));
        let is_idle = type_object.is_none() && has(words) && !is(name, "USERDEFINED");
        refuse_if(is_idle, words, format_args!("it needs USERDEFINED in .{name}"));
    }
    if let Some(item) = text(view, element, PREDEFINED_TYPE).filter(|_| release > Release::Ifc2x3) {
        for (entity, only) in FIXED_ITEMS.iter().filter(|(entity, _)| record.is_a(*entity)) {
            refuse_if(item != *only, PREDEFINED_TYPE, format_args!("an {entity} is always {only}, and not {item}"));
        }
        let enumeration = class.attribute(PREDEFINED_TYPE).map_or("", |it| it.type_name());
        let is_banned = BANNED_ITEMS.iter().any(|it| release >= it.0 && it.1 == enumeration && it.2.contains(&&*item))
            || release == Release::Ifc4 && item == "ELEMENTEDWALL";
        refuse_if(is_banned, PREDEFINED_TYPE, format_args!("{item} is deprecated in {release}; choose another item"));
        let is_ruled_out = record.is_a(ifc::IfcStructuralCurveAction::TYPE) && item == "EQUIDISTANT"
            || record.is_a(ifc::IfcStructuralCurveReaction::TYPE) && matches!(&*item, "SINUS" | "PARABOLA");
        refuse_if(is_ruled_out, PREDEFINED_TYPE, format_args!("the schema does not allow {item} on this entity"));
        // OJT001
        if let Some(its_type) =
            type_object.filter(|it| text(view, *it, PREDEFINED_TYPE).is_some_and(|it| it != "NOTDEFINED"))
        {
            let its_type = its_type.record();
            let cause =
                format_args!("it and its type {its_type} cannot both state one; set the type's, and clear this one");
            refuse_if(true, PREDEFINED_TYPE, cause);
        }
    }
    let predefined = if sets.is_empty() { Vec::new() } else { predefined_types(view, element) };
    for set in sets {
        let cause = format_args!("{} is for another predefined type; remove that set too", set.name());
        refuse_if(!takes_as(element, set, &predefined), PREDEFINED_TYPE, cause);
    }
    found
}

impl<'m> Edit<'m> {
    fn is_retyped(&self, element: Element<'m>) -> bool {
        let holders = [Some(element), element.type_object()].into_iter().flatten();
        !self.attributes.is_empty() && holders.into_iter().any(|it| self.new_attribute(it, PREDEFINED_TYPE).is_some())
    }

    /// The element's predefined types once the edit is done, if it changes them.
    pub(super) fn new_predefined_types(&self, element: Element<'m>) -> Option<Vec<String>> {
        self.is_retyped(element).then(|| predefined_types(&|it, name| self.attribute_after(it, name), element))
    }

    /// Checks the attributes of an element, and those of its occurrences if it is a type whose item changes.
    pub(super) fn check_attributes(&self, element: Element<'m>) -> Result<(), Error> {
        let occurrences = self.new_attribute(element, PREDEFINED_TYPE).into_iter().flat_map(|_| element.occurrences());
        for element in std::iter::once(element).chain(occurrences) {
            let mut sets = Vec::new();
            if self.is_retyped(element) {
                let mut held = self.own_properties(element, |_| true);
                held.dedup_by_key(|held| held.set);
                sets.extend(
                    held.iter().filter_map(|held| self.model.definition(held.set)).filter(|it| !it.is_partial()),
                );
            }
            let mut after = breaches(&|it, name| self.attribute_after(it, name), element, &sets);
            if !after.is_empty() {
                let before = breaches(&|it, name| it.attribute_named(name).ok().flatten(), element, &sets);
                after.retain(|breach| !before.contains(breach));
            }
            if let Some((name, cause)) = after.first() {
                return Err(blame(unwritable(cause), element, name));
            }
        }
        Ok(())
    }

    /// Checks a set that keeps its values in attributes, such as a door's lining.
    pub(super) fn check_set_attributes(&self, element: Element<'m>, set: Set<'m>) -> Result<(), Error> {
        let (drafts, slot) = (Drafts::new(self.model, self.entries(element)), set.attachment.set);
        let Some(draft) = drafts.existing.get(&slot).filter(|it| it.has_content(self.model, slot)) else {
            return Ok(());
        };
        let had = |name: &str| set.members().any(|member| member.name() == name);
        let has = |name: &str| match set.attribute(name).map(|(position, _)| draft.attribute(position)) {
            Some(Outcome::Kept) => had(name),
            outcome => matches!(outcome, Some(Outcome::Replaced(_))),
        };
        let mut needs = LINING_NEEDS.to_vec();
        // IFC4 turned these two rules round.
        let is_old = self.model.release() == Release::Ifc2x3;
        let by_depth = [("LiningDepth", "LiningThickness"), ("ThresholdDepth", "ThresholdThickness")];
        needs.extend(by_depth.map(|(depth, thickness)| if is_old { (thickness, depth) } else { (depth, thickness) }));
        if set.attribute("TransomOffset").is_some() {
            needs.extend([("TransomOffset", "TransomThickness"), ("TransomThickness", "TransomOffset")]);
        }
        let (record, name) = (element.record(), set.name());
        match needs.iter().find(|(one, other)| has(one) && !has(other) && (!had(one) || had(other))) {
            Some((one, other)) => {
                let cause = format_args!("{record}: {name}: the schema does not allow {one} without {other}");
                Err(record.error(crate::ErrorKind::Unwritable, cause))
            }
            None => Ok(()),
        }
    }
}

/// Checks a number for a set that keeps it in an attribute.
pub(super) fn check_sign(attribute: &str, value: &Scalar<'_>) -> Result<(), Error> {
    let is_too_low = |number: f64| number < 0.0 || number == 0.0 && attribute == "CrossSectionArea";
    if NOT_NEGATIVE.contains(&attribute) && value.as_f64().is_some_and(is_too_low) {
        return Err(unwritable(format_args!("the schema does not allow {value} here")));
    }
    Ok(())
}
