//! The syntax of a test of a field's value.

use std::fmt;
use std::str::FromStr;

use psets_core::Value;

use super::field::Field;
use crate::text::syntax;
use crate::{Error, ErrorKind};

/// A condition on a [`Field`], as `--where` takes it.
///
/// | test | passes if the value |
/// |---|---|
/// | `FIELD = V`, `FIELD != V` | equals `V`, or does not |
/// | `FIELD < V`, and `<=`, `>`, `>=` | is in that order with `V` |
/// | `FIELD ~ V` | contains the text `V` |
/// | `FIELD in A; B` | equals one of the items |
/// | `FIELD` | is there, and is not false |
/// | `FIELD is not missing` | is there |
/// | `FIELD is missing` | is not there |
///
/// Text is compared in any letter case. A number needs its unit, unless the project's is the SI one. A list
/// passes if one of its items does, but `!=` needs all of them to differ. A missing value passes only `is missing`.
///
/// ```
/// use psets::query::Test;
///
/// let test: Test = "Pset_WallCommon.ThermalTransmittance <= 0.3 W/m2K".parse()?;
/// assert!(".Name =~ door".parse::<Test>().is_err());
/// # Ok::<(), psets::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Test {
    text: String,
    /// The first is the usual reading. There are others if a property's name may itself hold words such as `in`, as
    /// `Cast in Place` does; a model decides between them.
    pub(super) readings: Vec<Reading>,
}

#[derive(Clone, Debug)]
pub(super) struct Reading {
    pub(super) field: Field,
    /// An error if the field is followed by a word that looks like an operator and is none.
    pub(super) condition: Result<Condition, String>,
}

#[derive(Clone, Debug)]
pub(super) enum Condition {
    /// The field alone: it has a value, and that is not false.
    Holds,
    Present,
    Missing,
    Contains(Operand),
    /// Any of the values will do. There are several only after `in`.
    Compare(Operator, Vec<Operand>),
    /// The same with values that are in SI already.
    CompareTyped(Operator, Vec<Value<'static>>),
}

/// A value as it was typed, without its quotes.
#[derive(Clone, Debug)]
pub(super) struct Operand {
    pub(super) text: String,
    /// Why it may not be meant as one plain value, with what to write.
    doubt: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Condition {
    /// What to write, if a value looks like another tool's syntax. It is then a value only if an element has it.
    pub(super) fn doubt(&self) -> Option<&'static str> {
        match self {
            Self::Contains(operand) => operand.doubt,
            Self::Compare(_, operands) => operands.iter().find_map(|operand| operand.doubt),
            _ => None,
        }
    }
}

impl Operand {
    /// `separators` are those that people may have put between several values here.
    fn new(typed: &str, separators: &[char]) -> Result<Self, String> {
        let typed = typed.trim();
        let in_single_quotes = typed.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        let quoted = syntax::quoted(typed).filter(|(_, rest)| rest.is_empty()).map(|(text, _)| text);
        if let Some(text) = quoted.or(in_single_quotes.filter(|text| !text.contains('\'')).map(str::to_owned)) {
            return Ok(Self { text, doubt: None });
        }
        let doubt = match after_joint(typed) {
            Some(rest) if rest.contains(SIGNS) || rest.to_ascii_lowercase().ends_with(" missing") => {
                return Err(format!("{JOINED}, or put a value with such words in double quotes"));
            }
            Some(_) => Some("give each test on its own, and write FIELD in A; B for one of several values"),
            None if typed.contains('*') => Some("a * stands for itself; to find a part of a text, write FIELD ~ TEXT"),
            None => typed.contains(separators).then_some("for one of several values, write FIELD in A; B"),
        };
        Ok(Self { text: typed.to_owned(), doubt })
    }
}

impl Test {
    pub(super) fn typed(text: String, field: Field, condition: Condition) -> Self {
        Self { text, readings: vec![Reading { field, condition: Ok(condition) }] }
    }

    /// The field of its usual reading.
    pub(crate) fn field(&self) -> &Field {
        &self.readings[0].field
    }
}

/// What follows the first `and` or `or`.
fn after_joint(text: &str) -> Option<&str> {
    let joints = [" and ", " or ", "&&", "||"];
    let lower = text.to_ascii_lowercase();
    joints.iter().filter_map(|joint| Some(lower.find(joint)? + joint.len())).min().map(|end| &text[end..])
}

/// What to write, if the name of a property that no model has is more likely several tests, or a negation.
pub(super) fn doubt_of_name(name: &str) -> Option<&'static str> {
    let is_negated = name.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("not "));
    after_joint(name).map(|_| JOINED).or(is_negated.then_some("write FIELD = false, or FIELD is missing"))
}

const JOINED: &str = "tests are not joined by `and` or `or`; give each on its own";
const SIGNS: [char; 5] = ['!', '<', '>', '=', '~'];
const OPERATORS: &str = "= != < <= > >= ~, `in A; B` or `is missing`";

/// The words that start an operator, here or in languages that people know.
const OPERATOR_WORDS: [&str; 7] = ["in", "is", "not", "like", "contains", "matches", "between"];

/// # Errors
///
/// If the field or the operator is unknown, or the value is missing.
impl FromStr for Test {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (field, rest) = Field::parse_start(text, &SIGNS)?;
        let whole = Reading { field, condition: condition(rest) };
        let by_word = operator_words(text).filter_map(|start| {
            let (field, "") = Field::parse_start(&text[..start], &SIGNS).ok()? else { return None };
            Some(Reading { field, condition: condition(&text[start..]) })
        });
        let mut readings: Vec<_> = by_word.collect();
        readings.sort_by_key(|reading| match reading.condition {
            Ok(Condition::Missing | Condition::Present | Condition::Holds) => 0,
            Ok(_) => 1,
            Err(_) => 2,
        });
        // A sign is surely an operator. Without one, a word is more likely an operator than a part of the name.
        let valid = readings.iter().filter(|reading| reading.condition.is_ok()).count();
        readings.insert(if rest.is_empty() { valid } else { 0 }, whole);
        match &readings[0].condition {
            Ok(_) => Ok(Self { text: text.to_owned(), readings }),
            Err(cause) => Err(Error::new(ErrorKind::Query, cause)),
        }
    }
}

/// Where each word starts that may begin an operator.
fn operator_words(text: &str) -> impl Iterator<Item = usize> {
    let starts = text.char_indices().filter(|(_, letter)| letter.is_whitespace());
    starts.map(|(at, space)| at + space.len_utf8()).filter(|start| {
        let word = text[*start..].split(char::is_whitespace).next().unwrap_or_default();
        OPERATOR_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
    })
}

/// What follows the field.
fn condition(text: &str) -> Result<Condition, String> {
    let text = text.trim();
    let words = text.split_whitespace().map(str::to_ascii_lowercase).collect::<Vec<_>>();
    let (signs, value) = text.split_at(text.find(|letter| !SIGNS.contains(&letter)).unwrap_or(text.len()));
    let value = || match value.trim() {
        "" => Err(format!("a value must follow {signs}; write \"\" for empty text, or test with `is missing`")),
        value => Operand::new(value, if signs == "~" { &[] } else { &[';'] }),
    };
    let operator = match signs {
        "" if words.is_empty() => return Ok(Condition::Holds),
        "" if words == ["is", "not", "missing"] => return Ok(Condition::Present),
        "" if words == ["is", "missing"] => return Ok(Condition::Missing),
        "" if words[0] == "in" => return items(&text["in".len()..]),
        "" if after_joint(&format!(" {text}")).is_some() => return Err(JOINED.to_owned()),
        "" => return Err(format!("{text:?} does not start with an operator; write {OPERATORS}")),
        "~" => return value().map(Condition::Contains),
        "=" | "==" => Operator::Equal,
        "!=" => Operator::NotEqual,
        "<" => Operator::Less,
        "<=" => Operator::LessOrEqual,
        ">" => Operator::Greater,
        ">=" => Operator::GreaterOrEqual,
        _ => {
            return Err(format!(
                "{signs} is no operator; write {OPERATORS}, and quote a value that starts with a sign"
            ));
        }
    };
    Ok(Condition::Compare(operator, vec![value()?]))
}

fn items(list: &str) -> Result<Condition, String> {
    let items = syntax::split(list, ";").into_iter().filter(|item| !item.trim().is_empty());
    let separators = if list.contains(';') { &[][..] } else { &[','] };
    let items = items.map(|item| Operand::new(item, separators)).collect::<Result<Vec<_>, _>>()?;
    match items.is_empty() {
        true => Err("values must follow `in`, as in `.Name in North; South`".to_owned()),
        false => Ok(Condition::Compare(Operator::Equal, items)),
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
