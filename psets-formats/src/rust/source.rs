//! Source as text. `prettyplease` lays it out.

use std::fmt::Display;

/// An argument of an attribute: `deprecated`, `name = "X"` or `label(en = "X")`.
pub(super) struct Argument(String);

impl Argument {
    pub(super) fn word(word: impl Display) -> Self {
        Self(word.to_string())
    }

    pub(super) fn value(key: impl Display, value: impl Display) -> Self {
        Self(format!("{key} = {value}"))
    }

    pub(super) fn text(key: impl Display, text: &str) -> Self {
        Self::value(key, literal(text))
    }

    /// A list, unless it would be empty.
    pub(super) fn list(name: impl Display, arguments: impl IntoIterator<Item = Self>) -> Option<Self> {
        let arguments: Vec<_> = arguments.into_iter().map(|argument| argument.0).collect();
        (!arguments.is_empty()).then(|| Self(format!("{name}({})", arguments.join(", "))))
    }
}

/// An attribute, or nothing if it has no arguments.
pub(super) fn attribute(name: &str, arguments: Vec<Argument>) -> String {
    Argument::list(name, arguments).map(|list| format!("#[{}]", list.0)).unwrap_or_default()
}

/// A doc comment of one line, or of several.
pub(super) fn doc(text: &str) -> String {
    format!("#[doc = {}]", literal(text))
}

/// A string literal. What is invisible or changes the direction of text is escaped.
pub(super) fn literal(text: &str) -> String {
    let mut literal = String::from('"');
    for c in text.chars() {
        if c == '\'' { literal.push(c) } else { literal.extend(c.escape_debug()) }
    }
    literal + "\""
}

/// Items, laid out.
pub(super) fn pretty(items: &str) -> String {
    prettyplease::unparse(&syn::parse_str(items).expect("names are identifiers, and texts are literals"))
}
