//! A downstream crate that tests `psets` through its public items. Its doctests are the manual's examples.

pub mod acme;

/// Moves the process into a copy of `examples/`, which lasts as long as what is returned.
///
/// # Panics
///
/// If the files cannot be copied.
pub fn enter_examples() -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("examples");
    std::fs::create_dir(&folder).unwrap();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap().flatten() {
        if entry.path().is_file() {
            std::fs::copy(entry.path(), folder.join(entry.file_name())).unwrap();
        }
    }
    std::env::set_current_dir(folder).unwrap();
    root
}

#[cfg(doctest)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}
