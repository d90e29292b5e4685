//! Finds the path by which the user's crate reaches `psets_core`: directly or through `psets`, under any name.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use proc_macro2::TokenStream;
use quote::ToTokens;

use crate::manifest::{self, Entry};

const USUAL: &str = "::psets_core";

/// What decides the path. An editor keeps the macro loaded while the manifest changes, and uses it for many crates.
#[derive(PartialEq)]
struct Build {
    folder: PathBuf,
    manifest_changed: Option<SystemTime>,
    is_build_script: bool,
}

/// The path that `crate = …` gives, else that which the manifest does, such as `::psets::core`.
pub(crate) fn tokens(given: Option<&syn::Path>) -> TokenStream {
    given.map_or_else(|| find().parse().unwrap_or_default(), ToTokens::to_token_stream)
}

/// The manifest is read once for all the sets of a crate.
fn find() -> String {
    static LAST: Mutex<Option<(Build, String)>> = Mutex::new(None);
    let Some(folder) = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from) else { return USUAL.to_owned() };
    let build = Build {
        manifest_changed: folder.join("Cargo.toml").metadata().and_then(|file| file.modified()).ok(),
        is_build_script: std::env::var("CARGO_CRATE_NAME").is_ok_and(|name| name.starts_with("build_script_")),
        folder,
    };
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, path)) = last.as_ref().filter(|(known, _)| *known == build) {
        return path.clone();
    }
    let own = read(&build.folder);
    let path = choose(&own, &workspace(&build.folder, &own), build.is_build_script);
    last.insert((build, path)).1.clone()
}

fn read(folder: &Path) -> Vec<Entry> {
    manifest::entries(&std::fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default())
}

fn value<'a>(entries: &'a [Entry], key: &[&str]) -> Option<&'a str> {
    entries.iter().find(|entry| entry.key == key).map(|entry| entry.value.as_str())
}

/// The manifest that inherited dependencies come from.
fn workspace(folder: &Path, own: &[Entry]) -> Vec<Entry> {
    if let Some(root) = value(own, &["package", "workspace"]) {
        return read(&folder.join(root));
    }
    let is_root = |entries: &Vec<Entry>| entries.iter().any(|entry| entry.key[0] == "workspace");
    folder.ancestors().map(read).find(is_root).unwrap_or_default()
}

/// Of several dependencies that lead to the core, the least is the surest to be in this build.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    is_for_tests: bool,
    is_conditional: bool,
    is_indirect: bool,
    name: String,
}

fn choose(own: &[Entry], workspace: &[Entry], is_build_script: bool) -> String {
    match own.iter().filter_map(|entry| candidate(entry, own, workspace, is_build_script)).min() {
        Some(Candidate { name, is_indirect: true, .. }) => format!("::{name}::core"),
        Some(Candidate { name, .. }) => format!("::{name}"),
        None => USUAL.to_owned(),
    }
}

/// The dependency that an entry belongs to, if that is `psets` or `psets-core`.
fn candidate(entry: &Entry, own: &[Entry], workspace: &[Entry], is_build_script: bool) -> Option<Candidate> {
    let key: Vec<_> = entry.key.iter().map(String::as_str).collect();
    let is_for_one_target = key[0] == "target";
    let dependency = key.get(..if is_for_one_target { 4 } else { 2 })?;
    let &[.., table, name] = dependency else { return None };
    let is_for_tests = match (table.replace('_', "-").as_str(), is_build_script) {
        ("dependencies", false) | ("build-dependencies", true) => false,
        ("dev-dependencies", false) => true,
        _ => return None,
    };
    let setting = |setting| value(own, &[dependency, &[setting]].concat());
    let package = match setting("workspace") {
        Some(_) => value(workspace, &["workspace", "dependencies", name, "package"]),
        None => setting("package"),
    };
    let is_indirect = match package.unwrap_or(name) {
        "psets" => true,
        "psets-core" => false,
        _ => return None,
    };
    let is_conditional = is_for_one_target || setting("optional") == Some("true");
    Some(Candidate { is_for_tests, is_conditional, is_indirect, name: name.replace('-', "_") })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(own: &str, is_build_script: bool) -> String {
        let workspace = "[workspace.dependencies]\nifc-sets = { package = 'psets', version = '1' }\npsets = '1'";
        choose(&manifest::entries(own), &manifest::entries(workspace), is_build_script)
    }

    #[test]
    fn the_dependency_that_is_surely_there_is_chosen() {
        let cases = [
            ("", "::psets_core"),
            ("[dependencies]\npsets = '1'", "::psets::core"),
            ("[dependencies]\npsets = '1'\npsets-core = '1'", "::psets_core"),
            ("[dependencies]\npsets = '1'\npsets-core = { version = '1', optional = true }", "::psets::core"),
            ("[dependencies]\npsets = '1'\n[dev-dependencies]\npsets-core = '1'", "::psets::core"),
            ("[dependencies]\npsets = '1'\n[target.'cfg(unix)'.dependencies]\npsets-core = '1'", "::psets::core"),
            ("[dev-dependencies.sets]\npackage = 'psets-core'", "::sets"),
            ("[dependencies]\npsets = { package = 'psets-core' }", "::psets"),
            ("[dependencies]\npsets.workspace = true", "::psets::core"),
            ("[dependencies]\nifc-sets = { workspace = true }", "::ifc_sets::core"),
            ("[features]\npsets = []\n[build-dependencies]\npsets = '1'", "::psets_core"),
        ];
        for (manifest, expected) in cases {
            assert_eq!(path(manifest, false), expected, "{manifest}");
        }
        assert_eq!(path("[dependencies]\npsets-core = '1'\n[build-dependencies]\npsets = '1'", true), "::psets::core");
    }
}
