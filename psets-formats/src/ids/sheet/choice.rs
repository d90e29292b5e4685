//! What one cell allows: values, patterns and limits, with `|` between them.

use psets_core::measure::{DataType, unit};
use psets_core::text::{DecimalMark, narrow, parse_truth, split_number};

use crate::ids::BaseType;

/// Each spelling with its facet of XML Schema. A spelling comes before those that it starts with.
const RESTRICTIONS: [(&str, &str); 10] = [
    (r"\<=", "maxInclusive"),
    (r"\<", "maxExclusive"),
    (r"\>=", "minInclusive"),
    (r"\>", "minExclusive"),
    ("length<=", "maxLength"),
    ("length>=", "minLength"),
    ("length=", "length"),
    ("digits<=", "totalDigits"),
    ("decimals<=", "fractionDigits"),
    (PATTERN, "pattern"),
];

/// How people type limits. Only a value that is no text can be meant so.
const PLAIN_LIMITS: [(&str, &str); 6] = [
    ("<=", "maxInclusive"),
    ("≤", "maxInclusive"),
    ("<", "maxExclusive"),
    (">=", "minInclusive"),
    ("≥", "minInclusive"),
    (">", "minExclusive"),
];

const PATTERN: &str = "pattern=";

/// [`Choice::Any`] as it is written, since IDS4ALL understands that too.
const ANY: &str = r"pattern=[\s\S]*";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Choice {
    Any,
    Value(String),
    /// Facets of XML Schema, which must all hold, each with its value. A pattern is the last.
    Restricted(Vec<(&'static str, String)>),
}

/// What is known of the values that a cell is about.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Typing {
    pub(super) base: Option<BaseType>,
    pub(super) measure: Option<DataType>,
    pub(super) is_difference: bool,
    pub(super) mark: DecimalMark,
}

impl Choice {
    pub(super) fn value(&self) -> Option<&str> {
        if let Self::Value(text) = self { Some(text) } else { None }
    }
}

impl Typing {
    pub(super) const TEXT: Self =
        Self { base: Some(BaseType::String), measure: None, is_difference: false, mark: DecimalMark::LikelyPoint };

    pub(super) fn is_number(self) -> bool {
        matches!(self.base, Some(BaseType::Double | BaseType::Integer))
    }

    pub(super) fn read(self, cell: &str) -> Result<Vec<Choice>, String> {
        // A bar within a pattern is the pattern's own.
        let mut written = Vec::<String>::new();
        for part in cell.split('|') {
            let is_in_pattern =
                |last: &&mut String| self.restriction(last.trim_start()).is_some() && last.contains(PATTERN);
            match written.last_mut().filter(is_in_pattern).filter(|_| !part.trim_start().starts_with(PATTERN)) {
                Some(pattern) => *pattern += &format!("|{part}"),
                None => written.push(part.to_owned()),
            }
        }
        let mut choices = Vec::new();
        for text in written.iter().map(|text| text.trim()).filter(|text| !text.is_empty()) {
            let choice = self.choice(text)?;
            choices.extend((!choices.contains(&choice)).then_some(choice));
        }
        Ok(choices)
    }

    /// A cell that reads as these choices, if any does.
    pub(super) fn write(self, choices: &[Choice]) -> String {
        let spell = |choice: &Choice| match choice {
            Choice::Any => ANY.to_owned(),
            Choice::Value(text)
                if !text.contains(super::AND) && self.read(text).is_ok_and(|read| read == [choice.clone()]) =>
            {
                text.clone()
            }
            Choice::Value(text) => serde_json::json!(text).to_string().replace('|', r"\u007c").replace('&', r"\u0026"),
            Choice::Restricted(facets) => {
                let keyword = |facet| RESTRICTIONS.iter().find(|known| known.1 == facet).map_or("", |known| known.0);
                facets.iter().map(|(facet, text)| format!("{}{text}", keyword(*facet))).collect::<Vec<_>>().join(" ")
            }
        };
        choices.iter().map(spell).collect::<Vec<_>>().join("|")
    }

    fn choice(self, text: &str) -> Result<Choice, String> {
        if text == ANY || text == "(any)" {
            return Ok(Choice::Any);
        }
        if let Ok(quoted) = serde_json::from_str(text) {
            return Ok(Choice::Value(quoted));
        }
        let (mut facets, mut rest) = (Vec::new(), text);
        while let Some((facet, after)) = self.restriction(rest) {
            let starts = after.char_indices().map(|(at, _)| at).skip(1);
            let end = starts.filter(|_| facet != "pattern").find(|at| self.restriction(&after[*at..]).is_some());
            let written;
            (written, rest) = after.split_at(end.unwrap_or(after.len()));
            let value = match facet {
                "pattern" => written.to_owned(),
                _ if facet.ends_with("clusive") => self.limit(written.trim())?,
                _ => written.trim().to_owned(),
            };
            facets.push((facet, value));
        }
        if facets.is_empty() { self.value(text).map(Choice::Value) } else { Ok(Choice::Restricted(facets)) }
    }

    /// The facet that the text starts with, and what follows its spelling.
    fn restriction(self, text: &str) -> Option<(&'static str, &str)> {
        let after = |(spelling, facet): &(&str, &'static str)| Some((*facet, text.strip_prefix(spelling)?));
        let plain = || PLAIN_LIMITS.iter().find_map(after).filter(|(_, rest)| !split_number(rest).0.is_empty());
        RESTRICTIONS.iter().find_map(after).or_else(|| plain().filter(|_| self.base != Some(BaseType::String)))
    }

    fn value(self, text: &str) -> Result<String, String> {
        let truth = || parse_truth(text).map(|truth| truth.to_string());
        match self.base {
            _ if text.contains('\n') => Err("write | between values, and no line break".to_owned()),
            Some(BaseType::Boolean) => truth().ok_or_else(|| format!("{text:?} is neither true nor false")),
            _ if self.measure == Some(DataType::Logical) => Ok(truth().unwrap_or_else(|| text.to_owned())),
            _ if self.is_number() => self.number(text),
            Some(BaseType::Date) if let Some(date) = iso_date(text) => Ok(date),
            Some(base) if !base.is_spelt_by(text) => {
                Err(format!("{text:?} is no {}; write it in ISO 8601, such as 2027-03-31", base.name()))
            }
            None if ["true", "false"].contains(&&*text.to_lowercase()) => Ok(text.to_lowercase()),
            // A space that does not break comes with text that is pasted, and nobody sees it.
            _ => Ok(text.replace(['\u{a0}', '\u{202f}'], " ")),
        }
    }

    fn limit(self, text: &str) -> Result<String, String> {
        let times = [BaseType::Date, BaseType::DateTime, BaseType::Time, BaseType::Duration];
        match self.base {
            Some(base) if times.contains(&base) => self.value(text),
            _ if !self.is_number() && times.iter().any(|base| base.is_spelt_by(text)) => Ok(text.to_owned()),
            _ => self.number(text),
        }
    }

    /// In SI, as is one that has no unit.
    fn number(self, text: &str) -> Result<String, String> {
        let text = narrow(text);
        let (digits, symbol) = split_number(&text);
        let number =
            self.mark.parse(if digits.is_empty() { &text } else { digits }).map_err(|error| error.to_string())?;
        let si = match self.measure.or_else(|| unit::clear_measure(&text)) {
            _ if symbol.is_empty() => number,
            Some(measure) => {
                let unknown = || format!("{symbol:?} is not a known unit of {measure}");
                let conversion = unit::conversion(symbol, measure).ok_or_else(unknown)?;
                if self.is_difference { conversion.without_offset() } else { conversion }.to_si(number)
            }
            None => return Err(format!("{symbol:?} does not tell the measure; name the data type")),
        };
        match self.base {
            Some(BaseType::Integer) if si.fract() != 0.0 => Err(format!("{text:?} is not a whole number")),
            Some(BaseType::Integer) => Ok(si.to_string()),
            _ if text.parse() == Ok(si) => Ok(text),
            _ => Ok(si.to_string()),
        }
    }
}

/// A date of three numbers, if it has one reading: `2027/03/14`, `14.03.2027` or `3/14/2027`, but not `3/4/2027`.
fn iso_date(text: &str) -> Option<String> {
    let numbers: Vec<u32> = text.split(['-', '/', '.']).map(|part| part.trim().parse().ok()).collect::<Option<_>>()?;
    let [year, month, day] = match numbers[..] {
        [year @ 1000..=9999, month, day] => [year, month, day],
        [day, month, year @ 1000..=9999] if text.contains('.') || day > 12 || day == month => [year, month, day],
        [month, day @ 13..=31, year @ 1000..=9999] => [year, month, day],
        _ => return None,
    };
    Some(format!("{year}-{month:02}-{day:02}")).filter(|date| BaseType::Date.is_spelt_by(date))
}
