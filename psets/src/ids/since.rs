//! A check held against an earlier result: what is fixed, what is new and what is still open.
#![cfg_attr(not(feature = "jobs"), allow(dead_code, reason = "some of it is only for reports and JSON"))]

use std::collections::BTreeMap;
use std::path::Path;

use foldhash::{HashMap, HashSet};
use psets_core::text::decode;
use psets_ifc::Element;
use serde::{Deserialize, Serialize};

use super::{Cardinality, Checker, Report, Verdict};
use crate::{Error, ErrorKind};

/// What has become of the pairs of an element and a specification since an earlier result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Progress {
    /// They failed, and do not now.
    pub fixed: usize,
    /// They fail, and did not.
    pub new: usize,
    /// They failed, and still do.
    pub open: usize,
    /// They failed, and the element is no longer there. Where it was prohibited, it counts as fixed.
    pub gone: usize,
}

impl std::ops::Add for Progress {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let Self { fixed, new, open, gone } = other;
        Self { fixed: self.fixed + fixed, new: self.new + new, open: self.open + open, gone: self.gone + gone }
    }
}

/// Such as `3 fixed, 1 new, 2 open`.
impl std::fmt::Display for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} fixed, {} new, {} open", self.fixed, self.new, self.open)?;
        if self.gone > 0 { write!(f, ", {} gone", self.gone) } else { Ok(()) }
    }
}

/// A failure of the earlier result.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Resolved {
    pub(crate) guid: Option<String>,
    pub(crate) id: u64,
    pub(crate) entity: Option<String>,
    pub(crate) name: Option<String>,
    pub(crate) storey: Option<String>,
    pub(crate) requirement: String,
    pub(crate) cause: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) near_miss: Option<String>,
    #[serde(rename = "gone", default)]
    pub(crate) is_gone: bool,
}

#[derive(Deserialize)]
struct Stored {
    specifications: Vec<StoredVerdict>,
    selection: Option<String>,
    #[serde(default)]
    models: Vec<StoredModel>,
}

#[derive(Deserialize)]
struct StoredModel {
    name: String,
    status: String,
}

/// The first release wrote neither `model` nor `requirements`.
#[derive(Deserialize)]
struct StoredVerdict {
    name: String,
    applicability: String,
    requirements: Option<Vec<StoredRequirement>>,
    model: Option<String>,
    file: Option<String>,
    failures: Vec<Resolved>,
}

#[derive(Deserialize)]
struct StoredRequirement {
    text: String,
}

/// An earlier result of the same requirements, from its JSON.
#[derive(Debug)]
pub struct Earlier {
    /// For each model that has not been taken yet, the failures of each of the checker's specifications. They are
    /// not known of one that was missing or unreadable.
    models: BTreeMap<String, Option<Vec<Vec<Resolved>>>>,
    selection: Option<String>,
}

impl Earlier {
    /// Reads the JSON of a check. `name` stands for it in messages.
    ///
    /// # Errors
    ///
    /// With [`ErrorKind::Input`], if it is no such JSON, or if its specifications are not those of the checker.
    pub fn read(name: &str, bytes: &[u8], checker: &Checker) -> Result<Self, Error> {
        let refusal = |cause: String| Error::new(ErrorKind::Input, cause).in_file(name);
        let stored: Stored = serde_json::from_str(&decode(bytes, None).map_err(|error| error.in_file(name))?)
            .map_err(|cause| refusal(format!("this is not the JSON of a check against requirements: {cause}")))?;
        let mut by_model = BTreeMap::<_, Vec<_>>::new();
        for verdict in stored.specifications {
            let of_file =
                verdict.file.as_ref().and_then(|file| Some(Path::new(file).file_name()?.to_string_lossy().into()));
            by_model.entry(verdict.model.clone().or(of_file).unwrap_or_default()).or_default().push(verdict);
        }
        if by_model.is_empty() {
            return Err(refusal("this result has no verdict".to_owned()));
        }
        let other =
            |cause| refusal(format!("this is a result of other requirements: {cause}; check the earlier models again"));
        let models = by_model
            .into_iter()
            .map(|(model, verdicts)| Ok((model, Some(in_order(verdicts, checker).map_err(other)?))));
        let absent = stored.models.into_iter().filter(|it| ["missing", "unreadable"].contains(&&*it.status));
        let models = absent.map(|it| Ok((it.name, None))).chain(models);
        Ok(Self { models: models.collect::<Result<_, Error>>()?, selection: stored.selection })
    }

    /// How its elements were chosen, in words; `None` for whole models.
    pub fn selection(&self) -> Option<&str> {
        self.selection.as_deref()
    }

    /// The names of its models that no report has been held against yet.
    pub fn models(&self) -> impl ExactSizeIterator<Item = &str> {
        self.models.keys().map(String::as_str)
    }

    /// Tells a report of the same checker what the model of this name failed. `elements` are those that were checked.
    ///
    /// If the model was missing or unreadable then, its failures are neither new nor open.
    pub fn hold<'m>(&mut self, name: &str, report: &mut Report, elements: impl IntoIterator<Item = Element<'m>>) {
        let earlier = self.models.remove(name);
        report.is_first = earlier.is_none();
        let Some(earlier) = earlier.unwrap_or(Some(Vec::new())) else { return };
        let identity = |it: Element<'_>| identity(Some(&it.guid()), Some(&it.entity_name()), it.name().as_deref());
        let present: HashSet<_> = elements.into_iter().map(identity).collect();
        let mut earlier = earlier.into_iter();
        report.verdicts.iter_mut().for_each(|verdict| verdict.hold(earlier.next().unwrap_or_default(), &present));
    }
}

/// The failures of each of the checker's specifications, or how the two differ. Their order does not count.
fn in_order(verdicts: Vec<StoredVerdict>, checker: &Checker) -> Result<Vec<Vec<Resolved>>, String> {
    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    verdicts.into_iter().for_each(|verdict| by_name.entry(verdict.name.clone()).or_default().push(verdict));
    let mut failures = Vec::new();
    for plan in &checker.plans {
        let name = plan.specification().name();
        let named =
            by_name.get_mut(name).filter(|named| !named.is_empty()).ok_or_else(|| format!("it lacks {name:?}"))?;
        let is_same = |stored: &StoredVerdict| {
            let has_texts = |all: &Vec<StoredRequirement>| {
                all.iter().map(|it| &*it.text).eq(plan.requirements.iter().map(|it| it.text()))
            };
            stored.applicability == plan.applicability && stored.requirements.as_ref().is_none_or(has_texts)
        };
        let position = named.iter().position(is_same).ok_or_else(|| format!("{name:?} has changed"))?;
        failures.push(named.remove(position).failures);
    }
    by_name.into_values().flatten().next().map_or(Ok(failures), |extra| Err(format!("it also has {:?}", extra.name)))
}

/// What stays of an element from one export to the next. A material has only its name.
fn identity(guid: Option<&str>, entity: Option<&str>, name: Option<&str>) -> String {
    let by_name = || format!("{} {}", entity.unwrap_or_default(), name.unwrap_or_default());
    guid.filter(|guid| !guid.is_empty()).map_or_else(by_name, str::to_owned)
}

impl Verdict {
    fn hold(&mut self, earlier: Vec<Resolved>, present: &HashSet<String>) {
        let key = |it: &Resolved| identity(it.guid.as_deref(), it.entity.as_deref(), it.name.as_deref());
        // Two elements may have one GlobalId.
        let mut before = HashMap::<_, Vec<_>>::default();
        for own in earlier.chunk_by(|a, b| a.id == b.id).rev() {
            before.entry(key(&own[0])).or_default().push(own);
        }
        let (mut progress, mut are_new, mut resolved) = (Progress::default(), Vec::new(), Vec::new());
        for now in self.failures().collect::<Vec<_>>().chunk_by(|a, b| a.id() == b.id()) {
            let identity = identity(now[0].guid(), Some(now[0].entity()), now[0].name());
            let then = before.get_mut(&identity).and_then(Vec::pop).unwrap_or_default();
            *if then.is_empty() { &mut progress.new } else { &mut progress.open } += 1;
            are_new.extend(now.iter().map(|it| then.iter().all(|old| old.requirement != it.requirement().text())));
            resolved.extend(
                then.iter().filter(|old| now.iter().all(|it| old.requirement != it.requirement().text())).cloned(),
            );
        }
        let is_ban = self.specification().cardinality() == Cardinality::Prohibited;
        for (identity, own) in before.iter().flat_map(|(identity, all)| all.iter().map(move |own| (identity, own))) {
            let is_gone = !is_ban && !present.contains(identity);
            *if is_gone { &mut progress.gone } else { &mut progress.fixed } += 1;
            resolved.extend(own.iter().map(|old| Resolved { is_gone, ..old.clone() }));
        }
        resolved.sort_by_key(|old| old.id);
        self.entries.iter_mut().zip(are_new).for_each(|(entry, is_new)| entry.is_new = Some(is_new));
        (self.progress, self.resolved) = (Some(progress), resolved);
    }
}
