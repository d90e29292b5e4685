//! The grammar of units: symbols with prefixes and powers, multiplied and divided.
//!
//! It is `const`, so that the compiler reads the units of `#[pset]` by the same rules as a sheet's are read.

use super::table::{NamedUnit, PREFIXES, SUPERSCRIPTS, UNITS};
use super::{Unit, symbol};
use crate::measure::{Conversion, DataType};
use crate::text::constant::{eat, is_same, strip};

/// Longer text is no unit. This also bounds the depth of parentheses.
const LONGEST: usize = 96;

/// Readings kept of a unit whose letters can be split in several ways.
const MOST_READINGS: usize = 16;

const OPERATORS: &[&str] = &["/", "·", "⋅", "*", ".", "×"];

/// Each way to read the text as a unit, the likeliest first; none if it is no unit.
///
/// All that follows a `/` is below the line. Symbols may run together, so `mK` is a millikelvin or a metre-kelvin.
/// `°C` and `°F` are temperatures when they stand alone, and differences inside another unit.
pub fn readings(text: &str) -> Vec<Unit> {
    let found = Readings::of(&text.replace(char::is_whitespace, " "));
    if found.count > 0 {
        return found.units[..found.count].to_vec();
    }
    let spelt_out = symbol::for_words(text).map_or(Readings::NONE, |symbol| Readings::of(&symbol));
    spelt_out.units[..spelt_out.count].iter().map(|&unit| Unit { is_rare: true, ..unit }).collect()
}

/// Like [`conversion`](super::conversion), for a unit that is written in symbols.
pub(crate) const fn constant_conversion(text: &str, measure: DataType) -> Option<Conversion> {
    let (found, mut index) = (Readings::of(text), 0);
    while index < found.count {
        if found.units[index].fits(measure) {
            return Some(found.units[index].conversion);
        }
        index += 1;
    }
    None
}

/// A list that needs no allocation. Text that is no unit has none.
struct Readings {
    units: [Unit; MOST_READINGS],
    count: usize,
}

impl Readings {
    const NONE: Self = Self { units: [Unit::ONE; MOST_READINGS], count: 0 };
    const ONE: Self = Self { count: 1, ..Self::NONE };

    const fn of(text: &str) -> Self {
        let mut rest = text.trim_ascii();
        if rest.len() > LONGEST {
            return Self::NONE;
        }
        // A lone symbol keeps its offset, which a product would lose.
        if let Some(named) = by_symbol(rest) {
            return word(rest, Some(named.unit()), 1);
        }
        let found = quotient(&mut rest);
        if rest.is_empty() { found.rare_last() } else { Self::NONE }
    }

    const fn push(&mut self, unit: Unit) {
        if self.count < MOST_READINGS {
            self.units[self.count] = unit;
            self.count += 1;
        }
    }

    const fn rare_last(&self) -> Self {
        let (mut sorted, mut step) = (Self::NONE, 0);
        while step < 2 * self.count {
            let unit = self.units[step % self.count];
            if unit.is_rare == (step >= self.count) {
                sorted.push(unit);
            }
            step += 1;
        }
        sorted
    }

    /// Each of these times the power of each of the others.
    const fn times(&self, others: &Self, power: i32) -> Self {
        let (mut products, mut step) = (Self::NONE, 0);
        while step < self.count * others.count {
            products.push(self.units[step / others.count].times(others.units[step % others.count].pow(power)));
            step += 1;
        }
        products
    }
}

const fn by_symbol(wanted: &str) -> Option<&'static NamedUnit> {
    let mut units = UNITS;
    while let [named, others @ ..] = units {
        let mut symbols = named.symbols;
        while let [symbol, rest @ ..] = symbols {
            if is_same(symbol, wanted) {
                return Some(named);
            }
            symbols = rest;
        }
        units = others;
    }
    None
}

/// One symbol, with or without a prefix.
const fn simple(symbol: &str) -> Option<Unit> {
    if let Some(named) = by_symbol(symbol) {
        return Some(named.unit());
    }
    let mut prefixes = PREFIXES;
    while let [prefix, others @ ..] = prefixes {
        let mut rest = symbol;
        // A prefix would turn a temperature into a difference without a word.
        if eat(&mut rest, prefix.symbols)
            && let Some(named) = by_symbol(rest)
            && named.conversion.to_si(0.0) == 0.0
        {
            let conversion = Conversion::power_of_ten(prefix.exponent).times(named.conversion);
            return Some(Unit { conversion, is_rare: prefix.is_rare() || !named.is_metric, ..named.unit() });
        }
        prefixes = others;
    }
    None
}

/// The word as a whole, and then each way to read it as two symbols, of which the second has the power.
const fn word(text: &str, whole: Option<Unit>, power: i32) -> Readings {
    let (mut found, mut at) = (Readings::NONE, 1);
    if let Some(whole) = whole {
        found.push(whole);
    }
    while at < text.len() {
        if let Some((first, second)) = text.split_at_checked(at)
            && let Some(first) = simple(first)
            && let Some(second) = simple(second)
        {
            found.push(first.times(second.pow(power)));
        }
        at += 1;
    }
    found
}

/// Reads up to a closing parenthesis or the end.
const fn quotient(rest: &mut &str) -> Readings {
    let mut products = if strip(rest, "/").is_some() { Readings::ONE } else { factor(rest) };
    let mut sign = 1;
    loop {
        *rest = rest.trim_ascii_start();
        if products.count == 0 || rest.is_empty() || strip(rest, ")").is_some() {
            return products;
        }
        if strip(rest, "/").is_some() {
            sign = -1;
        }
        eat(rest, OPERATORS);
        *rest = rest.trim_ascii_start();
        products = products.times(&factor(rest), sign);
    }
}

const fn factor(rest: &mut &str) -> Readings {
    if eat(rest, &["("]) {
        *rest = rest.trim_ascii_start();
        let mut inside = quotient(rest);
        let (true, Some(power)) = (eat(rest, &[")"]), power(rest)) else { return Readings::NONE };
        let mut index = 0;
        while index < inside.count {
            inside.units[index] = inside.units[index].pow(power);
            index += 1;
        }
        return inside;
    }
    if let Some(after) = strip(rest, "1")
        && matches!(after.trim_ascii_start().as_bytes(), [] | [b'/', ..])
    {
        *rest = after;
        return Readings::ONE;
    }
    let symbols;
    (symbols, *rest) = rest.split_at(length_of_word(rest));
    let Some(power) = power(rest) else { return Readings::NONE };
    word(symbols, if let Some(whole) = simple(symbols) { Some(whole.pow(power)) } else { None }, power)
}

/// The bytes before the first operator, power, parenthesis or space.
const fn length_of_word(text: &str) -> usize {
    let mut at = 0;
    while at < text.len() {
        if let Some((_, mut rest)) = text.split_at_checked(at)
            && (matches!(rest.as_bytes()[0], b'0'..=b'9' | b' ' | b'(' | b')' | b'^' | b'-')
                || eat(&mut rest, OPERATORS)
                || eat(&mut rest, &["⁻"])
                || digit(&mut rest).is_some())
        {
            break;
        }
        at += 1;
    }
    at
}

/// `²`, `2`, `^2`, `⁻¹` or `-1`; 1 if there is none.
const fn power(rest: &mut &str) -> Option<i32> {
    let is_marked = eat(rest, &["^"]);
    let sign = if eat(rest, &["-", "⁻"]) { -1 } else { 1 };
    match digit(rest) {
        Some(digit @ 1..) => Some(sign * digit),
        None if !is_marked && sign == 1 => Some(1),
        _ => None,
    }
}

const fn digit(rest: &mut &str) -> Option<i32> {
    let mut digit = 0;
    while digit < SUPERSCRIPTS.len() {
        let (mut plain, mut raised) = ([0; 4], [0; 4]);
        let plain = ((b'0' + digit as u8) as char).encode_utf8(&mut plain);
        if eat(rest, &[plain, SUPERSCRIPTS[digit].encode_utf8(&mut raised)]) {
            return Some(digit as i32);
        }
        digit += 1;
    }
    None
}
