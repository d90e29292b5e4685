//! What a spreadsheet makes of a text that looks like a number, a date or a truth value.

use psets_core::text::parse_truth;
use psets_formats::sheet::Guard;

use crate::sheet::cell::is_rounding;
use crate::text::keys::{has_idle_zeros, numbers, whole_number};

/// Whether opening and saving a sheet that had the text `old` can give this cell.
pub(super) fn is_made_of(cell: &str, old: &str) -> bool {
    let (cell, old) = (cell.trim(), old.trim());
    let truth = |text: &str| parse_truth(text).filter(|_| text.chars().count() >= 4 && text.to_lowercase() != "nein");
    is_number_of(cell, old)
        || is_date_of(cell, old)
        || is_time_of(cell, old)
        || old
            .strip_prefix('(')
            .and_then(|it| it.strip_suffix(')'))
            .is_some_and(|it| is_number_of(cell, &format!("-{it}")))
        || cell.strip_suffix('%').zip(old.strip_suffix('%')).is_some_and(|(cell, old)| is_same_number(cell, old))
        || !cell.contains(char::is_lowercase) && truth(old).is_some() && truth(cell) == truth(old)
}

fn is_number_of(cell: &str, old: &str) -> bool {
    let mut pairs = numbers(cell).flat_map(|cell| numbers(old).map(move |old| (cell, old)));
    if let Some((digits, _)) = cell.split_once("E+") {
        let decimals = digits.matches(char::is_numeric).count().saturating_sub(1);
        return pairs.any(|(cell, old)| format!("{old:.decimals$e}").parse() == Ok(cell));
    }
    match whole_number(cell).zip(whole_number(old)) {
        // Someone who adds zeros means them.
        _ if has_idle_zeros(cell) || cell.starts_with('+') => false,
        Some((cell, old)) if cell == old => true,
        // The digits after the fifteenth become zeros.
        Some((cell, _)) => {
            cell.len() > 15 && cell.trim_end_matches('0').len() <= 15 && pairs.any(|(a, b)| (a - b).abs() <= 1e-14 * b)
        }
        None => pairs.any(|(cell, old)| cell == old || old.abs() < 1e9 && is_rounding(cell, old)),
    }
}

fn is_same_number(one: &str, other: &str) -> bool {
    numbers(one.trim()).any(|one| numbers(other.trim()).any(|other| one == other))
}

/// The scale `1:50` becomes `01:50:00` or `01:50:00 AM`.
fn is_time_of(cell: &str, old: &str) -> bool {
    let parts = |text: &str| text.split(':').map(|part| part.parse().ok()).collect::<Option<Vec<u32>>>();
    let minutes = |text: &str| match parts(text)?[..] {
        [hours, minutes] | [hours, minutes, 0] => Some((hours % 12) * 60 + minutes % 720),
        _ => None,
    };
    let time = cell.trim_end_matches(['A', 'P', 'M', ' ']);
    let is_respelt = time.starts_with('0') || time.matches(':').count() > old.matches(':').count();
    is_respelt && minutes(time).zip(minutes(old)).is_some_and(|(cell, old)| cell % 720 == old % 720)
}

/// `1-2` becomes `02-Jan` or a date of this year, and `2024-03-31` becomes `31.03.2024`.
fn is_date_of(cell: &str, old: &str) -> bool {
    const MARKS: [char; 3] = ['-', '/', '.'];
    let parts = |text: &str| text.split(MARKS).map(|part| part.parse().ok()).collect::<Option<Vec<u16>>>();
    let Some(before) = parts(old).filter(|parts| (2..=3).contains(&parts.len())) else { return false };
    let Some(mut after) = parts(cell) else {
        // Only with the name of a month would the cell be a date, and so need the apostrophe.
        let mut digits = cell.split(|letter: char| !letter.is_ascii_digit()).filter_map(|part| part.parse().ok());
        return cell.matches(char::is_alphabetic).count() >= 3
            && Guard::Changes.apply(cell) != cell
            && digits.all(|number: u16| before.iter().any(|part| part % 100 == number % 100));
    };
    let is_respelt = before.len() == 2 || cell.matches(MARKS).next() != old.matches(MARKS).next();
    let has_short_year = before.len() == 2 && cell.len() == "01/02/26".len();
    let is_date =
        after.len() == 3 && (has_short_year || [after[0], after[2]].iter().any(|year| (1900..2200).contains(year)));
    let mut take = |part: &u16| after.iter().position(|it| it % 100 == part % 100).map(|at| after.remove(at)).is_some();
    is_date && is_respelt && before.iter().all(&mut take)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_spreadsheet_does_is_told_from_what_a_person_does() {
        for (old, cell) in [
            ("007", "7"),
            ("1.10", "1.1"),
            ("1.5", "1,5"),
            ("+4930", "4930"),
            ("1E2", "1.00E+02"),
            ("4006381333931", "4,00638E+12"),
            ("12345678901234567891", "12345678901234500000"),
            ("1-2", "02-Jan"),
            ("1.2", "01. Feb"),
            ("1-2", "2027-02-01"),
            ("2024-03-31", "31.03.2024"),
            ("True", "WAHR"),
            ("1:50", "01:50:00 AM"),
            ("1:100", "02:40:00"),
            ("1/2", "01/02/26"),
            ("(12)", "-12"),
            ("2.5%", "2.50%"),
        ] {
            assert!(is_made_of(cell, old), "{old}");
        }
        for (old, cell) in [
            ("7", "007"),
            ("1.1", "1.10"),
            ("007", "8"),
            ("4006381333931", "4006381333930"),
            ("12345678901234567891", "12345678901234567892"),
            ("1-2", "2-1"),
            ("1.2", "1.2.3"),
            ("1-2", "Room 2"),
            ("2024-03-04", "2024-04-03"),
            ("2024-03-31", "30.03.2024"),
            ("True", "FALSE"),
            ("1:50", "1:20"),
            ("1:100", "2:40"),
            ("2.5%", "3%"),
        ] {
            assert!(!is_made_of(cell, old), "{old}");
        }
    }
}
