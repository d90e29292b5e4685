//! What `str` cannot do in a constant yet.

pub(crate) const fn strip<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    match text.split_at_checked(prefix.len()) {
        Some((start, rest)) if is_same(start, prefix) => Some(rest),
        _ => None,
    }
}

/// Takes off the first of the prefixes that the text starts with, and says whether there was one.
pub(crate) const fn eat(text: &mut &str, mut prefixes: &[&str]) -> bool {
    while let [prefix, others @ ..] = prefixes {
        if let Some(rest) = strip(text, prefix) {
            *text = rest;
            return true;
        }
        prefixes = others;
    }
    false
}

pub(crate) const fn is_same(left: &str, right: &str) -> bool {
    let (mut left, mut right) = (left.as_bytes(), right.as_bytes());
    while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right)
        && *a == *b
    {
        (left, right) = (left_rest, right_rest);
    }
    left.is_empty() && right.is_empty()
}

/// Fails the build with a message of these parts. A constant cannot format, so it is put together in a buffer.
#[track_caller]
pub(crate) const fn refuse(mut parts: &[&str]) -> ! {
    let (mut buffer, mut length) = ([0; 500], 0);
    while let [part, rest @ ..] = parts {
        if let Some((place, _)) = buffer.split_at_mut(length).1.split_at_mut_checked(part.len()) {
            place.copy_from_slice(part.as_bytes());
            length += part.len();
        }
        parts = rest;
    }
    match str::from_utf8(buffer.split_at(length).0) {
        Ok(message) => panic!("{}", message),
        Err(_) => unreachable!(),
    }
}
