//! The lossless repairs that would make an element meet a facet: the spelling of a name or a value, and a data type.

use foldhash::HashSet;
use psets_core::text::fold_letters;
use psets_core::{Data, PropertyDefinition, Scalar, Value};
use psets_formats::ids::{Cardinality, Condition, Facet, Parameter, PropertyFilter};
use psets_ifc::{Edit, Element, Property, Source};

use super::judge::{Judge, changes_a_unit, is_named};
use crate::Error;

/// One repair of the element that holds the value, which is the type object if the value is inherited.
pub(super) struct Repair<'m> {
    pub(super) holder: Element<'m>,
    change: Change<'m>,
}

enum Change<'m> {
    Property {
        source: Property<'m>,
        set: String,
        name: String,
        value: Option<Value<'m>>,
    },
    Attribute {
        name: &'static str,
        value: Scalar<'m>,
    },
    /// Of a classification system, for the whole model.
    System {
        from: String,
        to: String,
    },
}

/// What a repair changes. Two repairs of one thing would contradict each other.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Target<'m> {
    Property(Element<'m>, &'m str, &'m str),
    Attribute(Element<'m>, &'m str),
    System(String),
}

impl<'m> Repair<'m> {
    pub(super) fn target(&self) -> Target<'m> {
        match &self.change {
            Change::Property { source, .. } => Target::Property(self.holder, source.set(), source.name()),
            Change::Attribute { name, .. } => Target::Attribute(self.holder, name),
            Change::System { from, .. } => Target::System(from.clone()),
        }
    }

    /// Its set's name before and after.
    pub(super) fn set(&self) -> Option<(&'m str, &str)> {
        if let Change::Property { source, set, .. } = &self.change { Some((source.set(), set)) } else { None }
    }

    pub(super) fn is_of_whole_model(&self) -> bool {
        matches!(self.change, Change::System { .. })
    }

    /// Whether it changes a name, and so reaches the holder's [family].
    pub(super) fn renames(&self) -> bool {
        matches!(&self.change, Change::Property { source, set, name, .. } if (source.set(), source.name()) != (set, name))
    }
}

/// The type object that stands for an element, itself and its other occurrences; or else the element. A name changes in
/// all of them at once, since a value that one overrides would otherwise come up.
pub(super) fn family(element: Element<'_>) -> Element<'_> {
    element.type_object().unwrap_or(element)
}

/// Sets are renamed first, since that moves all of their properties as they are. Of a holder's family, only the members
/// that `may_change` are changed with it.
pub(super) fn apply<'r, 'm: 'r>(
    repairs: impl Iterator<Item = &'r Repair<'m>> + Clone,
    edit: &mut Edit<'m>,
    may_change: &dyn Fn(Element<'m>) -> bool,
) -> Result<(), Error> {
    let members = |head: Element<'m>| [head].into_iter().chain(head.occurrences()).filter(|it| may_change(*it));
    let own = |member: Element<'m>, set, name| member.property(set, name).filter(|it| it.source() == Source::Own);
    let mut renamed = HashSet::default();
    for (head, (from, to)) in repairs.clone().filter_map(|repair| Some((family(repair.holder), repair.set()?))) {
        if from != to && renamed.insert((head, from, None)) {
            let has_set =
                |member: &Element<'m>| member.properties().any(|it| it.set() == from && it.source() == Source::Own);
            members(head).filter(has_set).try_for_each(|member| edit.rename_set(member, from, to).map(drop))?;
        }
    }
    let targets: HashSet<_> = repairs.clone().map(Repair::target).collect();
    for Repair { holder, change } in repairs {
        match change {
            Change::System { from, to } => edit.rename_classification_system(from, to).map(drop)?,
            Change::Attribute { name, value } => edit.set_attribute_named(*holder, name, value).map(drop)?,
            Change::Property { source, name, value: None, .. } if source.name() == name => {}
            Change::Property { source, set, name, value } => {
                let (old_set, old_name) = (source.set(), source.name());
                let mut put = |holder: Element<'m>, source: Property<'m>, value: Option<&Value<'m>>| {
                    // Renaming the set has taken the property along under its old name.
                    if old_set != set && old_name != name && holder.property(set, old_name).is_none() {
                        edit.remove_exactly(holder, set, old_name)?;
                    }
                    edit.move_property(holder, source, set, name, value)
                };
                put(*holder, *source, value.as_ref())?;
                if old_name != name && renamed.insert((family(*holder), old_set, Some(old_name))) {
                    let others = members(family(*holder))
                        .filter(|it| !targets.contains(&Target::Property(*it, old_set, old_name)));
                    let mut others = others.filter_map(|member| Some((member, own(member, old_set, old_name)?)));
                    others.try_for_each(|(member, source)| put(member, source, None))?;
                }
            }
        }
    }
    Ok(())
}

/// For an element that does not meet the facet.
pub(super) fn repairs<'m>(judge: &mut Judge<'m>, facet: &Facet, element: Element<'m>) -> Vec<Repair<'m>> {
    match facet.condition() {
        _ if facet.cardinality() == Cardinality::Prohibited => Vec::new(),
        Condition::Property(filter) => {
            let listed =
                |it: Property<'m>| Some((it, as_listed(filter.set(), it.set())?, as_listed(filter.name(), it.name())?));
            let meant: Vec<_> = judge.like(filter.name(), element).into_iter().filter_map(listed).collect();
            // Of `fire` and `FIRE`, nothing says which is the `Fire`.
            let is_alone = |set, name| meant.iter().filter(|other| (other.1, other.2) == (set, name)).count() == 1;
            let clear =
                meant.iter().filter(|(it, set, name)| (it.set(), it.name()) == (set, name) || is_alone(*set, *name));
            clear
                .filter_map(|&(property, set, name)| of_property(judge, filter, element, property, (set, name)))
                .collect()
        }
        Condition::Attribute { name, value: Some(wanted), .. } => {
            let named = element.attributes().iter().filter(|attribute| is_named(attribute, name));
            let repair = |name| {
                let found = element.attribute_named(name).ok()??;
                let value = Some(in_listed_case(wanted, found.clone())).filter(|value| *value != found)?;
                Some(Repair { holder: element, change: Change::Attribute { name, value } })
            };
            named.filter_map(|attribute| repair(attribute.name())).collect()
        }
        Condition::Classification { system: Some(wanted), value, .. } => {
            let fitting = element.classifications().filter(|found| judge.has_code(value.as_ref(), found));
            let rename = |from: std::borrow::Cow<'_, str>| {
                let letters = fold_letters(&from);
                let is_alike = |only: &&str| {
                    !letters.is_empty() && fold_letters(only) == letters && numbers(only).eq(numbers(&from))
                };
                let to = wanted.respelt(&from).or(wanted.single().filter(is_alike)).filter(|to| *to != from)?;
                Some(Repair { holder: element, change: Change::System { from: from.to_string(), to: to.to_owned() } })
            };
            fitting.filter_map(|found| found.system()).filter_map(rename).collect()
        }
        _ => Vec::new(),
    }
}

/// Punctuation between digits is no mere spelling: edition 1.1 is not edition 11.
fn numbers(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_ascii_digit()).filter(|digits| !digits.is_empty())
}

fn of_property<'m>(
    judge: &mut Judge<'m>,
    filter: &PropertyFilter,
    element: Element<'m>,
    property: Property<'m>,
    (set, name): (&str, &str),
) -> Option<Repair<'m>> {
    let is_renamed = (set, name) != (property.set(), property.name());
    let found = property.value().ok()?;
    let value = match judge.flaw(filter, property, &found) {
        None if is_renamed => None,
        None => return None,
        Some(_) => Some(mended(filter, found).filter(|value| judge.flaw(filter, property, value).is_none())?),
    };
    let holder = if property.source() == Source::Type { element.type_object()? } else { element };
    let source = holder.property(property.set(), property.name()).filter(|source| !source.is_disputed())?;
    Some(Repair { holder, change: Change::Property { source, set: set.to_owned(), name: name.to_owned(), value } })
}

fn as_listed<'a>(parameter: &'a Parameter, text: &'a str) -> Option<&'a str> {
    if parameter.admits_text(text) {
        Some(text)
    } else {
        parameter.respelt(text).filter(|listed| !changes_a_unit(text, listed))
    }
}

fn in_listed_case<'m>(wanted: &Parameter, scalar: Scalar<'m>) -> Scalar<'m> {
    match scalar.as_str().and_then(|text| as_listed(wanted, text)).map(str::to_owned) {
        Some(text) => scalar.with_data(Data::Text(text.into())),
        None => scalar,
    }
}

/// The value in the facet's data type and letter case, if it can be taken there without loss or doubt.
fn mended<'m>(filter: &PropertyFilter, value: Value<'m>) -> Option<Value<'m>> {
    let data_type = filter.data_type().and_then(|data_type| data_type.data_type());
    let definition = data_type.map(|data_type| PropertyDefinition::single("Value", data_type));
    let mend = |scalar: Scalar<'m>| {
        let scalar = match &definition {
            Some(definition) => definition.conform(&Value::Single(scalar)).ok()?.as_scalar()?.clone(),
            None => scalar,
        };
        Some(filter.value().into_iter().fold(scalar, |scalar, wanted| in_listed_case(wanted, scalar)))
    };
    Some(match value {
        Value::Single(scalar) => Value::Single(mend(scalar)?),
        Value::List(Some(items)) => Value::List(Some(items.into_iter().map(mend).collect::<Option<_>>()?)),
        Value::Enumerated(Some(items)) => Value::Enumerated(Some(items.into_iter().map(mend).collect::<Option<_>>()?)),
        _ => return None,
    })
}
