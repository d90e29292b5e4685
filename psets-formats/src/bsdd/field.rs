//! One class property, together with the property that it refines.

use std::ops::Bound;

use psets_core::measure::{Conversion, DataType, Representation};
use psets_core::{Diagnostics, Item, Kind};
use psets_pattern::Pattern;

use super::read::{Names, code, list, sorted, text};
use super::{LIMITS, measure, unit};
use crate::draft::Texts;
use crate::field::Field;
use crate::json::Node;
use crate::loss::drop_demand;

/// What the file of one language says.
#[derive(Clone, Copy)]
pub(super) struct InLanguage<'a> {
    pub(super) language: &'a str,
    pub(super) names: Names,
    pub(super) property: Option<&'a Node>,
    /// The class property, which overrides it.
    pub(super) usage: Option<&'a Node>,
}

impl<'a> InLanguage<'a> {
    fn nodes(self) -> impl Iterator<Item = &'a Node> {
        self.usage.into_iter().chain(self.property)
    }

    fn text(self, keys: &[&str]) -> Option<String> {
        self.nodes().find_map(|node| text(node, keys))
    }

    fn description(self) -> Option<(String, String)> {
        self.text(&["Definition", "Description"]).map(|text| (self.language.to_owned(), text))
    }

    fn unit(self) -> Option<String> {
        self.text(&["Unit"]).or_else(|| list(self.property?, &["Units"]).first()?.text())
    }

    /// How its numbers become SI. Those that a class property inherits from the property are in the property's unit.
    fn conversion(self, measure: DataType, is_inherited: bool) -> Option<Conversion> {
        let symbol = Self { usage: self.usage.filter(|_| !is_inherited), ..self }.unit().or(self.unit());
        let is_plain = measure.si_unit().is_none() && measure.base() != DataType::Ratio;
        match symbol.filter(|_| !is_plain) {
            _ if !measure.is_number() => None,
            Some(symbol) => unit::conversion(&symbol, measure),
            None => Some(Conversion::SI),
        }
    }

    fn allowed_values(self) -> impl Iterator<Item = &'a [Node]> {
        self.nodes().map(|node| list(node, &["AllowedValues", "PossibleValues", "Values"])).filter(|it| !it.is_empty())
    }
}

pub(super) fn read(
    set: &str,
    own: InLanguage<'_>,
    translations: &[InLanguage<'_>],
    report: &mut Diagnostics,
) -> Option<Field> {
    let line = own.nodes().next()?.line;
    let mut field = match own.property {
        Some(property) => typed(set, line, property, own, report)?,
        None => foreign(set, line, own, report)?,
    };
    let subject = format!("{set}.{}", field.name);
    field.required = match own.text(&["IsRequired"]).map(|truth| truth.to_lowercase().parse()) {
        Some(truth) => report.accept(line, &subject, truth.map_err(|_| "IsRequired is true or false"))?,
        None => false,
    };
    field.deprecated = own.text(&["Status"]).is_some_and(|status| status.eq_ignore_ascii_case("Inactive"));
    field.descriptions.extend([own].iter().chain(translations).filter_map(|source| source.description()));
    let named = [own].into_iter().chain(translations.iter().copied());
    field.labels = labels(&field.name, named.map(|source| (source.language, source.text(&["Name"]))));
    if own.text(&["PredefinedValue"]).is_some() {
        report.note_at(line, format_args!("{subject}: a definition has no PredefinedValue, so that is left out"));
    }
    range(&mut field, own, &subject, report);
    field.unit = own.unit().and_then(|code| unit::for_people(&code, field.measure));
    if let Some(values) = own.allowed_values().next() {
        if let Some(numbers) = allowed_numbers(values, own, field.measure) {
            field.allowed_values = numbers;
        } else if field.kind == Kind::Bounded || !matches!(field.measure.base(), DataType::Text | DataType::AnyValue) {
            let cause =
                "only texts can be enumerated and only numbers can be listed, so its AllowedValues are left out";
            drop_demand(report, line, format_args!("{subject}: {cause}"));
        } else {
            field.measure = DataType::Label;
            field.items = items(values, own, translations, &subject, report);
        }
    }
    if let Some(written) = own.text(&["Pattern"]) {
        let mut causes = Vec::new();
        field.pattern = pattern(&written, &field, &mut |cause| causes.push(format!("{subject}: {cause}")));
        for cause in causes {
            if field.pattern.is_some() { report.warn_at(line, cause) } else { drop_demand(report, line, cause) }
        }
    }
    Some(field)
}

/// The labels among what each file calls a thing, the dictionary's own file first.
///
/// bSDD demands a name in every file, so one that repeats the name in models or the dictionary's own is no label.
pub(super) fn labels<'a>(name: &str, called: impl IntoIterator<Item = (&'a str, Option<String>)>) -> Texts {
    let mut called = called.into_iter().map(|(language, label)| Some((language.to_owned(), label?)));
    let own = called.next().flatten();
    let translated = called.flatten().filter(|(_, label)| own.as_ref().is_none_or(|(_, own)| label != own));
    own.clone().into_iter().chain(translated).filter(|(_, label)| label != name).collect()
}

fn pattern(written: &str, field: &Field, warn: &mut dyn FnMut(String)) -> Option<String> {
    if field.measure.representation() != Representation::Text || !field.items.is_empty() {
        warn("only free text can have a Pattern, so that is left out".to_owned());
        return None;
    }
    let (pattern, assumptions) =
        Pattern::lenient(written).map_err(|error| warn(format!("its Pattern is left out: {error}"))).ok()?;
    assumptions.iter().for_each(|assumption| warn(format!("in its Pattern, {assumption}")));
    Some(pattern.to_strict())
}

fn typed(set: &str, line: usize, property: &Node, own: InLanguage<'_>, report: &mut Diagnostics) -> Option<Field> {
    let name = own.names.in_models(property, "Name")?;
    let subject = format!("{set}.{name}");
    let at = |key| property.get(key).unwrap_or(property).line;
    let kind = match code(property, "PropertyValueKind").as_deref() {
        None | Some("single") => Ok(Kind::Single),
        Some("range") => Ok(Kind::Bounded),
        Some("list") => Ok(Kind::List),
        Some("complex" | "complexlist") => {
            report.warn_at(
                line,
                format_args!("{subject}: its value is Complex, of which no shape is known; it is left out"),
            );
            return None;
        }
        Some(other) => Err(format!("unknown PropertyValueKind {other:?}; write Single, Range or List")),
    };
    let plain = match code(property, "DataType").as_deref() {
        None => Ok(DataType::AnyValue),
        Some("string" | "character") => Ok(DataType::Label),
        Some("boolean") => Ok(DataType::Boolean),
        Some("integer") => Ok(DataType::Integer),
        Some("real") => Ok(DataType::Real),
        Some("time") => Ok(DataType::DateTime),
        Some(other) => {
            Err(format!("unknown data type {other:?}; write Boolean, Character, Integer, Real, String or Time"))
        }
    };
    let (kind, plain) =
        (report.accept(at("PropertyValueKind"), &subject, kind), report.accept(at("DataType"), &subject, plain));
    let stated = text(property, &["PhysicalQuantity"]).and_then(|name| DataType::from_name(&name));
    let measure = match (stated, plain?) {
        (Some(stated), _) => stated,
        (None, plain) if plain.is_number() => {
            let choice = measure::choose(property, own.unit().as_deref(), plain);
            choice.doubt.into_iter().for_each(|doubt| report.warn_at(line, format_args!("{subject}: {doubt}")));
            choice.measure
        }
        (None, plain) => plain,
    };
    Some(Field::new(line, &name, kind?, measure))
}

/// A property of another dictionary, of which there is only the address.
fn foreign(set: &str, line: usize, own: InLanguage<'_>, report: &mut Diagnostics) -> Option<Field> {
    let Some(uri) = own.text(&["PropertyUri", "ExternalPropertyUri"]) else {
        let cause = match own.text(&["PropertyCode"]) {
            Some(code) => format!("the dictionary has no property with the Code {code:?}"),
            None => "a class property needs a PropertyCode or a PropertyUri".to_owned(),
        };
        report.fault_at(line, format_args!("{set}: {cause}"));
        return None;
    };
    let name = uri.trim_end_matches('/').rsplit('/').next().unwrap_or_default().replace("%20", " ");
    report.warn_at(line, format_args!("{set}.{name}: another dictionary has its data type, so it takes any value"));
    Some(Field::new(line, &name, Kind::Single, DataType::AnyValue))
}

fn range(field: &mut Field, own: InLanguage<'_>, subject: &str, report: &mut Diagnostics) {
    let mut bound = |keys: &[&str]| {
        let stated = own.nodes().find_map(|node| keys.iter().find_map(|key| Some((node, *key, text(node, &[key])?))));
        let Some((node, key, written)) = stated else { return Bound::Unbounded };
        let number = written.parse::<f64>().ok().filter(|it| it.is_finite());
        let Some(number) = report.accept(node.line, subject, number.ok_or(format!("{key} is not a number"))) else {
            return Bound::Unbounded;
        };
        let is_inherited = own.property.is_some_and(|property| std::ptr::eq(property, node));
        match own.conversion(field.measure, is_inherited).map(|it| it.to_si(number)) {
            Some(si) if key.ends_with("Inclusive") => Bound::Included(si),
            Some(si) => Bound::Excluded(si),
            None => {
                let measure = field.measure;
                drop_demand(
                    report,
                    node.line,
                    format_args!("{subject}: {key} cannot be made an {measure}, and is left out"),
                );
                Bound::Unbounded
            }
        }
    };
    (field.lower, field.upper) = (bound(&LIMITS[..2]), bound(&LIMITS[2..]));
}

/// The allowed values in SI, if the measure is a number and so is each of them.
fn allowed_numbers(values: &[Node], own: InLanguage<'_>, measure: DataType) -> Option<Vec<String>> {
    let is_inherited = InLanguage { property: None, ..own }.allowed_values().next().is_none();
    let conversion = own.conversion(measure, is_inherited)?;
    let in_si = |node| {
        let number = own.names.in_models(node, "Value")?.parse::<f64>().ok().filter(|number| number.is_finite())?;
        Some(conversion.to_si(number).to_string())
    };
    sorted(values).into_iter().map(in_si).collect()
}

fn items(
    values: &[Node],
    own: InLanguage<'_>,
    others: &[InLanguage<'_>],
    subject: &str,
    report: &mut Diagnostics,
) -> Vec<Item> {
    let item = |node: &Node| {
        let value = own.names.in_models(node, "Value").ok_or("an allowed value has no Code");
        let item = Item::new(report.accept(node.line, subject, value)?);
        let is_same = |other: &&Node| code(other, "Code") == code(node, "Code");
        let translated =
            others.iter().filter_map(|other| Some((other.language, other.allowed_values().flatten().find(is_same)?)));
        let nodes: Vec<_> = [(own.language, node)].into_iter().chain(translated).collect();
        let labels = labels(item.value(), nodes.iter().map(|(language, node)| (*language, text(node, &["Value"]))));
        let descriptions = nodes.iter().filter_map(|(language, node)| Some((*language, text(node, &["Description"])?)));
        let item = labels.iter().fold(item, |item, (language, label)| item.with_label(language, label));
        Some(descriptions.fold(item, |item, (language, description)| item.with_description(language, &description)))
    };
    sorted(values).into_iter().filter_map(item).collect()
}
