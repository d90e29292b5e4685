//! The encoding of a CSV file. Excel saves one in the system's code page, and the file does not say which that is.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, WINDOWS_1252};

use super::{MAX_TITLE_ROWS, Reader, csv};
use crate::Error;
use psets_core::Diagnostics;

/// The code pages that are tried against the caller's evidence. Of two that fit alike, the earlier is the likelier.
const CODE_PAGES: [&encoding_rs::Encoding; 20] = [
    WINDOWS_1252,
    encoding_rs::WINDOWS_1250,
    encoding_rs::WINDOWS_1251,
    encoding_rs::WINDOWS_1253,
    encoding_rs::WINDOWS_1254,
    encoding_rs::WINDOWS_1255,
    encoding_rs::WINDOWS_1256,
    encoding_rs::WINDOWS_1257,
    encoding_rs::WINDOWS_1258,
    encoding_rs::WINDOWS_874,
    encoding_rs::SHIFT_JIS,
    encoding_rs::GBK,
    encoding_rs::BIG5,
    encoding_rs::EUC_KR,
    encoding_rs::MACINTOSH,
    encoding_rs::X_MAC_CYRILLIC,
    encoding_rs::IBM866,
    encoding_rs::KOI8_R,
    encoding_rs::ISO_8859_2,
    encoding_rs::EUC_JP,
];

/// How many rows below the header are looked at to recognise a code page.
const SAMPLED_ROWS: usize = 500;

/// A text encoding. It parses from its name or from the number of its Windows code page, in any letter case.
///
/// ```
/// use psets_formats::sheet::Encoding;
///
/// assert_eq!("cp1251".parse::<Encoding>()?.to_string(), "Windows-1251");
/// assert_eq!("932".parse::<Encoding>()?, "shift_jis".parse()?);
/// # Ok::<(), psets_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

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
            Error::new(
                psets_core::ErrorKind::InvalidDefinition,
                format_args!("{name:?} is not a known encoding, such as {examples}"),
            )
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name().replace("windows", "Windows"))
    }
}

impl Encoding {
    fn has(self, letter: char) -> bool {
        !self.0.encode(letter.encode_utf8(&mut [0; 4])).2
    }

    fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        self.0.decode_without_bom_handling_and_without_replacement(bytes)
    }
}

/// Which letters a file could keep.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum SavedAs {
    /// UTF-8, UTF-16 or a workbook.
    #[default]
    Unicode,
    /// Any code page could have given these bytes.
    Ascii,
    CodePage {
        encoding: Encoding,
        is_guess: bool,
    },
}

impl SavedAs {
    pub(super) fn may_stand_for(self, found: char, letter: char) -> bool {
        let looks_alike = || deunicode::deunicode_char(letter).is_some_and(|plain| plain.chars().eq([found]));
        !letter.is_ascii()
            && match self {
                Self::Ascii => found == '?',
                Self::CodePage { encoding, .. } if !encoding.has(letter) => found == '?' || looks_alike(),
                // Where the code page is in doubt, so is what it lacks.
                Self::CodePage { is_guess: true, .. } => found == '?',
                // The file may have been saved in the commonest code page first.
                _ => found == '?' && !Encoding(WINDOWS_1252).has(letter),
            }
    }
}

/// The text of a CSV file, with its line ends as they are. `None` means that the report has a fault.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    reader: &Reader<'_>,
    report: &mut Diagnostics,
) -> Option<(Cow<'a, str>, SavedAs)> {
    let is_marked = encoding_rs::Encoding::for_bom(bytes).is_some();
    if let Some(encoding) = reader.encoding.filter(|_| !is_marked) {
        return decode_as(bytes, encoding, false, report);
    }
    // Only UTF-16 has zeros, but for the padding with which old tools end a file.
    let is_utf16 = bytes.iter().take(64).filter(|byte| **byte == 0).count() * 8 > bytes.len().min(64);
    if is_marked || is_utf16 {
        return Some((crate::text::decode_exactly(bytes, report)?, SavedAs::Unicode));
    }
    let Some(first) = bytes.iter().position(|byte| !byte.is_ascii()) else {
        return Some((String::from_utf8_lossy(bytes), SavedAs::Ascii));
    };
    let (encoding, is_guess) = recognise(bytes, reader);
    if encoding.0 != UTF_8 {
        let certainty = if is_guess { "that is a guess" } else { "known texts confirm that" };
        let line = line_of(bytes, first);
        report.warn_at(line, format_args!("the file is not UTF-8, and was read as {encoding}; {certainty}"));
    }
    decode_as(bytes, encoding, is_guess, report)
}

fn line_of(bytes: &[u8], offset: usize) -> usize {
    bytes[..offset].iter().filter(|byte| **byte == b'\n').count() + 1
}

fn decode_as<'a>(
    bytes: &'a [u8],
    encoding: Encoding,
    is_guess: bool,
    report: &mut Diagnostics,
) -> Option<(Cow<'a, str>, SavedAs)> {
    let (text, is_malformed) = encoding.0.decode_without_bom_handling(bytes);
    if is_malformed {
        let line = text.find(char::REPLACEMENT_CHARACTER).map(|offset| line_of(text.as_bytes(), offset));
        report.fault_at(line, format_args!("this is not valid {encoding} text; save the file as UTF-8"));
        return None;
    }
    let is_unicode = encoding.0.output_encoding() == UTF_8;
    Some((text, if is_unicode { SavedAs::Unicode } else { SavedAs::CodePage { encoding, is_guess } }))
}

/// The encoding of a file without a byte-order mark, and whether it is only a guess.
fn recognise(bytes: &[u8], reader: &Reader<'_>) -> (Encoding, bool) {
    let sample = sample(bytes);
    let score = |text: &str| {
        let tab = csv::read(text, reader.is_header, &mut Diagnostics::default());
        tab.header.iter().chain(&tab.rows).map(reader.evidence).sum::<usize>()
    };
    let (is_utf8, as_utf8) = (str::from_utf8(bytes).is_ok(), score(&String::from_utf8_lossy(&sample)));
    if is_utf8 && as_utf8 > 0 {
        return (Encoding(UTF_8), false);
    }
    // A few Chinese or Korean words can be valid UTF-8 by chance. Text in an alphabet cannot.
    let candidates = CODE_PAGES.into_iter().filter(|page| !is_utf8 || !page.is_single_byte()).map(Encoding);
    let mut readings: Vec<_> = candidates
        .filter_map(|encoding| encoding.decode(&sample).map(|text| (encoding, score(&text), text)))
        .filter(|(_, score, _)| *score > as_utf8)
        .collect();
    let highest = readings.iter().map(|(_, score, _)| *score).max();
    readings.retain(|(_, score, _)| Some(*score) == highest);

    match &readings[..] {
        [] if is_utf8 || as_utf8 > 0 || is_damaged_utf8(&sample) => (Encoding(UTF_8), false),
        [] => (guess(&sample), true),
        [(first, _, text), others @ ..] if others.iter().all(|(_, _, other)| other == text) => (*first, false),
        [(first, ..), ..] => {
            let guess = guess(&sample);
            (if readings.iter().any(|(encoding, ..)| *encoding == guess) { guess } else { *first }, true)
        }
    }
}

/// The first rows, which hold the header, and then rows that differ in their bytes outside ASCII.
fn sample(bytes: &[u8]) -> Vec<u8> {
    // No code page has a quotation mark or a line end inside a letter.
    let mut is_quoted = false;
    let mut rows = bytes.split_inclusive(|byte| {
        is_quoted ^= *byte == b'"';
        !is_quoted && matches!(byte, b'\n' | b'\r')
    });
    let is_filled = |row: &&[u8]| row.iter().any(u8::is_ascii_alphanumeric) || !row.is_ascii();
    let mut sample: Vec<u8> = rows.by_ref().filter(is_filled).take(MAX_TITLE_ROWS + 1).flatten().copied().collect();
    let mut seen = HashSet::<Vec<u8>>::new();
    let is_new =
        |row: &&[u8]| !row.is_ascii() && seen.insert(row.iter().copied().filter(|it| !it.is_ascii()).collect());
    sample.extend(rows.filter(is_new).take(SAMPLED_ROWS).flatten());
    sample
}

/// Whether there are as many good letters of UTF-8 as bad bytes. Any other reading would garble those letters.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let letters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|it| !it.is_ascii()).count();
    letters >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// Whether text is plain ASCII but for the signs of units and at most two accented letters, all in likely places. That
/// is too little for the detector, which takes `m³` for the Polish `mł`.
fn is_barely_accented(text: &str) -> bool {
    let is_sign = |letter: char| "²³°·µ±×€£Ø½®–‘’“”\u{a0}".contains(letter);
    let is_accented = |letter: char| !letter.is_ascii() && !is_sign(letter);
    let is_unlikely = |(first, second): (char, char)| match first {
        '³' | '±' | '£' | '®' | 'Ø' if second.is_ascii_lowercase() => true,
        _ => !first.is_ascii() && !second.is_ascii() && (is_accented(first) || is_accented(second)),
    };
    let accented: HashSet<_> = text.chars().filter(|letter| is_accented(*letter)).collect();
    accented.len() <= 2
        && accented.iter().all(|letter| letter.is_alphabetic())
        && !text.chars().zip(text.chars().skip(1)).any(is_unlikely)
}

fn guess(sample: &[u8]) -> Encoding {
    if is_barely_accented(&WINDOWS_1252.decode_without_bom_handling(sample).0) {
        return Encoding(WINDOWS_1252);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    Encoding(detector.guess(None, Utf8Detection::Deny))
}
