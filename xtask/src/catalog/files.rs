//! The catalog's source tree: a file for each type, which its folder's module includes.
//!
//! Sets are in `RELEASE/`, and families in `any/`. An enumeration is in `enums/RELEASES/`, named after all the releases
//! that share it. The files are not modules of their own, since the compiler would then resolve each one's imports and,
//! in an incremental build, make an object file of each.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use psets_core::{Definition, Enumeration, Release};
use psets_formats::generator::{self, EnumNames, Extras, Module, Scope};

use super::define::Catalog;
use super::families::{self, FAMILIES};
use super::overlay::Overlay;
use super::rustdoc::{self, Pages};
use super::table::key;
use crate::output::{HEADER, Output};

const SOURCE: &str = "psets-catalog/src";

/// What the declarations of a release name. Few releases need all of it.
const IMPORTS: &str = "\
#[allow(unused_imports)]
use psets_core::{Bounded, Enumerated, List, Reference, Table, Table2, entity::*, measure::*, pset};
";

pub(super) fn write(catalog: &Catalog, overlay: &Overlay, output: &mut Output) -> Result<()> {
    let pages = Pages::load()?;
    let mut enumerations = BTreeMap::new();
    let mut paths = String::new();
    for (&release, sets) in catalog {
        let names = generator::enum_names(sets, &mut Scope::of_types());
        for name in write_sets(release, sets, &names, overlay, &pages, output)? {
            paths += &format!("    {}::{name},\n", key(release));
        }
        if release == Release::Ifc4x3 {
            write_families(sets, &names, output)?;
        }
        enumerations.insert(release, names);
    }
    // The registry has definitions and no types, so a test of every struct needs them listed.
    output.add("tests/tests/it/catalog/generated.rs", format!("{HEADER}\nevery_set! {{\n{paths}}}\n"));
    write_enums(&enumerations, output)
}

/// Returns the names of the sets' structs.
fn write_sets(
    release: Release,
    sets: &[Definition],
    enumerations: &EnumNames<'_>,
    overlay: &Overlay,
    pages: &Pages,
    output: &mut Output,
) -> Result<Vec<String>> {
    let mut names = Vec::new();
    let mut scope = Scope::of_types();
    let mut folder = Folder::new(&key(release));
    output.own_folder(&folder.path);
    for set in sets {
        let name = generator::set_name(set, &mut scope);
        let check = overlay.checks.get(&(release, set.name().to_owned())).map(|rule| format!("{name}::{rule}"));
        let extras = Extras { documentation: rustdoc::of_set(set, release, pages)?, check, unregistered: true };
        let mut module = Module::in_scope(&mut scope, enumerations).with_enum_module("enums");
        module.add_set(set, &name, &extras);
        folder.add(&name, module, output)?;
        names.push(name);
    }
    let properties: usize = sets.iter().map(|set| set.properties().len()).sum();
    let about = format!("//! The {} sets of {release}, with their {properties} properties.\n", sets.len());
    let listed: String = names.iter().map(|name| format!("    {name},\n")).collect();
    let registration = format!("\npsets_core::expansion::register! {{\n    symbol!({:?}),\n{listed}}}\n", key(release));
    folder.finish(&format!("{about}\npub mod enums;\n\n{IMPORTS}"), &registration, output);
    Ok(names)
}

fn write_families(sets: &[Definition], enumerations: &EnumNames<'_>, output: &mut Output) -> Result<()> {
    let mut scope = Scope::of_types();
    let mut folder = Folder::new("any");
    output.own_folder(&folder.path);
    for (name, pattern) in FAMILIES {
        let mut module = Module::in_scope(&mut scope, enumerations).with_enum_module("enums");
        module.add_set(&families::define(pattern, sets)?, name, &Extras::default());
        folder.add(name, module, output)?;
    }
    let about = "\
//! Families, whose keys read whichever set of a pattern an element has, in a file of any release.
//!
//! A family has each property that several such sets of IFC4X3 have, if all of them give it the same type.
";
    folder.finish(&format!("{about}\n{IMPORTS}\nuse crate::ifc4x3::enums;\n"), "", output);
    Ok(())
}

fn write_enums(by_release: &BTreeMap<Release, EnumNames<'_>>, output: &mut Output) -> Result<()> {
    let mut groups = BTreeMap::<Vec<Release>, BTreeMap<&str, &Enumeration>>::new();
    for named in by_release.values().flat_map(EnumNames::values).flatten() {
        let has_it = |names: &EnumNames<'_>| names.get(named.0.name()).is_some_and(|lists| lists.contains(named));
        let releases = by_release.iter().filter(|(_, names)| has_it(names)).map(|(release, _)| *release);
        groups.entry(releases.collect()).or_default().insert(&named.1, named.0);
    }

    output.own_folder(format!("{SOURCE}/enums"));
    let (mut scope, none) = (Scope::default(), EnumNames::new());
    let mut modules = String::new();
    let mut exports = BTreeMap::<Release, String>::new();
    for (releases, enumerations) in &groups {
        let keys: Vec<_> = releases.iter().copied().map(key).collect();
        let group = keys.join("_");
        let mut folder = Folder::new(&format!("enums/{group}"));
        for (name, enumeration) in enumerations {
            let mut module = Module::in_scope(&mut scope, &none);
            module.add_enum(enumeration, name, &format!("`{}`", enumeration.name()));
            folder.add(name, module, output)?;
        }
        folder.finish("use psets_core::pset_enum;\n", "", output);
        let features: Vec<_> = keys.iter().map(|key| format!("feature = {key:?}")).collect();
        let condition = if let [only] = &features[..] { only.clone() } else { format!("any({})", features.join(", ")) };
        modules += &format!("#[cfg({condition})]\npub(crate) mod {group};\n");
        for release in releases {
            *exports.entry(*release).or_default() += &format!("pub use crate::enums::{group}::*;\n");
        }
    }

    let about = "//! The enumerations, by the releases in which both their name and their items agree.";
    output.add(format!("{SOURCE}/enums/mod.rs"), format!("{HEADER}\n{about}\n\n{modules}"));
    for (release, exports) in exports {
        let about = format!("//! The enumerations of {release}.");
        output.add(format!("{SOURCE}/{}/enums.rs", key(release)), format!("{HEADER}\n{about}\n\n{exports}"));
    }
    Ok(())
}

/// A module that includes a file for each type.
struct Folder {
    path: String,
    files: BTreeSet<String>,
}

impl Folder {
    fn new(name: &str) -> Self {
        Self { path: format!("{SOURCE}/{name}"), files: BTreeSet::new() }
    }

    fn add(&mut self, name: &str, module: Module<'_>, output: &mut Output) -> Result<()> {
        let file = format!("{}.rs", generator::module_name(name));
        output.add(format!("{}/{file}", self.path), format!("{HEADER}{}", module.declarations()));
        ensure!(self.files.insert(file), "{}: another type has the file of {name}", self.path);
        Ok(())
    }

    fn finish(self, head: &str, tail: &str, output: &mut Output) {
        let includes: String = self.files.iter().map(|file| format!("include!({file:?});\n")).collect();
        output.add(format!("{}/mod.rs", self.path), format!("{HEADER}\n{head}\n{includes}{tail}"));
    }
}
