//! Texts for people, from a file for each language.

use std::collections::BTreeSet;
use std::fmt::Display;

/// Texts by key and language. Each language is a file of lines `key = text`, in which `{name}` stands for a value.
/// Lines that start with `#` are comments.
///
/// ```
/// use psets_core::text::Messages;
///
/// static TEXTS: Messages = Messages::new(&[("en", "passed = {count} passed"), ("de", "passed = {count} bestanden")]);
///
/// assert_eq!(TEXTS.format("de-CH", "passed", &[("count", &3)]), "3 bestanden");
/// assert_eq!(TEXTS.format("tr", "passed", &[("count", &3)]), "3 passed");
/// assert!(TEXTS.discrepancies().is_empty());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Messages(&'static [(&'static str, &'static str)]);

impl Messages {
    /// From each language, without a region, and the content of its file. The first stands in for any other.
    pub const fn new(files: &'static [(&'static str, &'static str)]) -> Self {
        Self(files)
    }

    /// The language whose file is used for a BCP 47 tag.
    pub fn language_for(&self, tag: &str) -> &'static str {
        self.files_for(tag).next().map_or("", |(language, _)| language)
    }

    /// Each key with its text, in a language.
    pub fn iter(&self, language: &str) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        entries(self.files_for(language).next().map_or("", |(_, file)| file))
    }

    /// The text of a key as it is written. A key that no file has is its own text.
    pub fn get<'a>(&self, language: &str, key: &'a str) -> &'a str {
        let mut entries = self.files_for(language).flat_map(|(_, file)| entries(file));
        entries.find(|(known, _)| *known == key).map_or(key, |(_, text)| text)
    }

    /// The text of a key with its values filled in. A value is never searched for further names.
    pub fn format(&self, language: &str, key: &str, values: &[(&str, &dyn Display)]) -> String {
        let mut parts = self.get(language, key).split('{');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let found = |(name, rest)| Some((values.iter().find(|value| value.0 == name)?.1, rest));
            text += &match part.split_once('}').and_then(found) {
                Some((value, rest)) => format!("{value}{rest}"),
                None => format!("{{{part}"),
            };
        }
        text
    }

    /// The keys in which a file differs from the first, by lacking them, having them alone, or naming other values. Each
    /// is given with its language. A test should find none.
    pub fn discrepancies(&self) -> Vec<(&'static str, &'static str)> {
        let outline = |file| -> BTreeSet<(_, BTreeSet<_>)> {
            let names = |text: &'static str| text.split('{').skip(1).map(|part| part.split('}').next()).collect();
            entries(file).map(|(key, text)| (key, names(text))).collect()
        };
        let mut found = Vec::new();
        for &(language, file) in self.0 {
            found.extend(outline(self.0[0].1).symmetric_difference(&outline(file)).map(|(key, _)| (language, *key)));
        }
        found.dedup();
        found
    }

    fn files_for(&self, tag: &str) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        let own = self.0.iter().find(|(language, _)| language.eq_ignore_ascii_case(subtags(tag).0));
        own.into_iter().chain(self.0.first()).copied()
    }
}

fn entries(file: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = file.lines().filter(|line| !line.starts_with('#'));
    lines.filter_map(|line| line.split_once('=')).map(|(key, text)| (key.trim(), text.trim()))
}

/// The language, and all that follows it.
fn subtags(tag: &str) -> (&str, &str) {
    tag.split_once(['-', '_']).unwrap_or((tag, ""))
}

/// A number to twelve digits, with the decimal mark and the separator of thousands that a language uses.
///
/// German, French and Swiss German have their own. Every other language gets those of English.
///
/// ```
/// use psets_core::text::format_number;
///
/// assert_eq!(["en", "de", "de-CH"].map(|tag| format_number(-50_000.5, tag)), ["-50,000.5", "-50.000,5", "-50’000.5"]);
/// assert_eq!(format_number(0.1 + 0.2, "fr"), "0,3");
/// ```
pub fn format_number(number: f64, language: &str) -> String {
    let (mark, separator) = match subtags(&language.to_ascii_lowercase()) {
        ("de", "ch" | "li") => ('.', '’'),
        ("de", _) => (',', '.'),
        ("fr", _) => (',', '\u{202f}'),
        _ => ('.', ','),
    };
    let digits = format!("{:.11e}", number.abs()).parse().unwrap_or(number).to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let mut text = String::from(if number < 0.0 { "-" } else { "" });
    for (at, digit) in whole.char_indices() {
        text.extend((at > 0 && (whole.len() - at) % 3 == 0).then_some(separator));
        text.push(digit);
    }
    text.extend((!fraction.is_empty()).then_some(mark));
    text + fraction
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_stays_text_and_a_missing_key_is_found() {
        let texts = Messages::new(&[("en", "# a = b\npair = {a} = {b}\nlone = x"), ("de", "pair = {a} und {c}")]);
        assert_eq!(texts.format("en", "pair", &[("a", &"{b}"), ("b", &1)]), "{b} = 1");
        assert_eq!((texts.get("de", "lone"), texts.language_for("DE_at")), ("x", "de"));
        assert_eq!(texts.discrepancies(), [("de", "lone"), ("de", "pair")]);
    }
}
