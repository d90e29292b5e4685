//! The grammar of units: symbols with prefixes and powers, multiplied and divided.

use super::table::{NamedUnit, PREFIXES, SUPERSCRIPTS, UNITS};
use super::{Unit, symbol};
use crate::measure::Conversion;

/// Longer text is no unit. This also bounds the depth of parentheses.
const LONGEST: usize = 96;

/// Readings kept of a unit whose letters can be split in several ways.
const MOST_READINGS: usize = 32;

/// Each way to read the text as a unit, the likeliest first; none if it is no unit.
///
/// All that follows a `/` is below the line. Symbols may run together, so `mK` is a millikelvin or a metre-kelvin.
/// `°C` and `°F` are temperatures when they stand alone, and differences inside another unit.
pub fn readings(text: &str) -> Vec<Unit> {
    let text = text.trim();
    if text.len() > LONGEST {
        return Vec::new();
    }
    if let Some(named) = by_symbol(text) {
        // A lone symbol keeps its offset, which a product would lose.
        return [named.unit()].into_iter().chain(run_together(text, 1)).collect();
    }
    let mut rest = text;
    match quotient(&mut rest).filter(|_| rest.is_empty()) {
        Some(mut found) => {
            found.sort_by_key(|unit| unit.is_rare);
            found
        }
        None => {
            let spelt_out = symbol::for_words(text).map(|symbol| readings(&symbol)).unwrap_or_default();
            spelt_out.into_iter().map(|unit| Unit { is_rare: true, ..unit }).collect()
        }
    }
}

fn by_symbol(symbol: &str) -> Option<&'static NamedUnit> {
    UNITS.iter().find(|named| named.symbols.contains(&symbol))
}

/// One symbol, with or without a prefix.
fn simple(symbol: &str) -> Option<Unit> {
    by_symbol(symbol).map(NamedUnit::unit).or_else(|| {
        PREFIXES.iter().find_map(|prefix| {
            let named = prefix.symbols.iter().find_map(|start| by_symbol(symbol.strip_prefix(start)?))?;
            let conversion = Conversion::power_of_ten(prefix.exponent).times(named.conversion);
            let unit = Unit { conversion, is_rare: prefix.is_rare() || !named.is_metric, ..named.unit() };
            // A prefix would turn a temperature into a difference without a word.
            (named.conversion == named.conversion.without_offset()).then_some(unit)
        })
    })
}

/// Each way to read a word as two symbols, of which the second has the power.
fn run_together(word: &str, power: i32) -> impl Iterator<Item = Unit> {
    let splits = word.char_indices().skip(1).map(|(at, _)| word.split_at(at));
    splits.filter_map(move |(first, second)| Some(simple(first)?.times(simple(second)?.pow(power))))
}

/// Reads up to a closing parenthesis or the end.
fn quotient(rest: &mut &str) -> Option<Vec<Unit>> {
    let mut products = if rest.starts_with('/') { vec![Unit::ONE] } else { factor(rest)? };
    let mut sign = 1;
    loop {
        *rest = rest.trim_start();
        if rest.is_empty() || rest.starts_with(')') {
            return Some(products);
        }
        if rest.starts_with('/') {
            sign = -1;
        }
        *rest = rest.strip_prefix(['/', '·', '⋅', '*', '.', '×']).unwrap_or(rest).trim_start();
        let factors = factor(rest)?;
        let longer = products.iter().flat_map(|product| factors.iter().map(|unit| product.times(unit.pow(sign))));
        products = longer.take(MOST_READINGS).collect();
    }
}

fn factor(rest: &mut &str) -> Option<Vec<Unit>> {
    if let Some(inner) = rest.strip_prefix('(') {
        *rest = inner.trim_start();
        let inside = quotient(rest)?;
        *rest = rest.strip_prefix(')')?;
        let power = power(rest)?;
        return Some(inside.into_iter().map(|unit| unit.pow(power)).collect());
    }
    if let Some(after) = rest.strip_prefix('1').filter(|after| after.is_empty() || after.trim_start().starts_with('/'))
    {
        *rest = after;
        return Some(vec![Unit::ONE]);
    }
    let is_in_symbol = |letter: char| letter.is_alphabetic() || "°℃℉%\"'".contains(letter);
    let word;
    (word, *rest) = rest.split_at(rest.find(|letter| !is_in_symbol(letter)).unwrap_or(rest.len()));
    let power = power(rest)?;
    let whole = simple(word).map(|unit| unit.pow(power));
    let found: Vec<_> = whole.into_iter().chain(run_together(word, power)).collect();
    (!found.is_empty()).then_some(found)
}

/// `²`, `2`, `^2`, `⁻¹` or `-1`; 1 if there is none.
fn power(rest: &mut &str) -> Option<i32> {
    let unmarked = rest.strip_prefix('^').unwrap_or(rest);
    let unsigned = unmarked.strip_prefix(['-', '⁻']).unwrap_or(unmarked);
    let superscript = |letter| SUPERSCRIPTS.iter().position(|known| *known == letter).map(|digit| digit as u32);
    let mut letters = unsigned.chars();
    match letters.next().and_then(|letter| letter.to_digit(10).or_else(|| superscript(letter))) {
        Some(digit @ 1..) => {
            let sign = if unsigned.len() < unmarked.len() { -1 } else { 1 };
            *rest = letters.as_str();
            Some(sign * digit as i32)
        }
        _ => (unsigned.len() == rest.len()).then_some(1),
    }
}
