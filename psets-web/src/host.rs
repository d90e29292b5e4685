//! What the worker does for us: it reads the dropped files, collects downloads, and has the clock.

use std::io::{self, Read, Seek, SeekFrom, Write};

use psets::Diagnostic;
use psets::core::text::Messages;
use psets::job::{Listener, Runner};
use psets::output::Manner;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// Fills the bytes from a file. It gives the cause if that fails.
    fn read(file: u32, offset: f64, bytes: &mut [u8]) -> Option<String>;
    fn write(bytes: &[u8]);
    fn work(action: &str);
    fn now() -> f64;
    pub(crate) fn panicked(message: &str);
}

/// A file that was dropped on the page.
pub(crate) struct Dropped {
    file: u32,
    length: u64,
    position: u64,
}

impl Dropped {
    pub(crate) fn new(file: u32, length: u64) -> Self {
        Self { file, length, position: 0 }
    }
}

impl Read for Dropped {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.length.saturating_sub(self.position).min(bytes.len() as u64);
        if let Some(cause) = read(self.file, self.position as f64, &mut bytes[..count as usize]) {
            return Err(io::Error::other(cause));
        }
        self.position += count;
        Ok(count as usize)
    }
}

impl Seek for Dropped {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.length.checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

struct Download;

impl Write for Download {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Has `fill` write the file that comes with the answer.
pub(crate) fn download<T>(fill: impl FnOnce(&mut dyn Write) -> Result<T, psets::Error>) -> Result<T, psets::Error> {
    let mut out = io::BufWriter::with_capacity(1 << 20, Download);
    let done = fill(&mut out)?;
    out.flush()?;
    Ok(done)
}

struct Progress;

impl Listener for Progress {
    fn tell(&mut self, _: &Diagnostic) {}

    fn work(&mut self, begun: Option<(&'static str, u64)>) {
        begun.into_iter().for_each(|(action, _)| work(action));
    }
}

/// An option as the page calls it. Messages are in English.
pub(crate) fn spell(option: &str) -> String {
    static TEXTS: Messages = Messages::new(&[("en", include_str!("../messages/en.txt"))]);
    let key = match option {
        "key" => "find-by",
        "heading" => "own-headings",
        "standard" => "check-sets",
        "encoding" | "overwrite" | "phase" | "release" => option,
        _ => return format!("the command line's --{option}"),
    };
    format!("“{}”", TEXTS.get("en", key))
}

pub(crate) fn runner() -> Runner {
    Runner::new().with_time(now() as i64).with_manner(Manner { spell, ..Manner::default() }).with_listener(Progress)
}
