//! The units of formulas: those of the measures, and also currencies and carbon.

use std::fmt;

use psets_core::measure::{Conversion, DataType, Dimension, unit};

/// What follows a mass to say that it is one of greenhouse gas. The longest comes first.
const CARBON: [&str; 8] = ["CO2-eq", "CO₂-eq", "CO2eq", "CO₂eq", "CO2e", "CO₂e", "CO2", "CO₂"];
/// What a price is per, if it is per element.
const PIECES: [&str; 8] = ["", "1", "pc", "pcs", "piece", "each", "ea", "Stk"];

/// What two numbers must have in common to be added: a dimension, and the power of each currency.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sort {
    pub(super) dimension: Dimension,
    /// In the order of their codes. Money that the file gives no currency has an empty code.
    currencies: Vec<(Box<str>, i32)>,
}

impl Sort {
    pub(super) const NONE: Self = Self::of(Dimension::NONE);

    pub(super) const fn of(dimension: Dimension) -> Self {
        Self { dimension, currencies: Vec::new() }
    }

    pub(super) fn money(currency: &str) -> Self {
        Self { dimension: Dimension::NONE, currencies: vec![(unit::currency(currency).unwrap_or(currency).into(), 1)] }
    }

    /// The currency of a plain amount of money.
    pub(super) fn currency(&self) -> Option<&str> {
        if let ([(code, 1)], Dimension::NONE) = (&self.currencies[..], self.dimension) { Some(code) } else { None }
    }

    /// Whether it is an area, a volume, a mass or money, whose total means something.
    pub(super) fn is_quantity(&self) -> bool {
        let is_extent = is_bulk(self.dimension) || DataType::Area.dimension() == Some(self.dimension);
        self.currency().is_some() || is_extent && self.currencies.is_empty()
    }

    pub(super) fn times(mut self, other: &Self, power: i32) -> Self {
        self.dimension = self.dimension.times(other.dimension.pow(power));
        for (code, exponent) in &other.currencies {
            match self.currencies.binary_search_by(|(own, _)| own.cmp(code)) {
                Ok(at) => self.currencies[at].1 += exponent * power,
                Err(at) => self.currencies.insert(at, (code.clone(), exponent * power)),
            }
        }
        self.currencies.retain(|(_, exponent)| *exponent != 0);
        self
    }

    /// The symbol of its SI unit.
    pub(super) fn symbol(&self) -> Option<String> {
        let named = || unit::measures_of(self.dimension).find_map(DataType::si_unit).map(str::to_owned);
        if self.currencies.is_empty() && self.dimension == Dimension::NONE || self.currency() == Some("") {
            return None;
        }
        self.currencies.is_empty().then(named).flatten().or_else(|| {
            let money =
                self.currencies.iter().map(|(code, power)| (if code.is_empty() { "¤" } else { &**code }, *power));
            let bases = ["m", "kg", "s", "A", "K", "mol", "cd", "rad"].into_iter();
            let bases = bases.zip(self.dimension.exponents().map(i32::from)).filter(|(_, power)| *power != 0);
            Some(unit::product_symbol(money.chain(bases)))
        })
    }
}

/// As messages name it: `a number in m²`.
impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.symbol() {
            Some(symbol) => write!(f, "a number in {symbol}"),
            None if self.currency().is_some() => f.write_str("money without a currency"),
            None => f.write_str("a number without a unit"),
        }
    }
}

/// Whether it is that of a volume or a mass, which an element's layers share.
pub(super) fn is_bulk(dimension: Dimension) -> bool {
    [DataType::Volume, DataType::Mass].iter().any(|measure| measure.dimension() == Some(dimension))
}

/// A unit as it was typed, with each way to read it.
#[derive(Clone, Debug)]
pub(super) struct Unit {
    pub(super) symbol: String,
    /// The likeliest first. There is at least one.
    readings: Vec<(Sort, Conversion)>,
}

impl Unit {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let plain =
            CARBON.iter().fold(text.to_owned(), |text, gas| text.replace(&format!(" {gas}"), "").replace(gas, ""));
        let mut readings = factor(&plain).filter(|_| !plain.trim().is_empty()).collect::<Vec<_>>();
        if let Some((above, below)) =
            plain.split_once('/').filter(|(_, below)| readings.is_empty() && !below.is_empty())
        {
            for (sort, conversion) in factor(above) {
                let per = |(other, divisor): (Sort, Conversion)| {
                    (sort.clone().times(&other, -1), conversion.times(divisor.pow(-1)))
                };
                readings.extend(factor(&below.replace('/', "·")).map(per));
            }
        }
        match readings.is_empty() {
            true => {
                Err(format!("{text:?} is not a known unit; letter case counts, as in mm, ft², EUR/m² or kgCO2e/m³"))
            }
            false => Ok(Self { symbol: text.trim().to_owned(), readings }),
        }
    }

    pub(super) fn likeliest(&self) -> &(Sort, Conversion) {
        &self.readings[0]
    }

    /// Whether it is an amount of this currency, or one for each of something.
    #[cfg(feature = "sheets")]
    pub(super) fn is_in(&self, currency: &str) -> bool {
        self.likeliest().0.currencies.iter().any(|(code, power)| &**code == currency && *power == 1)
    }

    /// How its numbers become SI, if they can be of this sort.
    pub(super) fn conversion(&self, sort: &Sort) -> Option<Conversion> {
        self.readings.iter().find(|(own, _)| own == sort).map(|(_, conversion)| *conversion)
    }
}

/// The readings of a unit that is a currency, a piece, or one of the measures'.
fn factor(text: &str) -> impl Iterator<Item = (Sort, Conversion)> + use<> {
    let text = text.trim();
    let readings = unit::readings(text);
    let other = match () {
        () if PIECES.contains(&text) => Some(Sort::NONE),
        () => (unit::likely_measure(text) == Some(DataType::Monetary)).then(|| Sort::money(text)),
    };
    let of_measures = readings.into_iter().map(|it| (Sort::of(it.dimension()), it.conversion()));
    other.map(|sort| (sort, Conversion::SI)).into_iter().chain(of_measures)
}
