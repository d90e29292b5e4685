//! What a person sees in a cell, where its number format says more than its value does.

use std::rc::Rc;

use calamine::Data;
use jiff::Unit;
use jiff::civil::{DateTime, date};
use psets_core::measure::unit::is_currency;
use psets_core::text::{DecimalMark, split_number};
use ssfmt::{FormatOptions, NumberFormat};

use crate::sheet::Cell;

const SECONDS_A_DAY: f64 = 86_400.0;

/// A spreadsheet keeps 15 digits, so a larger number has none that a format could show.
const LARGEST: f64 = 1e15;

#[derive(Clone)]
pub(super) enum Look {
    /// With whether Excel shows it in the reader's own locale, which the file does not tell.
    Format(Rc<NumberFormat>, bool),
    /// An ods file has the text itself.
    Text(Rc<str>),
}

impl Look {
    /// By one of Excel's format codes, such as `0.0%` or `dd.mm.yyyy hh:mm`. `None` shows the value as it is.
    pub(super) fn of_code(code: &str) -> Option<Self> {
        let plain = code.to_lowercase();
        if ["", "general", "@"].contains(&&*plain) {
            return None;
        }
        let format = NumberFormat::parse(code).ok()?;
        let has_words = format.is_date_format() && ["mmm", "ddd", "[$-f", "[$-x"].iter().any(|it| plain.contains(it));
        Some(Self::Format(format.into(), has_words || ["mm-dd-yy", "m/d/yy", "m/d/yy h:mm"].contains(&code)))
    }

    fn text(&self, number: f64) -> Option<String> {
        let text = match self {
            Self::Format(format, _) if number.abs() < LARGEST => {
                format.try_format(number, &FormatOptions::default()).ok()?
            }
            Self::Format(..) => return None,
            Self::Text(text) => text.to_string(),
        };
        Some(text.trim().to_owned()).filter(|text| !text.is_empty())
    }
}

/// The cell, and the text that it shows if that is another than its own.
pub(super) fn cell(data: Data, look: Option<&Look>) -> Option<(Cell, Option<String>)> {
    let show = |number| look?.text(number);
    let (cell, shown) = match data {
        Data::Empty => return None,
        Data::String(text) => (Cell::Text(text), None),
        Data::Bool(truth) => (Cell::Boolean(truth), None),
        Data::Error(error) => (Cell::Error(error.to_string()), None),
        Data::Int(whole) => number(whole as f64, show(whole as f64)),
        Data::Float(real) => {
            // The file has 17 digits of a formula's result, and the spreadsheet counts 15.
            let real = if real.fract() == 0.0 { real } else { format!("{real:.14e}").parse().unwrap_or(real) };
            number(real, show(real))
        }
        Data::DateTime(span) if span.is_duration() => {
            let seconds = (span.as_f64() * SECONDS_A_DAY * 1e3).round() / 1e3;
            (Cell::Date(format!("PT{seconds}S")), show(span.as_f64()))
        }
        Data::DateTime(serial) => {
            let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
            let day = if serial.as_f64() < 1.0 { String::new() } else { format!("{year:04}-{month:02}-{day:02}T") };
            moment(&format!("{day}{hour:02}:{minute:02}:{second:02}.{milli:03}"), &show)
        }
        Data::DateTimeIso(text) => moment(&text, &show),
        Data::DurationIso(text) => (Cell::Date(time_of_day(&text).unwrap_or(text)), show(0.0)),
    };
    let is_local = matches!(look, Some(Look::Format(_, true)));
    let shown = shown.filter(|shown| !is_local && *shown != cell.text());
    Some((cell, shown))
}

fn number(number: f64, shown: Option<String>) -> (Cell, Option<String>) {
    (shown.as_deref().map_or(Cell::Number(number), |shown| meaning(number, shown)), shown)
}

/// What a number means to someone who sees it as this text: a number, one with a unit, or a code.
fn meaning(number: f64, shown: &str) -> Cell {
    let Some(start) = shown.find(|letter: char| letter.is_ascii_digit()) else {
        // An accountant's zero is a dash.
        return if number == 0.0 && !shown.contains(char::is_alphabetic) { Cell::Number(0.0) } else { shown.into() };
    };
    let start =
        start - usize::from(shown[..start].ends_with(['.', ',']) && !shown[..start].contains(char::is_alphabetic));
    let before = shown[..start].trim_matches(|letter: char| letter.is_whitespace() || "+-−(±≈~Øø⌀".contains(letter));
    let (digits, after) = split_number(&shown[start..]);
    let after = if shown[..start].contains('(') { after.trim_matches([')', ' ']) } else { after };
    if is_fraction(after) {
        return Cell::Number(number);
    }
    let is_padded = shown.len() > 1 && shown.starts_with('0') && shown.bytes().all(|byte| byte.is_ascii_digit());
    let has_more_digits = after.starts_with(|first: char| first.is_ascii_digit())
        || after.as_bytes().windows(2).any(|two| matches!(two, [b'0'..=b'9' | b'-' | b'.' | b' ', b'0'..=b'9']));
    let is_unit_before = before.is_empty() || before == "%" || is_currency(before) || before.contains(is_currency_sign);
    let readings = [DecimalMark::read_with_point(digits), DecimalMark::read_with_comma(digits)];
    if is_padded || has_more_digits || !is_unit_before || readings == [None, None] {
        return shown.into();
    }
    let is_rounding_of = |value: f64| {
        digits.contains(['e', 'E']) || readings.iter().flatten().any(|seen| (seen - value.abs()).abs() <= 0.500_001)
    };
    let unit = format!("{before}{after}").replace('€', "EUR").replace('£', "GBP");
    match unit.as_str() {
        "%" if is_rounding_of(number * 100.0) => Cell::Percentage(number),
        "" => Cell::Number(number),
        _ if is_rounding_of(number) => Cell::of_number(number, Some(&unit)),
        _ => Cell::Error(format!("{number}, which its format shows as {shown}")),
    }
}

fn is_currency_sign(letter: char) -> bool {
    matches!(letter, '$' | '¢'..='¥' | '₠'..='⃀' | '￥')
}

/// What follows the whole part of `1 1/2`, or the numerator of `1/2`.
fn is_fraction(after: &str) -> bool {
    let is_digits = |part: &str| part.trim().bytes().all(|byte| byte.is_ascii_digit());
    after
        .split_once('/')
        .is_some_and(|(above, below)| is_digits(above) && (1..=2).contains(&below.trim().len()) && is_digits(below))
}

/// A date, a time or both, to the millisecond. Strict files keep the rounding error of a serial number.
fn moment(iso: &str, show: &dyn Fn(f64) -> Option<String>) -> (Cell, Option<String>) {
    let epoch = date(1899, 12, 30).at(0, 0, 0, 0);
    let iso = iso.trim_end_matches('Z');
    let iso = iso.find('.').and_then(|point| iso.get(..point + 10)).unwrap_or(iso);
    let whole = if iso.contains('-') { iso.to_owned() } else { format!("{}T{iso}", epoch.date()) };
    let Ok(moment) = whole.parse::<DateTime>().and_then(|moment| moment.round(Unit::Millisecond)) else {
        return (Cell::Date(iso.to_owned()), None);
    };
    let shown = show(moment.duration_since(epoch).as_secs_f64() / SECONDS_A_DAY);
    let has_time = moment != moment.start_of_day() || shown.as_ref().is_some_and(|shown| shown.contains(':'));
    let text = match (moment.date() != epoch.date() && iso.contains('-'), has_time) {
        (true, true) => moment.to_string(),
        (true, false) => moment.date().to_string(),
        (false, _) => moment.time().to_string(),
    };
    (Cell::Date(text), shown)
}

/// An ods file keeps `14:30:00` as `PT14H30M00S`.
fn time_of_day(duration: &str) -> Option<String> {
    let (hours, rest) = duration.strip_prefix("PT")?.strip_suffix('S')?.split_once('H')?;
    let (minutes, seconds) = rest.split_once('M')?;
    hours.parse::<u8>().ok().filter(|hours| *hours < 24).map(|hours| format!("{hours:02}:{minutes:0>2}:{seconds:0>2}"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn seen(data: Data, code: &str) -> (Cell, String) {
        let (cell, shown) = cell(data, Look::of_code(code).as_ref()).unwrap();
        let shown = shown.unwrap_or_else(|| cell.text().into_owned());
        (cell, shown)
    }

    #[test]
    fn a_format_gives_a_text_and_may_give_a_unit() {
        let with = |number, unit| Cell::of_number(number, Some(unit));
        for (number, code, meant, shown) in [
            (1.1, "0.00", Cell::Number(1.1), "1.10"),
            (1.1 * 3.0, "General", Cell::Number(3.3), "3.3"),
            (-1234.56, "#,##0;(#,##0)", Cell::Number(-1234.56), "(1,235)"),
            (0.5, "#.0", Cell::Number(0.5), ".5"),
            (1.5, "# ?/?", Cell::Number(1.5), "1 1/2"),
            (0.35, "0%", Cell::Percentage(0.35), "35%"),
            (35.0, r#"0"%""#, with(35.0, "%"), "35%"),
            (2.44, r#"0.0 "m2""#, with(2.44, "m2"), "2.4 m2"),
            (240.0, r#"General" mm""#, with(240.0, "mm"), "240 mm"),
            (100.0, r#""Ø"0\ \m\m"#, with(100.0, "mm"), "Ø100 mm"),
            (900.0, "#,##0.00 [$€-407]", with(900.0, "EUR"), "900.00 €"),
            (-9.0, "[$CHF] 0", with(-9.0, "CHF"), "-CHF 9"),
            (9.0, r#"_("$"* #,##0.00_)"#, with(9.0, "$"), "$9.00"),
            (7.0, "000", "007".into(), "007"),
            (12.0, r#""R-"000"#, "R-012".into(), "R-012"),
            (12345.0, "00-000", "12-345".into(), "12-345"),
        ] {
            assert_eq!(seen(Data::Float(number), code), (meant, shown.to_owned()), "{code}");
        }
        assert!(matches!(seen(Data::Float(1540.0), r#"0.0,"km""#).0, Cell::Error(_)));
    }

    #[test]
    fn an_iso_date_means_what_a_serial_number_does() {
        for (stored, code, meant, shown) in [
            ("2027-05-03T16:44:59.9999999999971", "m/d/yy h:mm", "2027-05-03T16:45:00", "2027-05-03T16:45:00"),
            ("2027-12-31T23:59:59.9999999Z", "dd.mm.yyyy", "2028-01-01", "01.01.2028"),
            ("2027-05-03T00:00:00.000", "", "2027-05-03", "2027-05-03"),
            ("08:29:59.99999", "h:mm", "08:30:00", "8:30"),
        ] {
            assert_eq!(seen(Data::DateTimeIso(stored.into()), code), (Cell::Date(meant.into()), shown.to_owned()));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5000, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default()
        })]

        #[test]
        fn no_format_changes_a_number(
            code in r##"(0|0000000|#|\?|,|\.|%|E\+|/|;| |-|"m²"|\\x|_\)|\* |\[h\]|yy|mm|d|ss|\[\$€\]|\[>9\]|@|é){1,9}"##,
            number in prop_oneof![-1e4..1e4, -2e15..2e15, -1e-12..1e-12],
        ) {
            let found = seen(Data::Float(number), &code).0.as_f64();
            prop_assert!(found.is_none_or(|found| (found - number).abs() <= number.abs() * 1e-14));
        }
    }
}
