//! Bytes to text, however an editor saved them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use psets_core::Diagnostics;

/// Decodes a text file, and turns its line ends into `\n`.
///
/// A byte-order mark decides, then the zero bytes of UTF-16, then valid UTF-8, then the encoding that an XML
/// declaration names. Valid UTF-8 comes before the declaration because editors re-save a file without changing that.
/// What is left is taken as Windows-1252, with a warning. Bytes that the encoding lacks are a fault.
pub(crate) fn decode(bytes: &[u8], report: &mut Diagnostics) -> Option<String> {
    decode_exactly(bytes, report).map(with_line_feeds)
}

/// Like [`decode`], with the line ends as they are.
pub(crate) fn decode_exactly<'a>(bytes: &'a [u8], report: &mut Diagnostics) -> Option<Cow<'a, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes, report), 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if malformed {
        let text = with_line_feeds(text);
        let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)).map(|index| index + 1);
        report.fault_at(line, format_args!("this is not valid {} text; save the file as UTF-8", encoding.name()));
        return None;
    }
    Some(text)
}

fn guess(bytes: &[u8], report: &mut Diagnostics) -> &'static Encoding {
    let zeros = |offset| bytes.iter().take(512).skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 8 > bytes.len().min(512) {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    let Err(error) = str::from_utf8(bytes) else { return UTF_8 };
    declared(bytes).unwrap_or_else(|| {
        let valid = &bytes[..error.valid_up_to()];
        if !valid.is_ascii() {
            // It began as UTF-8, so it is damaged, and any other reading would garble that beginning.
            return UTF_8;
        }
        let line = valid.iter().filter(|byte| **byte == b'\n').count() + 1;
        report.warn_at(line, "the file is not UTF-8, and was read as Windows-1252");
        WINDOWS_1252
    })
}

/// The legacy encoding in an XML declaration.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes()).filter(|found| found.output_encoding() != UTF_8)
}

fn with_line_feeds(text: Cow<'_, str>) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Result<(String, usize), String> {
        let mut report = Diagnostics::default();
        let text = decode(bytes, &mut report);
        report
            .finish(psets_core::ErrorKind::InvalidDefinition)
            .map(|warnings| (text.unwrap(), warnings.len()))
            .map_err(|error| error.to_string())
    }

    #[test]
    fn every_way_to_save_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for bytes in [
            "Größe\nA".into(),
            "\u{feff}Größe\r\nA".into(),
            utf16("\u{feff}Größe\rA", u16::to_le_bytes),
            utf16("Größe\r\nA", u16::to_le_bytes),
            utf16("Größe\nA", u16::to_be_bytes),
        ] {
            assert_eq!(decoded(&bytes), Ok(("Größe\nA".to_owned(), 0)));
        }
        assert_eq!(decoded(b"Gr\xF6\xDFe\nA"), Ok(("Größe\nA".to_owned(), 1)));
    }

    #[test]
    fn a_declared_encoding_is_used() {
        let (text, warnings) = decoded(b"<?xml version='1.0' encoding='Shift_JIS'?>\x95\x9D").unwrap();
        assert_eq!((text.chars().last(), warnings), (Some('幅'), 0));
    }

    #[test]
    fn damaged_utf8_is_a_fault() {
        let fault = decoded(b"Gr\xC3\xB6\n\xC3").unwrap_err();
        assert_eq!(fault, "line 2: this is not valid UTF-8 text; save the file as UTF-8");
    }
}
