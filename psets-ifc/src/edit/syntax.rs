//! Spelling records and their attributes.

use std::io::Write;

use foldhash::HashMap;
use psets_core::Release;
use psets_core::entity::EntityType;
use psets_core::measure::DataType;

use super::encode::unwritable;
use crate::step::text;
use crate::{Error, schema};

pub(super) const NULL: &[u8] = b"$";

/// `KEYWORD(a,b)`, which with an empty keyword is a list.
pub(super) fn record(keyword: &str, attributes: impl IntoIterator<Item: AsRef<[u8]>>) -> Vec<u8> {
    let mut body = Vec::with_capacity(96);
    body.extend(keyword.bytes().map(|byte| byte.to_ascii_uppercase()).chain([b'(']));
    for (index, attribute) in attributes.into_iter().enumerate() {
        body.extend((index > 0).then_some(b','));
        body.extend_from_slice(attribute.as_ref());
    }
    body.push(b')');
    body
}

/// A record of an entity, from its attributes' names. Those that are not given are null, and those that the release
/// lacks are left out.
pub(super) fn compose(entity: EntityType, release: Release, given: &[(&str, &[u8])]) -> Vec<u8> {
    let text = |name: &str| given.iter().find(|(given, _)| *given == name).map_or(NULL, |(_, text)| text);
    record(entity.name(), schema::attributes(entity, release).iter().map(|attribute| text(attribute.name())))
}

/// The most bytes that ISO 10303-21 allows between a string's quotes.
const STRING_BYTES: usize = 32_767;

/// Checks that a text is no longer than the release allows for its type, or STEP for any.
pub(super) fn check_width(text: &str, data_type: DataType, release: Release) -> Result<(), Error> {
    // No escape takes more than 12 bytes for one.
    if text.len() > STRING_BYTES / 12 && string(text).len() - 2 > STRING_BYTES {
        let length = string(text).len() - 2;
        return Err(unwritable(format_args!(
            "an IFC file allows a text {STRING_BYTES} bytes, and this one takes {length}; shorten it"
        )));
    }
    match schema::width(data_type, release).filter(|width| text.chars().nth(*width).is_some()) {
        Some(width) => {
            let (start, length) = (text.chars().take(20).collect::<String>(), text.chars().count());
            Err(unwritable(format_args!(
                "{release} allows an {data_type} {width} characters, and the text that starts {start:?} has {length}"
            )))
        }
        None => Ok(()),
    }
}

/// A string of a type whose width the release may limit.
pub(super) fn limited_string(text: &str, data_type: DataType, release: Release) -> Result<Vec<u8>, Error> {
    check_width(text, data_type, release).map(|()| string(text))
}

pub(super) fn item(name: &str) -> Vec<u8> {
    format!(".{name}.").into_bytes()
}

pub(super) fn string(text: &str) -> Vec<u8> {
    let mut encoded = String::with_capacity(text.len() + 2);
    text::encode(text, &mut encoded);
    encoded.into_bytes()
}

pub(super) fn reference(id: u64) -> Vec<u8> {
    format!("#{id}").into_bytes()
}

pub(super) fn references(ids: &[u64]) -> Vec<u8> {
    let mut list = vec![b'('];
    for (index, id) in ids.iter().enumerate() {
        _ = write!(list, "{}#{id}", if index > 0 { "," } else { "" });
    }
    list.push(b')');
    list
}

/// The fewest digits that read back as this finite number, with the point that STEP requires.
pub(super) fn real(number: f64) -> Vec<u8> {
    let shortest = format!("{number:?}");
    let (digits, exponent) = shortest.split_once('e').map_or((&*shortest, None), |(digits, rest)| (digits, Some(rest)));
    let digits = digits.strip_suffix(".0").unwrap_or(digits);
    let point = if digits.contains('.') { "" } else { "." };
    exponent.map_or_else(|| format!("{digits}{point}"), |exponent| format!("{digits}{point}E{exponent}")).into_bytes()
}

/// The body with each reference to one of these ids replaced. What stands in strings is left alone.
pub(super) fn renumbered(body: &[u8], ids: &HashMap<u64, u64>) -> Vec<u8> {
    let (mut result, mut rest, mut in_string) = (Vec::with_capacity(body.len()), body, false);
    while let [byte, after @ ..] = rest {
        in_string ^= *byte == b'\'';
        let digits = if *byte == b'#' && !in_string { leading_digits(after) } else { "" };
        match digits.parse().ok().and_then(|id| ids.get(&id)) {
            Some(id) => result.extend(reference(*id)),
            None => result.extend(&rest[..=digits.len()]),
        }
        rest = &after[digits.len()..];
    }
    result
}

/// The body with another first attribute, which is a string or a null.
pub(super) fn with_first(body: &[u8], first: &[u8]) -> Vec<u8> {
    let (start, mut in_string) = (body.iter().position(|byte| *byte == b'(').map_or(0, |at| at + 1), false);
    let length = body[start..].iter().position(|byte| {
        in_string ^= *byte == b'\'';
        !in_string && matches!(byte, b',' | b')')
    });
    [&body[..start], first, &body[length.map_or(body.len(), |length| start + length)..]].concat()
}

fn leading_digits(text: &[u8]) -> &str {
    str::from_utf8(&text[..text.iter().take_while(|byte| byte.is_ascii_digit()).count()]).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_real_always_has_its_point() {
        let spelt = [240.0, -0.24, 1e-7, 1.5e300, 0.0].map(|number| String::from_utf8(super::real(number)).unwrap());
        assert_eq!(spelt, ["240.", "-0.24", "1.E-7", "1.5E300", "0."]);
    }
}
