//! The registry of a job: the runner's sets, with the job's definitions and labels.

use std::sync::Arc;

use psets_formats::Importer;

use super::Run;
use super::check::demands_more;
use crate::sheet::apply_labels;
use crate::{Definition, Diagnostic, Error, ErrorKind, Registry};

/// The sets themselves, where `None` stands for those that are linked into the program.
pub(super) fn sets_of(registry: &Option<Arc<Registry>>) -> &Registry {
    registry.as_deref().unwrap_or_else(|| psets_core::registry())
}

impl Run<'_> {
    /// All that the job knows; see [`sets_of`].
    pub(super) fn registry(&mut self) -> Result<Option<Arc<Registry>>, Error> {
        if let Some(registry) = &self.registry {
            return Ok(registry.clone());
        }
        let mut registry = self.unlabelled_registry()?;
        if !self.settings.labels.is_empty() {
            registry = Some(Arc::new(self.labelled(sets_of(&registry).clone())?));
        }
        Ok(self.registry.insert(registry).clone())
    }

    pub(super) fn labelled(&mut self, mut registry: Registry) -> Result<Registry, Error> {
        for input in self.files(&self.settings.labels)? {
            apply_labels(&self.sheet(&input)?, &mut registry, &mut self.diagnostics)?;
        }
        Ok(registry)
    }

    /// A set of the standard keeps its own definition, with a warning if the imported one differs.
    pub(super) fn unlabelled_registry(&mut self) -> Result<Option<Arc<Registry>>, Error> {
        let own = self.runner.registry.clone();
        let registry = sets_of(&own);
        if let conflicts @ [_, ..] = registry.conflicts() {
            return Err(Error::of(ErrorKind::InvalidDefinition, conflicts.iter().map(Diagnostic::error)));
        }
        if self.definitions.is_empty() {
            return Ok(own);
        }
        let mut importer = Importer::new().with_encoding(self.settings.encoding);
        for input in self.files(&self.definitions.clone())? {
            importer = match input.on_disk() {
                Some(path) => importer.with_path(path),
                None => importer.with_bytes(&input.to_string(), &input.read()?),
            };
        }
        let import = importer.finish()?;
        self.diagnostics.extend(import.warnings().iter().cloned());
        // Revit's files and IDS name the standard's sets, to fill them or to demand them.
        let (standard, added): (Vec<_>, Vec<_>) = import.into_definitions().into_iter().partition(|set| {
            let known = set.release().map_or(registry.get(set.name()), |release| registry.get_in(release, set.name()));
            known.is_some_and(Definition::is_standard)
        });
        let differing = standard.iter().filter(|set| registry.require(set.release(), set.name()).ok() != Some(set));
        let names: Vec<_> = differing.map(Definition::name).collect();
        if !names.is_empty() {
            self.diagnostics.warn(format_args!("the standard's own definition is used for {}", names.join(", ")));
        }
        let is_stricter =
            |set: &&Definition| registry.require(set.release(), set.name()).is_ok_and(|own| demands_more(set, own));
        for set in standard.iter().filter(is_stricter) {
            let dropped =
                Diagnostic::warning(format_args!("{} demands more than the standard's set, which is used", set.name()));
            self.diagnostics.push(dropped.advise("to check by it, name its file with {}", "ids").dropping_demand());
        }
        Ok(Some(Arc::new(registry.extended(added)?)))
    }
}
