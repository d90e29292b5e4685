//! Reads templates into the form that PSD files have, since the two say the same things.

use std::collections::HashMap;

use psets_core::Diagnostics;
use psets_core::entity::{
    Entity, EntityType, IfcComplexPropertyTemplate, IfcLibraryReference, IfcPropertyEnumeration,
    IfcPropertySetTemplate, IfcRelAssociatesLibrary, IfcSimplePropertyTemplate,
};
use psets_core::measure::DataType;
use psets_core::text::Encoding;
use psets_ifc::{Element, Error, Model};

use super::record::{self, references, text};
use crate::draft::{Found, Texts};
use crate::psd::raw::{RawProperty, RawSet};

/// How deep complex templates may nest, which also ends a cycle.
const MAX_DEPTH: usize = 32;
/// How many properties a set may have with its parts. Shared parts could make that grow without end.
const MAX_PROPERTIES: usize = 20_000;

/// The file's templates, and then the sets that are inferred from its objects.
pub(crate) fn read(bytes: &[u8], encoding: Option<Encoding>, report: &mut Diagnostics) -> Vec<Found> {
    let mut read = || {
        let model = Model::from_named_bytes_as(report.file(), bytes, encoding)?;
        model.warnings().iter().for_each(|warning| report.warn_at(warning.line(), warning.message()));
        let mut found = Reader { model: &model, texts: texts(&model)?, budget: 0, report }.sets()?;
        let inference = model.infer_definitions_except(&|name| found.iter().any(|(_, set)| set.name() == name));
        inference.warnings().iter().for_each(|warning| report.warn_at(warning.line(), warning.message()));
        found.extend(inference.with_lines());
        Ok(found)
    };
    read().unwrap_or_else(|error: Error| {
        crate::import::tell(&error, report);
        Vec::new()
    })
}

/// Whether it is a model that can be read, and has no template.
pub(crate) fn lacks_templates(bytes: &[u8]) -> bool {
    Model::from_bytes(bytes).is_ok_and(|model| record::all(&model, IfcPropertySetTemplate::TYPE).is_empty())
}

/// By a template's id, its labels and its descriptions, as buildingSMART's own libraries attach them.
fn texts(model: &Model) -> Result<HashMap<u64, (Texts, Texts)>, Error> {
    let mut texts = HashMap::<_, (Texts, Texts)>::new();
    for relation in record::all(model, IfcRelAssociatesLibrary::TYPE) {
        let Some(reference) = follow(model, relation, "RelatingLibrary", IfcLibraryReference::TYPE)? else { continue };
        let Some(language) = text(reference, "Language")? else { continue };
        for template in references(relation, "RelatedObjects")? {
            let (labels, descriptions) = texts.entry(template).or_default();
            labels.extend(text(reference, "Name")?.map(|label| (language.clone(), label)));
            descriptions.extend(text(reference, "Description")?.map(|description| (language.clone(), description)));
        }
    }
    Ok(texts)
}

/// The record that an attribute refers to, if it is of the wanted entity.
fn follow<'m>(
    model: &'m Model,
    from: Element<'m>,
    attribute: &str,
    wanted: EntityType,
) -> Result<Option<Element<'m>>, Error> {
    let target = references(from, attribute)?.first().and_then(|id| model.instance(*id));
    Ok(target.filter(|target| target.entity() == Some(wanted)))
}

struct Reader<'a> {
    model: &'a Model,
    texts: HashMap<u64, (Texts, Texts)>,
    /// How many more properties the present set may have.
    budget: usize,
    report: &'a mut Diagnostics,
}

impl<'a> Reader<'a> {
    fn sets(&mut self) -> Result<Vec<Found>, Error> {
        let mut found = Vec::new();
        for record in record::all(self.model, IfcPropertySetTemplate::TYPE) {
            let (line, template) = (record.line(), text(record, "TemplateType")?);
            let (labels, descriptions) = self.described(record)?;
            let listed = text(record, "ApplicableEntity")?.unwrap_or_default().replace("[PerformanceHistory]", "");
            let classes = listed.split(',').map(str::trim).filter(|class| !class.is_empty());
            self.budget = MAX_PROPERTIES;
            let raw = RawSet {
                line,
                name: text(record, "Name")?.unwrap_or_default(),
                quantities: template.as_ref().is_some_and(|template| template.starts_with("QTO_")),
                template,
                descriptions,
                classes: classes.map(|class| (line, class.to_owned())).collect(),
                properties: self.properties(record, 0)?,
                ..RawSet::default()
            };
            let Some(set) = crate::psd::definition(&raw, self.report) else { continue };
            let labelled = labels.iter().fold(set.into_builder(), |set, (tag, text)| set.with_label(tag, text));
            found.extend(labelled.build().map(|set| (line, set)).map_err(|error| self.report.fault_at(line, error)));
        }
        Ok(found)
    }

    fn described(&self, record: Element<'_>) -> Result<(Texts, Texts), Error> {
        let (labels, mut descriptions) = self.texts.get(&record.id()).cloned().unwrap_or_default();
        descriptions.extend(text(record, "Description")?.map(|english| ("en".to_owned(), english)));
        Ok((labels, descriptions))
    }

    /// Those of a set or of a complex template.
    fn properties(&mut self, whole: Element<'a>, depth: usize) -> Result<Vec<RawProperty>, Error> {
        let (mut properties, name) = (Vec::new(), text(whole, "Name")?.unwrap_or_default());
        for id in references(whole, "HasPropertyTemplates")? {
            if self.budget == 0 {
                break;
            }
            self.budget = if depth == MAX_DEPTH { 0 } else { self.budget - 1 };
            if self.budget == 0 {
                let limits = format!("{MAX_DEPTH} levels or {MAX_PROPERTIES} properties");
                self.report.fault_at(whole.line(), format_args!("{name}: it is cyclic, or past the limit of {limits}"));
            }
            let templates = [IfcSimplePropertyTemplate::TYPE, IfcComplexPropertyTemplate::TYPE].map(Some);
            match self.model.instance(id).filter(|record| templates.contains(&record.entity())) {
                Some(record) => properties.push(self.property(record, depth)?),
                None => self.report.fault_at(whole.line(), format_args!("{name}: #{id} is not a property template")),
            }
        }
        Ok(properties)
    }

    fn property(&mut self, record: Element<'a>, depth: usize) -> Result<RawProperty, Error> {
        let (line, name, (labels, descriptions)) = (record.line(), text(record, "Name")?, self.described(record)?);
        let mut raw = RawProperty { line, name: name.unwrap_or_default(), labels, descriptions, ..Default::default() };
        if record.entity() == Some(IfcComplexPropertyTemplate::TYPE) {
            (raw.type_name, raw.parts) = (text(record, "UsageName")?, self.properties(record, depth + 1)?);
            return Ok(RawProperty { kind: Some("TypeComplexProperty".to_owned()), ..raw });
        }
        let trimmed = |name: Option<String>| Some(name?.trim().to_owned()).filter(|name| !name.is_empty());
        let named = [text(record, "PrimaryMeasureType")?, text(record, "SecondaryMeasureType")?].map(trimmed);
        raw.types = named.clone().map(|name| name.or(Some(DataType::AnyValue.to_string()))).to_vec();
        let form = text(record, "TemplateType")?.unwrap_or_default();
        let kind = match form.as_str() {
            "" | "P_SINGLEVALUE" => "TypePropertySingleValue",
            "P_BOUNDEDVALUE" => "TypePropertyBoundedValue",
            "P_LISTVALUE" => "TypePropertyListValue",
            "P_TABLEVALUE" => "TypePropertyTableValue",
            "P_REFERENCEVALUE" => {
                raw.types = named[..1].to_vec();
                "TypePropertyReferenceValue"
            }
            "P_ENUMERATEDVALUE" => self.enumeration(record, &mut raw)?,
            quantity if quantity.starts_with("Q_") => {
                raw.types = vec![Some(form.clone())];
                "QtoType"
            }
            other => {
                self.report
                    .fault_at(line, format_args!("{}: {other:?} is no template type, such as P_SINGLEVALUE", raw.name));
                return Ok(RawProperty { types: vec![Some(DataType::AnyValue.to_string())], ..raw });
            }
        };
        Ok(RawProperty { kind: Some(kind.to_owned()), ..raw })
    }

    fn enumeration(&mut self, record: Element<'a>, raw: &mut RawProperty) -> Result<&'static str, Error> {
        if let Some(enumeration) = follow(self.model, record, "Enumerators", IfcPropertyEnumeration::TYPE)?
            && let Some(items) = record::texts(enumeration, "EnumerationValues")?.filter(|items| !items.is_empty())
        {
            (raw.type_name, raw.items) = (text(enumeration, "Name")?, items);
            return Ok("TypePropertyEnumeratedValue");
        }
        let name = &raw.name;
        crate::loss::drop_demand(
            self.report,
            raw.line,
            format_args!("{name}: it lists no items that are text, and is taken as a single value"),
        );
        Ok("TypePropertySingleValue")
    }
}
