//! The edge between jobs and the file system: finding models, keeping a report from replacing one, and the time.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use psets_core::entity::{Entity, IfcProject, IfcProjectLibrary};
use psets_ifc::{Element, Model};

use crate::{Error, ErrorKind};

/// The extensions of the files that [`models_in`] finds.
const EXTENSIONS: [&str; 3] = ["ifc", "ifczip", "ifcxml"];

/// The models in a folder and in the folders below it, in the order of their paths.
///
/// A model is a file whose name ends in `.ifc`, `.ifczip` or `.ifcxml`, in any letter case. Hidden files and folders,
/// whose names start with a dot, are left out, and links to folders are not followed.
///
/// # Errors
///
/// If a folder cannot be listed, or there is no model.
pub fn models_in(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
    let (mut models, mut folders) = (Vec::new(), vec![folder.as_ref().to_owned()]);
    while let Some(folder) = folders.pop() {
        let unlisted = |error: io::Error| Error::from(error).about(format_args!("cannot list {}", folder.display()));
        for entry in fs::read_dir(&folder).map_err(unlisted)? {
            let entry = entry.map_err(unlisted)?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type().map_err(unlisted)?.is_dir() {
                folders.push(entry.path());
            } else if has_model_extension(&entry.path()) {
                models.push(entry.path());
            }
        }
    }
    if models.is_empty() {
        let message = "the folder has no .ifc, .ifczip or .ifcxml file";
        return Err(Error::new(ErrorKind::Io(io::ErrorKind::NotFound), message).in_file(folder.as_ref().display()));
    }
    models.sort();
    Ok(models)
}

fn has_model_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// Whether there is a file at this path that holds a model, even a damaged one.
///
/// Ask before you write a report to a path that a person has typed: `-o *.ifc` is an easy slip.
pub fn is_model(path: impl AsRef<Path>) -> bool {
    let (path, mut start) = (path.as_ref(), Vec::new());
    if !path.is_file() || File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start)).is_err() {
        return false;
    }
    // Without byte-order marks and the zeros of UTF-16.
    start.retain(|byte| byte.is_ascii_graphic());
    let is_archive = start.starts_with(b"PK");
    if start.get(..12).is_some_and(|magic| magic.eq_ignore_ascii_case(b"ISO-10303-21")) {
        return true;
    }
    if is_archive && has_model_extension(path) {
        return true;
    }
    // Only the reader can tell a zipped model from a workbook, or ifcXML from a page.
    (is_archive || start.starts_with(b"<") || start.starts_with(b"/*") || has_model_extension(path))
        && !Model::open(path).is_err_and(|error| error.kind() == psets_ifc::ErrorKind::Format)
}

/// Whether there is an IFC file at this path that describes no building: it has no element but a project or a library.
///
/// Definitions that are exported as IFC templates make such a file, and may replace one.
pub fn is_template_library(path: impl AsRef<Path>) -> bool {
    let is_context = |element: Element<'_>| element.is_a(IfcProject::TYPE) || element.is_a(IfcProjectLibrary::TYPE);
    path.as_ref().is_file() && Model::open(path).is_ok_and(|model| model.all_elements().all(is_context))
}

/// The time to write into a file, in seconds since 1970.
///
/// The variable `SOURCE_DATE_EPOCH` stands in for the clock, as it does for other tools' reproducible output.
///
/// # Errors
///
/// If that variable is no whole number, or there is no clock.
pub fn now() -> Result<i64, Error> {
    let failure = |message: String| Error::new(ErrorKind::Input, message);
    match std::env::var("SOURCE_DATE_EPOCH") {
        Ok(text) => text.trim().parse().map_err(|cause| failure(format!("SOURCE_DATE_EPOCH is {text:?}: {cause}"))),
        Err(_) if cfg!(all(target_arch = "wasm32", target_os = "unknown")) => Err(failure("there is no clock".into())),
        Err(_) => {
            let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).ok();
            elapsed.and_then(|time| time.as_secs().try_into().ok()).ok_or_else(|| failure("the clock is wrong".into()))
        }
    }
}
