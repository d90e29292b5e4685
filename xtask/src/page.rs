//! Builds the offline page, by the scripts in `psets-web/build`.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

const USAGE: &str = "usage: cargo xtask page [--quick] -o FILE";

pub(crate) fn build(root: &Path, mut arguments: impl Iterator<Item = String>) -> Result<()> {
    let (mut output, mut flags) = (None, Vec::new());
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "-o" | "--output" => output = arguments.next(),
            "--quick" => flags.push(argument),
            _ => bail!("unknown argument {argument}; {USAGE}"),
        }
    }
    let (output, folder) = (std::path::absolute(output.context(USAGE)?)?, root.join("psets-web"));
    let npm = if cfg!(windows) { "npm.cmd" } else { "npm" };
    run(Command::new(npm).args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).current_dir(&folder))?;
    run(Command::new("node").arg("build/index.js").args(flags).arg(output).current_dir(&folder))
}

fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let status =
        command.status().with_context(|| format!("cannot run {program}; the page needs Node.js 20 or later"))?;
    ensure!(status.success(), "{program} has failed");
    Ok(())
}
