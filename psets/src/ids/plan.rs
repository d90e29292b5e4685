//! A specification with what is worked out once for all models: its words, and what is wrong with it.

use std::sync::Arc;

use psets_formats::ids::{Cardinality, Condition, Document, EntityFilter, Facet, Specification};

use super::audit::{self, Problem};
use crate::Diagnostic;

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) document: Arc<Document>,
    index: usize,
    pub(super) applicability: String,
    /// One for each facet that is checked.
    pub(super) requirements: Vec<Requirement>,
    /// What an element fails if it must not be there, or if it is unclear whether the specification applies to it.
    pub(super) scope: Requirement,
    pub(super) problems: Vec<Problem>,
}

/// One requirement of a specification, in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    text: String,
    instructions: Option<String>,
}

impl Requirement {
    /// What is required, such as `Pset_DoorCommon.FireRating must be "EI 30" or "EI 60" (IfcLabel)`.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The IDS's own instructions: the facet's, or else the specification's.
    pub fn instructions(&self) -> Option<&str> {
        self.instructions.as_deref()
    }
}

impl Plan {
    pub(super) fn new(document: &Arc<Document>, index: usize) -> Self {
        let specification = &document.specifications()[index];
        let requirement = |text, own: Option<&str>| {
            let mut instructions = own.into_iter().chain(specification.instructions()).map(str::trim);
            Requirement { text, instructions: instructions.find(|text| !text.is_empty()).map(str::to_owned) }
        };
        let applicability = in_words(specification);
        let scope = match specification.cardinality() {
            Cardinality::Prohibited => format!("The model must have no {applicability}"),
            _ => format!("The specification applies to each {applicability}"),
        };
        let facets = checked_facets(specification).iter();
        Self {
            document: Arc::clone(document),
            index,
            requirements: facets.map(|facet| requirement(facet.to_string(), facet.instructions())).collect(),
            scope: requirement(scope, None),
            applicability,
            problems: audit::problems(specification),
        }
    }

    pub(super) fn specification(&self) -> &Specification {
        &self.document.specifications()[self.index]
    }

    /// A warning about a line of the specification.
    pub(super) fn diagnostic(&self, line: usize, message: &str) -> Diagnostic {
        Diagnostic::warning(message).about(self.specification().name()).in_file(self.document.name()).at_line(line)
    }

    pub(super) fn facets(&self) -> &[Facet] {
        checked_facets(self.specification())
    }
}

/// The requirements of a specification that prohibits its elements are ignored.
fn checked_facets(specification: &Specification) -> &[Facet] {
    if specification.cardinality() == Cardinality::Prohibited { &[] } else { specification.requirements() }
}

/// The entities to which a specification is confined.
pub(super) fn entity_filter(specification: &Specification) -> Option<&EntityFilter> {
    specification.applicability().iter().find_map(|facet| match facet.condition() {
        Condition::Entity(filter) if facet.cardinality() == Cardinality::Required => Some(filter),
        _ => None,
    })
}

fn in_words(specification: &Specification) -> String {
    let entity = entity_filter(specification).map_or("element".to_owned(), ToString::to_string);
    let others = specification.applicability().iter().filter_map(|facet| match facet.condition() {
        condition if facet.cardinality() == Cardinality::Prohibited => Some(format!("not ({condition})")),
        Condition::Entity(_) => None,
        condition => Some(condition.to_string()),
    });
    let others: Vec<_> = others.collect();
    if others.is_empty() { entity } else { format!("{entity} where {}", others.join(", and ")) }
}
