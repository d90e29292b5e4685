//! Bytes to text, by one rule for every kind of file.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, ErrorKind};

/// A text encoding. It parses from its name or from the number of its Windows code page, in any letter case.
///
/// ```
/// use psets_core::text::Encoding;
///
/// assert_eq!("cp1251".parse::<Encoding>()?.to_string(), "windows-1251");
/// assert_eq!("932".parse::<Encoding>()?, "shift_jis".parse()?);
/// # Ok::<(), psets_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    /// What a file is taken for unless it, or the caller, says otherwise.
    pub const UTF_8: Self = Self(encoding_rs::UTF_8);

    /// The encoding that a byte-order mark at the start of the bytes names.
    pub fn of_mark(bytes: &[u8]) -> Option<Self> {
        encoding_rs::Encoding::for_bom(bytes).map(|(encoding, _)| Self(encoding))
    }

    /// Whether a file in this encoding can hold the letter.
    pub fn has(self, letter: char) -> bool {
        !self.0.encode(letter.encode_utf8(&mut [0; 4])).2
    }
}

/// The text of a file. A byte-order mark says what its bytes are. Without one they are UTF-8, and `named` says what they
/// are if they are not: a weekly job names the same encoding for whatever file comes.
///
/// # Errors
///
/// If they are none of these. The error has the line of the first byte at fault. Also if they are two different texts
/// in UTF-8 and in a named encoding of several bytes to a letter, since that happens by chance.
pub fn decode(bytes: &[u8], named: Option<Encoding>) -> Result<Cow<'_, str>, Error> {
    let (text, used, is_malformed) = named.unwrap_or(Encoding::UTF_8).0.decode(bytes);
    // UTF-16 and ISO-2022-JP write their letters with NUL and ESC, which is valid UTF-8 and yet no text.
    let is_only_named = !used.is_ascii_compatible() && (bytes.contains(&0) || bytes.contains(&0x1B));
    if used != encoding_rs::UTF_8
        && !is_only_named
        && let Ok(utf8) = str::from_utf8(bytes)
    {
        if used.is_single_byte() || is_malformed || text == utf8 {
            return Ok(utf8.into());
        }
        let doubt = format!("the text may be UTF-8 or {}; save it as UTF-8 with a byte-order mark", used.name());
        return Err(Error::new(ErrorKind::Input, doubt).advise("if it is UTF-8 already, leave out {}", "encoding"));
    }
    if !is_malformed {
        return Ok(text);
    }
    let line = text.split(char::REPLACEMENT_CHARACTER).next().map_or(0, |before| before.matches('\n').count()) + 1;
    let error = Error::new(ErrorKind::Input, format_args!("the text is not {}", used.name())).at_line(line);
    Err(error.advise("save it as UTF-8, or name its encoding, such as windows-1252, with {}", "encoding"))
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let label = name.trim().to_ascii_lowercase().replace(['_', ' '], "-");
        let digits = ["windows", "win", "cp", "ms"].iter().find_map(|prefix| label.strip_prefix(prefix));
        let by_number = digits.unwrap_or(&label).trim_start_matches('-').parse().ok().and_then(codepage::to_encoding);
        // The other spellings are Python's.
        let labels = [&label, label.trim_end_matches("-sig"), &label.replace("-roman", ""), &label.replace('-', "")];
        let by_label = labels.iter().find_map(|label| encoding_rs::Encoding::for_label(label.as_bytes()));
        by_label.or(by_number).filter(|found| *found != encoding_rs::REPLACEMENT).map(Self).ok_or_else(|| {
            let examples = "utf-8, windows-1250, windows-1251, shift_jis or gbk";
            Error::new(ErrorKind::Input, format_args!("{name:?} is not a known encoding, such as {examples}"))
        })
    }
}

impl TryFrom<String> for Encoding {
    type Error = Error;

    fn try_from(name: String) -> Result<Self, Error> {
        name.parse()
    }
}

impl From<Encoding> for String {
    fn from(encoding: Encoding) -> Self {
        encoding.to_string()
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_comes_before_the_name_and_nothing_is_guessed() {
        let czech = Some("windows-1250".parse().unwrap());
        assert_eq!(decode(b"Dve\xF8e", czech).unwrap(), "Dveře");
        assert_eq!(decode("\u{FEFF}Dveře".as_bytes(), czech).unwrap(), "Dveře");
        assert_eq!(decode(b"\xFF\xFEa\0", None).unwrap(), "a");
        let refusal = decode(b"a\nDve\xF8e", None).unwrap_err();
        assert_eq!((refusal.line(), refusal.faults()[0].option()), (Some(2), Some("encoding")));
    }

    #[test]
    fn a_named_encoding_does_not_garble_utf_8() {
        let read = |bytes, name: &str| decode(bytes, name.parse().ok()).map_err(|error| error.message().to_owned());
        assert_eq!(read("Tür".as_bytes(), "windows-1252").unwrap(), "Tür");
        assert_eq!(read("壁".as_bytes(), "gbk").unwrap(), "壁");
        assert_eq!(read(b"\x95\xC7", "shift_jis").unwrap(), "壁");
        assert_eq!([read(b"ab", "shift_jis").unwrap(), read(b"a\0b\0", "utf-16le").unwrap()], ["ab", "ab"]);
        assert!(read("Tür".as_bytes(), "gbk").unwrap_err().starts_with("the text may be UTF-8 or GBK"));
    }
}
