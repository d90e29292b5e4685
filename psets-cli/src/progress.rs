//! Progress on standard error, for long work and on a terminal only.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::time::Duration;

use indicatif::ProgressBar;

/// Models of fewer bytes are done before anyone could read the line.
const LARGE_MODEL: u64 = 50 << 20;

static CURRENT: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// A line that is cleared when this is dropped.
pub(crate) struct Progress(Option<ProgressBar>);

impl Progress {
    /// For work on a model of this many bytes.
    pub(crate) fn spinner(action: &'static str, bytes: u64) -> Self {
        let is_shown = bytes >= LARGE_MODEL && io::stderr().is_terminal();
        let bar = is_shown.then(|| ProgressBar::new_spinner().with_message(action));
        bar.iter().for_each(|bar| bar.enable_steady_tick(Duration::from_millis(100)));
        set_current(bar.clone());
        Self(bar)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
        set_current(None);
    }
}

fn set_current(bar: Option<ProgressBar>) {
    CURRENT.lock().into_iter().for_each(|mut current| current.clone_from(&bar));
}

/// Takes the line off the terminal while `print` runs.
pub(crate) fn suspended(print: impl FnOnce()) {
    match CURRENT.lock().ok().and_then(|current| current.clone()) {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
