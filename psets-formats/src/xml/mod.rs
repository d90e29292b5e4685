//! XML as owned elements, each with its line.
//!
//! Namespaces are dropped, since definition files come with and without them. Only character references and XML's
//! five own entities are expanded, so nothing is ever fetched and no text grows.

mod write;

use psets_core::Diagnostics;
use psets_core::text::Encoding;
use quick_xml::events::Event;
use roxmltree::{Error as XmlError, Node, ParsingOptions};

pub use self::write::is_forbidden_in_xml;
pub(crate) use self::write::{Writer, check_characters, check_texts};

/// How deep elements may nest. It bounds the recursion of every reader of the tree.
const MAX_DEPTH: usize = 128;

#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    /// The name, without a prefix.
    pub(crate) name: String,
    pub(crate) line: usize,
    pub(crate) children: Vec<Element>,
    attributes: Vec<(String, String)>,
    /// Those that a root element declares.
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

/// Reads a file into its root element. Bytes that are not in its encoding, or broken XML, are one fault and `None`.
///
/// `named` is for a file that is not UTF-8, whatever it declares.
pub(crate) fn read(bytes: &[u8], named: Option<Encoding>, report: &mut Diagnostics) -> Option<Element> {
    let encoding = named.filter(|_| str::from_utf8(bytes).is_err()).or_else(|| declared_encoding(bytes));
    parse(&crate::import::decode(bytes, encoding, report)?, report)
}

/// A declaration that can be read as ASCII is in no UTF-16, though .NET writes that it is.
fn declared_encoding(bytes: &[u8]) -> Option<Encoding> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?;
    let name = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    name.parse().ok().filter(|encoding: &Encoding| !encoding.to_string().starts_with("UTF-16"))
}

/// The name of the first element, without a prefix. What follows may be broken.
pub(crate) fn root_name(text: &str) -> Option<String> {
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(start) | Event::Empty(start) => return Some(start.local_name().into_inner().to_owned()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

fn parse(text: &str, report: &mut Diagnostics) -> Option<Element> {
    // People paste XML below an empty line, and old tools end a file with NUL or Ctrl-Z.
    let xml = text.trim_start();
    let lines_above = text[..text.len() - xml.len()].matches('\n').count();
    let xml = xml.trim_end_matches(['\0', '\x1A']);
    let line_ends: Vec<_> = xml.match_indices('\n').map(|(at, _)| at).collect();
    let line_at = |offset| lines_above + line_ends.partition_point(|end| *end < offset) + 1;

    let options = ParsingOptions { allow_dtd: !xml.contains("<!ENTITY"), ..ParsingOptions::default() };
    let root = match roxmltree::Document::parse_with_options(xml, options) {
        Ok(document) => element(document.root_element(), &line_at, 0),
        Err(error) => {
            let offset = match error {
                XmlError::UnclosedRootNode | XmlError::UnexpectedEndOfStream => Some(xml.len()),
                XmlError::DtdDetected => xml.find("<!ENTITY"),
                _ => None,
            };
            Err((offset.map_or(lines_above + error.pos().row as usize, line_at), cause(&error)))
        }
    };
    root.map_err(|(line, cause)| report.fault_at(line, cause)).ok()
}

fn cause(error: &XmlError) -> String {
    match error {
        XmlError::NoRootNode => "the file holds no XML element".to_owned(),
        XmlError::UnclosedRootNode | XmlError::UnexpectedEndOfStream => "the file ends inside an element".to_owned(),
        XmlError::MalformedEntityReference(_) => "broken XML: write & as &amp;".to_owned(),
        XmlError::UnknownNamespace(prefix, _) => {
            format!("broken XML: the prefix {prefix} is not declared; give the root element xmlns:{prefix}")
        }
        XmlError::DtdDetected | XmlError::UnknownEntityReference(..) => {
            "entities are not expanded; write their text in their place".to_owned()
        }
        _ => format!("broken XML: {error}"),
    }
}

/// An error has its line.
fn element(node: Node<'_, '_>, line_at: &dyn Fn(usize) -> usize, depth: usize) -> Result<Element, (usize, String)> {
    let line = line_at(node.range().start);
    if depth == MAX_DEPTH {
        return Err((line, format!("elements nest more than {MAX_DEPTH} deep")));
    }
    let children = node.children().filter(Node::is_element).map(|child| element(child, line_at, depth + 1));
    Ok(Element {
        name: node.tag_name().name().to_owned(),
        line,
        children: children.collect::<Result<_, _>>()?,
        attributes: node.attributes().map(|it| (it.name().to_owned(), it.value().to_owned())).collect(),
        namespaces: node.namespaces().filter(|_| depth == 0).map(|it| it.uri().to_owned()).collect(),
        text: node.children().filter(Node::is_text).filter_map(|text| text.text()).collect(),
    })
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
    fn the_declaration_names_the_encoding() {
        let text = |bytes: &[u8], named: &str| Some(read(bytes, named.parse().ok(), &mut Diagnostics::new())?.text);
        assert_eq!(text(b"<?xml version='1.0' encoding='Shift_JIS'?><a>\x95\x9D</a>", "").unwrap(), "幅");
        assert_eq!(text("<?xml version='1.0' encoding='utf-16'?><a>幅</a>".as_bytes(), "").unwrap(), "幅");
        assert_eq!(text("<a>幅</a>".as_bytes(), "cp1251").unwrap(), "幅");
        assert_eq!((text(b"<a>\xC4</a>", "cp1251"), text(b"<a>\xC4</a>", "")), (Some("Д".to_owned()), None));
    }

    #[test]
    fn faults_name_line_and_cause() {
        for (text, expected) in [
            ("<a>\n<b>\n", "line 3: the file ends inside an element"),
            ("\n<a>\n<xs:b/></a>", "line 3: broken XML: the prefix xs is not declared; give the root element xmlns:xs"),
            ("<a>B & C</a>", "line 1: broken XML: write & as &amp;"),
            ("<a b='C & D'/>", "line 1: broken XML: write & as &amp;"),
            ("", "line 1: the file holds no XML element"),
            (&("<a>".repeat(200) + &"</a>".repeat(200)), "line 1: elements nest more than 128 deep"),
            (
                "<!DOCTYPE a [<!ENTITY e SYSTEM 'other.txt'>]>\n<a>&e;</a>",
                "line 1: entities are not expanded; write their text in their place",
            ),
        ] {
            assert_eq!(parsed(text).unwrap_err(), expected);
        }
        let mismatch = parsed("<a>\n\n</b>").unwrap_err();
        assert!(mismatch.starts_with("line 3: broken XML: ") && mismatch.contains("'b'"), "{mismatch}");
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
