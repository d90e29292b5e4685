//! Messages and progress, on standard error.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use clap::builder::styling::AnsiColor;
use indicatif::ProgressBar;
use psets::job::Listener;
use psets::output::printable;
use psets::{Diagnostic, Error, Level};

/// Models of fewer bytes are done before anyone could read the line.
const LARGE_MODEL: u64 = 50 << 20;

#[derive(Default)]
pub(crate) struct Terminal {
    spinner: Option<ProgressBar>,
}

pub(crate) fn spell(option: &str) -> String {
    match option {
        "output" => "-o".to_owned(),
        _ => format!("--{option}"),
    }
}

impl Listener for Terminal {
    /// Unlike `eprintln!`, this does not panic when standard error is closed.
    fn tell(&mut self, told: &Diagnostic) {
        let tint = match told.level() {
            Level::Note => AnsiColor::Cyan,
            Level::Warning => AnsiColor::Yellow,
            Level::Error => AnsiColor::Red,
        };
        let (style, word) = (tint.on_default().bold(), told.level().name());
        for line in told.clone().spelled(spell).to_string().lines() {
            _ = anstream::stderr().write_all(format!("{style}{word}:{style:#} {}\n", printable(line)).as_bytes());
        }
    }

    fn read(&mut self, path: &Path) -> Result<(), Error> {
        crate::streams::spare_from_redirection(path)
    }

    fn work(&mut self, work: Option<(&'static str, u64)>) {
        self.spinner.take().iter().for_each(ProgressBar::finish_and_clear);
        if let Some((action, _)) = work.filter(|(_, bytes)| *bytes >= LARGE_MODEL && io::stderr().is_terminal()) {
            let spinner = self.spinner.insert(ProgressBar::new_spinner().with_message(action));
            spinner.enable_steady_tick(Duration::from_millis(100));
        }
    }
}
