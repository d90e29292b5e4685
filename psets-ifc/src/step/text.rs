//! STEP strings: where they end, and their escapes in both directions.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::lex::{eat, find, unbroken};

/// The offset after the string whose opening quote is at `start`, found by following every escape.
#[cold]
pub(super) fn end(bytes: &[u8], start: usize) -> Option<usize> {
    // Each of these takes its closing backslash with it, which therefore starts no `\S\`.
    const WHOLE: [&[u8]; 7] = [b"\\", b"X0\\", b"X2\\", b"X4\\", b"X\\", b"N\\", b"F\\"];
    let mut at = start + 1;
    loop {
        at = find(bytes, at, *b"'\\")? + 1;
        if bytes[at - 1] == b'\'' {
            match eat(bytes, at, b"'") {
                Some(next) => at = next,
                None => return Some(at),
            }
        } else if let Some(next) = eat_exactly(bytes, at, b"S\\") {
            at = match eat(bytes, next, b"'") {
                Some(next) => doubled_after_shift(bytes, next).unwrap_or(next),
                None => eat(bytes, next, b"\\").unwrap_or(next),
            };
        } else if let Some(next) = WHOLE.iter().find_map(|escape| eat_exactly(bytes, at, escape)) {
            at = next;
        } else if let Some(next) = eat_exactly(bytes, at, b"P") {
            at = (b'A'..=b'I').find_map(|page| eat_exactly(bytes, next, &[page, b'\\'])).unwrap_or(at);
        }
    }
}

fn eat_exactly(bytes: &[u8], at: usize, word: &[u8]) -> Option<usize> {
    eat(bytes, at, word).filter(|end| !bytes[at..*end].iter().any(u8::is_ascii_lowercase))
}

/// Some exporters double the quote of `\S\'`. That is taken only where the second one cannot be ending the string.
fn doubled_after_shift(bytes: &[u8], at: usize) -> Option<usize> {
    let next = eat(bytes, at, b"'")?;
    let following = bytes[next..].iter().find(|byte| **byte > b' ')?;
    (!b"',)/".contains(following)).then_some(next)
}

/// The text of a string, given what stands between its quotes.
///
/// A backslash that starts no valid escape stays as it is, as in the `C:\Temp` that exporters write. A string that is not
/// [UTF-8](is_utf8) has its bytes spelt out, as in `Gr\xf6\xdfe`: it gets no wrong letters, and equals no other name.
#[inline]
pub(crate) fn decode(raw: &[u8]) -> Cow<'_, str> {
    let special = raw.iter().fold(false, |any, byte| any | matches!(byte, b'\\' | b'\'' | b'\n' | b'\r'));
    match str::from_utf8(raw) {
        Ok(text) if !special => Cow::Borrowed(text),
        _ => Cow::Owned(unescape(&unbroken(raw))),
    }
}

/// Whether the bytes are text. An exporter that wraps its lines may do so within a letter.
pub(crate) fn is_utf8(raw: &[u8]) -> bool {
    str::from_utf8(raw).is_ok() || str::from_utf8(&unbroken(raw)).is_ok()
}

/// As [`decode`], for a string whose closing quote follows `range` in `file`, which saves a loop over its bytes. It is
/// `None` unless the string [is UTF-8](is_utf8).
#[inline(always)]
pub(crate) fn decode_at(file: &[u8], range: Range<usize>) -> Option<Cow<'_, str>> {
    let is_plain = find(file, range.start, *b"\\'\n\r") == Some(range.end);
    let raw = &file[range];
    match str::from_utf8(raw) {
        Ok(text) if is_plain => Some(Cow::Borrowed(text)),
        _ => is_utf8(raw).then(|| Cow::Owned(unescape(&unbroken(raw)))),
    }
}

fn unescape(raw: &[u8]) -> String {
    let Ok(source) = str::from_utf8(raw) else { return raw.escape_ascii().to_string() };
    let mut text = String::with_capacity(source.len());
    let mut page = WINDOWS_1252;
    let mut rest = source;
    while let Some(at) = memchr::memchr2(b'\\', b'\'', rest.as_bytes()) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        let taken = match rest.as_bytes() {
            [b'\'', b'\'', ..] => {
                text.push('\'');
                2
            }
            // The second quote of `\S\''`.
            [b'\'', ..] => 1,
            escape => escaped(escape, &mut page, &mut text).unwrap_or_else(|| {
                text.push('\\');
                1
            }),
        };
        rest = &rest[taken..];
    }
    text + rest
}

/// Appends what the escape at the start of `bytes` stands for, and returns its length.
fn escaped(bytes: &[u8], page: &mut &'static Encoding, text: &mut String) -> Option<usize> {
    match bytes[1..] {
        [b'\\', ..] => {
            text.push('\\');
            Some(2)
        }
        [b'S', b'\\', low @ b' '..=b'~', ..] => {
            text.push_str(&page.decode_without_bom_handling_and_without_replacement(&[low + 128])?);
            Some(4)
        }
        [b'P', letter @ b'A'..=b'I', b'\\', ..] => {
            *page = Encoding::for_label(format!("iso-8859-{}", letter - b'A' + 1).as_bytes())?;
            Some(4)
        }
        [b'X', b'\\', high, low, ..] => {
            text.push(char::from_u32(hex(&[high, low])?)?);
            Some(5)
        }
        [b'X', width @ (b'2' | b'4'), b'\\', ..] => {
            let count = bytes[4..].iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            let (digits, after) = bytes[4..].split_at(count);
            if !after.starts_with(b"\\X0\\") {
                return None;
            }
            text.push_str(&wide(digits, if width == b'2' { 4 } else { 8 })?);
            Some(count + 8)
        }
        // Directives for printing, which are no part of the text.
        [b'N' | b'F', b'\\', ..] => Some(3),
        _ => None,
    }
}

fn hex(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |code, digit| Some(code << 4 | char::from(*digit).to_digit(16)?))
}

fn wide(digits: &[u8], width: usize) -> Option<String> {
    if !digits.len().is_multiple_of(width) {
        return None;
    }
    let codes = digits.chunks(width).filter_map(hex);
    if width == 4 {
        // The standard wants `\X4\` beyond 16 bits, but most exporters write surrogate pairs.
        char::decode_utf16(codes.map(|code| code as u16)).map(Result::ok).collect()
    } else {
        codes.map(char::from_u32).collect()
    }
}

/// The text as a string in an IFC file: between quotes, and with all but printable ASCII escaped.
///
/// ```
/// assert_eq!(psets_ifc::step_string("Tür 'A'"), r"'T\X2\00FC\X0\r ''A'''");
/// ```
pub fn step_string(text: &str) -> String {
    let mut string = String::with_capacity(text.len() + 2);
    encode(text, &mut string);
    string
}

/// Appends `text` as a STEP string, quotes included, in printable ASCII.
pub(crate) fn encode(text: &str, out: &mut String) {
    out.push('\'');
    let mut open = 0;
    for character in text.chars() {
        let width = match character {
            ' '..='~' => 0,
            ..='\u{FFFF}' => 2,
            _ => 4,
        };
        if width != open {
            out.push_str(if open == 0 { "" } else { "\\X0\\" });
            out.push_str(["", "\\X2\\", "\\X4\\"][width / 2]);
            open = width;
        }
        match character {
            '\'' | '\\' => out.extend([character; 2]),
            _ if width == 0 => out.push(character),
            _ => _ = write!(out, "{:01$X}", u32::from(character), 2 * width),
        }
    }
    out.push_str(if open == 0 { "'" } else { "\\X0\\'" });
}
