//! What is wrong with a set's record, whoever holds it.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use psets_core::text::{equal_ignoring_case, has_quantity_prefix, has_reserved_prefix};
use psets_core::{Definition, Kind, NameMatch, PropertyDefinition, Release};

use super::METHOD_OF_MEASUREMENT;
use super::finding::{Code, Flaw, PropertyRepair, Repair};
use super::value::{self, Scrutiny};
use crate::load::{Attachment, NameId};
use crate::lookup::BASE_QUANTITIES;
use crate::record::Record;
use crate::set::Set;
use crate::step::index::Slot;
use crate::{Model, Property, Source};

/// A set's record apart from any element that holds it.
pub(crate) fn unattached(model: &Model, set: Slot) -> Set<'_> {
    Set { model, attachment: Attachment { name: model.graph.name(set), set, through: set }, source: Source::Own }
}

/// What a set's name says.
pub(super) struct Meaning<'m> {
    pub(super) definition: Option<&'m Definition>,
    /// The definition, if it is [partial](Definition::is_partial) and has exactly this name. It holds only for some
    /// elements, so it is judged with them, and `definition` is `None`.
    pub(super) partial: Option<&'m Definition>,
    /// Whether the definition has a rule, or a property that is required or differs by entity.
    pub(super) has_demands: bool,
    /// Whether the name is the definition's in another release, where the set may have had other properties.
    pub(super) is_of_other_release: bool,
    /// Whether its values are checked.
    checked: bool,
    fault: Option<(Code, Arc<str>)>,
}

/// [`Meaning`] for each name that a set has, worked out on first use.
pub(super) struct SetNames<'m> {
    model: &'m Model,
    /// The release whose sets count.
    pub(super) release: Release,
    named: Vec<OnceLock<Box<Meaning<'m>>>>,
}

impl<'m> SetNames<'m> {
    pub(super) fn new(model: &'m Model, release: Release) -> Self {
        Self { model, release, named: std::iter::repeat_with(OnceLock::new).take(model.graph.names.len()).collect() }
    }

    pub(super) fn get(&self, name: NameId) -> &Meaning<'m> {
        let text = &self.model.graph.names[name as usize];
        self.named[name as usize].get_or_init(|| Box::new(meaning(self.model, self.release, text)))
    }
}

fn meaning<'m>(model: &'m Model, release: Release, name: &str) -> Meaning<'m> {
    let registry = model.registry();
    let registered = registry.find(release, name);
    let partial = registered.filter(|(set, rank)| set.is_partial() && *rank == NameMatch::Exact).map(|(set, _)| set);
    let found = registered.filter(|(set, _)| !set.is_partial());
    let looks_reserved =
        name.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("pset")) && !has_reserved_prefix(name);
    let advice = || match found {
        Some((set, NameMatch::OtherRelease)) => format!("`{name}` is `{}` in {release}", set.name()),
        Some((set, _)) => format!("did you mean `{}`?", set.name()),
        None => match (registry.get(name), psets_core::suggest(name, registry.names_in(release))) {
            (Some(elsewhere), _) => format!("it is a set of {}", elsewhere.release().unwrap_or(release)),
            (_, Some(near)) => format!("did you mean `{near}`?"),
            _ => "give a set of your own another prefix".to_owned(),
        },
    };
    let fault = match found {
        Some((_, NameMatch::Exact)) => None,
        _ if partial.is_some() => None,
        _ if looks_reserved => {
            Some((Code::ReservedPrefix, format!("`{name}` starts like `Pset_`, which is the standard's; {}", advice())))
        }
        _ if has_reserved_prefix(name) || found.is_some() => {
            Some((Code::UnknownSet, format!("no set `{name}` is defined for {release}; {}", advice())))
        }
        _ => None,
    };
    Meaning {
        definition: found.map(|found| found.0),
        partial,
        has_demands: found.is_some_and(|(set, _)| {
            set.has_rule() || set.properties().iter().any(|it| it.is_required() || !it.applies_to().is_empty())
        }),
        is_of_other_release: found.is_some_and(|(set, _)| !equal_ignoring_case(set.name(), name)),
        checked: found.is_some() || fault.is_some(),
        fault: fault.map(|(code, message)| (code, message.into())),
    }
}

/// What a property's name says in a registered set.
struct Member<'m> {
    definition: Option<&'m PropertyDefinition>,
    unknown: Option<Arc<str>>,
}

pub(super) struct SetJudge<'a, 'm> {
    model: &'m Model,
    names: &'a SetNames<'m>,
    members: HashMap<(NameId, NameId), Member<'m>>,
    /// One copy of each message, since a large model repeats a few many times.
    messages: HashMap<String, Arc<str>>,
    /// For each name, the set that had it last, plus one.
    seen: Vec<Slot>,
    /// In the order of the sets.
    pub(super) flaws: Vec<Arc<Flaw<'m>>>,
}

impl<'a, 'm> SetJudge<'a, 'm> {
    pub(super) fn new(model: &'m Model, names: &'a SetNames<'m>) -> Self {
        let (members, messages, flaws) = Default::default();
        Self { model, names, members, messages, seen: vec![0; model.graph.names.len()], flaws }
    }

    pub(super) fn set(&mut self, record: Record<'m>) {
        let (slot, set) = (record.slot, unattached(self.model, record.slot));
        let named = self.names.get(set.attachment.name);
        let mut flaw = |code, message: Arc<str>, repair: Option<Repair<'m>>| {
            self.flaws.push(Arc::new(Flaw { repair: repair.map(Box::new), ..Flaw::new(code, set, message) }));
        };
        if let Some((code, message)) = &named.fault {
            let same_sort = named.definition.filter(|found| Some(found.is_quantity_set()) == set.holds_quantities());
            // Under the new name, a property that it lacks would be taken out of its context.
            let has_all =
                |found: &&Definition| set.members().all(|member| found.find_property(member.name()).is_some());
            let lossless = same_sort.filter(|found| !named.is_of_other_release || has_all(found));
            flaw(*code, message.clone(), lossless.map(|found| Repair::SetName(found.name())));
        }
        if named.definition.is_some_and(Definition::is_deprecated) {
            flaw(Code::Deprecated, format!("the set is deprecated in {}", self.names.release).into(), None);
        }
        let is_standard =
            named.partial.is_none() && has_quantity_prefix(named.definition.map_or(set.name(), Definition::name));
        if is_standard && set.holds_quantities() == Some(true) {
            let method = record.named(METHOD_OF_MEASUREMENT).ok().and_then(|token| token.text());
            if method.as_deref() != Some(BASE_QUANTITIES) {
                let found = method.as_ref().map_or("none".to_owned(), |method| format!("{method:?}"));
                let is_meant =
                    method.is_none_or(|method| method.is_empty() || equal_ignoring_case(&method, BASE_QUANTITIES));
                let message = format!("expected the method of measurement {BASE_QUANTITIES:?}, found {found}");
                flaw(Code::MethodOfMeasurement, message.into(), is_meant.then_some(Repair::Method(BASE_QUANTITIES)));
            }
        }
        for property in set.members() {
            if std::mem::replace(&mut self.seen[property.name as usize], slot + 1) == slot + 1 {
                self.report(property, Code::DuplicateProperty, "the set has this property twice", None);
            }
            if named.checked {
                self.property(set, property, named.definition);
            } else if !property.is_simple() && matches!(property.kind(), Kind::Bounded | Kind::Table | Kind::Complex) {
                let faults = value::faults(property, None, Scrutiny::Shape);
                faults.iter().for_each(|fault| self.report(property, fault.code, &fault.message, None));
            }
        }
    }

    fn report(&mut self, property: Property<'m>, code: Code, message: &str, repair: Option<Repair<'m>>) {
        let message = match self.messages.get(message) {
            Some(known) => known.clone(),
            None => self.messages.entry(message.to_owned()).or_insert(message.into()).clone(),
        };
        let (set, at, repair) = (property.set, property.slot, repair.map(Box::new));
        self.flaws.push(Arc::new(Flaw {
            code,
            set,
            set_name: property.set(),
            at,
            property: Some(property.name()),
            message,
            repair,
        }));
    }

    fn property(&mut self, set: Set<'m>, found: Property<'m>, registered: Option<&'m Definition>) {
        let (model, release) = (self.model, self.names.release);
        let (definition, unknown) = registered.map_or((None, None), |registered| {
            let key = (set.attachment.name, found.name);
            let known = self.members.entry(key).or_insert_with(|| member(model, release, registered, found.name()));
            (known.definition, known.unknown.clone())
        });
        let in_release = definition.and_then(|it| it.in_release(release));
        let scrutiny =
            if registered.is_none_or(Definition::is_standard) { Scrutiny::StandardSet } else { Scrutiny::UsersSet };
        let general = in_release.as_deref().or(definition).filter(|it| !value::has_type_by_entity(it));
        let faults = value::faults(found, general, scrutiny);
        let repair = definition.filter(|_| unknown.is_some() || !faults.is_empty()).map(|definition| {
            // Another property of the set may have that name, or an equal claim to it.
            let is_alone = || set.members().filter(|it| definition.match_name(it.name()).is_some()).nth(1).is_none();
            let renames = unknown.is_some() && in_release.is_some() && is_alone();
            let retypes = faults.iter().any(|fault| value::is_of_type(fault.code))
                && general.is_some()
                && in_release.as_ref().is_some_and(|definition| value::can_retype(found, definition, set));
            PropertyRepair { found, definition, renames, retypes }
        });
        if let Some(message) = &unknown {
            self.report(found, Code::UnknownProperty, message, repair.filter(|it| it.renames).map(Repair::Property));
        }
        if definition.is_some_and(PropertyDefinition::is_deprecated) {
            self.report(found, Code::Deprecated, &format!("the property is deprecated in {release}"), None);
        }
        for fault in &faults {
            let repair = repair.filter(|repair| repair.retypes && value::is_of_type(fault.code));
            self.report(found, fault.code, &fault.message, repair.map(Repair::Property));
        }
    }
}

fn member<'m>(model: &'m Model, release: Release, set: &'m Definition, name: &str) -> Member<'m> {
    let exact = set.properties().iter().find(|it| it.name_in(release) == Some(name));
    let exact = exact.or_else(|| set.properties().iter().find(|it| it.aliases().any(|alias| alias == name)));
    if exact.is_some() {
        return Member { definition: exact, unknown: None };
    }
    let found = set.find_property(name);
    let advice = match found.and_then(|(it, rank)| Some((it.name_in(release)?, rank))) {
        Some((own, NameMatch::OtherCase)) if equal_ignoring_case(own, name) => Some(format!("did you mean `{own}`?")),
        Some((own, _)) => Some(format!("`{name}` is `{own}` in {release}")),
        None => elsewhere(model, release, set, name).or_else(|| {
            let known = set.properties().iter().filter_map(|it| it.name_in(release));
            psets_core::suggest(name, known).map(|near| format!("did you mean `{near}`?"))
        }),
    };
    let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
    let unknown = format!("{} has no property `{name}`{advice}", set.name());
    Member { definition: found.map(|found| found.0), unknown: Some(unknown.into()) }
}

/// What has become of a property that the set has in another release.
fn elsewhere(model: &Model, release: Release, set: &Definition, name: &str) -> Option<String> {
    Release::ALL.iter().rev().find_map(|&other| {
        let property = model.registry().get_in(other, set.name_in(other)?)?.property(name)?;
        Some(match property.set_in(release).zip(property.name_in(release)) {
            Some((set, own)) => format!("it is `{set}.{own}` in {release}"),
            None => format!("it is a property of {other}, not of {release}"),
        })
    })
}
