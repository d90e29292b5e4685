//! Writing files: whole or not at all, and never over an input or a model.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use psets_core::entity::{Entity, IfcProject, IfcProjectLibrary};
use psets_formats::Export;
use psets_ifc::AtomicFile;

use super::{Format, Found, Outcome};
use crate::{Diagnostics, Element, Error, ErrorKind, Model};

impl Outcome {
    /// Writes the results to a file, by default in the format of its extension. An edit saves its model. Several
    /// models and PSD go into a folder.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write), and if the file is one of the job's inputs, or a model that a report would replace.
    pub fn save(&self, path: &Path, format: Option<Format>, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let inputs = &self.context.inputs;
        if self.context.is_of_several && self.context.formats.first() == Some(&Format::Ifc) {
            return self.save_models(path);
        }
        let own_way = self.map(|found| match found {
            Found::Edited(edited) => Some(keep_apart(inputs, path).and_then(|()| edited.editor.save(path))),
            Found::Export(export) => Some(save_export(export, self.context.formats[0], path, inputs)),
            _ => None,
        });
        own_way.into_iter().flatten().next().unwrap_or_else(|| {
            let format = format_for(path, format, self.context.formats)?;
            keep_apart(inputs, path)?;
            write_file(path, |out| self.write(format, out, diagnostics))
        })
    }

    /// Saves each edited model under its name in the folder.
    fn save_models(&self, folder: &Path) -> Result<(), Error> {
        if folder.is_file() || psets_ifc::is_model(folder, io::empty()) {
            return Err(
                Error::new(ErrorKind::Query, "several models need a folder").advise("name one with {}", "output")
            );
        }
        let mut is_well = true;
        let saved = self.map(|found| {
            let (Found::Edited(edited), true) = (found, is_well) else { return Ok(()) };
            let within = Path::new(&edited.name).components().filter(|it| matches!(it, Component::Normal(_)));
            let path = folder.join(within.collect::<PathBuf>());
            let made = fs::create_dir_all(path.parent().unwrap_or(folder)).map_err(|error| failure(&path, &error));
            let saved =
                made.and_then(|()| keep_apart(&self.context.inputs, &path)).and_then(|()| edited.editor.save(&path));
            is_well = saved.is_ok();
            saved
        });
        saved.into_iter().collect()
    }
}

impl crate::table::Table {
    /// Writes the table to a file, by default in the format of its extension.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write) and [`write_file`].
    pub fn save(&self, path: &Path, format: Option<Format>) -> Result<(), Error> {
        let format = format_for(path, format, Self::FORMATS)?;
        write_file(path, |out| self.write(format, out))
    }
}

fn format_for(path: &Path, named: Option<Format>, formats: &[Format]) -> Result<Format, Error> {
    let unknown = || Error::new(ErrorKind::Query, "its extension names no format").advise("name one with {}", "format");
    named.or(Format::of_path(path)).ok_or_else(|| unknown().in_file(path.display()))?.among(formats)
}

/// Writes a file that is kept only if `write` succeeds.
///
/// # Errors
///
/// As `write`; if the file cannot be written; and if it is a model, since `*.ifc` in place of a report's name is an
/// easy slip.
pub fn write_file<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T, Error>) -> Result<T, Error> {
    if path.is_file() && fs::File::open(path).is_ok_and(|file| psets_ifc::is_model(path, file)) {
        return Err(would_lose(path, "a model", "name another file with {}, or delete it first"));
    }
    write_whole(path, write)
}

fn write_whole<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T, Error>) -> Result<T, Error> {
    /// Names the file in each failure, so that it is not taken for one of reading.
    struct Named<'p>(AtomicFile, &'p Path);

    impl Write for Named<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.write(bytes).map_err(|error| io::Error::new(error.kind(), failure(self.1, &error)))
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let file = AtomicFile::create(path).map_err(|error| failure(path, &error))?;
    let mut out = BufWriter::with_capacity(1 << 16, Named(file, path));
    let written = write(&mut out)?;
    let Named(file, _) = out.into_inner().map_err(io::IntoInnerError::into_error)?;
    file.commit().map(|()| written).map_err(|error| failure(path, &error))
}

fn failure(path: &Path, error: &io::Error) -> Error {
    Error::io(format_args!("write {}", path.display()), error)
}

fn would_lose(path: &Path, what: &str, advice: &str) -> Error {
    let message = format_args!("{} is {what}, and would be lost", path.display());
    Error::new(ErrorKind::Io(io::ErrorKind::AlreadyExists), message).advise(advice, "output")
}

/// Refuses an output that is one of the inputs, or a file in one. Links and other spellings are seen through.
pub(crate) fn keep_apart(inputs: &[PathBuf], output: &Path) -> Result<(), Error> {
    let is_output = |input: &PathBuf| match input.is_dir() {
        true => input.canonicalize().and_then(|folder| Ok(output.canonicalize()?.starts_with(folder))),
        // Opening a pipe to compare it would use it up.
        false => Ok(input.is_file() && same_file::is_same_file(input, output).unwrap_or(false)),
    };
    // A device or a pipe is written to, not replaced.
    if output.is_file() && inputs.iter().any(|input| is_output(input).unwrap_or(false)) {
        return Err(would_lose(output, "an input of this job", "name another file with {}"));
    }
    Ok(())
}

fn save_export(export: &Export, format: Format, path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    if export.goes_into_folder(Some(path))? {
        // No file is written unless all may be.
        export.contents().try_for_each(|(name, _)| keep_apart(inputs, &path.join(name)))?;
        fs::create_dir_all(path).map_err(|error| Error::io(format_args!("make {}", path.display()), &error))?;
        return export.contents().try_for_each(|(name, content)| write_file(&path.join(name), |out| put(content, out)));
    }
    keep_apart(inputs, path)?;
    let write = |out: &mut dyn Write| put(export.bytes().unwrap_or_default(), out);
    if format == Format::Ifc && is_template_library(path) { write_whole(path, write) } else { write_file(path, write) }
}

fn put(content: &[u8], out: &mut dyn Write) -> Result<(), Error> {
    Ok(out.write_all(content)?)
}

/// Whether it is an IFC file that describes no building, as an earlier export of templates is.
fn is_template_library(path: &Path) -> bool {
    let is_context = |element: Element<'_>| element.is_a(IfcProject::TYPE) || element.is_a(IfcProjectLibrary::TYPE);
    path.is_file() && Model::open(path).is_ok_and(|model| model.all_elements().all(is_context))
}
