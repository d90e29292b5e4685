//! Regenerates the source that comes from the standard's data.
//!
//! `cargo xtask [--check] [--standard DIR]`. With `--check`, nothing is written and a stale file is a failure.
//!
//! `cargo xtask page [--quick] -o FILE` builds the offline page.

mod attributes;
mod catalog;
mod entities;
mod express;
mod keys;
mod output;
mod page;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

fn main() -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("xtask has no parent folder")?;
    let mut standard = root.join("../shared/standard");
    let mut check = false;
    let mut arguments = std::env::args().skip(1).peekable();
    if arguments.next_if_eq("page").is_some() {
        return page::build(root, arguments);
    }
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--check" => check = true,
            "--standard" => standard = PathBuf::from(arguments.next().context("--standard takes a folder")?),
            _ => bail!("unknown argument {argument}; usage: cargo xtask [--check] [--standard DIR]"),
        }
    }

    let schemas = express::load_all(&standard)?;
    let mut output = output::Output::new(root);
    let catalog = catalog::generate(&standard, &mut output)?;
    entities::generate(&schemas, &catalog, &mut output)?;
    attributes::generate(&schemas, &mut output)?;
    keys::generate(&schemas, &mut output)?;
    if check { output.check() } else { output.write() }
}
