//! ifcXML (ISO 10303-28), translated to STEP text so that one reader serves both.
//!
//! - [`syntax`] gives the tags and the text, with their lines.
//! - [`header`] knows the elements around the entities, and finds the schema in them.
//! - [`layout`] has each entity's attributes by name, and [`literal`] spells their values as STEP does.
//! - [`walk`] follows the nesting, and [`instances`] collects what it finds and writes the records.
//!
//! IFC2X3 makes an element of every attribute. Later releases write simple values as XML attributes, let an
//! attribute's element be the entity itself, and nest relationships under inverse attributes. Files mix these, so
//! every form is read in every release.

mod header;
mod instances;
mod layout;
mod literal;
mod syntax;
mod walk;

use self::header::Header;
pub(crate) use self::syntax::declared_encoding;
use self::syntax::{Event, Events};
use self::walk::Walk;
use crate::Error;

/// Whether the text starts with the root element of ifcXML.
pub(crate) fn has_ifc_root(start: &str) -> bool {
    let mut is_ifc = false;
    let read = Events::new(start).each(|event| {
        is_ifc = matches!(event, Event::Start(tag) if header::is_container(tag.name));
        Ok(matches!(event, Event::Text(text) if text.trim().is_empty()))
    });
    read.is_ok() && is_ifc
}

/// The model as STEP text, each record on the line of its element, and what was passed over. Geometry comes last,
/// without its attributes.
pub(crate) fn to_step(bytes: &[u8]) -> Result<(Vec<u8>, Vec<Error>), Error> {
    let text = syntax::decode(bytes);
    let mut walk = Walk::new(Header::read(Events::new(&text))?);
    Events::new(&text).each(|event| {
        match event {
            Event::Start(tag) => walk.start(tag)?,
            Event::Text(text) => walk.text(text),
            Event::End => walk.end()?,
        }
        Ok(true)
    })?;
    let (step, warnings) = walk.finish();
    // A text that was not UTF-8 must not be in STEP either, and then it is unreadable in the same way.
    Ok((step.split(syntax::UNDECODED).map(str::as_bytes).collect::<Vec<_>>().join(&0xFF), warnings))
}
