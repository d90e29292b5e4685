//! XML to a document. The drafts before 1.0 are read too, since clients still send them.

use std::collections::HashSet;
use std::fmt::Display;

use psets_core::entity::EntityType;
use psets_core::measure::DataType;
use psets_core::{Diagnostics, Release};

use super::parameter::Flaw;
use super::{
    Cardinality, Condition, Document, EntityFilter, Facet, NAMESPACE, Parameter, PropertyFilter, Relation,
    Specification, ValueType,
};
use crate::Diagnostic;
use crate::xml::Element;

/// The attributes that say how often something occurs, in any version.
const OCCURRENCE: [&str; 4] = ["cardinality", "use", "minOccurs", "maxOccurs"];

pub(crate) fn document(root: &Element, report: &mut Diagnostics) -> Document {
    let mut document = Document::empty(report.file());
    if !is(root, "ids") {
        report.fault_at(root.line, format_args!("this is no IDS: it starts with <{}>, and not with <ids>", root.name));
        return document;
    }
    let mut reader = Reader { report, said: HashSet::new(), faults: Vec::new() };
    if !root.namespaces().any(|namespace| namespace == NAMESPACE) {
        reader.assume(root, format_args!("the namespace {NAMESPACE} is not declared, and is assumed"));
    }
    for child in &root.children {
        if is(child, "info") {
            document
                .info
                .extend(child.children.iter().map(|entry| (entry.name.clone(), entry.exact_text().to_owned())));
        } else if is(child, "specifications") {
            document.specifications.extend(child.children.iter().map(|child| reader.specification(child)));
        } else if is(child, "specification") {
            reader.assume(child, "a <specification> belongs in <specifications>");
            document.specifications.push(reader.specification(child));
        } else {
            reader.assume(child, format_args!("an IDS has no <{}>, so it is left out", child.name));
        }
    }
    if document.title().is_none() {
        reader.assume(root, "the IDS has no <title>");
    }
    document
}

/// The drafts spell names in lower case, as in `<propertyset>`.
fn is(element: &Element, name: &str) -> bool {
    element.name.eq_ignore_ascii_case(name)
}

fn owned(element: &Element, attribute: &str) -> Option<String> {
    element.exact_attribute(attribute).map(str::to_owned)
}

struct Reader<'a> {
    report: &'a mut Diagnostics,
    said: HashSet<String>,
    /// Those of the specification at hand.
    faults: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn assume(&mut self, element: &Element, message: impl Display) {
        self.assume_at(element.line, message);
    }

    /// A file keeps its habits throughout, so each is told where it first shows.
    fn assume_at(&mut self, line: usize, message: impl Display) {
        if self.said.insert(message.to_string()) {
            self.report.warn_at(line, message);
        }
    }

    fn fault(&mut self, flaw: &Flaw) {
        self.faults.push(Diagnostic::error(&flaw.cause).in_file(self.report.file()).at_line(flaw.line));
    }

    fn know_attributes(&mut self, element: &Element, known: &[&str]) {
        for (key, _) in element.attributes().filter(|(key, _)| !known.contains(key) && !OCCURRENCE.contains(key)) {
            self.assume(element, format_args!("<{}> has no attribute `{key}`, so it is left out", element.name));
        }
    }

    fn specification(&mut self, element: &Element) -> Specification {
        self.know_attributes(element, &["name", "ifcVersion", "identifier", "description", "instructions"]);
        let name = owned(element, "name").unwrap_or_else(|| {
            self.assume(element, "a <specification> without a name is named after its line");
            format!("Line {}", element.line)
        });
        let mut specification = Specification {
            line: element.line,
            name,
            releases: self.releases(element),
            identifier: owned(element, "identifier"),
            description: owned(element, "description"),
            instructions: owned(element, "instructions"),
            ..Specification::default()
        };
        if let Err(flaw) = self.fill(&mut specification, element) {
            self.fault(&flaw);
        }
        specification.faults = std::mem::take(&mut self.faults);
        specification.original = (!specification.faults.is_empty()).then(|| element.clone());
        specification
    }

    fn fill(&mut self, specification: &mut Specification, element: &Element) -> Result<(), Flaw> {
        if !is(element, "specification") {
            return Err(Flaw::at(element, format_args!("<{}> stands where a <specification> belongs", element.name)));
        }
        for requirements in element.children.iter().filter(|child| is(child, "requirements")) {
            self.know_attributes(requirements, &["description"]);
            let description = specification.requirements_description.take();
            specification.requirements_description = description.or(owned(requirements, "description"));
            specification.requirements.extend(requirements.children.iter().map(|child| self.facet(child)));
        }
        let mut others = element.children.iter().filter(|child| !is(child, "requirements"));
        let applicability = match (others.next(), others.next()) {
            (Some(only), None) if is(only, "applicability") && !only.children.is_empty() => only,
            _ => return Err(Flaw::at(element, "a specification needs one <applicability> with at least one facet")),
        };
        self.know_attributes(applicability, &[]);
        specification.applicability = applicability.children.iter().map(|child| self.facet(child)).collect();
        let on_specification = self.cardinality(element)?;
        if on_specification.is_some() {
            self.assume(element, "as in the drafts, the occurrence is on <specification>, not on <applicability>");
        }
        specification.cardinality = self.cardinality(applicability)?.or(on_specification).unwrap_or_default();
        if let Some(second) = applicability.children.iter().filter(|child| is(child, "entity")).nth(1) {
            return Err(Flaw::at(second, "an applicability has one <entity>; list several names in an enumeration"));
        }
        let mut facets = specification.applicability.iter();
        match facets.find(|facet| facet.cardinality == Cardinality::Optional) {
            Some(facet) => {
                Err(Flaw { line: facet.line, cause: "a facet of an applicability cannot be optional".into() })
            }
            None => Ok(()),
        }
    }

    fn releases(&mut self, element: &Element) -> Vec<Release> {
        let mut releases = Vec::new();
        for version in element.attribute("ifcVersion").unwrap_or_default().split([' ', ',']).filter(|it| !it.is_empty())
        {
            let release = version.split('_').next().unwrap_or(version).to_uppercase().parse::<Release>().ok();
            match release {
                Some(release) if super::write::version(release) == version => {}
                Some(release) => {
                    let meant = super::write::version(release);
                    self.assume(element, format_args!("the ifcVersion {version} is taken as {meant}"));
                }
                None => self.assume(element, format_args!("the ifcVersion {version} is unknown, and is left out")),
            }
            releases.extend(release.filter(|release| !releases.contains(release)));
        }
        if releases.is_empty() {
            self.assume(element, "a specification without an ifcVersion is taken to be for all releases");
            releases.extend(Release::ALL);
        }
        releases
    }

    /// What any of the attributes of [`OCCURRENCE`] says.
    fn cardinality(&mut self, element: &Element) -> Result<Option<Cardinality>, Flaw> {
        if let Some(word) = element.attribute("cardinality").or(element.attribute("use")) {
            let found = Cardinality::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(word));
            let cause = format!("unknown cardinality {word:?}; write required, optional or prohibited");
            return found.map(Some).ok_or_else(|| Flaw::at(element, cause));
        }
        Ok(Some(match (element.attribute("minOccurs"), element.attribute("maxOccurs")) {
            (None, None) => return Ok(None),
            (None | Some("0"), Some("0")) => Cardinality::Prohibited,
            (least @ (None | Some("0" | "1")), most @ (None | Some("1" | "unbounded"))) => {
                if most == Some("1") {
                    self.assume(element, "maxOccurs=\"1\" is taken as \"unbounded\", since an IDS does not count");
                }
                if least == Some("0") { Cardinality::Optional } else { Cardinality::Required }
            }
            _ => return Err(Flaw::at(element, "minOccurs must be 0 or 1, and maxOccurs unbounded or both 0")),
        }))
    }

    fn facet(&mut self, element: &Element) -> Facet {
        let read = self.cardinality(element).and_then(|cardinality| Ok((self.condition(element)?, cardinality)));
        let (condition, cardinality) = read.unwrap_or_else(|flaw| {
            self.fault(&flaw);
            (Condition::Unclear(flaw.cause), None)
        });
        if cardinality.is_some() && element.attribute("cardinality").is_none() {
            self.assume(element, "as in the drafts, a facet has minOccurs, maxOccurs or use in place of cardinality");
        }
        let (instructions, uri) = (owned(element, "instructions"), owned(element, "uri"));
        Facet { line: element.line, condition, cardinality: cardinality.unwrap_or_default(), instructions, uri }
    }

    fn condition(&mut self, element: &Element) -> Result<Condition, Flaw> {
        if element.attribute("location").is_some_and(|location| location != "any") {
            return Err(Flaw::at(element, "IDS 1.0 cannot ask whether a value is the type's or the occurrence's"));
        }
        let name = element.name.to_ascii_lowercase();
        let own: &[&str] = match name.as_str() {
            "property" => &["dataType", "datatype", "measure"],
            "partof" => &["relation", "entity"],
            _ => &[],
        };
        self.know_attributes(element, &[own, &["instructions", "uri"]].concat());
        Ok(match name.as_str() {
            "entity" => Condition::Entity(self.entity(element)?),
            "attribute" => {
                let [name, value] = self.parameters(element, ["name", "value"])?;
                Condition::Attribute {
                    name: name.ok_or_else(|| Flaw::at(element, "an attribute needs a <name>"))?,
                    value,
                }
            }
            "property" => Condition::Property(self.property(element)?),
            "classification" => {
                let [system, value] = self.parameters(element, ["system", "value"])?;
                if system.is_none() {
                    self.assume(element, "a <classification> without a <system> is taken to mean any system");
                }
                Condition::Classification { system, value }
            }
            "material" => self.parameters(element, ["value"]).map(|[value]| Condition::Material { value })?,
            "partof" => Condition::PartOf { whole: self.whole(element)?, relation: self.relation(element)? },
            _ => return Err(Flaw::at(element, format_args!("an IDS has no facet <{}>", element.name))),
        })
    }

    fn entity(&mut self, element: &Element) -> Result<EntityFilter, Flaw> {
        let [name, predefined_type] = self.parameters(element, ["name", "predefinedType"])?;
        let name = name.ok_or_else(|| Flaw::at(element, "an entity needs a <name>"))?;
        Ok(self.entity_filter(element, name, predefined_type))
    }

    /// An unknown name is a fault, but the other names can still be checked.
    fn entity_filter(&mut self, element: &Element, name: Parameter, item: Option<Parameter>) -> EntityFilter {
        let filter = EntityFilter::new(name, item);
        for error in filter.name.values().filter_map(|name| name.trim().parse::<EntityType>().err()) {
            self.fault(&Flaw::at(element, error));
        }
        if filter.entities().is_empty() && !filter.name.is_list() {
            self.fault(&Flaw::at(element, format_args!("no entity's name is {}", filter.name)));
        }
        if !filter.is_in_capitals() {
            self.assume(element, format_args!("the entity {} should be in capitals", filter.name));
        }
        filter
    }

    /// The drafts name it in an attribute, or in an `<entity>` that is a parameter itself.
    fn whole(&mut self, element: &Element) -> Result<Option<EntityFilter>, Flaw> {
        if let [entity] = element.children.as_slice()
            && is(entity, "entity")
            && entity.children.iter().any(|child| is(child, "name"))
        {
            return self.entity(entity).map(Some);
        }
        self.assume(element, "as in the drafts, <partOf> has no <entity> with a <name>");
        let [name] = self.parameters(element, ["entity"])?;
        let name = name.or(element.attribute("entity").map(Parameter::simple));
        Ok(name.map(|name| self.entity_filter(element, name, None)))
    }

    fn relation(&mut self, element: &Element) -> Result<Option<Relation>, Flaw> {
        let Some(written) = element.attribute("relation") else { return Ok(None) };
        let relation = Relation::named(written);
        let relation = relation.ok_or_else(|| Flaw::at(element, format_args!("an IDS has no relation {written:?}")))?;
        if relation.name() != written {
            self.assume(element, format_args!("the relation {written} is taken as {}", relation.name()));
        }
        Ok(Some(relation))
    }

    fn property(&mut self, element: &Element) -> Result<PropertyFilter, Flaw> {
        let [set, base_name, name, value] = self.parameters(element, ["propertySet", "baseName", "name", "value"])?;
        if name.is_some() {
            self.assume(element, "as in the drafts, a property has <name> in place of <baseName>");
        }
        let (Some(set), Some(name)) = (set, base_name.xor(name)) else {
            return Err(Flaw::at(element, "a property needs a <propertySet> and a <baseName>"));
        };
        Ok(PropertyFilter { set, name, data_type: self.data_type(element)?, value, is_difference: false })
    }

    fn data_type(&mut self, element: &Element) -> Result<Option<ValueType>, Flaw> {
        let mut keys = ["dataType", "datatype", "measure"].into_iter();
        let Some((key, written)) = keys.find_map(|key| Some((key, element.attribute(key)?))) else { return Ok(None) };
        if key != "dataType" {
            self.assume(element, format_args!("as in the drafts, a property has `{key}` in place of `dataType`"));
        }
        // In the drafts these stand for whole families of types.
        let is_family = ["String", "Number"].iter().any(|family| family.eq_ignore_ascii_case(written));
        let data_type = if is_family { Ok(DataType::AnyValue.into()) } else { ValueType::named(written) };
        let data_type = data_type.map_err(|cause| Flaw::at(element, cause))?;
        if data_type.data_type() == Some(DataType::AnyValue) {
            self.assume(element, format_args!("the data type {written} is taken as any data type"));
            return Ok(None);
        }
        if data_type.name() != written {
            self.assume(element, format_args!("the data type {written} is taken as {}", data_type.name()));
        }
        Ok(Some(data_type))
    }

    /// The children of these names, in any order. Another child could change the facet's meaning, so it is a fault.
    fn parameters<const N: usize>(
        &mut self,
        facet: &Element,
        names: [&str; N],
    ) -> Result<[Option<Parameter>; N], Flaw> {
        let mut parameters = [const { None }; N];
        for child in &facet.children {
            let unknown = || Flaw::at(child, format_args!("<{}> has no <{}>", facet.name, child.name));
            let index = names.iter().position(|name| is(child, name)).ok_or_else(unknown)?;
            if parameters[index].is_some() {
                return Err(Flaw::at(child, format_args!("<{}> has <{}> twice", facet.name, child.name)));
            }
            parameters[index] = self.parameter(child)?;
        }
        if !facet.text().is_empty() {
            return Err(Flaw::at(facet, format_args!("<{}> has text outside its parameters", facet.name)));
        }
        Ok(parameters)
    }

    fn parameter(&mut self, element: &Element) -> Result<Option<Parameter>, Flaw> {
        let text = match element.children.as_slice() {
            [] if !element.text().is_empty() => {
                self.assume(element, "a value without <simpleValue> around it is taken as one");
                element.text()
            }
            [] => "",
            [only] if is(only, "simpleValue") && only.children.is_empty() => only.exact_text(),
            [only] if is(only, "restriction") => {
                let assume = &mut |line, assumption| self.assume_at(line, format_args!("in a pattern, {assumption}"));
                return Parameter::restriction(only.attribute("base"), only.children.clone(), assume).map(Some);
            }
            _ => {
                let cause = format!("<{}> must hold one <simpleValue> or one <xs:restriction>", element.name);
                return Err(Flaw::at(element, cause));
            }
        };
        if text.is_empty() {
            self.assume(element, format_args!("an empty <{}> is taken as absent", element.name));
        }
        Ok((!text.is_empty()).then(|| Parameter::simple(text)))
    }
}
