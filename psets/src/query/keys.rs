//! The keys of places, materials and codes, and typed keys and filters as fields and tests.

#![allow(non_upper_case_globals, reason = "they are spelt as the fields are")]

use std::borrow::Cow;

use psets_core::filter::{self, Comparison, FieldKey, Subject};
use psets_core::measure::Label;
use psets_core::{List, Value};

use super::test::{Condition, Operator};
use super::{Field, Selection, Test};
use crate::text::syntax;
use crate::{Error, ErrorKind};

/// A filter is spelt out as groups of tests, and each `or` within an `and` doubles those.
const MOST_GROUPS: usize = 4096;

macro_rules! keys {
    ($($name:ident $field:literal $value:ty: $doc:literal;)*) => {$(
        #[doc = $doc]
        pub const $name: FieldKey<$value> = FieldKey::new(Cow::Borrowed($field));
    )*};
}

keys! {
    GlobalId ".GlobalId" Label: "The element's GlobalId.";
    TypeName ".Type" Label: "The name of the element's type.";
    Space ".Space" Label: "The name of the space that the element is in.";
    Storey ".Storey" Label: "The name of the storey that the element is in. It sorts by the storey's elevation.";
    Building ".Building" Label: "The name of the building that the element is in.";
    Facility ".Facility" Label: "The name of the building, road, railway or bridge that the element is in.";
    Site ".Site" Label: "The name of the site that the element is in.";
    Material ".Material" Label: "The name of any of the element's materials. In a row, it must have only one.";
    Materials ".Material" List<Label>: "The names of all the element's materials, for a row.";
    Adjacent ".Adjacent" List<Label>: "The names of the spaces that the element bounds, such as a door's two rooms.";
}

/// The element's code in the classification system of this name. In a row, it must have only one there.
pub fn code(system: &str) -> FieldKey<Label> {
    FieldKey::new(format!(".Classification[{}]", syntax::quote(system, &["[", "]", "*"])).into())
}

impl Field {
    pub(crate) fn of_subject(subject: &Subject) -> Result<Self, Error> {
        match subject {
            Subject::Property(set, property) => {
                let mut field = Self::property(set.name(), property.name());
                field.key = Some((set, property));
                Ok(field)
            }
            other => other.to_string().parse(),
        }
    }

    pub(crate) fn is_typed(&self) -> bool {
        self.key.is_some()
    }
}

impl Selection {
    /// With the tests of these filters, all of which an element must pass.
    pub(crate) fn filtered(self, filters: &[filter::Test]) -> Result<Self, Error> {
        let mut groups = filters.iter().try_fold(vec![Vec::new()], |all, filter| both(&all, &groups(filter)?))?;
        groups.retain(|group| !group.is_empty());
        Ok(Self { groups, ..self })
    }
}

/// The groups of tests, of which an element must pass one whole.
fn groups(filter: &filter::Test) -> Result<Vec<Vec<Test>>, Error> {
    let compare = |operator, values: &[Value<'static>]| Condition::CompareTyped(operator, values.to_vec());
    let (subject, condition) = match filter {
        filter::Test::And(pair) => return both(&groups(&pair[0])?, &groups(&pair[1])?),
        filter::Test::Or(pair) => return Ok([groups(&pair[0])?, groups(&pair[1])?].concat()),
        filter::Test::IsMissing(subject) => (subject, Condition::Missing),
        filter::Test::OneOf(subject, values) => (subject, compare(Operator::Equal, values)),
        filter::Test::Compare(subject, comparison, value) => {
            let operator = match comparison {
                Comparison::Equal => Operator::Equal,
                Comparison::NotEqual => Operator::NotEqual,
                Comparison::Less => Operator::Less,
                Comparison::LessOrEqual => Operator::LessOrEqual,
                Comparison::Greater => Operator::Greater,
                Comparison::GreaterOrEqual => Operator::GreaterOrEqual,
            };
            (subject, compare(operator, std::slice::from_ref(value)))
        }
    };
    Ok(vec![vec![Test::typed(filter.to_string(), Field::of_subject(subject)?, condition)]])
}

fn both(these: &[Vec<Test>], those: &[Vec<Test>]) -> Result<Vec<Vec<Test>>, Error> {
    if these.len() * those.len() > MOST_GROUPS {
        let message =
            format_args!("the filter has more than {MOST_GROUPS} alternatives; use `one_of` in place of `or`");
        return Err(Error::new(ErrorKind::Query, message));
    }
    Ok(these.iter().flat_map(|this| those.iter().map(move |that| [&this[..], that].concat())).collect())
}
