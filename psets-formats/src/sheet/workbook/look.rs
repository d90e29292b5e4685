//! What a person sees in a cell, where its number format changes the meaning of the value.

use calamine::{Data, ExcelDateTime};

use crate::sheet::Cell;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Look {
    Percentage,
    /// A whole number with leading zeros, to this many digits.
    Padded(usize),
    /// With hours, so that midnight is shown.
    WithTime,
}

impl Look {
    /// By one of Excel's format codes, such as `0.0%` or `dd.mm.yyyy hh:mm`.
    pub(super) fn of_code(code: &str) -> Option<Self> {
        let (mut letters, mut symbols) = (code.chars().take_while(|letter| *letter != ';'), String::new());
        while let Some(letter) = letters.next() {
            // Text in quotation marks, a colour or a locale, and an escaped letter say nothing of the value.
            match letter {
                '"' => _ = letters.find(|end| *end == '"'),
                '[' => _ = letters.find(|end| *end == ']'),
                '\\' | '_' | '*' => _ = letters.next(),
                _ => symbols.push(letter),
            }
        }
        if symbols.contains('%') {
            Some(Self::Percentage)
        } else if symbols.contains(['h', 'H']) {
            Some(Self::WithTime)
        } else {
            Self::of_digits(code)
        }
    }

    /// By digits that start with a zero.
    pub(super) fn of_digits(digits: &str) -> Option<Self> {
        let is_padded = digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit());
        (is_padded && (2..=32).contains(&digits.len())).then_some(Self::Padded(digits.len()))
    }

    /// By the number of one of Excel's own formats, whose code no file states.
    pub(super) fn of_built_in(number: u16) -> Option<Self> {
        match number {
            9 | 10 => Some(Self::Percentage),
            22 => Some(Self::WithTime),
            _ => None,
        }
    }
}

pub(super) fn cell(data: Data, look: Option<Look>) -> Option<Cell> {
    let shows_time = look == Some(Look::WithTime);
    Some(match data {
        Data::Empty => return None,
        Data::Int(whole) => number(whole as f64, look),
        Data::Float(real) => number(real, look),
        Data::String(text) => Cell::Text(text.into()),
        Data::Bool(truth) => Cell::Boolean(truth),
        Data::DateTime(date) if date.is_duration() => {
            Cell::Date(format!("PT{}S", (date.as_f64() * 86_400e3).round() / 1e3).into())
        }
        Data::DateTime(date) => date_cell(&iso8601(&date), shows_time),
        Data::DateTimeIso(text) => date_cell(&text, shows_time),
        Data::DurationIso(text) => Cell::Date(time_of_day(&text).unwrap_or(text).into()),
        Data::Error(error) => Cell::Error(error.to_string().into()),
    })
}

fn number(number: f64, look: Option<Look>) -> Cell {
    match look {
        Some(Look::Percentage) => Cell::Percentage(number),
        Some(Look::Padded(digits)) if number >= 0.0 && number.fract() == 0.0 && number.to_string().len() < digits => {
            Cell::Text(format!("{number:0digits$}").into())
        }
        _ => Cell::Number(number),
    }
}

fn date_cell(text: &str, shows_time: bool) -> Cell {
    let date = text.strip_suffix("T00:00:00").unwrap_or(text);
    Cell::Date(if shows_time && !date.contains(':') { format!("{date}T00:00:00").into() } else { date.into() })
}

fn iso8601(date: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, milli) = date.to_ymd_hms_milli();
    let fraction = if milli == 0 { String::new() } else { format!(".{milli:03}") };
    let time = format!("{hour:02}:{minute:02}:{second:02}{fraction}");
    if date.as_f64() < 1.0 { time } else { format!("{year:04}-{month:02}-{day:02}T{time}") }
}

/// An ods file keeps `14:30:00` as `PT14H30M00S`.
fn time_of_day(duration: &str) -> Option<String> {
    let (hours, rest) = duration.strip_prefix("PT")?.strip_suffix('S')?.split_once('H')?;
    let (minutes, seconds) = rest.split_once('M')?;
    hours.parse::<u8>().ok().filter(|hours| *hours < 24).map(|hours| format!("{hours:02}:{minutes:0>2}:{seconds:0>2}"))
}
