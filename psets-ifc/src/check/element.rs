//! What is wrong with the sets of one element, taken together.

use std::sync::Arc;

use psets_core::{Definition, PropertyDefinition, Release, SetValue, Template};

use super::finding::{Code, Flaw, Repair};
use super::merge::{Annotations, can_merge};
use super::rule::{self, __rule::Registered};
use super::set::SetNames;
use super::value::{self, Fault, Scrutiny};
use super::{RecordFlaws, of_record};
use crate::set::Set;
use crate::{Element, Property, Source};

pub(super) struct ElementJudge<'a, 'm> {
    names: &'a SetNames<'m>,
    flaws: &'a RecordFlaws<'m>,
    rules: Vec<&'static Registered>,
    annotations: Annotations,
}

fn lists_members(set: &Set<'_>) -> bool {
    set.holds_quantities().is_some()
}

impl<'a, 'm> ElementJudge<'a, 'm> {
    pub(super) fn new(names: &'a SetNames<'m>, flaws: &'a RecordFlaws<'m>) -> Self {
        Self { names, flaws, rules: rule::registered(), annotations: Annotations::default() }
    }

    pub(super) fn check(&self, element: Element<'m>, report: &mut impl FnMut(Arc<Flaw<'m>>)) {
        of_record(&self.flaws.of_records, element.record().slot).iter().cloned().for_each(&mut *report);
        self.own_sets(element, report);
        self.values_in_effect(element, report);
        for rule in &self.rules {
            (rule.run)(element).into_iter().for_each(|complaint| report(rule::flaw(element, rule.name, complaint)));
        }
    }

    fn definition(&self, set: Set<'m>) -> Option<&'m Definition> {
        self.names.get(set.attachment.name).definition
    }

    fn own_sets(&self, element: Element<'m>, report: &mut impl FnMut(Arc<Flaw<'m>>)) {
        let (mut last, mut is_mergeable) = (None::<Set<'m>>, None);
        for set in element.own_sets().filter(lists_members) {
            match last.replace(set) {
                Some(last) if last.attachment.set == set.attachment.set => continue,
                Some(last) if last.attachment.name == set.attachment.name && !set.name().is_empty() => {
                    let (earlier, later) = (last.record().id(), set.record().id());
                    let message = format!("the element has two sets of this name, #{earlier} and #{later}");
                    let is_mergeable =
                        *is_mergeable.get_or_insert_with(|| can_merge(element, set.name(), &self.annotations));
                    let repair = is_mergeable.then(|| Box::new(Repair::Merge));
                    report(Arc::new(Flaw { repair, ..Flaw::new(Code::DuplicateSet, set, message) }));
                }
                _ => is_mergeable = None,
            }
            for shared in self.flaws.of_set(set.attachment.set) {
                let is_harmful = shared.repair.as_deref().is_some_and(|repair| self.would_harm(element, set, repair));
                report(if is_harmful { shared.unrepaired() } else { shared.clone() });
            }
            if let Some(definition) = self.definition(set).filter(|definition| !element.takes(definition)) {
                report(flaw(Code::NotApplicable, set, None, element.misfit(definition)));
            }
        }
    }

    /// Whether a rename that does the set no harm would do this element some.
    fn would_harm(&self, element: Element<'m>, set: Set<'m>, repair: &Repair<'m>) -> bool {
        let Some(definition) = self.definition(set) else { return false };
        let is_same_set =
            |other: &Set<'m>| self.definition(*other).is_some_and(|other| other.name() == definition.name());
        let mut rivals =
            element.own_sets().filter(|other| other.attachment.set != set.attachment.set).filter(is_same_set);
        match repair {
            // The element would have two sets of one name, or one that is not for it.
            Repair::SetName(_) => {
                rivals.next().is_some()
                    || self.names.get(set.attachment.name).is_of_other_release && !element.takes(definition)
            }
            // One property would hide the other.
            Repair::Property(repair) if repair.renames => {
                let is_rival = |name: &str| name != repair.found.name() && repair.definition.match_name(name).is_some();
                rivals.flat_map(Set::members).any(|other| is_rival(other.name()))
            }
            _ => false,
        }
    }

    fn values_in_effect(&self, element: Element<'m>, report: &mut impl FnMut(Arc<Flaw<'m>>)) {
        let mut done: Vec<&Definition> = Vec::new();
        for set in element.own_sets().chain(element.inherited_sets()) {
            let meaning = self.names.get(set.attachment.name);
            let Some(definition) =
                meaning.partial.or(meaning.definition.filter(|_| meaning.has_demands && lists_members(&set)))
            else {
                continue;
            };
            if !done.iter().any(|known| std::ptr::eq(*known, definition)) {
                done.push(definition);
                if definition.is_partial() {
                    partial(element, set, definition, report);
                } else {
                    merged(element, set, definition, self.names.release, report);
                }
            }
        }
    }
}

/// Judges by a partial definition as the IDS that it comes from would: only on the entities that it lists, only the
/// values in effect, and only under exactly its names. What else the set holds is no fault, and nothing is repaired.
fn partial<'m>(element: Element<'m>, set: Set<'m>, definition: &'m Definition, report: &mut impl FnMut(Arc<Flaw<'m>>)) {
    if !definition.applies_to().iter().any(|listed| element.is_a(listed.entity())) || !element.takes(definition) {
        return;
    }
    for general in definition.properties() {
        let Some(property) = element.narrow(general) else { continue };
        let found = element.property(set.name(), property.name());
        if property.is_required() && found.is_none_or(|found| found.value().is_ok_and(|value| value.is_null())) {
            report(flaw(Code::MissingRequired, set, Some(general.name()), "a value is required".to_owned()));
        }
        let Some(found) = found else { continue };
        for fault in value::faults(found, Some(&property), Scrutiny::UsersSet)
            .into_iter()
            .filter(|fault| fault.code != Code::Placeholder)
        {
            report(flaw_of(found, set, fault));
        }
    }
}

fn flaw<'m>(code: Code, set: Set<'m>, property: Option<&'m str>, message: String) -> Arc<Flaw<'m>> {
    Arc::new(Flaw { property, ..Flaw::new(code, set, message) })
}

fn flaw_of<'m>(found: Property<'m>, set: Set<'m>, fault: Fault) -> Arc<Flaw<'m>> {
    Arc::new(Flaw { at: found.slot, property: Some(found.name()), ..Flaw::new(fault.code, set, fault.message) })
}

/// What is wrong with a property on this element, and would not be on every element that may have its set.
fn fault_on_entity(element: Element<'_>, found: Property<'_>, general: &PropertyDefinition) -> Option<Fault> {
    let Some(own) = element.narrow(general) else {
        return Some(Fault::new(Code::NotApplicable, element.misfit_of_property(general)));
    };
    let first_fault = |definition| {
        let mut faults = value::faults(found, definition, Scrutiny::UsersSet).into_iter();
        faults.find(|fault| fault.code != Code::Placeholder)
    };
    // A value that is wrong by any definition has been reported with its set.
    (value::has_type_by_entity(general) && first_fault(None).is_none()).then(|| first_fault(Some(&own)))?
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
        let found = element.find(definition, property);
        if let Some(own) = found.filter(|found| !property.applies_to().is_empty() && found.source() == Source::Own)
            && element.takes(definition)
            && let Some(fault) = fault_on_entity(element, own, property)
        {
            let holder = element.own_sets().find(|set| set.attachment.set == own.set);
            report(flaw_of(own, holder.unwrap_or(set), fault));
        }
        let value = found.map(|found| found.value_for(property));
        let name = property.name_in(release).filter(|_| element.narrow(property).is_some_and(|it| it.is_required()));
        if name.is_some()
            && element.is_type() == types_only
            && value.as_ref().is_none_or(|it| it.as_ref().is_ok_and(|it| it.is_null()))
        {
            report(flaw(Code::MissingRequired, set, name, "a value is required".to_owned()));
        }
        value.into_iter().flatten().for_each(|value| values.push(property.name(), value));
    }
    // What an occurrence only inherits has been reported for its type.
    if set.source == Source::Own {
        definition
            .broken_rules(&values)
            .iter()
            .for_each(|broken| report(flaw(Code::Rule, set, None, broken.message().to_owned())));
    }
}
