//! Writes a dictionary with a group of properties for each set, or its translation into one language.

use std::collections::{BTreeMap, HashMap};

use psets_core::measure::{DataType, Representation};
use psets_core::text::{equal_ignoring_case, has_quantity_prefix};
use psets_core::{
    Applicability, Definition, Diagnostics, Enumeration, Kind, LabelOrigin, PropertyDefinition, Translations,
};
use serde::Serialize;
use serde_json::{Value, json};

use super::code::{self, Codes};
use super::read::has_item;
use super::{LIMITS, language, unit};
use crate::Exporter;
use crate::field::{named_limits, pattern_of};
use crate::loss::{Aspect, Losses};

const LOST: &[Aspect] = {
    use Aspect::*;
    &[
        Release,
        Template,
        Rule,
        OtherReleases,
        Difference,
        EnumerationName,
        Aliases,
        OwnType,
        PropertyAliases,
        RevitParameter,
        ByEntity,
    ]
};

type Object = BTreeMap<&'static str, Value>;

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct File<'a> {
    model_version: &'a str,
    organization_code: &'a str,
    dictionary_code: String,
    dictionary_name: &'a str,
    dictionary_version: &'a str,
    language_iso_code: &'a str,
    language_only: bool,
    use_own_uri: bool,
    status: &'a str,
    classes: Vec<Object>,
    properties: Vec<Object>,
}

/// The name, the labels and the descriptions of a set, a property or an item.
#[derive(Clone, Copy)]
struct Wording<'a> {
    name: &'a str,
    labels: &'a Translations,
    descriptions: &'a Translations,
}

#[derive(Default)]
struct Writer<'a> {
    /// The language of a translation.
    translation: Option<&'a str>,
    property_codes: Codes,
    /// Those of classes and class properties. No model has them, so they give way to the names of properties.
    other_codes: Codes,
    /// The first property of each name, with all that a class property cannot override. Later sets refer to it.
    shared: HashMap<String, &'a PropertyDefinition>,
    properties: Vec<Object>,
}

pub(crate) fn write(sets: &[&Definition], options: &Exporter, report: &mut Diagnostics) -> String {
    let tag = options.language.as_str();
    let translation = Some(tag).filter(|tag| !equal_ignoring_case(language::primary(tag), "en"));
    let mut writer = Writer { translation, ..Writer::default() };
    sets.iter().flat_map(|set| set.properties()).for_each(|property| writer.other_codes.reserve(property.name()));
    let classes = sets.iter().filter_map(|set| writer.class(set, report)).collect();
    let short_title = options.title.to_lowercase().replace(char::is_whitespace, "_");
    crate::json::pretty(&File {
        model_version: "2.0",
        organization_code: organization_code(options.organization.as_deref(), report),
        dictionary_code: Codes::default().claim(&code::unreserved(&short_title)),
        dictionary_name: &options.title,
        dictionary_version: "0.1",
        language_iso_code: language_code(tag, report),
        language_only: translation.is_some(),
        use_own_uri: false,
        status: "Preview",
        classes,
        properties: writer.properties,
    })
}

fn organization_code<'a>(given: Option<&'a str>, report: &mut Diagnostics) -> &'a str {
    let Some(given) = given else {
        report.warn_at(None, "no organization is given, so the OrganizationCode is \"example\"; bSDD needs your own");
        return "example";
    };
    let leading_digit = given.starts_with(|first: char| first.is_ascii_digit());
    if let Some(flaw) = code::flaw(given).or(leading_digit.then(|| "bSDD allows no digit at its start".to_owned())) {
        report.fault_at(None, format_args!("{given:?} cannot be an organization's code: {flaw}"));
    }
    given
}

fn language_code(tag: &str, report: &mut Diagnostics) -> &'static str {
    match (language::exact_code(tag), language::usual_code(tag)) {
        (Some(exact), _) => exact,
        (None, Some(usual)) => {
            if language::primary(tag) != tag {
                report.warn_at(None, format_args!("bSDD has no language {tag}, so the LanguageIsoCode is {usual}"));
            }
            usual
        }
        (None, None) => {
            report.fault_at(None, format_args!("bSDD has no language {tag:?}; name one such as de, fr-BE or ja"));
            "EN"
        }
    }
}

/// Why the items cannot be codes, if they cannot. Tools write a code into models, so none may be changed.
fn flaw_of_items(enumeration: &Enumeration) -> Option<String> {
    let mut codes = Codes::default();
    let changed = enumeration.items().iter().find(|item| codes.claim(item.value()) != item.value())?;
    Some(code::flaw(changed.value()).unwrap_or_else(|| "a code comes once in bSDD, in any letter case".to_owned()))
}

impl<'a> Writer<'a> {
    /// The text in the file's language. A translation has none where it would only be the English one.
    fn text<'t>(&self, texts: &'t Translations) -> Option<&'t str> {
        let Some(language) = self.translation else { return texts.exact("en") };
        texts.get(language).filter(|text| texts.exact("en").is_none_or(|english| !std::ptr::eq(english, *text)))
    }

    /// bSDD demands a label in every file.
    fn label<'t>(&self, labels: &'t Translations, name: &'t str) -> &'t str {
        self.text(labels).or(labels.exact("en")).filter(|label| !label.trim().is_empty()).unwrap_or(name)
    }

    /// Records the texts that no file can hold, and those that belong in another language's.
    fn check(&self, of: Option<&PropertyDefinition>, wording: Wording<'_>, losses: &mut Losses<'_>) {
        let all = || wording.labels.iter().chain(wording.descriptions.iter());
        if all().map(|(_, text)| text).chain([wording.name]).any(|text| text.is_empty() || text.trim() != text) {
            losses.add(of, "a text is empty or has spaces around it, which reading it back drops");
        }
        if self.translation.is_none() && all().any(|(tag, _)| tag != "en") {
            losses.add(of, "a bSDD file has one language; write the translation for each other one");
        }
        if self.translation.and_then(|language| wording.labels.origin(language)) == Some(LabelOrigin::Model) {
            losses.lacks(of, "the fact that a label is model-labelled");
        }
    }

    fn class(&mut self, set: &'a Definition, report: &mut Diagnostics) -> Option<Object> {
        let mut losses = Losses::new(set, "bSDD", "en");
        let code = self.other_codes.claim(&code::unreserved(set.name()));
        self.check(
            None,
            Wording { name: set.name(), labels: set.labels(), descriptions: set.descriptions() },
            &mut losses,
        );
        if let Some(flaw) = code::flaw(set.name()) {
            losses.add(None, format_args!("a set's name is a code, and {flaw}; rename the set, or the upload fails"));
        }
        let mut usages: Vec<_> =
            set.properties().iter().filter_map(|property| self.usage(set, &code, property, &mut losses)).collect();
        let mut class = Object::from([("Code", json!(code)), ("Name", json!(self.label(set.labels(), set.name())))]);
        class.extend(self.text(set.descriptions()).map(|text| ("Definition", json!(text))));
        if self.translation.is_none() {
            let entities = set.applies_to().iter().map(|listed| entity(listed, &mut losses)).collect();
            class.extend([("ClassType", json!("GroupOfProperties")), ("RelatedIfcEntityNamesList", entities)]);
            class.extend(set.is_deprecated().then(|| ("Status", json!("Inactive"))));
            (1..).zip(&mut usages).for_each(|(number, usage)| _ = usage.insert("SortNumber", json!(number)));
        }
        let is_empty = usages.is_empty();
        if is_empty {
            losses.leave_out(None, "a set without properties");
        }
        class.insert("ClassProperties", json!(usages));
        losses.finish(if self.translation.is_none() { LOST } else { &[] }, report);
        (!is_empty).then_some(class)
    }

    fn usage(
        &mut self,
        set: &Definition,
        class: &str,
        property: &'a PropertyDefinition,
        losses: &mut Losses<'_>,
    ) -> Option<Object> {
        match property.kind() {
            Kind::Table | Kind::Reference | Kind::Complex => {
                losses.leave_out(Some(property), "a table, a reference or a complex property");
                return None;
            }
            Kind::Quantity if !has_quantity_prefix(set.name()) => losses.lacks(Some(property), "the kind quantity"),
            _ => {}
        }
        let wording =
            Wording { name: property.name(), labels: property.labels(), descriptions: property.descriptions() };
        self.check(Some(property), wording, losses);
        let code = self.property(property, losses)?;
        let mut usage = Object::from([
            ("Code", json!(self.other_codes.claim(&format!("{class}-{code}")))),
            ("PropertyCode", json!(code)),
            ("PropertySet", json!(set.name())),
        ]);
        // The description stays with the class property, lest a set that has none take another's.
        usage.extend(self.text(property.descriptions()).map(|text| ("Description", json!(text))));
        let mut pattern = property.pattern().map(str::to_owned);
        match property.enumeration().map(|items| (items, flaw_of_items(items))) {
            Some((items, Some(flaw))) => {
                losses.add(Some(property), format_args!("{flaw}, so its items are written as a Pattern"));
                pattern = Some(pattern_of(items.items().iter().map(|item| item.value())));
            }
            Some((items, None)) => _ = usage.insert("AllowedValues", self.items(property, items, losses)),
            None => {}
        }
        if self.translation.is_none() {
            usage.insert("IsRequired", json!(property.is_required()));
            usage.extend(pattern.map(|pattern| ("Pattern", json!(pattern))));
            usage.extend(numbers(property, losses));
        }
        Some(usage)
    }

    /// The code of the dictionary's property, which is added unless an earlier set has one that can stand for it.
    fn property(&mut self, property: &'a PropertyDefinition, losses: &mut Losses<'_>) -> Option<String> {
        let (name, facts) = (property.name(), facts(property));
        let identity =
            json!([name, facts["DataType"], facts["PropertyValueKind"], property.measures()[0].base()]).to_string();
        if let Some(shared) = self.shared.get(&identity) {
            self.check_shared(property, shared, losses);
            return Some(name.to_owned());
        }
        // Tools write the code into models, so it is the name or nothing.
        let code = self.property_codes.claim(name);
        if code != name {
            let what = "a name that is no code, or that an earlier property has with another type or letter case";
            losses.leave_out(Some(property), what);
            return None;
        }
        if code::is_reserved(&code) {
            losses.add(Some(property), "bSDD reserves the codes that start with Ifc or Pset; rename the property");
        }
        if let Some(symbol) = property.measures()[0].si_unit().filter(|_| !facts.contains_key("Units")) {
            losses.lacks(Some(property), format_args!("the unit {symbol}, so only its dimension is written"));
        }
        let mut written = Object::from([("Code", json!(code)), ("Name", json!(self.label(property.labels(), name)))]);
        written.extend(facts.into_iter().filter(|_| self.translation.is_none()));
        self.properties.push(written);
        self.shared.insert(identity, property);
        Some(code)
    }

    fn check_shared(&self, property: &PropertyDefinition, first: &PropertyDefinition, losses: &mut Losses<'_>) {
        let name = property.name();
        let differences = [
            (first.measures() != property.measures()).then(|| format!("it is an {}", first.measures()[0])),
            (first.is_deprecated() != property.is_deprecated()).then(|| "it has an earlier set's deprecation".into()),
            (self.label(first.labels(), name) != self.label(property.labels(), name))
                .then(|| "it has an earlier set's labels".into()),
        ];
        for difference in differences.into_iter().flatten() {
            losses.add(Some(property), format_args!("sets share a property in bSDD, so {difference}"));
        }
    }

    fn items(&self, property: &PropertyDefinition, enumeration: &Enumeration, losses: &mut Losses<'_>) -> Value {
        let items = enumeration.items().iter().map(|item| {
            let wording = Wording { name: item.value(), labels: item.labels(), descriptions: item.descriptions() };
            self.check(Some(property), wording, losses);
            let mut value = Object::from([
                ("Code", json!(item.value())),
                ("Value", json!(self.label(item.labels(), item.value()))),
            ]);
            value.extend(self.text(item.descriptions()).map(|text| ("Description", json!(text))));
            json!(value)
        });
        items.collect()
    }
}

/// The unit, and in that unit the limits and the allowed numbers. bSDD forbids a list of truth values.
fn numbers(property: &PropertyDefinition, losses: &mut Losses<'_>) -> Object {
    let limits: Vec<_> = property.range().into_iter().flat_map(|range| named_limits(range, LIMITS)).collect();
    let is_number = property.measures()[0].is_number();
    let allowed: Vec<f64> =
        property.allowed_values().iter().filter(|_| is_number).filter_map(|it| it.parse().ok()).collect();
    if allowed.len() < property.allowed_values().len() {
        losses.lacks(Some(property), "a list of allowed values that are neither an enumeration nor numbers");
    }
    let own = unit::own_code(property).zip(property.unit_conversion()).filter(|(_, conversion)| {
        limits.iter().map(|(_, si)| si).chain(&allowed).all(|si| conversion.to_si(conversion.from_si(*si)) == *si)
    });
    if property.unit().is_some() && own.is_none() {
        losses.lacks(Some(property), "the unit that people see");
    }
    let mut written = Object::from_iter(own.map(|(code, _)| ("Unit", json!(code))));
    if !losses.lacks_limits_of_difference(property) {
        let in_unit = |si: f64| own.map_or(si, |(_, conversion)| conversion.from_si(si));
        written.extend(limits.into_iter().map(|(key, si)| (key, json!(in_unit(si)))));
        let item = |si| json!({ "Code": in_unit(si).to_string(), "Value": in_unit(si).to_string() });
        written.extend((!allowed.is_empty()).then(|| ("AllowedValues", allowed.into_iter().map(item).collect())));
    }
    written
}

/// bSDD has six data types, so `PhysicalQuantity` carries IFC's.
fn facts(property: &PropertyDefinition) -> Object {
    let measure = property.measures()[0];
    let data_type = match (measure, measure.representation()) {
        (DataType::Date | DataType::DateTime | DataType::TimeOfDay, _) => "Time",
        (_, Representation::Boolean | Representation::Logical) => "Boolean",
        (_, Representation::Integer | Representation::Count) => "Integer",
        (_, Representation::Real) => "Real",
        _ => "String",
    };
    let kind = match property.kind() {
        Kind::Bounded => "Range",
        kind if kind == Kind::List || property.allows_several_items() => "List",
        _ => "Single",
    };
    let mut facts = Object::from([
        ("DataType", json!(data_type)),
        ("PropertyValueKind", json!(kind)),
        ("PhysicalQuantity", json!(measure.name())),
    ]);
    if let Some(dimension) = measure.dimension().filter(|_| measure.si_unit().is_some()) {
        let exponents: Vec<_> = dimension.exponents()[..7].iter().map(ToString::to_string).collect();
        facts.insert("Dimension", json!(exponents.join(" ")));
    }
    facts.extend(unit::si_code(measure).map(|code| ("Units", json!([code]))));
    facts.extend(property.is_deprecated().then(|| ("Status", json!("Inactive"))));
    facts
}

fn entity(listed: &Applicability, losses: &mut Losses<'_>) -> String {
    let item = listed.predefined_type().filter(|item| has_item(listed.entity(), item));
    if item != listed.predefined_type() {
        losses.lacks(None, "a user-defined type among the predefined types");
    }
    format!("{}{}", listed.entity(), item.unwrap_or_default())
}
