//! What each rule makes of each element, worked out from the model as it was read.

use foldhash::HashMap;
use psets_core::Value;
use psets_core::text::{NamePattern, fold, has_reserved_prefix};
use psets_ifc::{Element, Property, PropertyTarget, Source, is_placeholder, parallel};

use super::report::{Report, Skip};
use super::rule::{Destination, Origin, Rule};
use super::value::{Content, agrees};
use crate::Diagnostics;
use crate::change::Stage;
use crate::query::Field;
use crate::text::describe;

/// In `Values`, leaves the elements with that value alone.
const SKIP: &str = "(skip)";

/// What one rule does with one value of one element.
pub(super) struct Step<'m> {
    pub(super) rule: usize,
    /// `None` if the rule reads an attribute or another dotted field.
    pub(super) source: Option<Property<'m>>,
    /// The value, for messages.
    pub(super) text: String,
    pub(super) outcome: Result<Transfer<'m>, Skip>,
}

pub(super) struct Transfer<'m> {
    pub(super) to: Place,
    /// `None` if the source property is kept as it is, but for its names.
    pub(super) converted: Option<Value<'m>>,
    /// What the element has at the target already, if anything.
    pub(super) present: Option<Source>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Property {
        set: String,
        name: String,
    },
    /// With the text to put there.
    Dotted(Field, Option<String>),
}

impl Place {
    pub(super) fn is(&self, property: Property<'_>) -> bool {
        matches!(self, Self::Property { set, name } if (&**set, &**name) == (property.set(), property.name()))
    }
}

pub(super) struct Plan<'m> {
    pub(super) element: Element<'m>,
    pub(super) steps: Vec<Step<'m>>,
}

pub(super) struct Planner<'a, 'r, 'm> {
    pub(super) editor: &'a mut Stage<'m>,
    pub(super) rules: &'r [Rule<'m>],
    pub(super) overwrite: bool,
    pub(super) report: &'a mut Report<'r, 'm>,
    pub(super) diagnostics: &'a mut Diagnostics,
}

/// The targets of rules whose set is a pattern, by the pattern and the property's name.
type Targets<'m> = HashMap<(String, String), PropertyTarget<'m>>;

impl<'m> Planner<'_, '_, 'm> {
    /// A plan for each element that some rule reads.
    pub(super) fn plan(mut self, elements: &[Element<'m>]) -> Vec<Plan<'m>> {
        let can_match = |rule: &Rule<'m>| !matches!(&rule.from, Origin::Properties { lookup, .. } if !lookup.occurs());
        let live: Vec<_> = self.rules.iter().enumerate().filter(|(_, rule)| can_match(rule)).collect();
        let sources = parallel::map(elements, |element| sources(&live, *element));

        let (mut plans, mut targets) = (Vec::new(), Targets::default());
        for (&element, sources) in elements.iter().zip(sources).filter(|(_, sources)| !sources.is_empty()) {
            let (mut steps, mut claimed) = (Vec::new(), HashMap::default());
            for (rule, source) in sources {
                let is_disputed =
                    |it: Property<'m>| element.property(it.set(), it.name()).is_some_and(Property::is_disputed);
                if source.is_some_and(is_disputed) {
                    self.report.used(rule);
                    steps.push(Step { rule, source, text: String::new(), outcome: Err(Skip::Disputed) });
                    continue;
                }
                let content = match Content::read(&self.rules[rule].from, element, source) {
                    Ok(Some(content)) => content,
                    Ok(None) => continue,
                    Err(cause) => {
                        self.report.fault(rule, "(unreadable)", format_args!("{}: {cause}", describe(element)));
                        continue;
                    }
                };
                self.report.used(rule);
                match self.transfer(rule, element, &content, &mut targets) {
                    Ok(outcome) => {
                        let outcome = outcome.and_then(|transfer| claim(transfer, &content, &mut claimed));
                        steps.push(Step { rule, source, text: content.text, outcome });
                    }
                    Err(cause) => self.report.fault(
                        rule,
                        &content.text,
                        format_args!("{}: {content}: {cause}", describe(element)),
                    ),
                }
            }
            plans.push(Plan { element, steps });
        }
        plans
    }

    fn transfer(
        &mut self,
        index: usize,
        element: Element<'m>,
        content: &Content<'_, 'm>,
        targets: &mut Targets<'m>,
    ) -> Result<Result<Transfer<'m>, Skip>, String> {
        let rule = &self.rules[index];
        let position = content.translation(&rule.translations);
        position.into_iter().for_each(|position| self.report.translated(index, position));
        let translation = position.map(|position| rule.translations[position].to.as_str());
        if translation == Some(SKIP) {
            return Ok(Err(Skip::NoValue));
        }
        let is_hollow = translation.is_none() && content.is_hollow();
        let (set, name) = match &rule.to {
            Destination::Dotted(_) if is_hollow => return Ok(Err(Skip::NoValue)),
            Destination::Dotted(field) => return self.to_dotted(element, field, translation.unwrap_or(&content.text)),
            Destination::Property { set, property } => {
                match target_names(rule, [set, property], element, content.property, targets)? {
                    Ok(names) => names,
                    Err(skip) => return Ok(Err(skip)),
                }
            }
        };
        let definition = self.editor.model().definition(&set);
        if definition.is_some_and(|definition| !element.takes(definition)) {
            return Ok(Err(Skip::NotApplicable));
        }
        match definition.map(|definition| definition.find_property(&name)) {
            Some(None) => return Ok(Err(Skip::Undefined)),
            Some(Some((property, _))) if !element.takes_property(property) => return Ok(Err(Skip::NotApplicable)),
            _ => {}
        }
        // An occurrence's null hides the value of its type, and has to go on doing so under the new name.
        if definition.is_some() && is_hollow && !content.hides_value(element) {
            return Ok(Err(Skip::NoValue));
        }

        let expected = self.editor.expected(element, &set, &name).map_err(|error| error.cause())?;
        let converted = content.convert(rule, element, expected.definition(), translation, self.diagnostics)?;
        let is_source = |found: &Property<'m>| {
            content.property.is_some_and(|it| (it.set(), it.name()) == (found.set(), found.name()))
        };
        let present = expected.present();
        let gives_way = |held: Value<'_>| {
            held.is_null()
                || is_placeholder(&name, &held)
                || agrees(&held, converted.as_ref().unwrap_or(&content.value))
        };
        if present.is_some_and(|found| !is_source(&found) && !found.value().is_ok_and(gives_way)) && !self.overwrite {
            return Ok(Err(Skip::Occupied));
        }
        Ok(Ok(Transfer { to: Place::Property { set, name }, converted, present: present.map(Property::source) }))
    }

    fn to_dotted(&self, element: Element<'m>, field: &Field, text: &str) -> Result<Result<Transfer<'m>, Skip>, String> {
        if !field.is_for(element) {
            return Ok(Err(Skip::NotApplicable));
        }
        let held = field.reader(self.editor.model()).read(element).map_err(|error| error.cause().to_owned())?;
        let shown = held.to_string();
        if !self.overwrite && !held.is_missing() && !shown.trim().is_empty() && shown != text {
            return Ok(Err(Skip::Occupied));
        }
        let to = Place::Dotted(field.clone(), Some(text.to_owned()));
        Ok(Ok(Transfer { to, converted: None, present: Some(Source::Own) }))
    }
}

/// Each rule that reads the element, with each property that it reads.
fn sources<'m>(rules: &[(usize, &Rule<'m>)], element: Element<'m>) -> Vec<(usize, Option<Property<'m>>)> {
    let mut sources = Vec::new();
    for (index, rule) in rules.iter().filter(|(_, rule)| rule.covers(element)) {
        match &rule.from {
            Origin::Properties { lookup, .. } => {
                sources.extend(lookup.matches(element).into_iter().map(|source| (*index, Some(source))));
            }
            Origin::Dotted(..) => sources.push((*index, None)),
        }
    }
    sources
}

/// Of two values for one target, the first is taken, and the second is left alone unless it is the same.
fn claim<'m>(
    transfer: Transfer<'m>,
    content: &Content<'_, 'm>,
    claimed: &mut HashMap<Place, Value<'m>>,
) -> Result<Transfer<'m>, Skip> {
    let value = transfer.converted.as_ref().unwrap_or(&content.value);
    let place = match &transfer.to {
        Place::Property { set, name } => Place::Property { set: fold(set), name: fold(name) },
        Place::Dotted(field, _) => Place::Dotted(field.clone(), None),
    };
    let is_first = claimed.entry(place).or_insert_with(|| value.clone()).is_close(value);
    if is_first { Ok(transfer) } else { Err(Skip::Occupied) }
}

/// The set and the property that the rule's two cells stand for on this element.
fn target_names<'m>(
    rule: &Rule<'m>,
    [to_set, to_property]: [&Option<String>; 2],
    element: Element<'m>,
    source: Option<Property<'m>>,
    targets: &mut Targets<'m>,
) -> Result<Result<(String, String), Skip>, String> {
    let [from_set, from_property] = match &rule.from {
        Origin::Properties { set, property, .. } => [set.as_str(), property],
        Origin::Dotted(..) => ["", ""],
    };
    let [source_set, source_name] = source.map_or(["", ""], |source| [source.set(), source.name()]);
    let name = to_property
        .as_deref()
        .map_or(source_name.to_owned(), |to| filled(to, from_property, source_name).unwrap_or_else(|| to.to_owned()));
    let Some(pattern) = to_set.as_deref().filter(|set| NamePattern::has_wildcard(set)) else {
        return Ok(Ok((to_set.as_deref().unwrap_or(source_set).to_owned(), name)));
    };

    // `Revit_*` to `Acme_*` carries the rest of the name over. `Pset_*Common` is whichever such set is the element's.
    let (model, carried) = (element.model(), filled(pattern, from_set, source_set));
    let is_valid = |set: &String| model.definition(set).is_some_and(|definition| element.takes(definition));
    if let Some(set) = carried.clone().filter(is_valid) {
        return Ok(Ok((set, name)));
    }
    let target = targets
        .entry((pattern.to_owned(), name.clone()))
        .or_insert_with(|| model.property_target(Some(pattern), &name));
    let defining = || target.defining_for(element).next();
    if let Some(set) = carried.filter(|set| !has_reserved_prefix(set) && defining().is_none()) {
        return Ok(Ok((set, name)));
    }
    let skip = || if target.has_set_for(element) { Skip::Undefined } else { Skip::NotApplicable };
    let mut names = target.names(element).map_err(|error| error.cause())?.into_iter().next();
    // `BaseQuantities` counts as a `Qto_*` already, so a rule from the one to the other asks for the standard's name.
    let is_source = names.as_ref().is_some_and(|(set, name)| (*set, name.as_str()) == (source_set, source_name));
    if is_source && !NamePattern::new(pattern).matches(source_set) {
        names = defining().map(|set| (set.name(), name));
    }
    Ok(names.map(|(set, name)| (set.to_owned(), name)).ok_or_else(skip))
}

/// `to` with each `*` replaced by what that of `from` stands for in `name`; `None` unless both have as many.
fn filled(to: &str, from: &str, name: &str) -> Option<String> {
    let captures = NamePattern::new(from).captures(name)?;
    let parts: Vec<_> = to.split('*').collect();
    let fillings = captures.iter().copied().chain([""]);
    (parts.len() == captures.len() + 1).then(|| parts.into_iter().zip(fillings).flat_map(<[&str; 2]>::from).collect())
}
