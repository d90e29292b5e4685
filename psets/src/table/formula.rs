//! The syntax of a column: a field, or a title with a formula.

use std::fmt;
use std::str::FromStr;

use super::amount::Amount;
use super::unit::Unit;
use crate::query::Field;
use crate::text::syntax;
use crate::{Error, ErrorKind};

/// In letters.
const LONGEST: usize = 2000;
/// Of brackets, signs and `first`.
const DEEPEST: usize = 32;
const MOST_DECIMALS: usize = 12;

/// What a table shows, groups by or adds up: a [`Field`], or `Title [unit, decimals] = FORMULA`.
///
/// In a formula, fields and other titles stand in braces. It has numbers with or without a unit, text in double quotes,
/// `+ - * /`, brackets, and `first(a, b, …)`, which is the first that has a value. The unit and the decimals may each be
/// left out. It has at most 2,000 letters, and nests at most 32 deep. It displays as it was typed.
///
/// ```
/// use psets::table::Formula;
///
/// let area: Formula = "Area [ft², 1] = {.OverallWidth} * {.OverallHeight}".parse()?;
/// assert_eq!(area.title(), "Area");
/// assert!("Area = {.OverallWidth} *".parse::<Formula>().is_err());
/// # Ok::<(), psets::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    pub(super) title: Option<String>,
    pub(super) unit: Option<Unit>,
    pub(super) decimals: Option<usize>,
    pub(super) expression: Expression<Field>,
}

#[derive(Clone, Debug)]
pub(super) enum Expression<Leaf> {
    Leaf(Leaf),
    Number(Amount),
    Text(String),
    Negative(Box<Self>),
    /// Worked out from left to right. It is flat, so that its length is not its depth.
    Chain(Box<Self>, Vec<(Operator, Self)>),
    First(Vec<Self>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Plus,
    Minus,
    Times,
    Over,
}

/// What a table's rows are sorted by: a [`Formula`], which may be followed by `desc` or `asc`.
///
/// Codes sort as people expect, with `A2` before `A10`, and storeys by their elevation. Missing values come last.
#[derive(Clone, Debug)]
pub struct Order {
    pub(super) formula: Formula,
    pub(super) is_descending: bool,
}

impl Formula {
    /// Its title, or the field as it was typed.
    pub fn title(&self) -> &str {
        self.title.as_deref().unwrap_or(&self.text)
    }

    /// The field, if it has no title.
    pub(super) fn field(&self) -> Option<&Field> {
        if let (None, Expression::Leaf(field)) = (&self.title, &self.expression) { Some(field) } else { None }
    }
}

impl From<Field> for Formula {
    fn from(field: Field) -> Self {
        Self { text: field.to_string(), title: None, unit: None, decimals: None, expression: Expression::Leaf(field) }
    }
}

impl From<Formula> for Order {
    fn from(formula: Formula) -> Self {
        Self { formula, is_descending: false }
    }
}

/// # Errors
///
/// If the syntax is wrong, a field with a dot or a unit is unknown, or it is past a limit. The message has the place.
impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        // A property's name may have a `=` that no space is beside.
        let is_sign = |at: &usize| {
            let (before, after) = (&text[..*at], &text[at + 1..]);
            before.matches('"').count() % 2 == 0
                && (before.ends_with(' ') || after.starts_with(' ') || after.contains('{'))
                || before.ends_with(']')
        };
        let Some(sign) = text.match_indices('=').map(|(at, _)| at).find(is_sign) else {
            if text.starts_with(['{', '(']) || text.contains('{') && text.contains("first(") {
                let message = format_args!("a formula needs a title; write Title = {text}");
                return Err(Error::new(ErrorKind::Query, message));
            }
            return text.parse::<Field>().map(Self::from);
        };
        let mut parser = Parser { rest: text };
        let parsed = match text.chars().count() > LONGEST {
            true => Err(format!("a formula has at most {LONGEST} letters; give a part of it a title of its own")),
            false => parser.formula(sign),
        };
        parsed.map_err(|cause| {
            let place = text[..text.len() - parser.rest.len()].chars().count() + 1;
            let rest: String = parser.rest.chars().take(20).collect();
            let before = if rest.is_empty() { "at its end".to_owned() } else { format!("at letter {place}, {rest:?}") };
            let shown: String = text.chars().take(80).collect();
            Error::new(ErrorKind::Query, format_args!("the formula {shown:?}, {before}: {cause}"))
        })
    }
}

/// # Errors
///
/// As for a [`Formula`].
impl FromStr for Order {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (formula, last) = text.trim().rsplit_once(' ').unwrap_or((text, ""));
        match &*last.to_ascii_lowercase() {
            "desc" | "descending" => Ok(Self { formula: formula.parse()?, is_descending: true }),
            "asc" | "ascending" => formula.parse::<Formula>().map(Self::from),
            _ => text.parse::<Formula>().map(Self::from),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.formula, if self.is_descending { " desc" } else { "" })
    }
}

/// After an error, `rest` starts at its place.
struct Parser<'t> {
    rest: &'t str,
}

type Parsed = Result<Expression<Field>, String>;

impl Parser<'_> {
    fn formula(&mut self, sign: usize) -> Result<Formula, String> {
        let (text, head) = (self.rest, self.rest[..sign].trim_end());
        let (title, note) = match head.strip_suffix(']').and_then(|head| head.rsplit_once('[')) {
            Some((title, note)) => (title, note),
            None => (head, ""),
        };
        if title.trim().is_empty() {
            return Err("a title must stand before the =".into());
        }
        self.rest = &text[title.len()..];
        let (symbol, last) = note.rsplit_once(',').unwrap_or(("", note));
        let decimals = last.trim().trim_end_matches('s').trim_end_matches("decimal").trim_end().parse().ok();
        let decimals = decimals.filter(|_| !last.trim_end().ends_with('s') || last.contains("decimal"));
        if decimals.is_some_and(|decimals| decimals > MOST_DECIMALS) {
            return Err(format!("a column has at most {MOST_DECIMALS} decimals"));
        }
        let symbol = Some(if decimals.is_some() { symbol } else { note }).filter(|symbol| !symbol.trim().is_empty());
        let unit = symbol.map(Unit::parse).transpose()?;
        self.rest = &text[sign + 1..];
        let expression = self.sum(0)?;
        match self.rest {
            "" => {
                let title = Some(syntax::unquote(title).into_owned());
                Ok(Formula { text: text.to_owned(), title, unit, decimals, expression })
            }
            rest if rest.starts_with(')') => Err("this bracket was never opened".into()),
            _ => Err("one of + - * / must come next".into()),
        }
    }

    fn take(&mut self, signs: &[char]) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(signs).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self, depth: usize) -> Parsed {
        self.chain([(&['+'], Operator::Plus), (&['-', '−'], Operator::Minus)], |parser| parser.product(depth))
    }

    fn product(&mut self, depth: usize) -> Parsed {
        self.chain([(&['*', '×'], Operator::Times), (&['/'], Operator::Over)], |parser| parser.factor(depth))
    }

    fn chain(&mut self, operators: [(&[char], Operator); 2], operand: impl Fn(&mut Self) -> Parsed) -> Parsed {
        let (first, mut others) = (operand(self)?, Vec::new());
        while let Some((_, operator)) = operators.iter().find(|(signs, _)| self.take(signs)) {
            others.push((*operator, operand(self)?));
        }
        Ok(if others.is_empty() { first } else { Expression::Chain(Box::new(first), others) })
    }

    fn factor(&mut self, depth: usize) -> Parsed {
        self.rest = self.rest.trim_start();
        if depth > DEEPEST {
            Err(format!("a formula nests at most {DEEPEST} deep"))
        } else if self.take(&['-', '−']) {
            // In `-5 °C` the sign is the number's.
            match self.rest.starts_with(|letter: char| letter.is_ascii_digit()) {
                true => self.number(-1.0),
                false => Ok(Expression::Negative(Box::new(self.factor(depth + 1)?))),
            }
        } else if self.take(&['(']) {
            let inner = self.sum(depth + 1)?;
            if self.take(&[')']) { Ok(inner) } else { Err("a ) or one of + - * / must come next".into()) }
        } else if self.take(&['{']) {
            let (field, rest) = Field::parse_start(self.rest, &['}']).map_err(|error| error.cause())?;
            self.rest = rest;
            if self.take(&['}']) { Ok(Expression::Leaf(field)) } else { Err("a } must end the field".into()) }
        } else if let Some((text, rest)) = syntax::quoted(self.rest) {
            self.rest = rest;
            Ok(Expression::Text(text))
        } else if let Some(rest) = after_first(self.rest) {
            self.rest = rest;
            let mut choices = vec![self.sum(depth + 1)?];
            while self.take(&[',', ';']) {
                choices.push(self.sum(depth + 1)?);
            }
            if self.take(&[')']) { Ok(Expression::First(choices)) } else { Err("a comma or a ) must come next".into()) }
        } else if self.rest.trim_start_matches('.').starts_with(|letter: char| letter.is_ascii_digit()) {
            self.number(1.0)
        } else {
            Err("a field in braces such as {.Name}, a number, a bracket or first(…) must come next".into())
        }
    }

    fn number(&mut self, sign: f64) -> Parsed {
        let is_digit = |letter: char| letter.is_ascii_digit();
        let mut rest = self.rest.trim_start_matches(|letter| is_digit(letter) || letter == '.');
        let exponent = rest.strip_prefix(['e', 'E']).map(|it| it.strip_prefix(['+', '-']).unwrap_or(it));
        rest = exponent.filter(|it| it.starts_with(is_digit)).map_or(rest, |it| it.trim_start_matches(is_digit));
        if rest.strip_prefix(',').is_some_and(|rest| rest.starts_with(is_digit)) {
            return Err(
                "write a number with a decimal point and no comma, and a space after a comma of first(…)".into()
            );
        }
        let digits = &self.rest[..self.rest.len() - rest.len()];
        let number = digits.parse::<f64>().ok().filter(|it| it.is_finite()).ok_or(format!("{digits} is no number"))?;
        self.rest = rest.trim_start();
        let (symbol, rest) = self.rest.split_at(unit_length(self.rest));
        let amount =
            Amount::written(sign * number, (!symbol.is_empty()).then(|| Unit::parse(symbol)).transpose()?.as_ref());
        self.rest = rest;
        if amount.si.is_finite() {
            Ok(Expression::Number(amount))
        } else {
            Err(format!("{digits} {symbol} is too large"))
        }
    }
}

/// What follows `first(`, if the text starts with that.
fn after_first(text: &str) -> Option<&str> {
    let (_, rest) = text.split_at_checked(5).filter(|(word, _)| word.eq_ignore_ascii_case("first"))?;
    rest.trim_start().strip_prefix('(')
}

/// The length of the unit that the text starts with. A `/` belongs to it if a symbol follows at once, as in `EUR/m²`.
fn unit_length(text: &str) -> usize {
    let is_symbol = |text: &str| {
        let is_first = |letter: char| letter.is_alphabetic() || "°%€£₹₺₴℃℉".contains(letter);
        text.starts_with(is_first) && after_first(text).is_none()
    };
    let mut open = 0;
    let ends = |&(at, letter): &(usize, char)| match letter {
        _ if at == 0 => !is_symbol(text),
        '/' => !is_symbol(text[at + 1..].trim_start_matches('(')),
        '(' => {
            open += 1;
            false
        }
        ')' => {
            open -= 1;
            open < 0
        }
        '-' => !text[..at].ends_with('^') && !text[at..].starts_with("-eq"),
        '*' => open == 0,
        _ => letter.is_whitespace() || "+−×,;{}\"".contains(letter),
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}
