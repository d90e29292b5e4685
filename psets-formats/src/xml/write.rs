//! Indented XML, in which every text stays text.

use psets_core::{Definition, PropertyDefinition, Translations};

use crate::loss::Losses;

type Attributes<'a> = &'a [(&'a str, Option<&'a str>)];

pub(crate) struct Writer {
    text: String,
    depth: usize,
}

impl Writer {
    pub(crate) fn new() -> Self {
        Self { text: "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned(), depth: 0 }
    }

    /// An element with children. An attribute that is `None` is not written.
    pub(crate) fn element(&mut self, name: &str, attributes: Attributes<'_>, children: impl FnOnce(&mut Self)) {
        self.start(name, attributes);
        self.text += ">\n";
        self.depth += 1;
        children(self);
        self.depth -= 1;
        self.text += &format!("{}</{name}>\n", "  ".repeat(self.depth));
    }

    /// An element with only text, which may be empty.
    pub(crate) fn leaf(&mut self, name: &str, attributes: Attributes<'_>, text: &str) {
        self.start(name, attributes);
        self.text += &if text.is_empty() { "/>\n".to_owned() } else { format!(">{}</{name}>\n", escaped(text)) };
    }

    /// Text among an element's children, on a line of its own.
    pub(crate) fn text(&mut self, text: &str) {
        if !text.is_empty() {
            self.text += &format!("{}{}\n", "  ".repeat(self.depth), escaped(text));
        }
    }

    fn start(&mut self, name: &str, attributes: Attributes<'_>) {
        self.text += &format!("{}<{name}", "  ".repeat(self.depth));
        for (key, value) in attributes {
            self.text.extend(value.map(|value| format!(" {key}=\"{}\"", escaped(value))));
        }
    }

    pub(crate) fn finish(self) -> String {
        self.text
    }
}

/// Whether XML 1.0 cannot hold this character, not even as a reference.
pub fn is_forbidden_in_xml(c: char) -> bool {
    matches!(c, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}

fn escaped(text: &str) -> String {
    let escaped = quick_xml::escape::escape(text).replace(is_forbidden_in_xml, "\u{FFFD}");
    escaped.replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;")
}

/// Records each text that would not be read back as it is, by a reader that trims texts.
pub(crate) fn check_texts(set: &Definition, losses: &mut Losses<'_>) {
    check_characters(set, losses);
    each_text(set, &mut |property, text| {
        if text.is_empty() || text.trim() != text {
            losses.add(property, "a text is empty or has spaces around it, which reading it back drops");
        }
    });
}

/// Records each text that XML cannot hold.
pub(crate) fn check_characters(set: &Definition, losses: &mut Losses<'_>) {
    each_text(set, &mut |property, text| {
        if text.contains(is_forbidden_in_xml) {
            losses.add(property, "XML has no place for a control character, so U+FFFD stands for it");
        }
    });
}

fn each_text(set: &Definition, check: &mut dyn FnMut(Option<&PropertyDefinition>, &str)) {
    fn all(texts: [&Translations; 2]) -> impl Iterator<Item = &str> {
        texts.into_iter().flat_map(|texts| texts.iter().map(|(_, text)| text))
    }
    let predefined = set.applies_to().iter().filter_map(|listed| listed.predefined_type());
    all([set.labels(), set.descriptions()]).chain(predefined).chain([set.name()]).for_each(|text| check(None, text));
    for property in set.properties() {
        let items = property.enumeration().into_iter().flat_map(|enumeration| enumeration.items());
        let of_items = items.flat_map(|item| all([item.labels(), item.descriptions()]).chain([item.value()]));
        let names = [property.name()].into_iter().chain(property.enumeration().map(|enumeration| enumeration.name()));
        let texts = all([property.labels(), property.descriptions()]).chain(names).chain(of_items);
        let texts = texts.chain(property.allowed_values().iter().map(String::as_str)).chain(property.pattern());
        texts.for_each(|text| check(Some(property), text));
    }
    set.properties().iter().filter_map(PropertyDefinition::parts).for_each(|parts| each_text(parts, check));
}
