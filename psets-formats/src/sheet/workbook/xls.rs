//! The number formats of an xls file's cells, from its BIFF8 records.

use std::collections::HashMap;
use std::error::Error;
use std::io::{Cursor, Read};

use super::{Appearance, Look};

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000A;
const TAB: u16 = 0x0085;
const SEVERAL_NUMBERS: u16 = 0x00BD;
const STYLE: u16 = 0x00E0;
const NUMBER: u16 = 0x0203;
const SHORT_NUMBER: u16 = 0x027E;
const FORMAT: u16 = 0x041E;
const BEGIN: u16 = 0x0809;

/// One for each tab, in the file's order.
pub(super) fn appearances(bytes: &[u8]) -> Result<Vec<Appearance>, Box<dyn Error>> {
    let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(bytes))?, Vec::new());
    // The stream of Excel 95 has another name, and other records.
    let Ok(mut workbook) = file.open_stream("Workbook") else {
        return Ok(Vec::new());
    };
    workbook.read_to_end(&mut stream)?;

    let (mut formats, mut styles, mut starts) = (HashMap::new(), Vec::new(), Vec::new());
    for (kind, data) in records(&stream) {
        match kind {
            FORMAT => formats.extend(word(data, 0).zip(format_code(data))),
            STYLE => styles.push(word(data, 2).unwrap_or_default()),
            TAB => starts.extend(data.first_chunk().map(|start| u32::from_le_bytes(*start) as usize)),
            _ => {}
        }
    }
    let look = |format: &u16| {
        Look::of_code(formats.get(format).map(String::as_str).or(ssfmt::format_code_from_id((*format).into()))?)
    };
    let by_style: Vec<_> = styles.iter().map(look).collect();
    Ok(starts.into_iter().map(|start| appearance(stream.get(start..).unwrap_or_default(), &by_style)).collect())
}

fn appearance(tab: &[u8], by_style: &[Option<Look>]) -> Appearance {
    let mut appearance = Appearance::default();
    for (kind, data) in records(tab) {
        // A row and a column come first, and then a style and a value for each cell.
        let (Some(row), Some(first)) = (word(data, 0), word(data, 2)) else { continue };
        let count = match kind {
            FORMULA | NUMBER | SHORT_NUMBER => 1,
            SEVERAL_NUMBERS => data.len().saturating_sub(6) / 6,
            _ => 0,
        };
        for index in 0..count {
            let look = word(data, 4 + 6 * index).and_then(|style| by_style.get(usize::from(style))?.clone());
            appearance.looks.extend(look.map(|look| ((u32::from(row), u32::from(first) + index as u32), look)));
        }
    }
    appearance
}

/// The kind and the data of each record, up to the end of this part of the stream or the start of a chart within it.
fn records(mut rest: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let all = std::iter::from_fn(move || {
        let (kind, length) = (word(rest, 0)?, word(rest, 2)?);
        let data;
        (data, rest) = rest[4..].split_at_checked(usize::from(length))?;
        Some((kind, data))
    });
    all.skip(1).take_while(|(kind, _)| ![BEGIN, END].contains(kind))
}

fn word(data: &[u8], offset: usize) -> Option<u16> {
    data.get(offset..)?.first_chunk().copied().map(u16::from_le_bytes)
}

/// After the format's number and the code's length stand a flag, and letters of one byte or of two.
fn format_code(data: &[u8]) -> Option<String> {
    let (flag, letters) = data.get(4..)?.split_first()?;
    let units: Vec<_> = match flag & 1 {
        0 => letters.iter().copied().map(u16::from).collect(),
        _ => letters.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect(),
    };
    Some(String::from_utf16_lossy(&units))
}
