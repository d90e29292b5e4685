//! The property facet. Each set that it names must have a property that it names, and all of those must fit.

use psets_core::text::fold_letters;
use psets_core::{Kind, Scalar, Value};
use psets_formats::ids::{Cardinality, Parameter, PropertyFilter, ValueType};
use psets_ifc::{Element, Property, Units, is_placeholder};

use super::value::{is_empty, is_respelt, respelt, shown};
use super::{Judge, Outcome};
use crate::ids::reason::{Cause, Reason};
use crate::ids::{NearMiss, NearMissKind};

impl<'m> Judge<'m> {
    pub(super) fn property(
        &mut self,
        filter: &PropertyFilter,
        cardinality: Cardinality,
        element: Element<'m>,
    ) -> Outcome {
        if cardinality == Cardinality::Prohibited {
            return self.prohibited_property(filter, element);
        }
        let named = self.named_properties(filter, element);
        let mut sets_with_value = Vec::new();
        for &property in &named {
            let value = property.value()?;
            match self.flaw(filter, property, &value).or(has_no_simple_values(&value).then_some(Cause::WrongDataType)) {
                None => sets_with_value.push(property.set()),
                Some(Cause::Empty) => {}
                Some(cause) => return self.fail(|judge| judge.explain_flaw(filter, property, &value, cause)),
            }
        }
        if cardinality != Cardinality::Required || filter.set().single().is_some() && !sets_with_value.is_empty() {
            return Ok(());
        }
        let mut sets = element.set_names();
        sets.retain(|set| self.admits_text(filter.set(), set));
        let lacking = sets.iter().find(|set| !sets_with_value.contains(set));
        if lacking.is_none() && !sets.is_empty() {
            return Ok(());
        }
        self.fail(|judge| {
            let empty = named.iter().find(|property| Some(&property.set()) == lacking);
            let reason = match (empty, lacking) {
                (Some(it), _) => Reason::new(Cause::Empty, format!("{}.{} has no value", it.set(), it.name())),
                (_, Some(set)) => Reason::new(Cause::Missing, format!("{set} has no property {}", name(filter.name()))),
                _ => Reason::new(Cause::Missing, format!("it has no set {}", name(filter.set()))),
            };
            reason.with_near_miss(judge.elsewhere(filter, element))
        })
    }

    /// buildingSMART's cases make this the opposite of a required facet. So where it names several sets or properties,
    /// an element fails only if all of them fit. One where only some do is counted, for a warning.
    fn prohibited_property(&mut self, filter: &PropertyFilter, element: Element<'m>) -> Outcome {
        for property in self.named_properties(filter, element) {
            let value = property.value()?;
            if self.flaw(filter, property, &value).is_some() {
                continue;
            }
            let names_several = filter.set().single().and(filter.name().single()).is_none();
            match names_several.then(|| self.property(filter, Cardinality::Required, element)) {
                Some(Err(reason)) if reason.cause == Cause::Unchecked => return Err(reason),
                Some(Err(_)) => self.partly_prohibited.push(property),
                _ => return self.fail(|_| Reason::finding(Cause::Prohibited, subject(property), shown(&value))),
            }
            break;
        }
        Ok(())
    }

    /// The element's properties whose sets and names the facet admits.
    fn named_properties(&mut self, filter: &PropertyFilter, element: Element<'m>) -> Vec<Property<'m>> {
        if let (Some(set), Some(name)) = (filter.set().single(), filter.name().single()) {
            return Vec::from_iter(element.property(set, name));
        }
        let is_named =
            |it: &Property<'m>| self.admits_text(filter.name(), it.name()) && self.admits_text(filter.set(), it.set());
        element.properties().filter(is_named).collect()
    }

    /// What is wrong with a value. Of a list, a range or a table, one fitting member is enough.
    pub(in crate::ids) fn flaw(
        &mut self,
        filter: &PropertyFilter,
        property: Property<'m>,
        value: &Value<'_>,
    ) -> Option<Cause> {
        if has_no_simple_values(value) {
            return (filter.data_type().is_some() || filter.value().is_some()).then_some(Cause::WrongDataType);
        }
        let mut flaw = Cause::Empty;
        for scalar in value.scalars().filter(|scalar| !is_empty(scalar)) {
            if !filter.data_type().is_none_or(|wanted| self.has_type(property, scalar, wanted)) {
                flaw = if flaw == Cause::Empty { Cause::WrongDataType } else { flaw };
            } else if filter.value().is_none_or(|wanted| self.admits(wanted, scalar)) {
                return None;
            } else {
                flaw = Cause::WrongValue;
            }
        }
        Some(flaw)
    }

    fn has_type(&self, property: Property<'m>, scalar: &Scalar<'_>, wanted: &ValueType) -> bool {
        if wanted.data_type().is_some() {
            return scalar.data_type() == wanted.data_type();
        }
        // A predefined set keeps its values in attributes, and only the schema knows the type of such an item.
        let attributes = self.model.instance(property.id()).map_or(&[][..], Element::attributes);
        let declared = attributes.iter().find(|attribute| attribute.name() == property.name());
        let type_name = declared.map(|attribute| attribute.type_name()).or(scalar.type_name());
        type_name.is_some_and(|name| name.eq_ignore_ascii_case(wanted.name()))
    }

    fn explain_flaw(
        &mut self,
        filter: &PropertyFilter,
        property: Property<'m>,
        value: &Value<'_>,
        cause: Cause,
    ) -> Reason {
        let Some(first) = value.scalars().find(|scalar| !is_empty(scalar)) else {
            let kind = if value.kind() == Kind::Reference { "a reference" } else { "a complex property" };
            return Reason::finding(cause, subject(property), format!("{kind}, which an IDS cannot check"));
        };
        let placeholder = is_placeholder(property.name(), value).then_some(NearMissKind::Placeholder);
        if cause == Cause::WrongDataType {
            let fits = filter.value().is_none_or(|wanted| value.scalars().any(|scalar| self.admits(wanted, scalar)));
            let text = first.as_str().map_or_else(|| first.data().to_string().to_lowercase(), str::to_owned);
            let base = filter.data_type().and_then(ValueType::base);
            let fits = fits && base.is_some_and(|base| base.is_spelt_by(&text));
            let near_miss = placeholder.or(fits.then_some(NearMissKind::OtherDataType)).map(NearMiss::from);
            let found = format!("{} ({})", shown(value), first.type_name().unwrap_or("untyped"));
            return Reason::finding(cause, subject(property), found).with_near_miss(near_miss);
        }
        let in_file = || property.value_in(Units::File).ok()?.as_scalar().cloned();
        let near_miss = placeholder.map(NearMiss::from).or_else(|| self.near_value(filter.value()?, first, in_file));
        Reason::finding(cause, subject(property), shown(value)).with_near_miss(near_miss)
    }

    /// A property with a value that is probably the one meant: under a similar name, or in another set.
    fn elsewhere(&mut self, filter: &PropertyFilter, element: Element<'m>) -> Option<NearMiss> {
        let mut best = None::<(NearMissKind, Property<'m>, Value<'m>)>;
        let only_name = filter.name().single();
        for property in element.properties() {
            let (set, name) = (property.set(), property.name());
            let has_name = match only_name {
                Some(wanted) => is_respelt(name, wanted),
                None => self.admits_text(filter.name(), name) || respelt(filter.name(), name).is_some(),
            };
            let kind = if !has_name {
                let is_near = |wanted| filter.set().single() == Some(set) && fold_letters(name) == fold_letters(wanted);
                if only_name.is_some_and(is_near) { NearMissKind::OtherSpelling } else { continue }
            } else if self.admits_text(filter.set(), set) {
                if self.admits_text(filter.name(), name) { continue } else { NearMissKind::OtherCase }
            } else if respelt(filter.set(), set).is_some() {
                NearMissKind::OtherCase
            } else {
                NearMissKind::OtherSet
            };
            let Some(value) = property.value().ok().filter(|value| !value.scalars().all(is_empty)) else { continue };
            if best.as_ref().is_none_or(|(known, ..)| *known == NearMissKind::OtherSet && kind != *known) {
                best = Some((kind, property, value));
            }
        }
        let (kind, property, value) = best?;
        let how = match kind {
            NearMissKind::OtherCase => "in another letter case",
            NearMissKind::OtherSpelling => "under a similar name",
            _ => "in another set",
        };
        Some(NearMiss::new(kind, format_args!("{how}, {} {}", subject(property), shown(value))))
    }
}

fn has_no_simple_values(value: &Value<'_>) -> bool {
    matches!(value, Value::Reference(Some(_)) | Value::Complex(_))
}

fn subject(property: Property<'_>) -> String {
    format!("{}.{} is", property.set(), property.name())
}

fn name(parameter: &Parameter) -> String {
    parameter.single().map_or_else(|| format!("whose name is {parameter}"), str::to_owned)
}
