//! Makes a module of the README and of each page of the manual, so that their Rust examples are doctests.
//!
//! Each runs as a reader would run it: as the body of a `main` that returns a `Result`, unless it has a `main` of its
//! own, and in a folder with the files of `examples/`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const ENTER: &str = "# let _folder = psets_tests::enter_examples();";

fn as_doctests(page: &str) -> String {
    let example = |(position, block): (usize, &str)| {
        let Some((info, code)) =
            block.split_once('\n').filter(|(info, _)| position % 2 == 1 && info.starts_with("rust"))
        else {
            return block.to_owned();
        };
        // Doctests share one program, and with it the registry, unless they stand alone.
        let info = if code.contains("#[pset(") { "rust,standalone_crate" } else { info };
        match code.lines().find(|line| line.contains("fn main(")) {
            Some(main) if main.ends_with('{') => {
                format!("{info}\n{}", code.replacen(main, &format!("{main}\n{ENTER}"), 1))
            }
            Some(_) => format!("{info}\n{code}"),
            None => format!("{info}\n{ENTER}\n{code}\n# Ok::<(), Box<dyn std::error::Error>>(())"),
        }
    };
    page.split("\n```").enumerate().map(example).collect::<Vec<_>>().join("\n```")
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=../docs");
    println!("cargo::rerun-if-changed=../README.md");
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut pages: Vec<PathBuf> =
        fs::read_dir(root.join("docs"))?.map(|it| Ok(it?.path())).collect::<io::Result<_>>()?;
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(root.join("README.md"));
    pages.sort();
    let module = |page: &PathBuf| {
        let name = page.file_stem().unwrap_or_default().to_string_lossy().to_lowercase().replace('-', "_");
        Ok(format!("#[doc = {:?}]\nmod {name} {{}}\n", as_doctests(&fs::read_to_string(page)?)))
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("manual.rs"), pages.iter().map(module).collect::<io::Result<String>>()?)
}
