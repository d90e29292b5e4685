//! Every declared set, found by name and release.

mod query;

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, LazyLock, OnceLock};

pub use self::query::Hit;
use crate::error::{Error, Fault};
use crate::expansion::{Declaration, Sets};
use crate::release::RELEASES;
use crate::{Definition, Release};

/// The registry of every `#[pset]` in every linked crate.
///
/// A dependency that no code names is not linked, and so registers nothing. `use acme_sets as _;` is enough to link it.
pub fn registry() -> &'static Registry {
    static GLOBAL: LazyLock<Registry> = LazyLock::new(|| {
        Registry::new(inventory::iter::<Sets>().flat_map(|sets| sets.0).copied().map(Entry::Declared).collect())
    });
    &GLOBAL
}

/// Definitions by name and release: the global [`registry()`], or an [extension](Registry::extended) of it.
///
/// A name that is defined twice for a release is a [`Conflict`], and lookups give neither definition.
#[derive(Clone, Default)]
pub struct Registry {
    /// By name, then release.
    entries: Vec<Entry>,
    by_name: HashMap<Cow<'static, str>, [Slot; RELEASES]>,
    /// The entries that have a name in some release, under its folded key. It is built when a name first is not exact.
    by_folded_name: OnceLock<HashMap<String, Vec<usize>>>,
    conflicts: Vec<Conflict>,
}

#[derive(Clone)]
enum Entry {
    Declared(&'static Declaration),
    /// With the module that declared it, if it is a declared set that was given more labels.
    Built(Arc<Definition>, Option<&'static str>),
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Slot {
    #[default]
    Empty,
    One(u32),
    Contested,
}

impl Entry {
    #[inline]
    fn definition(&self) -> &Definition {
        match self {
            Self::Declared(declaration) => declaration.definition(),
            Self::Built(definition, _) => definition,
        }
    }

    /// The name, the release and the declaring module, without building the definition.
    fn key(&self) -> (&str, Option<Release>, Option<&'static str>) {
        match self {
            Self::Declared(declaration) => (declaration.name, declaration.release, Some(declaration.module)),
            Self::Built(definition, module) => (definition.name(), definition.release(), *module),
        }
    }

    /// Its names in all releases, without building the definition.
    fn names(&self) -> Vec<&str> {
        match self {
            Self::Declared(declaration) => declaration.names().collect(),
            Self::Built(set, _) => Release::ALL.iter().filter_map(|&it| set.name_in(it)).chain([set.name()]).collect(),
        }
    }

    fn holds_in(&self, release: Release) -> bool {
        self.key().1.is_none_or(|own| own == release)
    }
}

/// A name that is defined more than once for a release. It displays the modules that define it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    name: String,
    releases: Vec<Release>,
    origins: Vec<&'static str>,
}

impl Conflict {
    /// The set's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The releases in which the name is contested.
    pub fn releases(&self) -> &[Release] {
        &self.releases
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let releases = self.releases.iter().map(|release| release.name()).collect::<Vec<_>>().join(", ");
        write!(f, "{} is defined more than once for {releases}: by {}", self.name, self.origins.join(" and by "))
    }
}

impl From<&Conflict> for Error {
    fn from(conflict: &Conflict) -> Self {
        Fault::Invalid(conflict.to_string()).into()
    }
}

impl Registry {
    fn new(mut entries: Vec<Entry>) -> Self {
        entries.sort_by(|a, b| a.key().cmp(&b.key()));
        let mut by_name = HashMap::with_capacity(entries.len());
        let mut conflicts = Vec::new();
        let mut first = 0;
        for group in entries.chunk_by(|a, b| a.key().0 == b.key().0) {
            let slots: [Slot; RELEASES] = std::array::from_fn(|release| {
                let mut holding = (first..).zip(group).filter(|(_, entry)| entry.holds_in(Release::ALL[release]));
                match (holding.next(), holding.next()) {
                    (None, _) => Slot::Empty,
                    (Some((index, _)), None) => Slot::One(index),
                    _ => Slot::Contested,
                }
            });
            let name = match &group[0] {
                Entry::Declared(declaration) => Cow::Borrowed(declaration.name),
                Entry::Built(definition, _) => Cow::Owned(definition.name().to_owned()),
            };
            if slots.contains(&Slot::Contested) {
                let releases: Vec<_> =
                    Release::ALL.iter().copied().filter(|&r| slots[r as usize] == Slot::Contested).collect();
                let rivals = group.iter().filter(|entry| releases.iter().any(|&release| entry.holds_in(release)));
                let origins = rivals.map(|entry| entry.key().2.unwrap_or("a definition added at run time")).collect();
                conflicts.push(Conflict { name: name.to_string(), releases, origins });
            }
            by_name.insert(name, slots);
            first += group.len() as u32;
        }
        Self { entries, by_name, by_folded_name: OnceLock::new(), conflicts }
    }

    #[inline]
    fn at(&self, slot: Slot) -> Option<&Definition> {
        if let Slot::One(index) = slot { Some(self.entries[index as usize].definition()) } else { None }
    }

    /// The definition of exactly this name in the newest release that has one.
    #[inline]
    pub fn get(&self, name: &str) -> Option<&Definition> {
        self.at(*self.by_name.get(name)?.iter().rfind(|slot| **slot != Slot::Empty)?)
    }

    /// The definition of exactly this name in a release.
    #[inline]
    pub fn get_in(&self, release: Release, name: &str) -> Option<&Definition> {
        self.at(self.by_name.get(name)?[release as usize])
    }

    /// Like [`get_in`](Self::get_in), or without a release like [`get`](Self::get).
    ///
    /// # Errors
    ///
    /// If there is no such set, with a near name or the releases that have it; or if the name is contested.
    pub fn require(&self, release: Option<Release>, name: &str) -> Result<&Definition, Error> {
        if let Some(definition) = release.map_or_else(|| self.get(name), |release| self.get_in(release, name)) {
            return Ok(definition);
        }
        let is_asked =
            |conflict: &&Conflict| conflict.name == name && release.is_none_or(|r| conflict.releases.contains(&r));
        if let Some(conflict) = self.conflicts.iter().find(is_asked) {
            return Err(conflict.into());
        }
        if let (Some(release), Some(elsewhere)) = (release, self.get(name)) {
            let advice = match elsewhere.name_in(release).filter(|there| *there != name) {
                Some(there) => format!("there it is named {there}"),
                None => format!("it is a set of {}", elsewhere.release().unwrap_or(release)),
            };
            return Err(Fault::NotInRelease { name: name.to_owned(), release, advice }.into());
        }
        let known = self.entries.iter().filter(|entry| release.is_none_or(|release| entry.holds_in(release)));
        Err(Fault::unknown("set", name, known.map(|entry| entry.key().0)).into())
    }

    /// Every definition, by name and then by release.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Definition> + Clone {
        self.entries.iter().map(Entry::definition)
    }

    /// The definitions that hold in a release, by name.
    pub fn in_release(&self, release: Release) -> impl Iterator<Item = &Definition> + Clone {
        self.entries.iter().filter(move |entry| entry.holds_in(release)).map(Entry::definition)
    }

    /// The names of those definitions. This is quicker, since a declared set is built only when it is first asked for.
    pub fn names_in(&self, release: Release) -> impl Iterator<Item = &str> + Clone {
        self.entries.iter().filter(move |entry| entry.holds_in(release)).map(|entry| entry.key().0)
    }

    /// The names that are defined more than once for a release.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    /// A registry with these definitions too. One that is already there, equal in every part, is taken once.
    ///
    /// # Errors
    ///
    /// If a definition's name is taken in one of its releases, or it is a family or the parts of a complex property.
    pub fn extended(&self, definitions: impl IntoIterator<Item = Definition>) -> Result<Self, Error> {
        let mut added: Vec<_> = definitions.into_iter().collect();
        if let Some(parts) = added.iter().find(|definition| definition.is_complex()) {
            return Err(
                Fault::Invalid(format!("{} is the parts of a complex property, not a set", parts.name())).into()
            );
        }
        if let Some(family) = added.iter().find(|definition| definition.is_family()) {
            return Err(Fault::Invalid(format!("{} is a family of sets, not a set", family.name())).into());
        }
        added.sort_by(|a, b| (a.name(), a.release()).cmp(&(b.name(), b.release())));
        added.dedup();
        added.retain(|new| Release::ALL.iter().all(|&release| self.get_in(release, new.name()) != Some(new)));
        let added = added.into_iter().map(|definition| Entry::Built(Arc::new(definition), None));
        let extended = Self::new(self.entries.iter().cloned().chain(added).collect());
        match extended.conflicts.iter().find(|conflict| !self.conflicts.contains(conflict)) {
            Some(conflict) => Err(conflict.into()),
            None => Ok(extended),
        }
    }

    /// Sets the label of a set, or of one of its properties, in every release that has it under this name.
    ///
    /// To label the global registry's sets, clone it first.
    ///
    /// # Errors
    ///
    /// If there is no such set or property, or the language tag is malformed. Then nothing is changed.
    pub fn set_label(&mut self, set: &str, property: Option<&str>, language: &str, label: &str) -> Result<(), Error> {
        let newest = self.require(None, set)?;
        let first = self.entries.partition_point(|entry| entry.key().0 < set);
        let mut changed = Vec::new();
        for (index, entry) in self.entries.iter().enumerate().skip(first).take_while(|(_, entry)| entry.key().0 == set)
        {
            let mut definition = entry.definition().clone();
            let labels = match property {
                Some(name) => definition.properties.iter_mut().find(|p| p.name() == name).map(|p| &mut p.labels),
                None => Some(&mut definition.labels),
            };
            if let Some(labels) = labels {
                labels.insert(language, label);
                changed.push((index, Entry::Built(Arc::new(definition.into_builder().build()?), entry.key().2)));
            }
        }
        if changed.is_empty() {
            let known = newest.properties().iter().map(|property| property.name());
            return Err(Error::from(Fault::unknown("property", property.unwrap_or_default(), known)).in_set(set));
        }
        changed.into_iter().for_each(|(index, entry)| self.entries[index] = entry);
        Ok(())
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Registry")
            .field("definitions", &self.entries.len())
            .field("conflicts", &self.conflicts)
            .finish()
    }
}
