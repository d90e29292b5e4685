//! The ids in a text, found without parsing it.

use super::lex::{find, id, skip_remark, string_end};
use super::vector;

/// The ids after each `#` of a text, be it in a string. This is for records whose syntax may be broken.
pub(crate) fn mentions(text: &[u8]) -> impl Iterator<Item = u64> {
    memchr::memchr_iter(b'#', text).filter_map(|at| id(text, at).ok()).map(|(id, _)| id)
}

/// The ids above `limit` that follow a `#` in the first `length` bytes of a text, be it in a string.
pub(crate) fn mentions_above(text: &[u8], length: usize, limit: u64) -> Vec<u64> {
    let (digits, mut found) = (limit.checked_ilog10().unwrap_or(0) as usize + 1, Vec::new());
    for start in (0..length).step_by(16) {
        let window = |at: usize| text.get(at..)?.first_chunk::<16>();
        // Such an id has at least as many digits, which most have not.
        let mut marks = match (window(start), window(start + digits)) {
            (Some(here), Some(ahead)) => vector::any_of(here, *b"#") & vector::within(ahead, [*b"09", *b"\n\r"]),
            _ => 0xFFFF,
        };
        while marks != 0 {
            let at = start + marks.trailing_zeros() as usize;
            if at < length && text[at] == b'#' {
                found.extend(id(text, at).ok().map(|(id, _)| id).filter(|id| *id > limit));
            }
            marks &= marks - 1;
        }
    }
    found
}

/// The ids that a text has outside its strings and comments.
pub(crate) fn references(text: &[u8]) -> References<'_> {
    References { text, at: 0, stop: b'#' }
}

/// The ids that the record at `start` refers to.
pub(crate) fn references_of(file: &[u8], start: usize) -> References<'_> {
    References { text: file, at: start + 1, stop: b';' }
}

pub(crate) struct References<'a> {
    text: &'a [u8],
    at: usize,
    /// The byte that ends the search, unless it is `#`.
    stop: u8,
}

impl Iterator for References<'_> {
    type Item = u64;

    #[inline(always)]
    fn next(&mut self) -> Option<u64> {
        loop {
            let at = find(self.text, self.at, [b'#', b'\'', b'/', self.stop])?;
            self.at = match self.text[at] {
                b'#' => match id(self.text, at) {
                    Ok((id, end)) => {
                        self.at = end;
                        return Some(id);
                    }
                    Err(_) => at + 1,
                },
                b'\'' => string_end(self.text, at).ok()?,
                b'/' => skip_remark(self.text, at).ok()?.unwrap_or(at + 1),
                _ => return None,
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn an_id_in_a_string_or_a_comment_is_no_reference() {
        let ids = |text: &str| references(text.as_bytes()).collect::<Vec<_>>();
        assert_eq!(ids(r"A('it''s #1',#2,'\X2\00E4\X0\',#3,'/* #4',*,#5);#6"), [2, 3, 5, 6]);
        assert_eq!(ids(r"A('\S\' #1',#2,/* it's #3 */#4)"), [2, 4]);
        assert!(ids(r"A('\S\'',#2)").contains(&2) && ids("A(/* it's */#2)").contains(&2));
        assert_eq!(Vec::from_iter(references_of(b"#1=A(#2);#3=B(';',#4);#5=C(#6);", 9)), [4]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(23), failure_persistence: None, ..Default::default() })]

        #[test]
        fn no_high_id_is_passed_over(text in "(#0?[0-9\n]{0,5}[,) ]?){0,30}", limit in 0..3000u64, cut in 0..200usize) {
            let (text, cut) = (text.as_bytes(), cut.min(text.len()));
            let found = [mentions_above(text, cut, limit), mentions_above(&text[cut..], text.len() - cut, limit)];
            prop_assert_eq!(found.concat(), Vec::from_iter(mentions(text).filter(|id| *id > limit)));
        }
    }
}
