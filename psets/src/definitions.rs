//! Building a registry from files, and finding sets in it.

use psets_core::measure::DataType;
use psets_core::{Applicability, Definition, Hit, Registry, Release};
use psets_formats::Importer;

use crate::sheet::{Sheet, apply_labels};
use crate::{Diagnostic, Diagnostics, Error, ErrorKind};

/// The sets that are linked into the program.
///
/// # Errors
///
/// If two of them have the same name.
pub fn linked() -> Result<&'static Registry, Error> {
    let registry = psets_core::registry();
    match registry.conflicts() {
        [] => Ok(registry),
        conflicts => Err(Error::of(ErrorKind::InvalidDefinition, conflicts.iter().map(Diagnostic::error))),
    }
}

/// A registry with the importer's sets too. A set of the standard keeps its own definition, with a warning if the
/// imported one differs.
///
/// # Errors
///
/// If a file cannot be read, or defines a set that the registry has.
pub fn extended(registry: &Registry, importer: Importer, diagnostics: &mut Diagnostics) -> Result<Registry, Error> {
    let import = importer.finish().inspect_err(|error| diagnostics.extend(error.warnings().iter().cloned()))?;
    diagnostics.extend(import.warnings().iter().cloned());
    // Revit's files and IDS name the standard's sets, to fill them or to demand them.
    let (standard, own): (Vec<_>, Vec<_>) = import.into_definitions().into_iter().partition(|set| {
        let known = set.release().map_or(registry.get(set.name()), |release| registry.get_in(release, set.name()));
        known.is_some_and(Definition::is_standard)
    });
    let differing = standard.iter().filter(|set| registry.require(set.release(), set.name()).ok() != Some(set));
    let names: Vec<_> = differing.map(Definition::name).collect();
    if !names.is_empty() {
        diagnostics.warn(format_args!("the standard's own definition is used for {}", names.join(", ")));
    }
    registry.extended(own)
}

/// These sets with the labels of the sheets, which may name the sets of `others` too.
///
/// # Errors
///
/// As [`apply_labels`].
pub fn labelled(
    sets: Vec<Definition>,
    others: &Registry,
    sheets: &[Sheet],
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Definition>, Error> {
    if sheets.is_empty() {
        return Ok(sets);
    }
    let others = others.iter().filter(|other| sets.iter().all(|set| set.name() != other.name()));
    let mut registry = Registry::default().extended(sets.iter().chain(others).cloned())?;
    sheets.iter().try_for_each(|sheet| apply_labels(sheet, &mut registry, diagnostics))?;
    sets.iter().map(|set| registry.require(set.release(), set.name()).cloned()).collect::<Result<_, _>>()
}

/// The sets of a release that are valid on the entity, have a property of the name, and have one of the data type.
/// What is `None` is not asked for.
///
/// # Errors
///
/// If the release lacks the entity.
pub fn list<'r>(
    registry: &'r Registry,
    release: Release,
    entity: Option<&Applicability>,
    property: Option<&str>,
    measure: Option<DataType>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<&'r Definition>, Error> {
    if let Some(entity) = entity.map(Applicability::entity).filter(|entity| !entity.exists_in(release)) {
        let message = format_args!("{release} has no entity {entity}");
        return Err(Error::new(ErrorKind::Query, message).advise("name another release with {}", "release"));
    }
    let is_wanted = |set: &&Definition| {
        let has = |measure| set.properties().iter().any(|property| property.measures().contains(&measure));
        entity.is_none_or(|on| set.is_applicable(release, on.entity(), on.predefined_type()))
            && property.is_none_or(|name| set.find_property(name).is_some())
            && measure.is_none_or(has)
    };
    let sets: Vec<_> = registry.in_release(release).filter(is_wanted).collect();
    if sets.is_empty() {
        diagnostics.note(format_args!("no set of {release} matches"));
    }
    Ok(sets)
}

/// [`Registry::search`] in one release. If nothing matches, a note names a release in which something does.
pub fn search<'r>(registry: &'r Registry, release: Release, text: &str, diagnostics: &mut Diagnostics) -> Vec<Hit<'r>> {
    let (hits, elsewhere): (Vec<_>, Vec<_>) =
        registry.search(text).partition(|hit| hit.set().release().is_none_or(|own| own == release));
    if hits.is_empty() {
        let other = elsewhere.iter().filter_map(|hit| hit.set().release()).max();
        let note = Diagnostic::note(format_args!("nothing in {release} matches {text:?}"));
        diagnostics.push(match other {
            Some(other) => note.advise(&format!("try {{}} {}", other.name().to_lowercase()), "release"),
            None => note,
        });
    }
    hits
}
