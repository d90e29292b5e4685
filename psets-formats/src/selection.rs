//! Which sets a conversion writes: those of files and those of a registry, less the ones that are left out.

use std::path::Path;

use psets_core::text::{Encoding, NamePattern};
use psets_core::{Definition, Diagnostics, ErrorKind, PropertyDefinition, Registry, Release};

use crate::{Error, Exporter, Import, Importer};

/// Gathers the sets for an [`Exporter`], as `psets convert` does.
///
/// ```
/// use psets_formats::{Exporter, Format, Selection};
///
/// let revit = "PropertySet:\tAcme_Fire\tI\tIfcDoor\n\tRating\tLabel\nPropertySet:\tDraft\tI\tIfcDoor\n\tNote\tText\n";
/// let exporter = Exporter::new("ids".parse()?);
/// let selection = Selection::new(&exporter, psets_core::registry()).with_bytes("acme.txt", revit.as_bytes());
/// let sets = selection.without("Draft").with_all_required(true).finish()?;
/// let export = exporter.export(sets.definitions())?;
/// assert!(export.text().unwrap().contains("Acme_Fire") && !export.text().unwrap().contains("Draft"));
/// # Ok::<(), psets_formats::Error>(())
/// ```
#[derive(Debug)]
pub struct Selection<'r> {
    release: Option<Release>,
    registry: &'r Registry,
    importer: Importer,
    registered: Vec<&'r Definition>,
    skipped: Vec<String>,
    all_required: bool,
    /// The faults that are about no file.
    report: Diagnostics,
}

impl<'r> Selection<'r> {
    /// An empty selection for the exporter's format and release. Names of sets are looked up in the registry.
    pub fn new(exporter: &Exporter, registry: &'r Registry) -> Self {
        Self {
            release: exporter.release,
            registry,
            importer: Importer::for_format(exporter.format),
            registered: Vec::new(),
            skipped: Vec::new(),
            all_required: false,
            report: Diagnostics::default(),
        }
    }

    /// Names the encoding of the files that are added from here on, as [`Importer::with_encoding`] does.
    pub fn with_encoding(self, encoding: Option<Encoding>) -> Self {
        Self { importer: self.importer.with_encoding(encoding), ..self }
    }

    /// Chooses the rows of the sheets that are added from here on, as [`Importer::with_phase`] does.
    pub fn with_phase(self, phase: Option<&str>) -> Self {
        Self { importer: self.importer.with_phase(phase), ..self }
    }

    /// Adds the sets of a file or a folder. If there is none at this path, it is the name of a registered set, in which
    /// `*` stands for any text.
    pub fn with_input(mut self, input: impl AsRef<Path>) -> Self {
        let path = input.as_ref();
        let could_be_a_name = path.extension().is_none() && path.components().count() == 1;
        match path.to_str().filter(|_| !path.exists()).map(|name| self.find(name)) {
            Some(Ok(sets)) => self.registered.extend(sets),
            Some(Err(cause)) if could_be_a_name => {
                self.report
                    .fault_at(None, format_args!("there is no file {}, and no such set: {cause}", path.display()));
            }
            _ => self.importer = self.importer.with_path(path),
        }
        self
    }

    /// Adds the sets of a file's content. `name` stands for it in messages.
    pub fn with_bytes(self, name: &str, bytes: &[u8]) -> Self {
        Self { importer: self.importer.with_bytes(name, bytes), ..self }
    }

    /// Leaves out the set of this name.
    pub fn without(mut self, name: impl Into<String>) -> Self {
        self.skipped.push(name.into());
        self
    }

    /// Says whether every property that is not deprecated becomes required.
    pub fn with_all_required(self, all_required: bool) -> Self {
        Self { all_required, ..self }
    }

    /// The sets of the files, and then the registered ones.
    ///
    /// # Errors
    ///
    /// As [`Importer::finish`], and if an input is neither a file nor a set, or a set to leave out is not among them.
    pub fn finish(self) -> Result<Import, Error> {
        let Self { importer, registered, skipped, all_required, mut report, .. } = self;
        std::mem::take(&mut report).finish(ErrorKind::InvalidDefinition)?;
        let mut import = importer.finish()?;
        let sets = &mut import.definitions;
        for set in sets.iter().filter(|set| set.is_standard() && skipped.iter().all(|name| name != set.name())) {
            if let Err(error) = psets_core::registry().require(None, set.name()) {
                report.warn(format_args!("{}: its prefix is reserved for the standard: {error}", set.name()));
            }
        }
        for set in registered {
            sets.extend((!sets.contains(set)).then(|| set.clone()));
        }
        for name in skipped.iter().filter(|name| sets.iter().all(|set| set.name() != *name)) {
            let near = psets_core::suggest(name, sets.iter().map(Definition::name));
            let advice = near.map(|near| format!("; did you mean {near}?")).unwrap_or_default();
            report.fault_at(None, format_args!("there is no set {name:?} to skip{advice}"));
        }
        sets.retain(|set| skipped.iter().all(|name| name != set.name()));
        if all_required {
            let required = |set| with_all_required(set).map_err(|error| report.fault_at(None, error)).ok();
            *sets = sets.iter().filter_map(required).collect();
        }
        import.warnings.extend(report.finish(ErrorKind::InvalidDefinition)?);
        Ok(import)
    }

    /// The set of this name, or the release's sets that fit it as a pattern.
    fn find(&self, name: &str) -> Result<Vec<&'r Definition>, String> {
        let (registry, release) = (self.registry, self.release);
        if !NamePattern::has_wildcard(name) {
            return registry.require(release, name).map(|set| vec![set]).map_err(|error| error.to_string());
        }
        let is_of_release = |set: &&Definition| {
            let chosen = match release {
                None if !set.is_standard() => registry.get(set.name()),
                _ => registry.get_in(release.unwrap_or(Release::Ifc4x3), set.name()),
            };
            chosen.is_some_and(|chosen| std::ptr::eq(chosen, *set))
        };
        let pattern = NamePattern::new(name);
        let sets: Vec<_> = registry.iter().filter(|set| pattern.matches(set.name())).filter(is_of_release).collect();
        if sets.is_empty() { Err(format!("no set's name fits {name:?}")) } else { Ok(sets) }
    }
}

fn with_all_required(set: &Definition) -> Result<Definition, psets_core::Error> {
    let required = |property: &PropertyDefinition| match property.applies_to() {
        _ if property.is_deprecated() => property.clone(),
        some @ [_, ..] if some.len() < set.applies_to().len() => {
            property.clone().with_entities(some.iter().map(|on| on.clone().with_required(true)))
        }
        _ => property.clone().with_required(true),
    };
    set.clone().into_builder().with_properties(set.properties().iter().map(required)).build()
}
