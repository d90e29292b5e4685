//! The property facet. Each set that it names must have a property that it names, and all of those must fit.

use psets_core::measure::{DataType, unit};
use psets_core::{Data, Kind, Scalar, Value};
use psets_formats::ids::{Cardinality, Parameter, PropertyFilter, ValueType};
use psets_ifc::{Element, Property, Units, is_placeholder};

use super::value::{is_empty, shown};
use super::{Judge, Outcome, Role};
use crate::Error;
use crate::ids::reason::{Cause, Reason};
use crate::ids::{NearMiss, NearMissKind};

impl<'m> Judge<'m> {
    pub(super) fn property(
        &mut self,
        filter: &PropertyFilter,
        cardinality: Cardinality,
        element: Element<'m>,
    ) -> Outcome {
        let named = self.named_properties(filter, element);
        match (cardinality, self.role) {
            (Cardinality::Prohibited, _) => return self.prohibited_property(filter, &named),
            (Cardinality::Required, Role::Applicability) => return self.choosing_property(filter, &named),
            _ => {}
        }
        let mut sets_with_value = Vec::new();
        for &property in &named {
            let value = value_for(filter, property)?;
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

    /// One property that fits chooses the element, whatever other sets a pattern names.
    fn choosing_property(&mut self, filter: &PropertyFilter, named: &[Property<'m>]) -> Outcome {
        let mut fits = Vec::with_capacity(named.len());
        for &property in named {
            let value = value_for(filter, property);
            fits.push(
                value.map(|value| self.flaw(filter, property, &value).is_none() && !has_no_simple_values(&value)),
            );
        }
        let judged = || named.iter().zip(&fits);
        let mut doubt = fits.iter().find_map(|fit| fit.as_ref().err()).cloned().map(Reason::from);
        for (property, _) in judged().filter(|(_, fit)| matches!(fit, Ok(true))) {
            let is_rival = |other: &Property<'m>| (other.set(), other.name()) == (property.set(), property.name());
            if judged().all(|(other, fit)| matches!(fit, Ok(true)) || !is_rival(other)) {
                return Ok(());
            }
            doubt = Some(Reason::unchecked(format_args!("{} given twice, with different values", subject(*property))));
        }
        Err(doubt.unwrap_or_else(|| Reason::new(Cause::WrongValue, "")))
    }

    /// It must not be in any set that the facet names, even without a value. Of several values, none may fit.
    fn prohibited_property(&mut self, filter: &PropertyFilter, named: &[Property<'m>]) -> Outcome {
        let is_any_value = filter.value().is_none() && filter.data_type().is_none();
        for &property in named {
            let value = value_for(filter, property)?;
            let fits = |scalar: &Scalar<'_>| {
                filter.data_type().is_none_or(|wanted| self.has_type(property, scalar, wanted))
                    && filter.value().is_none_or(|wanted| !is_empty(scalar) && self.admits(wanted, scalar))
            };
            let is_untyped = filter.value().is_none() && value.is_null();
            if is_any_value || is_untyped || value.scalars().any(fits) {
                let found = if value.is_null() { "there, without a value".to_owned() } else { shown(&value) };
                return self.fail(|_| Reason::finding(Cause::Prohibited, subject(property), found));
            }
        }
        Ok(())
    }

    /// The element's properties whose sets and names the facet admits, with each value of a name that comes twice.
    pub(in crate::ids) fn named_properties(
        &mut self,
        filter: &PropertyFilter,
        element: Element<'m>,
    ) -> Vec<Property<'m>> {
        if let (Some(set), Some(name)) = (filter.set().single(), filter.name().single()) {
            return element.properties_named(set, name);
        }
        let is_named =
            |it: &Property<'m>| self.admits_text(filter.name(), it.name()) && self.admits_text(filter.set(), it.set());
        element.properties().filter(is_named).collect()
    }

    /// What is wrong with a value. Of a list, bounds or a table, one member must be a listed value, but all must lie
    /// within limits.
    pub(in crate::ids) fn flaw(
        &mut self,
        filter: &PropertyFilter,
        property: Property<'m>,
        value: &Value<'_>,
    ) -> Option<Cause> {
        if has_no_simple_values(value) {
            return (filter.data_type().is_some() || filter.value().is_some()).then_some(Cause::WrongDataType);
        }
        let (mut has_value, mut has_type, mut any_fits, mut all_fit) = (false, false, false, true);
        for scalar in value.scalars().filter(|scalar| !is_empty(scalar)) {
            has_value = true;
            if filter.data_type().is_none_or(|wanted| self.has_type(property, scalar, wanted)) {
                let fits = filter.value().is_none_or(|wanted| self.admits(wanted, scalar));
                (has_type, any_fits, all_fit) = (true, any_fits || fits, all_fit && fits);
            }
        }
        let fits = match (filter.value().filter(|_| value.as_scalar().is_none()).filter(|it| is_range(it)), value) {
            (Some(range), Value::Bounded(bounds)) => {
                let mut is_within = |bound: &Scalar<'_>, side| match is_empty(bound) {
                    true => !range.limits().any(|(limit, _)| is_bound(limit) && limit.starts_with(side)),
                    false => self.admits(range, bound),
                };
                is_within(bounds.lower(), "min") && is_within(bounds.upper(), "max")
            }
            (Some(_), _) => all_fit,
            (None, _) => any_fits,
        };
        match (has_value, has_type) {
            (false, _) => Some(Cause::Empty),
            (_, false) => Some(Cause::WrongDataType),
            _ => (!fits).then_some(Cause::WrongValue),
        }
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
}

/// The value in SI. Only definitions know a temperature to be a difference, which the unit's offset must not shift.
fn value_for<'m>(filter: &PropertyFilter, property: Property<'m>) -> Result<Value<'m>, Error> {
    let symbol = filter.is_difference().then(|| property.unit(Units::File)).flatten();
    let Some(conversion) = symbol.and_then(|it| unit::conversion(it, DataType::ThermodynamicTemperature)) else {
        return property.value();
    };
    Ok(property.value_in(Units::File)?.map(&mut |scalar| match scalar.as_f64() {
        Some(number) => scalar.into_owned().with_data(Data::Real(conversion.without_offset().to_si(number))),
        None => scalar.into_owned(),
    }))
}

fn is_bound(limit: &str) -> bool {
    limit.ends_with("clusive")
}

fn is_range(parameter: &Parameter) -> bool {
    parameter.values().len() == 0 && parameter.limits().any(|(limit, _)| is_bound(limit))
}

fn has_no_simple_values(value: &Value<'_>) -> bool {
    matches!(value, Value::Reference(Some(_)) | Value::Complex(_))
}

pub(super) fn subject(property: Property<'_>) -> String {
    format!("{}.{} is", property.set(), property.name())
}

fn name(parameter: &Parameter) -> String {
    parameter.single().map_or_else(|| format!("whose name is {parameter}"), str::to_owned)
}
