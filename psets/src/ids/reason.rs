//! Why an element does not meet a requirement.

use std::fmt;

/// The class of a [`Failure`](super::Failure).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// The element does not have what is required.
    Missing,
    /// It has the property or attribute, without a value.
    Empty,
    /// It has another value, entity, code, material or whole.
    WrongValue,
    /// Its value is of another data type.
    WrongDataType,
    /// It has what is prohibited, or is prohibited itself.
    Prohibited,
    /// The requirement is unclear, or the model's record cannot be read.
    Unchecked,
}

impl Cause {
    /// The name, such as `wrong-value`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Empty => "empty",
            Self::WrongValue => "wrong-value",
            Self::WrongDataType => "wrong-data-type",
            Self::Prohibited => "prohibited",
            Self::Unchecked => "unchecked",
        }
    }

    pub(super) fn summary(self) -> &'static str {
        match self {
            Self::Missing => "it is missing",
            Self::Empty => "it has no value",
            Self::WrongValue => "it has another value",
            Self::WrongDataType => "it has another data type",
            Self::Prohibited => "it is there",
            Self::Unchecked => "it could not be checked",
        }
    }
}

/// How an element comes close to a requirement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum NearMissKind {
    /// The property is in another set, or the code in another system.
    OtherSet,
    /// A name or a value differs only in letter case, or in the spaces around it.
    OtherCase,
    /// A name or a value differs only in its punctuation and spaces.
    OtherSpelling,
    /// The value is right, in another data type.
    OtherDataType,
    /// The number would be right in the model's unit, but an IDS is in SI.
    OtherUnit,
    /// The value is one that exporters write when nobody has filled it in.
    Placeholder,
    /// The element has the required whole, through another relationship.
    OtherRelation,
}

impl NearMissKind {
    /// The name, such as `other-set`.
    pub fn name(self) -> &'static str {
        match self {
            Self::OtherSet => "other-set",
            Self::OtherCase => "other-case",
            Self::OtherSpelling => "other-spelling",
            Self::OtherDataType => "other-data-type",
            Self::OtherUnit => "other-unit",
            Self::Placeholder => "placeholder",
            Self::OtherRelation => "other-relation",
        }
    }

    pub(super) fn summary(self) -> &'static str {
        match self {
            Self::OtherSet => "it is in another set or system",
            Self::OtherCase => "only the letter case or the spaces differ",
            Self::OtherSpelling => "only the punctuation differs",
            Self::OtherDataType => "only the data type differs",
            Self::OtherUnit => "it would fit in the model's unit, but an IDS's numbers are in SI",
            Self::Placeholder => "the value is a placeholder",
            Self::OtherRelation => "it has that whole through another relationship",
        }
    }
}

/// What an element has that nearly meets a requirement. It displays as a remark for the person who mends it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NearMiss {
    kind: NearMissKind,
    remark: String,
}

impl NearMiss {
    pub(super) fn new(kind: NearMissKind, remark: impl fmt::Display) -> Self {
        Self { kind, remark: remark.to_string() }
    }

    /// How it comes close.
    pub fn kind(&self) -> NearMissKind {
        self.kind
    }
}

impl From<NearMissKind> for NearMiss {
    fn from(kind: NearMissKind) -> Self {
        Self::new(kind, kind.summary())
    }
}

impl fmt::Display for NearMiss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.remark)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Reason {
    pub(super) cause: Cause,
    pub(super) message: String,
    pub(super) found: Option<String>,
    pub(super) near_miss: Option<Box<NearMiss>>,
}

impl Reason {
    pub(super) fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self { cause, message: message.into(), found: None, near_miss: None }
    }

    /// `subject` and what was found make the message.
    pub(super) fn finding(cause: Cause, subject: impl fmt::Display, found: String) -> Self {
        Self { cause, message: format!("{subject} {found}"), found: Some(found), near_miss: None }
    }

    pub(super) fn unchecked(cause: impl fmt::Display) -> Self {
        Self::new(Cause::Unchecked, format!("it could not be checked: {cause}"))
    }

    pub(super) fn with_near_miss(mut self, near_miss: Option<NearMiss>) -> Self {
        if let Some(near_miss) = near_miss {
            self.message.extend(["; ", &near_miss.remark]);
            self.near_miss = Some(Box::new(near_miss));
        }
        self
    }
}

impl From<crate::Error> for Reason {
    fn from(error: crate::Error) -> Self {
        Self::unchecked(error)
    }
}
