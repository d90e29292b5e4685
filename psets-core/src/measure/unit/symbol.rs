//! From the names that IFC files give units to their symbols.

use std::fmt;

use super::table::{NamedUnit, PREFIXES, SUPERSCRIPTS, UNITS};
use crate::measure::{Conversion, DataType};
use crate::text::fold;

/// The unit that an `IfcSIUnit` names.
///
/// ```
/// use psets_core::measure::unit::SiUnit;
///
/// let unit = SiUnit::from_ifc(Some("MILLI"), "SQUARE_METRE").unwrap();
/// assert_eq!((unit.symbol().as_str(), unit.conversion().to_si(500.0)), ("mm²", 0.0005));
/// ```
#[derive(Clone, Copy)]
pub struct SiUnit {
    prefix: &'static str,
    exponent: i32,
    named: &'static NamedUnit,
}

impl SiUnit {
    /// From an item of `IfcSIPrefix` and one of `IfcSIUnitName`, in capitals; `None` if either is unknown.
    pub fn from_ifc(prefix: Option<&str>, name: &str) -> Option<Self> {
        let named = UNITS.iter().find(|named| !name.is_empty() && named.ifc_name == name)?;
        let Some(prefix) = prefix else { return Some(Self { prefix: "", exponent: 0, named }) };
        let prefix = PREFIXES.iter().find(|known| known.ifc_name == prefix)?;
        Some(Self { prefix: prefix.symbols[0], exponent: prefix.exponent, named })
    }

    /// The symbol, with its prefix.
    pub fn symbol(self) -> String {
        format!("{}{}", self.prefix, self.named.symbols[0])
    }

    /// A measure that it is a unit of.
    pub fn measure(self) -> DataType {
        self.named.measure
    }

    /// How its numbers become SI.
    pub fn conversion(self) -> Conversion {
        // The prefix of a square or cubic metre belongs to the metre.
        let power = match self.named.measure {
            DataType::Area => 2,
            DataType::Volume => 3,
            _ => 1,
        };
        let scale = Conversion::power_of_ten(self.exponent * power).times(self.named.conversion);
        scale.with_offset(self.named.conversion.to_si(0.0))
    }
}

impl fmt::Debug for SiUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SiUnit").field(&self.symbol()).finish()
    }
}

/// The usual symbol for the name of a conversion-based unit, such as `ft²` for `SQUARE FOOT`; else the name itself.
pub fn symbol_for_name(name: &str) -> String {
    for_words(name).unwrap_or_else(|| name.to_owned())
}

pub(super) fn for_words(name: &str) -> Option<String> {
    let words = fold(name.trim()).replace('_', " ");
    let powers = [("square ", "²"), ("cubic ", "³"), ("", "")];
    let (base, power) = powers.into_iter().find_map(|(word, power)| Some((words.strip_prefix(word)?, power)))?;
    let named = UNITS.iter().find(|named| named.words.contains(&base))?;
    Some(format!("{}{power}", named.symbols[0]))
}

/// The symbol of a product of symbols, each with its power.
///
/// ```
/// use psets_core::measure::unit::product_symbol;
///
/// assert_eq!(product_symbol([("W", 1), ("m", -2), ("K", -1)]), "W/(m²·K)");
/// ```
pub fn product_symbol<'a>(factors: impl IntoIterator<Item = (&'a str, i32)>) -> String {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (symbol, exponent) in factors.into_iter().filter(|(_, exponent)| *exponent != 0) {
        let side = if exponent > 0 { &mut above } else { &mut below };
        side.push(raised(symbol, exponent.unsigned_abs()));
    }
    let above = if above.is_empty() { "1".to_owned() } else { above.join("·") };
    match &below[..] {
        [] => above,
        [one] => format!("{above}/{one}"),
        _ => format!("{above}/({})", below.join("·")),
    }
}

fn raised(symbol: &str, power: u32) -> String {
    let needs_parentheses =
        symbol.contains('/') || power != 1 && (symbol.contains(['·', ' ']) || symbol.ends_with(SUPERSCRIPTS));
    let mut raised = if needs_parentheses { format!("({symbol})") } else { symbol.to_owned() };
    if power != 1 {
        raised.extend(power.to_string().bytes().map(|digit| SUPERSCRIPTS[usize::from(digit - b'0')]));
    }
    raised
}
