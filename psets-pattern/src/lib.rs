//! The regular expressions of XML Schema 1.0, which `#[pset(pattern)]` and IDS use.
//!
//! They differ from those of Perl and Rust. A pattern always matches the whole text, so `^` and `$` are ordinary
//! characters. `\d` and `\w` cover all of Unicode, and `\w` excludes `_`. There are `\i` and `\c` for the characters of
//! XML names, blocks such as `\p{IsGreek}`, and subtraction, as in `[a-z-[aeiou]]`.
//!
//! ```
//! use psets_pattern::Pattern;
//!
//! let rating = Pattern::new(r"EI ?\d{2,3}")?;
//! assert!(rating.is_match("EI 30"));
//! assert!(!rating.is_match("REI 30"));
//! # Ok::<(), String>(())
//! ```
//!
//! A pattern is parsed here and run by `regex-lite`, in time that is linear in the length of the text. [`MAX_LENGTH`],
//! [`MAX_DEPTH`] and [`MAX_SIZE`] bound the cost of each character.

mod class;
mod error;
mod parse;
#[cfg(test)]
mod tests;
mod tree;
mod unicode;

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use regex_lite::{Regex, RegexBuilder};

pub use self::error::Assumption;
use self::parse::{Strictness, parse};
use self::tree::{Dialect, Node};

/// The most characters that a pattern may have.
pub const MAX_LENGTH: usize = 50_000;

/// How deep groups and subtractions may nest.
pub const MAX_DEPTH: usize = 32;

/// The most steps that a pattern may have once its counts are written out: `(ab){3}` has about six.
///
/// A class is one step, and one more for each 16 ranges of characters in it. `\w` is about 55 steps.
pub const MAX_SIZE: usize = 100_000;

/// A pattern that is known to be valid. Cloning is cheap, and two are equal if they have the same text and meaning.
#[derive(Clone)]
pub struct Pattern(Arc<Parsed>);

struct Parsed {
    source: String,
    tree: Node,
    /// Built on first use, since many patterns are only checked or exported.
    engine: OnceLock<Regex>,
}

impl Pattern {
    /// Reads a pattern exactly as XML Schema does.
    ///
    /// # Errors
    ///
    /// If it breaks XML Schema's syntax, or is past a limit. The message names the cause and the place.
    pub fn new(source: &str) -> Result<Self, String> {
        Self::read(source, Strictness::Strict).map(|(pattern, _)| pattern)
    }

    /// Also takes the habits of other dialects whose meaning is clear, and says what it assumed, each thing once.
    ///
    /// # Errors
    ///
    /// If the pattern has no clear meaning, needs more than a regular expression (a look-ahead or a back-reference), or
    /// is past a limit.
    pub fn lenient(source: &str) -> Result<(Self, Vec<Assumption>), String> {
        Self::read(source, Strictness::Lenient)
    }

    fn read(source: &str, strictness: Strictness) -> Result<(Self, Vec<Assumption>), String> {
        let (tree, assumptions) = parse(source, strictness)?;
        Ok((Self(Arc::new(Parsed { source: source.to_owned(), tree, engine: OnceLock::new() })), assumptions))
    }

    /// The pattern as it was written.
    pub fn as_str(&self) -> &str {
        &self.0.source
    }

    /// Whether the whole text matches.
    pub fn is_match(&self, text: &str) -> bool {
        // Most texts that fail do so at once, and this is far cheaper than starting the engine.
        self.0.tree.may_start(text) && self.0.engine.get_or_init(|| self.compile()).is_match(text)
    }

    fn compile(&self) -> Regex {
        // The parser has enforced our limits, so the engine needs none of its own.
        let source = format!("^{}$", self.0.tree.written(Dialect::Engine));
        let engine = RegexBuilder::new(&source).size_limit(usize::MAX).nest_limit(u32::MAX).build();
        engine.expect("a parsed pattern is written in the engine's syntax")
    }

    /// An anchored expression of ECMA-262 with the same meaning, as JSON Schema's `pattern` takes it.
    ///
    /// Classes are written out as ranges, so validators without `\p{…}` read it too.
    pub fn to_ecma(&self) -> String {
        format!("^{}$", self.0.tree.written(Dialect::Ecma))
    }

    /// A pattern of the same meaning that [`new`](Self::new) and [`lenient`](Self::lenient) read alike. That is its own
    /// text, if they read that alike.
    pub fn to_strict(&self) -> String {
        match parse(self.as_str(), Strictness::Lenient) {
            Ok((_, assumptions)) if assumptions.is_empty() => self.as_str().to_owned(),
            _ => self.0.tree.written(Dialect::Schema),
        }
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str() && self.0.tree == other.0.tree
    }
}

impl Eq for Pattern {}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pattern").field(&self.as_str()).finish()
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl FromStr for Pattern {
    type Err = String;

    fn from_str(source: &str) -> Result<Self, String> {
        Self::new(source)
    }
}

/// Checks a pattern without keeping it.
///
/// # Errors
///
/// As [`Pattern::new`].
pub fn validate(source: &str) -> Result<(), String> {
    Pattern::new(source).map(drop)
}

/// The pattern that matches just this text.
pub fn escape(text: &str) -> String {
    let mut pattern = String::new();
    text.chars().for_each(|character| Dialect::Schema.push(character, false, &mut pattern));
    pattern
}
