//! Dates and times as spreadsheets have them. To a spreadsheet, a day and its midnight are the same number.

use psets_core::measure::DataType;

/// The text as a value of this data type is spelt, if it is a date or a time in another spelling.
pub(super) fn fitted(text: &str, data_type: Option<DataType>) -> Option<String> {
    let text = text.trim();
    let (date, time) = text.split_once(['T', ' ']).unwrap_or((text, "00:00"));
    match data_type? {
        DataType::Date => iso_date(date).filter(|_| with_seconds(time).is_some_and(|time| time == "00:00:00")),
        DataType::DateTime => Some(format!("{}T{}", iso_date(date)?, with_seconds(time)?)),
        DataType::TimeOfDay => with_seconds(text),
        DataType::Duration => {
            let time = with_seconds(text)?;
            Some(format!("PT{}H{}M{}S", &time[..2], &time[3..5], &time[6..]))
        }
        _ => None,
    }
}

/// `2024-03-31` for that, for `2024/3/31`, `31.03.2024` and `3/31/2024`. `None` for `1/2/2024`, which could be two days.
fn iso_date(date: &str) -> Option<String> {
    let parts: Vec<_> = date.split(['-', '/', '.']).collect();
    let numbers: Vec<u16> = parts.iter().map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (year, month, day) = match numbers[..] {
        [year, month, day] if parts[0].len() == 4 => (year, month, day),
        [_, _, _] if parts[2].len() != 4 => return None,
        [day, month, year] if date.contains('.') || day > 12 || day == month => (year, month, day),
        [month, day, year] if day > 12 => (year, month, day),
        _ => return None,
    };
    Some(format!("{year:04}-{month:02}-{day:02}"))
}

/// `09:30:00` for that, for `09:30` and for `9:30`.
fn with_seconds(time: &str) -> Option<String> {
    let time = format!("{}{time}", if time.find(':') == Some(1) { "0" } else { "" });
    if has_form(&time, "00:00") { Some(time + ":00") } else { Some(time).filter(|time| has_form(time, "00:00:00")) }
}

/// In `form`, a zero stands for any digit.
fn has_form(text: &str, form: &str) -> bool {
    let fits = |(found, wanted): (u8, u8)| found == wanted || wanted == b'0' && found.is_ascii_digit();
    text.len() == form.len() && text.bytes().zip(form.bytes()).all(fits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn midnight_is_added_or_dropped_and_no_other_time_is() {
        let cases = [
            ("2024-03-31", DataType::DateTime, Some("2024-03-31T00:00:00")),
            ("2024-03-31 9:30", DataType::DateTime, Some("2024-03-31T09:30:00")),
            ("2024-03-31T00:00:00", DataType::Date, Some("2024-03-31")),
            ("2024-03-31T09:30:00", DataType::Date, None),
            ("2024-03-31T00:00:00Z", DataType::DateTime, None),
            ("1.2.2024", DataType::Date, Some("2024-02-01")),
            ("3/31/2024 0:00", DataType::Date, Some("2024-03-31")),
            ("1/2/2024", DataType::Date, None),
            ("9:30", DataType::TimeOfDay, Some("09:30:00")),
            ("01:30", DataType::Duration, Some("PT01H30M00S")),
            ("2024-03-31", DataType::Label, None),
        ];
        for (text, data_type, expected) in cases {
            assert_eq!(fitted(text, Some(data_type)).as_deref(), expected, "{text}");
        }
    }
}
