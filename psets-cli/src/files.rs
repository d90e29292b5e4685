//! The files that a command reads, and the guard that keeps its output from replacing one of them.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail};

/// The inputs and outputs of this run so far. Either may be named first.
static NAMED: Mutex<Named> = Mutex::new(Named { inputs: Vec::new(), outputs: Vec::new() });
static STDIN_IS_TAKEN: AtomicBool = AtomicBool::new(false);

struct Named {
    inputs: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
}

/// Whether the path is `-`, which stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether what is written to this path goes to standard output, where nothing else may then be printed.
pub(crate) fn is_standard_output(path: &Path) -> bool {
    is_standard_stream(path)
        || ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name))
}

/// The name of an input in messages.
pub(crate) fn name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// Reads an input whole, and guards it.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    guard(path)?;
    if !is_standard_stream(path) {
        spare_from_redirection(path)?;
        return fs::read(path).with_context(|| format!("cannot read {}", path.display()));
    }
    if STDIN_IS_TAKEN.swap(true, Ordering::Relaxed) {
        bail!("only one input can be `-`, the standard input");
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
    Ok(bytes)
}

/// Notes a file, or every file in a folder, as an input that no output may replace.
pub(crate) fn guard(input: &Path) -> Result<()> {
    let mut named = NAMED.lock().unwrap_or_else(PoisonError::into_inner);
    named.outputs.iter().try_for_each(|output| keep_apart(input, output))?;
    named.inputs.push(input.to_owned());
    Ok(())
}

/// Notes an output, and refuses it if it would replace an input.
pub(crate) fn claim(output: &Path) -> Result<()> {
    let mut named = NAMED.lock().unwrap_or_else(PoisonError::into_inner);
    named.inputs.iter().try_for_each(|input| keep_apart(input, output))?;
    named.outputs.push(output.to_owned());
    crate::interrupt::watch();
    Ok(())
}

/// Links, other spellings of the path and a redirected standard input are all seen through.
fn keep_apart(input: &Path, output: &Path) -> Result<()> {
    // A device or a pipe is written to, not replaced.
    if !output.is_file() {
        return Ok(());
    }
    let is_input = if is_standard_stream(input) {
        let handles = same_file::Handle::stdin().and_then(|stdin| Ok((stdin, same_file::Handle::from_path(output)?)));
        handles.is_ok_and(|(stdin, output)| stdin == output)
    } else if input.is_dir() {
        let paths = input.canonicalize().and_then(|folder| Ok((folder, output.canonicalize()?)));
        paths.is_ok_and(|(folder, output)| output.starts_with(folder))
    } else {
        // Opening a pipe to compare it would use it up.
        input.is_file() && same_file::is_same_file(input, output).unwrap_or(false)
    };
    if is_input {
        bail!("{} is an input of this command, and would be lost; name another file with -o", output.display());
    }
    Ok(())
}

/// Refuses an input that standard output goes to, as after `>> house.ifc`.
pub(crate) fn spare_from_redirection(input: &Path) -> Result<()> {
    let handles = || io::Result::Ok((same_file::Handle::stdout()?, same_file::Handle::from_path(input)?));
    if input.is_file() && handles().is_ok_and(|(stdout, input)| stdout == input) {
        bail!("{} is an input of this command, and the output is redirected to it; name another file", input.display());
    }
    Ok(())
}

/// Refuses to let anything but a model replace a model, as `check -o *.ifc` would.
pub(crate) fn spare_model(output: &Path) -> Result<()> {
    if psets::file::is_model(output) {
        bail!("{} is a model, and would be lost; name another file with -o, or delete it first", output.display());
    }
    Ok(())
}
