//! A facet's parameter: one value, or a restriction of XML Schema.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use psets_core::measure::{DataType, Representation, compare_times};
use psets_core::text::fold;
use psets_core::{Data, Scalar, is_within_tolerance};
use psets_pattern::{Assumption, Pattern};

use super::BaseType;
use super::data_type::{boolean, double, integer, seconds};
use crate::xml::Element;

/// The values that a name, a code or a property may have. It displays in words, and cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Parameter(pub(super) Arc<Parts>);

#[derive(Debug, Default)]
pub(super) struct Parts {
    pub(super) written: Written,
    /// The one value or the enumeration, in order. A value must be one of them, if there are any.
    pub(super) values: Vec<Literal>,
    /// The same again, since a list of codes can have thousands.
    texts: HashSet<String>,
    /// By a text without letter case and outer spaces, the one allowed value that has it; `None` if several do.
    folded: OnceLock<HashMap<String, Option<usize>>>,
    /// A value must match one of them, if there are any.
    pub(super) patterns: Vec<Pattern>,
    /// A value must be within all of them.
    pub(super) limits: Vec<Limit>,
}

/// The parameter as the file has it.
#[derive(Debug, Default)]
pub(super) enum Written {
    #[default]
    Simple,
    Restriction {
        /// Without a prefix.
        base: Option<String>,
        /// Its facets and annotations.
        children: Vec<Element>,
    },
}

/// A value has no type of its own in an IDS, so it is read in each way.
#[derive(Debug)]
pub(super) struct Literal {
    pub(super) text: String,
    boolean: Option<bool>,
    integer: Option<i64>,
    double: Option<f64>,
}

#[derive(Debug)]
pub(super) struct Limit {
    facet: &'static str,
    pub(super) quantity: Quantity,
    /// The side of the limit on which values are allowed. `Equal` allows neither side.
    pub(super) side: Ordering,
    pub(super) is_inclusive: bool,
    pub(super) text: String,
    /// `None` for a date, a time or a duration.
    pub(super) number: Option<f64>,
}

/// What of a value a limit is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Value,
    Length,
    Digits,
    Decimals,
}

/// Why a restriction cannot be used.
pub(super) struct Flaw {
    pub(super) line: usize,
    pub(super) cause: String,
}

impl Flaw {
    pub(super) fn at(element: &Element, cause: impl ToString) -> Self {
        Self { line: element.line, cause: cause.to_string() }
    }
}

impl Parts {
    fn add_value(&mut self, text: &str) {
        if self.texts.insert(text.to_owned()) {
            let (boolean, integer, double) = (boolean(text), integer(text), double(text));
            self.values.push(Literal { text: text.to_owned(), boolean, integer, double });
        }
    }
}

/// The facets of XML Schema that are limits, with their quantity, their side, and whether they are inclusive.
const LIMITS: [(&str, Quantity, Ordering, bool); 9] = [
    ("minInclusive", Quantity::Value, Ordering::Greater, true),
    ("minExclusive", Quantity::Value, Ordering::Greater, false),
    ("maxInclusive", Quantity::Value, Ordering::Less, true),
    ("maxExclusive", Quantity::Value, Ordering::Less, false),
    ("length", Quantity::Length, Ordering::Equal, true),
    ("minLength", Quantity::Length, Ordering::Greater, true),
    ("maxLength", Quantity::Length, Ordering::Less, true),
    ("totalDigits", Quantity::Digits, Ordering::Less, true),
    ("fractionDigits", Quantity::Decimals, Ordering::Less, true),
];

impl Limit {
    fn new(facet: &str, text: &str) -> Result<Self, String> {
        let known = LIMITS.into_iter().find(|(name, ..)| name.eq_ignore_ascii_case(facet));
        let (facet, quantity, side, is_inclusive) =
            known.ok_or_else(|| format!("an IDS has no restriction <{facet}>"))?;
        let limit = Self { facet, quantity, side, is_inclusive, text: text.to_owned(), number: double(text) };
        match quantity {
            Quantity::Value if limit.number.is_some() || limit.time_type().is_some() => Ok(limit),
            Quantity::Value => Err(format!("the limit {text:?} is not a number")),
            _ if integer(text).is_some_and(|count| count >= 0) => Ok(limit),
            _ => Err(format!("the {facet} {text:?} is not a whole number")),
        }
    }

    fn time_type(&self) -> Option<BaseType> {
        let bases = [BaseType::Date, BaseType::DateTime, BaseType::Time, BaseType::Duration];
        bases.into_iter().find(|base| base.is_spelt_by(&self.text))
    }

    fn admits(&self, order: Option<Ordering>) -> bool {
        order.is_some_and(|order| if order.is_eq() { self.is_inclusive } else { order == self.side })
    }

    fn admits_text(&self, text: &str) -> bool {
        match (self.quantity, self.number) {
            (Quantity::Length, Some(limit)) => self.admits((text.chars().count() as f64).partial_cmp(&limit)),
            (_, Some(_)) => double(text).is_some_and(|number| self.admits_number(number, false)),
            (_, None) => match self.time_type().filter(|base| base.is_spelt_by(text)) {
                Some(BaseType::Duration) => self.admits(seconds(text).partial_cmp(&seconds(&self.text))),
                base => self.admits(base.and_then(|_| compare_times(text, &self.text).ok())),
            },
        }
    }

    /// Limits have no tolerance, but 3 ft must not end up above 0.9144 m by the rounding of its conversion.
    fn admits_number(&self, number: f64, has_unit: bool) -> bool {
        let Some(limit) = self.number else { return false };
        let found = match self.quantity {
            Quantity::Value if has_unit && (number - limit).abs() <= limit.abs() * f64::EPSILON => limit,
            Quantity::Value => number,
            Quantity::Length => return false,
            Quantity::Digits => number.abs().to_string().replace('.', "").trim_start_matches('0').len() as f64,
            Quantity::Decimals => number.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len()) as f64,
        };
        self.admits(found.partial_cmp(&limit))
    }
}

impl Parameter {
    pub(super) fn simple(text: &str) -> Self {
        let mut parts = Parts::default();
        parts.add_value(text);
        Self(Arc::new(parts))
    }

    /// A restriction from the names and values of its facets, which must be valid.
    pub(super) fn restricted(base: BaseType, facets: impl IntoIterator<Item = (&'static str, String)>) -> Option<Self> {
        let children = facets.into_iter().map(|(name, value)| Element::with_attribute(name, "value", value));
        Self::restriction(Some(base.name()), children.collect(), &mut |_, _| {}).ok()
    }

    /// `assume` is told of each liberty that a pattern takes, with the pattern's line.
    pub(super) fn restriction(
        base: Option<&str>,
        children: Vec<Element>,
        assume: &mut dyn FnMut(usize, Assumption),
    ) -> Result<Self, Flaw> {
        let mut parts = Parts::default();
        for child in children.iter().filter(|child| child.name != "annotation") {
            let lacks_value = || Flaw::at(child, format_args!("<{}> has no attribute `value`", child.name));
            let text = child.exact_attribute("value").ok_or_else(lacks_value)?;
            match child.name.as_str() {
                "enumeration" => parts.add_value(text),
                "whiteSpace" if text == "preserve" => {}
                "pattern" => {
                    let (pattern, assumptions) = Pattern::lenient(text).map_err(|error| {
                        Flaw::at(
                            child,
                            format_args!("the pattern {} cannot be used: {error}", super::words::quoted(text)),
                        )
                    })?;
                    assumptions.into_iter().for_each(|assumption| assume(child.line, assumption));
                    parts.patterns.push(pattern);
                }
                facet => parts.limits.push(Limit::new(facet, text.trim()).map_err(|cause| Flaw::at(child, cause))?),
            }
        }
        let base = base.map(|base| base.rsplit(':').next().unwrap_or(base).to_owned());
        Ok(Self(Arc::new(Parts { written: Written::Restriction { base, children }, ..parts })))
    }

    /// Whether a lower limit of a number or a length lies above an upper one, so that nothing fits both.
    pub fn has_crossed_limits(&self) -> bool {
        let on = |side| self.0.limits.iter().filter(move |limit| limit.side == side && limit.number.is_some());
        let leave_room = |lower: &Limit, upper: &Limit| {
            lower.admits(upper.number.partial_cmp(&lower.number))
                && upper.admits(lower.number.partial_cmp(&upper.number))
        };
        on(Ordering::Greater)
            .any(|lower| on(Ordering::Less).any(|upper| lower.quantity == upper.quantity && !leave_room(lower, upper)))
    }

    /// The one value, or those of the enumeration. None are given where only patterns or limits say what is allowed.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.values.iter().map(|literal| literal.text.as_str())
    }

    /// Whether it allows its [`values`](Self::values), and is nothing more than that.
    pub fn is_list(&self) -> bool {
        !self.0.values.is_empty() && self.0.patterns.is_empty() && self.0.limits.is_empty()
    }

    /// Its value, if it allows just one.
    pub fn single(&self) -> Option<&str> {
        self.values().next().filter(|_| self.is_list() && self.0.values.len() == 1)
    }

    /// The patterns as they are written. A text must match one of them.
    pub fn patterns(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.patterns.iter().map(Pattern::as_str)
    }

    /// Each limit, as the name of its facet in XML Schema, such as `minInclusive` or `length`, and its text.
    pub fn limits(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.0.limits.iter().map(|limit| (limit.facet, limit.text.as_str()))
    }

    /// The base type of a restriction that names one, without a prefix: `double`.
    pub fn base(&self) -> Option<&str> {
        if let Written::Restriction { base, .. } = &self.0.written { base.as_deref() } else { None }
    }

    /// The one allowed value that differs from the text in letter case and outer spaces at most.
    pub fn respelt(&self, text: &str) -> Option<&str> {
        let folded = self.0.folded.get_or_init(|| {
            let mut folded = HashMap::new();
            for (at, value) in self.values().enumerate().filter(|(_, value)| self.admits_text(value)) {
                folded.entry(fold(value.trim())).and_modify(|only| *only = None).or_insert(Some(at));
            }
            folded
        });
        Some(&self.0.values[(*folded.get(&fold(text.trim()))?)?].text)
    }

    /// Whether it has a pattern or a limit of length, which only a text can meet.
    pub fn is_for_text(&self) -> bool {
        !self.0.patterns.is_empty() || self.0.limits.iter().any(|limit| limit.quantity == Quantity::Length)
    }

    /// Whether it allows a text. Letter case and spaces count.
    pub fn admits_text(&self, text: &str) -> bool {
        let Parts { values, texts, patterns, limits, .. } = &*self.0;
        let is_listed = match values.as_slice() {
            [] => true,
            [only] => only.text == text,
            _ => texts.contains(text),
        };
        is_listed
            && limits.iter().all(|limit| limit.admits_text(text))
            && (patterns.is_empty() || patterns.iter().any(|pattern| pattern.is_match(text)))
    }

    /// Whether it allows a value, which must be in SI.
    ///
    /// A real number equals a listed one [within the tolerance](is_within_tolerance), and an integer only equals digits
    /// without a decimal point. A pattern matches nothing but text.
    pub fn admits(&self, scalar: &Scalar<'_>) -> bool {
        let parts = &*self.0;
        let lists = |is_equal: &dyn Fn(&Literal) -> bool| parts.values.is_empty() || parts.values.iter().any(is_equal);
        let data_type = scalar.data_type();
        let is_integer = data_type.is_none_or(|data_type| data_type.representation() == Representation::Integer);
        let is_listed = match *scalar.data() {
            Data::Text(ref text) => return self.admits_text(text),
            // A logical's base type is the string, so the standard's own `TRUE` spells one too.
            Data::Boolean(truth) if data_type == Some(DataType::Logical) => {
                lists(&|literal| boolean(&literal.text.to_lowercase()) == Some(truth))
            }
            Data::Boolean(truth) => lists(&|literal| literal.boolean == Some(truth)),
            Data::Integer(whole) if is_integer => lists(&|literal| literal.integer == Some(whole)),
            _ => scalar.as_f64().is_some_and(|found| {
                lists(&|literal| literal.double.is_some_and(|wanted| is_within_tolerance(found, wanted)))
            }),
        };
        let has_unit = data_type.and_then(DataType::unit_type).is_some();
        let is_within = |limit: &Limit| scalar.as_f64().is_some_and(|number| limit.admits_number(number, has_unit));
        is_listed && parts.patterns.is_empty() && parts.limits.iter().all(is_within)
    }
}
