//! Results as text for a terminal.

pub(super) mod changes;
mod columns;
pub(super) mod edit;
pub(super) mod findings;
pub(super) mod listing;
pub(super) mod sets;
pub(super) mod table;
pub(super) mod verdicts;

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

pub use self::columns::printable;
use super::Context;

/// An output that takes text for people.
pub(crate) struct Screen<'a> {
    pub(super) out: &'a mut dyn Write,
    pub(super) context: &'a Context,
}

impl Screen<'_> {
    /// The style where colour is wanted, else none. Print it as `{style}text{style:#}`.
    fn style(&self, style: Style) -> Style {
        if self.context.manner.is_coloured { style } else { Style::new() }
    }

    fn spell(&self, option: &str) -> String {
        (self.context.manner.spell)(option)
    }

    fn heading(&mut self, text: &str) -> io::Result<()> {
        let style = self.style(AnsiColor::Cyan.on_default().bold());
        writeln!(self, "{style}{}{style:#}", printable(text))
    }
}

impl Write for Screen<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
