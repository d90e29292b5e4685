//! Whether one element meets one facet, and if not, why.

mod attribute;
mod context;
mod elsewhere;
mod entity;
mod property;
mod value;

use foldhash::HashMap;
use psets_formats::ids::{Cardinality, Condition, Facet, Parameter};
use psets_ifc::{Element, Model};

pub(super) use self::attribute::is_named;
pub(super) use self::elsewhere::WideElements;
pub(super) use self::value::changes_a_unit;
use super::reason::{Cause, Reason};

pub(super) type Outcome = Result<(), Reason>;

/// What a facet is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// To choose elements. Nobody reads why one is not chosen, so no reason is worked out.
    Applicability,
    Requirement,
}

/// Judges elements of one model, on one thread.
pub(super) struct Judge<'m> {
    model: &'m Model,
    role: Role,
    /// By a parameter's address, what its patterns made of each text. Names and values repeat throughout a model.
    matched: HashMap<usize, HashMap<Box<str>, bool>>,
    wide: WideElements<'m>,
}

impl<'m> Judge<'m> {
    /// The facets that it is given must outlive it.
    pub(super) fn new(model: &'m Model, role: Role) -> Self {
        Self { model, role, matched: HashMap::default(), wide: WideElements::default() }
    }

    /// Shares what it learns of elements with the model's other judges.
    pub(super) fn sharing(self, wide: &WideElements<'m>) -> Self {
        Self { wide: wide.clone(), ..self }
    }

    pub(super) fn judge(&mut self, facet: &Facet, element: Element<'m>) -> Outcome {
        if let Some(hidden) = hidden_from(facet.condition(), element) {
            return Err(hidden.into());
        }
        let cardinality = facet.cardinality();
        match facet.condition() {
            Condition::Entity(filter) => self.entity(filter, cardinality, element),
            Condition::Attribute { name, value, .. } => self.attribute(name, value.as_ref(), cardinality, element),
            Condition::Property(filter) => self.property(filter, cardinality, element),
            Condition::Classification { system, value, .. } => {
                self.classification(system.as_ref(), value.as_ref(), cardinality, element)
            }
            Condition::Material { value, .. } => self.material(value.as_ref(), cardinality, element),
            Condition::PartOf { whole, relation, .. } => self.part_of(whole.as_ref(), *relation, cardinality, element),
            Condition::Unclear(cause) => Err(Reason::unchecked(cause)),
            _ => Err(Reason::unchecked("this facet is not known")),
        }
    }

    fn fail(&mut self, explain: impl FnOnce(&mut Self) -> Reason) -> Outcome {
        Err(if self.role == Role::Requirement { explain(self) } else { Reason::new(Cause::WrongValue, "") })
    }

    fn admits_text(&mut self, parameter: &Parameter, text: &str) -> bool {
        if parameter.patterns().len() == 0 {
            return parameter.admits_text(text);
        }
        let matched = self.matched.entry(std::ptr::from_ref(parameter).addr()).or_default();
        match matched.get(text) {
            Some(is_admitted) => *is_admitted,
            None => *matched.entry(text.into()).or_insert(parameter.admits_text(text)),
        }
    }

    /// A parameter that is not given allows anything, even no text.
    fn allows(&mut self, parameter: Option<&Parameter>, text: Option<&str>) -> bool {
        parameter.is_none_or(|parameter| text.is_some_and(|text| self.admits_text(parameter, text)))
    }
}

/// A record that was not read, and that may hold what the condition is about.
fn hidden_from(condition: &Condition, element: Element<'_>) -> Option<crate::Error> {
    match condition {
        Condition::Attribute { .. } => None,
        Condition::Entity(filter) if filter.predefined_type().is_none() => None,
        Condition::Property(filter) => {
            let anything = element.unread()?;
            let Some(name) = filter.name().single() else { return Some(anything) };
            element.model().lookup(filter.set().single(), name).literal().unread(element)
        }
        _ => element.unread(),
    }
}

/// For a facet that any one of an element's several things can meet: what is wrong, if anything is.
fn cause_among(cardinality: Cardinality, has_any: bool, has_match: bool) -> Option<Cause> {
    match cardinality {
        Cardinality::Prohibited => has_match.then_some(Cause::Prohibited),
        _ if has_match => None,
        _ if has_any => Some(Cause::WrongValue),
        Cardinality::Required => Some(Cause::Missing),
        Cardinality::Optional => None,
    }
}
