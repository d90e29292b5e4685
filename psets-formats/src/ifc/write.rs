//! Writes a project that declares a template for each set, as buildingSMART's own libraries are laid out.

use std::collections::HashMap;

use psets_core::measure::DataType;
use psets_core::{Definition, Diagnostics, Enumeration, Kind, PropertyDefinition, Release, Template, Translations};
use psets_ifc::step_string;
use uuid::Uuid;

use crate::Exporter;
use crate::draft::QUANTITIES;
use crate::loss::{Aspect, Losses};

const LOST: &[Aspect] = {
    use Aspect::*;
    &[
        Release,
        Rule,
        Deprecation,
        OtherReleases,
        Required,
        Range,
        Difference,
        Unit,
        Columns,
        OneItem,
        ItemLabels,
        ItemDescriptions,
        Aliases,
        PartsTexts,
        Pattern,
        AllowedValues,
        OwnType,
        PropertyAliases,
        RevitParameter,
        ByEntity,
    ]
};

#[derive(Default)]
struct Writer {
    records: Vec<String>,
    /// The reference to each enumeration, by its attributes.
    enumerations: HashMap<String, String>,
    /// Whether something was written that IFC4 lacks.
    needs_ifc4x3: bool,
}

pub(crate) fn write(sets: &[&Definition], options: &Exporter, report: &mut Diagnostics) -> String {
    let mut writer = Writer { needs_ifc4x3: options.release == Some(Release::Ifc4x3), ..Writer::default() };
    let title = step_string(&options.title);
    let project = writer.add(format!("IFCPROJECT({},$,{title},$,$,$,$,$,$)", guid(&format!("project {title}"))));
    let templates: Vec<_> = sets.iter().filter_map(|set| writer.set(set, report)).collect();
    if !templates.is_empty() {
        let guid = guid(&format!("declaration {title}"));
        writer.add(format!("IFCRELDECLARES({guid},$,$,$,{project},({}))", templates.join(",")));
    }
    // IFC2X3 has no templates. The time is fixed, so that the same sets give the same file.
    let schema = if writer.needs_ifc4x3 { "IFC4X3_ADD2" } else { "IFC4" };
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');\n\
         FILE_NAME({title},'1970-01-01T00:00:00',(''),(''),'psets','psets','');\nFILE_SCHEMA(('{schema}'));\n\
         ENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        writer.records.concat()
    )
}

/// A quoted GlobalId that depends on the path alone, so that a template keeps it from one export to the next.
fn guid(path: &str) -> String {
    let bits = Uuid::new_v5(&Uuid::NAMESPACE_OID, format!("psets {path}").as_bytes()).as_u128();
    step_string(&psets_ifc::guid::encode(bits))
}

fn optional(text: Option<&str>) -> String {
    text.map_or_else(|| "$".to_owned(), step_string)
}

impl Writer {
    /// Gives the reference to the new record.
    fn add(&mut self, record: String) -> String {
        let reference = format!("#{}", self.records.len() + 1);
        self.records.push(format!("{reference}={record};\n"));
        reference
    }

    /// A template, with a library reference for each language.
    fn template(&mut self, entity: &str, path: &str, name: &str, texts: [&Translations; 2], rest: &str) -> String {
        let [labels, descriptions] = texts;
        let (name, english) = (step_string(name), optional(descriptions.exact("en")));
        let template = self.add(format!("{entity}({},$,{name},{english},{rest})", guid(path)));
        let described = descriptions.iter().filter(|(tag, _)| *tag != "en" && labels.exact(tag).is_none());
        for (tag, _) in labels.iter().chain(described) {
            let (label, description) = (labels.exact(tag), descriptions.exact(tag).filter(|_| tag != "en"));
            let (label, description, language) = (optional(label), optional(description), step_string(tag));
            let reference = self.add(format!("IFCLIBRARYREFERENCE($,{name},{label},{description},{language},$)"));
            self.add(format!(
                "IFCRELASSOCIATESLIBRARY({},$,$,$,({template}),{reference})",
                guid(&format!("{path} {tag}"))
            ));
        }
        template
    }

    fn set(&mut self, set: &Definition, report: &mut Diagnostics) -> Option<String> {
        let mut losses = Losses::new(set, "an IFC template", "en");
        if set.properties().is_empty() {
            losses.leave_out(None, "a set without properties");
            losses.finish(LOST, report);
            return None;
        }
        self.needs_ifc4x3 |= set.release() == Some(Release::Ifc4x3)
            || matches!(set.template(), Some(Template::MaterialDriven | Template::ProfileDriven));
        let mut entities = Vec::new();
        for listed in set.applies_to() {
            let is_unfit = listed.predefined_type().is_some_and(|item| item.contains(',') || item.trim() != item);
            if is_unfit {
                losses.lacks(None, "predefined types with a comma or outer spaces");
            }
            entities.push(if is_unfit { listed.entity().to_string() } else { listed.to_string() });
        }
        let path = step_string(set.name());
        let template = set.template().map_or_else(|| "$".to_owned(), |template| format!(".{template}."));
        let rest =
            format!("{template},{},{}", step_string(&entities.join(",")), self.properties(set, &path, &mut losses));
        losses.finish(LOST, report);
        Some(self.template("IFCPROPERTYSETTEMPLATE", &path, set.name(), [set.labels(), set.descriptions()], &rest))
    }

    fn properties(&mut self, set: &Definition, path: &str, losses: &mut Losses<'_>) -> String {
        let references: Vec<_> = set.properties().iter().map(|it| self.property(it, path, losses)).collect();
        if references.is_empty() { "$".to_owned() } else { format!("({})", references.join(",")) }
    }

    fn property(&mut self, property: &PropertyDefinition, above: &str, losses: &mut Losses<'_>) -> String {
        let (path, texts) =
            (format!("{above} {}", step_string(property.name())), [property.labels(), property.descriptions()]);
        if let Some(parts) = property.parts() {
            let form = if parts.is_quantity_set() { "Q_COMPLEX" } else { "P_COMPLEX" };
            let rest = format!("{},.{form}.,{}", step_string(parts.name()), self.properties(parts, &path, losses));
            return self.template("IFCCOMPLEXPROPERTYTEMPLATE", &path, property.name(), texts, &rest);
        }
        let measure = |side: usize| {
            let measure = property.measures().get(side).filter(|measure| **measure != DataType::AnyValue);
            measure.filter(|_| property.kind() != Kind::Quantity).map(|measure| measure.name())
        };
        let quantity = QUANTITIES.iter().find(|(measure, _)| property.measures() == [*measure]);
        let form = match (property.kind(), quantity) {
            (Kind::Quantity, Some((_, form))) => form,
            (Kind::Enumerated, _) => "P_ENUMERATEDVALUE",
            (Kind::Bounded, _) => "P_BOUNDEDVALUE",
            (Kind::List, _) => "P_LISTVALUE",
            (Kind::Table, _) => "P_TABLEVALUE",
            (Kind::Reference, _) => "P_REFERENCEVALUE",
            _ => "P_SINGLEVALUE",
        };
        self.needs_ifc4x3 |= form == "Q_NUMBER";
        let (primary, secondary) =
            (optional(measure(0).or(property.target().map(|it| it.name()))), optional(measure(1)));
        let items = property.enumeration().map_or_else(|| "$".to_owned(), |items| self.enumeration(items));
        let rest = format!(".{form}.,{primary},{secondary},{items},$,$,$,.READWRITE.");
        self.template("IFCSIMPLEPROPERTYTEMPLATE", &path, property.name(), texts, &rest)
    }

    fn enumeration(&mut self, enumeration: &Enumeration) -> String {
        let items: Vec<_> =
            enumeration.items().iter().map(|it| format!("IFCLABEL({})", step_string(it.value()))).collect();
        let record = format!("IFCPROPERTYENUMERATION({},({}),$)", step_string(enumeration.name()), items.join(","));
        if let Some(reference) = self.enumerations.get(&record) {
            return reference.clone();
        }
        let reference = self.add(record.clone());
        self.enumerations.insert(record, reference.clone());
        reference
    }
}
