//! A document to XML, in the order that the schema demands.

use psets_core::Release;

use super::parameter::Written;
use super::{Cardinality, Condition, Document, EntityFilter, Facet, NAMESPACE, Parameter, Specification};
use crate::xml::{Element, Writer};

const INFO: [&str; 8] = ["title", "copyright", "version", "description", "author", "date", "purpose", "milestone"];

/// The facets of an applicability. Requirements may come in any order.
const FACETS: [&str; 6] = ["entity", "partOf", "classification", "attribute", "property", "material"];

pub(super) fn version(release: Release) -> &'static str {
    if release == Release::Ifc4x3 { "IFC4X3_ADD2" } else { release.name() }
}

pub(super) fn document(document: &Document) -> String {
    let location = format!("{NAMESPACE} {NAMESPACE}/1.0/ids.xsd");
    let attributes = [
        ("xmlns", Some(NAMESPACE)),
        ("xmlns:xs", Some("http://www.w3.org/2001/XMLSchema")),
        ("xmlns:xsi", Some("http://www.w3.org/2001/XMLSchema-instance")),
        ("xsi:schemaLocation", Some(location.as_str())),
    ];
    let mut info: Vec<_> = document.info().collect();
    if info.iter().all(|(key, _)| *key != "title") {
        info.push(("title", ""));
    }
    info.sort_by_key(|(key, _)| rank(&INFO, key));
    let mut xml = Writer::new();
    xml.element("ids", &attributes, |xml| {
        xml.element("info", &[], |xml| info.iter().for_each(|(key, text)| xml.leaf(key, &[], text)));
        xml.element("specifications", &[], |xml| document.specifications.iter().for_each(|it| specification(it, xml)));
    });
    xml.finish()
}

fn rank(order: &[&str], name: &str) -> usize {
    order.iter().position(|known| *known == name).unwrap_or(order.len())
}

fn specification(specification: &Specification, xml: &mut Writer) {
    if let Some(original) = &specification.original {
        return copy(original, "", xml);
    }
    let versions = specification.releases.iter().copied().map(version).collect::<Vec<_>>().join(" ");
    let attributes = [
        ("name", Some(specification.name())),
        ("ifcVersion", Some(versions.as_str())),
        ("identifier", specification.identifier()),
        ("description", specification.description()),
        ("instructions", specification.instructions()),
    ];
    let (least, most) = match specification.cardinality {
        Cardinality::Required => ("1", "unbounded"),
        Cardinality::Optional => ("0", "unbounded"),
        Cardinality::Prohibited => ("0", "0"),
    };
    let mut applicability: Vec<_> = specification.applicability.iter().collect();
    applicability.sort_by_key(|facet| rank(&FACETS, element_name(&facet.condition)));
    xml.element("specification", &attributes, |xml| {
        xml.element("applicability", &[("minOccurs", Some(least)), ("maxOccurs", Some(most))], |xml| {
            applicability.iter().for_each(|it| facet(it, false, xml));
        });
        let description = specification.requirements_description();
        if !specification.requirements.is_empty() || description.is_some() {
            xml.element("requirements", &[("description", description)], |xml| {
                specification.requirements.iter().for_each(|it| facet(it, true, xml));
            });
        }
    });
}

fn element_name(condition: &Condition) -> &'static str {
    match condition {
        Condition::Entity(_) => "entity",
        Condition::Attribute { .. } => "attribute",
        Condition::Property(_) => "property",
        Condition::Classification { .. } => "classification",
        Condition::Material { .. } => "material",
        Condition::PartOf { .. } => "partOf",
        Condition::Unclear(_) => unreachable!("a specification with a fault is copied"),
    }
}

fn facet(facet: &Facet, is_requirement: bool, xml: &mut Writer) {
    let has_cardinality = is_requirement && !matches!(facet.condition, Condition::Entity(_))
        || facet.cardinality != Cardinality::Required;
    let own = match &facet.condition {
        Condition::Property(filter) => ("dataType", filter.data_type().map(|data_type| data_type.name())),
        Condition::PartOf { relation, .. } => ("relation", relation.map(|relation| relation.name())),
        _ => ("", None),
    };
    let cardinality = has_cardinality.then(|| facet.cardinality.name());
    let attributes = [own, ("uri", facet.uri()), ("cardinality", cardinality), ("instructions", facet.instructions())];
    xml.element(element_name(&facet.condition), &attributes, |xml| match &facet.condition {
        Condition::Entity(filter) => entity(filter, xml),
        Condition::Attribute { name, value } => {
            parameter("name", Some(name), xml);
            parameter("value", value.as_ref(), xml);
        }
        Condition::Property(filter) => {
            parameter("propertySet", Some(filter.set()), xml);
            parameter("baseName", Some(filter.name()), xml);
            parameter("value", filter.value(), xml);
        }
        Condition::Classification { system, value } => {
            parameter("value", value.as_ref(), xml);
            match system {
                Some(_) => parameter("system", system.as_ref(), xml),
                None => anything("system", xml),
            }
        }
        Condition::Material { value } => parameter("value", value.as_ref(), xml),
        Condition::PartOf { whole: Some(whole), .. } => xml.element("entity", &[], |xml| entity(whole, xml)),
        Condition::PartOf { whole: None, .. } => xml.element("entity", &[], |xml| anything("name", xml)),
        Condition::Unclear(_) => {}
    });
}

fn entity(filter: &EntityFilter, xml: &mut Writer) {
    parameter("name", Some(filter.name()), xml);
    parameter("predefinedType", filter.predefined_type(), xml);
}

/// In place of a parameter that the drafts could leave out, and version 1.0 cannot.
fn anything(name: &str, xml: &mut Writer) {
    xml.element(name, &[], |xml| {
        xml.element("xs:restriction", &[("base", Some("xs:string"))], |xml| {
            xml.leaf("xs:pattern", &[("value", Some(".*"))], "");
        });
    });
}

fn parameter(name: &str, parameter: Option<&Parameter>, xml: &mut Writer) {
    let Some(parameter) = parameter else { return };
    xml.element(name, &[], |xml| match &parameter.0.written {
        Written::Simple => parameter.values().for_each(|text| xml.leaf("simpleValue", &[], text)),
        Written::Restriction { base, children } => {
            let base = base.as_ref().map(|base| format!("xs:{base}"));
            xml.element("xs:restriction", &[("base", base.as_deref())], |xml| {
                children.iter().for_each(|child| copy(child, "xs:", xml));
            });
        }
    });
}

/// Writes an element as it was read. Reading drops prefixes, so those of XML Schema and of `xml:lang` are put back.
fn copy(element: &Element, prefix: &str, xml: &mut Writer) {
    let prefix = if element.name == "restriction" { "xs:" } else { prefix };
    let name = format!("{prefix}{}", element.name);
    let mut attributes: Vec<_> =
        element.attributes().map(|(key, value)| (if key == "lang" { "xml:lang" } else { key }, Some(value))).collect();
    // Two attributes may have differed by their prefixes alone.
    let mut seen = std::collections::HashSet::new();
    attributes.retain(|(key, _)| seen.insert(*key));
    if element.children.is_empty() {
        return xml.leaf(&name, &attributes, element.exact_text());
    }
    let prefix = if ["documentation", "appinfo"].contains(&element.name.as_str()) { "" } else { prefix };
    xml.element(&name, &attributes, |xml| {
        xml.text(element.text());
        element.children.iter().for_each(|child| copy(child, prefix, xml));
    });
}
