//! Whether a registered set or property is for an element.

use std::borrow::Cow;
use std::cmp::Reverse;

use psets_core::entity::{Entity, EntityType, IfcTypeObject};
use psets_core::{Applicability, Definition, OnEntity, PropertyDefinition, Release, Template};

use crate::Element;

impl<'m> Element<'m> {
    /// What `USERDEFINED` stands for, on the element or else on its type.
    fn custom_type(self) -> Option<Cow<'m, str>> {
        self.user_defined_type().or_else(|| self.type_object()?.user_defined_type())
    }

    /// Whether the set is valid on this element. Nothing is known against an unknown entity.
    pub fn takes(self, set: &Definition) -> bool {
        // IFC2X3's own sets list the entities that it has.
        let follows_type = set.release() != Some(Release::Ifc2x3);
        self.passes(follows_type, |release, entity, predefined| set.is_applicable(release, entity, predefined))
    }

    /// Whether a property of a set that it [takes](Self::takes) is for this element, and not only for
    /// [other entities](PropertyDefinition::applies_to).
    pub fn takes_property(self, property: &PropertyDefinition) -> bool {
        self.narrow(property).is_some()
    }

    /// The property as this element has it; `None` if it is for other entities of its set.
    ///
    /// Where several of its entities stand for the element, those of its own sort count first, occurrence or type. After
    /// that the narrowest does.
    pub(crate) fn narrow(self, property: &PropertyDefinition) -> Option<Cow<'_, PropertyDefinition>> {
        property.on_nearest(|listed| {
            let distance = || {
                let is_type = Release::ALL.iter().any(|release| listed.entity().is_a(IfcTypeObject::TYPE, *release));
                let depth = Release::ALL.iter().map(|release| listed.entity().ancestors(*release).count()).max();
                (is_type != self.is_type(), Reverse(depth), listed.predefined_type().is_none())
            };
            self.passes(true, |release, entity, predefined| listed.covers(release, entity, predefined)).then(distance)
        })
    }

    /// Whether a test holds for its entity and predefined type. With `follows_type`, the entity that IFC4 would give it
    /// by its type counts too.
    fn passes(self, follows_type: bool, test: impl Fn(Release, EntityType, Option<&str>) -> bool) -> bool {
        let fits = |release: Release, entity: EntityType| {
            test(release, entity, None)
                || self.predefined_type().is_some_and(|own| {
                    let custom = if own == "USERDEFINED" { self.custom_type() } else { None };
                    [Some(own), custom].iter().flatten().any(|item| test(release, entity, Some(item)))
                })
        };
        self.entity().is_none_or(|entity| fits(self.record().class().release, entity))
            || follows_type && self.entity_by_type().is_some_and(|entity| fits(Release::Ifc4, entity))
    }

    /// Why the element does not [take](Self::takes) the set.
    pub(crate) fn misfit(self, set: &Definition) -> String {
        let only = match set.template() {
            Some(Template::TypeDrivenOnly | Template::QuantityTypeDrivenOnly) => ", on types only",
            Some(Template::OccurrenceDriven | Template::QuantityOccurrenceDriven) => ", on occurrences only",
            Some(Template::PerformanceDriven) => ", on their IfcPerformanceHistory",
            _ => "",
        };
        self.contrast("set", set.applies_to().iter().collect(), only)
    }

    /// Why a property cannot be [narrowed](Self::narrow) to the element.
    pub(crate) fn misfit_of_property(self, property: &PropertyDefinition) -> String {
        self.contrast("property", property.applies_to().iter().map(OnEntity::entity).collect(), "")
    }

    fn contrast(self, subject: &str, listed: Vec<&Applicability>, only: &str) -> String {
        let entities = listed.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        let narrowed = listed.iter().any(|it| it.predefined_type().is_some());
        let predefined = self.predefined_type().filter(|_| narrowed).map(|it| format!("/{it}")).unwrap_or_default();
        format!("the {subject} applies to {entities}{only}, and this is an {}{predefined}", self.entity_name())
    }
}
