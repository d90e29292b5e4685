//! The job that takes definitions from one format to another.

use psets_formats::{Exporter, Selection};
use serde::{Deserialize, Serialize};

use super::registry::sets_of;
use super::run::refuse_if;
use super::{Input, Run, Work};
use crate::output::{Format, Found};
use crate::{Definition, Error, Registry};

/// Converts definitions of sets from one format to another.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Convert {
    /// Files of definitions, models, folders, or names of sets, in which `*` stands for any text.
    pub inputs: Vec<Input>,
    /// The format to write.
    pub to: Option<Format>,
    /// Leaves out these sets.
    pub skip: Vec<String>,
    /// Whether every property becomes required.
    pub required: bool,
    /// The title of an IDS, a dictionary, a library of templates or a reference.
    pub title: Option<String>,
    /// Your organization's code in bSDD.
    pub organization: Option<String>,
}

impl Work for Convert {
    fn formats(&self) -> &'static [Format] {
        let chosen = Format::OF_DEFINITIONS.iter().find(|format| Some(**format) == self.to);
        chosen.map_or(Format::OF_DEFINITIONS, std::slice::from_ref)
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        self.inputs.iter_mut().collect()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        refuse_if(self.to.is_none(), "there is no format to convert to", "name one with {}", "to")?;
        refuse_if(self.inputs.is_empty(), "there is nothing to convert", "name a file or a set in {}", "inputs")?;
        let exporter = Exporter::new(self.to.unwrap_or(run.format).among(Format::OF_DEFINITIONS)?);
        let exporter = run.settings.release.into_iter().fold(exporter, Exporter::with_release);
        let exporter = self.title.iter().fold(exporter.with_language(run.context.language()), Exporter::with_title);
        let exporter = self.organization.iter().fold(exporter, Exporter::with_organization);

        let registry = run.unlabelled_registry()?;
        let mut selection = Selection::new(&exporter, sets_of(&registry))
            .with_encoding(run.settings.encoding)
            .with_all_required(self.required);
        // A pattern without an extension is of sets' names.
        let expanded =
            |input: &Input| if input.name().extension().is_some() { input.expanded() } else { vec![input.clone()] };
        for input in self.inputs.iter().flat_map(expanded) {
            run.guard(&input)?;
            selection = match input.on_disk() {
                Some(path) => selection.with_input(path),
                None => selection.with_bytes(&input.to_string(), &input.read()?),
            };
        }
        let import = self.skip.iter().fold(selection, Selection::without).finish()?;
        run.diagnostics.extend(import.warnings().iter().chain(import.notes()).cloned());
        let export = exporter.export(&labelled(import.into_definitions(), sets_of(&registry), run)?)?;
        run.diagnostics.extend(export.warnings().iter().cloned());
        run.give([], |_, _| Ok(Found::Export(export)))
    }
}

/// These sets with the job's labels, which may name the sets of `others` too.
fn labelled(sets: Vec<Definition>, others: &Registry, run: &mut Run<'_>) -> Result<Vec<Definition>, Error> {
    if run.settings.labels.is_empty() {
        return Ok(sets);
    }
    let others = others.iter().filter(|other| sets.iter().all(|set| set.name() != other.name()));
    let registry = run.labelled(Registry::default().extended(sets.iter().chain(others).cloned())?)?;
    sets.iter().map(|set| registry.require(set.release(), set.name()).cloned()).collect()
}
