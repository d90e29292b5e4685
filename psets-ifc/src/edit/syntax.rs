//! Spelling records and their attributes.

use std::io::Write;

use foldhash::{HashMap, HashSet};
use psets_core::Release;
use psets_core::entity::EntityType;
use psets_core::measure::DataType;
use rayon::prelude::*;

use super::encode::unwritable;
use crate::step::{self, text};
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

/// Checks that a text is no longer than the release allows for its type.
pub(super) fn check_width(text: &str, data_type: DataType, release: Release) -> Result<(), Error> {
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

/// The ids that `text` seems to refer to. One inside a string counts too, which at worst keeps a record alive or an id
/// unused.
pub(super) fn mentions(text: &[u8]) -> impl Iterator<Item = u64> {
    mentions_in_first(text, text.len())
}

/// Those whose `#` is among the first `length` bytes. Their digits may run on.
fn mentions_in_first(text: &[u8], length: usize) -> impl Iterator<Item = u64> {
    memchr::memchr_iter(b'#', &text[..length]).filter_map(|at| step::id(text, at).ok()).map(|(id, _)| id)
}

/// How much of a file one thread searches at a time.
const STRETCH: usize = 1 << 20;

/// Those [`mentions`] of a whole file that are above `highest`.
pub(super) fn mentions_above(text: &[u8], highest: u64) -> HashSet<u64> {
    let found = text.par_chunks(STRETCH).enumerate().flat_map_iter(|(number, stretch)| {
        mentions_in_first(&text[number * STRETCH..], stretch.len()).filter(|id| *id > highest)
    });
    found.collect()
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

    #[test]
    fn an_id_is_found_wherever_a_stretch_ends() {
        let records = b"#7=A(#12\r\n34,#,#99999999999999999999,#9,#10);";
        for before_the_end in 0..=records.len() {
            let text = [&vec![b' '; super::STRETCH - before_the_end], &records[..]].concat();
            assert_eq!(super::mentions_above(&text, 9), [10, 1234].into_iter().collect(), "{before_the_end}");
        }
    }
}
