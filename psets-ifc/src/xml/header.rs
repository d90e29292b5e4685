//! The elements around the entities, and the schema that they name.

use psets_core::Release;

use super::syntax::{Event, Events, Tag, shown};
use crate::{Error, ErrorKind, schema};

/// Whether the element holds entities: the root of either form, or IFC2X3's unit of serialization.
pub(super) fn is_container(name: &str) -> bool {
    ["ifcXML", "iso_10303_28", "uos"].iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// Whether the element describes the file.
pub(super) fn is_header(name: &str) -> bool {
    ["header", "iso_10303_28_header", "schema_population", "express"].iter().any(|it| name.eq_ignore_ascii_case(it))
}

pub(super) struct Header {
    /// As `FILE_SCHEMA` would name it.
    pub(super) schema: String,
    pub(super) release: Release,
    pub(super) warning: Option<Error>,
}

impl Header {
    /// Reads as far as the first entity.
    pub(super) fn read(events: Events<'_>) -> Result<Self, Error> {
        let (mut root, mut schemas) = (None, Vec::new());
        events.each(|event| {
            let Event::Start(tag) = event else { return Ok(true) };
            if root.is_none() && !is_container(tag.name) {
                let message =
                    format_args!("not an IFC file: it is XML whose root is <{}>, not <ifcXML>", shown(tag.name));
                return Err(Error::new(ErrorKind::Format, message).at_line(tag.line));
            }
            root.get_or_insert((tag.name.eq_ignore_ascii_case("ifcXML"), tag.line));
            schemas.extend(named_schemas(tag));
            Ok(is_container(tag.name) || !super::layout::is_type_name(tag.name))
        })?;
        let (is_ifc, line) = root.unwrap_or((false, 1));
        let refusal = |message: &str| Error::new(ErrorKind::Format, message).at_line(line);
        // Early schemas of IFC4X3 kept IFC4's namespace, so the most specific name holds.
        let (schema, warning) = match schemas.into_iter().max() {
            Some(schema) => (schema, None),
            None if is_ifc => ("IFC4".to_owned(), Some(refusal("no namespace names the schema; it is read as IFC4"))),
            None => return Err(refusal("not an IFC file: no namespace or configuration names an IFC schema")),
        };
        let release = Release::of_schema(&schema).ok_or_else(|| refusal(&schema::unknown(&schema)))?;
        Ok(Self { schema, release, warning })
    }
}

fn named_schemas<'a>(tag: &'a Tag<'_>) -> impl Iterator<Item = String> + 'a {
    let names = ["xmlns", "schemaLocation", "SchemaLocation", "configuration", "express", "schema"];
    let hints = tag.attributes.iter().filter(move |(key, _)| names.iter().any(|name| key.contains(name)));
    hints.flat_map(|(_, value)| schemas_in(value))
}

/// Addresses spell a release as `IFC2x3`, `IFC4X3_ADD2`, `IFC4_3`, `IFC4.3` or `IFC4/3`.
fn schemas_in(address: &str) -> Vec<String> {
    let address = address.to_ascii_uppercase();
    let schema = |rest: &str| match *rest.as_bytes() {
        [b'2' | b'4', b'X' | b'_' | b'.' | b'/', b'0'..=b'9', b'0'..=b'9', ..] => Some(format!("IFC{}", &rest[..1])),
        [b'2' | b'4', b'X' | b'_' | b'.' | b'/', b'1'..=b'9', ..] => Some(format!("IFC{}X{}", &rest[..1], &rest[2..3])),
        [b'2', b'X', ..] => Some("IFC2X".to_owned()),
        [b'4' | b'5', ..] => Some(format!("IFC{}", &rest[..1])),
        _ => None,
    };
    address.split("IFC").skip(1).filter_map(schema).collect()
}
