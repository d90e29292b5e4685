//! Lays source out as rustfmt does, so that nobody needs rustfmt to get tidy source.

use std::cmp::Ordering;
use std::fmt::Display;

use unicode_width::UnicodeWidthStr;

/// An argument of an attribute.
pub(super) enum Argument {
    /// `deprecated`, `name = "X"`.
    Plain(String),
    /// `label(en = "X")`.
    List(String, Vec<Argument>),
}

impl Argument {
    pub(super) fn word(word: impl Display) -> Self {
        Self::Plain(word.to_string())
    }

    pub(super) fn value(key: impl Display, value: impl Display) -> Self {
        Self::Plain(format!("{key} = {value}"))
    }

    pub(super) fn text(key: impl Display, text: &str) -> Self {
        Self::value(key, literal(text))
    }

    /// A list, unless it would be empty.
    pub(super) fn list(name: impl Display, arguments: impl IntoIterator<Item = Self>) -> Option<Self> {
        let arguments: Vec<_> = arguments.into_iter().collect();
        (!arguments.is_empty()).then(|| Self::List(name.to_string(), arguments))
    }

    fn flat(&self) -> String {
        match self {
            Self::Plain(text) => text.clone(),
            Self::List(name, arguments) => format!("{name}({})", joined(arguments)),
        }
    }
}

fn joined(arguments: &[Argument]) -> String {
    arguments.iter().map(Argument::flat).collect::<Vec<_>>().join(", ")
}

/// A string literal. What is invisible or changes the direction of text is escaped.
pub(super) fn literal(text: &str) -> String {
    let mut literal = String::from('"');
    for c in text.chars() {
        if c == '\'' { literal.push(c) } else { literal.extend(c.escape_debug()) }
    }
    literal + "\""
}

/// Two of rustfmt's settings.
#[derive(Clone, Copy, Debug)]
pub struct Widths {
    /// The longest line.
    pub max_width: usize,
    /// The longest list of arguments that stays on an attribute's line.
    pub attr_fn_like_width: usize,
}

impl Default for Widths {
    fn default() -> Self {
        Self { max_width: 100, attr_fn_like_width: 70 }
    }
}

/// SourceText text under construction.
pub(super) struct SourceText {
    widths: Widths,
    pub(super) text: String,
}

impl SourceText {
    pub(super) fn new(widths: Widths) -> Self {
        Self { widths, text: String::new() }
    }

    pub(super) fn line(&mut self, indent: usize, line: impl Display) {
        self.text += format!("{:indent$}{line}", "").trim_end();
        self.text.push('\n');
    }

    pub(super) fn attribute(&mut self, indent: usize, name: &str, arguments: Vec<Argument>) {
        if let Some(list) = Argument::list(name, arguments) {
            self.line(indent, format_args!("#[{}]", self.argument(&list, indent, "#[]".len() + 1)));
        }
    }

    /// `around` is the width of what else is on the argument's line.
    fn argument(&self, argument: &Argument, indent: usize, around: usize) -> String {
        let Argument::List(name, arguments) = argument else { return argument.flat() };
        let inside = match arguments.as_slice() {
            [only @ Argument::List(..)] => self.argument(only, indent, around + name.len() + 3),
            _ => {
                let parts: Vec<_> = arguments.iter().map(|part| self.argument(part, indent + 4, 2)).collect();
                let flat = parts.join(", ");
                let room = self.widths.max_width.saturating_sub(indent + around + name.len() + 2);
                let room = if parts.len() == 1 { room } else { room.min(self.widths.attr_fn_like_width) };
                let short = |part: &String| part.len() <= 10 && !part.contains(['=', '(']);
                if flat.width() <= room && !flat.contains('\n') {
                    flat
                } else if parts.iter().all(short) {
                    format!("\n{}\n{:indent$}", self.filled(&parts, indent + 4, ""), "")
                } else {
                    let lines: Vec<_> = parts.iter().map(|part| format!("{:indent$}    {part}", "")).collect();
                    format!("\n{}\n{:indent$}", lines.join(",\n"), "")
                }
            }
        };
        format!("{name}({inside})")
    }

    /// As many of the items on each line as fit.
    fn filled(&self, items: &[String], indent: usize, last: &str) -> String {
        let mut lines: Vec<String> = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let item = format!("{item}{}", if index + 1 == items.len() { last } else { "," });
            match lines.last_mut().filter(|line| line.width() + 1 + item.width() < self.widths.max_width) {
                Some(line) => *line += &format!(" {item}"),
                None => lines.push(format!("{:indent$}{item}", "")),
            }
        }
        lines.join("\n")
    }

    /// `statement` is `use path` or `pub use path`.
    pub(super) fn import(&mut self, statement: &str, names: impl IntoIterator<Item = impl Display>) {
        let mut names: Vec<_> = names.into_iter().map(|name| name.to_string()).collect();
        names.sort_by(|a, b| version_order(a, b));
        let flat = format!("{statement}::{{{}}};", names.join(", "));
        match names.as_slice() {
            [] => {}
            [only] => self.line(0, format_args!("{statement}::{only};")),
            _ if flat.width() + 2 <= self.widths.max_width => self.line(0, flat),
            _ => self.line(0, format_args!("{statement}::{{\n{}\n}};", self.filled(&names, 4, ","))),
        }
    }

    pub(super) fn field(&mut self, name: &str, rust_type: &str) {
        let flat = format!("pub {name}: {rust_type},");
        if 4 + flat.width() <= self.widths.max_width {
            self.line(4, flat);
        } else {
            self.line(4, format_args!("pub {name}:"));
            self.line(8, format_args!("{rust_type},"));
        }
    }
}

/// The order of imports in edition 2024: runs of digits compare as numbers, and `_` comes first.
pub fn version_order(a: &str, b: &str) -> Ordering {
    fn chunks(name: &str) -> impl Iterator<Item = (bool, Option<u64>, &[u8])> {
        let same = |a: &u8, b: &u8| a.is_ascii_digit() == b.is_ascii_digit() && *a != b'_' && *b != b'_';
        name.as_bytes().chunk_by(same).map(|chunk| {
            let number = str::from_utf8(chunk).ok().and_then(|digits| digits.parse().ok());
            (chunk != b"_", number.or(Some(u64::MAX)), chunk)
        })
    }
    chunks(a).cmp(chunks(b))
}

/// The statement `pub use self::module::{…};` for these names.
pub fn export(widths: Widths, module: &str, names: impl IntoIterator<Item = impl Display>) -> String {
    let mut source = SourceText::new(widths);
    source.import(&format!("pub use self::{module}"), names);
    source.text
}
