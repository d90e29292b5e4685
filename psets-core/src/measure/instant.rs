//! The order of dates, times and durations.

use std::cmp::Ordering;

use super::iso8601::{is_date, is_date_time, is_duration, is_time, period, without_zone};
use crate::{Error, ErrorKind};

const DAY: f64 = 86_400.0;

/// The most that a zone is ahead of UTC or behind it, in seconds.
const WIDEST_ZONE: f64 = 14.0 * 3600.0;

/// The order of two dates, times or durations, by what they mean and not by their spelling.
///
/// Times with zones compare as instants. A date compares with a date and time by the day that is written.
///
/// ```
/// use psets_core::measure::compare_times;
///
/// assert!(compare_times("2026-03-01T00:30:00+02:00", "2026-02-28T23:00:00Z")?.is_lt());
/// assert!(compare_times("P1Y", "12 months")?.is_eq());
/// # Ok::<(), psets_core::Error>(())
/// ```
///
/// # Errors
///
/// If either is none of these, or they are of different sorts. Also if the order depends on what is not said: on the
/// zone of a time where only the other has one, or on the length of a month, as for `P1M` and `P30D`.
pub fn compare_times(a: &str, b: &str) -> Result<Ordering, Error> {
    let refusal =
        |why: &str| Error::new(ErrorKind::WrongMeasure, format_args!("cannot compare {a:?} with {b:?}: {why}"));
    // The least and the most by which `a` may be after `b`.
    let ((least, most), doubt) = match (Time::read(a.trim()), Time::read(b.trim())) {
        (Some(Time::Date(a)), Some(Time::Date(b) | Time::Moment(b, _)))
        | (Some(Time::Moment(a, _)), Some(Time::Date(b))) => return Ok(a.total_cmp(&b)),
        (Some(Time::Moment(day, a)), Some(Time::Moment(other_day, b))) => (a.after(b, day - other_day), ZONE),
        (Some(Time::OfDay(a)), Some(Time::OfDay(b))) => (a.after(b, 0.0), ZONE),
        (Some(Time::Period(months, seconds)), Some(Time::Period(other_months, other_seconds))) => {
            let (years, months) = ((months - other_months) / 12.0, (months - other_months) % 12.0);
            let [short, long] = [(365.0, 28.0), (366.0, 31.0)]
                .map(|(year, month)| (years.trunc() * year + months * month) * DAY + seconds - other_seconds);
            (
                (short.min(long), short.max(long)),
                "months and years differ in length; give both in months, or both in days",
            )
        }
        _ => return Err(refusal("write both alike, as 2026-03-31, 2026-03-31T14:30:00, 14:30:00 or P1Y6M")),
    };
    let [least, most] = [least, most].map(|difference| difference.partial_cmp(&0.0));
    least.filter(|_| least == most).ok_or_else(|| refusal(doubt))
}

/// A number by which to sort a date, a time or a duration in ISO 8601; `None` for any other text.
///
/// It agrees with [`compare_times`] wherever that can tell. Elsewhere a month has its mean length, and a time without a
/// zone is in UTC.
pub fn time_rank(text: &str) -> Option<f64> {
    let in_utc = |clock: Clock| clock.0 - clock.1.unwrap_or(0.0);
    let is_iso = is_date(text) || is_date_time(text) || is_time(text) || is_duration(text);
    Some(match is_iso.then(|| Time::read(text))?? {
        Time::Date(day) => day * DAY,
        Time::Moment(day, clock) => day * DAY + in_utc(clock),
        Time::OfDay(clock) => in_utc(clock),
        Time::Period(months, seconds) => months * 365.25 / 12.0 * DAY + seconds,
    })
}

const ZONE: &str = "only one has a zone; give both one, such as Z or +01:00, or neither";

/// Days count from an arbitrary one.
enum Time {
    Date(f64),
    Moment(f64, Clock),
    OfDay(Clock),
    /// Months and seconds.
    Period(f64, f64),
}

/// Seconds since midnight, and those that its zone is ahead of UTC.
#[derive(Clone, Copy)]
struct Clock(f64, Option<f64>);

impl Time {
    fn read(text: &str) -> Option<Self> {
        match text.split_once('T') {
            Some((date, time)) if is_date_time(text) => Some(Self::Moment(day(date)?, Clock::read(time)?)),
            _ if is_date(text) => day(without_zone(text)).map(Self::Date),
            _ if is_time(text) => Clock::read(text).map(Self::OfDay),
            _ if is_duration(text) => duration(text),
            _ => duration(&period(text)?),
        }
    }
}

impl Clock {
    fn read(text: &str) -> Option<Self> {
        let seconds = |clock: &str| {
            let parts = clock.split(':').zip([3600.0, 60.0, 1.0]);
            parts.map(|(part, unit)| Some(part.parse::<f64>().ok()? * unit)).sum::<Option<f64>>()
        };
        let local = without_zone(text);
        let zone = match text[local.len()..].split_at_checked(1) {
            None => None,
            Some(("Z", _)) => Some(0.0),
            Some((sign, offset)) => Some(seconds(offset)? * if sign == "-" { -1.0 } else { 1.0 }),
        };
        Some(Self(seconds(local)?, zone))
    }

    /// The least and the most seconds by which it may be after a time that is `days` earlier in the calendar.
    fn after(self, other: Self, days: f64) -> (f64, f64) {
        let whole = days * DAY - self.1.unwrap_or(0.0) + other.1.unwrap_or(0.0);
        // To microseconds, since fractions of a second round differently at different hours.
        let difference = ((whole + self.0 - other.0) * 1e6).round() / 1e6;
        let doubt = if self.1.is_some() == other.1.is_some() { 0.0 } else { WIDEST_ZONE };
        (difference - doubt, difference + doubt)
    }
}

fn day(date: &str) -> Option<f64> {
    let mut parts = date.split('-').map(|part| part.parse::<i32>().ok());
    let (year, month, day) = (parts.next()??, parts.next()??, parts.next()??);
    // Years start in March here, so that a leap day is the last of its year.
    let (year, month) = (year + 400 - i32::from(month < 3), (month + 9) % 12);
    Some(f64::from(year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day))
}

fn duration(text: &str) -> Option<Time> {
    let (sign, body) = text.strip_prefix("-P").map_or((1.0, &text[1..]), |body| (-1.0, body));
    let (mut months, mut seconds, mut is_of_day) = (0.0, 0.0, false);
    for part in body.split_inclusive(char::is_alphabetic) {
        let (number, designator) = part.split_at(part.len() - 1);
        let (total, unit) = match designator {
            "T" => {
                is_of_day = true;
                continue;
            }
            "Y" => (&mut months, 12.0),
            "M" if !is_of_day => (&mut months, 1.0),
            "W" => (&mut seconds, 7.0 * DAY),
            "D" => (&mut seconds, DAY),
            "H" => (&mut seconds, 3600.0),
            "M" => (&mut seconds, 60.0),
            _ => (&mut seconds, 1.0),
        };
        *total += sign * number.parse::<f64>().ok()? * unit;
    }
    Some(Time::Period(months, seconds))
}

#[cfg(test)]
mod tests {
    use std::cmp::Ordering::*;

    use super::*;

    #[test]
    fn times_compare_by_what_they_mean() {
        for (a, b, order) in [
            ("2024-03-01T00:30:00.1+01:00", "2024-02-29T23:30:00.10Z", Some(Equal)),
            ("2026-01-01T01:00:00+02:00", "2025-12-31T20:00:00-05:00", Some(Less)),
            ("2025-12-31T24:00:00", "2026-01-01T00:00:00", Some(Equal)),
            ("2026-01-01T10:00:00Z", "2026-01-01", Some(Equal)),
            ("2026-01-03T10:00:00Z", "2026-01-01T10:00:00", Some(Greater)),
            ("2026-01-01T12:00:00Z", "2026-01-01T10:00:00", None),
            ("12:00:00+02:00", "11:00:00Z", Some(Less)),
            ("P10Y", "P9Y", Some(Greater)),
            ("PT90M", "PT1H30M", Some(Equal)),
            ("P1Y", "P400D", Some(Less)),
            ("-P1D", "0 s", Some(Less)),
            ("P1M", "P30D", None),
            ("2026-01-01", "12:00:00", None),
            ("2026-01-01", "soon", None),
        ] {
            assert_eq!(compare_times(a, b).ok(), order, "{a} {b}");
            assert_eq!(compare_times(b, a).ok(), order.map(Ordering::reverse), "{b} {a}");
        }
    }

    #[test]
    fn each_day_follows_the_one_before() {
        let dates = (1899..2002).flat_map(|year| (0..12 * 31).map(move |at| (year, at / 31 + 1, at % 31 + 1)));
        let dates = dates.map(|(year, month, day)| format!("{year}-{month:02}-{day:02}")).filter(|date| is_date(date));
        let days: Vec<_> = dates.map(|date| day(&date).unwrap()).collect();
        assert!(days.len() > 37_000 && days.windows(2).all(|pair| pair[1] - pair[0] == 1.0));
    }
}
