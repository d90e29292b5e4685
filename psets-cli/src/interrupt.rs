//! Ctrl-C, which must leave no temporary file behind.

use std::sync::Once;

use psets::ifc::AtomicFile;

/// From now on, an interrupt removes the files that are half written before it ends the process.
pub(crate) fn watch() {
    static WATCHING: Once = Once::new();
    // If this fails, an interrupt still ends the process and leaves the old file whole.
    WATCHING.call_once(|| _ = install());
}

#[cfg(unix)]
fn install() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM])?;
    let wait = move || {
        if let Some(signal) = signals.forever().next() {
            AtomicFile::abandon_all();
            // Dying of the signal tells a shell to stop its loop too.
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
}

#[cfg(windows)]
fn install() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| {
        AtomicFile::abandon_all();
        std::process::exit(130);
    })
}
