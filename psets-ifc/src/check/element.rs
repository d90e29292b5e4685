//! What is wrong with the sets of one element, taken together.

use std::borrow::Cow;
use std::sync::Arc;

use psets_core::entity::EntityType;
use psets_core::{Definition, PropertyDefinition, Release, SetValue, Template};

use super::finding::{Code, Flaw};
use super::set::Names;
use crate::Element;
use crate::set::Set;
use crate::step::index::Slot;

pub(super) fn check<'a, 'm: 'a>(
    element: Element<'m>,
    names: &Names<'m>,
    flaws_of: &impl Fn(Slot) -> &'a [Arc<Flaw<'m>>],
    report: &mut impl FnMut(Arc<Flaw<'m>>),
) {
    let listed = |set: &Set<'m>| set.holds_quantities().is_some();
    let definition = |set: Set<'m>| names.get(set.attachment.name).definition;
    let mut last: Option<Set<'m>> = None;
    for set in element.own_sets().filter(listed) {
        match last.replace(set).map(|last| last.attachment) {
            Some(last) if last.set == set.attachment.set => continue,
            Some(last) if last.name == set.attachment.name && !set.name().is_empty() => {
                let (earlier, later) = (element.model.records.at(last.set).id(), set.record().id());
                let message =
                    format!("the element has two sets of this name, #{earlier} and #{later}; the second wins");
                report(flaw(Code::DuplicateSet, set, None, message));
            }
            _ => {}
        }
        for shared in flaws_of(set.attachment.set) {
            // Renaming the set must not give the element two of one name.
            let is_rival = |it: Set<'m>| {
                it.attachment.set != set.attachment.set
                    && definition(it).map(Definition::name) == definition(set).map(Definition::name)
            };
            let is_renaming = matches!(shared.code, Code::UnknownSet | Code::ReservedPrefix) && shared.repair.is_some();
            report(if is_renaming && element.own_sets().any(is_rival) { shared.unrepaired() } else { shared.clone() });
        }
        if let Some(definition) = definition(set).filter(|it| !element.takes(it)) {
            report(flaw(Code::NotApplicable, set, None, element.misfit(definition)));
        }
    }

    let mut done: Vec<&Definition> = Vec::new();
    for set in element.own_sets().chain(element.inherited_sets()).filter(listed) {
        let has_demands =
            |it: &&Definition| it.has_rule() || it.properties().iter().any(PropertyDefinition::is_required);
        if let Some(definition) = definition(set).filter(has_demands)
            && !done.iter().any(|known| std::ptr::eq(*known, definition))
        {
            done.push(definition);
            merged(element, set, definition, names.release, report);
        }
    }
}

fn flaw<'m>(code: Code, set: Set<'m>, property: Option<&'m str>, message: String) -> Arc<Flaw<'m>> {
    Arc::new(Flaw { property, ..Flaw::new(code, set, message) })
}

/// Checks the values that the element has in effect, of which `set` holds some.
fn merged<'m>(
    element: Element<'m>,
    set: Set<'m>,
    definition: &'m Definition,
    release: Release,
    report: &mut impl FnMut(Arc<Flaw<'m>>),
) {
    // A type may leave a required value to its occurrences, unless they cannot have the set.
    let types_only = matches!(definition.template(), Some(Template::TypeDrivenOnly | Template::QuantityTypeDrivenOnly));
    let mut values = SetValue::new(definition.name());
    for property in definition.properties() {
        let value = element.find(definition, property).map(|found| found.value_for(property));
        let name = property.name_in(release).filter(|_| property.is_required());
        if name.is_some()
            && element.is_type() == types_only
            && value.as_ref().is_none_or(|it| it.as_ref().is_ok_and(|it| it.is_null()))
        {
            report(flaw(Code::MissingRequired, set, name, "a value is required".to_owned()));
        }
        value.into_iter().flatten().for_each(|value| values.push(property.name(), value));
    }
    // What an occurrence only inherits has been reported for its type.
    if set.source == crate::Source::Own
        && let Err(broken) = definition.check_rule(&values)
    {
        report(flaw(Code::Rule, set, None, broken.to_string()));
    }
}

impl<'m> Element<'m> {
    /// What `USERDEFINED` stands for, on the element or else on its type.
    fn custom_type(self) -> Option<Cow<'m, str>> {
        self.user_defined_type().or_else(|| self.type_object()?.user_defined_type())
    }

    /// Whether the set is valid on this element. Nothing is known against an unknown entity.
    pub fn takes(self, set: &Definition) -> bool {
        let fits = |release: Release, entity: EntityType| {
            set.is_applicable(release, entity, None)
                || self.predefined_type().is_some_and(|own| {
                    let custom = if own == "USERDEFINED" { self.custom_type() } else { None };
                    [Some(own), custom].iter().flatten().any(|it| set.is_applicable(release, entity, Some(it)))
                })
        };
        // IFC2X3's own sets list the entities that it has.
        let as_in_ifc4 = || self.entity_by_type().filter(|_| set.release() != Some(Release::Ifc2x3));
        self.entity().is_none_or(|entity| fits(self.record().class().release, entity))
            || as_in_ifc4().is_some_and(|entity| fits(Release::Ifc4, entity))
    }

    /// Why the element does not [take](Self::takes) the set.
    pub(crate) fn misfit(self, set: &Definition) -> String {
        let entities: Vec<_> = set.applies_to().iter().map(ToString::to_string).collect();
        let only = match set.template() {
            Some(Template::TypeDrivenOnly | Template::QuantityTypeDrivenOnly) => ", on types only",
            Some(Template::OccurrenceDriven | Template::QuantityOccurrenceDriven) => ", on occurrences only",
            Some(Template::PerformanceDriven) => ", on their IfcPerformanceHistory",
            _ => "",
        };
        let narrowed = set.applies_to().iter().any(|it| it.predefined_type().is_some());
        let predefined = self.predefined_type().filter(|_| narrowed).map(|it| format!("/{it}")).unwrap_or_default();
        format!("the set applies to {}{only}, and this is an {}{predefined}", entities.join(", "), self.entity_name())
    }
}
