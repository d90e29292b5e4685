//! The jobs that look up definitions.

use serde::{Deserialize, Serialize};

use super::registry::sets_of;
use super::{Input, Run, Work, spelt};
use crate::measure::DataType;
use crate::output::{Format, Found, Match};
use crate::{Applicability, Definition, Diagnostic, Error, ErrorKind, Hit, Release};

const FORMATS: &[Format] = &[Format::Table, Format::Json];

/// Lists the sets of a release.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct List {
    /// Only the sets that are valid on this entity, such as `IfcWall` or `IfcValve/FAUCET`.
    pub entity: Option<Applicability>,
    /// Only the sets that have a property of this name.
    pub property: Option<String>,
    /// Only the sets that have a property of this data type.
    #[serde(with = "spelt::option")]
    pub measure: Option<DataType>,
}

/// Gives one set's definition.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Show {
    /// The set's name.
    pub name: String,
}

/// Finds sets and properties by name, label or description, in any language.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Search {
    /// Words that must all occur.
    pub words: Vec<String>,
}

fn release_or_newest(run: &Run<'_>) -> Release {
    run.settings.release.unwrap_or(Release::Ifc4x3)
}

impl Work for List {
    fn formats(&self) -> &'static [Format] {
        FORMATS
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        Vec::new()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        let (registry, release, on) = (run.registry()?, release_or_newest(run), self.entity.as_ref());
        if let Some(entity) = on.map(Applicability::entity).filter(|entity| !entity.exists_in(release)) {
            let message = format_args!("{release} has no entity {entity}");
            return Err(Error::new(ErrorKind::Query, message).advise("name another release with {}", "release"));
        }
        let is_wanted = |set: &&Definition| {
            let has = |measure| set.properties().iter().any(|property| property.measures().contains(&measure));
            on.is_none_or(|on| set.is_applicable(release, on.entity(), on.predefined_type()))
                && self.property.as_ref().is_none_or(|name| set.find_property(name).is_some())
                && self.measure.is_none_or(has)
        };
        let sets: Vec<_> = sets_of(&registry).in_release(release).filter(is_wanted).cloned().collect();
        if sets.is_empty() {
            run.diagnostics.note(format_args!("no set of {release} matches"));
        }
        run.give([], |_, _| Ok(Found::Sets(sets)))
    }
}

impl Work for Show {
    fn formats(&self) -> &'static [Format] {
        FORMATS
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        Vec::new()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        let set = sets_of(&run.registry()?).require(run.settings.release, &self.name)?.clone();
        run.give([], |_, _| Ok(Found::Set(set)))
    }
}

impl Work for Search {
    fn formats(&self) -> &'static [Format] {
        FORMATS
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        Vec::new()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        let (registry, release, text) = (run.registry()?, release_or_newest(run), self.words.join(" "));
        let (hits, elsewhere): (Vec<_>, Vec<_>) =
            sets_of(&registry).search(&text).partition(|hit| hit.set().release().is_none_or(|own| own == release));
        if hits.is_empty() {
            let note = Diagnostic::note(format_args!("nothing in {release} matches {text:?}"));
            run.diagnostics.push(match elsewhere.iter().filter_map(|hit| hit.set().release()).max() {
                Some(other) => note.advise(&format!("try {{}} {}", other.name().to_lowercase()), "release"),
                None => note,
            });
        }
        let owned = |hit: Hit<'_>| Match { set: hit.set().clone(), property: hit.property().cloned() };
        run.give([], |_, _| Ok(Found::Matches(hits.into_iter().map(owned).collect())))
    }
}
