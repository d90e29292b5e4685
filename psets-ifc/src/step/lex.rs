//! The pieces of syntax that the index and the parser share.

use std::borrow::Cow;
use std::ops::Range;

use super::{Cause, Syntax, text, vector};

pub(super) fn is_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// `token` without its line breaks.
pub(crate) fn unbroken(token: &[u8]) -> Cow<'_, [u8]> {
    if token.iter().any(|byte| is_break(*byte)) {
        token.iter().copied().filter(|byte| !is_break(*byte)).collect()
    } else {
        Cow::Borrowed(token)
    }
}

/// The first of `needles` at or after `at`.
///
/// The next one is nearly always within a few dozen bytes, where `memchr`'s call and set-up cost more than its search.
#[inline(always)]
pub(super) fn find<const N: usize>(bytes: &[u8], mut at: usize, needles: [u8; N]) -> Option<usize> {
    while let Some(block) = bytes.get(at..)?.first_chunk::<32>() {
        let halves = block.as_chunks::<16>().0;
        let mask = vector::any_of(&halves[0], needles) | vector::any_of(&halves[1], needles) << 16;
        if mask != 0 {
            return Some(at + mask.trailing_zeros() as usize);
        }
        at += 32;
    }
    bytes[at..].iter().position(|byte| needles.contains(byte)).map(|offset| at + offset)
}

/// The offset after `word`, if it stands at `at` in any letter case, line breaks aside.
#[inline]
pub(super) fn eat(bytes: &[u8], mut at: usize, word: &[u8]) -> Option<usize> {
    for wanted in word {
        while is_break(*bytes.get(at)?) {
            at += 1;
        }
        if bytes[at].to_ascii_uppercase() != *wanted {
            return None;
        }
        at += 1;
    }
    Some(at)
}

/// The offset of the next token: past white space, comments and print directives.
#[inline(always)]
pub(crate) fn skip_space(bytes: &[u8], mut at: usize) -> Result<usize, Syntax> {
    loop {
        match bytes.get(at) {
            Some(b'!'..=b'.') => return Ok(at),
            Some(0..=b' ') => at += 1,
            Some(b'/' | b'\\') => match skip_remark(bytes, at)? {
                Some(end) => at = end,
                None => return Ok(at),
            },
            _ => return Ok(at),
        }
    }
}

/// The end of the comment or print directive at `start`, if there is one.
#[cold]
pub(super) fn skip_remark(bytes: &[u8], start: usize) -> Result<Option<usize>, Syntax> {
    let Some(mut at) = eat(bytes, start, b"/*") else {
        return Ok(eat(bytes, start, b"\\N\\").or_else(|| eat(bytes, start, b"\\F\\")));
    };
    loop {
        at = find(bytes, at, [b'*']).ok_or_else(|| Syntax::new(start, Cause::OpenComment))? + 1;
        if let Some(end) = eat(bytes, at, b"/") {
            return Ok(Some(end));
        }
    }
}

/// The offset after the string whose opening quote is at `start`.
#[inline(always)]
pub(crate) fn string_end(bytes: &[u8], start: usize) -> Result<usize, Syntax> {
    let open = || Syntax::new(start, Cause::OpenString);
    let quote = find(bytes, start + 1, [b'\'']).ok_or_else(open)?;
    // The quote may be the character of an `\S\` escape, or the first of a pair.
    let escaped = bytes[quote - 1] == b'\\' && bytes[quote - 2] != b'0' || is_break(bytes[quote - 1]);
    if escaped || matches!(bytes.get(quote + 1), Some(b'\'' | b'\n' | b'\r')) {
        return text::end(bytes, start).ok_or_else(open);
    }
    Ok(quote + 1)
}

/// The offset after the `;` that ends the record in which `from` lies, outside any string.
#[inline(always)]
pub(crate) fn record_end(bytes: &[u8], from: usize) -> Result<usize, Syntax> {
    let mut at = from;
    loop {
        at = find(bytes, at, *b";'/=").ok_or_else(|| Syntax::new(from, Cause::OpenRecord))?;
        at = match bytes[at] {
            b';' => return Ok(at + 1),
            b'\'' => string_end(bytes, at)?,
            b'/' => skip_remark(bytes, at)?.unwrap_or(at + 1),
            // Without this, a record that lacks its `;` would swallow the next one unseen.
            _ => return Err(Syntax::new(from, Cause::RunOn)),
        };
    }
}

/// The id whose `#` is at `start`, and the offset after it.
#[inline(always)]
pub(crate) fn id(bytes: &[u8], start: usize) -> Result<(u64, usize), Syntax> {
    // Up to eight digits at once, with no branch on their number.
    if let Some(window @ [word @ .., _]) = bytes.get(start + 1..).and_then(<[u8]>::first_chunk::<9>) {
        const EACH: u64 = 0x0101_0101_0101_0101;
        let digits = u64::from_le_bytes(*word) ^ (EACH * 0x30);
        let others = (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80);
        let count = (others.trailing_zeros() / 8) as usize;
        if count > 0 && matches!(window[count], b' '..=b'/' | b':'..) {
            let ones = digits << (64 - 8 * count);
            let tens = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
            let hundreds = (tens.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
            return Ok((hundreds.wrapping_mul(10_000 << 32 | 1) >> 32, start + 1 + count));
        }
    }
    long_id(bytes, start)
}

#[cold]
fn long_id(bytes: &[u8], start: usize) -> Result<(u64, usize), Syntax> {
    let (mut id, mut end) = (0u64, None);
    for (at, &byte) in bytes.iter().enumerate().skip(start + 1) {
        if byte.is_ascii_digit() {
            let longer = id.checked_mul(10).and_then(|id| id.checked_add(u64::from(byte - b'0')));
            id = longer.ok_or_else(|| Syntax::new(start, Cause::LargeId))?;
            end = Some(at + 1);
        } else if !is_break(byte) {
            break;
        }
    }
    end.map(|end| (id, end)).ok_or_else(|| Syntax::expected(start + 1, &"the digits of an id"))
}

const KEYWORD: u8 = 1;
const NUMBER: u8 = 2;

static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 128 {
        classes[byte] = match byte as u8 {
            b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-' | b'\n' | b'\r' => KEYWORD | NUMBER,
            b'!' => KEYWORD,
            // C runtimes print infinity as `1.#INF`, which is one unreadable value and not broken syntax.
            b'.' | b'+' | b'#' => NUMBER,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

#[inline(always)]
fn run_end(bytes: &[u8], start: usize, class: u8) -> usize {
    let mut end = start;
    // Capitals and digits, which are most of every keyword and number, 16 at a time.
    while let Some(block) = bytes.get(end..).and_then(<[u8]>::first_chunk::<16>) {
        let point = if class == NUMBER { b'.' } else { b'_' };
        let count = vector::within(block, [*b"AZ", *b"09", [point; 2]]).trailing_ones();
        end += count as usize;
        if count < 16 {
            break;
        }
    }
    while bytes.get(end).is_some_and(|byte| CLASSES[usize::from(*byte)] & class != 0) {
        end += 1;
    }
    while end > start && is_break(bytes[end - 1]) {
        end -= 1;
    }
    end
}

#[inline(always)]
pub(super) fn keyword_end(bytes: &[u8], start: usize) -> usize {
    run_end(bytes, start, KEYWORD)
}

#[inline(always)]
pub(super) fn number_end(bytes: &[u8], start: usize) -> usize {
    run_end(bytes, start, NUMBER)
}

/// The offset after `byte`, which must be the next token.
#[inline]
pub(super) fn expect(bytes: &[u8], at: usize, byte: u8, what: &'static &'static str) -> Result<usize, Syntax> {
    let at = skip_space(bytes, at)?;
    if bytes.get(at) == Some(&byte) { Ok(at + 1) } else { Err(Syntax::expected(at, what)) }
}

/// What stands before a record's attributes: `#12=KEYWORD(`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Head {
    pub(crate) id: u64,
    /// Empty for an instance of several entities at once, `#12=(A()B())`.
    pub(crate) keyword: Range<usize>,
    /// The offset after the opening parenthesis.
    pub(crate) body: usize,
}

/// Reads the head of the record whose `#` is at `start`.
pub(crate) fn head(bytes: &[u8], start: usize) -> Result<Head, Syntax> {
    let (id, at) = id(bytes, start)?;
    let at = skip_space(bytes, expect(bytes, at, b'=', &"`=` after a record's id")?)?;
    let keyword = at..keyword_end(bytes, at);
    let body = expect(bytes, keyword.end, b'(', &"an entity's name and `(`")?;
    Ok(Head { id, keyword, body })
}

/// [`Head::body`] of a record that the index has accepted.
#[inline]
pub(super) fn body(bytes: &[u8], start: usize) -> Result<usize, Syntax> {
    match find(bytes, start, *b"(/") {
        Some(at) if bytes[at] == b'(' => Ok(at + 1),
        _ => head(bytes, start).map(|head| head.body),
    }
}
