//! The syntax of a test of a field's value.

use std::fmt;
use std::str::FromStr;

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
/// | `FIELD`, `FIELD is not missing` | is there |
/// | `FIELD is missing` | is not there |
///
/// Text is compared in any letter case. A number may have a unit, and without one it is in the project's unit. A list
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
    Present,
    Missing,
    Contains(String),
    /// Any of the values will do. There are several only after `in`.
    Compare(Operator, Vec<String>),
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
    /// What may have been meant, for a test that no element passes.
    pub(super) fn advice(&self) -> Option<&'static str> {
        let (text, is_item) = match self {
            Self::Contains(text) => (text, false),
            Self::Compare(Operator::Equal, items) if items.len() == 1 => (&items[0], true),
            _ => return None,
        };
        let is_joint = |word: &str| ["and", "or", "&&", "||"].iter().any(|joint| joint.eq_ignore_ascii_case(word));
        if text.contains(SIGNS) && text.split_whitespace().any(is_joint) {
            Some("all that follows the operator is one value; give each test on its own")
        } else if text.contains('*') {
            Some("a * in a value stands for itself; to find a part of the text, write FIELD ~ TEXT")
        } else if text.starts_with('\'') && text.ends_with('\'') {
            Some("single quotes are a part of the value; leave them out, or write double quotes")
        } else {
            (is_item && text.contains([',', ';'])).then_some("for one of several values, write FIELD in A; B")
        }
    }
}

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
            Ok(Condition::Missing | Condition::Present) => 0,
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
        value => Ok(syntax::unquote(value).into_owned()),
    };
    let operator = match signs {
        "" if words.is_empty() || words == ["is", "not", "missing"] => return Ok(Condition::Present),
        "" if words == ["is", "missing"] => return Ok(Condition::Missing),
        "" if words[0] == "in" => return items(&text["in".len()..]),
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
    let items: Vec<_> = items.map(|item| syntax::unquote(item).into_owned()).collect();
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
