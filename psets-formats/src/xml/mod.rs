//! A small XML tree that knows the line of each element.
//!
//! Namespaces are dropped, since definition files come with and without them. Only character references and XML's
//! five own entities are expanded, so nothing is ever fetched and no text grows.

mod write;

use quick_xml::errors::IllFormedError;
use quick_xml::escape::{EscapeError, resolve_xml_entity};
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

pub use self::write::is_forbidden_in_xml;
pub(crate) use self::write::{Writer, check_characters, check_texts};
use psets_core::Diagnostics;

/// How deep elements may nest. It bounds the recursion of every reader of the tree.
const MAX_DEPTH: usize = 128;

#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    /// The name, without a prefix.
    pub(crate) name: String,
    pub(crate) line: usize,
    pub(crate) children: Vec<Element>,
    attributes: Vec<(String, String)>,
    /// Those that it declares.
    namespaces: Vec<String>,
    text: String,
}

impl Element {
    /// An empty element with one attribute.
    pub(crate) fn with_attribute(name: &str, key: &str, value: String) -> Self {
        Self { name: name.to_owned(), attributes: vec![(key.to_owned(), value)], ..Self::default() }
    }

    /// The element's own text, with its spaces.
    pub(crate) fn exact_text(&self) -> &str {
        &self.text
    }

    /// Each attribute's name without a prefix, and its value with its spaces.
    pub(crate) fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }

    pub(crate) fn exact_attribute(&self, name: &str) -> Option<&str> {
        self.attributes().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    pub(crate) fn namespaces(&self) -> impl Iterator<Item = &str> {
        self.namespaces.iter().map(String::as_str)
    }

    /// The element's own text, trimmed.
    pub(crate) fn text(&self) -> &str {
        self.text.trim()
    }

    /// An attribute by its name without a prefix, trimmed. A blank one counts as absent.
    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.exact_attribute(name).map(str::trim).filter(|value| !value.is_empty())
    }

    /// The first child of that name.
    pub(crate) fn child(&self, name: &str) -> Option<&Element> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The trimmed text of the first child of that name. A blank one counts as absent.
    pub(crate) fn child_text(&self, name: &str) -> Option<&str> {
        self.child(name).map(Element::text).filter(|text| !text.is_empty())
    }

    /// Every element at a path of names such as `PropertyDefs/PropertyDef`, in the file's order.
    pub(crate) fn find(&self, path: &str) -> Vec<&Element> {
        path.split('/').fold(vec![self], |found, name| {
            found.iter().flat_map(|element| &element.children).filter(|child| child.name == name).collect()
        })
    }
}

/// Parses decoded text into its root element. Broken XML is one fault in the report, and `None`.
pub(crate) fn parse(text: &str, report: &mut Diagnostics) -> Option<Element> {
    let mut parser = Parser { text, counted: 0, line: 1, open: Vec::new(), root: None };
    parser.run().map_err(|cause| report.fault_at(parser.line, cause)).ok()
}

/// The name of the first element, without a prefix. What follows may be broken.
pub(crate) fn root_name(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(start) | Event::Empty(start) => return Some(start.local_name().into_inner().to_owned()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    /// How many bytes `line` accounts for.
    counted: usize,
    line: usize,
    open: Vec<Element>,
    root: Option<Element>,
}

impl Parser<'_> {
    fn run(&mut self) -> Result<Element, String> {
        let mut reader = Reader::from_str(self.text);
        reader.config_mut().expand_empty_elements = true;
        loop {
            self.advance(reader.buffer_position());
            match reader.read_event().map_err(|error| format!("broken XML: {}", cause(&error)))? {
                Event::Start(start) => self.start(&start)?,
                Event::End(_) => self.end(),
                Event::Text(text) => self.append(&text)?,
                Event::CData(text) => self.append(&text)?,
                Event::GeneralRef(reference) => self.append(&resolve(&reference)?)?,
                Event::Eof => break,
                Event::Empty(_) | Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
            }
        }
        match self.open.last() {
            Some(open) => Err(format!("the file ends inside <{}>, which opens on line {}", open.name, open.line)),
            None => self.root.take().ok_or_else(|| "the file holds no XML element".to_owned()),
        }
    }

    fn advance(&mut self, position: u64) {
        let position = usize::try_from(position).unwrap_or(usize::MAX).clamp(self.counted, self.text.len());
        self.line += self.text.as_bytes()[self.counted..position].iter().filter(|byte| **byte == b'\n').count();
        self.counted = position;
    }

    fn start(&mut self, start: &BytesStart<'_>) -> Result<(), String> {
        let name = start.local_name().into_inner().to_owned();
        if self.root.is_some() {
            return Err(format!("broken XML: <{name}> comes after the end of the root element"));
        }
        if self.open.len() == MAX_DEPTH {
            return Err(format!("elements nest more than {MAX_DEPTH} deep"));
        }
        let broken = |error: &dyn std::fmt::Display| format!("broken XML in the attributes of <{name}>: {error}");
        let mut element = Element { name: name.clone(), line: self.line, ..Element::default() };
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|error| broken(&error))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| broken(&cause(&error)))?;
            if attribute.key.as_namespace_binding().is_none() {
                element.attributes.push((attribute.key.local_name().into_inner().to_owned(), value.into_owned()));
            } else {
                element.namespaces.push(value.into_owned());
            }
        }
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self) {
        let closed = self.open.pop();
        match self.open.last_mut() {
            Some(parent) => parent.children.extend(closed),
            None => self.root = closed,
        }
    }

    fn append(&mut self, text: &str) -> Result<(), String> {
        match self.open.last_mut() {
            Some(element) => element.text.push_str(text),
            // Old tools end a file with NUL or Ctrl-Z.
            None if text.chars().all(|c| c.is_whitespace() || c.is_control()) => {}
            None => return Err("broken XML: text outside the root element".to_owned()),
        }
        Ok(())
    }
}

/// The parser's own message says only "ill-formed XML" or the like, and keeps the cause in its source.
fn cause(error: &quick_xml::Error) -> String {
    match error {
        quick_xml::Error::IllFormed(IllFormedError::UnclosedReference)
        | quick_xml::Error::Escape(EscapeError::UnterminatedEntity(_)) => "write & as &amp;".to_owned(),
        _ => std::error::Error::source(error).unwrap_or(error).to_string(),
    }
}

fn resolve(reference: &BytesRef<'_>) -> Result<String, String> {
    match reference.resolve_char_ref().map_err(|error| format!("broken XML: {}", cause(&error)))? {
        Some(character) => Ok(character.to_string()),
        None => resolve_xml_entity(reference)
            .map(str::to_owned)
            .ok_or_else(|| format!("the entity &{}; is not expanded; write its text in its place", &**reference)),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn parsed(text: &str) -> Result<Element, String> {
        let mut report = Diagnostics::default();
        let root = parse(text, &mut report);
        report
            .finish(psets_core::ErrorKind::InvalidDefinition)
            .map(|_| root.unwrap())
            .map_err(|error| error.to_string())
    }

    #[test]
    fn elements_have_local_names_text_and_lines() {
        let root = parsed("<p:a xmlns:p='u'>\n<p:b p:k=' &lt;1 '> x &amp; &#x5E45;<![CDATA[<y>]]></p:b>\n<b/></p:a>");
        let root = root.unwrap();
        let found: Vec<_> = root.find("b").iter().map(|b| (b.line, b.text(), b.attribute("k"))).collect();
        assert_eq!(found, [(2, "x & 幅<y>", Some("<1")), (3, "", None)]);
    }

    #[test]
    fn faults_name_line_and_cause() {
        for (text, expected) in [
            ("<a>\n<b>\n", "line 3: the file ends inside <b>, which opens on line 2"),
            ("<a/>\n<b/>", "line 2: broken XML: <b> comes after the end of the root element"),
            ("<a>B & C</a>", "line 1: broken XML: write & as &amp;"),
            ("<a b='C & D'/>", "line 1: broken XML in the attributes of <a>: write & as &amp;"),
            ("", "line 1: the file holds no XML element"),
            (&"<a>".repeat(200), "line 1: elements nest more than 128 deep"),
            (
                "<!DOCTYPE a [<!ENTITY e SYSTEM 'other.txt'>]>\n<a>&e;</a>",
                "line 2: the entity &e; is not expanded; write its text in its place",
            ),
        ] {
            assert_eq!(parsed(text).unwrap_err(), expected);
        }
        let mismatch = parsed("<a>\n\n</b>").unwrap_err();
        assert!(mismatch.starts_with("line 3: broken XML: ") && mismatch.contains("</b>"), "{mismatch}");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn escaped_text_reads_back(text in "\\PC*") {
            let escaped = quick_xml::escape::escape(&text);
            let root = parsed(&format!("<a><b>{escaped}</b></a>")).unwrap();
            prop_assert_eq!(root.child("b").unwrap().text(), text.trim());
        }

        #[test]
        fn a_failure_names_a_line(text in "(<a|</a>|>|/>|&|;|#|=|'|\n|é|<!|--|\\[CDATA\\[|<\\?| b){0,24}") {
            prop_assert!(parsed(&text).err().is_none_or(|fault| fault.starts_with("line ")));
        }
    }
}
