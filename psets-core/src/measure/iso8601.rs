//! The syntax of IFC's dates, times and durations, which is XML Schema's part of ISO 8601.

/// The number that exactly `width` digits spell.
fn digits(text: &str, width: usize) -> Option<u32> {
    (text.len() == width && is_digits(text)).then(|| text.parse().ok())?
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The text without a trailing `Z` or `±hh:mm`.
pub(super) fn without_zone(text: &str) -> &str {
    let is_offset = |zone: &str| {
        let (hours, minutes) = zone.strip_prefix(['+', '-'])?.split_once(':')?;
        Some(digits(hours, 2)? <= 14 && digits(minutes, 2)? < 60)
    };
    match text.split_at_checked(text.len().saturating_sub(6)) {
        Some((rest, zone)) if is_offset(zone) == Some(true) => rest,
        _ => text.strip_suffix('Z').unwrap_or(text),
    }
}

fn local_date(text: &str) -> Option<bool> {
    let (year, rest) = text.split_once('-')?;
    let (month, day) = rest.split_once('-')?;
    let year = digits(year, 4)?;
    let days = match digits(month, 2)? {
        1 | 3 | 5 | 7 | 8 | 10 | 12 => 31,
        4 | 6 | 9 | 11 => 30,
        2 => 28 + u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        _ => return None,
    };
    Some((1..=days).contains(&digits(day, 2)?))
}

fn local_time(text: &str) -> Option<bool> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let (hour, rest) = whole.split_once(':')?;
    let (minute, second) = rest.split_once(':')?;
    let within_day = digits(hour, 2)? < 24 && digits(minute, 2)? < 60 && digits(second, 2)? <= 60;
    Some(is_digits(fraction) && within_day || text == "24:00:00")
}

pub(super) fn is_date(text: &str) -> bool {
    local_date(without_zone(text)) == Some(true)
}

pub(super) fn is_time(text: &str) -> bool {
    local_time(without_zone(text)) == Some(true)
}

pub(super) fn is_date_time(text: &str) -> bool {
    text.split_once('T').is_some_and(|(date, time)| local_date(date) == Some(true) && is_time(time))
}

pub(super) fn is_duration(text: &str) -> bool {
    /// Whether the text is numbers, each followed by a later one of the designators.
    fn is_amounts(mut text: &str, designators: &str) -> bool {
        for designator in designators.chars() {
            if let Some((number, rest)) = text.split_once(designator) {
                let (whole, fraction) = number.split_once('.').unwrap_or((number, "0"));
                if !is_digits(whole) || !is_digits(fraction) {
                    return false;
                }
                text = rest;
            }
        }
        text.is_empty()
    }
    let Some(body) = text.strip_prefix('-').unwrap_or(text).strip_prefix('P') else { return false };
    let (date, time) = body.split_once('T').unwrap_or((body, ""));
    !body.is_empty() && !body.ends_with('T') && is_amounts(date, "YMWD") && is_amounts(time, "HMS")
}

/// The duration that whole numbers with English units spell, the largest first: `P1Y6M` for `1 year 6 months`.
pub(super) fn period(text: &str) -> Option<String> {
    let text = text.to_ascii_lowercase();
    let (mut period, mut rest) = ("P".to_owned(), text.trim());
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(|letter: char| !letter.is_ascii_digit())?);
        let after = after.trim_start();
        let (word, after) = after.split_at(after.find(|letter: char| !letter.is_alphabetic()).unwrap_or(after.len()));
        let (designator, is_of_day) = match word {
            "year" | "years" | "yr" | "a" => ('Y', false),
            "month" | "months" => ('M', false),
            "week" | "weeks" => ('W', false),
            "day" | "days" | "d" => ('D', false),
            "hour" | "hours" | "hr" | "h" => ('H', true),
            "minute" | "minutes" | "min" => ('M', true),
            "second" | "seconds" | "s" => ('S', true),
            _ => return None,
        };
        match (is_of_day, period.contains('T')) {
            (true, false) => period.push('T'),
            (false, true) => return None,
            _ => {}
        }
        period.extend(number.chars().chain([designator]));
        rest = after.trim_start_matches([',', ' ']);
    }
    is_duration(&period).then_some(period)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(test: fn(&str) -> bool, good: &[&str], bad: &[&str]) {
        good.iter().for_each(|text| assert!(test(text), "{text}"));
        bad.iter().chain(&["", "日付日付日付"]).for_each(|text| assert!(!test(text), "{text}"));
    }

    #[test]
    fn only_real_dates_and_times_pass() {
        check(is_date, &["2024-02-29", "2000-02-29Z", "2024-03-31-05:00"], &["1900-02-29", "2024-13-01", "24-1-1"]);
        check(is_time, &["14:30:00", "00:00:00.25+01:00", "24:00:00"], &["14:30", "24:00:01", "14:30:00."]);
        check(is_date_time, &["2024-03-31T14:30:00Z"], &["2024-03-31", "2024-03-31 14:30:00"]);
        check(is_duration, &["P1Y6M", "-PT1.5S", "P2W", "P0Y0M1DT8H0M0S"], &["P", "PT", "P1H", "P1M1Y", "1Y", "P1YT"]);
    }
}
